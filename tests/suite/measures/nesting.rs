//! Both clustering coefficients and simpliciality, straight from their definitions.

use std::collections::{BTreeMap, BTreeSet};

use hypertide::{Batch, Clustering, Coefficients, Cpu, Error, Hypergraph, Key, Live, Strategy};
use hypertide::{Simpliciality, SimplicialityScores};

use super::{Plain, assert_near, follow_graphs, follow_hypergraphs, mean, pairs};
use crate::support::history::{Set, Shape};

fn neighbours(plain: &Plain) -> BTreeMap<u32, Set> {
    let of = |vertex: u32| {
        let met = plain.sets.iter().filter(|set| set.contains(&vertex)).flatten();
        met.copied().filter(|&other| other != vertex).collect()
    };
    plain.vertices.iter().map(|&vertex| (vertex, of(vertex))).collect()
}

fn compare(found: &Coefficients, plain: &Plain, scores: impl Fn(u32) -> Vec<f64>) {
    let expected = Vec::from_iter(plain.vertices.iter().map(|&vertex| mean(&scores(vertex))));
    assert_eq!(found.iter().count(), expected.len());
    plain.vertices.iter().zip(&expected).for_each(|(&vertex, &value)| assert_near(found.get(vertex).unwrap(), value));
    assert_near(found.mean(), mean(&expected));
}

fn check_clustering(found: &Coefficients, plain: &Plain) {
    let near = neighbours(plain);
    let is_closed = |(x, y)| f64::from(u8::from(near[x].contains(y)));
    compare(found, plain, |vertex| pairs(&Vec::from_iter(&near[&vertex])).map(is_closed).collect());
}

fn check_local(found: &Coefficients, plain: &Plain) {
    let near = neighbours(plain);
    let reached = |one: &Set, other: &Set| one.iter().filter(|vertex| !near[vertex].is_disjoint(other)).count();
    let overlap = |(a, b): (&Set, &Set)| {
        let (only_a, only_b) = (a - b, b - a);
        (reached(&only_a, &only_b) + reached(&only_b, &only_a)) as f64 / (only_a.len() + only_b.len()).max(1) as f64
    };
    let holders = |vertex| Vec::from_iter(plain.sets.iter().filter(|set| set.contains(&vertex)));
    compare(found, plain, |vertex| pairs(&holders(vertex)).map(overlap).collect());
}

#[test]
fn clustering_follows_batches() {
    let shapes = [(Shape::new(8, 4), 8), (Shape::new(20, 3), 50), (Shape { rare_size: 20, ..Shape::new(40, 3) }, 30)];
    follow_hypergraphs(&shapes, Clustering::new(), true, check_clustering);
    follow_graphs(Clustering::new(), check_clustering);
}

#[test]
fn local_clustering_is_right_for_narrow_and_wide_sets() {
    let wide = Shape { rare_size: 250, ..Shape::new(300, 12) };
    follow_hypergraphs(&[(Shape::new(12, 5), 20), (wide, 20)], Clustering::new().local(true), false, check_local);
    follow_graphs(Clustering::new().local(true), check_local);
}

#[test]
fn too_many_pairs_take_the_batch_back() {
    let mut live = Live::new(Hypergraph::from_edges(Cpu::default(), [[0, 1, 2]]).unwrap());
    let clustering = live.track(Clustering::new().max_pairs(10)).unwrap();
    for strategy in [Strategy::Incremental, Strategy::Recompute] {
        live.set_strategy(strategy);
        let refusal = live.apply(&Batch::from_iter([2..7, 0..2])).unwrap_err();
        assert!(matches!(refusal, Error::TooManyPairs { hyperedge: Key(1), size: 5, .. }), "{refusal}");
        assert_eq!(live[clustering].mean(), 1.0);
    }
}

fn check_simpliciality(found: &SimplicialityScores, plain: &Plain) {
    let sets = BTreeSet::from_iter(plain.sets.iter().filter(|set| set.len() >= 2));
    let share = |set: &Set| {
        let faces = sets.iter().filter(|face| face.len() < set.len() && face.is_subset(set)).count();
        faces as f64 / (2_f64.powi(set.len() as i32) - set.len() as f64 - 2.0)
    };
    let large = || sets.iter().filter(|set| set.len() >= 3);
    let complete = Vec::from_iter(large().map(|set| f64::from(u8::from(share(set) == 1.0))));
    let maximal = large().filter(|set| sets.iter().filter(|other| set.is_subset(other)).count() == 1);
    assert_eq!([found.fraction(), found.face_edit()].map(|score| score.is_none()), [complete.is_empty(); 2]);
    assert_near(found.fraction().unwrap_or(0.0), mean(&complete));
    assert_near(found.face_edit().unwrap_or(0.0), mean(&Vec::from_iter(maximal.map(|set| share(set)))));
}

#[test]
fn simpliciality_follows_batches() {
    let wide = Shape { rare_size: 150, ..Shape::new(150, 3) };
    // The densest shape has so many sets at each vertex that subsets are looked up by their hashes.
    let shapes = [(Shape::new(5, 3), 4), (Shape::new(8, 5), 60), (Shape::new(14, 5), 1500), (wide, 60)];
    follow_hypergraphs(&shapes, Simpliciality::new(), true, check_simpliciality);
}

#[test]
fn a_hyperedge_of_thousands_is_no_harder_than_its_size() {
    let store = Hypergraph::from_edges(Cpu::default(), [0..3000, 0..3, 0..2, 1..3, 4000..4003, 4000..4002]).unwrap();
    let scores = store.compute(Simpliciality::new()).unwrap();
    assert_eq!((scores.fraction(), scores.face_edit()), (Some(0.0), Some(1.0 / 6.0)));
    let store = Hypergraph::from_edges(Cpu::default(), [0..3000, 2999..3001, 3000..3002]).unwrap();
    assert_eq!(store.compute(Clustering::new().local(true)).unwrap().mean(), 0.0);
}
