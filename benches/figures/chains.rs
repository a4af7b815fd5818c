//! Chains on this processor, and in the simulator.

use hypertide::sim::{Figures, Machine, Schedule};
use hypertide::*;

use crate::analytics::hub;
use crate::graphs::{Rmat, medians};
use crate::inputs::hypergraphs;
use crate::measure::{on_threads, table, timed};

/// The pins of LiveJournal, the middle one of the paper's five hypergraphs.
const PAPER_PINS: f64 = 112.31e6;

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

/// The inputs of the simulator, each with the paper's machine, its caches scaled by pins over the paper's.
fn simulated_inputs(names: &'static [&str]) -> impl Iterator<Item = (&'static str, Hypergraph<Cpu>, Machine)> {
    hypergraphs(names).chain([("planted communities", planted(1 << 13, 1 << 14))]).map(|(name, data)| {
        let store = Hypergraph::from_data(Cpu::default(), &data).unwrap();
        let mut machine = Machine::default().scale_caches(store.pin_count() as f64 / PAPER_PINS).unwrap();
        // Below one set, private caches could not even hold the lines of one visit.
        (machine.l1.bytes, machine.l2.bytes) = (machine.l1.bytes.max(512), machine.l2.bytes.max(1024));
        (name, store, machine)
    })
}

fn gains(index: &Figures, other: &Figures) -> [f64; 2] {
    [index.memory_accesses as f64 / other.memory_accesses as f64, index.cycles as f64 / other.cycles as f64]
}

pub(crate) fn simulated() {
    print_simulated(|_| Machine::default());
}

pub(crate) fn scaled() {
    print_simulated(|scaled| scaled);
}

fn print_simulated(choose: fn(Machine) -> Machine) {
    fn cell(machine: &Machine, store: &Hypergraph<Cpu>, analysis: impl Analysis<Hypergraph<Cpu>> + Copy) -> String {
        let [index, chains, engine] = [Schedule::Index, Schedule::Chains, Schedule::Engine]
            .map(|schedule| machine.run(store, analysis, schedule).unwrap().1);
        let [accesses, cycles] = gains(&index, &engine);
        format!("{accesses:.2}, {cycles:.2}, {:.2}", gains(&index, &chains)[1])
    }
    println!(
        "\nSimulated gains over `index`: `engine` in memory accesses, `engine` in cycles, and `chains` in cycles."
    );
    table("Simulated | L3 | BFS | PageRank, 10 rounds | Independent set | Betweenness | Components | Cores");
    for (name, store, scaled) in simulated_inputs(&["threads-ask-ubuntu", "coauth-MAG-10", "email-Eu"]) {
        let machine = &choose(scaled);
        let cells = [
            cell(machine, &store, Bfs::new(hub(&store))),
            cell(machine, &store, PageRank::new().iterations(10)),
            cell(machine, &store, IndependentSet::new()),
            cell(machine, &store, Betweenness::new().source(hub(&store))),
            cell(machine, &store, Components::new()),
            cell(machine, &store, Cores::new()),
        ];
        println!("| {name} | {} KB | {} |", machine.l3.bytes >> 10, cells.join(" | "));
    }
}

pub(crate) fn sweeps() {
    let inputs = Vec::from_iter(simulated_inputs(&["email-Eu"]));
    let sweep = |name: &str, values: &[u32], set: fn(Chains, u32) -> Chains| {
        table(&format!(
            "Simulated, scaled caches | {}",
            Vec::from_iter(values.iter().map(|value| format!("{name} {value}"))).join(" | ")
        ));
        for (file, store, machine) in &inputs {
            let run = |chains, schedule| {
                let mut machine = *machine;
                machine.chains = chains;
                machine.run(store, PageRank::new().iterations(10), schedule).unwrap().1
            };
            let index = run(Chains::new(), Schedule::Index);
            let cells = values.iter().map(|&value| gains(&index, &run(set(Chains::new(), value), Schedule::Engine)));
            println!(
                "| {file} | {} |",
                Vec::from_iter(cells.map(|[accesses, cycles]| format!("{accesses:.2}, {cycles:.2}"))).join(" | ")
            );
        }
    };
    println!("\nSimulated gains of `engine` over `index` on PageRank: in memory accesses, and in cycles.");
    sweep("D_max", &[2, 4, 8, 16, 32, 64], Chains::max_depth);
    sweep("W_min", &[1, 3, 5, 7, 9], Chains::min_weight);
}
