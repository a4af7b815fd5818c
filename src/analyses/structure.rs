//! Cores, components and independent sets.
#![cfg(feature = "frontend")]

use super::s_walks::S;
use crate::frontend::{Description, Job, OptionKind, OptionSpec, Report, Value};
use crate::{Components, Cores, IndependentSet, Partition, SComponents};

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
    examples: "\
Examples:
  hypertide components papers.txt --updates changes.txt
  hypertide components papers.txt --dual --s 2",
    needs: &[],
    options: &[S],
    bind: |given| match given.get("s") {
        None | Some(1) => Job::everywhere(Components::new(), components),
        Some(s) => Job::cpu_only(SComponents::new(s), components),
    },
};

fn components<'a>(parts: &'a Partition, report: &mut Report<'a>) {
    report.field("components", parts.count());
    report.field("largest", parts.largest());
    report.values("component", || parts.iter().map(|(vertex, name)| (vertex, Value::Vertex(name))));
}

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
