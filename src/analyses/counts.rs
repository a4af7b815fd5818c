//! What the families of motifs share: some options, and how counts and estimates are shown.
#![cfg(feature = "frontend")]

use std::fmt::Display;

use crate::Estimates;
use crate::frontend::{OptionKind, OptionSpec, Report, Value};
use crate::io::plot::Chart;

/// The regions of the motif with an id, as the library's results give them.
pub(super) type Regions = fn(usize) -> Option<[bool; 7]>;

/// A table's column: its heading, and a cell for each motif.
pub(super) type Column = (&'static str, Vec<String>);

pub(super) const ESTIMATE: OptionSpec = OptionSpec::new(
    "estimate",
    "E",
    OptionKind::Real(
        |error| error > 0.0 && error < 1.0,
        "expected a relative error above 0 and below 1, such as 0.01 for 1%",
    ),
    "Estimate the counts from a sample, with intervals. E is the relative error of the common motifs: 0.01 is 1%",
);

pub(super) const SIGNIFICANCE: OptionSpec =
    OptionSpec::new("significance", "N", OptionKind::U32(1), "Compare the counts with those of N random hypergraphs");

/// The option that names a null model, with the help that says which is the default.
pub(super) const fn null(help: &'static str) -> OptionSpec {
    let option = OptionSpec::new("null", "MODEL", OptionKind::Choice(&["chung-lu", "shuffle"]), help);
    OptionSpec { requires: Some("significance"), ..option }
}

pub(super) const AROUND: OptionSpec = OptionSpec {
    conflicts: &["estimate"],
    ..OptionSpec::new(
        "around",
        "V",
        OptionKind::Vertex,
        "Count only the triples in which some hyperedge holds this vertex",
    )
};

/// What follows the title of a picture of estimates.
pub(super) const ESTIMATED: &str = ", estimated, with 95% intervals";

/// A bar for each motif: the lower end of its interval, its value and the upper end.
pub(super) fn chart(name: &str, bars: impl Iterator<Item = [f64; 3]>, regions: Regions) -> Chart {
    Chart::Motifs { y: name.into(), bars: bars.collect(), regions: each(regions).collect() }
}

fn each(regions: Regions) -> impl Iterator<Item = [bool; 7]> {
    (1..).map_while(regions)
}

pub(super) fn column(heading: &'static str, cells: &[impl Display]) -> Column {
    (heading, cells.iter().map(|cell| format!("{cell:.3}")).collect())
}

/// Reports exact counts.
pub(super) fn describe_counts<const N: usize>(counts: [u128; N], regions: Regions, report: &mut Report<'_>) {
    report.headings = ["motif", "count"];
    report.field("counts", Value::list(counts));
    report.field("total", counts.iter().sum::<u128>());
    report.text = Some(Box::new(move |_| table(regions, &[column("count", &counts)])));
    let bars = counts.into_iter().map(|count| [count as f64; 3]);
    report.picture = Some(Box::new(move |_| (String::new(), chart("triples", bars, regions))));
}

/// Reports estimates with their intervals.
pub(super) fn describe_estimates<'a, const N: usize>(
    found: &'a Estimates<N>,
    regions: Regions,
    report: &mut Report<'a>,
) {
    report.headings = ["motif", "estimate"];
    report.field("estimated", true);
    report.field("counts", Value::list(*found.counts()));
    report.field("total", found.total());
    report.field("low", Value::list(*found.low()));
    report.field("high", Value::list(*found.high()));
    report.text = Some(Box::new(move |_| table(regions, &estimate_columns(found)) + footnote(found.is_exact())));
    let bar = |motif: usize| [found.low(), found.counts(), found.high()].map(|counts| counts[motif] as f64);
    report.picture = Some(Box::new(move |_| (ESTIMATED.into(), chart("triples", (0..N).map(bar), regions))));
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
