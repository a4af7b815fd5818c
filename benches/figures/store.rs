//! The block store alone, against plain sorted vectors in both directions.

use hypertide::{Batch, Cpu, Hyperedge, Hypergraph, HypergraphData};

use crate::churn::{Churn, Store};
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

/// Applies batches by handle, which is to the store what an index is to a vector, or by the caller's keys.
struct Driver<'a> {
    data: &'a HypergraphData,
    churn: Churn<'a>,
    store: Store,
    handles: Option<Vec<Hyperedge>>,
}

impl<'a> Driver<'a> {
    fn new(data: &'a HypergraphData, by_handle: bool) -> Self {
        let (mut churn, mut store) = Churn::new(data, BATCH);
        let mut handles = None;
        if by_handle {
            store = Hypergraph::from_data(Cpu::default(), data).unwrap();
            let (all, mut batch) = (handles.insert(store.hyperedges()), Batch::new());
            churn.swap().0.iter().for_each(|&at| batch.delete_hyperedge(all[at]));
            store.apply(&batch).unwrap();
        }
        Self { data, churn, store, handles }
    }

    /// The seconds of the next batch.
    fn round(&mut self) -> f64 {
        let Some(handles) = &mut self.handles else {
            let batch = self.churn.batch();
            return timed(|| self.store.apply(&batch).unwrap()).1;
        };
        let ((going, coming), mut batch) = (self.churn.swap(), Batch::new());
        going.iter().for_each(|&at| batch.delete_hyperedge(handles[at]));
        coming.iter().for_each(|&at| _ = batch.insert(self.data.members[at].iter().copied()));
        let (applied, seconds) = timed(|| self.store.apply(&batch).unwrap());
        coming.iter().zip(applied.inserted()).for_each(|(&at, &handle)| handles[at] = handle);
        seconds
    }
}

pub(crate) fn run() {
    for (name, data) in hypergraphs(&["threads-math-sx"]) {
        let plain = plain_seconds(&data);
        table(&format!("Batches of {BATCH} on {name} | Plain vectors, ms | Block store, ms | Gain | Bytes a pin"));
        for (by_handle, threads) in [(true, 1), (true, 2), (false, 1), (false, 2)] {
            let mut driver = Driver::new(&data, by_handle);
            let ours = on_threads(threads, || (0..ROUNDS).map(|_| driver.round()).sum::<f64>()) / ROUNDS as f64;
            let (way, bytes) = (if by_handle { "handle" } else { "key" }, bytes_a_pin(&driver.store));
            println!(
                "| by {way}, threads: {threads} | {:.1} | {:.1} | {:.2}× | {bytes:.1} |",
                1e3 * plain,
                1e3 * ours,
                plain / ours
            );
        }
    }
}

pub(crate) fn memory() {
    for (_, data) in hypergraphs(&["threads-math-sx"]) {
        table("Batches | Most bytes a pin");
        let mut driver = Driver::new(&data, true);
        for rounds in [0..10, 10..100, 100..500, 500..1000] {
            let bytes = rounds.clone().map(|_| {
                driver.round();
                bytes_a_pin(&driver.store)
            });
            println!("| {} to {} | {:.1} |", rounds.start + 1, rounds.end, bytes.fold(0.0, f64::max));
        }
    }
}

fn bytes_a_pin(store: &Store) -> f64 {
    store.bytes() as f64 / store.pin_count() as f64
}
