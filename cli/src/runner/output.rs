//! Printing: JSON lines, or tables for people.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::iter::once;

use hypertide::frontend::{Report, Value, columns, rounded};
use hypertide::io::{Labels, write_file};

use super::line::{Line, cell, json, quoted, text};
use super::series::TimeSeries;
use super::{histogram, picture};
use crate::failure::Result;
use crate::flags::Shared;

pub(super) struct Output<'a> {
    flags: &'a Shared,
    has_batches: bool,
    writes_files: bool,
    /// Whether a row for each batch goes to a pipe or a file. A script may read that table by position, so it keeps
    /// the columns and headings that it was released with.
    is_stream: bool,
    out: BufWriter<Stdout>,
    /// The widths of the table's columns, once its head is printed.
    widths: Vec<usize>,
    series: TimeSeries,
    last: Line,
}

impl<'a> Output<'a> {
    pub(super) fn new(flags: &'a Shared, has_batches: bool, writes_files: bool) -> Self {
        let (out, is_stream) = (BufWriter::new(io::stdout()), has_batches && !io::stdout().is_terminal());
        let (widths, series, last) = Default::default();
        Self { flags, has_batches, writes_files, is_stream, out, widths, series, last }
    }

    /// Skips the work for what nobody will see.
    fn line(&self, mut report: Report<'_>, labels: &Labels) -> Line {
        let Shared { json: is_json, values, plot, .. } = self.flags;
        let has_map = report.fields.iter().any(|(_, value)| matches!(value, Value::Map(_)));
        let shows_values = *values || !has_map && (plot.is_some() || !(*is_json || self.has_batches));
        Line {
            values: shows_values.then(|| report.take_table("values")).flatten(),
            fields: report.fields,
            headings: report.headings,
            value_name: report.value_name,
            text: report.text.filter(|_| !is_json).map(|text| text(labels)),
            picture: report.picture.filter(|_| plot.is_some() && !self.has_batches).map(|draw| draw(labels)),
        }
    }

    pub(super) fn print(&mut self, report: Report<'_>, labels: &Labels) -> Result {
        self.last = self.line(report, labels);
        if self.flags.plot.is_some() && self.has_batches {
            self.series.add(&self.last);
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
        for (index, (name, value)) in self.last.fields.iter().enumerate() {
            write!(self.out, "{}\"{name}\":{}", if index == 0 { '{' } else { ',' }, json(value, labels))?;
        }
        if let Some(values) = self.last.values.as_ref().filter(|_| self.flags.values) {
            write!(self.out, ",\"values\":{{")?;
            let mut comma = "";
            values.try_for_each(|row| {
                let comma = std::mem::replace(&mut comma, ",");
                write!(self.out, "{comma}{}:{}", quoted(&text(&row[0], labels)), json(&row[1], labels))
            })?;
            write!(self.out, "}}")?;
        }
        writeln!(self.out, "}}")
    }

    /// The name and the cell of each field that has one value. People see a date in place of its number.
    fn cells(&self, labels: &Labels) -> Vec<(&'static str, String)> {
        let shows_date = !self.is_stream && self.last.scalars().any(|(name, _)| name == "date");
        let hidden: &[&str] = if shows_date { &["time", "time_unit"] } else { &["date"] };
        let shown = self.last.scalars().filter(|(name, _)| !hidden.contains(name));
        let cell = |(name, value): (&'static str, &Value)| match (name, value) {
            ("seconds", Value::Real(seconds)) => (name, format!("{seconds:.6}")),
            ("date", Value::Text(date)) => (name, date.trim_end_matches('Z').replace('T', " ")),
            _ => (name, cell(value, labels)),
        };
        shown.map(cell).collect()
    }

    fn row(&mut self, labels: &Labels) -> io::Result<()> {
        let cells = self.cells(labels);
        let aligned = |widths: &[usize], cells: Vec<&str>| {
            Vec::from_iter(cells.iter().zip(widths).map(|(cell, width)| format!("{cell:>width$}"))).join("  ")
        };
        if self.widths.is_empty() {
            self.widths = cells.iter().map(|(name, cell)| name.len().max(cell.len() + 2).max(8)).collect();
            writeln!(self.out, "{}", aligned(&self.widths, cells.iter().map(|(name, _)| *name).collect()))?;
        }
        writeln!(self.out, "{}", aligned(&self.widths, cells.iter().map(|(_, cell)| cell.as_str()).collect()))
    }

    fn summary(&mut self, labels: &Labels) -> io::Result<()> {
        let rows = self.cells(labels).into_iter().skip(1).map(|(name, cell)| vec![name.to_owned(), cell]);
        self.out.write_all(columns(&Vec::from_iter(rows), 1).as_bytes())
    }

    /// Draws the picture, and shows people the last batch in full.
    pub(super) fn finish(mut self, labels: &Labels) -> Result {
        if let Some(path) = &self.flags.plot {
            let (remark, chart) = match self.has_batches {
                true => std::mem::take(&mut self.series).picture(labels),
                false => picture::of(&mut self.last, labels),
            };
            let file = self.flags.file.file_name().unwrap_or_default().display();
            let svg = chart.svg(&format!("{} of {file}{remark}", self.flags.command));
            write_file(path, |out| out.write_all(svg.as_bytes()))?;
        }
        if self.flags.json {
            return Ok(());
        }
        let tables = [self.last.text.take().or_else(|| self.map_table(labels)), self.vertex_table(labels)];
        let after = if self.has_batches { "After the last batch:\n" } else { "" };
        let shown = tables.iter().flatten().try_for_each(|table| write!(self.out, "\n{after}{table}"));
        self.flush(shown)
    }

    fn map_table(&self, labels: &Labels) -> Option<String> {
        let (name, entries) = self.last.map()?;
        let each = || entries.iter().map(|(key, value)| vec![cell(key, labels), cell(value, labels)]).collect();
        let rows = self.last.histogram().map_or_else(each, |counts| histogram::rows(&counts));
        Some(headed(if self.is_stream { ["", name] } else { self.last.headings }, rows))
    }

    fn vertex_table(&self, labels: &Labels) -> Option<String> {
        if self.flags.values {
            let rows = self.last.values.as_ref()?.map(|row| row.iter().map(|value| cell(value, labels)).collect());
            return Some(headed(["vertex", "value"], rows));
        }
        let rows =
            self.last.highest(10)?.into_iter().map(|(vertex, score)| vec![text(&vertex, labels), rounded(score)]);
        Some(format!("The highest:\n{}", headed(["vertex", self.last.value_name], rows.collect())))
    }
}

fn headed(headings: [&str; 2], rows: Vec<Vec<String>>) -> String {
    columns(&Vec::from_iter(once(headings.map(String::from).into()).chain(rows)), 1)
}
