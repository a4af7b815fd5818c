//! The sample in the docs of `engine`.

pub(crate) fn main() -> hypertide::Result<()> {
    use hypertide::engine::{Engine, Hyperedges, Vertices};
    use hypertide::{Cpu, Hypergraph};

    let hypergraph = Hypergraph::from_edges(Cpu::default(), [vec![1, 2, 3], vec![3, 4]])?;
    let engine = Engine::new(&hypergraph);
    // For each vertex, the sum of the sizes of its hyperedges.
    let mut sums = engine.values::<Vertices, _>(0);
    engine.spread(
        &engine.all::<Hyperedges>(),
        &mut sums,
        |_| true,
        |hyperedge, sum| {
            *sum += engine.degree(hyperedge);
            true
        },
    );
    assert_eq!(sums[engine.vertex_node(3)?], 5);
    Ok(())
}
