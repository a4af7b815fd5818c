use hypertide::io::plot;
use hypertide::{Temporal, TemporalCounts, Ties};

use super::motifs::table;
use crate::failure::{Failure, Result};
use crate::flags::{Need, Shared};
use crate::runner::Job;

/// The 96 temporal motifs: connected triples of hyperedges that lie close in time
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  hypertide temporal mail.temporal.txt --delta 3600 --window 604800 --step 86400")]
pub(crate) struct Args {
    /// The longest time from the first of a triple to the last: a number or, on dates, a length like 1h
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    delta: String,
    /// What becomes of a triple in which two times are equal
    #[arg(long, value_enum, default_value = "order")]
    ties: TieRule,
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
    let job = Job::read(&args.shared, &[Need::Times])?;
    let analysis = Temporal::new(job.duration(&args.delta)?).ties(match args.ties {
        TieRule::Order => Ties::Order,
        TieRule::Skip => Ties::Skip,
    });
    let regions = || (1..).map_while(TemporalCounts::regions);
    on_hypergraph!(job, |session| {
        let temporal = session.track(analysis)?;
        session.follow(|live, report| {
            let counts = live[temporal].counts();
            report.field("counts", &counts[..]);
            report.field("total", live[temporal].total());
            report.table(|| table(counts, regions(), None));
            report.picture(|title| plot::motifs(title, counts.iter().map(|&count| count as f64).zip(regions())));
            Ok(())
        })
    })
}
