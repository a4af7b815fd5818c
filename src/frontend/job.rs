//! An analysis with its options set and its type erased.

use std::any::Any;
use std::sync::Arc;

use super::report::{Keys, Report};
use crate::{Analysis, Cpu, Error, Graph, Hypergraph, Live, Monitor, Result, Store, Tracked};

#[cfg(feature = "cuda")]
type Gpu = crate::Cuda;
/// Without CUDA, the bounds on the second back end say nothing new.
#[cfg(not(feature = "cuda"))]
type Gpu = Cpu;

/// An analysis whose output is `T` on the stores `S` and `S2`.
pub trait OnBoth<S: Store, S2: Store, T>: Analysis<S, Output = T> + Analysis<S2, Output = T> + Clone {}

impl<S: Store, S2: Store, T, A: Analysis<S, Output = T> + Analysis<S2, Output = T> + Clone> OnBoth<S, S2, T> for A {}

/// An analysis of any type on the store `S`.
pub(super) trait AnyAnalysis<S: Store>: Send + Sync {
    fn compute_once(&self, store: &S, monitor: &Monitor) -> Result<Box<dyn Any + Send>>;
    fn track(&self, live: &mut Live<S>) -> Result<Tracked<()>>;
}

impl<S: Store, A: Analysis<S> + Clone> AnyAnalysis<S> for A {
    fn compute_once(&self, store: &S, monitor: &Monitor) -> Result<Box<dyn Any + Send>> {
        self.admit(store)?;
        Ok(Box::new(self.compute(store, monitor)?))
    }

    fn track(&self, live: &mut Live<S>) -> Result<Tracked<()>> {
        live.track(self.clone()).map(Tracked::erased)
    }
}

pub(super) type Describe = Arc<dyn for<'a> Fn(&'a dyn Any, &'a dyn Keys) -> Report<'a> + Send + Sync>;

/// A function that fills a report from an output of type `T`.
pub trait Describes<T>: for<'a> Fn(&'a T, &mut Report<'a>) + Send + Sync + 'static {}

impl<T, F: for<'a> Fn(&'a T, &mut Report<'a>) + Send + Sync + 'static> Describes<T> for F {}

/// An analysis for each store that it runs on, and how its output is reported.
pub struct Job {
    /// Each is a `Box<dyn AnyAnalysis<S>>`, for its own `S`.
    analyses: Vec<Box<dyn Any + Send + Sync>>,
    pub(super) describe: Describe,
    /// Whether it runs on the CUDA back end.
    pub has_cuda: bool,
    /// Another job that offers the tables, and that is run once, after the last batch.
    pub afterwards: Option<Box<Job>>,
}

impl Job {
    /// A job on the one store `S`, which is on the CPU. [`and`](Self::and) adds the other kind.
    pub fn on_cpu<S: Store, A: Analysis<S> + Clone>(analysis: A, describe: impl Describes<A::Output>) -> Self {
        let describe: Describe = Arc::new(move |output, store| {
            let mut report = Report::new(store);
            describe(output.downcast_ref().expect("the job's own output"), &mut report);
            report
        });
        Self { analyses: Vec::new(), describe, has_cuda: false, afterwards: None }.and::<S>(analysis)
    }

    /// A job on hypergraphs and graphs, on the CPU alone.
    pub fn cpu_only<T>(analysis: impl OnBoth<Hypergraph<Cpu>, Graph<Cpu>, T>, describe: impl Describes<T>) -> Self {
        Self::on_cpu::<Hypergraph<Cpu>, _>(analysis.clone(), describe).and::<Graph<Cpu>>(analysis)
    }

    /// A job on hypergraphs, on every back end.
    pub fn hypergraphs<T>(
        analysis: impl OnBoth<Hypergraph<Cpu>, Hypergraph<Gpu>, T>,
        describe: impl Describes<T>,
    ) -> Self {
        let job = Self::on_cpu::<Hypergraph<Cpu>, _>(analysis.clone(), describe);
        Self { has_cuda: true, ..job }.and::<Hypergraph<Gpu>>(analysis)
    }

    /// A job on graphs, on every back end.
    pub fn graphs<T>(analysis: impl OnBoth<Graph<Cpu>, Graph<Gpu>, T>, describe: impl Describes<T>) -> Self {
        let job = Self::on_cpu::<Graph<Cpu>, _>(analysis.clone(), describe);
        Self { has_cuda: true, ..job }.and::<Graph<Gpu>>(analysis)
    }

    /// A job on hypergraphs and graphs, on every back end.
    pub fn everywhere<T>(
        analysis: impl OnBoth<Hypergraph<Cpu>, Hypergraph<Gpu>, T> + OnBoth<Graph<Cpu>, Graph<Gpu>, T>,
        describe: impl Describes<T>,
    ) -> Self {
        Self::hypergraphs(analysis.clone(), describe).and::<Graph<Cpu>>(analysis.clone()).and::<Graph<Gpu>>(analysis)
    }

    /// Lets the job run on the store `S` too, with the same type of output.
    pub fn and<S: Store>(mut self, analysis: impl Analysis<S> + Clone) -> Self {
        self.analyses.push(Box::new(Box::new(analysis) as Box<dyn AnyAnalysis<S>>));
        self
    }

    /// Whether it runs on graphs, or else on hypergraphs.
    pub fn takes(&self, graphs: bool) -> bool {
        if graphs { self.on::<Graph<Cpu>>().is_ok() } else { self.on::<Hypergraph<Cpu>>().is_ok() }
    }

    pub(super) fn on<S: Store>(&self) -> Result<&dyn AnyAnalysis<S>> {
        let found = self.analyses.iter().find_map(|analysis| analysis.downcast_ref::<Box<dyn AnyAnalysis<S>>>());
        let lacking = || Error::InvalidArgument("this result does not run on this store and back end".into());
        found.map(Box::as_ref).ok_or_else(lacking)
    }
}
