//! One hyperedge a line, plain or timed, and edge lists.

use std::io::{self, Write};

use hypertide_core::Vertex;

use super::numbers::Lines;
use super::table::{Columns, Role};
use super::{Reading, each_line, separated};
use crate::error::bail;
use crate::fields::{Field, Fields, data_lines, delimiter, find_unquoted, quoted};
use crate::value::{Values, is_time};
use crate::{Dataset, Error, Format, Result};

/// The list and the time of a line that is a list, a tab and a time.
fn timed_parts(line: &str) -> Option<(&str, Field<'_>)> {
    let (list, time) = line.split_at(find_unquoted(line, b'\t')?);
    Some((list, Field::whole(time.trim())))
}

/// Whether a line is a list, a tab and a time, and if so whether the list has a delimiter.
fn timed_list(line: &str, delimiter: u8) -> Option<bool> {
    let (list, time) = timed_parts(line)?;
    is_time(&time.text).then(|| list.contains(delimiter as char))
}

/// The format of a text that has no mark: timed or plain lines. `named` is what its name stands for.
pub(crate) fn guess(text: &str, named: Option<Format>, notes: &mut Vec<String>) -> Result<Format> {
    let (mut timed, mut lists, mut other) = (0, named == Some(Format::Timed), None);
    if text.contains('\t') {
        let (delimiter, mut members) = (delimiter(text), Vec::new());
        let mut lines = Lines::new(text, delimiter);
        loop {
            let list = match lines.next_numbers(&mut members) {
                Some(_) => Some(members.len() > 1),
                None => match lines.next_text() {
                    Some(line) => timed_list(line, delimiter),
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
            let cause = "expected ids, a tab and a whole number or an ISO date; --format lines or timed settles it";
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
    let Reading { out, values, .. } = reading;
    let delimiter = delimiter(text);
    let (mut members, mut names_on_first_line) = (Vec::new(), 0);
    let mut lines = Lines::new(text, delimiter);
    loop {
        // A number is its own code only while no id has been listed.
        let numbers = if timed && out.labels.vertices.listed() == 0 { lines.next_numbers(&mut members) } else { None };
        if let Some(time) = numbers {
            out.data.times.push(Some(values.whole_time(time)));
        } else if let Some(line) = lines.next_text() {
            read_line(out, values, line, timed, delimiter, &mut members).map_err(|error| error.at(lines.number()))?;
        } else {
            break;
        }
        if out.data.members.is_empty() {
            names_on_first_line = out.labels.vertices.listed();
        }
        out.data.members.push(members.iter().copied());
    }
    note_title(out, names_on_first_line);
    if out.labels.vertices.listed() > 0 && data_lines(text).take(1000).any(|(_, line)| splits_names(line, delimiter)) {
        out.notes.push("blanks separate ids just as commas do: an id that holds a space goes in double quotes".into());
    }
    Ok(())
}

/// Adds the line's time to the dataset, and leaves its vertices in `members`.
fn read_line(
    out: &mut Dataset,
    values: &mut Values,
    mut line: &str,
    timed: bool,
    delimiter: u8,
    members: &mut Vec<Vertex>,
) -> Result<()> {
    if timed {
        let Some((list, time)) = timed_parts(line) else { bail!("expected a list of ids, a tab and a time") };
        out.data.times.push(Some(values.time(&time.text)?));
        line = list_in_cell(list).unwrap_or(list);
    }
    members.clear();
    for field in Fields::new(line, delimiter) {
        members.push(out.labels.read_vertex(&field?)?);
    }
    Ok(())
}

/// The list of numbers in a quoted cell, as a spreadsheet saves one.
fn list_in_cell(cell: &str) -> Option<&str> {
    let list = cell.strip_prefix('"')?.strip_suffix('"')?;
    list.bytes().all(|byte| byte.is_ascii_digit() || byte == b',').then_some(list)
}

fn splits_names(line: &str, delimiter: u8) -> bool {
    let delimiter = delimiter as char;
    line.contains(delimiter) && !line.contains('"') && line.split(delimiter).any(|cell| cell.trim().contains(' '))
}

/// Warns if the first line alone has ids that are not numbers.
fn note_title(out: &mut Dataset, names_on_first_line: usize) {
    if names_on_first_line > 0 && names_on_first_line == out.labels.vertices.listed() && out.data.members.len() > 1 {
        let mut later = out.data.members.iter().skip(1).flatten();
        if later.all(|&vertex| vertex < 1 << 31) {
            out.notes.push("the first line was read as data; if it is a title or a header, put # before it".into());
        }
    }
}

/// Reads one edge a line. In a `snap` file a third column is a time unless a weight is needed.
pub(super) fn read_edges(reading: &mut Reading<'_>, text: &str, snap: bool) -> Result<()> {
    let (options, delimiter) = (reading.options, delimiter(text));
    let first = data_lines(text).next().map_or("", |(_, line)| line);
    let width = Fields::columns(first, delimiter).count();
    let dated = Fields::columns(first, delimiter).nth(2).is_some_and(|field| field.is_ok_and(|f| is_time(&f.text)));
    let roles = match (&options.columns, options.weighted, options.timed) {
        (Some(roles), ..) => roles,
        (None, true, true) if width > 3 => "from,to,weight,time",
        (None, false, true) if width > 3 => "from,to,_,time",
        (None, _, true) => "from,to,time",
        (None, true, false) => "from,to,weight",
        (None, false, false) if snap && width == 3 && dated && !reading.is_graph() => "from,to,time",
        (None, false, false) => "from,to",
    };
    let columns = Columns::in_order(roles)?;
    let time_column = columns.place(Role::Time);
    let (mut fields, mut names_on_first_line) = (Vec::new(), None);
    each_line(data_lines(text), |line| {
        fields.clear();
        for field in Fields::columns(line, delimiter).take(columns.width() + 1) {
            fields.push(field?);
        }
        // A date and its time of day are one column, though a blank separates them.
        if let Some(at) = time_column.filter(|at| fields.get(at + 1).is_some_and(|f| f.text.contains(':'))) {
            fields[at] = Field::plain(format!("{} {}", fields[at].text, fields[at + 1].text));
        }
        columns.read_edge(reading, &fields)?;
        names_on_first_line.get_or_insert(reading.out.labels.vertices.listed());
        Ok(())
    })?;
    note_title(&mut reading.out, names_on_first_line.unwrap_or(0));
    Ok(())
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
            Some(time) => writeln!(out, "\t{time}")?,
            None => writeln!(out)?,
        }
    }
    Ok(())
}
