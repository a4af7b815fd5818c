use crate::failure::Result;
use crate::flags::Shared;
use crate::runner::Job;

/// Sizes: vertices, hyperedges, pins, the largest hyperedge and degree, and the store's memory
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  hypertide info papers.txt --json")]
pub(crate) struct Args {
    #[command(flatten)]
    shared: Shared,
}

pub(crate) fn run(args: &Args) -> Result {
    let job = Job::read(&args.shared, &[])?;
    on_hypergraph!(job, |session| session.follow(|live, report| {
        let hypergraph = live.store();
        report.field("pins", hypergraph.pin_count());
        report.field("max_size", hypergraph.max_size()?);
        report.field("max_degree", hypergraph.max_degree()?);
        report.field("bytes", hypergraph.bytes());
        Ok(())
    }))
}
