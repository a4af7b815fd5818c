//! `selftest`: every kernel of a back end against the CPU, on generated data, in a report that a user can send us.

mod cases;
mod data;

use std::io::{self, Write};
use std::time::{Duration, Instant};

use hypertide::Strategy;
use hypertide::frontend::AnyBackend;

use self::cases::Case;
use self::data::Data;
use crate::failure::{Failure, Result};
use crate::flags::Backend;

/// Check a GPU: run every kernel against the CPU on generated data, and print a report with both times
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  hypertide selftest --backend cuda > report.txt")]
pub(crate) struct Args {
    /// The back end to check. For the CPU, its repairs are checked against computing anew
    #[arg(long, value_enum, default_value = "cuda")]
    backend: Backend,
    /// About how long to take. Each job runs once on small data, and then on larger data while its share of this lasts
    #[arg(long, value_name = "S", default_value_t = 60)]
    seconds: u32,
}

/// The hyperedges of the smallest and the largest data. Each is twice as large as the one before.
const SIZES: [u32; 2] = [1 << 8, 1 << 20];

/// A run is expected to take up to this many times as long as the one before.
const GROWTH: u32 = 4;

/// The largest run of a case, or its first that failed.
struct Row {
    size: u32,
    /// The times of the CPU and of the checked back end, or what went wrong.
    outcome: Result<[Duration; 2], String>,
}

fn check(case: &Case, backend: &AnyBackend, allowed: Duration) -> Row {
    let reference = if matches!(backend, AnyBackend::Cpu(_)) { Strategy::Recompute } else { Strategy::Incremental };
    let compare = |size| -> hypertide::Result<_> {
        let data = Data::new(size)?;
        let expected = case.run(&data, &AnyBackend::default(), reference)?;
        let found = case.run(&data, backend, Strategy::Incremental)?;
        Ok(case.difference(&expected, &found).map_or(Ok([expected.time, found.time]), Err))
    };
    let (start, mut size) = (Instant::now(), SIZES[0]);
    loop {
        let (began, outcome) = (Instant::now(), compare(size).unwrap_or_else(|error| Err(error.to_string())));
        if outcome.is_err() || size >= SIZES[1] || start.elapsed() + GROWTH * began.elapsed() > allowed {
            return Row { size, outcome };
        }
        size *= 2;
    }
}

/// The lines on a GPU, after its kernels have been compiled.
fn describe(backend: &AnyBackend) -> Result<Vec<(&'static str, String)>> {
    match backend {
        AnyBackend::Cpu(_) => Ok(Vec::new()),
        #[cfg(feature = "cuda")]
        AnyBackend::Cuda(gpu) => {
            let (start, mut lines) = (Instant::now(), Vec::from(gpu.description()));
            let compiled = gpu.load_kernels().map(|()| format!("{:.1} s", start.elapsed().as_secs_f64()));
            lines.push(("compiling", compiled.unwrap_or_else(|error| format!("FAILED: {error}"))));
            if hypertide::StandIn::get().is_some() {
                lines.push(("note", "this is the stand-in for the driver, so the times are not those of a GPU".into()));
            }
            Ok(lines)
        }
    }
}

/// How many of a GPU's kernels have run.
fn coverage(backend: &AnyBackend) -> Option<String> {
    match backend {
        AnyBackend::Cpu(_) => None,
        #[cfg(feature = "cuda")]
        AnyBackend::Cuda(gpu) => {
            let kernels = gpu.launched();
            let missed = Vec::from_iter(kernels.iter().filter(|(_, has_run)| !has_run).map(|&(name, _)| name));
            Some(match missed[..] {
                [] => format!("All {} kernels have run.", kernels.len()),
                _ => format!("Of {} kernels, these have not run: {}.", kernels.len(), missed.join(", ")),
            })
        }
    }
}

pub(crate) fn run(args: &Args) -> Result {
    let (start, backend, mut out) = (Instant::now(), args.backend.open()?, io::stdout());
    let (system, threads) =
        (format!("{} on {}", std::env::consts::OS, std::env::consts::ARCH), rayon::current_num_threads());
    writeln!(out, "{:<11}{}, {system}, {threads} CPU threads", "hypertide", env!("CARGO_PKG_VERSION"))?;
    describe(&backend)?.iter().try_for_each(|(heading, text)| writeln!(out, "{heading:<11}{text}"))?;
    writeln!(out, "\nEach job builds its store, computes its result, and follows three batches. Times are in ms.")?;
    writeln!(out, "The size is the number of hyperedges, and a graph has four times as many edges.\n")?;
    let checked = if args.backend == Backend::Cuda { "CUDA" } else { "repairing" };
    writeln!(out, "{:<36}{:>8}{:>11}{checked:>11}  result", "job", "size", "CPU")?;

    let (cases, mut failures) = (cases::all(), 0);
    for (case, left) in cases.iter().zip((1..=cases.len() as u32).rev()) {
        let allowed = Duration::from_secs(args.seconds.into()).saturating_sub(start.elapsed()) / left;
        let Row { size, outcome } = check(case, &backend, allowed);
        failures += usize::from(outcome.is_err());
        let [cpu, other] = outcome.as_ref().map_or_else(
            |_| ["-"; 2].map(String::from),
            |times| times.map(|time| format!("{:.1}", 1e3 * time.as_secs_f64())),
        );
        let verdict = outcome.map_or_else(|cause| format!("FAILED {cause}"), |_| "ok".into());
        writeln!(out, "{:<36}{size:>8}{cpu:>11}{other:>11}  {verdict}", case.name)?;
    }
    writeln!(out)?;
    coverage(&backend).iter().try_for_each(|line| writeln!(out, "{line}"))?;
    if failures > 0 {
        return Err(Failure::Input(format!("{failures} of {} jobs failed: please send us the report", cases.len())));
    }
    Ok(writeln!(out, "All {} jobs agree with the CPU.", cases.len())?)
}
