//! What `motifs` and `temporal` share: the flag `--estimate`, and how counts and estimates are shown.

use std::fmt::Display;

use hypertide::io::plot;
use hypertide::{Cpu, Estimates, Hypergraph};

use crate::failure::{Failure, Result};
use crate::flags::{Backend, Shared};
use crate::runner::{Job, Report, Session};

/// The regions of the motif with an id, as the library's results give them.
pub(super) type Regions = fn(usize) -> Option<[bool; 7]>;

/// A table's column: its heading, and a cell for each motif.
pub(super) type Column = (&'static str, Vec<String>);

/// Parses the value of `--estimate`.
pub(super) fn relative_error(text: &str) -> Result<f64, &'static str> {
    let error = text.parse().ok().filter(|&error| error > 0.0 && error < 1.0);
    error.ok_or("expected a relative error above 0 and below 1, such as 0.01 for 1%")
}

/// Refuses `--estimate` on another back end than the CPU, before any file is read.
pub(super) fn check_backend(estimate: Option<f64>, flags: &Shared) -> Result {
    if estimate.is_some() && !matches!(flags.backend, Backend::Cpu) {
        return Err(Failure::usage("--estimate runs only on the CPU: use --backend cpu"));
    }
    Ok(())
}

pub(super) fn open_on_cpu(job: Job<'_>) -> Result<Session<'_, Hypergraph<Cpu>>> {
    let mut session = Session::<Hypergraph<Cpu>>::open(Cpu::default(), job)?;
    session.arrange()?;
    Ok(session)
}

/// What the notice of a long exact count suggests. `instead_of` names a flag that rules an estimate out.
pub(super) fn advice(flags: &Shared, instead_of: Option<&str>) -> String {
    let backend = if matches!(flags.backend, Backend::Cpu) { "" } else { " with --backend cpu" };
    let instead = instead_of.map(|flag| format!(", in place of {flag},")).unwrap_or_default();
    format!("--estimate 0.01{backend}{instead} gives the common motifs to within 1%, usually much sooner")
}

pub(super) fn each(regions: Regions) -> impl Iterator<Item = [bool; 7]> {
    (1..).map_while(regions)
}

pub(super) fn column(heading: &'static str, cells: &[impl Display]) -> Column {
    (heading, cells.iter().map(|cell| format!("{cell:.3}")).collect())
}

/// Reports exact counts.
pub(super) fn describe_counts(counts: &[u128], regions: Regions, report: &mut Report<'_>) {
    report.field("counts", counts);
    report.field("total", counts.iter().sum::<u128>());
    report.table(|| table(regions, &[column("count", counts)]));
    report.picture(|title| plot::motifs(title, counts.iter().map(|&count| count as f64).zip(each(regions))));
}

/// Reports estimates with their intervals.
pub(super) fn describe_estimates<const N: usize>(found: &Estimates<N>, regions: Regions, report: &mut Report<'_>) {
    report.field("estimated", true);
    report.field("counts", &found.counts()[..]);
    report.field("total", found.total());
    report.field("low", &found.low()[..]);
    report.field("high", &found.high()[..]);
    report.table(|| table(regions, &estimate_columns(found)) + footnote(found.is_exact()));
    report.picture(|title| {
        let bar = |motif: usize| [found.low(), found.counts(), found.high()].map(|counts| counts[motif] as f64);
        plot::estimated_motifs(title, (0..N).map(bar).zip(each(regions)))
    });
}

pub(super) fn estimate_columns<const N: usize>(found: &Estimates<N>) -> [Column; 3] {
    [column("estimate", found.counts()), column("low", found.low()), column("high", found.high())]
}

/// What stands below a table of estimates.
pub(super) fn footnote(is_exact: bool) -> &'static str {
    if is_exact {
        "\nThe exact count was cheaper than a sample, so these estimates are exact.\n"
    } else {
        "\nEstimated from a sample. Each value lies between its low and high with 95% confidence.\n"
    }
}

/// A row for each motif, with a mark under each region of its Venn diagram that holds a vertex.
pub(super) fn table(regions: Regions, columns: &[Column]) -> String {
    const REGIONS: [&str; 7] = ["a", "b", "c", "ab", "bc", "ca", "abc"];
    let mark = |(name, filled): (&&str, bool)| format!("{:<1$}", if filled { "x" } else { "." }, name.len());
    let mut rows = vec![format!("motif  {}", REGIONS.join(" "))];
    for (id, filled) in (1..).zip(each(regions)) {
        rows.push(format!("{id:>5}  {}", Vec::from_iter(REGIONS.iter().zip(filled).map(mark)).join(" ")));
    }
    for (heading, cells) in columns {
        let cells = || [*heading].into_iter().chain(cells.iter().map(String::as_str));
        let width = cells().map(str::len).max().unwrap_or(0);
        rows.iter_mut().zip(cells()).for_each(|(row, cell)| *row += &format!("  {cell:>width$}"));
    }
    rows.join("\n") + "\n"
}
