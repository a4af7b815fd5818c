use hypertide::Cores;

use crate::failure::Result;
use crate::flags::Shared;
use crate::runner::Job;

/// Core numbers
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  hypertide cores friends.txt --graph --values")]
pub(crate) struct Args {
    #[command(flatten)]
    shared: Shared,
}

pub(crate) fn run(args: &Args) -> Result {
    let job = Job::read(&args.shared, &[])?;
    on_any_store!(job, |session| {
        let cores = session.track(Cores::new())?;
        session.follow(|live, report| {
            report.field("max", live[cores].max().unwrap_or(0));
            report.values(live[cores].iter());
            Ok(())
        })
    })
}
