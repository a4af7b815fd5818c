//! A hypergraph under batches of changes: users' ids on the host, the pins in a back end's block store.

mod catalog;
mod chains;
mod column;
mod draft;
mod effect;
mod line_graph;
mod plan;
mod read;
mod survey;

use std::fmt;

use hypertide_core::backend::{IncidenceStore, Side};
use hypertide_core::blocks::fresh_slots;
use hypertide_core::{Backend, Batch, HypergraphData, Monitor, Result, Target, Vertex, VertexMap};

use self::catalog::Catalog;
pub(crate) use self::catalog::Record;
pub use self::effect::HypergraphPlan;
pub use self::line_graph::{LineGraph, SLineGraph};
use self::survey::Positions;
use crate::{Analysis, Applied, Store, Transaction};

/// A set of vertices and a list of hyperedges, held by the back end `B`.
///
/// Two hyperedges may hold the same vertices. A hyperedge that loses its last vertex stays, empty, and
/// a vertex that loses its last hyperedge stays, isolated, until they are deleted.
///
/// # Cost
/// A store takes about 33 bytes a pin, and building it is about linear in the pins. A batch costs the lengths of the
/// lists that it edits: the vertices of each changed hyperedge, and the hyperedges of each changed vertex.
///
/// # Errors
/// Each method names its own. On a GPU, any call that returns a `Result` may also fail with
/// [`Error::Device`](hypertide_core::Error::Device).
///
/// # Example
/// ```
/// use hypertide::{Cpu, Hypergraph, Key};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), [vec![1, 2, 3], vec![3, 4]])?;
/// assert_eq!((hypergraph.vertex_count(), hypergraph.hyperedge_count(), hypergraph.pin_count()), (4, 2, 5));
/// assert_eq!(hypergraph.degree(3)?, 2);
/// let second = hypergraph.find(Key(1)).unwrap();
/// assert_eq!(hypergraph.members(second)?, [3, 4]);
/// # Ok::<(), hypertide::Error>(())
/// ```
pub struct Hypergraph<B: Backend> {
    pub(crate) backend: B,
    pub(crate) incidence: B::Incidence,
    pub(crate) vertices: VertexMap,
    pub(crate) catalog: Catalog,
    pins: usize,
    has_line_graph: bool,
    positions: Positions,
}

impl<B: Backend> Hypergraph<B> {
    /// An empty hypergraph.
    pub fn new(backend: B) -> Result<Self> {
        Self::from_data(backend, &HypergraphData::default())
    }

    /// A hypergraph of these hyperedges, whose keys are 0, 1, 2, ….
    ///
    /// # Errors
    /// [`Error::OutOfIds`](hypertide_core::Error::OutOfIds) for 2³² vertices or hyperedges or more.
    pub fn from_edges<E: IntoIterator<Item = Vertex>>(backend: B, edges: impl IntoIterator<Item = E>) -> Result<Self> {
        Self::from_data(backend, &edges.into_iter().collect())
    }

    /// A hypergraph with all that the data holds.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`](hypertide_core::Error::InvalidArgument) if the times, weights or keys are neither
    /// empty nor one for each hyperedge; [`Error::InvalidWeight`](hypertide_core::Error::InvalidWeight),
    /// [`Error::DuplicateKey`](hypertide_core::Error::DuplicateKey) and
    /// [`Error::OutOfIds`](hypertide_core::Error::OutOfIds) as their names say.
    ///
    /// # Example
    /// ```
    /// use hypertide::{Cpu, Hypergraph, HypergraphData, Key};
    ///
    /// let members = [[1, 2], [2, 3]].into_iter().collect();
    /// let data = HypergraphData { members, keys: vec![Key(70), Key(80)], weights: vec![0.5, 2.0], ..Default::default() };
    /// let hypergraph = Hypergraph::from_data(Cpu::default(), &data)?;
    /// assert_eq!(hypergraph.weight(hypergraph.find(Key(80)).unwrap())?, 2.0);
    /// # Ok::<(), hypertide::Error>(())
    /// ```
    pub fn from_data(backend: B, data: &HypergraphData) -> Result<Self> {
        fresh_slots(0, data.members.len(), "hyperedges")?;
        let build = || {
            let vertices = VertexMap::ascending(&[data.members.items(), &data.vertices], B::HOST)?;
            let members = B::HOST.mapped_sets(&data.members, |id| vertices.slot(id).expect("every id was mapped"));
            Ok((backend.build_incidence(&members, vertices.slots())?, vertices, members.items().len()))
        };
        let (built, catalog): (Result<_>, _) = B::HOST.join(build, || Catalog::new(data));
        let (catalog, (incidence, vertices, pins)) = (catalog?, built?);
        Ok(Self { backend, incidence, vertices, catalog, pins, has_line_graph: false, positions: Positions::default() })
    }

    /// Everything in the hypergraph. [`from_data`](Self::from_data) makes a copy of it in which the same
    /// handles are valid.
    pub fn to_data(&self) -> Result<HypergraphData> {
        let slots: Vec<u32> = self.hyperedges().iter().map(|handle| handle.slot_hint()).collect();
        let mut members = self.incidence.read(Side::Hyperedges, &slots)?;
        members.items_mut().iter_mut().for_each(|slot| *slot = self.vertices.vertex(*slot));
        Ok(HypergraphData { members: members.into_sets(), vertices: self.vertices(), ..self.catalog.to_data(&slots) })
    }

    /// Applies a batch, whole or not at all.
    ///
    /// # Errors
    /// [`Error::StaleHandle`](hypertide_core::Error::StaleHandle) if an operation names a deleted hyperedge by its
    /// handle, [`Error::InvalidWeight`](hypertide_core::Error::InvalidWeight) for a weight that is not finite, and
    /// [`Error::OutOfIds`](hypertide_core::Error::OutOfIds) if the store is full. The store is then as it was.
    pub fn apply(&mut self, batch: &Batch) -> Result<Applied> {
        self.apply_unwatched(batch)
    }

    /// Computes a result once. [`Live`](crate::Live) keeps results current.
    ///
    /// # Errors
    /// Each analysis lists its own.
    pub fn compute<A: Analysis<Self>>(&self, analysis: A) -> Result<A::Output> {
        self.compute_with(analysis, &Monitor::default())
    }

    /// Computes a result once, under a monitor that sees the progress and may cancel.
    ///
    /// # Errors
    /// The errors of the analysis, and [`Error::Cancelled`](hypertide_core::Error::Cancelled).
    pub fn compute_with<A: Analysis<Self>>(&self, analysis: A, monitor: &Monitor) -> Result<A::Output> {
        analysis.admit(self)?;
        analysis.compute(self, monitor)
    }

    /// Stores the line graph and keeps it current, which makes [`neighbours`](Self::neighbours) a plain
    /// read; or drops it. It can be quadratic in the number of hyperedges, and no result needs it.
    pub fn keep_line_graph(&mut self, keep: bool) -> Result<()> {
        self.incidence.keep_line_graph(keep)?;
        self.has_line_graph = keep;
        Ok(())
    }

    /// The memory that the store holds.
    pub fn bytes(&self) -> usize {
        self.incidence.bytes() + self.vertices.bytes() + self.catalog.bytes() + self.positions.bytes()
    }

    /// Checks every invariant, slowly, and describes the first that is broken.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), String> {
        self.incidence.check()?;
        let sides = [
            (Side::Hyperedges, self.catalog.slots().collect::<Vec<u32>>(), self.hyperedge_count()),
            (Side::Vertices, self.vertices.iter().map(|(slot, _)| slot).collect(), self.vertex_count()),
        ];
        for (side, used, count) in sides {
            let slots = self.incidence.slots(side);
            let mut all = self.incidence.free_slots(side, slots - used.len()).map_err(|error| error.to_string())?;
            all.extend(&used);
            all.sort_unstable();
            let lengths = self.incidence.lengths(side, &used).map_err(|error| error.to_string())?;
            let pins: usize = lengths.iter().map(|&len| len as usize).sum();
            if !all.into_iter().eq(0..slots as u32) || used.len() != count || pins != self.pins {
                return Err(format!("the host and the back end disagree on {side:?}"));
            }
        }
        Ok(())
    }

    /// The back end's store, for the simulator.
    #[doc(hidden)]
    pub fn incidence_mut(&mut self) -> &mut B::Incidence {
        &mut self.incidence
    }

    /// The slot of a handle.
    #[doc(hidden)]
    pub fn slot_of(&self, hyperedge: hypertide_core::Hyperedge) -> Result<u32> {
        self.catalog.slot(hyperedge)
    }

    /// The handle of a slot, if it is in use.
    #[doc(hidden)]
    pub fn handle_at(&self, slot: u32) -> Option<hypertide_core::Hyperedge> {
        Some(self.catalog.handle(slot)).filter(|handle| handle.arrival() != column::VACANT)
    }

    /// The host's part of a change that the back end has made.
    fn record(&mut self, plan: &HypergraphPlan) {
        let change = &plan.change;
        change.removed_vertices.iter().for_each(|&slot| self.vertices.remove(slot));
        plan.added_ids.iter().zip(&change.added_vertices).for_each(|(&id, &slot)| self.vertices.insert(id, slot));
        self.catalog.exchange(&plan.deleted, &plan.created, B::HOST);
        plan.reweighted().for_each(|(slot, [_, new])| self.catalog.set_weight(slot, new));
        self.catalog.next = plan.counters[1];
        self.pins = self.pins + change.after.items().len() - change.before.items().len();
    }

    /// The slot of a stored hyperedge.
    #[inline]
    fn resolve(&self, target: Target) -> Option<u32> {
        match target {
            Target::Handle(handle) => self.catalog.slot(handle).ok(),
            Target::Key(key) => self.catalog.find(key.0),
            _ => None,
        }
    }
}

impl<B: Backend> Store for Hypergraph<B> {
    type Batch = Batch;

    fn plan(&mut self, batch: &Batch) -> Result<(HypergraphPlan, Applied)> {
        let mut positions = std::mem::take(&mut self.positions);
        let planned = plan::plan(self, batch, &mut positions);
        self.positions = positions;
        planned
    }
}

impl<B: Backend> Transaction for Hypergraph<B> {
    type Plan = HypergraphPlan;

    fn commit(&mut self, plan: &HypergraphPlan) -> Result<()> {
        self.incidence.apply(&plan.change)?;
        self.record(plan);
        Ok(())
    }

    fn undo(&mut self, plan: &HypergraphPlan) -> Result<()> {
        let inverse = HypergraphPlan {
            change: plan.change.inverse(),
            added_ids: plan.change.removed_vertices.iter().map(|&slot| self.vertices.vertex(slot)).collect(),
            created: plan.deleted.clone(),
            deleted: plan.created.clone(),
            edited: Vec::new(),
            counters: [plan.counters[1], plan.counters[0]],
        };
        self.incidence.take_back(&inverse.change)?;
        self.record(&inverse);
        plan.reweighted().for_each(|(slot, [old, _])| self.catalog.set_weight(slot, old));
        Ok(())
    }

    fn vertex_map(&self) -> &VertexMap {
        &self.vertices
    }

    fn vertex_map_mut(&mut self) -> &mut VertexMap {
        &mut self.vertices
    }

    fn extent(plan: &HypergraphPlan) -> usize {
        let change = &plan.change;
        let vertices = change.added_vertices.len() + change.removed_vertices.len();
        change.before.items().len() + change.after.items().len() + plan.reweighted().count() + vertices
    }

    fn volume(&self) -> usize {
        self.vertex_count() + self.pins
    }
}

impl<B: Backend> fmt::Debug for Hypergraph<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hypergraph")
            .field("backend", &self.backend)
            .field("vertices", &self.vertex_count())
            .field("hyperedges", &self.hyperedge_count())
            .field("pins", &self.pins)
            .finish()
    }
}

/// On back ends where a copy cannot fail. Elsewhere, go through [`Hypergraph::to_data`].
impl<B: Backend<Incidence: Clone>> Clone for Hypergraph<B> {
    fn clone(&self) -> Self {
        Self {
            backend: self.backend.clone(),
            incidence: self.incidence.clone(),
            vertices: self.vertices.clone(),
            catalog: self.catalog.clone(),
            positions: Positions::default(),
            ..*self
        }
    }
}
