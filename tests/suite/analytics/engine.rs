//! Users' own algorithms on the engine.

use hypertide::engine::{Engine, Frontier, Hyperedges, Vertices, Way};
use hypertide::{Chains, Cpu, Vertex};
use proptest::prelude::{Just, Strategy as _};

use super::plain::{Plain, Values};
use crate::support::for_all;
use crate::support::history::Shape;
use crate::support::model::Model;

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
    let histories = (5..4000_u32).prop_ind_flat_map(|span| Shape::new(span, 5).history(span as usize, 1, Just(50)));
    for_all(8, histories, |history| {
        let (model, mut hypergraph) = Model::after(&Cpu::default(), &history);
        let (plain, engine) = (Plain::of_hypergraph(&model), Engine::new(&hypergraph));
        let Some(&source) = plain.ids.first() else { return };
        let [auto, push, pull] = [Way::Auto, Way::Push, Way::Pull].map(|way| search(engine.way(way), source));
        assert_eq!(Values::from_iter(auto.iter().map(|(&id, how)| (id, how.0))), plain.distances(source, false));
        assert!(push == auto && pull == auto);

        assert_eq!(engine.all::<Hyperedges>().len(), model.hyperedges.len());
        for node in engine.all::<Hyperedges>().iter() {
            let mut members = Vec::from_iter(engine.neighbours(node).map(|member| engine.vertex(member)));
            members.sort_unstable();
            assert_eq!((engine.degree(node), engine.hyperedge_node(engine.hyperedge(node))), (members.len(), Ok(node)));
            assert_eq!(hypergraph.members(engine.hyperedge(node)), Ok(members));
        }
        hypergraph.schedule(Some(Chains::new().min_weight(1))).unwrap();
        assert_eq!(search(Engine::new(&hypergraph).way(Way::Push), source), auto);
    });
}
