//! One hyperedge a line, plain or timed.

use std::io::{self, Write};

use hypertide_core::Vertex;

use super::numbers::Lines;
use super::separated;
use crate::checks::sample::Sample;
use crate::checks::{self, shape, tabs};
use crate::comments::Comments;
use crate::error::bail;
use crate::fields::{Field, Fields, Separator, find_unquoted, quoted};
use crate::reading::Reading;
use crate::time::{Moment, is_time};
use crate::{Dataset, Error, Format, Result};

/// The list and the time of a line that is a list, a tab and a time.
fn timed_parts(line: &str) -> Option<(&str, Field<'_>)> {
    let (list, time) = line.split_at(find_unquoted(line, b'\t')?);
    Some((list, Field::whole(time.trim())))
}

/// Whether a line is a list, a tab and a time, and if so whether the list has a delimiter.
///
/// A number with a fraction may as well be a weight, so it is a time only if the file `is_named` as timed.
fn timed_list(line: &str, delimiter: u8, is_named: bool) -> Option<bool> {
    let (list, time) = timed_parts(line)?;
    (is_time(&time.text) || is_named && Moment::from_decimal(&time.text).is_some())
        .then(|| list.contains(delimiter as char))
}

/// The format of a text that has no mark: timed or plain lines. `named` is what its name stands for.
pub(crate) fn guess(text: &str, comments: Comments, named: Option<Format>, notes: &mut Vec<String>) -> Result<Format> {
    let (mut timed, mut lists, mut other) = (0, named == Some(Format::Timed), None);
    if comments.body(text).contains('\t') {
        let (delimiter, mut members) = (Separator::usual(text, comments).delimiter(), Vec::new());
        let mut lines = Lines::new(text, delimiter, comments);
        // Once many lines have shown neither a list nor a time, it is no timed file with a flaw.
        while lists || lines.number() < 1000 || other.is_none() {
            let list = match lines.next_numbers(&mut members) {
                Some(_) => Some(members.len() > 1),
                None => match lines.next_text() {
                    Some(line) => timed_list(line, delimiter, named == Some(Format::Timed)),
                    None => break,
                },
            };
            match list {
                Some(list) => (timed, lists) = (timed + 1, lists || list),
                None => _ = other.get_or_insert(lines.number()),
            }
        }
    }
    match other {
        None if timed > 0 && lists => return Ok(Format::Timed),
        Some(number) if named == Some(Format::Timed) => {
            let cause = "expected ids, a tab and a number or an ISO date; --format lines or timed settles it";
            return Err(Error::new(cause).at(number));
        }
        Some(number) if lists => notes.push(format!(
            "line {number} has no time, so the times on other lines were read as vertices; see --format timed"
        )),
        _ if named == Some(Format::Timed) => {
            notes.push("no line has a tab before a time, so every number was read as a vertex".into())
        }
        _ if named == Some(Format::Csv) => notes.push(
            "no header names the columns, so each row was read as a hyperedge or an edge; \
             for a row a pin, give --columns edge,node or --columns edge=HEADING,node=HEADING"
                .into(),
        ),
        _ => {}
    }
    Ok(Format::Lines)
}

pub(super) fn read(reading: &mut Reading<'_>, text: &str, timed: bool) -> Result<()> {
    let separator = match reading.split() {
        None if timed => Separator::usual(text, reading.comments),
        _ => tabs::separator(reading, text),
    };
    let (mut lines, mut members) = (Lines::new(text, separator.delimiter(), reading.comments), Vec::new());
    let is_plain = reading.clock.takes_numbers()
        && reading.options.missing.is_none()
        && matches!(separator, Separator::BlanksOr(_));
    loop {
        // A number is its own code only while no id has been listed.
        let is_plain = is_plain && reading.out.labels.vertices.listed() == 0;
        if is_plain && !timed && lines.next_list(&mut members).is_some() {
            reading.out.data.members.push(members.iter().copied());
        } else if let Some(time) = (is_plain && timed).then(|| lines.next_numbers(&mut members)).flatten() {
            reading.clock.has_numbers = true;
            reading.out.data.times.push(Some(time));
            reading.out.data.members.push(members.iter().copied());
        } else if let Some(line) = lines.next_text() {
            reading.on_line(lines.number(), |reading| read_line(reading, line, timed, separator, &mut members))?;
        } else {
            break;
        }
    }
    checks::of_lines(reading, text, separator);
    if !timed {
        let (sample, count) = (Sample::of(text, reading.comments, separator), reading.out.data.members.len());
        shape::check(reading, sample, shape::Rows::Hyperedges, count);
    }
    Ok(())
}

#[inline]
fn read_line(
    reading: &mut Reading<'_>,
    mut line: &str,
    timed: bool,
    separator: Separator<'_>,
    members: &mut Vec<Vertex>,
) -> Result<()> {
    let mut time = None;
    if timed {
        let Some((list, cell)) = timed_parts(line) else { bail!("expected a list of ids, a tab and a time") };
        time = Some(reading.clock.read(&cell.text)?);
        line = list_in_cell(list).unwrap_or(list);
    }
    members.clear();
    if let (Separator::BlanksOr(delimiter), None) = (separator, &reading.options.missing) {
        // This is the same loop without the tests for those two options, which would add a tenth to its time.
        for field in Fields::new(line, delimiter) {
            members.push(reading.out.labels.read_vertex(&field?)?);
        }
    } else {
        Fields::with(line, separator).try_for_each(|field| reading.push_vertex(&field?, members))?;
    }
    reading.hyperedge(members, None, time);
    Ok(())
}

/// The list of numbers in a quoted cell, as a spreadsheet saves one.
fn list_in_cell(cell: &str) -> Option<&str> {
    let list = cell.strip_prefix('"')?.strip_suffix('"')?;
    list.bytes().all(|byte| byte.is_ascii_digit() || byte == b',').then_some(list)
}

/// Writes `lines`, `timed` or `snap`.
pub(crate) fn write(dataset: &Dataset, format: Format, out: &mut dyn Write) -> io::Result<()> {
    let snap = format == Format::Snap;
    let timed = format == Format::Timed || snap && dataset.has_all_times();
    if snap {
        writeln!(out, "# FromNodeId\tToNodeId{}", if timed { "\tTime" } else { "" })?;
    }
    for (index, members) in dataset.data.members.iter().enumerate() {
        let (Some(&first), Some(&last)) = (members.first(), members.last()) else { continue };
        let (ends, separator) = ([first, last], if snap { "\t" } else { "," });
        separated(out, separator, if snap { &ends } else { members }, |out, &vertex| {
            out.write_all(quoted(dataset.labels.vertex_id(vertex).as_str()).as_bytes())
        })?;
        match dataset.time(index).filter(|_| timed) {
            Some(time) => writeln!(out, "\t{}", dataset.labels.unit.text(time))?,
            None => writeln!(out)?,
        }
    }
    Ok(())
}
