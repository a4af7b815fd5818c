use hypertide::Triangles;

use crate::failure::Result;
use crate::flags::{Need, Shared};
use crate::runner::Job;

/// A graph's triangles, in all and at each vertex; implies --graph
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  hypertide triangles friends.txt --updates changes.txt")]
pub(crate) struct Args {
    #[command(flatten)]
    shared: Shared,
}

pub(crate) fn run(args: &Args) -> Result {
    let job = Job::read(&args.shared, &[Need::Graph])?;
    on_graph!(job, |session| {
        let triangles = session.track(Triangles::new())?;
        session.follow(|live, report| {
            report.field("triangles", live[triangles].total());
            report.values(live[triangles].iter());
            Ok(())
        })
    })
}
