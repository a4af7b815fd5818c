use std::array::from_fn;
use std::io::{self, Write};
use std::path::PathBuf;

use hypertide::io::{Labels, csv_cell, plot, write_file};
use hypertide::{HyperedgeMotifs, Key, MotifCounts, MotifSignificance, Motifs, Significance, SignificanceEstimates};

use super::counts::{self, Regions, column, describe_counts, describe_estimates};
use crate::failure::Result;
use crate::flags::Shared;
use crate::runner::{Job, Report, check_folder};

const EXAMPLES: &str = "\
Examples:
  hypertide motifs papers.txt
  hypertide motifs papers.txt --updates changes.txt --json
  hypertide motifs papers.txt --estimate 0.01
  hypertide motifs papers.txt --significance 5 --plot profile.svg";

const REGIONS: Regions = MotifCounts::regions;

/// The 26 h-motifs: connected triples of distinct hyperedges, by how they overlap
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Write a CSV row for each distinct vertex set after the last batch: its first hyperedge's name and 26 counts
    #[arg(long, value_name = "OUT")]
    per_hyperedge: Option<PathBuf>,
    /// Compare the counts with those of N random hypergraphs
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    significance: Option<u32>,
    /// Estimate the counts from a sample, with intervals. E is the relative error of the common motifs: 0.01 is 1%
    #[arg(long, value_name = "E", value_parser = counts::relative_error, allow_negative_numbers = true)]
    #[arg(conflicts_with_all = ["shard", "per_hyperedge"])]
    estimate: Option<f64>,
    /// The seed of the random hypergraphs, and of an estimate's sample
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Count only part I of N. Parts 1 to N add up to the whole; part 0 is part N
    #[arg(long, value_name = "I/N", value_parser = shard, conflicts_with_all = ["significance", "per_hyperedge"])]
    shard: Option<(u32, u32)>,
    #[command(flatten)]
    shared: Shared,
}

fn shard(text: &str) -> Result<(u32, u32), &'static str> {
    let numbers = text.split_once('/').and_then(|(part, parts)| part.parse::<u32>().ok().zip(parts.parse().ok()));
    let valid = numbers.filter(|&(part, parts)| parts > 0 && part <= parts);
    valid.map(|(part, parts)| (part % parts, parts)).ok_or("expected a part and a number of parts, such as 2/8")
}

pub(crate) fn run(args: &Args) -> Result {
    args.per_hyperedge.as_deref().map(check_folder).transpose()?;
    counts::check_backend(args.estimate, &args.shared)?;
    let mut job = Job::read(&args.shared, &[])?;
    if let Some(error) = args.estimate {
        return estimate(args, error, job);
    }
    job.writes_files |= args.per_hyperedge.is_some();
    let in_the_way = args.shard.map(|_| "--shard").or(args.per_hyperedge.as_ref().map(|_| "--per-hyperedge"));
    on_hypergraph!(job, |session| {
        session.advise_if_long(counts::advice(&args.shared, in_the_way));
        let mut by_set = None;
        if let Some(samples) = args.significance {
            let compared = session.track(Significance::new(samples).seed(args.seed))?;
            session.follow(|live, report| {
                describe_significance(&live[compared], report);
                Ok(())
            })?;
        } else if args.per_hyperedge.is_some() && !session.changes {
            // The rows hold each triple three times, so they give the counts too.
            let rows = *by_set.insert(session.track(HyperedgeMotifs::new())?);
            session.follow(|live, report| {
                let thrice =
                    live[rows].iter().fold([0; 26], |sums, (_, row)| from_fn(|at| sums[at] + u128::from(row[at])));
                describe_counts(&thrice.map(|count| count / 3), REGIONS, report);
                Ok(())
            })?;
        } else {
            let (part, parts) = args.shard.unwrap_or((0, 1));
            let counts = session.track(Motifs::new().shard(part, parts))?;
            session.follow(|live, report| {
                describe_counts(live[counts].counts(), REGIONS, report);
                Ok(())
            })?;
        }
        let Some(path) = &args.per_hyperedge else { return Ok(()) };
        let by_set = by_set.map_or_else(|| session.track(HyperedgeMotifs::new()), Ok)?;
        let rows = session.live[by_set].iter().map(|(handle, row)| Ok((session.live.store().key(handle)?, row)));
        let rows = rows.collect::<Result<Vec<_>>>()?;
        Ok(write_file(path, |out| write_rows(&rows, &session.labels, out))?)
    })
}

fn estimate(args: &Args, error: f64, job: Job<'_>) -> Result {
    let mut session = counts::open_on_cpu(job)?;
    if let Some(samples) = args.significance {
        let compared = session.track(Significance::new(samples).estimate(error).seed(args.seed))?;
        return session.follow(|live, report| {
            describe_estimated_significance(&live[compared], report);
            Ok(())
        });
    }
    let estimates = session.track(Motifs::new().estimate(error).seed(args.seed))?;
    session.follow(|live, report| {
        describe_estimates(&live[estimates], REGIONS, report);
        Ok(())
    })
}

/// Adds to the fields of the counts, and replaces their table and picture.
fn describe_significance(found: &MotifSignificance, report: &mut Report<'_>) {
    let (counts, significance, profile) = (found.counts().counts(), found.significance(), found.profile());
    describe_counts(counts, REGIONS, report);
    report.field("significance", significance);
    report.field("profile", profile);
    report.table(|| {
        let columns = [column("count", counts), column("significance", &significance), column("profile", &profile)];
        counts::table(REGIONS, &columns)
    });
    report.picture(|title| plot::motifs(&format!("{title}: profile"), profile.into_iter().zip(counts::each(REGIONS))));
}

/// The picture shows the significances, since those have intervals and the profile only scales them.
fn describe_estimated_significance(found: &SignificanceEstimates, report: &mut Report<'_>) {
    let (low, significance, high) = (found.significance_low(), found.significance(), found.significance_high());
    describe_estimates(found.counts(), REGIONS, report);
    report.field("significance", significance);
    report.field("significance_low", low);
    report.field("significance_high", high);
    report.field("profile", found.profile());
    report.table(|| {
        let mut columns = match found.counts() {
            exact if exact.is_exact() => vec![column("count", exact.counts())],
            estimates => counts::estimate_columns(estimates).into(),
        };
        columns.extend([column("significance", &significance), column("low", &low), column("high", &high)]);
        columns.push(column("profile", &found.profile()));
        counts::table(REGIONS, &columns) + counts::footnote(found.is_exact())
    });
    report.picture(|title| {
        let bars = (0..26).map(|motif| [low[motif], significance[motif], high[motif]]);
        plot::estimated_motifs(&format!("{title}: significance"), bars.zip(counts::each(REGIONS)))
    });
}

fn write_rows(rows: &[(Key, &[u64; 26])], labels: &Labels, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "hyperedge{}", String::from_iter((1..=26).map(|id| format!(",m{id}"))))?;
    for &(key, counts) in rows {
        write!(out, "{}", csv_cell(&labels.hyperedge_text(key)))?;
        counts.iter().try_for_each(|count| write!(out, ",{count}"))?;
        writeln!(out)?;
    }
    Ok(())
}
