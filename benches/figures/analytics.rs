//! The analytics from scratch, and their repairs against recomputing. All on one thread.

use hypertide::*;
use hypertide_algos::Network;
use hypertide_core::backend::Traversal;

use crate::inputs::{graphs, hypergraphs};
use crate::measure::{median, on_threads, table, timed};
use crate::rmat::{MILD, Rmat};
use crate::workload::{Workload, auto_ratio};

pub(crate) fn hub(hypergraph: &Hypergraph<Cpu>) -> Vertex {
    hypergraph.vertices().into_iter().rev().max_by_key(|&vertex| hypergraph.degree(vertex).unwrap()).unwrap()
}

fn millis(hypergraph: &Hypergraph<Cpu>, analysis: impl Analysis<Hypergraph<Cpu>> + Clone) -> f64 {
    1e3 * on_threads(1, || median(|| timed(|| hypergraph.compute(analysis.clone()).unwrap()).1))
}

pub(crate) fn from_scratch() {
    table(
        "Milliseconds | BFS | PageRank, 20 rounds | Components | Betweenness | Cores | Independent set | Shortest paths",
    );
    for (name, mut data) in hypergraphs(&["threads-math-sx", "coauth-MAG-10"]) {
        data.weights = (0..data.members.len()).map(|at| (1 + at * 7 % 16) as f64).collect();
        let store = Hypergraph::from_data(Cpu::default(), &data).unwrap();
        let source = hub(&store);
        let row = [
            millis(&store, Bfs::new(source)),
            millis(&store, PageRank::new().iterations(20)),
            millis(&store, Components::new()),
            millis(&store, Betweenness::new().source(source)),
            millis(&store, Cores::new()),
            millis(&store, IndependentSet::new()),
            millis(&store, ShortestPaths::new(source)),
        ];
        println!("| {name} | {} |", row.map(|millis| format!("{millis:.1}")).join(" | "));
    }
}

fn graph_hub(graph: &Graph<Cpu>) -> Vertex {
    graph.vertices().into_iter().max_by_key(|&vertex| graph.degree(vertex).unwrap()).unwrap()
}

/// Evaluates an expression for each maintained analytic, with its name.
macro_rules! for_each_analytic {
    ($source:expr, |$name:ident, $analysis:ident| $body:expr) => {
        for_each_analytic!($name, $analysis, $body; "BFS": Bfs::new($source), "shortest paths": ShortestPaths::new($source),
            "components": Components::new(), "cores": Cores::new(), "PageRank": PageRank::new())
    };
    ($name:ident, $analysis:ident, $body:expr; $($label:literal: $value:expr),*) => {
        $({ let ($name, $analysis) = ($label, $value); $body; })*
    };
}

fn print_gain(file: &str, result: &str, [again, repair]: [f64; 2]) {
    println!("| {file}, {result} | {again:.2} | {repair:.3} | {:.1}× |", again / repair);
}

fn print_repairs<S: Store + Network<Lists: Traversal>>(file: &str, mut workload: Workload<S>, hub: fn(&S) -> Vertex) {
    let source = hub(workload.live.store());
    for_each_analytic!(source, |name, analysis| print_gain(file, name, workload.both_ways(analysis)));
}

pub(crate) fn repairs() {
    table("Data and result | Again, ms | Repair, ms | Gain of a repair");
    for (file, data) in hypergraphs(&["threads-math-sx"]) {
        print_repairs(file, Workload::of_hyperedges(&data, 0.0001), hub);
    }
    for (file, data) in graphs(&["Email-Enron"]).chain([("R-MAT", Rmat::graph(MILD))]) {
        print_repairs(file, Workload::of_graph(&data, 0.0001), graph_hub);
        print_gain(file, "triangles", Workload::of_graph(&data, 0.001).both_ways(Triangles::new()));
    }
}

fn print_auto<'a, S: Store + Network<Lists: Traversal>>(
    file: &str,
    make: impl Fn(f64) -> Workload<'a, S> + Sync,
    hub: fn(&S) -> Vertex,
) {
    let source = hub(make(0.001).live.store());
    for_each_analytic!(source, |name, analysis| {
        let ratios = [0.001, 0.01, 0.03, 0.1, 0.2].map(|share| auto_ratio(|| make(share), analysis));
        print_ratios(&format!("{file}, {name}"), &ratios)
    });
}

/// A row of ratios, and their worst.
pub(crate) fn print_ratios(name: &str, ratios: &[f64]) {
    let worst = ratios.iter().copied().fold(0.0, f64::max);
    println!(
        "| {name} | {} |",
        Vec::from_iter(ratios.iter().chain([&worst]).map(|ratio| format!("{ratio:.2}"))).join(" | ")
    );
}

pub(crate) fn auto() {
    table("Data and result | 0.1% | 1% | 3% | 10% | 20% | Worst time of auto");
    graphs(&["Email-Enron"])
        .for_each(|(file, data)| print_auto(file, |share| Workload::of_graph(&data, share), graph_hub));
    for (file, data) in hypergraphs(&["coauth-MAG-10"]) {
        print_auto(file, |share| Workload::of_hyperedges(&data, share), hub);
    }
}
