//! The 96 temporal motifs.

mod repair;

use hypertide_core::backend::{Events, IncidenceStore, Side, TemporalKernels};
use hypertide_core::{Error, Key, Monitor, Result, Vertex, venn};

use self::repair::TemporalRepair;
use crate::hypergraph::Record;
use crate::{Analysis, Hypergraph, HypergraphPlan, Started};

/// Counts the 96 temporal motifs: the connected triples of hyperedges, repeats included, that lie within
/// δ of one another, by the pattern of their Venn diagram in order of time. Every hyperedge needs a time.
///
/// Lee and Shin, "THyMe+: Temporal Hypergraph Motifs and Fast Algorithms for Exact Counting".
///
/// # Cost
/// The time is about linear in the pairs of hyperedges that meet within δ, and at worst quadratic in the distinct sets
/// that one hub has within δ. A repair reads the hyperedges that are within δ and two hops of a change.
///
/// # Errors
/// [`Error::MissingTime`](hypertide_core::Error::MissingTime) if a hyperedge has no time, and
/// [`Error::InvalidArgument`](hypertide_core::Error::InvalidArgument) if δ is negative.
///
/// # Example
/// ```
/// use hypertide::{Cpu, Hypergraph, HypergraphData, Temporal};
///
/// let members = [[1, 2], [2, 3], [3, 1]].into_iter().collect();
/// let data = HypergraphData { members, times: vec![Some(0), Some(5), Some(10)], ..Default::default() };
/// let hypergraph = Hypergraph::from_data(Cpu::default(), &data)?;
/// assert_eq!(hypergraph.compute(Temporal::new(10))?.total(), 1);
/// assert_eq!(hypergraph.compute(Temporal::new(9))?.total(), 0);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Temporal {
    delta: i64,
    ties: Ties,
}

/// What becomes of a triple in which two times are equal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ties {
    /// The hyperedge that arrived first comes first.
    #[default]
    Order,
    /// It is left out.
    Skip,
}

impl Temporal {
    /// Counts the triples whose last time is at most `delta` after their first. It must not be negative.
    pub fn new(delta: i64) -> Self {
        Self { delta, ties: Ties::Order }
    }

    /// Sets the rule for equal times.
    pub fn ties(self, ties: Ties) -> Self {
        Self { ties, ..self }
    }

    /// All hyperedges of the store, as events.
    pub(crate) fn all_events<B: TemporalKernels>(&self, store: &Hypergraph<B>) -> Result<Events> {
        self.events(in_order(store)?.into_iter())
    }

    /// All hyperedges as events, of whose triples only those count in which one holds this vertex.
    pub(crate) fn events_around<B: TemporalKernels>(&self, store: &Hypergraph<B>, vertex: Vertex) -> Result<Events> {
        let (events, slot) = (self.all_events(store)?, store.vertices.slot(vertex));
        let holders = store.incidence.read(Side::Vertices, slot.as_slice())?;
        let changed = B::HOST.each(&events.slots, |slot| holders.items().binary_search(slot).is_ok());
        Ok(Events { changed: Some(changed), ..events })
    }

    fn events(&self, in_order: impl Iterator<Item = (Moment, u32)>) -> Result<Events> {
        let negative = |_| Error::InvalidArgument(format!("delta must not be negative, and is {}", self.delta));
        let delta = u64::try_from(self.delta).map_err(negative)?;
        let (times, slots) = in_order.map(|((time, _), slot)| (time, slot)).unzip();
        Ok(Events { slots, times, changed: None, delta, skip_ties: self.ties == Ties::Skip })
    }
}

/// The slots of all hyperedges, in order of time and then of arrival.
fn in_order<B: TemporalKernels>(store: &Hypergraph<B>) -> Result<Vec<(Moment, u32)>> {
    let mut order = Vec::with_capacity(store.hyperedge_count());
    for slot in store.catalog.slots() {
        order.push((moment(store.catalog.record(slot))?, slot));
    }
    order.sort_unstable_by_key(|&(moment, _)| moment);
    Ok(order)
}

/// A time and an arrival.
type Moment = (i64, u64);

fn moment(record: Record) -> Result<Moment> {
    Ok((record.time.ok_or(Error::MissingTime(Key(record.key)))?, record.arrival))
}

/// The number of triples of each temporal motif.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TemporalCounts {
    pub(crate) counts: [u128; 96],
}

impl TemporalCounts {
    /// The counts, from id 1 to id 96, numbered as by THyMe.
    pub fn counts(&self) -> &[u128; 96] {
        &self.counts
    }

    /// The number of connected triples within δ.
    pub fn total(&self) -> u128 {
        self.counts.iter().sum()
    }

    /// Which regions hold a vertex in the motif with this id, in the order A, B, C, AB, BC, CA, ABC, where
    /// A is the first hyperedge and C the last. `None` unless the id is from 1 to 96.
    pub fn regions(id: usize) -> Option<[bool; 7]> {
        venn::TEMPORAL_MOTIFS.get(id.checked_sub(1)?).copied().map(venn::regions)
    }
}

impl<B: TemporalKernels> Analysis<Hypergraph<B>> for Temporal {
    type Output = TemporalCounts;

    fn compute(&self, store: &Hypergraph<B>, monitor: &Monitor) -> Result<TemporalCounts> {
        Ok(self.start(store, false, monitor)?.0)
    }

    fn start(&self, store: &Hypergraph<B>, prepare: bool, monitor: &Monitor) -> Started<Hypergraph<B>, TemporalCounts> {
        let order = in_order(store)?;
        let counts = store.backend.count_temporal(&store.incidence, &self.events(order.iter().copied())?, monitor)?;
        Ok((TemporalCounts { counts }, prepare.then(|| Box::new(TemporalRepair::new(*self, order)) as _)))
    }

    fn repair_share(&self, store: &Hypergraph<B>, plan: &HypergraphPlan) -> f64 {
        // Most of a repair's cost is the events near a change, which later changes share.
        2.5 * plan.share_of(store).sqrt()
    }
}
