//! Chains on this processor.

use hypertide::*;

use crate::analytics::hub;
use crate::inputs::hypergraphs;
use crate::measure::{medians, on_threads, table, timed};
use crate::rmat::Rmat;

/// Hyperedges of 4 to 12 vertices, each in a community of 64 but for one pin in twenty. Ids and order are shuffled.
fn planted(vertices: usize, hyperedges: usize) -> HypergraphData {
    const COMMUNITY: usize = 64;
    let (mut random, mut members) = (Rmat(4), Lists::default());
    let mut below = |end: usize| (((random.bits() >> 32) * end as u64) >> 32) as usize;
    let mut ids = Vec::from_iter(0..vertices as Vertex);
    (1..vertices).for_each(|at| ids.swap(at, below(at + 1)));
    for _ in 0..hyperedges {
        let (first, size) = (below(vertices / COMMUNITY) * COMMUNITY, 4 + below(9));
        members.push((0..size).map(|_| ids[if below(20) == 0 { below(vertices) } else { first + below(COMMUNITY) }]));
    }
    HypergraphData { members, ..HypergraphData::default() }
}

const COLUMNS: &str = "PageRank, one thread | Megabytes | Milliseconds a round | In chain layout | Gain | Layout, milliseconds \
    | Rounds to pay for it | Following chains in each round, against the file's order | The same for BFS";

/// The median milliseconds on each store. They take turns, so that all meet the same state of the machine.
fn in_turn<const TURNS: usize>(
    stores: &[Hypergraph<Cpu>; 3],
    analysis: impl Analysis<Hypergraph<Cpu>> + Copy,
) -> [f64; 3] {
    let turn = |()| stores.each_ref().map(|store| 1e3 * timed(|| store.compute(analysis).unwrap()).1);
    medians(on_threads(1, || [(); TURNS].map(turn)))
}

fn print_row<const TURNS: usize>(name: &str, data: &HypergraphData, rounds: usize) {
    let mut stores = [(); 3].map(|()| Hypergraph::from_data(Cpu::default(), data).unwrap());
    let layout = 1e3 * on_threads(1, || timed(|| stores[1].lay_out(Chains::new()).unwrap()).1);
    on_threads(1, || stores[2].schedule(Some(Chains::new())).unwrap());
    let [plain, laid_out, chained] =
        in_turn::<TURNS>(&stores, PageRank::new().iterations(rounds)).map(|millis| millis / rounds as f64);
    let (bfs, megabytes) = (in_turn::<TURNS>(&stores, Bfs::new(hub(&stores[0]))), stores[0].bytes() >> 20);
    let following = [plain / chained, bfs[0] / bfs[2]];
    let payback = if laid_out < plain { format!("{:.0}", layout / (plain - laid_out)) } else { "never".into() };
    println!(
        "| {name} | {megabytes} | {plain:.2} | {laid_out:.2} | {:.2}× | {layout:.0} | {payback} | {:.2}× | {:.2}× |",
        plain / laid_out,
        following[0],
        following[1]
    );
}

pub(crate) fn real_files() {
    const FILES: &[&str] = &[
        "threads-math-sx",
        "threads-ask-ubuntu",
        "coauth-MAG-10",
        "tags-ask-ubuntu",
        "tags-math-sx",
        "congress-bills",
        "email-Eu",
        "NDC-substances",
        "contact-primary-school",
    ];
    table(COLUMNS);
    hypergraphs(FILES).for_each(|(name, data)| print_row::<9>(name, &data, 20));
}

pub(crate) fn communities() {
    table(COLUMNS);
    print_row::<3>("planted communities, shuffled", &planted(2 << 20, 2 << 20), 5);
}
