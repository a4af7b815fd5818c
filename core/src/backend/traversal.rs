//! The kernels that walk a graph or a hypergraph in rounds.
//!
//! Each is a plain description of its job. A store that can do the job implements [`Run`] for it, with
//! its state in its own buffers; the loop, the test for the end, progress and cancelling are the
//! algorithm's. All outputs have one value for each vertex slot. Repairs are optional: without one, a
//! tracked result is recomputed.

use std::borrow::Cow;

use super::EdgeChange;
use crate::{Error, Monitor, Outcome, Result};

/// A job that is done in rounds.
pub trait Kernel: 'static {
    /// What steers a round.
    type Step;
    /// What a round reports.
    type Report;
    /// The value that each vertex slot ends up with.
    type Value: Copy + Default + Send + Sync + 'static;
}

/// A store that runs the kernel `K`. It must not change between the calls.
pub trait Run<K: Kernel>: 'static {
    /// What lasts from round to round.
    type State;

    /// Sets the state up.
    fn begin(&self, kernel: K) -> Result<Self::State>;

    /// Does one round.
    fn round(&self, state: &mut Self::State, step: K::Step) -> Result<K::Report>;

    /// Fetches the result.
    fn finish(&self, state: Self::State) -> Result<Vec<K::Value>>;

    /// Fetches the result, and keeps what is needed to repair it.
    fn keep(&self, state: Self::State) -> Result<Kept<Self, K::Value>> {
        Ok((self.finish(state)?, None))
    }

    /// The result of all the rounds that there can be, if this store has a faster way to it than round by round.
    fn at_once(&self, _monitor: &Monitor) -> Result<Option<Vec<K::Value>>> {
        Ok(None)
    }
}

/// A kernel's values, and what repairs them if anything does.
pub type Kept<S, V> = (Vec<V>, Option<Box<dyn KernelRepair<S, V>>>);

/// A store that runs every traversal.
pub trait Traversal:
    Run<Levels> + Run<Distances> + Run<Ranks> + Run<Labels> + Run<Peeling> + Run<Dependencies> + Run<Greedy>
{
}

impl<T> Traversal for T where
    T: Run<Levels> + Run<Distances> + Run<Ranks> + Run<Labels> + Run<Peeling> + Run<Dependencies> + Run<Greedy>
{
}

/// A finished kernel that follows the batches of its store.
pub trait KernelRepair<S: ?Sized, V>: Send + Sync {
    /// Catches up with a batch that the store has taken. After an error, or after giving up, it must be dropped.
    fn repair(&mut self, store: &S, delta: &Delta<'_>, monitor: &Monitor) -> Result<Outcome<ValuePatch<V>>>;
}

/// The net effect of a batch, as a traversal sees it. The kernel's source, if it has one, stays.
#[derive(Clone, Debug, Default)]
pub struct Delta<'a> {
    /// Vertex slots that came into use.
    pub added_vertices: Vec<u32>,
    /// Vertex slots that became free. All their edges or pins are among `edges`.
    pub removed_vertices: Vec<u32>,
    /// The edges that change. A hypergraph is taken as its bipartite graph: each pin is an edge of weight 1 from
    /// the vertex to the hyperedge, and the pins of one hyperedge lie together and ascend.
    pub edges: Cow<'a, [EdgeChange]>,
    /// Each hyperedge that is new or has another weight, with its weight.
    pub crossings: Vec<(u32, f64)>,
}

/// What a repair changed.
#[derive(Clone, Debug, Default)]
pub struct ValuePatch<V> {
    /// Vertex slots with their values. Every added vertex is there; of repeated slots the last holds.
    pub values: Vec<(u32, V)>,
    /// How many rounds went over the whole store.
    pub rounds: usize,
}

/// What a round over a frontier reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Advance {
    /// How many vertices and hyperedges it dealt with.
    pub work: usize,
    /// Whether another round is needed.
    pub more: bool,
}

macro_rules! frontier_kernel {
    ($kernel:ty, $value:ty) => {
        impl Kernel for $kernel {
            type Step = ();
            type Report = Advance;
            type Value = $value;
        }
    };
}

/// The number of steps from a source; [`NONE`](crate::NONE) where there is no path.
#[derive(Debug)]
pub struct Levels {
    /// The slot of the source.
    pub source: u32,
}
frontier_kernel!(Levels, u32);

/// The least weight of a path from a source; infinity where there is none.
///
/// A negative weight anywhere is [`Error::NegativeWeight`], and a
/// distance past the largest float is [`Error::Overflow`].
#[derive(Debug)]
pub struct Distances {
    /// The slot of the source.
    pub source: u32,
    /// The weight of each hyperedge slot; 1 past the end. It is empty for a graph, whose store has the weights.
    pub crossings: Vec<f64>,
}
frontier_kernel!(Distances, f64);

/// A small number for each weak component: from scratch, its lowest vertex slot.
#[derive(Debug)]
pub struct Labels;
frontier_kernel!(Labels, u32);

/// Core numbers. In a directed graph a degree counts the edges of both directions.
#[derive(Debug)]
pub struct Peeling;
frontier_kernel!(Peeling, u32);

/// Whether each vertex joins an independent set, which it does if that completes no edge or hyperedge.
#[derive(Debug)]
pub struct Greedy {
    /// The vertex slots, in the order in which they may join.
    pub order: Vec<u32>,
}
frontier_kernel!(Greedy, bool);

/// PageRank. One call may take several rounds, but none past the end.
///
/// After a repair the values are the ranks times a common factor.
#[derive(Debug)]
pub struct Ranks {
    /// The walk, and when it has been followed far enough.
    pub walk: Walk,
    /// The chance that a jump lands in each vertex slot.
    pub teleport: Vec<f64>,
    /// Whether jumps land evenly on all vertices, those of later batches too.
    pub uniform: bool,
    /// For a walk that follows the weights, those of the hyperedges as in [`Distances::crossings`].
    pub crossings: Option<Vec<f64>>,
    /// If given, exactly this many rounds of the power iteration are wanted, from `teleport` on. Otherwise any method
    /// will do that gets within the tolerance.
    pub rounds: Option<usize>,
}

/// Refuses a negative weight.
pub fn check_weights(weights: impl IntoIterator<Item = f64>) -> Result<()> {
    let lowest = weights.into_iter().fold(0.0, f64::min);
    if lowest < 0.0 { Err(Error::NegativeWeight(lowest)) } else { Ok(()) }
}

/// Checks the sum of the weights that leave a vertex, by which a weighted walk divides. A negative number stands for
/// a negative weight.
pub fn check_strength(strength: f64) -> Result<()> {
    check_weights([strength])?;
    if strength != 0.0 && !(1e-280..=1e280).contains(&strength) {
        return Err(Error::Overflow("the weights at a vertex must sum to 0, or to between 1e-280 and 1e280"));
    }
    Ok(())
}

impl Kernel for Ranks {
    type Step = ();
    type Report = Convergence;
    type Value = f64;
}

/// How far an iteration has come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Convergence {
    /// The rounds since its start.
    pub rounds: usize,
    /// A bound on the L1 error that is left.
    pub error: f64,
}

/// The parameters of a random walk with jumps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Walk {
    /// The chance that the walk goes on; below 1.
    pub damping: f64,
    /// The L1 error that is allowed.
    pub tolerance: f64,
}

impl Walk {
    /// A bound on the L1 error after some rounds of the power iteration, of which the last changed the ranks by
    /// `change`. Each round shrinks the error by the damping, which also ends a run that rounding keeps from settling.
    pub fn error(self, rounds: usize, change: f64) -> f64 {
        (change * self.damping / (1.0 - self.damping)).min(2.0 * self.damping.powf(rounds as f64))
    }
}

/// The sum of Brandes' dependencies. A round adds those of some source slots.
#[derive(Debug)]
pub struct Dependencies;

impl Kernel for Dependencies {
    type Step = Vec<u32>;
    type Report = ();
    type Value = f64;
}
