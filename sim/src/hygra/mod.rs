//! The ChGraph paper's own baseline and workloads: programs in the style of Hygra, in which each active element pushes
//! its value to all of its neighbours. They are its Algorithm 1 in the order of the indices, and its Algorithm 2 along
//! chains.

mod programs;
mod push;

use hypertide_algos::{Hypergraph, Network, Transaction};
use hypertide_core::backend::check_weights;
use hypertide_core::{Monitor, Result, Vertex};
use hypertide_cpu::Cpu;

use self::push::Pusher;
use crate::{Figures, Machine, Schedule};

/// An algorithm as the ChGraph paper runs it. Each variant says which value it gives a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Program {
    /// The number of steps from this vertex, or infinity.
    Bfs(Vertex),
    /// The least weight of a path from this vertex, or infinity, by the method of Bellman and Ford.
    ShortestPaths(Vertex),
    /// The rank after this many rounds, with a damping of 0.85.
    PageRank(u32),
    /// 1 in a maximal independent set, which the vertices join in a fixed random order, and otherwise 0.
    IndependentSet,
    /// The dependency of this source on the vertex.
    Betweenness(Vertex),
    /// A number that the vertices of a component share, by label propagation.
    Components,
    /// The core number.
    Cores,
}

impl Machine {
    /// Runs a program that pushes from each active element, as Hygra does, and returns the value of each vertex and what
    /// that would cost on this machine. Under [`Schedule::Index`] this is the ChGraph paper's baseline, and under the
    /// other two its GLA and ChGraph. The arrays are the paper's too: offsets and ids of 4 bytes, and values of 8.
    ///
    /// # Cost
    /// As [`run`](Self::run).
    ///
    /// # Errors
    /// [`Error::InvalidArgument`](hypertide_core::Error::InvalidArgument) if a parameter of the machine is out of its
    /// range, [`Error::UnknownVertex`](hypertide_core::Error::UnknownVertex) for a source that is not there, and
    /// [`Error::NegativeWeight`](hypertide_core::Error::NegativeWeight) for shortest paths.
    ///
    /// # Example
    /// ```
    /// use hypertide::sim::{Machine, Program, Schedule};
    /// use hypertide::{Cpu, Hypergraph, Monitor};
    ///
    /// let hypergraph = Hypergraph::from_edges(Cpu::default(), [[1, 2], [2, 3]])?;
    /// let (steps, figures) = Machine::default().push(&hypergraph, Program::Bfs(1), Schedule::Index, &Monitor::default())?;
    /// assert!(steps == [(1, 0.0), (2, 1.0), (3, 2.0)] && figures.cycles > 0);
    /// # Ok::<(), hypertide::Error>(())
    /// ```
    pub fn push(
        &self,
        hypergraph: &Hypergraph<Cpu>,
        program: Program,
        schedule: Schedule,
        monitor: &Monitor,
    ) -> Result<(Vec<(Vertex, f64)>, Figures)> {
        self.trace(hypergraph, schedule, |traced, recorder| {
            let (pusher, vertices) = (Pusher::new(traced, recorder, monitor), traced.vertex_map());
            monitor.begin(0);
            let values = match program {
                Program::Bfs(source) => programs::distances(&pusher, vertices.known(source)?, &[]),
                Program::ShortestPaths(source) => {
                    let weights = traced.crossings();
                    check_weights(weights.iter().copied())?;
                    programs::distances(&pusher, vertices.known(source)?, &weights)
                }
                Program::PageRank(rounds) => programs::ranks(&pusher, vertices.used(), rounds),
                Program::IndependentSet => programs::independent_set(&pusher),
                Program::Betweenness(source) => programs::dependencies(&pusher, vertices.known(source)?),
                Program::Components => programs::components(&pusher),
                Program::Cores => programs::cores(&pusher),
            }?;
            Ok(vertices.slots_by_id().into_iter().map(|slot| (vertices.vertex(slot), values[slot as usize])).collect())
        })
    }
}
