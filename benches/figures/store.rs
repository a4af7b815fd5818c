//! The block store alone, against plain sorted vectors in both directions.

use hypertide::HypergraphData;

use crate::churn::Churn;
use crate::inputs::hypergraphs;
use crate::measure::{on_threads, table, timed};

const BATCH: usize = 50_000;
const ROUNDS: usize = 20;

/// The mean seconds of a batch on `Vec<Vec<u32>>`, where a hyperedge's index is its place.
fn plain_seconds(data: &HypergraphData) -> f64 {
    let sets = data.members.clone().into_sets();
    let mut members: Vec<Vec<u32>> = sets.iter().map(<[u32]>::to_vec).collect();
    let vertices = sets.items().iter().max().map_or(0, |&last| last as usize + 1);
    let mut holders: Vec<Vec<u32>> = sets.transposed(vertices).iter().map(<[u32]>::to_vec).collect();
    let mut apply = |going: &[usize], coming: &[usize]| {
        for &at in going {
            for vertex in std::mem::take(&mut members[at]) {
                let list = &mut holders[vertex as usize];
                list.remove(list.binary_search(&(at as u32)).unwrap());
            }
        }
        for &at in coming {
            members[at] = data.members[at].to_vec();
            members[at].sort_unstable();
            members[at].dedup();
            for &vertex in &members[at] {
                let list = &mut holders[vertex as usize];
                list.insert(list.partition_point(|&other| other < at as u32), at as u32);
            }
        }
    };
    let (mut churn, _) = Churn::new(data, BATCH);
    apply(churn.swap().0, &[]);
    let round = |_| {
        let (going, coming) = churn.swap();
        timed(|| apply(going, coming)).1
    };
    (0..ROUNDS).map(round).sum::<f64>() / ROUNDS as f64
}

pub(crate) fn run() {
    for (name, data) in hypergraphs(&["threads-math-sx"]) {
        let plain = plain_seconds(&data);
        table(&format!("Batches of {BATCH} on {name} | Plain vectors, ms | Block store, ms | Gain"));
        for threads in [1, 2] {
            let (mut churn, mut store) = Churn::new(&data, BATCH);
            let mut round = |_| {
                let batch = churn.batch();
                timed(|| store.apply(&batch).unwrap()).1
            };
            let ours = on_threads(threads, || (0..ROUNDS).map(&mut round).sum::<f64>()) / ROUNDS as f64;
            println!("| {threads} of 2 threads | {:.1} | {:.1} | {:.2}× |", 1e3 * plain, 1e3 * ours, plain / ours);
        }
        table("Batches | Most bytes a pin");
        let (mut churn, mut store) = Churn::new(&data, BATCH);
        for rounds in [0..1, 1..100, 100..500, 500..1000] {
            let bytes = rounds.clone().map(|_| {
                store.apply(&churn.batch()).unwrap();
                store.bytes() as f64 / store.pin_count() as f64
            });
            println!("| {} to {} | {:.1} |", rounds.start + 1, rounds.end, bytes.fold(0.0, f64::max));
        }
    }
}
