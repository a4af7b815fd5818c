//! A long file of timed lines, read a piece at a time so that memory does not grow with its length.

use std::fmt;
use std::io::{BufRead, Read};
use std::mem::take;
use std::path::{Path, PathBuf};

use crate::error::bail;
use crate::fields::{Fields, data_lines, delimiter};
use crate::input::{self, LINE_LIMIT};
use crate::{Dataset, Format, Kind, Labels, Reader, Result};

/// A piece ends with the line in which it reaches this many bytes.
const PIECE: u64 = 1 << 18;

/// A file whose lines each have a time, and are in order of it. [`Reader::timeline`] finds out.
#[derive(Clone, Debug)]
pub struct Timeline {
    reader: Reader,
    path: PathBuf,
}

impl Reader {
    /// Goes through a file once, and returns it as a timeline with its ids. It returns `None` unless the file is a
    /// plain `timed` file or edge list in order of time: [`read`](Self::read) takes, or explains, all others.
    pub fn timeline(&self, path: impl AsRef<Path>) -> Option<(Timeline, Labels)> {
        let path = path.as_ref();
        // Only a real file can be read twice.
        if self.dual || self.distinct || self.encoding.is_some() || path == Path::new("-") || !path.is_file() {
            return None;
        }
        let timeline = Timeline { reader: Self { timed: true, ..self.clone() }, path: path.to_owned() };
        let mut pieces = timeline.pieces().ok()?;
        let count = pieces.try_fold(0, |count, piece| piece.map(|piece| count + piece.data.members.len())).ok()?;
        (count > 0).then_some((timeline, pieces.labels))
    }
}

impl Timeline {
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
        let (Timeline { reader, path }, mut notes) = (&mut self.timeline, Vec::new());
        let format = reader.format_of(path, text, &mut notes)?;
        reader.format = Some(format);
        let first = data_lines(text).next().filter(|_| format != Format::Timed).map_or("", |(_, line)| line);
        let layout = (delimiter(text), Fields::columns(first, delimiter(text)).count());
        let lines = matches!(format, Format::Timed | Format::Snap | Format::Lines);
        if !lines || *self.layout.get_or_insert(layout) != layout {
            bail!("the lines are not all alike");
        }
        let start = Dataset { kind: reader.kind, labels: take(&mut self.labels), notes, ..Dataset::default() };
        let (mut piece, _) = reader.fill(start, format, path, text)?;
        self.labels = take(&mut piece.labels);
        let times = &piece.data.times;
        let in_order = times.len() == piece.data.members.len() && [Some(self.latest)].iter().chain(times).is_sorted();
        if !in_order || !piece.notes.is_empty() || (piece.kind != Kind::Hypergraph && piece.to_graph().is_err()) {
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
