use hypertide::Components;

use crate::failure::Result;
use crate::flags::Shared;
use crate::runner::Job;

/// Connected components, each named after one of its vertices
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  hypertide components papers.txt --updates changes.txt")]
pub(crate) struct Args {
    #[command(flatten)]
    shared: Shared,
}

pub(crate) fn run(args: &Args) -> Result {
    let job = Job::read(&args.shared, &[])?;
    on_any_store!(job, |session| {
        let components = session.track(Components::new())?;
        session.follow(|live, report| {
            let (parts, labels) = (&live[components], report.labels);
            report.field("components", parts.count());
            report.field("largest", parts.largest());
            // Names cost a pass over the vertices, so they are found only if the values are read.
            let names = std::iter::once_with(|| parts.iter()).flatten();
            report.values(names.map(|(vertex, name)| (vertex, labels.vertex_text(name))));
            Ok(())
        })
    })
}
