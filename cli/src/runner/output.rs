//! Printing: JSON lines, or tables for people.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::iter::once;

use hypertide::frontend::{Report, Value, columns, rounded};
use hypertide::io::{Labels, write_file};

use super::line::{Fields, Line, cell, text, write_entry, write_json};
use super::series::TimeSeries;
use super::{histogram, picture};
use crate::failure::Result;
use crate::flags::Shared;

/// How one result is shown.
#[derive(Clone, Default)]
pub(crate) struct Part {
    /// Under `watch`, the name that its fields stand under. Any other command has one result, among the usual fields.
    pub(crate) name: String,
    /// Whether it shows the value of each vertex, even without the shared flag.
    pub(crate) shows_values: bool,
}

pub(super) struct Output<'a> {
    flags: &'a Shared,
    parts: Vec<Part>,
    has_batches: bool,
    writes_files: bool,
    /// Whether a row for each batch goes to a pipe or a file. A script may read that table by position, so it keeps
    /// the columns and headings that it was released with.
    is_stream: bool,
    out: BufWriter<Stdout>,
    /// The widths of the table's columns, once its head is printed.
    widths: Vec<usize>,
    series: TimeSeries,
    /// The last line. Under `watch`, the results are apart from it.
    last: Line,
    results: Vec<Line>,
}

impl<'a> Output<'a> {
    pub(super) fn new(flags: &'a Shared, mut parts: Vec<Part>, has_batches: bool, writes_files: bool) -> Self {
        let is_stream = has_batches && !flags.is_watch() && !io::stdout().is_terminal();
        let (out, (widths, series, last, results)) =
            (BufWriter::with_capacity(1 << 16, io::stdout()), Default::default());
        parts.iter_mut().for_each(|part| part.shows_values |= flags.values);
        Self { flags, parts, has_batches, writes_files, is_stream, out, widths, series, last, results }
    }

    /// Skips the work for what nobody will see.
    fn line(&self, part: &Part, mut report: Report<'_>, labels: &Labels) -> Line {
        let Shared { json: is_json, plot, .. } = self.flags;
        let has_map = report.fields.iter().any(|(_, value)| matches!(value, Value::Map(_)));
        let needs_values = part.shows_values || !has_map && (plot.is_some() || !(*is_json || self.has_batches));
        Line {
            values: needs_values.then(|| report.take_table("values")).flatten(),
            shows_values: part.shows_values,
            fields: report.fields,
            headings: report.headings,
            value_name: report.value_name,
            text: report.text.filter(|_| !is_json).map(|text| text(labels)),
            picture: report.picture.filter(|_| plot.is_some() && !self.has_batches).map(|draw| draw(labels)),
        }
    }

    /// Prints a line: the fields `before`, those of the results, and those `after`.
    pub(super) fn print(&mut self, [before, after]: [Fields; 2], reports: Vec<Report<'_>>, labels: &Labels) -> Result {
        self.results = self.parts.iter().zip(reports).map(|(part, report)| self.line(part, report, labels)).collect();
        self.last = if self.flags.is_watch() { None } else { self.results.pop() }.unwrap_or_default();
        self.last.fields.splice(..0, before);
        self.last.fields.extend(after);
        if self.flags.plot.is_some() && self.has_batches {
            self.series.add(&self.last, self.parts.iter().map(|part| &*part.name).zip(&self.results));
        }
        let printed = match (self.flags.json, self.has_batches) {
            (true, _) => self.json(labels),
            (false, true) => self.row(labels),
            (false, false) => self.summary(labels),
        };
        self.flush(printed)
    }

    fn flush(&mut self, printed: io::Result<()>) -> Result {
        match printed.and_then(|()| self.out.flush()) {
            // The files that were asked for are still wanted.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe && self.writes_files => Ok(()),
            printed => Ok(printed?),
        }
    }

    fn json(&mut self, labels: &Labels) -> io::Result<()> {
        write_open_object(&mut self.out, &self.last, labels)?;
        for (part, line) in self.parts.iter().zip(&self.results) {
            write!(self.out, ",\"{}\":", part.name)?;
            write_open_object(&mut self.out, line, labels)?;
            write!(self.out, "}}")?;
        }
        writeln!(self.out, "}}")
    }

    /// The name and the cell of each field that has one value. People see a date in place of its number.
    fn cells(&self, labels: &Labels) -> Vec<(String, String)> {
        let shows_date = !self.is_stream && self.last.scalars().any(|(name, _)| name == "date");
        let hidden: &[&str] = if shows_date { &["time", "time_unit"] } else { &["date"] };
        let shown = self.last.scalars().filter(|(name, _)| !hidden.contains(name));
        let mut cells = Vec::from_iter(shown.map(|(name, value)| match (name, value) {
            ("seconds", Value::Real(seconds)) => (name.into(), format!("{seconds:.6}")),
            ("date", Value::Text(date)) => (name.into(), date.trim_end_matches('Z').replace('T', " ")),
            _ => (name.into(), cell(value, labels)),
        }));
        let seconds = cells.pop();
        for (part, line) in self.parts.iter().zip(&self.results) {
            let highest = line.histogram().map(|counts| ("max", counts.last().map_or(0, |last| last.0).to_string()));
            let own = line.scalars().map(|(name, value)| (name, cell(value, labels))).chain(highest);
            cells.extend(own.map(|(name, cell)| (format!("{}.{name}", part.name), cell)));
        }
        cells.into_iter().chain(seconds).collect()
    }

    fn row(&mut self, labels: &Labels) -> io::Result<()> {
        let cells = self.cells(labels);
        let aligned = |widths: &[usize], cells: Vec<&str>| {
            Vec::from_iter(cells.iter().zip(widths).map(|(cell, width)| format!("{cell:>width$}"))).join("  ")
        };
        if self.widths.is_empty() {
            self.widths = cells.iter().map(|(name, cell)| name.len().max(cell.len() + 2).max(8)).collect();
            writeln!(self.out, "{}", aligned(&self.widths, cells.iter().map(|(name, _)| name.as_str()).collect()))?;
        }
        writeln!(self.out, "{}", aligned(&self.widths, cells.iter().map(|(_, cell)| cell.as_str()).collect()))
    }

    fn summary(&mut self, labels: &Labels) -> io::Result<()> {
        let rows = self.cells(labels).into_iter().skip(1).map(|(name, cell)| vec![name, cell]);
        self.out.write_all(columns(&Vec::from_iter(rows), 1).as_bytes())
    }

    /// Draws the picture, and shows people the last batch in full.
    pub(super) fn finish(mut self, labels: &Labels) -> Result {
        if let Some(path) = &self.flags.plot {
            let (remark, chart) = match self.has_batches {
                true => std::mem::take(&mut self.series).picture(labels),
                false => picture::of(&mut self.last, labels),
            };
            let file = self.flags.name().file_name().unwrap_or_default().display();
            let svg = chart.svg(&format!("{} of {file}{remark}", self.flags.command));
            write_file(path, |out| out.write_all(svg.as_bytes()))?;
        }
        if self.flags.json {
            return Ok(());
        }
        let mut lines = std::mem::take(&mut self.results);
        lines.extend((!self.flags.is_watch()).then(|| std::mem::take(&mut self.last)));
        let mut shown = Ok(());
        for (part, mut line) in self.parts.iter().zip(lines) {
            let tables = [line.text.take().or_else(|| self.map_table(&line, labels)), vertex_table(&line, labels)];
            let after = match (self.has_batches, &*part.name) {
                (false, _) => String::new(),
                (true, "") => "After the last batch:\n".into(),
                (true, name) => format!("After the last batch, {name}:\n"),
            };
            shown =
                shown.and_then(|()| tables.iter().flatten().try_for_each(|table| write!(self.out, "\n{after}{table}")));
        }
        self.flush(shown)
    }

    fn map_table(&self, line: &Line, labels: &Labels) -> Option<String> {
        let (name, entries) = line.map()?;
        let each = || entries.iter().map(|(key, value)| vec![cell(key, labels), cell(value, labels)]).collect();
        let rows = line.histogram().map_or_else(each, |counts| histogram::rows(&counts));
        Some(headed(if self.is_stream { ["", name] } else { line.headings }, rows))
    }
}

/// Writes a line as a JSON object that lacks its closing brace.
fn write_open_object(out: &mut impl Write, line: &Line, labels: &Labels) -> io::Result<()> {
    write!(out, "{{")?;
    let mut comma = "";
    for (name, value) in &line.fields {
        write!(out, "{}\"{name}\":", std::mem::replace(&mut comma, ","))?;
        write_json(out, value, labels)?;
    }
    let Some(values) = line.values.as_ref().filter(|_| line.shows_values) else { return Ok(()) };
    write!(out, "{}\"values\":{{", std::mem::take(&mut comma))?;
    values.try_for_each(|row| {
        out.write_all(std::mem::replace(&mut comma, ",").as_bytes())?;
        write_entry(out, &row[0], &row[1], labels)
    })?;
    write!(out, "}}")
}

fn vertex_table(line: &Line, labels: &Labels) -> Option<String> {
    if line.shows_values {
        let rows = line.values.as_ref()?.map(|row| row.iter().map(|value| cell(value, labels)).collect());
        return Some(headed(["vertex", "value"], rows));
    }
    let rows = line.highest(10)?.into_iter().map(|(vertex, score)| vec![text(&vertex, labels), rounded(score)]);
    Some(format!("The highest:\n{}", headed(["vertex", line.value_name], rows.collect())))
}

fn headed(headings: [&str; 2], rows: Vec<Vec<String>>) -> String {
    columns(&Vec::from_iter(once(headings.map(String::from).into()).chain(rows)), 1)
}
