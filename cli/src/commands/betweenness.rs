use hypertide::Betweenness;

use crate::failure::Result;
use crate::flags::Shared;
use crate::runner::Job;

/// Each vertex's share of the shortest paths between others
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  hypertide betweenness papers.txt --source 7")]
pub(crate) struct Args {
    /// Take only the paths from this vertex [default: from all]
    #[arg(long, value_name = "V")]
    source: Option<String>,
    #[command(flatten)]
    shared: Shared,
}

pub(crate) fn run(args: &Args) -> Result {
    let mut job = Job::read(&args.shared, &[])?;
    let mut betweenness = Betweenness::new();
    if let Some(source) = &args.source {
        betweenness = betweenness.source(job.vertex(source)?);
    }
    on_any_store!(job, |session| {
        let shares = session.track(betweenness)?;
        session.follow(|live, report| {
            report.values(live[shares].iter());
            Ok(())
        })
    })
}
