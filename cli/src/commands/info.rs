use hypertide::frontend::{AnyLive, Report};

use super::analysis::{Request, run_all};
use crate::failure::Result;
use crate::flags::Shared;

/// Sizes: vertices, hyperedges, pins, the largest hyperedge and degree, and the store's memory
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  hypertide info papers.txt --json")]
pub(crate) struct Args {
    #[command(flatten)]
    shared: Shared,
}

pub(crate) fn run(mut args: Args) -> Result {
    args.shared.command = "info";
    run_all(&args.shared, &[Request::default()], None)
}

pub(super) fn describe(live: &AnyLive) -> hypertide::Result<Report<'_>> {
    let (mut report, [max_size, max_degree]) = (Report::new(live), live.maxima()?);
    report.field("pins", live.sizes().pins);
    report.field("max_size", max_size);
    report.field("max_degree", max_degree);
    report.field("bytes", live.bytes());
    Ok(report)
}
