//! Distances from a source, and betweenness.
#![cfg(feature = "frontend")]

use crate::frontend::{Description, Job, Need, OptionKind, OptionSpec, UNDIRECTED, UNWEIGHTED};
use crate::{Betweenness, Bfs, ShortestPaths};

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
    examples: "Example:\n  hypertide betweenness papers.txt --source 7",
    needs: &[],
    options: &[
        OptionSpec { help: "Take only the paths from this vertex [default: from all]", is_required: false, ..SOURCE },
        UNWEIGHTED,
        UNDIRECTED,
    ],
    bind: |given| {
        let analysis = given.set(Betweenness::new(), "source", Betweenness::source);
        Job::everywhere(analysis, |shares, report| report.values("betweenness", || shares.iter()))
    },
};
