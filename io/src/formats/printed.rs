//! Hyperedges as a program prints them: a list, tuple or set on each line, one list of all, or a dictionary of them.

use super::attributed::Attributes;
use super::edges;
use super::literal::{Literal, Parser, opening};
use super::rows::Rows;
use crate::Result;
use crate::checks::sample::{ROWS, Sample};
use crate::checks::{ids, shape};
use crate::comments::{line_of, offset_in};
use crate::error::{bail, shown};
use crate::fields::Field;
use crate::pins::Pins;
use crate::reading::Reading;
use crate::time::is_time;

/// The name of a variable and its equals sign, which may precede one list of all.
fn without_assignment(text: &str) -> &str {
    let name = text.bytes().take(64).position(|byte| !(byte.is_ascii_alphanumeric() || byte == b'_')).unwrap_or(0);
    text[name..].trim_start_matches(' ').strip_prefix('=').map_or(text, str::trim_start)
}

/// A line without the double quotes in which a table of one column keeps it.
fn unquoted(line: &str) -> &str {
    let inside = line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.filter(|inside| !inside.contains('"') && inside.contains(',')).unwrap_or(line)
}

/// Whether a text is printed collections. Ids may have brackets too, as `[H+]` has, so each of the first lines must be
/// one collection, unless the first opens one that holds others.
pub(crate) fn is_marked(body: &str) -> bool {
    let start = without_assignment(body);
    let Some((length, _)) = opening(unquoted(start.lines().next().unwrap_or("").trim_end())) else { return false };
    let inside = start.get(length..).unwrap_or("").trim_start();
    let is_dict = start.starts_with('{')
        && Parser::new(inside, false).value().is_ok()
        && inside.lines().next().is_some_and(|line| line.contains(':'));
    let is_whole = |line: &str| {
        let mut parser = Parser::new(unquoted(line), false);
        let rest = |parser: &Parser<'_>| {
            let rest = parser.rest.trim_matches([',', ' ', '\t']);
            rest.is_empty() || is_time(rest)
        };
        opening(parser.rest).is_some() && parser.value().is_ok() && rest(&parser)
    };
    // The records of a JSON array are objects.
    let holds_lists = opening(inside).is_some() && !inside.strip_prefix('{').is_some_and(is_record);
    let is_records = start.starts_with('[') && inside.strip_prefix('{').is_some_and(is_record);
    !is_records
        && (is_dict || holds_lists || crate::comments::data_lines(start).take(4).all(|(_, line)| is_whole(line)))
}

fn is_record(inside: &str) -> bool {
    let mut parser = Parser::new(inside, false);
    inside.trim_start().starts_with(['"', '\'']) && parser.value().is_ok() && parser.take(':')
}

/// The hyperedges of one file.
struct Printed<'t> {
    /// Under `--graph`, what reads the items of a list as the columns of an edge list.
    edges: Option<Rows>,
    attributes: Attributes,
    sample: Vec<Vec<Field<'t>>>,
    first_line: usize,
    count: usize,
}

pub(super) fn read(reading: &mut Reading<'_>, text: &str) -> Result<()> {
    let mut printed =
        Printed { edges: None, attributes: Attributes::new(reading)?, sample: Vec::new(), first_line: 0, count: 0 };
    let (splits_words, mut pins) = (!text.contains(','), None);
    let mut rest = without_assignment(reading.comments.body(text));
    // The lines are counted up to the part of the text that is being read.
    let (mut counted, mut line) = (0, 1);
    let mut line_at = |part: &str| {
        let at = offset_in(text, part).max(counted);
        (line, counted) = (line - 1 + line_of(&text[counted..], &text[at..]), at);
        line
    };
    while !rest.is_empty() {
        let own_line = rest.split('\n').next().unwrap_or("").trim_end();
        let is_quoted = unquoted(own_line).len() < own_line.len();
        let mut parser = Parser::new(if is_quoted { unquoted(own_line) } else { rest }, splits_words);
        let number = line_at(rest);
        let value = parser.value().map_err(|error| error.at(line_at(parser.rest)))?;
        let after = if is_quoted { &rest[own_line.len()..] } else { parser.rest };
        let (tail, next) = after.split_once('\n').unwrap_or((after, &after[after.len()..]));
        let (tail, is_only) =
            (tail.trim_matches([',', ' ', '\t', '\r']), printed.count == 0 && reading.comments.body(next).is_empty());
        match value {
            Literal::List(items, _)
                if is_only && !items.is_empty() && items.iter().all(|item| matches!(item, Literal::List(..))) =>
            {
                for item in items {
                    let Literal::List(items, written) = item else { continue };
                    reading.on_line(line_at(written), |reading| printed.hyperedge(reading, items, ""))?;
                }
            }
            Literal::List(items, _) => reading.on_line(number, |reading| printed.hyperedge(reading, items, tail))?,
            Literal::Dict(entries) if is_only && !reading.is_graph() => {
                for (name, members) in entries {
                    let at = if let Literal::List(_, written) = &members { line_at(written) } else { number };
                    reading.on_line(at, |reading| named(reading, pins.get_or_insert_default(), name, members))?;
                }
            }
            _ => reading.on_line(number, |_| -> Result<()> {
                bail!(
                    "expected a list, a tuple or a set, not {}. A dictionary is read only if it is the whole file and \
                     maps the names of hyperedges to their members, without --graph",
                    shown(own_line)
                )
            })?,
        }
        rest = reading.comments.body(next);
    }
    pins.into_iter().for_each(|pins| pins.finish(&mut reading.out.data));
    ids::check(reading, text, false);
    let rows = match &printed.edges {
        Some(rows) => shape::Rows::Edges { width: rows.columns.width(), weighted: reading.options.weighted },
        None => shape::Rows::Hyperedges,
    };
    printed.edges.into_iter().for_each(|rows| rows.finish(reading, false));
    printed.attributes.finish(reading);
    shape::check_columns(reading, &Sample::of_rows(printed.first_line, printed.sample), rows, printed.count);
    Ok(())
}

/// The ids in a list.
fn atoms<'t>(items: Vec<Literal<'t>>) -> Result<Vec<Field<'t>>> {
    let atom = |item: Literal<'t>| match item.into_atom() {
        Some(field) if !field.quoted && field.text == "..." => {
            bail!("the list was printed with `...` for some of its items")
        }
        Some(field) => Ok(field),
        None => bail!("a hyperedge holds another collection; ids must be numbers or strings"),
    };
    items.into_iter().map(atom).collect()
}

fn named(reading: &mut Reading<'_>, pins: &mut Pins, name: Literal<'_>, members: Literal<'_>) -> Result<()> {
    let (Literal::Atom(name), Literal::List(items, _)) = (name, members) else {
        bail!("a dictionary must map the name of each hyperedge to a list of its members");
    };
    let (index, mut members) = (pins.hyperedge(reading.out.labels.read_key(&name)?), Vec::new());
    atoms(items)?.iter().try_for_each(|field| reading.push_vertex(field, &mut members))?;
    members.into_iter().for_each(|vertex| pins.add_to(index, vertex));
    Ok(())
}

impl<'t> Printed<'t> {
    /// Reads one list, and the time after it if `tail` is not empty.
    fn hyperedge(&mut self, reading: &mut Reading<'_>, mut items: Vec<Literal<'t>>, tail: &str) -> Result<()> {
        // NetworkX prints an edge with its attributes as `(1, 2, {'weight': 3})`.
        let attributes = match items.get(2).filter(|_| items.len() == 3) {
            Some(Literal::Dict(_) | Literal::List(_, "{}")) => items.pop(),
            _ => None,
        };
        let (fields, mut members) = (atoms(items)?, Vec::new());
        if self.count == 0 {
            self.first_line = reading.line;
        }
        self.count += 1;
        if reading.is_graph() && attributes.is_none() && tail.is_empty() && !fields.is_empty() {
            let rows = match &mut self.edges {
                Some(rows) => rows,
                none => {
                    let columns = edges::columns(reading, &fields, false)?;
                    none.insert(Rows::new(reading, columns))
                }
            };
            if let Some(extra) =
                fields.get(2).filter(|_| self.sample.first().is_some_and(|first| first.len() != fields.len()))
            {
                reading.doubt(&shape::DROPPED, &extra.text);
            }
            rows.read_edge(reading, &fields, None)?;
        } else {
            let (weight, time) =
                attributes.map_or(Ok((None, None)), |attributes| self.attributes.read(reading, attributes))?;
            let time = if tail.is_empty() { time } else { Some(reading.clock.read(tail)?) };
            fields.iter().try_for_each(|field| reading.push_vertex(field, &mut members))?;
            reading.hyperedge(&members, weight, time);
        }
        if self.sample.len() < ROWS {
            self.sample.push(fields);
        }
        Ok(())
    }
}
