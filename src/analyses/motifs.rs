//! The h-motifs: counted or estimated, for each hyperedge, and against chance.
#![cfg(feature = "frontend")]

use std::array::from_fn;
use std::collections::HashMap;

use super::candidates;
use super::counts::{self, AROUND, ESTIMATE, ESTIMATED, Regions, column, describe_counts, describe_estimates};
use crate::frontend::OptionKind::{self, Shard, U64};
use crate::frontend::{Arguments, Description, Job, NULL_MODELS, OptionSpec, Report, Table, Value};
use crate::{Cpu, HyperedgeMotifCounts, HyperedgeMotifs, Hypergraph, MotifCounts, MotifSignificance, Motifs};
use crate::{NullModel, Significance, SignificanceEstimates};

const REGIONS: Regions = MotifCounts::regions;
const ROWS: &str =
    "Write a CSV row for each distinct vertex set after the last batch: its first hyperedge's name and 26 counts";
const SEED: &str = "The seed of the random hypergraphs, and of an estimate's sample [default: 0]";
const CANDIDATES: &str = "For each set in this file, one a line, count the triples that it forms with two others, whether or not it is there";
const SHARD: &str = "Count only part I of N. Parts 1 to N add up to the whole; part 0 is part N";

pub(super) const MOTIFS: Description = Description {
    name: "motifs",
    about: "The 26 h-motifs: connected triples of distinct hyperedges, by how they overlap",
    examples: "\
Examples:
  hypertide motifs papers.txt
  hypertide motifs papers.txt --updates changes.txt --json
  hypertide motifs papers.txt --estimate 0.01
  hypertide motifs papers.txt --candidates teams.txt --json
  hypertide motifs papers.txt --significance 5 --plot profile.svg",
    needs: &[],
    options: &[
        OptionSpec::new("per_hyperedge", "OUT", OptionKind::Table, ROWS),
        counts::SIGNIFICANCE,
        counts::null("The random hypergraphs keep degrees and sizes on average, or exactly [default: chung-lu]"),
        OptionSpec { conflicts: &["shard", "per_hyperedge"], ..ESTIMATE },
        OptionSpec::new("seed", "S", U64, SEED),
        OptionSpec { conflicts: &["significance", "per_hyperedge"], ..OptionSpec::new("shard", "I/N", Shard, SHARD) },
        OptionSpec { conflicts: &["estimate", "significance", "per_hyperedge", "shard"], ..AROUND },
        OptionSpec {
            conflicts: &["estimate", "significance", "per_hyperedge", "shard", "around"],
            ..OptionSpec::new("candidates", "FILE", OptionKind::Sets, CANDIDATES)
        },
    ],
    bind,
};

fn bind(given: &Arguments) -> Job {
    let (seed, (index, count)) = (given.get("seed").unwrap_or(0), given.get("shard").unwrap_or((0, 1)));
    let (motifs, null) = (Motifs::new().shard(index, count), given.choice("null", NULL_MODELS));
    let against = |samples| Significance::new(samples).seed(seed).null(null.unwrap_or(NullModel::ChungLu));
    if let Some(sets) = given.get("candidates") {
        return candidates::job(sets, given.has_batches);
    }
    if let Some(vertex) = given.get("around") {
        return Job::on_cpu::<Hypergraph<Cpu>, _>(motifs.around(vertex), |found, report| {
            describe_counts(*found.counts(), REGIONS, report);
        });
    }
    let by_hyperedge = || Job::hypergraphs(HyperedgeMotifs::new(), rows);
    let mut job = match (given.get("significance"), given.get("estimate")) {
        (Some(samples), Some(error)) => Job::hypergraphs(against(samples).estimate(error), estimated_significance),
        (Some(samples), None) => Job::hypergraphs(against(samples), significance),
        (None, Some(error)) => Job::hypergraphs(motifs.estimate(error).seed(seed), |found, report| {
            describe_estimates(found, REGIONS, report);
        }),
        (None, None) if given.has("per_hyperedge") && !given.has_batches => return by_hyperedge(),
        (None, None) => Job::hypergraphs(motifs, |found, report| describe_counts(*found.counts(), REGIONS, report)),
    };
    job.afterwards = given.has("per_hyperedge").then(|| by_hyperedge().into());
    job
}

fn rows<'a>(found: &'a HyperedgeMotifCounts, report: &mut Report<'a>) {
    // The rows hold each triple three times, so they give the counts too.
    let thrice = found.iter().fold([0; 26], |sums, (_, row)| from_fn(|at| sums[at] + u128::from(row[at])));
    describe_counts(thrice.map(|count| count / 3), REGIONS, report);
    let store = report.store;
    report.table("per_hyperedge", move || {
        let headings = Vec::from_iter(["hyperedge".into()].into_iter().chain((1..=26).map(|id| format!("m{id}"))));
        let rows = Vec::from_iter(found.iter().map(|(hyperedge, row)| (store.key(hyperedge), *row)));
        Table::new(&headings, rows.into_iter().map(|(key, row)| [key.into(), Value::list(row)]))
    });
    // Every hyperedge that is not empty, with the place of a row above that has its counts.
    report.table("places", move || {
        let places: HashMap<_, _> = found.iter().map(|(_, row)| row).zip(0_usize..).collect();
        let all = Vec::from_iter(found.with_repeats().map(|(hyperedge, row)| (store.key(hyperedge), places[row])));
        Table::new(&["hyperedge", "place"], all.into_iter().map(|(key, place)| [key.into(), place.into()]))
    });
}

/// Adds to the fields of the counts, and replaces their text and picture.
fn significance<'a>(found: &'a MotifSignificance, report: &mut Report<'a>) {
    let (counts, significance, profile) = (found.counts().counts(), found.significance(), found.profile());
    describe_counts(*counts, REGIONS, report);
    report.field("significance", Value::list(significance));
    report.field("profile", Value::list(profile));
    report.field("expected", Value::list(found.expected()));
    report.text = Some(Box::new(move |_| {
        let columns = [column("count", counts), column("significance", &significance), column("profile", &profile)];
        counts::table(REGIONS, &columns)
    }));
    let bars = profile.into_iter().map(|value| [value; 3]);
    report.picture = Some(Box::new(|_| (": profile".into(), counts::chart("normalised significance", bars, REGIONS))));
}

/// The picture shows the significances, since those have intervals and the profile only scales them.
fn estimated_significance<'a>(found: &'a SignificanceEstimates, report: &mut Report<'a>) {
    let (low, significance, high) = (found.significance_low(), found.significance(), found.significance_high());
    describe_estimates(found.counts(), REGIONS, report);
    report.field("significance", Value::list(significance));
    report.field("significance_low", Value::list(low));
    report.field("significance_high", Value::list(high));
    report.field("profile", Value::list(found.profile()));
    report.field("expected", Value::list(found.expected()));
    report.text = Some(Box::new(move |_| {
        let mut columns = match found.counts() {
            exact if exact.is_exact() => vec![column("count", exact.counts())],
            estimates => counts::estimate_columns(estimates).into(),
        };
        columns.extend([column("significance", &significance), column("low", &low), column("high", &high)]);
        columns.push(column("profile", &found.profile()));
        counts::table(REGIONS, &columns) + counts::footnote(found.is_exact())
    }));
    let bars = (0..26).map(move |motif| [low[motif], significance[motif], high[motif]]);
    report.picture =
        Some(Box::new(|_| (format!(": significance{ESTIMATED}"), counts::chart("significance", bars, REGIONS))));
}
