use hypertide::IndependentSet;

use crate::failure::Result;
use crate::flags::Shared;
use crate::runner::Job;

/// A maximal vertex set that holds no hyperedge or edge whole
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  hypertide mis papers.txt --seed 1 --values")]
pub(crate) struct Args {
    /// The seed of the order in which vertices may join
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    shared: Shared,
}

pub(crate) fn run(args: &Args) -> Result {
    let job = Job::read(&args.shared, &[])?;
    on_any_store!(job, |session| {
        let set = session.track(IndependentSet::new().seed(args.seed))?;
        session.follow(|live, report| {
            report.field("size", live[set].size());
            report.values(live[set].membership().iter());
            Ok(())
        })
    })
}
