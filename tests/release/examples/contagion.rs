//! An algorithm of your own: a group adopts an idea once half of its members have, and then all of them do.

use hypertide::engine::{Engine, Frontier, Hyperedges, Vertices};
use hypertide::{Cpu, Hypergraph, Result};

pub(crate) fn main() -> Result<()> {
    let groups = [vec![1, 2], vec![1, 2, 3, 4], vec![3, 4, 5], vec![5, 6, 7]];
    let hypergraph = Hypergraph::from_edges(Cpu::default(), groups)?;
    let engine = Engine::new(&hypergraph);

    let mut missing = engine.values::<Hyperedges, _>(0);
    engine.all().iter().for_each(|group| missing[group] = engine.degree(group).div_ceil(2));
    let mut adopted = engine.values::<Vertices, _>(false);
    let first = engine.vertex_node(1)?;
    adopted[first] = true;

    let mut people = Frontier::from_iter([first]);
    while !people.is_empty() {
        println!("{:?}", Vec::from_iter(people.iter().map(|person| engine.vertex(person))));
        let count_down = |_, missing: &mut usize| {
            *missing -= 1;
            *missing == 0
        };
        let groups = engine.spread(&people, &mut missing, |&missing| missing > 0, count_down);
        people = engine.spread(&groups, &mut adopted, |&has| !has, |_, has| !std::mem::replace(has, true));
    }
    Ok(())
}
