//! A model of a processor with and without ChGraph's hardware. Every figure from here is simulated.
//!
//! The CPU engine runs an analysis as it always does, and reports each access to its lists and values. The
//! model deals the visits of each round out to its cores, and plays them through caches and memory. It is
//! repeatable: the same hypergraph gives the same figures on any machine. [`Machine::push`] runs the paper's own
//! programs in place of the engine.

mod cache;
mod hygra;
mod machine;
mod memory;
mod pipeline;
mod recorder;
mod round;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use hypertide_algos::{Analysis, Hypergraph};
use hypertide_core::{Error, Monitor, Result};
use hypertide_cpu::Cpu;

pub use self::hygra::Program;
pub use self::machine::{Cache, Machine, Schedule};
use self::recorder::Recorder;

/// The cost of a simulated run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Figures {
    /// Lines read from main memory or written back to it.
    pub memory_accesses: u64,
    /// The memory accesses for each kind of array, under the names of the ChGraph paper.
    pub by_array: Vec<(&'static str, u64)>,
    /// Cycles of a core, from the first round to the end of the last.
    pub cycles: u64,
}

impl Machine {
    /// Computes a traversal such as [`Bfs`](hypertide_algos::Bfs) or [`PageRank`](hypertide_algos::PageRank),
    /// and returns what it would cost on this machine, from cold caches. The overlap graph is built
    /// beforehand and costs nothing. Other analyses make no accesses that the model sees.
    ///
    /// # Cost
    /// It runs on one thread, on a copy of the hypergraph, and plays every access through the caches, so it is far
    /// slower than the analysis alone.
    ///
    /// # Errors
    /// The errors of the analysis, and [`Error::InvalidArgument`] if a parameter of the machine is out of its range.
    ///
    /// # Example
    /// ```
    /// use hypertide::sim::{Machine, Schedule};
    /// use hypertide::{Bfs, Cpu, Hypergraph};
    ///
    /// let hypergraph = Hypergraph::from_edges(Cpu::default(), (0..100).map(|at| [at, at + 1]))?;
    /// let (reach, figures) = Machine::default().run(&hypergraph, Bfs::new(0), Schedule::Index)?;
    /// assert!(reach.reached() == 101 && figures.cycles > 0);
    /// # Ok::<(), hypertide::Error>(())
    /// ```
    pub fn run<A: Analysis<Hypergraph<Cpu>>>(
        &self,
        hypergraph: &Hypergraph<Cpu>,
        analysis: A,
        schedule: Schedule,
    ) -> Result<(A::Output, Figures)> {
        self.run_with(hypergraph, analysis, schedule, &Monitor::default())
    }

    /// Does what [`run`](Self::run) does, under a monitor that sees the progress and may cancel.
    pub fn run_with<A: Analysis<Hypergraph<Cpu>>>(
        &self,
        hypergraph: &Hypergraph<Cpu>,
        analysis: A,
        schedule: Schedule,
        monitor: &Monitor,
    ) -> Result<(A::Output, Figures)> {
        self.trace(hypergraph, schedule, |traced, _| traced.compute_with(analysis, monitor))
    }

    /// Runs `work` on one thread, on a copy of the hypergraph that follows the schedule and reports to a recorder.
    fn trace<T: Send>(
        &self,
        hypergraph: &Hypergraph<Cpu>,
        schedule: Schedule,
        work: impl FnOnce(&Hypergraph<Cpu>, &Recorder) -> Result<T> + Send,
    ) -> Result<(T, Figures)> {
        self.check()?;
        let (mut traced, recorder) = (hypergraph.clone(), Arc::new(Recorder::new(self, schedule)));
        traced.schedule((schedule != Schedule::Index).then_some(self.chains.chunks(self.cores as u32)))?;
        traced.incidence_mut().set_tracer(recorder.clone());
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
        let pool =
            pool.map_err(|error| Error::InvalidArgument(format!("the simulator's thread did not start: {error}")))?;
        let output = pool.install(|| work(&traced, &recorder))?;
        Ok((output, recorder.figures()))
    }
}
