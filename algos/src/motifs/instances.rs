//! The triples behind a count: listed, or sampled.

use hypertide_core::backend::{Among, IncidenceStore, InstanceKernels, InstanceQuery, Listing, Side, Triple};
use hypertide_core::{Error, Hyperedge, Key, Lists, Monitor, Result, Vertex, venn};

use crate::{Analysis, Hypergraph, Temporal};

/// A larger sample would take tens of gigabytes.
const LARGEST_SAMPLE: usize = 50_000_000;

/// Lists the **instances** of one motif: the triples that [`Motifs`](crate::Motifs) or [`Temporal`] counts under its
/// id. The output is an iterator that finds each when it is asked for.
///
/// # Cost
/// Starting takes a few passes over the pins, and a copy of them. The search then reads only the hyperedges that the
/// motif's pattern allows, and its memory does not grow with the output. If it finds nothing for a while, one count
/// shows whether there is anything to find. A tracked listing starts anew after each batch.
///
/// # Errors
/// [`Error::InvalidArgument`] if there is no motif with this id, [`Error::UnknownVertex`] for an unknown vertex to be
/// around, and the errors of the count.
///
/// # Example
/// ```
/// use hypertide::{Cpu, Hypergraph, Instances, Key};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), [[1, 2], [2, 3], [3, 1], [3, 4]])?;
/// let rings = Vec::from_iter(hypergraph.compute(Instances::new(23))?);
/// assert_eq!(rings.len(), 1);
/// assert!(!rings[0].keys.contains(&Key(3)));
/// assert_eq!(hypergraph.compute(Instances::new(23).around(4))?.count(), 0);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Instances {
    motif: usize,
    temporal: Option<Temporal>,
    around: Option<Vertex>,
}

/// Draws instances of one motif uniformly and with replacement. [`Instances::sample`] makes it.
///
/// The sample depends on the seed, but not on the number of threads.
///
/// # Cost
/// A common motif takes about as long as reading the data. A rare one takes a count, and a pass over the pairs of
/// hyperedges that its pattern allows.
///
/// # Errors
/// [`Error::InvalidArgument`] if the motif has no instance or the size is past 50 million, and the errors of
/// [`Instances`].
///
/// # Example
/// ```
/// use hypertide::{Cpu, Hypergraph, Instances};
///
/// let star = Hypergraph::from_edges(Cpu::default(), (1..100).map(|leaf| [0, leaf]))?;
/// let sample = star.compute(Instances::new(2).around(7).sample(10).seed(1))?;
/// assert!(sample.len() == 10 && sample.iter().all(|instance| instance.members.contains(&vec![0, 7])));
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct SampledInstances {
    instances: Instances,
    size: usize,
    seed: u64,
}

/// One triple of a motif. Its hyperedges are in the order A, B, C of the motif's `regions`, which for a temporal motif
/// is the order of time. In an h-motif, the first hyperedge to have arrived with a set stands for its repeats.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Instance {
    /// The id of the motif.
    pub motif: usize,
    /// The handles of the three hyperedges.
    pub hyperedges: [Hyperedge; 3],
    /// Their keys.
    pub keys: [Key; 3],
    /// Their vertices, ascending.
    pub members: [Vec<Vertex>; 3],
    /// Their times, where they have one.
    pub times: [Option<i64>; 3],
}

impl Instances {
    /// The instances of the h-motif with this id, from 1 to 26.
    pub fn new(motif: usize) -> Self {
        Self { motif, temporal: None, around: None }
    }

    /// Makes the id that of a temporal motif, from 1 to 96, under this δ and this rule for ties.
    #[must_use]
    pub fn temporal(self, temporal: Temporal) -> Self {
        Self { temporal: Some(temporal), ..self }
    }

    /// Keeps only the triples in which some hyperedge holds this vertex.
    #[must_use]
    pub fn around(self, vertex: Vertex) -> Self {
        Self { around: Some(vertex), ..self }
    }

    /// Draws this many in place of listing all.
    #[must_use]
    pub fn sample(self, size: usize) -> SampledInstances {
        SampledInstances { instances: self, size, seed: 0 }
    }

    /// The sentence that says that there is no instance.
    #[doc(hidden)]
    pub fn absence(&self) -> String {
        let (kind, within) =
            if self.temporal.is_some() { ("temporal motif", " within delta") } else { ("h-motif", "") };
        let around = if self.around.is_some() { " around that vertex" } else { "" };
        format!("{kind} {} has no instance{within}{around}", self.motif)
    }

    fn query<B: InstanceKernels>(&self, store: &Hypergraph<B>) -> Result<InstanceQuery> {
        let ids = if self.temporal.is_some() { venn::TEMPORAL_MOTIFS.len() } else { venn::MOTIFS.len() };
        if !(1..=ids).contains(&self.motif) {
            return Err(Error::InvalidArgument(format!(
                "there is no motif {}: h-motifs have the ids 1 to 26, and temporal motifs, which need a delta, 1 to 96",
                self.motif
            )));
        }
        let around = self.around.map(|vertex| store.vertices.known(vertex)).transpose()?;
        let among = match (self.temporal, self.around) {
            (None, _) => Among::Sets(store.hyperedges().iter().map(|handle| handle.slot_hint()).collect()),
            (Some(temporal), None) => Among::Events(temporal.all_events(store)?),
            (Some(temporal), Some(vertex)) => Among::Events(temporal.events_around(store, vertex)?),
        };
        Ok(InstanceQuery { motif: self.motif - 1, around, among })
    }
}

impl SampledInstances {
    /// Sets the seed, which is 0 by default.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }
}

/// A copy of some hyperedges in users' ids.
#[derive(Debug)]
struct Copies {
    details: Vec<(Hyperedge, Key, Option<i64>)>,
    members: Lists,
}

impl Copies {
    fn new<B: InstanceKernels>(store: &Hypergraph<B>, slots: &[u32]) -> Result<Self> {
        let (catalog, mut members) = (&store.catalog, store.incidence.read(Side::Hyperedges, slots)?);
        members.items_mut().iter_mut().for_each(|slot| *slot = store.vertices.vertex(*slot));
        let details = |&slot: &u32| (catalog.handle(slot), Key(catalog.record(slot).key), catalog.time(slot));
        Ok(Self { details: slots.iter().map(details).collect(), members: B::HOST.sets(members) })
    }

    fn instance(&self, motif: usize, triple: Triple) -> Instance {
        let details = triple.map(|at| self.details[at as usize]);
        Instance {
            motif,
            hyperedges: details.map(|(handle, ..)| handle),
            keys: details.map(|(_, key, _)| key),
            members: triple.map(|at| self.members[at as usize].to_vec()),
            times: details.map(|(.., time)| time),
        }
    }
}

/// The instances of a motif, each once, as they were when [`Instances`] was computed. The store may change meanwhile.
#[derive(Debug)]
pub struct InstanceListing {
    motif: usize,
    hyperedges: Copies,
    listing: Box<dyn Listing>,
}

impl InstanceListing {
    /// The next instance, under a monitor that may cancel a long search for it. A later call goes on from there.
    ///
    /// # Errors
    /// [`Error::Cancelled`].
    pub fn next_with(&mut self, monitor: &Monitor) -> Result<Option<Instance>> {
        Ok(self.listing.next(monitor)?.map(|triple| self.hyperedges.instance(self.motif, triple)))
    }
}

impl Iterator for InstanceListing {
    type Item = Instance;

    fn next(&mut self) -> Option<Instance> {
        self.next_with(&Monitor::default()).expect("only a monitor can stop a search")
    }
}

impl<B: InstanceKernels> Analysis<Hypergraph<B>> for Instances {
    type Output = InstanceListing;

    fn compute(&self, store: &Hypergraph<B>, monitor: &Monitor) -> Result<InstanceListing> {
        let query = self.query(store)?;
        let listing = store.backend.list_instances(&store.incidence, &query, monitor)?;
        Ok(InstanceListing { motif: self.motif, hyperedges: Copies::new(store, query.among.slots())?, listing })
    }
}

impl<B: InstanceKernels> Analysis<Hypergraph<B>> for SampledInstances {
    type Output = Vec<Instance>;

    fn compute(&self, store: &Hypergraph<B>, monitor: &Monitor) -> Result<Vec<Instance>> {
        let (Self { instances, size, seed }, query) = (*self, self.instances.query(store)?);
        if size > LARGEST_SAMPLE {
            return Err(Error::InvalidArgument(format!("a sample has at most {LARGEST_SAMPLE} instances, not {size}")));
        }
        let triples = store.backend.sample_instances(&store.incidence, &query, size, seed, monitor)?;
        if triples.len() < size {
            return Err(Error::InvalidArgument(format!("{}, so there is none to sample", instances.absence())));
        }
        let copies = Copies::new(store, query.among.slots())?;
        Ok(triples.into_iter().map(|triple| copies.instance(instances.motif, triple)).collect())
    }
}
