//! Measurements in a process of their own, so that its peak memory is theirs.

use std::process::{Command, Stdio};

use hypertide::Truss;

use crate::churn::whole_seconds;
use crate::inputs::{hypergraphs, star};
use crate::measure::on_threads;
use crate::{estimates, motifs, scale};

/// The first argument of such a process.
pub(crate) const FLAG: &str = "--apart";

/// The numbers that a program prints.
pub(crate) fn numbers<const N: usize>(program: &mut Command) -> [f64; N] {
    let output = program.stderr(Stdio::inherit()).output().expect("the program starts");
    assert!(output.status.success(), "{program:?} has failed");
    let text = String::from_utf8_lossy(&output.stdout);
    let numbers = Vec::from_iter(text.split_whitespace().map(|number| number.parse().expect("a number")));
    numbers.try_into().expect("as many numbers as figures")
}

/// What [`serve`] measures for these arguments, and last the megabytes that it took at most.
pub(crate) fn measure<const N: usize>(arguments: [&str; 3]) -> [f64; N] {
    numbers(Command::new(std::env::current_exe().expect("this program")).arg(FLAG).args(arguments))
}

/// The other side of [`measure`].
pub(crate) fn serve([job, first, second]: [&str; 3]) {
    let before = megabytes("VmRSS:");
    let figures = match job {
        "escher" => scale::escher_seconds(first, second),
        "estimate" => estimates::shape_figures(first, second.parse().expect("a part")),
        "tenfold" => vec![scale::tenfold_seconds(first, second.parse().expect("a size"))],
        _ => {
            let data = first.parse().map_or_else(|_| hypergraphs(&[first]).next().expect("the file").1, star);
            vec![on_threads(second.parse().expect("threads"), || match job {
                "motifs" => motifs::checked_seconds(first, &data),
                _ => whole_seconds(&data, Truss::new()),
            })]
        }
    };
    figures.into_iter().chain([megabytes("VmHWM:") - before]).for_each(|figure| println!("{figure}"));
}

/// A field of the process's status on Linux; NaN elsewhere.
fn megabytes(name: &str) -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let value = status.lines().find_map(|line| line.strip_prefix(name)?.trim().strip_suffix(" kB")?.parse().ok());
    value.unwrap_or(f64::NAN) / 1e3
}
