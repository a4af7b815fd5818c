//! All distances, s-components and s-betweenness against Floyd and Warshall's table; and sampled betweenness.

use hypertide::{Betweenness, Bfs, Cpu, DistanceSummary, Distances, Graph, Hypergraph, Partition, PerVertex};
use hypertide::{SBetweenness, SComponents, generate};

use super::{Plain, assert_near, follow_graphs, follow_hypergraphs, mean};
use crate::support::history::Shape;

/// For each two vertices, their distance and the number of their shortest paths.
fn table(plain: &Plain, s: u32) -> Vec<Vec<(f64, f64)>> {
    let is_step = |from, to| {
        plain.shared(from, to) >= s as usize && plain.arcs.as_ref().is_none_or(|arcs| arcs.contains(&[from, to]))
    };
    let row = |&from: &u32| {
        Vec::from_iter(
            plain.vertices.iter().map(|&to| if is_step(from, to) { (1.0, 1.0) } else { (f64::INFINITY, 0.0) }),
        )
    };
    let mut table = Vec::from_iter(plain.vertices.iter().map(row));
    let all = 0..table.len();
    for via in all.clone() {
        for (from, to) in
            all.clone().flat_map(|from| all.clone().map(move |to| (from, to))).filter(|(from, to)| from != to)
        {
            let (length, paths) = (table[from][via].0 + table[via][to].0, table[from][via].1 * table[via][to].1);
            let known = &mut table[from][to];
            *known = if length < known.0 {
                (length, paths)
            } else {
                (known.0, known.1 + f64::from(u8::from(length == known.0)) * paths)
            };
        }
    }
    table
}

fn compare(found: &DistanceSummary, rows: impl Iterator<Item = (u32, Vec<f64>)>) {
    let mut all = Vec::new();
    for (vertex, distances) in rows {
        let sum: f64 = distances.iter().sum();
        assert_near(found.harmonic().get(vertex).unwrap(), distances.iter().map(|distance| 1.0 / distance).sum());
        assert_near(found.closeness().get(vertex).unwrap(), distances.len() as f64 / sum.max(1.0));
        assert_eq!(found.eccentricity().get(vertex), Some(distances.iter().copied().fold(0.0, f64::max) as u32));
        all.extend(distances);
    }
    assert_eq!((found.pairs(), found.diameter()), (all.len() as u64, all.iter().copied().fold(0.0, f64::max) as u32));
    assert_near(found.mean(), mean(&all));
}

fn check_distances(found: &DistanceSummary, plain: &Plain, s: u32) {
    let reached =
        |row: Vec<(f64, f64)>| row.into_iter().map(|cell| cell.0).filter(|length| length.is_finite()).collect();
    compare(found, plain.vertices.iter().copied().zip(table(plain, s).into_iter().map(reached)));
}

fn check_components(found: &Partition, plain: &Plain, s: u32) {
    for (&vertex, row) in plain.vertices.iter().zip(table(plain, s)) {
        let lowest = plain.vertices.iter().zip(row).find(|&(&other, cell)| other == vertex || cell.0.is_finite());
        assert_eq!(found.get(vertex), lowest.map(|(&other, _)| other));
    }
}

fn check_betweenness(found: &PerVertex<f64>, plain: &Plain, s: u32) {
    let table = table(plain, s);
    for (via, &vertex) in plain.vertices.iter().enumerate() {
        let legs = table
            .iter()
            .flat_map(|row| row.iter().zip(&table[via]).map(move |(whole, second)| (row[via], second, whole)));
        let shortest = legs.filter(|(first, second, whole)| whole.0.is_finite() && first.0 + second.0 == whole.0);
        assert_near(
            found.get(vertex).unwrap(),
            shortest.map(|(first, second, whole)| first.1 * second.1 / whole.1).sum(),
        );
    }
}

#[test]
fn s_walks_are_those_of_the_line_graph() {
    // Few wide sets make twins and light vertices, and many narrow ones make heavy vertices.
    let shapes = [(Shape::new(25, 3), 25), (Shape::new(20, 4), 80), (Shape::new(40, 70), 5), (Shape::new(40, 25), 12)];
    for s in [1, 2, 3] {
        follow_hypergraphs(&shapes, Distances::new().s(s), false, |found, plain| check_distances(found, plain, s));
        follow_hypergraphs(&shapes, SComponents::new(s), false, |found, plain| check_components(found, plain, s));
        follow_hypergraphs(&shapes, SBetweenness::new(s), false, |found, plain| check_betweenness(found, plain, s));
    }
    for s in [1, 2] {
        follow_graphs(Distances::new().s(s), |found, plain| check_distances(found, plain, s));
        follow_graphs(SBetweenness::new(s), |found, plain| check_betweenness(found, plain, s));
    }
}

/// The dual of small hyperedges at hubs, as in tags: its vertices are light, and its sets are wide.
fn dual_of_tags(hyperedges: u32) -> Hypergraph<Cpu> {
    let tags = generate::power_law(12, hyperedges, 3 * hyperedges, 5).unwrap().members;
    Hypergraph::from_edges(Cpu::default(), tags.transposed(12).iter().map(<[u32]>::to_vec)).unwrap()
}

#[test]
fn cliques_of_light_vertices_cover_every_step() {
    let store = dual_of_tags(150);
    let sets = store.hyperedges().into_iter().map(|hyperedge| store.members(hyperedge).unwrap().into_iter().collect());
    let plain = Plain { vertices: store.vertices().into_iter().collect(), sets: sets.collect(), arcs: None };
    (2..=4).for_each(|s| check_distances(&store.compute(Distances::new().s(s)).unwrap(), &plain, s));
}

#[test]
fn a_quadratic_line_graph_is_not_held() {
    // Each vertex is in the two wide sets and in a pair of its own, so all five billion pairs are steps.
    let sets = [0..100_000, 0..100_001].into_iter().chain((0..100_000).map(|vertex| vertex..vertex + 2));
    let parts = Hypergraph::from_edges(Cpu::default(), sets).unwrap().compute(SComponents::new(2)).unwrap();
    assert_eq!((parts.count(), parts.largest()), (1, 100_001));
}

#[test]
fn many_searches_sum_to_one_from_each_vertex() {
    let sparse = generate::power_law(1500, 900, 2600, 2).unwrap().members;
    let path = (2000..2700).map(|vertex| vec![vertex, vertex + 1]);
    for cpu in Cpu::every_level() {
        let store = Hypergraph::from_edges(cpu, sparse.iter().map(<[u32]>::to_vec).chain(path.clone())).unwrap();
        let from = |source| {
            let reach = store.compute(Bfs::new(source)).unwrap();
            (source, reach.iter().map(|(_, distance)| f64::from(distance)).filter(|&distance| distance > 0.0).collect())
        };
        compare(&store.compute(Distances::new()).unwrap(), store.vertices().into_iter().map(from));
    }
}

#[test]
fn betweenness_from_all_sources_is_the_sum_of_each_and_samples_are_unbiased() {
    let store = Hypergraph::from_data(Cpu::default(), &generate::power_law(300, 200, 520, 4).unwrap()).unwrap();
    let (exact, vertices) = (store.compute(Betweenness::new()).unwrap(), store.vertices());
    let each = Vec::from_iter(vertices.iter().map(|&source| store.compute(Betweenness::new().source(source)).unwrap()));
    let of = |shares: &[PerVertex<f64>], vertex| Vec::from_iter(shares.iter().map(|one| one.get(vertex).unwrap()));
    exact.iter().for_each(|(vertex, share)| assert_near(share, of(&each, vertex).iter().sum()));

    let sampled = |samples, seed| store.compute(Betweenness::new().samples(samples).seed(seed)).unwrap();
    let estimates = Vec::from_iter((0..200).map(|seed| sampled(30, seed)));
    let (hub, most) = exact.iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    assert!((mean(&of(&estimates, hub)) / most - 1.0).abs() < 0.05);
    assert!(estimates[0].get(hub) == sampled(30, 0).get(hub) && estimates[0].get(hub) != estimates[1].get(hub));
    assert_eq!(sampled(300, 1).get(hub), Some(most));
}

#[test]
fn bad_options_are_refused_and_nothing_gives_zeros() {
    let graph = Graph::from_edges(Cpu::default(), [[1, 2]]).unwrap();
    assert_eq!(graph.compute(Distances::new().s(0)).unwrap_err().to_string(), "s must be at least 1");
    assert!(graph.compute(SComponents::new(0)).is_err() && graph.compute(Betweenness::new().samples(0)).is_err());
    assert!(graph.compute(Betweenness::new().samples(1).source(1)).is_err());
    assert!(graph.compute(SBetweenness::new(2).of(Betweenness::new().source(7))).is_err());
    let empty = Hypergraph::new(Cpu::default()).unwrap().compute(Distances::new().s(2)).unwrap();
    assert_eq!((empty.pairs(), empty.diameter(), empty.mean()), (0, 0, 0.0));
}
