//! Every analytic against its definition, after every batch of random changes.

use std::collections::BTreeMap;

use hypertide::*;
use hypertide_algos::Network;
use hypertide_core::backend::Traversal;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::plain::{Plain, Values, apart};
use crate::graph::model::GraphModel;
use crate::support::model::{Model, Shape};
use crate::support::{effort, for_each_seed};

on_every_backend!(small_graphs, large_graphs, small_hypergraphs, large_hypergraphs);

/// The tickets of all analytics from one source, which comes and goes like any vertex.
pub(crate) struct Everything {
    source: Vertex,
    bfs: Tracked<Reach<u32>>,
    paths: Tracked<Reach<f64>>,
    components: Tracked<Partition>,
    cores: Tracked<PerVertex<u32>>,
    ranks: [Tracked<Ranking>; 2],
    betweenness: Tracked<PerVertex<f64>>,
    independent: Tracked<VertexSet>,
}

impl Everything {
    pub(crate) fn track<S: Store + Network<Lists: Traversal>>(live: &mut Live<S>, source: Vertex) -> Self {
        Self {
            source,
            bfs: live.track(Bfs::new(source)).unwrap(),
            paths: live.track(ShortestPaths::new(source)).unwrap(),
            components: live.track(Components::new()).unwrap(),
            cores: live.track(Cores::new()).unwrap(),
            ranks: [PageRank::new(), PageRank::new().source(source)].map(|ranks| live.track(ranks).unwrap()),
            betweenness: live.track(Betweenness::new().source(source)).unwrap(),
            independent: live.track(IndependentSet::new().seed(source.into())).unwrap(),
        }
    }

    pub(crate) fn verify<S: Store>(&self, live: &Live<S>, plain: &Plain) {
        let levels = plain.distances(self.source, false);
        assert_eq!(Values::from_iter(live[self.bfs].iter().map(|(id, level)| (id, f64::from(level)))), levels);
        assert_eq!(Values::from_iter(live[self.paths].iter()), plain.distances(self.source, true));
        assert_eq!(Values::from_iter(live[self.cores].iter()), plain.cores());

        let (parts, expected, mut sizes) = (&live[self.components], plain.components(), BTreeMap::new());
        expected.values().for_each(|&name| *sizes.entry(name).or_insert(0) += 1);
        assert_eq!(Values::from_iter(parts.iter()), expected);
        assert_eq!((parts.count(), parts.largest()), (sizes.len(), sizes.into_values().max().unwrap_or(0)));

        let error = apart(live[self.ranks[0]].iter(), &plain.ranks(|_| 1.0 / plain.ids.len() as f64));
        let personal = apart(live[self.ranks[1]].iter(), &plain.ranks(|id| f64::from(u8::from(id == self.source))));
        assert!(error <= 1e-6 && personal <= 1e-6, "{error}, {personal}");

        assert!(plain.is_maximal_independent(|id| live[self.independent].contains(id)));
        // Each shortest path passes through one vertex fewer than it has steps.
        let passed: f64 = levels.values().map(|level| (level - 1.0).max(0.0)).sum();
        assert!((live[self.betweenness].iter().map(|(_, share)| share).sum::<f64>() - passed).abs() < 1e-6);
        if plain.ids.len() < 40 {
            assert!(apart(live[self.betweenness].iter(), &plain.betweenness(|id| id == self.source)) < 1e-9);
        }
    }
}

/// Tracks everything through batches that `next` makes, with the model as it is after each.
fn follow<S: Store + Network<Lists: Traversal>, R: Rng>(
    store: S,
    mut plain: Plain,
    batches: usize,
    rng: &mut R,
    mut next: impl FnMut(&mut R) -> (S::Batch, Plain),
) {
    let strategy = if rng.random_bool(0.8) { Strategy::Incremental } else { Strategy::Auto };
    let mut live = Live::new(store);
    live.set_strategy(strategy);
    let all = Everything::track(&mut live, plain.ids[0]);
    all.verify(&live, &plain);
    for _ in 0..batches {
        let (had_source, batch);
        (had_source, (batch, plain)) = (plain.ids.contains(&all.source), next(rng));
        let applied = live.apply(&batch).unwrap();
        all.verify(&live, &plain);
        if strategy == Strategy::Incremental {
            let mut ways = vec![applied.strategy(all.components), applied.strategy(all.cores)];
            if had_source && plain.ids.contains(&all.source) {
                ways.extend([applied.strategy(all.bfs), applied.strategy(all.paths)]);
                ways.extend(all.ranks.map(|ranks| applied.strategy(ranks)));
            }
            assert!(ways.iter().all(|&way| way == Some(Strategy::Incremental)), "{ways:?}");
            assert_eq!(applied.strategy(all.independent), Some(Strategy::Recompute));
        }
    }
    if (2..40).contains(&plain.ids.len()) {
        let betweenness = live.track(Betweenness::new()).unwrap();
        assert!(apart(live[betweenness].iter(), &plain.betweenness(|_| true)) < 1e-9);
        adsorb(&mut live, &plain);
    }
}

fn adsorb<S: Store + Network<Lists: Traversal>>(live: &mut Live<S>, plain: &Plain) {
    let seeds = [(plain.ids[0], 7, 1.0), (plain.ids[1], 3, 2.0), (plain.ids[plain.ids.len() - 1], 7, 0.5)];
    let shares = live.track(Adsorption::weighted(seeds).tolerance(1e-12)).unwrap();
    let weight = |id, label| seeds.iter().filter(|seed| (seed.0, seed.1) == (id, label)).map(|seed| seed.2).sum();
    let [first, second] = [3, 7].map(|label| plain.ranks(|id| weight(id, label)));
    assert_eq!(live[shares].labels(), [3, 7]);
    for &id in &plain.ids {
        let (found, mass) = (live[shares].get(id), first[&id] + second[&id]);
        assert_eq!(found.is_some(), mass > 0.0);
        assert!(found.is_none_or(
            |found| (found[0] * mass - first[&id]).abs() < 1e-9 && (found[0] + found[1] - 1.0).abs() < 1e-9
        ));
    }
}

fn on_graph<B: Backend<Edges: Traversal>>(backend: &B, span: u32, lens: &[usize], batches: usize, rng: &mut impl Rng) {
    // From forests, which are all bridges, to dense graphs.
    let edges = span as usize * [2, 4, 8, 24].choose(rng).unwrap() / 4;
    let (mut model, graph) = GraphModel::random(backend, span, edges, rng);
    follow(graph, Plain::of_graph(&model), batches, rng, |rng| {
        (model.batch(*lens.choose(rng).unwrap(), rng), Plain::of_graph(&model))
    });
}

fn on_hypergraph<B: Backend<Incidence: Traversal>>(
    backend: &B,
    span: u32,
    lens: &[usize],
    batches: usize,
    rng: &mut impl Rng,
) {
    let shape = Shape { rare_size: 7, ..Shape::new(span, rng.random_range(2..5)) };
    let count = span as usize * [1, 2, 4, 12].choose(rng).unwrap() / 3;
    let (mut model, hypergraph) = Model::random(backend, shape, count, rng);
    follow(hypergraph, Plain::of_hypergraph(&model), batches, rng, |rng| {
        (model.batch(shape, *lens.choose(rng).unwrap(), rng), Plain::of_hypergraph(&model))
    });
}

/// The seeds to run: more in an optimised build.
fn seeds(count: u64) -> u64 {
    effort(if cfg!(debug_assertions) { count } else { 20 * count }, count / 4)
}

fn small_graphs<B: Backend<Edges: Traversal>>(backend: B) {
    for_each_seed(seeds(48), |rng| on_graph(&backend, *[4, 12, 30, 90].choose(rng).unwrap(), &[1, 2, 6, 40], 25, rng));
}

fn large_graphs<B: Backend<Edges: Traversal>>(backend: B) {
    let span = effort(5000, 500);
    for_each_seed(seeds(4), |rng| on_graph(&backend, span, &[3, 100, 2000], 4, rng));
}

fn small_hypergraphs<B: Backend<Incidence: Traversal>>(backend: B) {
    for_each_seed(seeds(48), |rng| {
        on_hypergraph(&backend, *[4, 12, 30, 90].choose(rng).unwrap(), &[1, 2, 6, 40], 25, rng)
    });
}

fn large_hypergraphs<B: Backend<Incidence: Traversal>>(backend: B) {
    let span = effort(4000, 400);
    for_each_seed(seeds(4), |rng| on_hypergraph(&backend, span, &[3, 100, 800], 4, rng));
}

#[test]
fn the_error_of_pagerank_holds_after_ten_thousand_batches() {
    for_each_seed(2, |rng| {
        let (mut model, graph) = GraphModel::random(&Cpu::default(), 60, 100, rng);
        let mut live = Live::new(graph);
        live.set_strategy(Strategy::Incremental);
        let ranks = live.track(PageRank::new()).unwrap();
        for batch in 1..=10_000 {
            let applied = live.apply(&model.batch(2, rng)).unwrap();
            assert_eq!(applied.strategy(ranks), Some(Strategy::Incremental));
            if batch % 250 == 0 {
                let expected = Plain::of_graph(&model).ranks(|_| 1.0 / model.vertices.len() as f64);
                assert!(apart(live[ranks].iter(), &expected) <= 1e-6, "batch {batch}");
            }
        }
    });
}

/// Short directed cycles make the iteration swing, and few ways out make much of the rank jump.
#[test]
fn pagerank_follows_tiny_directed_graphs_that_change_wholly() {
    for_each_seed(12, |rng| {
        let (span, damping) = (rng.random_range(3..7), *[0.5, 0.85, 0.98].choose(rng).unwrap());
        let data = GraphData { directed: true, vertices: (0..span).collect(), ..GraphData::default() };
        let mut live = Live::new(Graph::from_data(Cpu::default(), &data, Storage::Dcsr).unwrap());
        live.set_strategy(Strategy::Incremental);
        let plain = PageRank::new().damping(damping);
        let tracked = [plain, plain.source(0)].map(|analysis| (analysis, live.track(analysis).unwrap()));
        for _ in 0..300 {
            let mut batch = EdgeBatch::new();
            for (from, to) in (0..span).flat_map(|from| (0..span).map(move |to| (from, to))) {
                if rng.random_ratio(1, span) { batch.insert(from, to) } else { batch.delete(from, to) }
            }
            live.apply(&batch).unwrap();
            for (analysis, ranks) in tracked {
                let expected = live.store().compute(analysis.tolerance(1e-10)).unwrap();
                let error = apart(live[ranks].iter(), &expected.iter().collect());
                assert!(error <= 1e-6 + 1e-10, "{error} with {analysis:?}");
            }
        }
    });
}
