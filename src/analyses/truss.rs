//! The trussness of every pin, and single trusses.
#![cfg(feature = "frontend")]

use std::collections::HashMap;
use std::sync::Arc;

use crate::frontend::OptionKind::{self, U32, U64};
use crate::frontend::{Description, Job, OptionSpec, Report, Table, Value};
use crate::{Hyperedge, Key, Truss, TrussPins, Trussness, Vertex};

const K_OUT: &str = "Find only the truss in which each pin has a pair in B triangles that reach outside its hyperedge";
const PINS: &str =
    "Write a CSV row for each pin after the last batch: hyperedge, vertex and, without --k-out, trussness";
const MAX_PAIRS: &str = "Refuse more vertex pairs than this, counted once for each hyperedge [default: 50 million]";

pub(super) const TRUSS: Description = Description {
    name: "truss",
    about: "The trussness of every pin, or one (k_in, k_out)-truss: the cohesive groups",
    examples: "\
With --graph these are the usual k-trusses, where k = k_out + 2.

Examples:
  hypertide truss papers.txt --k-in 1 --pins trussness.csv
  hypertide truss friends.txt --graph --k-out 3 --updates changes.txt",
    needs: &[],
    options: &[
        OptionSpec::new("k_in", "A", U32(0), "A hyperedge needs A + 2 pins in a truss [default: 0]"),
        OptionSpec::new("k_out", "B", U64, K_OUT),
        OptionSpec::new("pins", "OUT", OptionKind::Table, PINS),
        OptionSpec::new("pairs", "OUT", OptionKind::Table, "The same for each two vertices of a hyperedge"),
        OptionSpec::new("max_pairs", "N", U64, MAX_PAIRS),
    ],
    bind: |given| {
        let analysis = given.set(given.set(Truss::new(), "k_in", Truss::k_in), "max_pairs", Truss::max_pairs);
        match given.get("k_out") {
            Some(k_out) => Job::hypergraphs(analysis.k_out(k_out), one_truss),
            None => Job::hypergraphs(analysis, trussness),
        }
    },
};

/// A pin, with its trussness if that is known.
type Pin = (Key, Vertex, Option<u64>);

fn trussness<'a>(all: &'a Trussness, report: &mut Report<'a>) {
    report.field("histogram", Value::map(all.histogram().clone()));
    report.values(|| {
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
}

fn one_truss<'a>(truss: &'a TrussPins, report: &mut Report<'a>) {
    const PIN: &[&str] = &["hyperedge", "vertex"];
    report.field("truss_pins", truss.pin_count());
    report.field("truss_hyperedges", truss.hyperedge_count());
    report.field("truss_vertices", truss.vertex_count());
    let keyed = |(hyperedge, vertex): (Hyperedge, Vertex)| Some((truss.key(hyperedge)?, vertex, None));
    let pins = move || truss.pins().filter_map(keyed).collect();
    report.table("pins", move || pin_table(PIN, pins()));
    report.table("pairs", move || pair_table(&["hyperedge", "u", "v"], pins()));
    for (name, moved) in [("entered", truss.entered()), ("left", truss.left())] {
        report.table(name, move || pin_table(PIN, moved.iter().copied().filter_map(keyed).collect()));
    }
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
