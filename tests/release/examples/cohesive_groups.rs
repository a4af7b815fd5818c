//! Follows one truss through a batch, and prints which pins the batch brought in.

use hypertide::{Batch, Cpu, Hypergraph, Live, Result, Truss};

pub(crate) fn main() -> Result<()> {
    let groups = [vec![1, 2, 3, 4], vec![1, 5], vec![3, 5, 6]];
    let mut live = Live::new(Hypergraph::from_edges(Cpu::default(), groups)?);
    let truss = live.track(Truss::new().k_out(3))?;

    let mut batch = Batch::new();
    batch.insert([1, 2, 4]);
    live.apply(&batch)?;

    for (hyperedge, vertex) in live[truss].entered() {
        println!("vertex {vertex} of hyperedge {hyperedge} is now in the (0, 3)-truss");
    }
    Ok(())
}
