//! Higher-order motifs, clustering, simpliciality, distances and betweenness.

use hypertide::{Analysis, Betweenness, Bfs, Clustering, Cpu, Distances, HigherOrder, Hypergraph, HypergraphData};
use hypertide::{Motifs, SComponents, Simpliciality};

use crate::churn::whole_seconds;
use crate::inputs::hypergraphs;
use crate::measure::{median, on_threads, one_and_two, table, timed};
use crate::workload::Workload;

const FILES: &[&str] = &["contact-high-school", "email-Eu", "coauth-MAG-10", "threads-ask-ubuntu", "tags-ask-ubuntu"];

/// The milliseconds on one thread, and the gain of two.
fn cell(data: &HypergraphData, analysis: impl Analysis<Hypergraph<Cpu>> + Copy) -> String {
    let [one, two] = one_and_two(|| 1e3 * whole_seconds(data, analysis));
    format!("{one:.1}, {:.2}×", one / two)
}

pub(crate) fn higher_order() {
    table("Milliseconds, and the gain of two threads | Order 3 | Order 4 | h-motifs");
    for (name, data) in hypergraphs(&[FILES, &["threads-math-sx"]].concat()) {
        let [three, four] = [3, 4].map(|order| cell(&data, HigherOrder::new().order(order)));
        println!("| {name} | {three} | {four} | {} |", cell(&data, Motifs::new()));
    }
}

pub(crate) fn from_scratch() {
    table("Milliseconds, and the gain of two threads | Clustering | Local clustering | Simpliciality | 2-components");
    for (name, data) in hypergraphs(FILES) {
        let [plain, local] = [false, true].map(|local| cell(&data, Clustering::new().local(local)));
        println!(
            "| {name} | {plain} | {local} | {} | {} |",
            cell(&data, Simpliciality::new()),
            cell(&data, SComponents::new(2))
        );
    }
}

fn repair(data: &HypergraphData, analysis: impl Analysis<Hypergraph<Cpu>> + Copy) -> String {
    let [again, repair] = Workload::of_hyperedges(data, 0.001).both_ways(analysis);
    format!("{repair:.3}, {:.0}×", again / repair)
}

pub(crate) fn batches() {
    table("A batch of 0.1%: milliseconds, and the gain | Order 3 | Order 4 | Clustering | Simpliciality");
    for (name, data) in hypergraphs(FILES) {
        let [three, four] = [3, 4].map(|order| repair(&data, HigherOrder::new().order(order)));
        println!(
            "| {name} | {three} | {four} | {} | {} |",
            repair(&data, Clustering::new()),
            repair(&data, Simpliciality::new())
        );
    }
}

/// The seconds of an analysis from each vertex in turn, judged by 200 that are evenly spread.
fn from_each<A: Analysis<Hypergraph<Cpu>>>(data: &HypergraphData, from: impl Fn(u32) -> A + Sync) -> f64 {
    let store = Hypergraph::from_data(Cpu::default(), data).unwrap();
    let vertices = store.vertices();
    let sources = Vec::from_iter(vertices.iter().copied().step_by(vertices.len().div_ceil(200)));
    let run = || timed(|| sources.iter().for_each(|&source| drop(store.compute(from(source)).unwrap()))).1;
    on_threads(1, || median(run)) * vertices.len() as f64 / sources.len() as f64
}

pub(crate) fn distances() {
    table("File and result | All pairs, s | Two threads against one | Gain over a search from each vertex");
    for (name, data) in hypergraphs(&["email-Eu", "NDC-substances", "coauth-MAG-10"]) {
        let row = |result, [one, two]: [f64; 2], each: f64| {
            println!("| {name}, {result} | {one:.3} | {:.2}× | {:.1}× |", one / two, each / one);
        };
        row("distances", one_and_two(|| whole_seconds(&data, Distances::new())), from_each(&data, Bfs::new));
        let each = from_each(&data, |source| Betweenness::new().source(source));
        row("betweenness", one_and_two(|| whole_seconds(&data, Betweenness::new())), each);
    }
}
