//! PageRank and Adsorption, which share their random walk.
#![cfg(feature = "frontend")]

use std::sync::Arc;

use crate::frontend::{Arguments, Description, Job, OptionKind, OptionSpec, UNDIRECTED, UNWEIGHTED, Value, WEIGHTED};
use crate::io::Seeds;
use crate::{Adsorption, PageRank};

const DAMPING: OptionSpec = OptionSpec::new(
    "damping",
    "D",
    OptionKind::Real(|damping| (0.0..1.0).contains(&damping), "it must be at least 0 and below 1"),
    "The chance that the walk goes on [default: 0.85]",
);

const TOLERANCE: OptionSpec = OptionSpec::new(
    "tolerance",
    "E",
    OptionKind::Real(|tolerance| tolerance > 0.0, "it must be a number above 0"),
    "The L1 error that is allowed [default: 1e-6]",
);

pub(super) const PAGERANK: Description = Description {
    name: "pagerank",
    about: "PageRank: plain, personalised or weighted",
    examples: "\
Examples:
  hypertide pagerank papers.txt
  hypertide pagerank links.txt --directed --source 7 --json --values",
    needs: &[],
    options: &[
        OptionSpec::new("source", "V", OptionKind::Vertex, "The vertex on which all jumps land [default: any]"),
        DAMPING,
        TOLERANCE,
        WEIGHTED,
        UNWEIGHTED,
        UNDIRECTED,
    ],
    bind: |given| {
        let analysis = given.set(PageRank::new().weighted(given.has("weighted")), "source", PageRank::source);
        let analysis = given.set(analysis, "damping", PageRank::damping);
        Job::everywhere(given.set(analysis, "tolerance", PageRank::tolerance), |ranks, report| {
            report.field("iterations", ranks.iterations());
            report.values("PageRank", || ranks.iter());
        })
    },
};

const LABELS: &str = "The seeds, one a line: a vertex, its label and, if it is not 1, a weight";

pub(super) const ADSORPTION: Description = Description {
    name: "adsorption",
    about: "Label distributions, spread from seed vertices by the PageRank walk",
    examples: "Example:\n  hypertide adsorption papers.txt --labels fields.txt --json --values",
    needs: &[],
    options: &[
        OptionSpec { is_required: true, ..OptionSpec::new("labels", "FILE", OptionKind::Seeds, LABELS) },
        DAMPING,
        TOLERANCE,
        UNWEIGHTED,
        UNDIRECTED,
    ],
    bind: adsorption,
};

fn adsorption(given: &Arguments) -> Job {
    let Seeds { names, seeds, .. } = given.required("labels");
    let (names, analysis) = (Arc::new(names), given.set(Adsorption::weighted(seeds), "damping", Adsorption::damping));
    Job::everywhere(given.set(analysis, "tolerance", Adsorption::tolerance), move |found, report| {
        let names = Arc::clone(&names);
        report.field("iterations", found.iterations());
        report.values("label", || {
            found.iter().map(move |(vertex, row)| (vertex, Shares(Arc::clone(&names), row.to_vec())))
        });
    })
}

/// The names of the labels, and one vertex's share of each. The names are copied only when its row is read.
#[derive(Clone)]
struct Shares(Arc<Vec<String>>, Vec<f64>);

impl From<Shares> for Value {
    fn from(Shares(names, shares): Shares) -> Self {
        Self::map(names.iter().map(String::as_str).zip(shares))
    }
}
