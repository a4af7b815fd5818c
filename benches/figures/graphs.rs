//! The stores of a graph: their updates, their memory, views, and kernels on them against a plain CSR.

use hypertide::{Analysis, Betweenness, Bfs, Cpu, EdgeBatch, Graph, GraphData, PageRank, Storage, Triangles, Vertex};

use crate::measure::{medians, on_threads, table, timed};
use crate::rmat::{DRAWS, GRAPH500, MILD, Rmat, SCALE, Skew, batch_of};

const STORAGES: [Storage; 4] = [Storage::Dcsr, Storage::Blocks, Storage::Hashed, Storage::Levels];
/// The edges that one run inserts, and then deletes.
const EDGES: usize = 500_000;

type Edges = Vec<[Vertex; 2]>;

fn build(data: &GraphData, storage: Storage) -> Graph<Cpu> {
    Graph::from_data(Cpu::default(), data, storage).unwrap()
}

fn stored_edge(data: &GraphData, rmat: &mut Rmat) -> [Vertex; 2] {
    data.edges[rmat.bits() as usize % data.edges.len()]
}

/// The seconds for some edges, in batches of `size` directed ones.
fn seconds(
    graph: &mut Graph<Cpu>,
    edges: &[[Vertex; 2]],
    size: usize,
    change: fn(&mut EdgeBatch, Vertex, Vertex),
) -> f64 {
    let batches = Vec::from_iter(edges.chunks(size / 2).map(|edges| batch_of(edges, change)));
    timed(|| batches.iter().for_each(|batch| _ = graph.apply(batch).unwrap())).1
}

/// Million directed edges a second that each store inserts, deletes and looks up. The stores take turns.
fn rates(graphs: &mut [Graph<Cpu>; 4], size: usize, mut work: impl FnMut() -> [Edges; 2]) -> [[f64; 3]; 4] {
    let turns = [(); 3].map(|()| {
        let [edges, queries] = work();
        graphs.each_mut().map(|graph| {
            let inserts = seconds(graph, &edges, size, EdgeBatch::insert);
            let look_ups = timed(|| queries.chunks(size).for_each(|edges| _ = graph.weights(edges).unwrap())).1;
            [inserts, seconds(graph, &edges, size, EdgeBatch::delete), look_ups].map(|time| 2e-6 * EDGES as f64 / time)
        })
    });
    [0, 1, 2, 3].map(|store| medians(turns.map(|turn| turn[store])))
}

pub(crate) fn updates() {
    for skew in [MILD, GRAPH500] {
        let (data, mut rmat) = (Rmat::graph(skew), Rmat(2));
        let mut graphs = STORAGES.map(|storage| build(&data, storage));
        table(&format!("{}: inserts, deletes, look-ups | Batch | Threads | DCSR | Blocks | Hashed | Levels", skew.0));
        let mut row = |name: &str, size: usize, threads: usize, edges: fn(&mut Rmat, Skew) -> Edges| {
            let work = || {
                // Half of the look-ups find their edge.
                let mut queries = rmat.edges(skew, 2 * EDGES);
                for query in &mut queries {
                    *query = if rmat.bits() & 1 == 0 { stored_edge(&data, &mut rmat) } else { *query };
                }
                [edges(&mut rmat, skew), queries]
            };
            let cells = on_threads(threads, || rates(&mut graphs, size, work));
            let cells = cells.map(|[inserts, deletes, look_ups]| format!("{inserts:.1}, {deletes:.1}, {look_ups:.1}"));
            println!("| {name} | {size} | {threads} | {} |", cells.join(" | "));
        };
        for (size, threads) in [(10, 1), (1000, 1), (100_000, 1), (1_000_000, 1), (100_000, 2)] {
            row("random", size, threads, |rmat, skew| rmat.edges(skew, EDGES));
        }
        for size in [1000, 100_000] {
            row("all on one vertex", size, 1, |rmat, _| {
                let hub = (rmat.bits() >> (64 - SCALE)) as Vertex;
                (0..EDGES).map(|_| [hub, (rmat.bits() >> (64 - SCALE)) as Vertex]).collect()
            });
            row("ascending", size, 1, |rmat, skew| {
                let mut edges = rmat.edges(skew, EDGES);
                edges.sort_unstable();
                edges
            });
        }
    }
}

/// A graph that doubles pays for every rebuild and merge, as one that stays at its size does not.
pub(crate) fn growth() {
    table("Doubling, in batches of 100,000 | Store | Million directed edges a second | Bytes each, as built | At most");
    for skew in [MILD, GRAPH500] {
        let (data, mut rmat) = (Rmat::graph(skew), Rmat(2));
        let each = |graph: &Graph<Cpu>| graph.bytes() as f64 / (2 * graph.edge_count()) as f64;
        let mut graphs = STORAGES.map(|storage| build(&data, storage));
        let built = graphs.each_ref().map(each);
        let (mut times, mut most, rounds) = ([0.0; 4], built, DRAWS.div_ceil(EDGES));
        for _ in 0..rounds {
            let edges = rmat.edges(skew, EDGES);
            for (store, graph) in graphs.iter_mut().enumerate() {
                times[store] += on_threads(1, || seconds(graph, &edges, 100_000, EdgeBatch::insert));
                most[store] = most[store].max(each(graph));
            }
        }
        for (store, storage) in STORAGES.iter().enumerate() {
            let rate = 2e-6 * (rounds * EDGES) as f64 / times[store];
            println!("| {} | {storage:?} | {rate:.1} | {:.1} | {:.1} |", skew.0, built[store], most[store]);
        }
    }

    table("Bytes a vertex without edges | Ids from 0 | Ids from 1");
    for storage in STORAGES {
        let [plain, mapped] = [0, 1].map(|first| {
            let data = GraphData { vertices: (first..first + (1 << SCALE)).collect(), ..GraphData::default() };
            build(&data, storage).bytes() as f64 / f64::from(1 << SCALE)
        });
        println!("| {storage:?} | {plain:.1} | {mapped:.1} |");
    }
}

pub(crate) fn views() {
    table("Edges drawn | Nanoseconds to take and drop a view | Inserts in batches of 100,000 | Under a view of each");
    let all = Rmat::graph(MILD).edges;
    for draws in [1000, 100_000, DRAWS] {
        let (mut graph, mut rmat) = (build(&all[..draws].iter().copied().collect(), Storage::Levels), Rmat(2));
        let nanoseconds = 1e3 * timed(|| (0..1_000_000).for_each(|_| drop(std::hint::black_box(graph.view())))).1;
        // The batches take turns, with a view held and without.
        let mut times = [0.0; 2];
        for turn in 0..100 {
            let (edges, view) = (rmat.edges(MILD, 50_000), (turn % 2 == 1).then(|| graph.view().unwrap()));
            times[turn % 2] +=
                on_threads(1, || seconds(&mut graph, &edges, 100_000, EdgeBatch::insert) + timed(|| drop(view)).1);
        }
        println!("| {draws} | {nanoseconds:.0} | {:.1} | {:.1} |", 5.0 / times[0], 5.0 / times[1]);
    }
}

/// Prints the milliseconds on a plain CSR, and the ratio of each store to that.
fn kernel_row(name: &str, graphs: &[Graph<Cpu>; 5], analysis: impl Analysis<Graph<Cpu>> + Copy) {
    // The stores take turns, so that all meet the same state of the machine.
    let turn = |()| {
        let times = graphs.each_ref().map(|graph| timed(|| graph.compute(analysis).unwrap()).1);
        std::array::from_fn(|at| if at == 0 { 1e3 * times[0] } else { times[at] / times[0] })
    };
    let [csr, ratios @ ..]: [f64; 5] = medians(on_threads(1, || [(); 7].map(turn)));
    println!("| {name} | {csr:.0} | {} |", ratios.map(|ratio| format!("{ratio:.2}×")).join(" | "));
}

pub(crate) fn kernels() {
    for skew in [MILD, GRAPH500] {
        let (data, mut rmat) = (Rmat::graph(skew), Rmat(2));
        let mut graphs =
            [Storage::Frozen, STORAGES[0], STORAGES[1], STORAGES[2], STORAGES[3]].map(|storage| build(&data, storage));
        table(&format!("{}, as built | Plain CSR, ms | DCSR | Blocks | Hashed | Levels", skew.0));
        let rows = |graphs: &[Graph<Cpu>; 5]| {
            kernel_row("BFS", graphs, Bfs::new(0));
            kernel_row("PageRank, 10 rounds", graphs, PageRank::new().iterations(10));
            kernel_row("Betweenness, one source", graphs, Betweenness::new().source(0));
        };
        rows(&graphs);
        kernel_row("Triangles", &graphs, Triangles::new());

        // Batches of every size leave gaps that have moved, tables that have grown, levels and tombstones.
        for edges in [[25_000; 100].as_slice(), &[2500; 10], &[250; 10]].concat() {
            let mut batch = batch_of(&rmat.edges(skew, edges), EdgeBatch::insert);
            (0..edges).map(|_| stored_edge(&data, &mut rmat)).for_each(|[from, to]| batch.delete(from, to));
            graphs[1..].iter_mut().for_each(|graph| _ = graph.apply(&batch).unwrap());
        }
        graphs[0] = build(&graphs[1].to_data().unwrap(), Storage::Frozen);
        table(&format!("{}, after batches | Plain CSR, ms | DCSR | Blocks | Hashed | Levels", skew.0));
        rows(&graphs);
    }
}
