use hypertide::PageRank;

use crate::failure::Result;
use crate::flags::Shared;
use crate::runner::Job;

/// PageRank, plain or personalised
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  hypertide pagerank papers.txt\n  hypertide pagerank links.txt --directed --source 7 --json --values"
)]
pub(crate) struct Args {
    /// The vertex on which all jumps land [default: any]
    #[arg(long, value_name = "V")]
    source: Option<String>,
    #[command(flatten)]
    walk: Walk,
    #[command(flatten)]
    shared: Shared,
}

pub(crate) fn run(args: &Args) -> Result {
    let mut job = Job::read(&args.shared, &[])?;
    let mut pagerank = PageRank::new().damping(args.walk.damping).tolerance(args.walk.tolerance);
    if let Some(source) = &args.source {
        pagerank = pagerank.source(job.vertex(source)?);
    }
    on_any_store!(job, |session| {
        let ranks = session.track(pagerank)?;
        session.follow(|live, report| {
            report.field("iterations", live[ranks].iterations());
            report.values(live[ranks].iter());
            Ok(())
        })
    })
}

#[derive(Debug, clap::Args)]
pub(super) struct Walk {
    /// The chance that the walk goes on
    #[arg(long, value_name = "D", default_value_t = 0.85, value_parser = damping)]
    pub(super) damping: f64,
    /// The L1 error that is allowed
    #[arg(long, value_name = "E", default_value = "1e-6", value_parser = tolerance)]
    pub(super) tolerance: f64,
}

fn damping(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|damping| (0.0..1.0).contains(damping)).ok_or("it must be at least 0 and below 1")
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&tolerance| tolerance > 0.0).ok_or("it must be a number above 0")
}
