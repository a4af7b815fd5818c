//! Update files: batches of lines such as `+ 1,2,3 @ 1700` and `- e7: 4`, each ended by `commit`.

use std::fmt;
use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, WINDOWS_1252};
use hypertide_core::{Batch, EdgeBatch, Key, Vertex};

use crate::checks::{Findings, ROUNDED};
use crate::comments::{Comments, data_lines};
use crate::error::{bail, shown};
use crate::fields::{Field, Fields, find_unquoted};
use crate::input::{self, LINE_LIMIT, Stream};
use crate::time::{Clock, Moment};
use crate::{Labels, Result, weights};

/// The batches of an update file. Each is yielded as soon as its last line has come.
///
/// # Errors
/// A line that cannot be read is an error before any of its batch is applied. The error names the file, the line and
/// the cause.
///
/// # Example
/// ```
/// use hypertide::io::{Labels, Updates};
/// use hypertide::{Cpu, Hypergraph};
///
/// let (mut hypergraph, mut labels) = (Hypergraph::new(Cpu::default())?, Labels::default());
/// for lines in Updates::from_stream(&b"+ leek,salt\n+ salt,dill\ncommit\n- leek,salt\n"[..], "changes.txt") {
///     hypergraph.apply(&lines?.to_batch(&mut labels)?)?;
/// }
/// assert_eq!(hypergraph.hyperedge_count(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Updates {
    path: PathBuf,
    /// The stream stays here until the first batch is wanted, since telling the encoding waits for input.
    unread: Option<Stream>,
    /// This is `None` after the end or an error.
    stream: Option<Box<dyn BufRead + Send>>,
    encoding: Option<&'static Encoding>,
    lines_read: usize,
}

impl Updates {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::from_stream(input::open(path.as_ref())?, path))
    }

    /// Reads a stream. `name` stands in messages.
    pub fn from_stream(stream: impl Read + Send + 'static, name: impl AsRef<Path>) -> Self {
        let path = name.as_ref().to_owned();
        Self { path, unread: Some(Box::new(stream)), stream: None, encoding: None, lines_read: 0 }
    }

    /// Names the code page of lines that are not UTF-8; otherwise it is Windows-1252.
    pub fn encoding(self, label: &str) -> Result<Self> {
        Ok(Self { encoding: Some(input::encoding(label)?), ..self })
    }

    fn next_batch(&mut self) -> Result<Option<UpdateText>> {
        if let Some(unread) = self.unread.take() {
            self.stream = Some(input::line_stream(unread)?);
        }
        let Some(mut stream) = self.stream.take() else { return Ok(None) };
        let mut batch = UpdateText { path: self.path.clone(), lines_before: self.lines_read, text: String::new() };
        let mut bytes = Vec::new();
        loop {
            bytes.clear();
            if stream.by_ref().take(LINE_LIMIT as u64 + 1).read_until(b'\n', &mut bytes)? == 0 {
                return Ok(Some(batch).filter(|batch| data_lines(&batch.text).next().is_some()));
            }
            self.lines_read += 1;
            if bytes.len() > LINE_LIMIT {
                return Err(input::long_line().at(self.lines_read));
            }
            let legacy = || self.encoding.unwrap_or(WINDOWS_1252).decode_without_bom_handling(&bytes).0;
            let line = str::from_utf8(&bytes).map_or_else(|_| legacy(), Into::into);
            let line = line.trim_start_matches('\u{feff}').trim();
            if line.eq_ignore_ascii_case("commit") {
                self.stream = Some(stream);
                return Ok(Some(batch));
            }
            if line.contains('\r') {
                return Err(crate::Error::new("a carriage return inside the line").at(self.lines_read));
            }
            batch.text.extend([Comments::USUAL.data(line).unwrap_or(""), "\n"]);
        }
    }
}

impl Iterator for Updates {
    type Item = Result<UpdateText>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_batch().map_err(|error| error.in_file(&self.path)).transpose()
    }
}

impl fmt::Debug for Updates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Updates").field("path", &self.path).field("lines_read", &self.lines_read).finish()
    }
}

/// The lines of one batch, still under the user's ids.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct UpdateText {
    pub(crate) path: PathBuf,
    pub(crate) lines_before: usize,
    pub(crate) text: String,
}

/// The thing that a line changes.
enum Subject {
    Set,
    Named(Key),
    Vertices,
}

struct Line<'a> {
    adds: bool,
    subject: Subject,
    vertices: &'a [Vertex],
    time: Option<i64>,
    weight: Option<f64>,
}

impl UpdateText {
    /// The lines, with those of comments left empty.
    #[doc(hidden)]
    pub fn lines(&self) -> &str {
        &self.text
    }

    /// The batch whose [`lines`](Self::lines) these are. `name` stands in messages.
    #[doc(hidden)]
    pub fn of_lines(text: String, name: &Path) -> Self {
        Self { path: name.to_owned(), lines_before: 0, text }
    }

    /// The batch for a hypergraph. New ids are added to `labels`.
    pub fn to_batch(&self, labels: &mut Labels) -> Result<Batch> {
        let mut batch = Batch::new();
        self.each_line(labels, |line| {
            let vertices = line.vertices.iter().copied();
            let mut insertion = match (line.adds, &line.subject) {
                (true, Subject::Set) => batch.insert(vertices),
                (true, &Subject::Named(key)) => batch.add_pins(key, vertices),
                (adds, subject) => {
                    match *subject {
                        Subject::Set => batch.delete(vertices),
                        Subject::Named(key) if line.vertices.is_empty() => batch.delete_hyperedge(key),
                        Subject::Named(key) => batch.remove_pins(key, vertices),
                        Subject::Vertices if adds => vertices.for_each(|vertex| batch.insert_vertex(vertex)),
                        Subject::Vertices => vertices.for_each(|vertex| batch.delete_vertex(vertex)),
                    }
                    return Ok(());
                }
            };
            if let Some(time) = line.time {
                insertion = insertion.time(time);
            }
            if let Some(weight) = line.weight {
                insertion.weight(weight);
            }
            Ok(())
        })?;
        Ok(batch)
    }

    /// The batch for a graph, which keeps no times. New ids are added to `labels`.
    pub fn to_edge_batch(&self, labels: &mut Labels) -> Result<EdgeBatch> {
        let mut batch = EdgeBatch::new();
        self.each_line(labels, |line| {
            let [from, to] = match (&line.subject, line.vertices) {
                (Subject::Vertices, vertices) => {
                    let change = if line.adds { EdgeBatch::insert_vertex } else { EdgeBatch::delete_vertex };
                    vertices.iter().for_each(|&vertex| change(&mut batch, vertex));
                    return Ok(());
                }
                (Subject::Named(_), _) => bail!("a graph's edges have no names: give the two ends, as in `+ 1,2`"),
                (Subject::Set, &[vertex]) => [vertex, vertex],
                (Subject::Set, &[from, to]) => [from, to],
                (Subject::Set, vertices) => bail!("an edge has two ends, not {}", vertices.len()),
            };
            match line.weight {
                Some(weight) => batch.insert_weighted(from, to, weight),
                None if line.adds => batch.insert(from, to),
                None => batch.delete(from, to),
            }
            Ok(())
        })?;
        Ok(batch)
    }

    /// What the user should be told if some times are finer than those of the store, so that
    /// [`to_batch`](Self::to_batch) rounds them down.
    pub fn note(&self, labels: &Labels) -> Option<String> {
        let mut findings = Findings::default();
        for (number, line) in data_lines(if self.text.contains('.') { &self.text } else { "" }) {
            let fraction = parts(line).1.filter(|time| time.contains('.'));
            if let Some(time) = fraction.filter(|time| moment(time).is_ok_and(|moment| !labels.unit.holds(moment))) {
                findings.add(&ROUNDED, self.lines_before + number, time);
            }
        }
        findings.into_notes("line").next().map(|note| format!("{}: {note}", self.path.display()))
    }

    fn each_line(&self, labels: &mut Labels, mut take: impl FnMut(&Line<'_>) -> Result<()>) -> Result<()> {
        let mut vertices = Vec::new();
        for (number, text) in data_lines(&self.text) {
            let taken = parse(text, labels, &mut vertices).and_then(|line| take(&line));
            taken.map_err(|error| error.at(self.lines_before + number).in_file(&self.path))?;
        }
        Ok(())
    }
}

fn split(text: &str, mark: u8) -> (&str, Option<&str>) {
    find_unquoted(text, mark).map_or((text, None), |at| (text[..at].trim(), Some(text[at + 1..].trim())))
}

/// What a line changes, its time and its weight. The last two come in either order.
fn parts(line: &str) -> (&str, Option<&str>, Option<&str>) {
    let (body, time) = split(line.trim(), b'@');
    let ((body, weight), time) = match time.map(|time| split(time, b'=')) {
        Some((time, weight @ Some(_))) => ((body, weight), Some(time)),
        _ => (split(body, b'='), time),
    };
    (body, time, weight)
}

fn moment(time: &str) -> Result<Moment> {
    Clock::default().read(&Field::whole(time).text)
}

fn parse<'a>(text: &str, labels: &mut Labels, vertices: &'a mut Vec<Vertex>) -> Result<Line<'a>> {
    let Some(body) = text.strip_prefix(['+', '-']) else {
        bail!("an update starts with + or -, or is the word commit, unlike {}", shown(text));
    };
    let adds = text.starts_with('+');
    let (body, time, weight) = parts(body);
    let time = time.map(|time| labels.ticks(moment(time)?)).transpose()?.map(|(ticks, _)| ticks);
    let weight = weight.map(weights::lone_weight).transpose()?;

    let (subject, listed) = match split(body, b':') {
        (listed, None) => (Subject::Set, listed),
        ("*", Some(listed)) => (Subject::Vertices, listed),
        (name, Some(listed)) => {
            let mut fields = Fields::new(name, b',');
            match (fields.next(), fields.next()) {
                (Some(name), None) => (Subject::Named(labels.read_key(&name?)?), listed),
                _ => bail!("one name must stand before the colon, in double quotes if it holds a space or a comma"),
            }
        }
    };
    vertices.clear();
    for field in Fields::new(listed, b',') {
        let field = field?;
        if !field.quoted && field.text.bytes().any(|byte| b":=\"".contains(&byte)) {
            bail!("the id {} must be in double quotes", shown(&field.text));
        }
        vertices.push(labels.read_vertex(&field)?);
    }
    if weight.is_some() && (!adds || matches!(subject, Subject::Vertices)) {
        bail!("only a line that adds to a hyperedge or an edge takes a weight");
    }
    Ok(Line { adds, subject, vertices, time, weight })
}
