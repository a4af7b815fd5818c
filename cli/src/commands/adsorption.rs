use std::collections::BTreeMap;
use std::path::PathBuf;

use hypertide::Adsorption;
use hypertide::io::Seeds;

use super::pagerank::Walk;

use crate::failure::Result;
use crate::flags::Shared;
use crate::runner::Job;

/// Label distributions, spread from seed vertices by the PageRank walk
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  hypertide adsorption papers.txt --labels fields.txt --json --values")]
pub(crate) struct Args {
    /// The seeds, one a line: a vertex, its label and, if it is not 1, a weight
    #[arg(long, value_name = "FILE")]
    labels: PathBuf,
    #[command(flatten)]
    walk: Walk,
    #[command(flatten)]
    shared: Shared,
}

pub(crate) fn run(args: &Args) -> Result {
    let mut job = Job::read(&args.shared, &[])?;
    let Seeds { names, seeds, .. } = Seeds::read(&args.labels, &mut job.dataset)?;
    job.name(seeds.iter().map(|&(vertex, ..)| vertex));
    let adsorption = Adsorption::weighted(seeds).damping(args.walk.damping).tolerance(args.walk.tolerance);
    let named = |shares: &[f64]| -> BTreeMap<&String, f64> { names.iter().zip(shares.iter().copied()).collect() };
    on_any_store!(job, |session| {
        let shares = session.track(adsorption)?;
        session.follow(|live, report| {
            report.field("iterations", live[shares].iterations());
            report.values(live[shares].iter().map(|(vertex, shares)| (vertex, named(shares))));
            Ok(())
        })
    })
}
