//! Higher-order motifs as a command.
#![cfg(feature = "frontend")]

use super::super::counts::{self, Column, column};
use super::{HigherOrder, HigherOrderCounts, HigherOrderProfile};
use crate::NullModel;
use crate::frontend::{Arguments, Description, Job, NULL_MODELS, OptionKind, OptionSpec, Report, Value, columns};
use crate::io::plot::{Chart, Line};

pub(crate) const HIGHER_ORDER: Description = Description {
    name: "higher-order",
    about: "Higher-order motifs: sets of 3 or 4 vertices, by the hyperedges inside them; a graph's graphlets",
    examples: "\
Examples:
  hypertide higher-order papers.txt
  hypertide higher-order papers.txt --order 4 --updates changes.txt --json
  hypertide higher-order papers.txt --significance 10 --plot profile.svg",
    needs: &[],
    options: &[
        OptionSpec::new(
            "order",
            "K",
            OptionKind::Between(3, 4),
            "The number of vertices in a motif: 3 or 4 [default: 3]",
        ),
        counts::SIGNIFICANCE,
        counts::null("The random hypergraphs keep degrees and sizes on average, or exactly [default: shuffle]"),
        OptionSpec::new("seed", "S", OptionKind::U64, "The seed of the random hypergraphs [default: 0]"),
    ],
    bind,
};

fn bind(given: &Arguments) -> Job {
    let motifs = given.set(HigherOrder::new(), "order", HigherOrder::order);
    let Some(samples) = given.get("significance") else { return Job::cpu_only(motifs, describe) };
    let null = given.choice("null", NULL_MODELS).unwrap_or(NullModel::Shuffle);
    Job::cpu_only(motifs.significance(samples).null(null).seed(given.get("seed").unwrap_or(0)), significance)
}

fn shapes(found: &HigherOrderCounts) -> impl Iterator<Item = Vec<Vec<u8>>> {
    (1..).map_while(|id| HigherOrderCounts::shape(found.order(), id))
}

fn chart(found: &HigherOrderCounts, y: &str, values: impl Iterator<Item = f64>) -> Chart {
    let line = Line { name: String::new(), values: values.map(Some).collect() };
    Chart::Shapes { y: y.into(), lines: vec![line], shapes: shapes(found).collect() }
}

/// A row for each motif with its hyperedges, such as `12 123`. Of the 171, those are left out that are not `shown`.
fn table(found: &HigherOrderCounts, numbers: &[Column], shown: impl Fn(usize) -> bool) -> String {
    let headings = ["motif", "hyperedges"].into_iter().chain(numbers.iter().map(|column| column.0));
    let mut rows = vec![Vec::from_iter(headings.map(String::from))];
    for (at, shape) in shapes(found).enumerate().filter(|&(at, _)| found.order() == 3 || shown(at)) {
        let digits = Vec::from_iter(shape.iter().map(|set| String::from_iter(set.iter().map(u8::to_string))));
        let cells = numbers.iter().map(|column| column.1[at].clone());
        rows.push([format!("{:>5}", at + 1), digits.join(" ")].into_iter().chain(cells).collect());
    }
    match found.counts().len() + 1 - rows.len() {
        0 => columns(&rows, 2),
        absent => format!("{}\nThe other {absent} motifs do not occur.\n", columns(&rows, 2)),
    }
}

fn describe<'a>(found: &'a HigherOrderCounts, report: &mut Report<'a>) {
    let counts = found.counts();
    report.headings = ["motif", "count"];
    report.field("counts", Value::list(counts.iter().copied()));
    report.field("total", found.total());
    report.text = Some(Box::new(|_| table(found, &[column("count", counts)], |at| counts[at] > 0)));
    let bars = counts.iter().map(|&count| count as f64);
    report.picture = Some(Box::new(|_| (String::new(), chart(found, "vertex sets", bars))));
}

/// Adds to the fields of the counts, and replaces their text and picture.
fn significance<'a>(found: &'a HigherOrderProfile, report: &mut Report<'a>) {
    let (counts, expected) = (found.counts(), found.expected());
    describe(counts, report);
    report.field("significance", Value::list(found.significance()));
    report.field("profile", Value::list(found.profile()));
    report.field("expected", Value::list(expected.iter().copied()));
    report.text = Some(Box::new(move |_| {
        let mut numbers = vec![column("count", counts.counts()), column("expected", expected)];
        numbers.extend([column("significance", &found.significance()), column("profile", &found.profile())]);
        table(counts, &numbers, |at| counts.counts()[at] > 0 || expected[at] > 0.0)
    }));
    report.picture =
        Some(Box::new(|_| (": profile".into(), chart(counts, "normalised significance", found.profile().into_iter()))));
}
