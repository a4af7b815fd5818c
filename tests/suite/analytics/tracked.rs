//! Every analytic against its definition, after every batch of random changes.

use std::any::TypeId;
use std::collections::BTreeMap;

use hypertide::*;
use hypertide_algos::Network;
use hypertide_core::backend::Traversal;
use proptest::bool::weighted;
use proptest::prelude::{BoxedStrategy, Just, Strategy as _};
use proptest::sample::select;

use super::plain::{Plain, Values, apart};
use crate::graph::history::{GraphHistory, STORAGES, graph_history};
use crate::graph::model::GraphModel;
use crate::support::history::{History, Shape};
use crate::support::model::Model;
use crate::support::{effort, for_all, list};

on_every_backend!(small_graphs, large_graphs, small_hypergraphs, large_hypergraphs, weights_of_any_size);

/// The tickets of all analytics from one source, which comes and goes like any vertex.
pub(crate) struct Everything {
    source: Vertex,
    bfs: Tracked<Reach<u32>>,
    paths: Tracked<Reach<f64>>,
    components: Tracked<Partition>,
    cores: Tracked<PerVertex<u32>>,
    ranks: [Tracked<Ranking>; 3],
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
            ranks: [PageRank::new(), PageRank::new().source(source), PageRank::new().weighted(true)]
                .map(|ranks| live.track(ranks).unwrap()),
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
        let weighted = apart(live[self.ranks[2]].iter(), &plain.weighted_ranks(|_| 1.0 / plain.ids.len() as f64));
        assert!(error <= 1e-6 && personal <= 1e-6 && weighted <= 1e-6, "{error}, {personal}, {weighted}");

        assert!(plain.is_maximal_independent(|id| live[self.independent].contains(id)));
        // Each shortest path passes through one vertex fewer than it has steps.
        let passed: f64 = levels.values().map(|level| (level - 1.0).max(0.0)).sum();
        assert!((live[self.betweenness].iter().map(|(_, share)| share).sum::<f64>() - passed).abs() < 1e-6);
        if plain.ids.len() < 40 {
            assert!(apart(live[self.betweenness].iter(), &plain.betweenness(|id| id == self.source)) < 1e-9);
        }
    }

    /// Checks which way each result followed a batch under `Strategy::Incremental`.
    fn verify_ways<B: Backend>(&self, applied: &Applied, before: &Plain, after: &Plain) {
        let way = |is_repaired| Some(if is_repaired { Strategy::Incremental } else { Strategy::Recompute });
        // The CUDA back end finds components anew once an edge or a pin has gone.
        let on_cpu = TypeId::of::<B>() == TypeId::of::<Cpu>();
        assert_eq!(applied.strategy(self.cores), way(true), "cores");
        assert_eq!(
            applied.strategy(self.components),
            way(on_cpu || before.links.is_subset(&after.links)),
            "components"
        );
        assert_eq!([applied.strategy(self.ranks[0]), applied.strategy(self.ranks[2])], [way(true); 2], "ranks");
        assert_eq!([applied.strategy(self.independent), applied.strategy(self.betweenness)], [way(false); 2]);

        let from_source = [applied.strategy(self.bfs), applied.strategy(self.paths), applied.strategy(self.ranks[1])];
        assert_eq!(from_source, [way(before.ids.contains(&self.source) && after.ids.contains(&self.source)); 3]);
    }
}

/// Tracks everything through the batches, each of which comes with the model as it is after it.
fn follow<B: Backend, S: Store + Network<Lists: Traversal>>(
    store: S,
    mut plain: Plain,
    strategy: Strategy,
    batches: impl Iterator<Item = (S::Batch, Plain)>,
) {
    let Some(&source) = plain.ids.first() else { return };
    let mut live = Live::new(store);
    live.set_strategy(strategy);
    let all = Everything::track(&mut live, source);
    all.verify(&live, &plain);
    for (batch, after) in batches {
        let applied = live.apply(&batch).unwrap();
        all.verify(&live, &after);
        if strategy == Strategy::Incremental {
            all.verify_ways::<B>(&applied, &plain, &after);
        }
        plain = after;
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

/// From forests, which are all bridges, to dense graphs.
fn graphs(spans: Vec<u32>, batches: usize, lens: &'static [usize]) -> BoxedStrategy<GraphHistory> {
    let history = move |(span, density)| graph_history(span, span as usize * density / 4, batches, lens);
    (select(spans), select(&[2_usize, 4, 8, 24])).prop_ind_flat_map(history).boxed()
}

fn hypergraphs(spans: Vec<u32>, batches: usize, lens: &'static [usize]) -> BoxedStrategy<History> {
    let history = move |(span, max_size, density)| {
        Shape { rare_size: 7, ..Shape::new(span, max_size) }.history(span as usize * density / 3, batches, select(lens))
    };
    (select(spans), 2..5_usize, select(&[1_usize, 2, 4, 12])).prop_ind_flat_map(history).boxed()
}

fn strategies() -> BoxedStrategy<Strategy> {
    select(vec![
        Strategy::Auto,
        Strategy::Recompute,
        Strategy::Incremental,
        Strategy::Incremental,
        Strategy::Incremental,
        Strategy::Incremental,
    ])
    .boxed()
}

/// The cases to run: more in an optimised build.
fn cases(count: u64) -> u64 {
    effort(if cfg!(debug_assertions) { count } else { 20 * count }, count / 4)
}

fn on_graphs<B: Backend<Edges: Traversal>>(backend: B, count: u64, histories: BoxedStrategy<GraphHistory>) {
    for_all(cases(count), (histories, strategies()), |(history, strategy)| {
        let (mut model, graph) = GraphModel::build(&backend, &history);
        let first = Plain::of_graph(&model);
        let batches = history.batches.iter().map(|operations| (model.apply(operations), Plain::of_graph(&model)));
        follow::<B, _>(graph, first, strategy, batches);
    });
}

fn on_hypergraphs<B: Backend<Incidence: Traversal>>(backend: B, count: u64, histories: BoxedStrategy<History>) {
    for_all(cases(count), (histories, strategies()), |(history, strategy)| {
        let (mut model, hypergraph) = Model::build(&backend, &history.start);
        let first = Plain::of_hypergraph(&model);
        let batches = history.batches.iter().map(|operations| (model.apply(operations), Plain::of_hypergraph(&model)));
        follow::<B, _>(hypergraph, first, strategy, batches);
    });
}

fn small_graphs<B: Backend<Edges: Traversal>>(backend: B) {
    for storage in STORAGES {
        let histories = graphs(vec![4, 12, 30, 90], 25, &[1, 2, 6, 40]);
        on_graphs(backend.clone(), 16, histories.prop_map(move |history| GraphHistory { storage, ..history }).boxed());
    }
}

fn large_graphs<B: Backend<Edges: Traversal>>(backend: B) {
    on_graphs(backend, 4, graphs(vec![effort(5000, 500)], 4, &[3, 100, 2000]));
}

fn small_hypergraphs<B: Backend<Incidence: Traversal>>(backend: B) {
    on_hypergraphs(backend, 48, hypergraphs(vec![4, 12, 30, 90], 25, &[1, 2, 6, 40]));
}

/// Small stores are computed on their distinct sets, so this reaches the kernels for large ones.
#[test]
fn small_hypergraphs_unmerged() {
    on_hypergraphs(Cpu::default().unmerged(), 24, hypergraphs(vec![4, 12, 30, 90], 25, &[1, 2, 6, 40]));
}

fn large_hypergraphs<B: Backend<Incidence: Traversal>>(backend: B) {
    on_hypergraphs(backend, 4, hypergraphs(vec![effort(4000, 400)], 4, &[3, 100, 800]));
}

/// The batches are large and the levels many, so that the rounds of a repair are shared among threads.
#[test]
fn cores_follow_large_batches_on_dense_data() {
    let histories = (select(&[150, 1000]), 2..5_usize)
        .prop_ind_flat_map(|(span, max_size)| Shape::new(span, max_size).history(4000, 5, select(&[30, 1200])));
    for_all(8, histories, |history| {
        let (mut model, store) = Model::build(&Cpu::default().unmerged(), &history.start);
        let mut live = Live::new(store);
        live.set_strategy(Strategy::Incremental);
        let cores = live.track(Cores::new()).unwrap();
        for operations in &history.batches {
            assert_eq!(live.apply(&model.apply(operations)).unwrap().strategy(cores), Some(Strategy::Incremental));
            let expected = Plain::of_hypergraph(&model).cores();
            assert_eq!(Values::from_iter(live[cores].iter()), expected);
            assert_eq!(Values::from_iter(live.store().compute(Cores::new()).unwrap().iter()), expected);
        }
    });
}

#[test]
fn the_error_of_pagerank_holds_after_ten_thousand_batches() {
    for_all(2, graph_history(60, 100, 10_000, &[2]), |history| {
        let (mut model, graph) = GraphModel::build(&Cpu::default(), &history);
        let mut live = Live::new(graph);
        live.set_strategy(Strategy::Incremental);
        let ranks = live.track(PageRank::new()).unwrap();
        for (operations, batch) in history.batches.iter().zip(1..) {
            let applied = live.apply(&model.apply(operations)).unwrap();
            assert_eq!(applied.strategy(ranks), Some(Strategy::Incremental));
            if batch % 250 == 0 || batch == history.batches.len() {
                let expected = Plain::of_graph(&model).ranks(|_| 1.0 / model.vertices.len() as f64);
                assert!(apart(live[ranks].iter(), &expected) <= 1e-6, "batch {batch}");
            }
        }
    });
}

/// Short directed cycles make the iteration swing, and few ways out make much of the rank jump.
#[test]
fn pagerank_follows_tiny_directed_graphs_that_change_wholly() {
    let cases = (3..7_u32).prop_ind_flat_map(|span| {
        let edges = list((0..span, 0..span), 0..=2 * span as usize);
        (list(edges, Just(300)), Just(span), select(&[0.5, 0.85, 0.98]))
    });
    for_all(12, cases, |(graphs, span, damping)| {
        let data = GraphData { directed: true, vertices: (0..span).collect(), ..GraphData::default() };
        let mut live = Live::new(Graph::from_data(Cpu::default(), &data, Storage::Dcsr).unwrap());
        live.set_strategy(Strategy::Incremental);
        let plain = PageRank::new().damping(damping);
        let tracked = [plain, plain.source(0)].map(|analysis| (analysis, live.track(analysis).unwrap()));
        for edges in graphs {
            let mut batch = EdgeBatch::new();
            for (from, to) in (0..span).flat_map(|from| (0..span).map(move |to| (from, to))) {
                if edges.contains(&(from, to)) { batch.insert(from, to) } else { batch.delete(from, to) }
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

/// Weights that differ by hundreds of orders of magnitude come and go, which a running sum would not survive.
fn weights_of_any_size<B: Backend<Edges: Traversal>>(backend: B) {
    let weight = select(&[0.0, 1e-200, 1e-9, 1.0, 3.0, 1e9, 1e200]);
    let batches = list(list((0..6_u32, 0..6_u32, proptest::option::of(weight)), 1..=3_usize), Just(60));
    for_all(cases(12), (batches, weighted(0.5)), |(batches, directed)| {
        let data = GraphData { directed, vertices: (0..6).collect(), ..GraphData::default() };
        let mut live = Live::new(Graph::from_data(backend.clone(), &data, Storage::Dcsr).unwrap());
        live.set_strategy(Strategy::Incremental);
        let (ranks, mut model) = (live.track(PageRank::new().weighted(true).source(0)).unwrap(), GraphModel::default());
        (model.directed, model.vertices) = (directed, (0..6).collect());
        for changes in batches {
            let mut batch = EdgeBatch::new();
            for (from, to, weight) in changes.into_iter().filter(|(from, to, _)| from != to) {
                let ends = if directed { [from, to] } else { [from.min(to), from.max(to)] };
                match weight {
                    Some(weight) => (batch.insert_weighted(from, to, weight), model.edges.insert(ends, weight)),
                    None => (batch.delete(from, to), model.edges.remove(&ends)),
                };
            }
            live.apply(&batch).unwrap();
            let error =
                apart(live[ranks].iter(), &Plain::of_graph(&model).weighted_ranks(|id| f64::from(u8::from(id == 0))));
            assert!(error <= 1e-6, "{error}");
        }
        let (mut negative, mut huge) = (EdgeBatch::new(), EdgeBatch::new());
        negative.insert_weighted(0, 1, -2.0);
        huge.insert_weighted(0, 1, 1e300);
        assert!(matches!(live.apply(&negative), Err(Error::NegativeWeight(-2.0))));
        assert!(matches!(live.apply(&huge), Err(Error::Overflow(_))));
    });
}
