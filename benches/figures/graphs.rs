//! The two graph stores: their updates, their memory, and kernels on them against a plain CSR.

use hypertide::{Analysis, Betweenness, Bfs, Cpu, EdgeBatch, Graph, GraphData, PageRank, Storage, Triangles, Vertex};

use crate::measure::{on_threads, table, timed};

const SCALE: u32 = 20;
/// Draws that leave about 16.5 million directed edges.
const DRAWS: usize = 8 << SCALE;

/// R-MAT edges with a = 0.5 and b = c = 0.1, from SplitMix64, which is short enough to repeat beside any peer.
pub(crate) struct Rmat(pub(crate) u64);

impl Rmat {
    pub(crate) fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    fn edge(&mut self) -> [Vertex; 2] {
        let [mut from, mut to] = [0, 0];
        for _ in 0..SCALE / 4 {
            let bits = self.bits();
            for tenth in [0, 16, 32, 48].map(|shift| ((bits >> shift & 0xffff) * 10) >> 16) {
                [from, to] = [from << 1 | Vertex::from(tenth >= 6), to << 1 | Vertex::from(tenth == 5 || tenth >= 7)];
            }
        }
        [from, to]
    }

    pub(crate) fn edges(&mut self, count: usize) -> Vec<[Vertex; 2]> {
        std::iter::repeat_with(|| self.edge()).filter(|[from, to]| from != to).take(count).collect()
    }

    /// The graph of all figures.
    pub(crate) fn graph() -> GraphData {
        GraphData { edges: Self(1).edges(DRAWS), vertices: (0..1 << SCALE).collect(), ..GraphData::default() }
    }
}

pub(crate) fn batch_of(edges: &[[Vertex; 2]], change: fn(&mut EdgeBatch, Vertex, Vertex)) -> EdgeBatch {
    let mut batch = EdgeBatch::new();
    edges.iter().for_each(|&[from, to]| change(&mut batch, from, to));
    batch
}

/// Million directed edges a second, inserted and then deleted, in batches of `size` of them.
fn rates(graph: &mut Graph<Cpu>, edges: &[[Vertex; 2]], size: usize) -> [f64; 2] {
    [EdgeBatch::insert, EdgeBatch::delete].map(|change| {
        let batches = Vec::from_iter(edges.chunks(size / 2).map(|edges| batch_of(edges, change)));
        2e-6 * edges.len() as f64 / timed(|| batches.iter().for_each(|batch| _ = graph.apply(batch).unwrap())).1
    })
}

/// The median of each figure over some runs.
pub(crate) fn medians<const RUNS: usize, const FIGURES: usize>(runs: [[f64; FIGURES]; RUNS]) -> [f64; FIGURES] {
    std::array::from_fn(|figure| {
        let mut values = runs.map(|run| run[figure]);
        values.sort_by(f64::total_cmp);
        values[RUNS / 2]
    })
}

pub(crate) fn updates() {
    const EDGES: usize = 500_000;
    let (data, mut rmat) = (Rmat::graph(), Rmat(2));
    table("Million directed edges a second | Batch | Threads | Inserts | Deletes | Against random, one thread");
    for storage in [Storage::Dcsr, Storage::Blocks] {
        let mut graph = Graph::from_data(Cpu::default(), &data, storage).unwrap();
        let mut row = |name: &str,
                       size,
                       threads,
                       edges: &mut (dyn FnMut() -> Vec<[Vertex; 2]> + Send),
                       base: Option<[f64; 2]>| {
            let [ins, del] = on_threads(threads, || medians([(); 3].map(|()| rates(&mut graph, &edges(), size))));
            let ratio = base.map_or(String::new(), |base| format!("{:.2}×, {:.2}×", ins / base[0], del / base[1]));
            println!("| {storage:?}, {name} | {size} | {threads} | {ins:.1} | {del:.1} | {ratio} |");
            [ins, del]
        };
        let random = [10, 1000, 100_000, 1_000_000].map(|size| row("random", size, 1, &mut || rmat.edges(EDGES), None));
        row("random", 100_000, 2, &mut || rmat.edges(EDGES), Some(random[2]));
        for (size, base) in [(1000, random[1]), (100_000, random[2])] {
            let mut star = || (0..EDGES).map(|_| [12_345, (rmat.bits() >> (64 - SCALE)) as Vertex]).collect();
            row("all on one vertex", size, 1, &mut star, Some(base));
            let mut ascending = || {
                let mut edges = rmat.edges(EDGES);
                edges.sort_unstable();
                edges
            };
            row("ascending", size, 1, &mut ascending, Some(base));
            row(
                "one vertex, ascending",
                size,
                1,
                &mut || (0..EDGES as Vertex).map(|to| [54_321, to]).collect(),
                Some(base),
            );
        }
    }

    table("Bytes a directed edge, ids included | Built | Most while growing from half the edges | From an eighth");
    for storage in [Storage::Dcsr, Storage::Blocks] {
        let each = |graph: &Graph<Cpu>| graph.bytes() as f64 / (2 * graph.edge_count()) as f64;
        let (first, rest) = data.edges.split_at(DRAWS / 8);
        let start = GraphData { edges: first.to_vec(), ..GraphData::default() };
        let mut graph = Graph::from_data(Cpu::default(), &start, storage).unwrap();
        let grow = |edges| graph.apply(&batch_of(edges, EdgeBatch::insert)).map(|_| each(&graph)).unwrap();
        let series = Vec::from_iter(rest.chunks(DRAWS / 128).map(grow));
        let [half, all] = [47, 0].map(|from| series[from..].iter().copied().fold(0.0, f64::max));
        let built = each(&Graph::from_data(Cpu::default(), &data, storage).unwrap());
        println!("| {storage:?} | {built:.1} | {half:.1} | {all:.1} |");
    }
}

pub(crate) fn kernels() {
    fn row(name: &str, graphs: &[Graph<Cpu>; 3], analysis: impl Analysis<Graph<Cpu>> + Copy) {
        // The stores take turns, so that all meet the same state of the machine.
        let turn = |()| graphs.each_ref().map(|graph| 1e3 * timed(|| graph.compute(analysis).unwrap()).1);
        let [csr, dcsr, blocks] = medians(on_threads(1, || [(); 5].map(turn)));
        println!("| {name} | {csr:.0} | {dcsr:.0} | {:.2}× | {blocks:.0} | {:.2}× |", dcsr / csr, blocks / csr);
    }
    let data = Rmat::graph();
    let graphs = [Storage::Frozen, Storage::Dcsr, Storage::Blocks]
        .map(|storage| Graph::from_data(Cpu::default(), &data, storage).unwrap());
    println!("\nR-MAT of scale {SCALE}, with {} directed edges; one thread.", 2 * graphs[0].edge_count());
    table("Milliseconds | Plain CSR | DCSR | Against CSR | Blocks | Against CSR");
    row("BFS", &graphs, Bfs::new(0));
    row("PageRank, 10 rounds", &graphs, PageRank::new().iterations(10));
    row("Betweenness, one source", &graphs, Betweenness::new().source(0));
    row("Triangles", &graphs, Triangles::new());
}
