//! One file or table on its way into a dataset: what the readers of all formats share.

mod times;

use std::path::Path;

use hypertide_core::{Key, Vertex};

use crate::checks::{Doubt, Findings};
use crate::comments::Comments;
use crate::error::{bail, shown};
use crate::fields::Field;
use crate::pins::Pins;
use crate::time::{Clock, Moment};
use crate::weights::Weights;
use crate::{Dataset, Duplicates, Kind, Reader, Result, Use, duplicates};

static BAD_WEIGHT: Doubt = Doubt {
    what: "the weight {} is not a finite number, and was left out",
    remedy: "mend it if the weights matter, or set the column aside with --columns _=HEADING",
};
static BAD_TIME: Doubt = Doubt {
    what: "the time {} is neither a number nor an ISO 8601 date, and was left out",
    remedy: "--time-format takes a pattern such as %d/%m/%Y, and --columns _=HEADING sets the column aside",
};
static NO_WEIGHT: Doubt =
    Doubt { what: "a weight is missing, and was taken as 1", remedy: "fill it in, or leave out the row" };
static EDGE_WEIGHTS: Doubt = Doubt {
    what: "the edge {} is given again with another weight, and takes the last",
    remedy: "--duplicates last, min, max or sum says which is meant",
};
static ROW_WEIGHTS: Doubt = Doubt {
    what: "the rows of the hyperedge {} differ in weight, and it takes the last",
    remedy: "--duplicates last, min, max or sum says which is meant",
};
static ROW_TIMES: Doubt = Doubt {
    what: "the rows of the hyperedge {} differ in time, and it takes the first",
    remedy: "to make a hyperedge of each time, let both columns name it, as in --columns edge=ID,edge=DAY,time=DAY",
};

pub(crate) struct Reading<'a> {
    pub(crate) options: &'a Reader,
    pub(crate) path: &'a Path,
    pub(crate) comments: Comments,
    pub(crate) out: Dataset,
    pub(crate) weights: Weights,
    pub(crate) clock: Clock<'a>,
    pub(crate) findings: Findings,
    /// The line that is being read, or 0 in a format that has none.
    pub(crate) line: usize,
    /// Whether the reader has itself swapped vertices and hyperedges.
    pub(crate) swapped: bool,
    /// Whether the first line of a plain file has no commas or semicolons.
    pub(crate) is_blank_separated: bool,
    /// How many ids of vertices and names of hyperedges were listed before this text.
    pub(crate) known: [usize; 2],
    /// For each one that has been listed since, the line that brought it.
    pub(crate) first_lines: [Vec<usize>; 2],
    /// The line of each hyperedge that has a weight or a time. It may end early.
    lines: Vec<u32>,
    /// Whether each hyperedge of a table has had a weight. It may end early.
    is_weighed: Vec<bool>,
    /// The end in the row that is being read, if the table has such a column.
    pub(crate) row_end: Option<Moment>,
    /// The end of each hyperedge. It may end early.
    ends: Vec<Option<Moment>>,
}

impl<'a> Reading<'a> {
    /// Starts on a dataset that has no hyperedges yet.
    pub(crate) fn new(options: &'a Reader, path: &'a Path, out: Dataset) -> Self {
        Self {
            options,
            path,
            comments: Comments::USUAL,
            known: [out.labels.vertices.listed(), out.labels.hyperedges.listed()],
            out,
            weights: Weights::with_decimal_comma(options.decimal_comma),
            clock: Clock::new(options.time_format.as_deref()),
            findings: Findings::default(),
            line: 0,
            swapped: false,
            is_blank_separated: false,
            first_lines: Default::default(),
            lines: Vec::new(),
            is_weighed: Vec::new(),
            row_end: None,
            ends: Vec::new(),
        }
    }

    pub(crate) fn is_graph(&self) -> bool {
        self.out.kind != Kind::Hypergraph
    }

    /// What separates the vertices in a cell, if the user has named it.
    pub(crate) fn split(&self) -> Option<&'a str> {
        self.options.split.as_deref().filter(|&split| split != "none")
    }

    /// Calls `take` on one line, and names the line in its error.
    #[inline(always)]
    pub(crate) fn on_line<T>(&mut self, line: usize, take: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.line = line;
        let taken = take(self).map_err(|error| error.at(line));
        let listed = [self.out.labels.vertices.listed(), self.out.labels.hyperedges.listed()];
        for ((lines, listed), known) in self.first_lines.iter_mut().zip(listed).zip(self.known) {
            if listed > known + lines.len() {
                lines.resize(listed - known, line);
            }
        }
        taken
    }

    /// Calls `take` on each numbered line.
    pub(crate) fn each_line<'t>(
        &mut self,
        lines: impl IntoIterator<Item = (usize, &'t str)>,
        mut take: impl FnMut(&mut Self, &'t str) -> Result<()>,
    ) -> Result<()> {
        lines.into_iter().try_for_each(|(number, line)| self.on_line(number, |reading| take(reading, line)))
    }

    /// Raises a doubt about the current line.
    pub(crate) fn doubt(&mut self, doubt: &'static Doubt, example: &str) {
        self.findings.add(doubt, self.line, example);
    }

    /// Whether a field is empty, or marks a missing value.
    #[inline]
    pub(crate) fn is_missing(&self, field: &Field<'_>) -> bool {
        field.text.is_empty() || self.options.is_missing(&field.text) && !field.quoted
    }

    /// Appends the vertex of a field to `members`, unless it is missing.
    #[inline]
    pub(crate) fn push_vertex(&mut self, field: &Field<'_>, members: &mut Vec<Vertex>) -> Result<()> {
        if !self.is_missing(field) {
            members.push(self.out.labels.read_vertex(field)?);
        }
        Ok(())
    }

    /// Reads a cell of a column of weights. What is no number stops the reading only if the weights are needed.
    #[inline]
    pub(crate) fn weight(&mut self, cell: &str) -> Result<Option<f64>> {
        match self.weights.read(cell) {
            Err(_) if self.options.use_of_weights() != Use::Needed => {
                self.doubt(&BAD_WEIGHT, cell);
                Ok(None)
            }
            weight => weight.map(Some),
        }
    }

    /// Reads a cell of a column of times, as [`weight`](Self::weight) does.
    #[inline]
    pub(crate) fn time(&mut self, cell: &str) -> Result<Option<Moment>> {
        match self.clock.read(cell) {
            Err(_) if self.options.use_of_times() != Use::Needed => {
                self.doubt(&BAD_TIME, cell);
                Ok(None)
            }
            time => time.map(Some),
        }
    }

    /// Notes that `count` edges, from this line on, have an empty cell in a column of weights.
    pub(crate) fn lacks_weights(&mut self, count: usize, line: usize) {
        if count > 0 && self.options.use_of_weights() != Use::Unused {
            self.findings.add_many(&NO_WEIGHT, count, line, "");
        }
    }

    /// Gives a hyperedge a weight and a time, where the file has them. It keeps its last weight and its first time.
    #[inline]
    pub(crate) fn describe(&mut self, index: usize, weight: Option<f64>, time: Option<Moment>) {
        if weight.is_none() && time.is_none() {
            return;
        }
        while index >= self.lines.len() {
            self.lines.push(self.line.try_into().unwrap_or(0));
        }
        weight.inspect(|&weight| self.out.weigh(index, weight));
        if let Some(time) = time {
            let times = &mut self.out.data.times;
            while index >= times.len() {
                times.push(None);
            }
            times[index].get_or_insert_with(|| self.clock.keep(index, time));
            if self.row_end.is_some() {
                self.note_end(index);
            }
        }
    }

    /// Appends a hyperedge.
    #[inline]
    pub(crate) fn hyperedge(&mut self, members: &[Vertex], weight: Option<f64>, time: Option<Moment>) {
        self.describe(self.out.data.members.len(), weight, time);
        self.out.data.members.push(members.iter().copied());
    }

    /// Appends an edge. One that goes both ways is two in a directed graph.
    #[inline]
    pub(crate) fn edge(&mut self, [from, to]: [Vertex; 2], both_ways: bool, weight: Option<f64>, time: Option<Moment>) {
        self.hyperedge(&[from, to], weight, time);
        if both_ways && from != to && self.out.kind == Kind::DirectedGraph {
            self.hyperedge(&[to, from], weight, time);
        }
    }

    /// Takes the weight and the time from one of the rows of a table that make up a hyperedge.
    #[inline]
    pub(crate) fn describe_row(
        &mut self,
        (index, key): (usize, Key),
        weight: Option<f64>,
        time: Option<Moment>,
    ) -> Result<()> {
        let mut merged = weight;
        if let Some(weight) = weight {
            self.is_weighed.resize(self.is_weighed.len().max(index + 1), false);
            if std::mem::replace(&mut self.is_weighed[index], true) {
                let old = self.out.weight(index);
                merged = Some(self.options.duplicates.unwrap_or_default().merge(old, weight)?);
                if old != weight && self.options.duplicates.is_none() {
                    self.doubt(&ROW_WEIGHTS, &self.out.labels.hyperedge_text(key));
                }
            }
        }
        let differs = |time: Moment| self.out.time(index).is_some_and(|whole| self.clock.kept(index, whole) != time);
        if time.is_some_and(differs) && self.options.use_of_times() != Use::Unused {
            self.doubt(&ROW_TIMES, &self.out.labels.hyperedge_text(key));
        }
        self.describe(index, merged, time);
        Ok(())
    }

    /// Ends a table of pins. `weightless` has the hyperedge and the line of each row whose weight is empty, which is a
    /// gap only if no other row of that hyperedge has one.
    pub(crate) fn finish_pins(&mut self, pins: Pins, mut weightless: Vec<[usize; 2]>) {
        weightless.retain(|&[index, _]| self.is_weighed.get(index) != Some(&true));
        weightless.dedup_by_key(|&mut [index, _]| index);
        self.lacks_weights(weightless.len(), weightless.first().map_or(0, |&[_, line]| line));
        pins.finish(&mut self.out.data);
    }

    fn line_of(&self, index: usize) -> usize {
        self.lines.get(index).map_or(0, |&line| line as usize)
    }

    /// Settles the unit of time and the weights, and turns the doubts into notes. `place` is what a line is called.
    pub(crate) fn finish(mut self, place: &str) -> Result<Dataset> {
        self.finish_times()?;
        if let Some(weight) = self.weights.ambiguous().map(shown) {
            let cause = format!("the comma in the weight {weight} may mark decimals or thousands");
            if self.options.use_of_weights() == Use::Needed {
                bail!("{cause}: --decimal-comma says decimals");
            }
            self.out.notes.push(format!("{cause}, so all weights were left out; --decimal-comma says decimals"));
            self.out.data.weights.clear();
            self.out.labels.attributes.pins.clear();
        }
        self.out.fill_columns();
        self.keep_span()?;
        let first_weighted = self.out.data.weights.iter().position(|&weight| weight != 1.0);
        self.out.weighted_on = first_weighted.filter(|_| place == "line").map_or(0, |index| self.line_of(index));
        if self.is_graph() {
            self.finish_repeats()?;
        }
        self.out.notes.extend(self.findings.into_notes(place));
        Ok(self.out)
    }

    /// Applies the user's rule to the repeated edges of a graph, or looks for weights in conflict if there is none.
    fn finish_repeats(&mut self) -> Result<()> {
        match self.options.duplicates {
            None if !self.out.data.weights.is_empty() && self.options.use_of_weights() != Use::Unused => {}
            None | Some(Duplicates::Last) => return Ok(()),
            Some(rule) => return duplicates::merge(&mut self.out, rule),
        }
        let mut conflicts = duplicates::repeats(&self.out)?;
        conflicts.retain(|&[index, first]| self.out.weight(index) != self.out.weight(first));
        if let Some(&[index, _]) = conflicts.first() {
            let ends = Vec::from_iter(self.out.data.members[index].iter().map(|&end| self.out.labels.vertex_text(end)));
            self.findings.add_many(&EDGE_WEIGHTS, conflicts.len(), self.line_of(index), &ends.join(","));
        }
        Ok(())
    }
}
