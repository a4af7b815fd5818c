use hypertide::{Temporal, TemporalCounts, Ties};

use super::counts::{self, describe_counts, describe_estimates};
use crate::failure::{Failure, Result};
use crate::flags::{Need, Shared};
use crate::runner::Job;

const EXAMPLES: &str = "\
Examples:
  hypertide temporal mail.temporal.txt --delta 3600 --window 604800 --step 86400
  hypertide temporal mail.temporal.txt --delta 2592000 --estimate 0.01";

/// The 96 temporal motifs: connected triples of hyperedges that lie close in time
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The longest time from the first of a triple to the last: a number or, on dates, a length like 1h
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    delta: String,
    /// What becomes of a triple in which two times are equal
    #[arg(long, value_enum, default_value = "order")]
    ties: TieRule,
    /// Estimate the counts from a sample, with intervals. E is the relative error of the common motifs: 0.01 is 1%
    #[arg(long, value_name = "E", value_parser = counts::relative_error, allow_negative_numbers = true)]
    estimate: Option<f64>,
    /// The seed of an estimate's sample
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    shared: Shared,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum TieRule {
    /// The first to arrive comes first
    Order,
    /// It is left out
    Skip,
}

pub(crate) fn run(args: &Args) -> Result {
    if args.delta.starts_with('-') {
        return Err(Failure::usage(format_args!("--delta must not be negative, and is {}", args.delta)));
    }
    counts::check_backend(args.estimate, &args.shared)?;
    let job = Job::read(&args.shared, &[Need::Times])?;
    let analysis = Temporal::new(job.duration(&args.delta)?).ties(match args.ties {
        TieRule::Order => Ties::Order,
        TieRule::Skip => Ties::Skip,
    });
    if let Some(error) = args.estimate {
        let mut session = counts::open_on_cpu(job)?;
        let estimates = session.track(analysis.estimate(error).seed(args.seed))?;
        return session.follow(|live, report| {
            describe_estimates(&live[estimates], TemporalCounts::regions, report);
            Ok(())
        });
    }
    on_hypergraph!(job, |session| {
        session.advise_if_long(counts::advice(&args.shared, None));
        let temporal = session.track(analysis)?;
        session.follow(|live, report| {
            describe_counts(live[temporal].counts(), TemporalCounts::regions, report);
            Ok(())
        })
    })
}
