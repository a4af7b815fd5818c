//! The sample in the docs of the crate.

pub(crate) fn main() -> hypertide::Result<()> {
    use hypertide::{Batch, Cpu, Hypergraph, Live, Motifs};

    let mut live = Live::new(Hypergraph::from_edges(Cpu::default(), [[1, 2], [2, 3]])?);
    let motifs = live.track(Motifs::new())?;
    let mut batch = Batch::new();
    batch.insert([3, 1]);
    live.apply(&batch)?;
    assert_eq!(live[motifs].total(), 1);
    Ok(())
}
