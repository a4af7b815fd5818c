//! Reading a file of any format.

use std::io::Read;
use std::path::Path;

use crate::error::bail;
use crate::formats::{self, Reading, snapshot};
use crate::value::Values;
use crate::{Dataset, Format, Kind, Result, input, reshape};

/// Reads a file with the default options. `-` is standard input.
///
/// It takes time and memory linear in the file.
///
/// # Errors
/// It fails if the file cannot be opened, breaks its format, or passes a limit of `docs/formats.md`. The error names
/// the file, the line and the cause.
pub fn read(path: impl AsRef<Path>) -> Result<Dataset> {
    Reader::new().read(path)
}

/// How to read a file.
///
/// ```
/// use hypertide::io::{Kind, Reader};
///
/// let roads = Reader::new().kind(Kind::DirectedGraph).weighted(true).read_from(&b"1 2 0.5"[..], "roads.txt")?;
/// assert_eq!(roads.to_graph()?.weights, [0.5]);
/// # Ok::<(), hypertide::io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    pub(crate) format: Option<Format>,
    pub(crate) kind: Kind,
    pub(crate) distinct: bool,
    pub(crate) dual: bool,
    pub(crate) timed: bool,
    pub(crate) weighted: bool,
    pub(crate) columns: Option<String>,
    pub(crate) encoding: Option<String>,
    pub(crate) decimal_comma: bool,
}

impl Reader {
    /// The default options: a hypergraph, as it stands, in the format that it appears to have.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the format, in place of the guess from name and content.
    #[must_use]
    pub fn format(self, format: impl Into<Option<Format>>) -> Self {
        Self { format: format.into(), ..self }
    }

    /// Sets what to read the file as. A snapshot of a graph is a graph in any case, and a directed one stays so.
    #[must_use]
    pub fn kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    /// Keeps only the first hyperedge of each vertex set.
    #[must_use]
    pub fn distinct(self, distinct: bool) -> Self {
        Self { distinct, ..self }
    }

    /// Swaps the roles of vertices and hyperedges.
    #[must_use]
    pub fn dual(self, dual: bool) -> Self {
        Self { dual, ..self }
    }

    /// Takes times from an edge list's further columns, which are otherwise ignored.
    #[must_use]
    pub fn timed(self, timed: bool) -> Self {
        Self { timed, ..self }
    }

    /// Takes weights from an edge list's further columns, which are otherwise ignored.
    #[must_use]
    pub fn weighted(self, weighted: bool) -> Self {
        Self { weighted, ..self }
    }

    /// Sets the roles of a table's columns: in order (`edge,node`, `from,to,weight,time`; `_` skips one),
    /// or by their headings (`edge=paper,node=author`).
    #[must_use]
    pub fn columns<'a>(self, columns: impl Into<Option<&'a str>>) -> Self {
        Self { columns: columns.into().map(String::from), ..self }
    }

    /// Sets the encoding of text that has no byte-order mark, such as `windows-1251`.
    #[must_use]
    pub fn encoding<'a>(self, encoding: impl Into<Option<&'a str>>) -> Self {
        Self { encoding: encoding.into().map(String::from), ..self }
    }

    /// Takes the comma in a weight like `1,234` as a decimal mark.
    #[must_use]
    pub fn decimal_comma(self, decimal_comma: bool) -> Self {
        Self { decimal_comma, ..self }
    }

    /// Reads a file, or standard input for `-`.
    ///
    /// # Errors
    /// It fails where [`read`] does, and where an option does not fit the file.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Dataset> {
        let path = path.as_ref();
        input::file(path).and_then(|bytes| self.parse(bytes, path)).map_err(|error| error.in_file(path))
    }

    /// Reads a stream. `name` stands in messages and helps to guess the format.
    ///
    /// # Errors
    /// It fails where [`Reader::read`] does.
    pub fn read_from(&self, stream: impl Read, name: impl AsRef<Path>) -> Result<Dataset> {
        let path = name.as_ref();
        let dataset = input::bytes(stream).and_then(|bytes| self.parse(bytes, path));
        dataset.map_err(|error| error.in_file(path))
    }

    fn parse(&self, bytes: Vec<u8>, path: &Path) -> Result<Dataset> {
        if bytes.is_empty() {
            bail!("the file is empty");
        }
        let (mut dataset, swapped) = match self.format.or_else(|| Format::from_path(path)) {
            Some(Format::Tide) => (snapshot::read(&bytes)?, false),
            _ if snapshot::is_marked(&bytes) => (snapshot::read(&bytes)?, false),
            _ => self.parse_text(bytes, path)?,
        };
        if (dataset.kind, self.kind) == (Kind::Graph, Kind::DirectedGraph) {
            dataset = reshape::both_ways(dataset)?;
        }
        if self.kind != Kind::Hypergraph && dataset.kind != Kind::DirectedGraph {
            dataset.kind = self.kind;
        }
        let hypergraph = dataset.kind == Kind::Hypergraph;
        if self.dual && !hypergraph {
            bail!("a graph has no dual here: read the file as a hypergraph");
        }
        if self.dual && !swapped {
            dataset = reshape::dual(dataset)?;
        }
        if self.distinct && hypergraph {
            reshape::distinct(&mut dataset);
        }
        dataset.mark_newcomers();
        Ok(dataset)
    }

    /// The contents, and whether they are the dual already.
    fn parse_text(&self, bytes: Vec<u8>, path: &Path) -> Result<(Dataset, bool)> {
        let mut out = Dataset { kind: self.kind, ..Dataset::default() };
        let text = input::text(bytes, self.encoding.as_deref().map(input::encoding).transpose()?, &mut out.notes)?;
        let format = self.format_of(path, &text, &mut out.notes)?;
        self.fill(out, format, path, &text)
    }

    pub(crate) fn format_of(&self, path: &Path, text: &str, notes: &mut Vec<String>) -> Result<Format> {
        match self.format {
            None if self.columns.as_deref().is_some_and(formats::table::needs_csv) => Ok(Format::Csv),
            None => Format::guess(path, text, notes),
            Some(format) => Ok(format),
        }
    }

    /// Reads a text into a dataset that has no hyperedges yet.
    pub(crate) fn fill(&self, out: Dataset, format: Format, path: &Path, text: &str) -> Result<(Dataset, bool)> {
        let known = out.labels.vertices.listed();
        let values = Values::with_decimal_comma(self.decimal_comma);
        let mut reading = Reading { options: self, path, out, values, swapped: false };
        reading.read(format, text)?;
        let Reading { mut out, values, swapped, .. } = reading;
        out.labels.dated |= values.dates;
        values.finish(&mut out.notes)?;
        if out.labels.vertices.has_floats(known) {
            out.notes.push("ids are text: one like 1.0 is not the id 1".into());
        }
        out.fill_columns();
        Ok((out, swapped))
    }
}
