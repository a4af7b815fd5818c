//! The analytics from scratch, and their repairs against recomputing. All on one thread.

use hypertide::*;
use hypertide_algos::Network;
use hypertide_core::backend::Traversal;

use crate::churn::Churn;
use crate::graphs::Rmat;
use crate::inputs::hypergraphs;
use crate::measure::{median, on_threads, table, timed};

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

/// A store, and batches of which half deletes random edges and half brings others back.
struct Workload<S: Store> {
    live: Live<S>,
    source: Vertex,
    next: Box<dyn FnMut() -> S::Batch + Send>,
}

impl Workload<Graph<Cpu>> {
    /// The edges have weights from 1 to 16.
    fn of_graph(data: &GraphData, share: f64) -> Self {
        let weight = |[from, to]: [Vertex; 2]| f64::from(1 + (from ^ to).wrapping_mul(7) % 16);
        let sorted = data.edges.iter().map(|&[from, to]| [from.min(to), from.max(to)]);
        let (mut edges, mut random) = (Vec::from_iter(sorted), Rmat(3));
        edges.sort_unstable();
        edges.dedup();
        let half = ((share * edges.len() as f64 / 2.0).round() as usize).max(1);
        // The first `half` edges are out. This draws as many others to follow them, and swaps the two groups.
        let mut swap = move |edges: &mut Vec<[Vertex; 2]>| {
            for at in half..2 * half {
                let other = at + random.bits() as usize % (edges.len() - at);
                edges.swap(at, other);
                edges.swap(at, at - half);
            }
        };
        swap(&mut edges);
        let weights = edges[half..].iter().map(|&edge| weight(edge)).collect();
        let start = GraphData {
            edges: edges[half..].to_vec(),
            weights,
            vertices: data.vertices.clone(),
            ..GraphData::default()
        };
        let graph = Graph::from_data(Cpu::default(), &start, Storage::Dcsr).unwrap();
        let source = graph.vertices().into_iter().max_by_key(|&vertex| graph.degree(vertex).unwrap()).unwrap();
        let next = move || {
            swap(&mut edges);
            let mut batch = EdgeBatch::new();
            edges[..half].iter().for_each(|&[from, to]| batch.delete(from, to));
            edges[half..2 * half].iter().for_each(|&[from, to]| batch.insert_weighted(from, to, weight([from, to])));
            batch
        };
        Self { live: Live::new(graph), source, next: Box::new(next) }
    }
}

impl Workload<Hypergraph<Cpu>> {
    fn of_hypergraph(data: &'static HypergraphData, share: f64) -> Self {
        let (mut churn, store) = Churn::new(data, (share * data.members.len() as f64).round() as usize);
        Self { source: hub(&store), live: Live::new(store), next: Box::new(move || churn.batch()) }
    }
}

impl<S: Store + Network<Lists: Traversal>> Workload<S> {
    /// The mean milliseconds of a batch, the store's update included: of `batches`, or of those that start within `seconds`.
    fn millis(&mut self, analysis: impl Analysis<S>, strategy: Strategy, (batches, seconds): (usize, f64)) -> f64 {
        on_threads(1, || {
            self.live.set_strategy(strategy);
            let (tracked, mut total, mut done) = (self.live.track(analysis).unwrap(), 0.0, 0);
            while done < batches && total < seconds {
                let batch = (self.next)();
                total += timed(|| self.live.apply(&batch).unwrap()).1;
                done += 1;
            }
            self.live.untrack(tracked);
            1e3 * total / done as f64
        })
    }

    /// For BFS, shortest paths, components, cores and PageRank.
    fn each(&mut self, strategy: Strategy, limit: (usize, f64)) -> [f64; 5] {
        [
            self.millis(Bfs::new(self.source), strategy, limit),
            self.millis(ShortestPaths::new(self.source), strategy, limit),
            self.millis(Components::new(), strategy, limit),
            self.millis(Cores::new(), strategy, limit),
            self.millis(PageRank::new(), strategy, limit),
        ]
    }

    fn print_repairs(&mut self, name: &str) {
        let (repaired, recomputed) =
            (self.each(Strategy::Incremental, (200, 2.0)), self.each(Strategy::Recompute, (20, 0.7)));
        println!("| {name} | {} |", Vec::from_iter(repaired.into_iter().zip(recomputed).map(gain)).join(" | "));
    }
}

/// `auto` against the better fixed strategy. Three equal stores take the same batches in turn, so that
/// all three meet the same state of the machine.
fn print_auto<S: Store + Network<Lists: Traversal>>(name: &str, share: f64, make: impl Fn() -> Workload<S>) {
    fn cell<S: Store>(three: &mut [Workload<S>; 3], analysis: impl Analysis<S> + Copy) -> String {
        let tracked = three.each_mut().map(|workload| workload.live.track(analysis).unwrap());
        let (mut seconds, mut batches) = ([0.0; 3], 0);
        while batches < 10 || (batches < 100 && seconds.iter().sum::<f64>() < 0.5) {
            for at in (batches..batches + 3).map(|turn| turn % 3) {
                let batch = (three[at].next)();
                seconds[at] += timed(|| three[at].live.apply(&batch).unwrap()).1;
            }
            batches += 1;
        }
        three.iter_mut().zip(tracked).for_each(|(workload, tracked)| _ = workload.live.untrack(tracked));
        let [auto, repaired, recomputed] = seconds;
        format!(
            "{:.2} ({})",
            auto / repaired.min(recomputed),
            if repaired < recomputed { "repair" } else { "recompute" }
        )
    }
    let three = &mut [Strategy::Auto, Strategy::Incremental, Strategy::Recompute].map(|strategy| {
        let mut workload = make();
        workload.live.set_strategy(strategy);
        workload
    });
    let source = three[0].source;
    let cells = on_threads(1, || {
        [
            cell(three, Bfs::new(source)),
            cell(three, ShortestPaths::new(source)),
            cell(three, Components::new()),
            cell(three, Cores::new()),
            cell(three, PageRank::new()),
        ]
    });
    println!("| {name} | {}% | {} |", 100.0 * share, cells.join(" | "));
}

fn gain((repaired, recomputed): (f64, f64)) -> String {
    format!("{repaired:.3} against {recomputed:.2}: {:.1}×", recomputed / repaired)
}

fn real_graph(name: &str) -> Option<GraphData> {
    let (reader, folder) =
        (io::Reader::new().kind(io::Kind::Graph), std::env::var("HYPERTIDE_DATA").unwrap_or_default());
    let read = reader.read(format!("{folder}/data/graph/{name}.txt")).and_then(|dataset| dataset.to_graph());
    read.inspect_err(|error| eprintln!("skipped: {error}")).ok()
}

const ANALYTICS: &str = "BFS | Shortest paths | Components | Cores | PageRank";

fn print_triangles(name: &str, data: &GraphData) {
    let mut workload = Workload::of_graph(data, 0.001);
    let [repaired, recomputed] =
        [Strategy::Incremental, Strategy::Recompute].map(|way| workload.millis(Triangles::new(), way, (100, 1.0)));
    println!("| {name} | {} |", gain((repaired, recomputed)));
}

pub(crate) fn repairs() {
    table(&format!("A batch of 0.01%: milliseconds to repair, against recomputing | {ANALYTICS}"));
    real_graph("Email-Enron").inspect(|data| Workload::of_graph(data, 0.0001).print_repairs("Email-Enron"));
    for (name, data) in hypergraphs(&["threads-math-sx"]) {
        Workload::of_hypergraph(Box::leak(data.into()), 0.0001).print_repairs(name);
    }
    table("A batch of 0.1%: milliseconds to repair, against counting again | Triangles");
    for name in ["Email-Enron", "facebook_combined", "Wiki-Vote"] {
        real_graph(name).inspect(|data| print_triangles(name, data));
    }
}

pub(crate) fn large_repairs() {
    let data = Rmat::graph();
    table(&format!("A batch of 0.01%: milliseconds to repair, against recomputing | {ANALYTICS}"));
    Workload::of_graph(&data, 0.0001).print_repairs("R-MAT, scale 20");
    table("A batch of 0.1%: milliseconds to repair, against counting again | Triangles");
    print_triangles("R-MAT, scale 20", &data);
}

pub(crate) fn auto() {
    const SHARES: [f64; 5] = [0.001, 0.01, 0.03, 0.1, 0.2];
    table(&format!("`auto` against the better fixed strategy | Batch | {ANALYTICS}"));
    if let Some(data) = real_graph("Email-Enron") {
        SHARES.into_iter().for_each(|share| print_auto("Email-Enron", share, || Workload::of_graph(&data, share)));
    }
    for (name, data) in hypergraphs(&["coauth-MAG-10"]) {
        let data = &*Box::leak(data.into());
        SHARES.into_iter().for_each(|share| print_auto(name, share, || Workload::of_hypergraph(data, share)));
    }
}
