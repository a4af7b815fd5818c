//! Distances from a source, and betweenness.
#![cfg(feature = "frontend")]

use super::s_walks::S;
use crate::frontend::{Arguments, Description, Job, Need, OptionKind, OptionSpec, Report, UNDIRECTED, UNWEIGHTED};
use crate::{Betweenness, Bfs, PerVertex, SBetweenness, ShortestPaths};

const SAMPLES: &str = "Estimate the sum over all sources from this many random ones";
const SIMPLE: &str = "Count a step between two vertices once, however many hyperedges make it; --s 2 and up always do";

const SOURCE: OptionSpec =
    OptionSpec { is_required: true, ..OptionSpec::new("source", "V", OptionKind::Vertex, "The vertex to start from") };

pub(super) const BFS: Description = Description {
    name: "bfs",
    about: "The number of steps from a source to each vertex",
    examples: "Example:\n  hypertide bfs papers.txt --source 7 --values",
    needs: &[],
    options: &[SOURCE, UNDIRECTED],
    bind: |given| {
        Job::everywhere(Bfs::new(given.required("source")), |reach, report| {
            report.field("reached", reach.reached());
            report.field("depth", reach.farthest());
            report.values("distance", || reach.iter());
        })
    },
};

pub(super) const SHORTEST_PATHS: Description = Description {
    name: "sssp",
    about: "The least total weight of a path from a source to each vertex",
    examples: "Example:\n  hypertide sssp roads.txt --directed --source 7 --values",
    needs: &[Need::Weights],
    options: &[SOURCE, UNDIRECTED],
    bind: |given| {
        Job::everywhere(ShortestPaths::new(given.required("source")), |reach, report| {
            report.field("reached", reach.reached());
            report.field("farthest", reach.farthest());
            report.values("distance", || reach.iter());
        })
    },
};

pub(super) const BETWEENNESS: Description = Description {
    name: "betweenness",
    about: "Each vertex's share of the shortest paths between others",
    examples: "\
Examples:
  hypertide betweenness papers.txt --source 7
  hypertide betweenness papers.txt --samples 1000
  hypertide betweenness papers.txt --dual --s 2",
    needs: &[],
    options: &[
        OptionSpec { help: "Take only the paths from this vertex [default: from all]", is_required: false, ..SOURCE },
        OptionSpec { conflicts: &["source"], ..OptionSpec::new("samples", "N", OptionKind::U32(1), SAMPLES) },
        OptionSpec::new("seed", "S", OptionKind::U64, "The seed of the samples [default: 0]"),
        S,
        OptionSpec::new("simple", "", OptionKind::Switch, SIMPLE),
        UNWEIGHTED,
        UNDIRECTED,
    ],
    bind: betweenness,
};

fn betweenness(given: &Arguments) -> Job {
    let analysis = given.set(Betweenness::new(), "source", Betweenness::source);
    let analysis = given.set(given.set(analysis, "samples", Betweenness::samples), "seed", Betweenness::seed);
    let describe = if given.has("samples") { estimated_shares } else { shares };
    match given.get("s").unwrap_or(1) {
        1 if !given.has("simple") => Job::everywhere(analysis, describe),
        s => Job::cpu_only(SBetweenness::new(s).of(analysis), describe),
    }
}

fn shares<'a>(found: &'a PerVertex<f64>, report: &mut Report<'a>) {
    report.values("betweenness", || found.iter());
}

fn estimated_shares<'a>(found: &'a PerVertex<f64>, report: &mut Report<'a>) {
    report.field("estimated", true);
    shares(found, report);
}
