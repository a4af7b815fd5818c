use hypertide::Triads;

use crate::failure::Result;
use crate::flags::Shared;
use crate::runner::Job;

/// Vertex triads: triangles made of one, two or three hyperedges, and closed and open vertex triples
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  hypertide triads papers.txt --updates changes.txt")]
pub(crate) struct Args {
    /// Refuse more distinct vertex pairs than this [default: 50 million]
    #[arg(long, value_name = "N")]
    max_pairs: Option<u64>,
    #[command(flatten)]
    shared: Shared,
}

pub(crate) fn run(args: &Args) -> Result {
    let job = Job::read(&args.shared, &[])?;
    on_hypergraph!(job, |session| {
        let triads = session.track(args.max_pairs.into_iter().fold(Triads::new(), Triads::max_pairs))?;
        session.follow(|live, report| {
            let counts = &live[triads];
            report.field("type1", counts.type1());
            report.field("type2", counts.type2());
            report.field("type3", counts.type3());
            report.field("closed", counts.closed());
            report.field("open", counts.open());
            Ok(())
        })
    })
}
