//! s-walks, on which two vertices are a step apart if they share at least s hyperedges.
//!
//! Aksoy, Joslyn, Ortiz Marrero, Praggastis and Purvine, "Hypernetwork science via high-order hypergraph walks". They
//! walk between hyperedges, which is the same walk on the dual.

mod cliques;

use std::sync::Mutex;

use hypertide_algos::SetFamily;
use hypertide_cpu::toolkit::Pairs;

#[cfg(feature = "frontend")]
use crate::frontend::{OptionKind, OptionSpec};
use crate::{
    Analysis, Betweenness, Cpu, Error, Graph, GraphData, Lists, Monitor, Partition, PerVertex, Result, Storage,
};

#[cfg(feature = "frontend")]
pub(super) const S: OptionSpec = OptionSpec::new(
    "s",
    "S",
    OptionKind::U32(1),
    "Step between vertices that share at least S hyperedges; with --dual, between hyperedges [default: 1]",
);

/// The most members of cliques, or ends of steps, that a search holds. With what it builds on them, they take 8 GB.
const MOST_HELD: usize = 400_000_000;

fn too_many_steps(s: u32) -> Error {
    Error::InvalidArgument(format!(
        "the steps for s = {s} need a graph of over {} million edges: raise s",
        MOST_HELD / 2_000_000
    ))
}

/// Calls `take`, from any thread, with sets of vertex slots. Two vertices are a step apart if some set holds both.
fn for_each_cliques<S: SetFamily>(store: &S, s: u32, monitor: &Monitor, take: &cliques::Take<'_>) -> Result<()> {
    match s {
        0 => Err(Error::InvalidArgument("s must be at least 1".into())),
        1 => take(store.sets()?),
        // No two vertices of a graph share two edges.
        _ if S::IS_GRAPH => Ok(()),
        _ => cliques::find(store.sets()?, store.vertex_map().slots(), s, monitor, take),
    }
}

/// Returns all those sets, in an order that depends on the threads.
pub(super) fn cliques_of(store: &impl SetFamily, s: u32, monitor: &Monitor) -> Result<Lists> {
    let all = Mutex::new(Lists::default());
    for_each_cliques(store, s, monitor, &|cliques| {
        let mut all = all.lock().expect("nothing panics under this lock");
        cliques.iter().filter(|clique| clique.len() >= 2).for_each(|clique| all.push(clique.iter().copied()));
        if s > 1 && all.items().len() > MOST_HELD { Err(too_many_steps(s)) } else { Ok(()) }
    })?;
    Ok(all.into_inner().expect("nothing panics under this lock"))
}

/// The s-components: the vertices that are joined by steps between two that share at least s hyperedges, repeats
/// included. For those of the hyperedges, take the dual. With s = 1 they are the [`Components`](crate::Components).
///
/// # Cost
/// A vertex of degree d costs the lesser of the C(d, s) choices among its hyperedges and the sum of their sizes. No
/// line graph is held. A tracked result is recomputed after each batch.
///
/// # Errors
/// [`Error::InvalidArgument`] if s is 0.
///
/// # Example
/// ```
/// use hypertide::{Cpu, Hypergraph, SComponents};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), [[1, 2, 3], [2, 3, 4]])?;
/// let parts = hypergraph.compute(SComponents::new(2))?;
/// assert!(parts.count() == 3 && parts.connected(2, 3));
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct SComponents {
    s: u32,
}

impl SComponents {
    /// The components for this s, which is at least 1.
    pub fn new(s: u32) -> Self {
        Self { s }
    }
}

/// Returns the root of a vertex in a forest, and halves the path to it.
fn root(parents: &mut [u32], mut vertex: u32) -> u32 {
    while parents[vertex as usize] != vertex {
        parents[vertex as usize] = parents[parents[vertex as usize] as usize];
        vertex = parents[vertex as usize];
    }
    vertex
}

impl<S: SetFamily<Backend = Cpu>> Analysis<S> for SComponents {
    type Output = Partition;

    fn compute(&self, store: &S, monitor: &Monitor) -> Result<Partition> {
        let slots = 0..store.vertex_map().slots() as u32;
        let forest = Mutex::new(Vec::from_iter(slots.clone()));
        for_each_cliques(store, self.s, monitor, &|cliques| {
            let parents = &mut forest.lock().expect("nothing panics under this lock")[..];
            for step in cliques.iter().flat_map(|clique| clique.windows(2)) {
                let (one, other) = (root(parents, step[0]), root(parents, step[1]));
                parents[one.max(other) as usize] = one.min(other);
            }
            Ok(())
        })?;
        let mut parents = forest.into_inner().expect("nothing panics under this lock");
        Ok(Partition::from_labels(store.vertex_map(), slots.map(|slot| root(&mut parents, slot)).collect()))
    }
}

/// The s-betweenness: the [`Betweenness`] of the simple graph that joins two vertices if they share at least s
/// hyperedges. A step counts once however many hyperedges make it, so even with s = 1 this differs from the betweenness
/// of the hypergraph itself.
///
/// # Cost
/// That graph is held, since each path must be counted once. A tracked result is recomputed after each batch.
///
/// # Errors
/// [`Error::InvalidArgument`] if s is 0 or the graph has over 200 million edges, and those of [`Betweenness`].
///
/// # Example
/// ```
/// use hypertide::{Betweenness, Cpu, Hypergraph, SBetweenness};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), [vec![1, 2, 3], vec![1, 2], vec![2, 3]])?;
/// assert_eq!(hypergraph.compute(SBetweenness::new(2))?.get(2), Some(2.0));
/// assert_eq!(hypergraph.compute(SBetweenness::new(2).of(Betweenness::new().source(1)))?.get(2), Some(1.0));
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct SBetweenness {
    s: u32,
    paths: Betweenness,
}

impl SBetweenness {
    /// The betweenness for this s, which is at least 1, from all sources.
    pub fn new(s: u32) -> Self {
        Self { s, paths: Betweenness::new() }
    }

    /// Takes the source or the samples of this analysis.
    #[must_use]
    pub fn of(self, paths: Betweenness) -> Self {
        Self { paths, ..self }
    }
}

impl<S: SetFamily<Backend = Cpu>> Analysis<S> for SBetweenness
where
    Betweenness: Analysis<S, Output = PerVertex<f64>>,
{
    type Output = PerVertex<f64>;

    fn compute(&self, store: &S, monitor: &Monitor) -> Result<PerVertex<f64>> {
        if S::IS_GRAPH && self.s == 1 {
            return self.paths.compute(store, monitor);
        }
        let (vertices, cliques) = (store.vertex_map(), cliques_of(store, self.s, monitor)?.into_sets());
        let pairs = Pairs::new(&cliques, vertices.slots(), MOST_HELD as u64 / 2, monitor);
        let pairs =
            pairs.map_err(|error| if error == Error::OverPairLimit { too_many_steps(self.s) } else { error })?;
        let of = |(slot, vertex)| pairs.row(slot).iter().map(move |pair| [vertex, vertices.vertex(pair.other)]);
        let (edges, vertices) = (vertices.iter().flat_map(of).collect(), vertices.iter().map(|(_, id)| id).collect());
        let data = GraphData { edges, vertices, ..GraphData::default() };
        let graph = Graph::from_data(*store.hardware(), &data, Storage::Blocks)?;
        <Betweenness as Analysis<Graph<Cpu>>>::compute(&self.paths, &graph, monitor)
    }

    fn admit(&self, store: &S) -> Result<()> {
        self.paths.admit(store)
    }
}
