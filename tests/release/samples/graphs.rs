//! The sample in `docs/graphs.md`.

use hypertide::{Cpu, EdgeBatch, Graph, Live, Triangles};

pub(crate) fn main() -> hypertide::Result<()> {
    let mut live = Live::new(Graph::from_edges(Cpu::default(), [[1, 2], [2, 3]])?);
    let triangles = live.track(Triangles::new())?;

    let mut batch = EdgeBatch::new();
    batch.insert(3, 1);
    live.apply(&batch)?;
    assert_eq!(live[triangles].total(), 1);
    Ok(())
}
