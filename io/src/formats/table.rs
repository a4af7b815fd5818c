//! CSV: a row for each pin (`edge,node`), for each edge (`source,target`) or for each hyperedge.

use std::borrow::Cow;
use std::io::{self, Write};

use csv::StringRecord;
use hypertide_core::Event;

use super::columns::{Columns, Role, by_heading};
use super::rows::{Rows, TOTALS};
use crate::checks::skipped::{SKIPPED, check_total};
use crate::checks::{Doubt, ids, lists};
use crate::comments::{Comments, is_fence, offset_in};
use crate::error::{bail, shown};
use crate::fields::{Field, Fields, Separator, find_unquoted};
use crate::output::is_formula;
use crate::reading::Reading;
use crate::{Dataset, Error, Kind, Result, csv_cell};

/// How many rows of titles and remarks may stand above the header.
const TITLE_ROWS: usize = 20;
/// How many rows tell whether a column without a role holds numbers.
const FIRST_ROWS: usize = 32;

static ABSENT: Doubt =
    Doubt { what: "--columns names the heading {}, which the header lacks", remedy: "check its spelling" };
static ABOVE_HEADER: Doubt = Doubt {
    what: "the line {} was skipped as a title above the header, though it looks like data",
    remedy: "move the header to the top, or give --format lines if there is no header",
};
static UNREAD: Doubt = Doubt {
    what: "the column {} holds numbers, which were not read as weights",
    remedy: "--columns 'weight={}' reads them, and --columns '_={}' says that they are none",
};

/// The line that names the columns.
struct Header<'t> {
    columns: Columns,
    delimiter: u8,
    number: usize,
    line: &'t str,
}

fn records(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    builder.from_reader(text.as_bytes())
}

/// The cells are trimmed here, since the CSV reader would copy each row to do it.
fn cells(row: &StringRecord) -> impl Iterator<Item = &str> {
    let is_trim = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
    row.iter().map(
        move |cell| {
            if is_trim(cell.as_bytes().first()) && is_trim(cell.as_bytes().last()) { cell } else { cell.trim() }
        },
    )
}

/// A text whose columns are aligned with blanks, with one space between the cells of each line.
fn collapsed(text: &str) -> String {
    let mut tidy = String::with_capacity(text.len());
    for line in text.lines().map(str::trim) {
        let mut quoted = false;
        for letter in line.chars() {
            quoted ^= letter == '"';
            match letter {
                ' ' | '\t' if !quoted => tidy.extend((!tidy.ends_with(' ')).then_some(' ')),
                other => tidy.push(other),
            }
        }
        tidy.push('\n');
    }
    tidy
}

/// The cells of one line.
fn cells_of(line: &str, delimiter: u8) -> Option<StringRecord> {
    let line = if delimiter == b' ' { Cow::Owned(collapsed(line)) } else { line.into() };
    records(&line, delimiter).into_records().next()?.ok()
}

fn find_header<'t>(text: &'t str, comments: Comments, chosen: &[(Option<Role>, &str)]) -> Option<Header<'t>> {
    let filled = (1..).zip(text.lines()).filter(|(_, line)| comments.data(line).is_some()).take(TITLE_ROWS);
    // Building a CSV reader takes longer than reading a hundred lines, so lines of numbers are passed over.
    let worded = filled.enumerate().filter(|(_, (_, line))| line.len() < 1 << 16 && may_be_header(line, chosen));
    worded.into_iter().find_map(|(rank, (number, line))| {
        let delimiters = b",;\t| ".iter().copied().filter(|delimiter| line.as_bytes().contains(delimiter));
        let header = |delimiter| {
            let row = cells_of(line, delimiter)?;
            let cells = Vec::from_iter(cells(&row));
            // Any sentence has blanks, so they separate headings only where there is no doubt.
            let is_sure = !chosen.is_empty() || rank == 0 && cells.iter().all(|cell| Role::named(cell).is_some());
            let columns = Columns::from_header(&cells, chosen).filter(|_| delimiter != b' ' || is_sure)?;
            Some(Header { columns, delimiter, number, line })
        };
        // A table of one column has no delimiter. Its lists may hold commas, but hardly tabs.
        let alone = chosen.iter().any(|(_, heading)| heading.eq_ignore_ascii_case(&Field::whole(line.trim()).text));
        delimiters.chain(alone.then_some(b'\t')).find_map(header)
    })
}

fn may_be_header(line: &str, chosen: &[(Option<Role>, &str)]) -> bool {
    let line = line.to_ascii_lowercase();
    !chosen.is_empty() || ["edge", "from", "source", "src"].iter().any(|word| line.contains(word))
}

pub(crate) fn has_header(text: &str, comments: Comments) -> bool {
    find_header(text, comments, &[]).is_some()
}

pub(super) fn read(reading: &mut Reading<'_>, text: &str) -> Result<()> {
    let given = reading.options.columns.as_deref().unwrap_or("");
    let in_order =
        Some(given).filter(|given| !given.is_empty() && !given.contains('=')).map(Columns::in_order).transpose()?;
    let header = find_header(text, reading.comments, &by_heading(given)?);
    let first = reading.comments.lines(text).next().map_or("", |(_, line)| line);
    let (delimiter, lines_before, start) = match &header {
        Some(header) => (header.delimiter, header.number - 1, offset_in(text, header.line)),
        None => (b"\t;,| ".iter().copied().find(|&mark| find_unquoted(first, mark).is_some()).unwrap_or(b','), 0, 0),
    };
    let headings = header.as_ref().and_then(|header| cells_of(header.line, delimiter));
    let Some(columns) = in_order.or(header.map(|header| header.columns)) else {
        bail!(
            "no header names the columns edge and node, or source and target: give their order with --columns \
             edge,node or their headings with --columns edge=paper,node=author. The first line is {}",
            shown(first)
        );
    };
    columns.absent.iter().for_each(|heading| reading.findings.add(&ABSENT, lines_before + 1, heading));
    let body = if delimiter == b' ' { Cow::Owned(collapsed(&text[start..])) } else { text[start..].into() };
    Table { rows: Rows::new(reading, columns), headings, delimiter }.read(reading, &body, lines_before)?;

    ids::check(reading, text, false);
    if reading.options.split.is_none() {
        lists::check(reading);
    }
    let separator = char::from(delimiter).to_string();
    if !reading.findings.has(&TOTALS) {
        check_total(reading, text, Separator::Only(&separator));
    }
    for (number, line) in reading.comments.lines(&text[..start]) {
        let known =
            |field: &Field<'_>| reading.out.labels.vertices.lists(&field.text) || field.text.parse::<u32>().is_ok();
        let fields = Vec::from_iter(Fields::with(line, Separator::Only(&separator)).flatten());
        if fields.iter().filter(|field| known(field)).count() >= 2.max(fields.len().div_ceil(2)) {
            reading.findings.add(&ABOVE_HEADER, number, line);
        }
    }
    Ok(())
}

struct Table {
    rows: Rows,
    headings: Option<StringRecord>,
    delimiter: u8,
}

impl Table {
    /// Reads the rows of a text that starts with the header, if there is one.
    fn read(mut self, reading: &mut Reading<'_>, body: &str, lines_before: usize) -> Result<()> {
        let (mut records, mut row) = (records(body, self.delimiter), StringRecord::new());
        let (width, read) = (self.headings.as_ref().map_or(usize::MAX, StringRecord::len), self.rows.columns.width());
        let (mut count, mut spent) = (0, Vec::new());
        let mut numeric = self.candidates();
        while records.read_record(&mut row).map_err(|error| Error::new(error.to_string()))? {
            let (from, line) = row.position().map_or((0, 0), |at| (at.byte() as usize, at.line() as usize));
            let whole = body.get(from..records.position().byte() as usize).unwrap_or("");
            let raw = whole.trim_ascii_start();
            // The CSV reader counts the blank lines before a row as its start.
            reading.line =
                lines_before + line + whole[..whole.len() - raw.len()].bytes().filter(|&b| b == b'\n').count();
            if !self.holds_data(reading, &row, raw) {
                continue;
            }
            count += 1;
            if count <= FIRST_ROWS {
                self.look_at(reading, &row, &mut numeric);
            }
            let mut fields = reuse(spent);
            fields.extend(cells(&row).take(read).map(cell));
            reading.on_line(reading.line, |reading| {
                if row.as_slice().bytes().any(|byte| byte == b'\n') && raw.matches('"').count() % 2 == 1 {
                    bail!("a quote is never closed");
                }
                if row.len() > width && cells(&row).skip(width).any(|cell| !cell.is_empty()) {
                    bail!("the row has more cells than the header: a cell that holds the delimiter needs quotes");
                }
                self.rows.read(reading, &fields)
            })?;
            spent = reuse(fields);
        }
        if let (Some(headings), Some(&place), 1..) = (&self.headings, numeric.first(), count) {
            reading.out.unread_weights = UNREAD.note(count, lines_before + 2, headings[place].trim());
        }
        self.rows.finish(reading, true);
        Ok(())
    }

    /// Whether a row is data. It is not if it is empty, a comment, a piece of Markdown, or the header, which
    /// concatenated files repeat.
    #[inline]
    fn holds_data(&self, reading: &mut Reading<'_>, row: &StringRecord, raw: &str) -> bool {
        if reading.comments.covers(raw) {
            let filled = cells(row).filter(|cell| !cell.is_empty()).count();
            // A mark that is part of the first of several cells, as in a hashtag, belongs to an id.
            let is_prose =
                raw[1..].starts_with([' ', '\t', '#', '%']) && !raw[1..].starts_with(char::from(self.delimiter));
            let is_prose = is_prose || self.delimiter == b' ';
            if reading.options.comments.is_some() || filled == 1 {
                return false;
            }
            if is_prose && Some(filled) == self.headings.as_ref().map(StringRecord::len) {
                reading.doubt(&SKIPPED, raw.trim_end());
            }
            return !is_prose;
        }
        let is_rule = || self.delimiter == b'|' && raw.trim_end().bytes().all(|byte| b"|-+: ".contains(&byte));
        let is_header = |headings: &StringRecord| headings.as_slice() == row.as_slice() && headings.len() == row.len();
        let is_decoration = raw.starts_with(['`', '~', '|', '-', ':', '+']) && (is_fence(raw.trim_end()) || is_rule());
        !(is_decoration || self.headings.as_ref().is_some_and(is_header) || cells(row).all(str::is_empty))
    }

    /// The places of the columns that could be weights, going by their headings.
    fn candidates(&self) -> Vec<usize> {
        let (columns, Some(headings)) = (&self.rows.columns, &self.headings) else { return Vec::new() };
        let is_measure = |&place: &usize| {
            let heading = headings[place].trim().to_lowercase();
            let words = ["id", "index", "key", "year", "month", "day", "label", "type", "row", "time", "date"];
            !(heading.is_empty() || heading.starts_with("unnamed") || words.iter().any(|word| heading.ends_with(word)))
                || heading.ends_with("_time")
        };
        columns.spare.iter().copied().filter(|_| columns.place(Role::Weight).is_none()).filter(is_measure).collect()
    }

    /// Keeps the columns in `numeric` that hold a number here, and looks for Gephi's mark of a directed edge.
    fn look_at(&self, reading: &mut Reading<'_>, row: &StringRecord, numeric: &mut Vec<usize>) {
        let text = |place: usize| row.get(place).unwrap_or("").trim();
        numeric.retain(|&place| text(place).is_empty() || text(place).replacen(',', ".", 1).parse::<f64>().is_ok());
        if self.rows.columns.spare.iter().any(|&place| text(place).eq_ignore_ascii_case("directed")) {
            reading.out.directed_on.get_or_insert(reading.line);
        }
    }
}

/// An empty vector in the memory of an old one, whose fields may have borrowed from another row.
#[inline(always)]
fn reuse<'a>(mut fields: Vec<Field<'_>>) -> Vec<Field<'a>> {
    fields.clear();
    fields.into_iter().map(|_| Field::plain("")).collect()
}

/// A cell without the apostrophe that kept it from being a formula.
fn cell(text: &str) -> Field<'_> {
    match text.strip_prefix('\'') {
        Some(guarded) if is_formula(guarded) => Field::plain(guarded),
        _ => Field::plain(text),
    }
}

pub(crate) fn write(dataset: &Dataset, out: &mut dyn Write) -> io::Result<()> {
    let (labels, weighted, timed) = (&dataset.labels, dataset.has_weights(), dataset.has_times());
    let graph = dataset.kind != Kind::Hypergraph;
    let heading = if graph { "source,target" } else { "edge,node" };
    let further = [(weighted, ",weight"), (timed, ",time"), (!dataset.ends.is_empty(), ",end")];
    writeln!(out, "{heading}{}", String::from_iter(further.map(|(is_there, name)| if is_there { name } else { "" })))?;
    for (index, members) in dataset.data.members.iter().enumerate() {
        let first = if graph { labels.vertex_id(members[0]) } else { labels.hyperedge_id(dataset.key(index)) };
        for &vertex in &members[usize::from(graph)..] {
            write!(out, "{},{}", csv_cell(first.as_str()), csv_cell(labels.vertex_id(vertex).as_str()))?;
            if weighted {
                write!(out, ",{}", dataset.weight(index))?;
            }
            if timed {
                write!(out, ",{}", dataset.time(index).map_or(String::new(), |time| labels.unit.text(time)))?;
            }
            if !dataset.ends.is_empty() {
                let end = dataset.end(index).filter(|&end| end != Event::OPEN);
                write!(out, ",{}", end.map_or(String::new(), |end| labels.unit.text(end)))?;
            }
            writeln!(out)?;
        }
    }
    Ok(())
}
