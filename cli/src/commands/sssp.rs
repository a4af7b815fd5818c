use hypertide::ShortestPaths;

use crate::failure::Result;
use crate::flags::{Need, Shared};
use crate::runner::Job;

/// The least total weight of a path from a source to each vertex
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  hypertide sssp roads.txt --directed --source 7 --values")]
pub(crate) struct Args {
    /// The vertex to start from
    #[arg(long, value_name = "V")]
    source: String,
    #[command(flatten)]
    shared: Shared,
}

pub(crate) fn run(args: &Args) -> Result {
    let mut job = Job::read(&args.shared, &[Need::Weights])?;
    let source = job.vertex(&args.source)?;
    on_any_store!(job, |session| {
        let paths = session.track(ShortestPaths::new(source))?;
        session.follow(|live, report| {
            report.field("reached", live[paths].reached());
            report.field("farthest", live[paths].farthest());
            report.values(live[paths].iter());
            Ok(())
        })
    })
}
