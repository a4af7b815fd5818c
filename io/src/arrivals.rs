//! Timed lines that are still being written, read as far as they have come.

use std::fmt;
use std::io::{BufRead, ErrorKind};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::comments::Comments;
use crate::error::bail;
use crate::formats;
use crate::input::{self, LINE_LIMIT, Stream};
use crate::reading::Reading;
use crate::recognise::{self, Layout};
use crate::{Dataset, Duplicates, Format, Kind, Reader, Result, reshape};

/// The events of a pipe in pieces, each with labels of its own. A piece comes as soon as it has a whole line, and the
/// first is the first line that has an event. After a bad line, the lines before it come first, and then the error.
///
/// Readers take a header, a delimiter and the meaning of columns from the start of a text. So each piece is read behind
/// that start, and reads as it would in one file.
#[doc(hidden)]
pub struct Arrivals {
    reader: Reader,
    path: PathBuf,
    /// The stream stays here until the first piece is wanted, since telling the encoding waits for input.
    unread: Option<Stream>,
    stream: Option<Box<dyn BufRead + Send>>,
    /// What has been read and not yet used, and the number of lines before it.
    unused: Vec<u8>,
    lines_before: usize,
    /// The text up to the first event, with the number of events in it.
    start: String,
    start_events: usize,
    /// After a piece has failed, lines are read one at a time, up to the bad one.
    is_careful: bool,
    /// The kinds of notes that have been given.
    noted: FxHashSet<String>,
}

impl Reader {
    /// Opens a pipe, a file, or standard input for `-`.
    #[doc(hidden)]
    pub fn arrivals(&self, path: &Path) -> Result<Arrivals> {
        if self.dual || self.distinct {
            bail!("--dual and --distinct need the whole file, and cannot go with a live stream");
        }
        let reader = Self { timed: true, duplicates: Some(Duplicates::Last), ..self.clone() };
        let (path, unread, (unused, start, noted)) = (path.to_owned(), Some(input::open(path)?), Default::default());
        let (lines_before, start_events, is_careful) = (0, 0, false);
        Ok(Arrivals {
            reader,
            path,
            unread,
            stream: None,
            unused,
            lines_before,
            start,
            start_events,
            is_careful,
            noted,
        })
    }
}

impl Arrivals {
    /// Waits for a whole line. Returns the length of the whole lines that have come, or of just the first.
    fn wait(&mut self, only_one: bool) -> Result<usize> {
        if let Some(unread) = self.unread.take() {
            self.stream = Some(input::line_stream(unread)?);
        }
        let mut searched = 0;
        loop {
            let new = &self.unused[searched..];
            if let Some(end) = if only_one { memchr::memchr(b'\n', new) } else { memchr::memrchr(b'\n', new) } {
                return Ok(searched + end + 1);
            }
            searched = self.unused.len();
            let Some(stream) = &mut self.stream else { return Ok(searched) };
            if searched > LINE_LIMIT {
                return Err(input::long_line().at(self.lines_before + 1));
            }
            match stream.fill_buf() {
                Ok([]) => self.stream = None,
                Ok(bytes) => {
                    self.unused.extend_from_slice(bytes);
                    stream.consume(self.unused.len() - searched);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
    }

    /// Reads the start and then these bytes, which follow `lines_before` lines. Returns the text and its dataset.
    fn parse(&mut self, bytes: Vec<u8>) -> Result<(String, Dataset)> {
        let mut out = Dataset { kind: self.reader.kind, ..Dataset::default() };
        let encoding = self.reader.encoding.as_deref().map(input::encoding).transpose()?;
        let new = input::text(bytes, encoding, &mut out.notes).map_err(|error| error.at(self.lines_before + 1))?;
        let (text, skipped) = (self.start.clone() + &new, self.lines_before - self.start.matches('\n').count());
        let comments = Comments::of(&text, self.reader.comments.as_deref())?;
        if comments.lines(&text).next().is_none() {
            return Ok((text, out));
        }
        let layout = recognise::layout(&self.reader, &self.path, &text, &mut out.notes)?;
        let format = match layout {
            Layout::Format(format @ (Format::Timed | Format::Snap | Format::Lines | Format::Csv)) => format,
            _ => bail!("a live stream must have one event a line, in the format timed, snap or csv"),
        };
        let mut reading = Reading::new(&self.reader, &self.path, out);
        (reading.comments, reading.findings.lines_skipped) = (comments, skipped);
        formats::read(&mut reading, layout, &text).map_err(|error| error.after_lines(skipped))?;
        let piece = reading.finish("line").map_err(|error| error.after_lines(skipped))?;
        let count = piece.data.members.len();
        if count > 0 && !piece.has_all_times() {
            let hint = "each line needs ids, a tab and a time (--format timed), or a time in column 3 (--format snap)";
            return Err(crate::Error::new(format!("an event has no time: {hint}")).at(self.lines_before + 1));
        }
        if !piece.data.keys.is_empty() {
            bail!(
                "rows that name their hyperedge may go on at any time, and so cannot be a live stream; give each \
                 hyperedge one row, as with --columns node=MEMBERS,time=TIME --split ';'"
            );
        }
        if piece.kind != Kind::Hypergraph && piece.to_graph().is_err() {
            return Err(crate::Error::new("this is not a graph: the event has more than two vertices")
                .at(self.lines_before + 1));
        }
        if count > 0 {
            self.reader.format = Some(format);
        }
        Ok((text, piece))
    }

    fn next_piece(&mut self) -> Result<Option<Dataset>> {
        loop {
            let only_one = self.start_events == 0 || self.is_careful;
            let len = self.wait(only_one)?;
            if len == 0 {
                return Ok(None);
            }
            let (text, mut piece) = match self.parse(self.unused[..len].to_vec()) {
                Err(_) if !only_one => {
                    self.is_careful = true;
                    continue;
                }
                parsed => parsed?,
            };
            self.lines_before += self.unused.drain(..len).filter(|&byte| byte == b'\n').count();
            let (count, known) = (piece.data.members.len(), self.start_events);
            if known == 0 {
                (self.start, self.start_events) = (text, count);
            }
            if count > known {
                reshape::retain(&mut piece, &Vec::from_iter((0..count).map(|index| index >= known)));
                piece.notes.retain(|note| self.noted.insert(kind_of(note)));
                return Ok(Some(piece));
            }
        }
    }
}

/// What notes of one kind share: their first words, without the example.
fn kind_of(note: &str) -> String {
    let words = note.split('`').step_by(2).flat_map(str::split_whitespace);
    words.take_while(|word| !word.starts_with('(')).take(8).collect()
}

impl Iterator for Arrivals {
    type Item = Result<Dataset>;

    fn next(&mut self) -> Option<Self::Item> {
        let piece = self.next_piece().map_err(|error| error.in_file(&self.path)).transpose();
        if matches!(piece, Some(Err(_))) {
            (self.stream, self.unused) = (None, Vec::new());
        }
        piece
    }
}

impl fmt::Debug for Arrivals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Arrivals").field("path", &self.path).field("lines", &self.lines_before).finish()
    }
}
