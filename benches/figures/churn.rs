//! Batches that keep a hypergraph's shape: half delete random hyperedges, half bring others back.

use hypertide::{Analysis, Batch, Cpu, Hypergraph, HypergraphData, Key};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use crate::inputs::path;
use crate::measure::timed;

pub(crate) type Store = Hypergraph<Cpu>;

/// The hyperedges of some data, of which half a batch is out at any time. Each has its index as key.
pub(crate) struct Churn<'a> {
    data: &'a HypergraphData,
    /// Those that are out come first.
    order: Vec<usize>,
    half: usize,
    random: Pcg64Mcg,
}

impl<'a> Churn<'a> {
    /// Batches of `size` hyperedges, and the store that they start from.
    pub(crate) fn new(data: &'a HypergraphData, size: usize) -> (Self, Store) {
        let (mut order, mut random) = (Vec::from_iter(0..data.members.len()), Pcg64Mcg::seed_from_u64(1));
        order.shuffle(&mut random);
        let half = size.div_ceil(2);
        let mut kept = order[half..].to_vec();
        kept.sort_unstable();
        let start = HypergraphData {
            members: kept.iter().map(|&at| data.members[at].iter().copied()).collect(),
            times: kept.iter().filter_map(|&at| data.times.get(at).copied()).collect(),
            keys: kept.iter().map(|&at| Key(at as u64)).collect(),
            ..HypergraphData::default()
        };
        (Self { data, order, half, random }, Hypergraph::from_data(Cpu::default(), &start).unwrap())
    }

    /// The indices of the next batch: those that go, and those that come.
    pub(crate) fn swap(&mut self) -> (&[usize], &[usize]) {
        let (out, kept) = self.order.split_at_mut(self.half);
        let chosen = kept.partial_shuffle(&mut self.random, self.half).0;
        out.swap_with_slice(chosen);
        (out, chosen)
    }

    pub(crate) fn batch(&mut self) -> Batch {
        let (data, mut batch) = (self.data, Batch::new());
        let (going, coming) = self.swap();
        going.iter().for_each(|&at| batch.delete_hyperedge(Key(at as u64)));
        for &at in coming {
            let insertion = batch.add_pins(Key(at as u64), data.members[at].iter().copied());
            if let Some(&Some(time)) = data.times.get(at) {
                insertion.time(time);
            }
        }
        batch
    }
}

/// The seconds to build the store and compute a result, as the command line reports them.
pub(crate) fn whole_seconds(data: &HypergraphData, analysis: impl Analysis<Store>) -> f64 {
    timed(|| Hypergraph::from_data(Cpu::default(), data).unwrap().compute(analysis).unwrap()).1
}

/// The same from a real hypergraph's file, reading included.
pub(crate) fn file_seconds(name: &str, analysis: impl Analysis<Store>) -> f64 {
    timed(|| whole_seconds(&hypertide::io::read(path("hyper", name)).unwrap().data, analysis)).1
}
