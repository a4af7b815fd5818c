//! Stores under streams of batches, and what a batch costs under each strategy.

use hypertide::*;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use crate::churn::Churn;
use crate::measure::{on_threads, timed};
use crate::rmat::Rmat;

/// A store, and batches of which half takes random things away and half brings others back.
pub(crate) struct Workload<'a, S: Store> {
    pub(crate) live: Live<S>,
    next: Box<dyn FnMut() -> S::Batch + Send + 'a>,
}

impl<'a, S: Store> Workload<'a, S> {
    fn new(store: S, next: impl FnMut() -> S::Batch + Send + 'a) -> Self {
        Self { live: Live::new(store), next: Box::new(next) }
    }

    pub(crate) fn batch(&mut self) -> S::Batch {
        (self.next)()
    }

    /// The seconds of the next batch, the store's update included.
    fn step(&mut self) -> f64 {
        let batch = self.batch();
        timed(|| self.live.apply(&batch).unwrap()).1
    }

    /// The mean milliseconds of a batch on one thread: of 200, or of those that start within a second.
    pub(crate) fn millis(&mut self, analysis: impl Analysis<S>, strategy: Strategy) -> f64 {
        on_threads(1, || {
            self.live.set_strategy(strategy);
            let (tracked, mut total, mut done) = (self.live.track(analysis).unwrap(), 0.0, 0);
            while done < 200 && total < 1.0 {
                (total, done) = (total + self.step(), done + 1);
            }
            self.live.untrack(tracked);
            1e3 * total / f64::from(done)
        })
    }

    /// The times of computing again, and of a repair.
    pub(crate) fn both_ways(&mut self, analysis: impl Analysis<S> + Copy) -> [f64; 2] {
        [Strategy::Recompute, Strategy::Incremental].map(|strategy| self.millis(analysis, strategy))
    }
}

/// The time of `auto` against that of the better fixed strategy, on one thread. Three equal stores take the same
/// batches in turn, so that all meet the same state of the machine; a fixed strategy leaves once it has plainly lost.
pub(crate) fn auto_ratio<'a, S: Store>(
    make: impl Fn() -> Workload<'a, S> + Sync,
    analysis: impl Analysis<S> + Copy,
) -> f64 {
    on_threads(1, || {
        let mut three = [Strategy::Incremental, Strategy::Recompute, Strategy::Auto].map(|strategy| {
            let mut workload = make();
            workload.live.set_strategy(strategy);
            workload.live.track(analysis).unwrap();
            workload
        });
        let (mut seconds, mut batches) = ([0.0_f64; 3], 0);
        while batches < 8 || (batches < 100 && seconds[2] < 0.15) {
            for at in (batches..batches + 3).map(|turn| turn % 3) {
                seconds[at] += if seconds[at].is_finite() { three[at].step() } else { 0.0 };
            }
            for at in 0..2 {
                if seconds[at] > 0.1 + 3.0 * seconds[1 - at] {
                    seconds[at] = f64::INFINITY;
                }
            }
            batches += 1;
        }
        seconds[2] / seconds[0].min(seconds[1])
    })
}

impl<'a> Workload<'a, Hypergraph<Cpu>> {
    /// Each batch has this share of the hyperedges.
    pub(crate) fn of_hyperedges(data: &'a HypergraphData, share: f64) -> Self {
        let (mut churn, store) = Churn::new(data, (share * data.members.len() as f64).round() as usize);
        Self::new(store, move || churn.batch())
    }

    /// Each batch has this many pins. Single pins go and come back in turn.
    pub(crate) fn of_pins(data: &HypergraphData, size: usize) -> Self {
        let pins_of = |(members, key): (&[u32], u64)| Vec::from_iter(members.iter().map(|&vertex| (Key(key), vertex)));
        let mut pins: Vec<_> = data.members.iter().zip(0..).flat_map(pins_of).collect();
        pins.shuffle(&mut Pcg64Mcg::seed_from_u64(1));
        // Pin i goes at step 2i − 2·size, and comes back at step 2i + 1.
        let (mut store, mut start) = (Hypergraph::from_data(Cpu::default(), data).unwrap(), Batch::new());
        pins[..size].iter().for_each(|&(key, vertex)| start.remove_pins(key, [vertex]));
        store.apply(&start).unwrap();
        let mut steps = 0..;
        Self::new(store, move || {
            let mut batch = Batch::new();
            for step in steps.by_ref().take(size) {
                let (key, vertex) = pins[(step / 2 + if step % 2 == 0 { size } else { 0 }) % pins.len()];
                if step % 2 == 0 { batch.remove_pins(key, [vertex]) } else { _ = batch.add_pins(key, [vertex]) }
            }
            batch
        })
    }
}

impl Workload<'_, Graph<Cpu>> {
    /// The edges have weights from 1 to 16.
    pub(crate) fn of_graph(data: &GraphData, share: f64) -> Self {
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
        let next = move || {
            swap(&mut edges);
            let mut batch = EdgeBatch::new();
            edges[..half].iter().for_each(|&[from, to]| batch.delete(from, to));
            edges[half..2 * half].iter().for_each(|&[from, to]| batch.insert_weighted(from, to, weight([from, to])));
            batch
        };
        Self::new(graph, next)
    }
}
