use hypertide::frontend::Report;
use hypertide::io::Kind;

use crate::failure::Result;
use crate::flags::Shared;
use crate::runner::{Input, Session};

/// Sizes: vertices, hyperedges, pins, the largest hyperedge and degree, and the store's memory
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  hypertide info papers.txt --json")]
pub(crate) struct Args {
    #[command(flatten)]
    shared: Shared,
}

pub(crate) fn run(mut args: Args) -> Result {
    args.shared.command = "info";
    let input = Input::read(&args.shared, &[])?;
    let as_graph = input.dataset.kind != Kind::Hypergraph;
    Session::open(input, as_graph)?.follow(&|live| {
        let (mut report, [max_size, max_degree]) = (Report::new(live), live.maxima()?);
        report.field("pins", live.sizes().pins);
        report.field("max_size", max_size);
        report.field("max_degree", max_degree);
        report.field("bytes", live.bytes());
        Ok(report)
    })
}
