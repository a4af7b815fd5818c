//! All degrees and all sizes at once. They are analyses only so that they become results like any other.

use hypertide::frontend::{Description, Job, Table};
use hypertide::{Analysis, Cpu, Graph, Hyperedge, Hypergraph, Monitor, Result, Vertex};

pub(crate) const DEGREES: Description = Description {
    name: "degrees",
    about: "The degree of each vertex",
    examples: "",
    needs: &[],
    options: &[],
    bind: |_| {
        let job = Job::on_cpu::<Hypergraph<Cpu>, _>(Degrees, |all, report| report.values("degree", || all.clone()));
        job.and::<Graph<Cpu>>(Degrees)
    },
};

pub(crate) const SIZES: Description = Description {
    name: "sizes",
    about: "The size of each hyperedge",
    bind: |_| {
        Job::on_cpu(Sizes, |all, report| {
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

impl Analysis<Hypergraph<Cpu>> for Degrees {
    type Output = Vec<(Vertex, usize)>;

    fn compute(&self, store: &Hypergraph<Cpu>, _: &Monitor) -> Result<Self::Output> {
        store.degrees()
    }
}

impl Analysis<Graph<Cpu>> for Degrees {
    type Output = Vec<(Vertex, usize)>;

    fn compute(&self, store: &Graph<Cpu>, _: &Monitor) -> Result<Self::Output> {
        store.degrees()
    }
}

#[derive(Clone)]
struct Sizes;

impl Analysis<Hypergraph<Cpu>> for Sizes {
    type Output = Vec<(Hyperedge, usize)>;

    fn compute(&self, store: &Hypergraph<Cpu>, _: &Monitor) -> Result<Self::Output> {
        store.sizes()
    }
}
