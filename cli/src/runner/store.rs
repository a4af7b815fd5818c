//! Building the store that the flags ask for.

use std::time::{Duration, Instant};

use hypertide::frontend::{AnyBatch, AnyLive};
use hypertide::io::{Dataset, Kind};
use hypertide::{Applied, GraphData, HypergraphData, Monitor, Strategy};

use crate::failure::{Failure, Result, warn};
use crate::flags::Shared;

/// What the results run on. Where they need a hypergraph, a graph becomes one of pairs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Hypergraph,
    Graph,
    Both,
}

/// The store, and a second one if some results need a graph and others its pairs.
pub(crate) struct Stores {
    pub(super) main: AnyLive,
    pairs: Option<AnyLive>,
}

impl Stores {
    /// Takes the contents out of a dataset. Also returns the time that building took.
    pub(super) fn build(
        flags: &Shared,
        dataset: &mut Dataset,
        form: Form,
        has_batches: bool,
    ) -> Result<(Self, Duration)> {
        let (backend, data) = (flags.backend.open()?, Data::take(dataset, form != Form::Hypergraph)?);
        let start = Instant::now();
        let build = |data: &Data| {
            let live = match data {
                Data::Hypergraph(data) => backend.hypergraph(data),
                Data::Graph(data) => backend.graph(data, flags.store),
            };
            let mut live = live.map_err(|error| Failure::explained(error, &dataset.labels))?;
            // Without batches, nothing need be prepared for a repair.
            live.set_strategy(if has_batches { flags.strategy } else { Strategy::Recompute });
            Ok::<_, Failure>(live)
        };
        let pairs = match &data {
            Data::Graph(graph) if form == Form::Both => Some(build(&Data::Hypergraph(graph.to_pairs()))?),
            _ => None,
        };
        Ok((Self { main: build(&data)?, pairs }, start.elapsed()))
    }

    pub(crate) fn get(&self, on_graph: bool) -> &AnyLive {
        self.pairs.as_ref().filter(|_| !on_graph).unwrap_or(&self.main)
    }

    pub(crate) fn get_mut(&mut self, on_graph: bool) -> &mut AnyLive {
        self.pairs.as_mut().filter(|_| !on_graph).unwrap_or(&mut self.main)
    }

    pub(super) fn set_monitor(&mut self, monitor: &Monitor) {
        self.pairs.iter_mut().chain([&mut self.main]).for_each(|live| live.set_monitor(monitor.clone()));
    }

    /// The main store comes last, so that after a failure it has the last whole batch.
    pub(super) fn apply(&mut self, batch: &AnyBatch) -> hypertide::Result<Applied> {
        let apply = |live: &mut AnyLive| match batch {
            AnyBatch::Edges(edges) if live.kind() == Kind::Hypergraph => {
                live.apply(&AnyBatch::Hyperedges(edges.to_pairs()))
            }
            batch => live.apply(batch),
        };
        self.pairs.as_mut().map(apply).transpose()?;
        apply(&mut self.main)
    }
}

/// What a store is built from. Getting it is part of reading, and is not timed.
enum Data {
    Hypergraph(HypergraphData),
    Graph(GraphData),
}

impl Data {
    /// Takes the contents out of a dataset. Unless it is wanted `as_graph`, a graph becomes a hypergraph of pairs.
    fn take(dataset: &mut Dataset, as_graph: bool) -> Result<Self> {
        if dataset.kind == Kind::Hypergraph {
            return Ok(Self::Hypergraph(std::mem::take(&mut dataset.data)));
        }
        let graph = dataset.to_graph()?;
        report_loops(graph.edges.iter().filter(|[from, to]| from == to).count());
        Ok(if as_graph { Self::Graph(graph) } else { Self::Hypergraph(graph.to_pairs()) })
    }
}

pub(crate) fn report_loops(loops: usize) {
    if loops > 0 {
        warn(format_args!("dropped {loops} self-loop{}; the vertices stay", if loops == 1 { "" } else { "s" }));
    }
}
