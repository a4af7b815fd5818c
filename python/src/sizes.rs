//! All degrees and all sizes at once. They are analyses only so that they become results like any other.

use hypertide::frontend::{Description, Job, Table};
use hypertide::{Analysis, Backend, Graph, Hyperedge, Hypergraph, Monitor, Result, Vertex};

pub(crate) const DEGREES: Description = Description {
    name: "degrees",
    about: "The degree of each vertex",
    examples: "",
    needs: &[],
    options: &[],
    bind: |_| Job::everywhere(Degrees, |all, report| report.values("degree", || all.clone())),
};

pub(crate) const SIZES: Description = Description {
    name: "sizes",
    about: "The size of each hyperedge",
    bind: |_| {
        Job::hypergraphs(Sizes, |all, report| {
            let store = report.store;
            report.table("values", move || {
                let named = Vec::from_iter(all.iter().map(|&(hyperedge, size)| (store.key(hyperedge), size)));
                Table::new(&["hyperedge", "value"], named.into_iter().map(|(key, size)| [key.into(), size.into()]))
            });
        })
    },
    ..DEGREES
};

#[derive(Clone)]
struct Degrees;

impl<B: Backend> Analysis<Hypergraph<B>> for Degrees {
    type Output = Vec<(Vertex, usize)>;

    fn compute(&self, store: &Hypergraph<B>, _: &Monitor) -> Result<Self::Output> {
        store.degrees()
    }
}

impl<B: Backend> Analysis<Graph<B>> for Degrees {
    type Output = Vec<(Vertex, usize)>;

    fn compute(&self, store: &Graph<B>, _: &Monitor) -> Result<Self::Output> {
        store.degrees()
    }
}

#[derive(Clone)]
struct Sizes;

impl<B: Backend> Analysis<Hypergraph<B>> for Sizes {
    type Output = Vec<(Hyperedge, usize)>;

    fn compute(&self, store: &Hypergraph<B>, _: &Monitor) -> Result<Self::Output> {
        store.sizes()
    }
}
