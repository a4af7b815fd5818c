//! The sample in `docs/analytics.md`.

use hypertide::{Batch, Bfs, Cpu, Hypergraph, Live};

pub(crate) fn main() -> hypertide::Result<()> {
    let mut live = Live::new(Hypergraph::from_edges(Cpu::default(), [[1, 2, 3], [3, 4, 5]])?);
    let bfs = live.track(Bfs::new(1))?;

    let mut batch = Batch::new();
    batch.insert([1, 5]);
    let applied = live.apply(&batch)?;
    assert_eq!(live[bfs].get(5), Some(1));
    println!("{:?}", applied.strategy(bfs)); // repaired, or recomputed
    Ok(())
}
