//! Users' own algorithms on the engine.

use hypertide::engine::{Engine, Frontier, Hyperedges, Vertices, Way};
use hypertide::{Chains, Cpu, Vertex};

use super::plain::{Plain, Values};
use crate::support::for_each_seed;
use crate::support::model::{Model, Shape};

/// A breadth-first search: each vertex's level, and the vertex that it was first reached from.
fn search(engine: Engine<'_>, source: Vertex) -> Values<(f64, Vertex)> {
    let (mut entered, mut reached) = (engine.values::<Hyperedges, _>(None), engine.values::<Vertices, _>(None));
    let (start, mut level) = (engine.vertex_node(source).unwrap(), 0.0);
    reached[start] = Some((level, source));
    let mut frontier = Frontier::from_iter([start]);
    while !frontier.is_empty() {
        level += 1.0;
        let found = engine
            .spread(&frontier, &mut entered, Option::is_none, |from, by| by.replace(engine.vertex(from)).is_none());
        frontier = engine.spread(&found, &mut reached, Option::is_none, |from, how| {
            how.replace((level, entered[from].unwrap())).is_none()
        });
    }
    engine.all().iter().filter_map(|node| Some((engine.vertex(node), reached[node]?))).collect()
}

#[test]
fn pushing_and_pulling_give_the_same_search() {
    for_each_seed(8, |rng| {
        let shape = Shape::new(rand::Rng::random_range(rng, 5..4000), 5);
        let (mut model, mut hypergraph) = Model::random(&Cpu::default(), shape, shape.vertices as usize, rng);
        hypergraph.apply(&model.batch(shape, 50, rng)).unwrap();
        let (plain, engine) = (Plain::of_hypergraph(&model), Engine::new(&hypergraph));
        let [auto, push, pull] = [Way::Auto, Way::Push, Way::Pull].map(|way| search(engine.way(way), plain.ids[0]));
        assert_eq!(Values::from_iter(auto.iter().map(|(&id, how)| (id, how.0))), plain.distances(plain.ids[0], false));
        assert!(push == auto && pull == auto);

        assert_eq!(engine.all::<Hyperedges>().len(), model.hyperedges.len());
        for node in engine.all::<Hyperedges>().iter() {
            let mut members = Vec::from_iter(engine.neighbours(node).map(|member| engine.vertex(member)));
            members.sort_unstable();
            assert_eq!((engine.degree(node), engine.hyperedge_node(engine.hyperedge(node))), (members.len(), Ok(node)));
            assert_eq!(hypergraph.members(engine.hyperedge(node)), Ok(members));
        }
        hypergraph.schedule(Some(Chains::new().min_weight(1))).unwrap();
        assert_eq!(search(Engine::new(&hypergraph).way(Way::Push), plain.ids[0]), auto);
    });
}
