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
    if job.is_graph() {
        return on_graph!(job, |session| session.follow(|live, report| {
            let graph = live.store();
            report.field("pins", 2 * graph.edge_count());
            report.field("max_size", 2 * graph.edge_count().min(1));
            report.field("max_degree", graph.max_degree()?);
            report.field("bytes", graph.bytes());
            Ok(())
        }));
    }
    on_hypergraph!(job, |session| session.follow(|live, report| {
        let hypergraph = live.store();
        report.field("pins", hypergraph.pin_count());
        report.field("max_size", hypergraph.max_size()?);
        report.field("max_degree", hypergraph.max_degree()?);
        report.field("bytes", hypergraph.bytes());
        Ok(())
    }))
}
