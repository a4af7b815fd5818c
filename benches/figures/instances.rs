//! Instances and candidates, against the plain count and against repairs.

use hypertide::{Batch, CandidateMotifs, Cpu, Hypergraph, HypergraphData, Instances, Live, Motifs, Strategy, Vertex};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::inputs::hypergraphs;
use crate::measure::{in_turn, median, on_threads, table, timed};

const FILES: [&str; 5] = ["tags-ask-ubuntu", "email-Eu", "coauth-MAG-10", "NDC-substances", "threads-ask-ubuntu"];

pub(crate) fn instances() {
    table("File | Count, s | 1,000 samples, median motif | Slowest motif | First triple, slowest motif");
    for (name, data) in hypergraphs(&FILES) {
        let store = Hypergraph::from_data(Cpu::default(), &data).unwrap();
        let count = || timed(|| store.compute(Motifs::new()).unwrap()).1;
        let in_counts = |motif: usize| {
            let sample = timed(|| store.compute(Instances::new(motif).sample(1000)).unwrap()).1;
            let first = timed(|| store.compute(Instances::new(motif)).unwrap().next().unwrap()).1;
            let count = count();
            (motif, [sample / count, first / count])
        };
        let (seconds, mut ratios) = on_threads(1, || (median(count), Vec::from_iter((1..=26).map(in_counts))));
        let first = ratios.iter().map(|(_, ratios)| ratios[1]).fold(0.0, f64::max);
        ratios.sort_by(|a, b| a.1[0].total_cmp(&b.1[0]));
        let (middle, (motif, [slowest, _])) = (ratios[13].1[0], ratios[25]);
        println!("| {name} | {seconds:.2} | {middle:.2}× | {slowest:.1}× (motif {motif}) | {first:.2}× |");
    }
}

/// Sets of the data with half of their vertices replaced by others, drawn by degree: the usual negative examples.
fn altered(data: &HypergraphData, count: usize) -> Vec<Vec<Vertex>> {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let mut altered = |_| {
        let mut set = data.members[random.random_range(0..data.members.len())].to_vec();
        set.iter_mut().step_by(2).for_each(|vertex| *vertex = *data.members.items().choose(&mut random).unwrap());
        set
    };
    (0..count).map(&mut altered).collect()
}

/// Inserts and deletes each in turn under a tracked count.
fn by_repairs(data: &HypergraphData, candidates: &[Vec<Vertex>]) {
    let mut live = Live::new(Hypergraph::from_data(Cpu::default(), data).unwrap());
    live.set_strategy(Strategy::Incremental);
    live.track(Motifs::new()).unwrap();
    for candidate in candidates {
        let (inserted, mut batch) = (live.apply(&Batch::from_iter([candidate.clone()])).unwrap(), Batch::new());
        batch.delete_hyperedge(inserted.inserted()[0]);
        live.apply(&batch).unwrap();
    }
}

pub(crate) fn candidates() {
    table(
        "File | 10,000 candidates, s | Inserting and deleting each, s | Gain | Two threads against one | Gain on two threads",
    );
    for (name, data) in hypergraphs(&FILES) {
        let candidates = altered(&data, 10_000);
        let at_once = || {
            let store = Hypergraph::from_data(Cpu::default(), &data).unwrap();
            store.compute(CandidateMotifs::new(candidates.clone())).unwrap()
        };
        let [one, repairs, two, repairs_on_two] = in_turn(|job| {
            let run = || if job % 2 == 0 { timed(at_once).1 } else { timed(|| by_repairs(&data, &candidates)).1 };
            on_threads(1 + job / 2, run)
        });
        let [gain, gain_on_two] = [repairs / one, repairs_on_two / two];
        println!("| {name} | {one:.2} | {repairs:.2} | {gain:.1}× | {:.2}× | {gain_on_two:.1}× |", one / two);
    }
}
