//! A long file of timed lines, read a piece at a time so that memory does not grow with its length.

use std::fmt;
use std::io::{BufRead, Read};
use std::mem::take;
use std::path::{Path, PathBuf};

use crate::comments::data_lines;
use crate::error::bail;
use crate::fields::{Fields, delimiter};
use crate::input::{self, LINE_LIMIT};
use crate::recognise::{self, Layout};
use crate::{Caveats, Dataset, Duplicates, Format, Kind, Labels, Reader, Result};

/// A piece ends with the line in which it reaches this many bytes.
const PIECE: u64 = 1 << 18;

/// A file whose lines each have a time, and are in order of it. [`Reader::timeline`] finds out.
#[derive(Clone, Debug)]
pub struct Timeline {
    reader: Reader,
    path: PathBuf,
    caveats: Caveats,
}

impl Reader {
    /// Goes through a file once, and returns it as a timeline with its ids. It returns `None` unless the file is a
    /// plain `timed` file or edge list in order of time: [`read`](Self::read) takes, or explains, all others.
    pub fn timeline(&self, path: impl AsRef<Path>) -> Option<(Timeline, Labels)> {
        let path = path.as_ref();
        let is_merged = self.duplicates.is_some_and(|rule| rule != Duplicates::Last);
        let has_own_syntax = self.encoding.is_some() || self.comments.is_some() || self.split.is_some();
        // Only a real file can be read twice.
        if self.dual
            || self.distinct
            || self.has_span()
            || is_merged
            || has_own_syntax
            || path == Path::new("-")
            || !path.is_file()
        {
            return None;
        }
        // In a stream, an edge that comes again with another weight is no conflict.
        let reader = Self { timed: true, duplicates: Some(Duplicates::Last), ..self.clone() };
        let timeline = Timeline { reader, path: path.to_owned(), caveats: Caveats::default() };
        let mut pieces = timeline.pieces().ok()?;
        let caveats = pieces.next()?.ok().filter(|first| !first.data.members.is_empty())?.caveats();
        pieces.try_for_each(|piece| piece.map(drop)).ok()?;
        Some((Timeline { caveats, ..timeline }, pieces.labels))
    }
}

impl Timeline {
    /// What a result may leave unused, going by the first piece.
    pub fn caveats(&self) -> Caveats {
        self.caveats.clone()
    }

    /// Reads the file again.
    pub fn pieces(&self) -> Result<Pieces> {
        let (stream, stored) = (input::line_stream(input::open(&self.path)?)?, self.path.metadata()?.len() as usize);
        let (timeline, labels) = (self.clone(), Labels::default());
        Ok(Pieces { timeline, stream, labels, layout: None, latest: i64::MIN, stored, unpacked: 0 })
    }
}

/// The parts of a [`Timeline`], in order. Their ids are those of the whole file, and their own labels are empty.
pub struct Pieces {
    timeline: Timeline,
    stream: Box<dyn BufRead + Send>,
    labels: Labels,
    /// What the readers take from the first lines of a text: its delimiter, and an edge list's columns.
    layout: Option<(u8, usize)>,
    latest: i64,
    stored: usize,
    unpacked: usize,
}

impl Pieces {
    fn next_text(&mut self) -> Result<Option<String>> {
        loop {
            let mut bytes = Vec::new();
            self.stream.by_ref().take(PIECE).read_to_end(&mut bytes)?;
            if self.stream.by_ref().take(LINE_LIMIT as u64).read_until(b'\n', &mut bytes)? == LINE_LIMIT {
                return Err(input::long_line());
            }
            if bytes.is_empty() {
                return Ok(None);
            }
            self.unpacked += bytes.len();
            input::check_expansion(self.stored, self.unpacked)?;
            let text = input::text(bytes, Some(encoding_rs::UTF_8), &mut Vec::new())?;
            if data_lines(&text).next().is_some() {
                return Ok(Some(text));
            }
        }
    }

    fn parse(&mut self, text: &str) -> Result<Dataset> {
        let (Timeline { reader, path, .. }, mut notes) = (&mut self.timeline, Vec::new());
        let Layout::Format(format) = recognise::layout(reader, path, text, &mut notes)? else {
            bail!("the lines are not plain");
        };
        let first = data_lines(text).next().filter(|_| format != Format::Timed).map_or("", |(_, line)| line);
        let layout = (delimiter(text), Fields::columns(first, delimiter(text)).count());
        let lines = matches!(format, Format::Timed | Format::Snap | Format::Lines);
        if !lines || *self.layout.get_or_insert(layout) != layout {
            bail!("the lines are not all alike");
        }
        let start = Dataset { kind: reader.kind, labels: take(&mut self.labels), notes, ..Dataset::default() };
        let (mut piece, _) = reader.fill(start, Layout::Format(format), path, text)?;
        // The finest fraction in the whole file decides the unit of time.
        let is_rescaled = piece.labels.unit.decimals > 0 && reader.time_resolution.is_none();
        (reader.format, reader.is_continued) = (Some(format), true);
        self.labels = take(&mut piece.labels);
        let times = &piece.data.times;
        let in_order = times.len() == piece.data.members.len() && [Some(self.latest)].iter().chain(times).is_sorted();
        if !in_order
            || is_rescaled
            || !piece.notes.is_empty()
            || (piece.kind != Kind::Hypergraph && piece.to_graph().is_err())
        {
            bail!("the lines are not all plain events in order of time");
        }
        self.latest = times.last().copied().flatten().unwrap_or(self.latest);
        Ok(piece)
    }
}

impl Iterator for Pieces {
    type Item = Result<Dataset>;

    fn next(&mut self) -> Option<Self::Item> {
        let piece = self.next_text().transpose()?.and_then(|text| self.parse(&text));
        Some(piece.map_err(|error| error.in_file(&self.timeline.path)))
    }
}

impl fmt::Debug for Pieces {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pieces").field("path", &self.timeline.path).field("read", &self.unpacked).finish()
    }
}
