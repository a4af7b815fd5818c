//! The temporal motifs.
#![cfg(feature = "frontend")]

use super::counts::{AROUND, ESTIMATE, Regions, describe_counts, describe_estimates};
use crate::frontend::{Arguments, Description, Job, Need, OptionKind, OptionSpec};
use crate::{Estimated, Temporal, TemporalCounts, Ties};

const REGIONS: Regions = TemporalCounts::regions;
const DELTA: &str = "The longest time from the first of a triple to the last: a number or, on dates, a length like 1h";
const TIES: &str = "Whether equal times in a triple go by order of arrival, or the triple is skipped [default: order]";

pub(super) const TEMPORAL: Description = Description {
    name: "temporal",
    about: "The 96 temporal motifs: connected triples of hyperedges that lie close in time",
    examples: "\
Examples:
  hypertide temporal mail.temporal.txt --delta 3600 --window 604800 --step 86400
  hypertide temporal mail.temporal.txt --delta 2592000 --estimate 0.01",
    needs: &[Need::Times],
    options: &[
        OptionSpec { is_required: true, ..OptionSpec::new("delta", "D", OptionKind::Duration, DELTA) },
        OptionSpec::new("ties", "TIES", OptionKind::Choice(&["order", "skip"]), TIES),
        ESTIMATE,
        OptionSpec::new("seed", "S", OptionKind::U64, "The seed of an estimate's sample [default: 0]"),
        AROUND,
    ],
    bind,
};

fn bind(given: &Arguments) -> Job {
    let skips = given.get::<String>("ties").is_some_and(|ties| ties == "skip");
    let analysis = Temporal::new(given.required("delta")).ties(if skips { Ties::Skip } else { Ties::Order });
    if let Some(vertex) = given.get("around") {
        return Job::hypergraphs(analysis.around(vertex), |found, report| {
            describe_counts(*found.counts(), REGIONS, report)
        });
    }
    match given.get("estimate") {
        Some(error) => {
            let analysis = given.set(analysis.estimate(error), "seed", Estimated::seed);
            Job::hypergraphs(analysis, |found, report| describe_estimates(found, REGIONS, report))
        }
        None => Job::hypergraphs(analysis, |found, report| describe_counts(*found.counts(), REGIONS, report)),
    }
}
