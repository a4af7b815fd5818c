//! Printing: JSON lines, or tables for people.

use std::io::{self, BufWriter, Stdout, Write};
use std::mem::take;

use hypertide::frontend::Report;
use hypertide::io::{Labels, write_file};

use super::line::{Line, json, quoted, text};
use super::picture::{self, TimeSeries, highest};
use crate::failure::Result;
use crate::flags::Shared;

pub(super) struct Output<'a> {
    flags: &'a Shared,
    has_batches: bool,
    writes_files: bool,
    out: BufWriter<Stdout>,
    /// The widths of the table's columns, once its head is printed.
    widths: Vec<usize>,
    series: TimeSeries,
    last: Line,
}

impl<'a> Output<'a> {
    pub(super) fn new(flags: &'a Shared, has_batches: bool, writes_files: bool) -> Self {
        let out = BufWriter::new(io::stdout());
        Self {
            flags,
            has_batches,
            writes_files,
            out,
            widths: Vec::new(),
            series: TimeSeries::default(),
            last: Line::default(),
        }
    }

    /// Skips the work for what nobody will see.
    fn line(&self, mut report: Report<'_>, labels: &Labels) -> Line {
        let (mut line, Shared { json: is_json, values, plot, .. }) = (Line::new(&report, labels), self.flags);
        let shows_highest = line.lists.is_empty() && (plot.is_some() || !(*is_json || self.has_batches));
        if let Some(table) = (*values || shows_highest).then(|| report.take_table("values")).flatten() {
            line.values = Some(table.rows().map(|row| (text(&row[0], labels), json(&row[1], labels))).collect());
        }
        line.text = report.text.filter(|_| !is_json).map(|text| text());
        line.picture = report
            .picture
            .filter(|_| plot.is_some() && !self.has_batches)
            .map(|draw| draw(&picture::title(self.flags)));
        line
    }

    pub(super) fn print(&mut self, report: Report<'_>, labels: &Labels) -> Result {
        let line = self.line(report, labels);
        if self.flags.plot.is_some() && self.has_batches {
            self.series.add(&line);
        }
        self.last = line;
        let printed = match (self.flags.json, self.has_batches) {
            (true, _) => self.json(),
            (false, true) => self.row(),
            (false, false) => self.summary(),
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

    fn json(&mut self) -> io::Result<()> {
        for (index, (name, value)) in self.last.fields.iter().enumerate() {
            write!(self.out, "{}\"{name}\":{value}", if index == 0 { '{' } else { ',' })?;
        }
        if let Some(values) = self.last.values.as_ref().filter(|_| self.flags.values) {
            write!(self.out, ",\"values\":{{")?;
            for (index, (id, value)) in values.iter().enumerate() {
                write!(self.out, "{}{}:{value}", if index == 0 { "" } else { "," }, quoted(id))?;
            }
            write!(self.out, "}}")?;
        }
        writeln!(self.out, "}}")
    }

    fn row(&mut self) -> io::Result<()> {
        let cells: Vec<_> = self.last.scalars().map(|(name, value)| (name, for_people(name, value))).collect();
        let aligned = |widths: &[usize], cells: Vec<&str>| {
            Vec::from_iter(cells.iter().zip(widths).map(|(cell, width)| format!("{cell:>width$}"))).join("  ")
        };
        if self.widths.is_empty() {
            self.widths = cells.iter().map(|(name, cell)| name.len().max(cell.len() + 2).max(8)).collect();
            writeln!(self.out, "{}", aligned(&self.widths, cells.iter().map(|(name, _)| *name).collect()))?;
        }
        writeln!(self.out, "{}", aligned(&self.widths, cells.iter().map(|(_, cell)| cell.as_str()).collect()))
    }

    fn summary(&mut self) -> io::Result<()> {
        let rows = self.last.scalars().skip(1).map(|(name, value)| (name.to_owned(), for_people(name, value)));
        self.out.write_all(columns(rows.collect()).as_bytes())
    }

    /// Draws the picture, and shows people the last batch in full.
    pub(super) fn finish(mut self) -> Result {
        if let Some(path) = &self.flags.plot {
            let title = picture::title(self.flags);
            let svg =
                if self.has_batches { take(&mut self.series).draw(&title) } else { picture::draw(&title, &self.last) };
            write_file(path, |out| out.write_all(svg.as_bytes()))?;
        }
        if self.flags.json {
            return Ok(());
        }
        let headed = |head: [&str; 2], rows: Vec<_>| columns([vec![(head[0].into(), head[1].into())], rows].concat());
        let mut tables = match self.last.text.take() {
            Some(table) => vec![table],
            None => take(&mut self.last.lists).into_iter().map(|(name, rows)| headed(["", name], rows)).collect(),
        };
        match self.last.values.take() {
            Some(values) if self.flags.values => tables.push(headed(["vertex", "value"], values)),
            Some(values) if picture::are_scores(&values) => {
                tables.push(headed(["vertex", "highest"], highest(&values, 10)))
            }
            _ => {}
        }
        let after = if self.has_batches { "After the last batch:\n" } else { "" };
        let shown = tables.iter().try_for_each(|table| write!(self.out, "\n{after}{table}"));
        self.flush(shown)
    }
}

fn for_people(name: &str, json: &str) -> String {
    match json.parse::<f64>() {
        Ok(seconds) if name == "seconds" => format!("{seconds:.6}"),
        _ => json.trim_matches('"').to_owned(),
    }
}

/// Names on the left and values on the right. Control characters in an id do not reach the terminal.
fn columns(rows: Vec<(String, String)>) -> String {
    let widest =
        |cell: fn(&(String, String)) -> &String| rows.iter().map(|row| cell(row).chars().count().min(48)).max();
    let (left, right) = (widest(|row| &row.0).unwrap_or(0), widest(|row| &row.1).unwrap_or(0));
    rows.iter()
        .map(|(name, value)| format!("{:<left$}  {value:>right$}\n", name.replace(char::is_control, "\u{fffd}")))
        .collect()
}
