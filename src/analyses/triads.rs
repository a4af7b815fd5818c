//! Vertex triads in a hypergraph, and triangles in a graph.
#![cfg(feature = "frontend")]

use crate::frontend::{Description, Job, Need, OptionKind, OptionSpec};
use crate::{Triads, Triangles};

pub(super) const MAX_PAIRS: OptionSpec = OptionSpec::new(
    "max_pairs",
    "N",
    OptionKind::U64,
    "Refuse more distinct vertex pairs than this [default: what fits in memory]",
);

pub(super) const TRIADS: Description = Description {
    name: "triads",
    about: "Vertex triads: triangles made of one, two or three hyperedges, and closed and open vertex triples",
    examples: "Example:\n  hypertide triads papers.txt --updates changes.txt",
    needs: &[],
    options: &[MAX_PAIRS],
    bind: |given| {
        Job::hypergraphs(given.set(Triads::new(), "max_pairs", Triads::max_pairs), |counts, report| {
            report.field("type1", counts.type1());
            report.field("type2", counts.type2());
            report.field("type3", counts.type3());
            report.field("closed", counts.closed());
            report.field("open", counts.open());
        })
    },
};

pub(super) const TRIANGLES: Description = Description {
    name: "triangles",
    about: "A graph's triangles, in all and at each vertex; implies --graph",
    examples: "Example:\n  hypertide triangles friends.txt --updates changes.txt",
    needs: &[Need::Graph],
    options: &[],
    bind: |_| {
        Job::graphs(Triangles::new(), |triangles, report| {
            report.field("triangles", triangles.total());
            report.values("triangles", || triangles.iter());
        })
    },
};
