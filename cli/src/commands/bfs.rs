use hypertide::Bfs;

use crate::failure::Result;
use crate::flags::Shared;
use crate::runner::Job;

/// The number of steps from a source to each vertex
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  hypertide bfs papers.txt --source 7 --values")]
pub(crate) struct Args {
    /// The vertex to start from
    #[arg(long, value_name = "V")]
    source: String,
    #[command(flatten)]
    shared: Shared,
}

pub(crate) fn run(args: &Args) -> Result {
    let mut job = Job::read(&args.shared, &[])?;
    let source = job.vertex(&args.source)?;
    on_any_store!(job, |session| {
        let bfs = session.track(Bfs::new(source))?;
        session.follow(|live, report| {
            report.field("reached", live[bfs].reached());
            report.field("depth", live[bfs].farthest());
            report.values(live[bfs].iter());
            Ok(())
        })
    })
}
