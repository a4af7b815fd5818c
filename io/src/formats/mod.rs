//! A reader and a writer for each format. Writers get a dataset that `Dataset::write` has tidied and checked.

pub(crate) mod benson;
pub(crate) mod hif;
pub(crate) mod hmetis;
pub(crate) mod json;
mod json_stream;
pub(crate) mod konect;
pub(crate) mod lines;
pub(crate) mod mtx;
mod numbers;
pub(crate) mod snapshot;
pub(crate) mod table;
pub(crate) mod xgi;

use std::io::{self, Write};
use std::path::Path;

use hypertide_core::Vertex;

use crate::error::bail;
use crate::fields::{Fields, data_lines};
use crate::value::Values;
use crate::{Dataset, Format, Kind, Reader, Result};

/// One text file on its way into a dataset.
pub(crate) struct Reading<'a> {
    pub(crate) options: &'a Reader,
    pub(crate) path: &'a Path,
    pub(crate) out: Dataset,
    pub(crate) values: Values,
    /// Whether the reader has itself swapped vertices and hyperedges.
    pub(crate) swapped: bool,
}

impl Reading<'_> {
    pub(crate) fn read(&mut self, format: Format, text: &str) -> Result<()> {
        if data_lines(text).next().is_none() && !matches!(format, Format::Konect | Format::Snap) {
            bail!("the file is empty: it has only blank lines and comments");
        }
        match format {
            Format::Lines if self.is_graph() || self.options.columns.is_some() => lines::read_edges(self, text, false),
            Format::Lines | Format::Timed => lines::read(self, text, format == Format::Timed),
            Format::Snap => lines::read_edges(self, text, true),
            Format::Hif => hif::read(self, text),
            Format::Xgi => xgi::read(self, text),
            Format::Benson => benson::read(self),
            Format::Konect => konect::read(self, text),
            Format::Hmetis => hmetis::read(self, text),
            Format::Mtx => mtx::read(self, text),
            Format::Csv => table::read(self, text),
            Format::Tide => bail!("this is not a snapshot"),
        }
    }

    fn is_graph(&self) -> bool {
        self.out.kind != Kind::Hypergraph
    }

    /// Appends an edge. One that goes both ways is two in a directed graph.
    fn edge(&mut self, [from, to]: [Vertex; 2], both_ways: bool, weight: Option<f64>, time: Option<i64>) {
        let twice = both_ways && from != to && self.out.kind == Kind::DirectedGraph;
        for ends in [[from, to], [to, from]].into_iter().take(1 + usize::from(twice)) {
            self.out.describe(self.out.data.members.len(), weight, time);
            self.out.data.members.push(ends);
        }
    }
}

/// Calls `take` on each numbered line, and names the line in its error.
fn each_line<'a>(
    lines: impl IntoIterator<Item = (usize, &'a str)>,
    mut take: impl FnMut(&'a str) -> Result<()>,
) -> Result<()> {
    lines.into_iter().try_for_each(|(number, line)| take(line).map_err(|error| error.at(number)))
}

/// The next field: a number from 1 to `last`.
fn index(fields: &mut Fields<'_>, what: &str, last: u64) -> Result<u32> {
    match fields.expect_count(what)? {
        number if (1..=last).contains(&number) => Ok(number as u32),
        number => bail!("{what} {number} is outside 1 to {last}: this format counts from 1 up to what its header says"),
    }
}

/// A header's count of things that exist without being listed. It may not pass the file's own size
/// by much, so that a few bytes cannot allocate all memory.
fn claim(fields: &mut Fields<'_>, what: &str, text: &str) -> Result<u64> {
    let limit = (10_000_000 + text.len() as u64).min(i32::MAX as u64);
    match fields.expect_count(what)? {
        count if count <= limit => Ok(count),
        count => bail!("the {what} is {count}, past the limit of {limit} for a file of this size"),
    }
}

/// Writes each item, with `separator` between them.
fn separated<T>(
    out: &mut dyn Write,
    separator: &str,
    items: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut dyn Write, T) -> io::Result<()>,
) -> io::Result<()> {
    items.into_iter().enumerate().try_for_each(|(index, item)| {
        out.write_all(if index == 0 { b"" } else { separator.as_bytes() })?;
        write(out, item)
    })
}
