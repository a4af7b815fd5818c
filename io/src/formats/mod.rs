//! A reader and a writer for each format. Writers get a dataset that `Dataset::write` has tidied and checked.

pub(crate) mod adjacency;
pub(crate) mod attributed;
pub(crate) mod benson;
pub(crate) mod columns;
mod edges;
pub(crate) mod gmt;
pub(crate) mod hif;
pub(crate) mod hmetis;
pub(crate) mod hypergraphx;
pub(crate) mod json;
mod json_stream;
pub(crate) mod konect;
pub(crate) mod lines;
mod literal;
pub(crate) mod metis;
pub(crate) mod mtx;
mod numbers;
pub(crate) mod printed;
pub(crate) mod rows;
pub(crate) mod snapshot;
pub(crate) mod table;
pub(crate) mod xgi;

use std::io::{self, Write};

use crate::error::bail;
use crate::fields::Fields;
use crate::reading::Reading;
use crate::recognise::Layout;
use crate::{Format, Result};

pub(crate) fn read(reading: &mut Reading<'_>, layout: Layout, text: &str) -> Result<()> {
    let format = match layout {
        Layout::Printed => return printed::read(reading, text),
        Layout::Attributed => return attributed::read(reading, text),
        Layout::Format(format) => format,
    };
    if reading.comments.lines(text).next().is_none() && !matches!(format, Format::Konect | Format::Snap) {
        bail!(
            "the file is empty: it has only blank lines and comments; --comments none reads lines that start with # or %"
        );
    }
    let names_a_table = reading.options.columns.as_deref().is_some_and(columns::needs_table);
    match format {
        // The reader of edge lists knows only rows that are edges.
        Format::Lines | Format::Snap if names_a_table => table::read(reading, text),
        Format::Lines if reading.is_graph() || reading.options.columns.is_some() => edges::read(reading, text, false),
        Format::Lines | Format::Timed => lines::read(reading, text, format == Format::Timed),
        Format::Snap => edges::read(reading, text, true),
        Format::Hif => json::leniently(reading, text, hif::read),
        Format::Xgi => json::leniently(reading, text, xgi::read),
        Format::Hypergraphx => json::leniently(reading, text, hypergraphx::read),
        Format::Benson => benson::read(reading),
        Format::Konect => konect::read(reading, text),
        Format::Hmetis => hmetis::read(reading, text),
        Format::Metis => metis::read(reading, text),
        Format::Adjlist => adjacency::read(reading, text),
        Format::Gmt => gmt::read(reading, text),
        Format::Mtx => mtx::read(reading, text),
        Format::Csv => table::read(reading, text),
        Format::Tide => bail!("this is not a snapshot"),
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
    let limit = claim_limit(text);
    match fields.expect_count(what)? {
        count if count <= limit => Ok(count),
        count => bail!("the {what} is {count}, past the limit of {limit} for a file of this size"),
    }
}

fn claim_limit(text: &str) -> u64 {
    (10_000_000 + text.len() as u64).min(i32::MAX as u64)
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
