//! Cores, components and independent sets.
#![cfg(feature = "frontend")]

use crate::frontend::{Description, Job, OptionKind, OptionSpec, Value};
use crate::{Components, Cores, IndependentSet};

pub(super) const CORES: Description = Description {
    name: "cores",
    about: "Core numbers",
    examples: "Example:\n  hypertide cores friends.txt --graph --values",
    needs: &[],
    options: &[],
    bind: |_| {
        Job::everywhere(Cores::new(), |cores, report| {
            report.field("max", cores.max().unwrap_or(0));
            report.values("core number", || cores.iter());
        })
    },
};

pub(super) const COMPONENTS: Description = Description {
    name: "components",
    about: "Connected components, each named after one of its vertices",
    examples: "Example:\n  hypertide components papers.txt --updates changes.txt",
    needs: &[],
    options: &[],
    bind: |_| {
        Job::everywhere(Components::new(), |parts, report| {
            report.field("components", parts.count());
            report.field("largest", parts.largest());
            report.values("component", || parts.iter().map(|(vertex, name)| (vertex, Value::Vertex(name))));
        })
    },
};

pub(super) const INDEPENDENT_SET: Description = Description {
    name: "mis",
    about: "A maximal vertex set that holds no hyperedge or edge whole",
    examples: "Example:\n  hypertide mis papers.txt --seed 1 --values",
    needs: &[],
    options: &[OptionSpec::new(
        "seed",
        "S",
        OptionKind::U64,
        "The seed of the order in which vertices join [default: 0]",
    )],
    bind: |given| {
        Job::everywhere(given.set(IndependentSet::new(), "seed", IndependentSet::seed), |set, report| {
            report.field("size", set.size());
            report.values("in the set", || set.membership().iter());
        })
    },
};
