//! The trussness of every pin, and single trusses.
#![cfg(feature = "frontend")]

use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use crate::frontend::OptionKind::{self, U32, U64};
use crate::frontend::{Description, Job, Keys, OptionSpec, Picture, Report, Table, Value};
use crate::io::Labels;
use crate::io::plot::Chart;
use crate::{Hyperedge, Key, Truss, TrussPins, Trussness, Vertex};

const K_OUT: &str = "Find only the truss in which each pin has a pair in B triangles that reach outside its hyperedge";
const PINS: &str =
    "Write a CSV row for each pin after the last batch: hyperedge, vertex and, without --k-out, trussness";
const AROUND: &str =
    "Keep the part of the truss that is connected to this vertex; without --k-out, of the highest truss that holds it";
const WRITE: &str = "Write the truss after the last batch, in any format; without --k-out or --around, the highest";
const MAX_PAIRS: &str =
    "Refuse more vertex pairs than this, counted once for each hyperedge [default: what fits in memory]";

pub(super) const TRUSS: Description = Description {
    name: "truss",
    about: "The trussness of every pin, or one (k_in, k_out)-truss: the cohesive groups",
    examples: "\
With --graph these are the usual k-trusses, where k = k_out + 2.

Examples:
  hypertide truss papers.txt --k-in 1 --pins trussness.csv
  hypertide truss papers.txt --around ann --write community.csv --plot community.svg
  hypertide truss friends.txt --graph --k-out 3 --updates changes.txt",
    needs: &[],
    options: &[
        OptionSpec::new("k_in", "A", U32(0), "A hyperedge needs A + 2 pins in a truss [default: 0]"),
        OptionSpec::new("k_out", "B", U64, K_OUT),
        OptionSpec::new("around", "V", OptionKind::Vertex, AROUND),
        OptionSpec::new("write", "OUT", OptionKind::Part, WRITE),
        OptionSpec::new("pins", "OUT", OptionKind::Table, PINS),
        OptionSpec::new("pairs", "OUT", OptionKind::Table, "The same for each two vertices of a hyperedge"),
        OptionSpec::new("max_pairs", "N", U64, MAX_PAIRS),
    ],
    bind: |given| {
        let analysis = given.set(given.set(Truss::new(), "k_in", Truss::k_in), "max_pairs", Truss::max_pairs);
        let around = given.get("around");
        match given.get("k_out") {
            Some(k_out) => Job::hypergraphs(analysis.k_out(k_out), move |truss: &TrussPins, report| {
                let part = around.map_or(Cow::Borrowed(truss), |vertex| Cow::Owned(truss.around(vertex)));
                one_truss(part, around, report);
            }),
            None if around.is_some() || given.has("write") => {
                Job::hypergraphs(analysis, move |all: &Trussness, report| {
                    let k_out = around.map_or(all.max(), |vertex| all.vertex(vertex)).unwrap_or(0);
                    report.field("k_out", k_out);
                    one_truss(Cow::Owned(around.map_or_else(|| all.truss(k_out), |v| all.around(v))), around, report);
                })
            }
            None => Job::hypergraphs(analysis, trussness),
        }
    },
};

/// A truss with more vertices or hyperedges than this is shown by its sizes, and not drawn.
const MOST_DRAWN: [usize; 2] = [100, 300];

/// A pin, with its trussness if that is known.
type Pin = (Key, Vertex, Option<u64>);

fn trussness<'a>(all: &'a Trussness, report: &mut Report<'a>) {
    report.headings = ["trussness", "pins"];
    report.field("histogram", Value::map(all.histogram().clone()));
    report.values("trussness", || {
        let mut highest = HashMap::new();
        for (_, vertex, value) in all.pins() {
            highest.entry(vertex).and_modify(|most| *most = value.max(*most)).or_insert(value);
        }
        highest
    });
    let store = report.store;
    let pins =
        move || all.pins().map(|(hyperedge, vertex, value)| (store.key(hyperedge), vertex, Some(value))).collect();
    report.table("pins", move || pin_table(&["hyperedge", "vertex", "trussness"], pins()));
    report.table("pairs", move || pair_table(&["hyperedge", "u", "v", "trussness"], pins()));
    report.table("details", move || {
        let mut hyperedges = Vec::from_iter(all.pins().map(|(hyperedge, ..)| hyperedge));
        hyperedges.dedup();
        details(hyperedges, store)
    });
}

fn one_truss<'a>(truss: Cow<'a, TrussPins>, around: Option<Vertex>, report: &mut Report<'a>) {
    const PIN: &[&str] = &["hyperedge", "vertex"];
    report.field("truss_pins", truss.pin_count());
    report.field("truss_hyperedges", truss.hyperedge_count());
    report.field("truss_vertices", truss.vertex_count());
    if around.is_some() && truss.pin_count() == 0 {
        report.notes.push("the vertex of --around has no pin in the truss, so its community is empty".into());
    }
    let (truss, store) = (Rc::new(truss), report.store);
    let mut offer = |name, make: fn(&TrussPins, &dyn Keys) -> Table| {
        let truss = Rc::clone(&truss);
        report.table(name, move || make(&truss, store));
    };
    offer("pins", |truss, _| pin_table(PIN, keyed(truss, truss.pins())));
    offer("pairs", |truss, _| pair_table(&["hyperedge", "u", "v"], keyed(truss, truss.pins())));
    offer("entered", |truss, _| pin_table(PIN, keyed(truss, truss.entered().iter().copied())));
    offer("left", |truss, _| pin_table(PIN, keyed(truss, truss.left().iter().copied())));
    offer("details", |truss, store| details(truss.hyperedges(), store));
    if (1..=MOST_DRAWN[0]).contains(&truss.vertex_count()) {
        let listed = Rc::clone(&truss);
        report.text = Some(Box::new(move |labels| {
            let names = Vec::from_iter(listed.vertices().into_iter().map(|vertex| labels.vertex_in_updates(vertex)));
            format!("Its vertices: {}\n", names.join(", ").replace(char::is_control, "\u{fffd}"))
        }));
        if truss.hyperedge_count() <= MOST_DRAWN[1] {
            report.picture = Some(Box::new(move |labels| drawing(&truss, around, labels)));
        }
    }
}

fn keyed(truss: &TrussPins, pins: impl Iterator<Item = (Hyperedge, Vertex)>) -> Vec<Pin> {
    pins.filter_map(|(hyperedge, vertex)| Some((truss.key(hyperedge)?, vertex, None))).collect()
}

/// The weight and then the time, if there is one, of each hyperedge that has more than the defaults.
fn details(hyperedges: Vec<Hyperedge>, store: &dyn Keys) -> Table {
    let all = hyperedges.into_iter().map(|hyperedge| (hyperedge, store.details(hyperedge)));
    let kept =
        Vec::from_iter(all.filter(|&(_, details)| details != (None, 1.0)).map(|(one, rest)| (store.key(one), rest)));
    let row = |(key, (time, weight)): (Key, (Option<i64>, f64))| {
        Vec::from_iter([key.into(), Value::Real(weight)].into_iter().chain(time.map(Value::from)))
    };
    Table::new(&["hyperedge", "weight", "time"], kept.into_iter().map(row))
}

fn drawing(truss: &TrussPins, around: Option<Vertex>, labels: &Labels) -> Picture {
    let vertices = truss.vertices();
    let places = |members: Vec<Vertex>| Vec::from_iter(members.iter().filter_map(|v| vertices.binary_search(v).ok()));
    let named = |hyperedge| Some((labels.hyperedge_text(truss.key(hyperedge)?), places(truss.members(hyperedge))));
    let chart = Chart::Hypergraph {
        hyperedges: truss.hyperedges().into_iter().filter_map(named).collect(),
        marked: places(Vec::from_iter(around)),
        vertices: vertices.iter().map(|&vertex| labels.vertex_text(vertex)).collect(),
    };
    (around.map(|vertex| format!(", around {}", labels.vertex_text(vertex))).unwrap_or_default(), chart)
}

fn row(key: Key, vertices: &[Vertex], trussness: Option<u64>) -> Vec<Value> {
    let vertices = vertices.iter().copied().map(Value::Vertex);
    [key.into()].into_iter().chain(vertices).chain(trussness.map(Value::from)).collect()
}

fn pin_table(headings: &[&str], pins: Vec<Pin>) -> Table {
    Table::new(headings, pins.into_iter().map(|(key, vertex, value)| row(key, &[vertex], value)))
}

/// The pairs can be many more than the pins, so they are made as they are read.
fn pair_table(headings: &[&str], pins: Vec<Pin>) -> Table {
    let (count, pins) = (pins.len(), Arc::new(pins));
    let pairs_from = move |first: usize| {
        let (pins, (key, one, value)) = (Arc::clone(&pins), pins[first]);
        let later = (first + 1..count).map(move |second| pins[second]).take_while(move |pin| pin.0 == key);
        later.map(move |(_, other, its)| row(key, &[one, other], value.min(its)))
    };
    Table::new(headings, (0..count).flat_map(pairs_from))
}
