//! The sample in the README.

use hypertide::{Batch, Cpu, Hypergraph, Live, Motifs, Truss};

pub(crate) fn main() -> hypertide::Result<()> {
    let mut live = Live::new(Hypergraph::from_edges(Cpu::default(), [[1, 2, 3], [2, 3, 4]])?);
    let motifs = live.track(Motifs::new())?;
    let truss = live.track(Truss::new().k_in(1))?;

    let mut batch = Batch::new();
    batch.insert([3, 4, 5]);
    live.apply(&batch)?; // one call keeps every tracked result current
    assert_eq!(live[motifs].total(), 1);
    assert_eq!(live[truss].max(), Some(1));
    Ok(())
}
