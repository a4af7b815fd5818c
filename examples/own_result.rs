//! A maintained result of your own: how many hyperedges each pair of vertices shares.

use std::collections::BTreeMap;

use hypertide::{Analysis, Batch, Cpu, Hypergraph, Live, Monitor, NetChange, Outcome, Patch, Result, Vertex};

type Store = Hypergraph<Cpu>;
type Counts = BTreeMap<[Vertex; 2], i64>;

struct SharedHyperedges;

fn pairs(members: &[Vertex]) -> impl Iterator<Item = [Vertex; 2]> {
    (0..members.len()).flat_map(move |second| (0..second).map(move |first| [members[first], members[second]]))
}

fn add(counts: &mut Counts, pair: [Vertex; 2], step: i64) {
    if *counts.entry(pair).and_modify(|count| *count += step).or_insert(step) == 0 {
        counts.remove(&pair);
    }
}

impl Analysis<Store> for SharedHyperedges {
    type Output = Counts;

    fn compute(&self, store: &Store, monitor: &Monitor) -> Result<Counts> {
        let mut counts = Counts::new();
        for hyperedge in store.hyperedges() {
            pairs(&store.members(hyperedge)?).for_each(|pair| add(&mut counts, pair, 1));
            monitor.advance(1)?;
        }
        Ok(counts)
    }

    fn repair(&self, _: &Counts, _: &Store, change: &NetChange, _: &Monitor) -> Result<Outcome<Patch<Counts>>> {
        let mut steps = Counts::new();
        for hyperedge in change.hyperedges() {
            pairs(hyperedge.before.as_deref().unwrap_or(&[])).for_each(|pair| add(&mut steps, pair, -1));
            pairs(hyperedge.after.as_deref().unwrap_or(&[])).for_each(|pair| add(&mut steps, pair, 1));
        }
        Ok(Outcome::Done(Patch::new(|counts| steps.into_iter().for_each(|(pair, step)| add(counts, pair, step)))))
    }
}

fn main() -> Result<()> {
    let mut live = Live::new(Store::from_edges(Cpu::default(), (0..500).map(|at| [at % 7, at % 31, at % 101]))?);
    let shared = live.track(SharedHyperedges)?;
    for round in 0..5 {
        let mut batch = Batch::from_iter([[0, 1, 200 + round]]);
        batch.delete_vertex(50 + round);
        let way = live.apply(&batch)?.strategy(shared);
        assert_eq!(live[shared], live.store().compute(SharedHyperedges)?);
        println!("0 and 1 share {} hyperedges ({way:?})", live[shared][&[0, 1]]);
    }
    Ok(())
}
