//! ChGraph in the simulator, against the paper's own baseline and on inputs of its shape.

use std::collections::HashSet;
use std::hash::Hash;

use hypertide::sim::{Figures, Machine, Program, Schedule};
use hypertide::*;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use crate::inputs::{hypergraphs, is_wanted};
use crate::measure::table;

/// The pins of LiveJournal, the middle one of the paper's five hypergraphs.
const PAPER_PINS: f64 = 112.31e6;

/// The same hypergraph with its hyperedges and its ids in a random order.
fn shuffled(data: &HypergraphData) -> HypergraphData {
    let (mut random, mut sets) = (Pcg64Mcg::seed_from_u64(1), Vec::from_iter(data.members.iter()));
    let mut ids = Vec::from_iter(0..=data.members.items().iter().copied().max().unwrap_or(0));
    ids.shuffle(&mut random);
    sets.shuffle(&mut random);
    let members = sets.into_iter().map(|set| set.iter().map(|&vertex| ids[vertex as usize])).collect();
    HypergraphData { members, ..HypergraphData::default() }
}

/// 1,024 communities of 64 hyperedges and 16 vertices, in order. A hyperedge has 15 pins, as on LiveJournal: about 14 of
/// its community, and one from anywhere.
fn communities() -> HypergraphData {
    let (mut random, mut members) = (Pcg64Mcg::seed_from_u64(2), Lists::default());
    for first in (0..1024 * 64_u32).map(|hyperedge| hyperedge / 64 * 16) {
        let stranger = random.random_range(0..1024 * 16);
        members.push((first..first + 16).filter(|_| random.random_ratio(14, 16)).chain([stranger]));
    }
    HypergraphData { members, ..HypergraphData::default() }
}

/// The paper's machine with its caches scaled by the pins. Below one set, private caches could not hold one visit.
fn in_proportion(store: &Hypergraph<Cpu>) -> Machine {
    let mut machine = Machine::default().scale_caches(store.pin_count() as f64 / PAPER_PINS).unwrap();
    (machine.l1.bytes, machine.l2.bytes) = (machine.l1.bytes.max(512), machine.l2.bytes.max(1024));
    machine
}

/// Over both sides, the share of the pins that lead to a value which an earlier element of the same chain has touched.
fn reuse(store: &Hypergraph<Cpu>, machine: &Machine) -> f64 {
    fn distinct<T: Copy, U: Eq + Hash>(chains: Vec<Vec<T>>, neighbours: impl Fn(T) -> Vec<U>) -> usize {
        chains.iter().map(|chain| HashSet::<U>::from_iter(chain.iter().flat_map(|&one| neighbours(one))).len()).sum()
    }
    let chains = machine.chains.chunks(machine.cores as u32);
    let vertices =
        distinct(store.hyperedge_chains(chains, &store.hyperedges()).unwrap(), |one| store.members(one).unwrap());
    let hyperedges =
        distinct(store.vertex_chains(chains, &store.vertices()).unwrap(), |one| store.incident(one).unwrap());
    1.0 - (vertices + hyperedges) as f64 / (2 * store.pin_count()) as f64
}

fn to_values(figures: &Figures) -> f64 {
    figures.by_array.iter().filter(|(name, _)| name.ends_with("_value")).map(|&(_, count)| count as f64).sum()
}

fn row(name: &str, data: &HypergraphData, adjust: fn(&mut Machine)) -> String {
    let store = Hypergraph::from_data(Cpu::default(), data).unwrap();
    let (mut machine, hub) = (
        in_proportion(&store),
        store.degrees().unwrap().into_iter().max_by_key(|&(id, degree)| (degree, id)).unwrap().0,
    );
    adjust(&mut machine);
    let run = |program, schedule| machine.push(&store, program, schedule, &Monitor::default()).unwrap().1;
    let both = |program| [Schedule::Index, Schedule::Engine].map(|schedule| run(program, schedule));
    let gain = |[hygra, engine]: &[Figures; 2]| hygra.memory_accesses as f64 / engine.memory_accesses as f64;
    let others =
        [Program::Bfs(hub), Program::IndependentSet, Program::Betweenness(hub), Program::Components, Program::Cores];
    let (ranks, others) = (both(Program::PageRank(2)), others.map(|program| gain(&both(program))));
    let ([hygra, engine], software) = (&ranks, run(Program::PageRank(2), Schedule::Chains));
    let (all, rest) = (hygra.memory_accesses as f64, engine.memory_accesses as f64 - to_values(engine));
    format!(
        "| {name} | {:.0} | {:.0}% | {:.0}% | {:.2} | {:.2} | {:.2} | {:.2} to {:.2} | {:.2} | {:.2} |",
        store.pin_count() as f64 / store.hyperedge_count() as f64,
        100.0 * reuse(&store, &machine),
        100.0 * to_values(hygra) / all,
        to_values(hygra) / to_values(engine),
        all / rest,
        gain(&ranks),
        others.into_iter().fold(f64::INFINITY, f64::min),
        others.into_iter().fold(0.0, f64::max),
        hygra.cycles as f64 / engine.cycles as f64,
        hygra.cycles as f64 / software.cycles as f64,
    )
}

pub(crate) fn run() {
    type Adjust = fn(&mut Machine);
    let mut inputs: Vec<(String, HypergraphData, Adjust)> = Vec::new();
    let planted = is_wanted("tight communities").then(|| ("tight communities", communities()));
    for (name, data) in hypergraphs(&["twitter-ego", "walmart-trips", "senate-bills"]).chain(planted) {
        inputs.push((name.into(), data.clone(), |_| {}));
        inputs.push((format!("{name}, shuffled"), shuffled(&data), |_| {}));
    }
    // Each of these adds to the one before, and shows what one part of the model accounts for.
    let steps: [(&str, Adjust); 3] = [
        ("all overlaps", |machine| machine.chains.kept = 1 << 16),
        ("and one chunk", |machine| (machine.chains.kept, machine.cores) = (1 << 16, 1)),
        ("and an eighth of the L3", |machine| {
            (machine.chains.kept, machine.cores, machine.l3.bytes) = (1 << 16, 1, machine.l3.bytes / 8)
        }),
    ];
    for (name, data, _) in inputs
        .clone()
        .into_iter()
        .filter(|(name, ..)| name == "twitter-ego, shuffled" || name == "tight communities, shuffled")
    {
        inputs.extend(steps.map(|(step, adjust)| (format!("{name}: {step}"), data.clone(), adjust)));
    }
    table(
        "Simulated | Pins a hyperedge | Reuse in chains | Values, of Hygra's accesses | Gain on values | Gain if values were free \
         | Gain in accesses | In the other five | Gain in cycles | Of GLA",
    );
    let rows: Vec<_> = inputs.par_iter().with_max_len(1).map(|(name, data, adjust)| row(name, data, *adjust)).collect();
    rows.iter().for_each(|row| println!("{row}"));
}
