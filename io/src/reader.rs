//! Reading a file of any format.

use std::io::Read;
use std::path::Path;

use crate::error::bail;
use crate::formats::{self, Reading, snapshot};
use crate::value::Values;
use crate::{Dataset, Format, Kind, Result, input, reshape};

/// Reads a file with the default options. `-` is standard input.
pub fn read(path: impl AsRef<Path>) -> Result<Dataset> {
    Reader::new().read(path)
}

/// How to read a file. Set the fields that matter on [`Reader::new`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reader {
    /// The format, in place of the guess from name and content.
    pub format: Option<Format>,
    /// What to read the file as. A snapshot of a graph is a graph in any case.
    pub kind: Kind,
    /// Keep only the first hyperedge of each vertex set.
    pub distinct: bool,
    /// Swap the roles of vertices and hyperedges.
    pub dual: bool,
    /// Take times from an edge list's further columns, which are otherwise ignored.
    pub needs_times: bool,
    /// Take weights from an edge list's further columns, which are otherwise ignored.
    pub needs_weights: bool,
    /// The roles of a table's columns: in order (`edge,node`, `from,to,weight,time`; `_` skips one),
    /// or by their headings (`edge=paper,node=author`).
    pub columns: Option<String>,
    /// The encoding of text that has no byte-order mark, such as `windows-1251`.
    pub encoding: Option<String>,
    /// Take the comma in a weight like `1,234` as a decimal mark.
    pub decimal_comma: bool,
}

impl Reader {
    /// The default options: a hypergraph, as it stands, in the format that it appears to have.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads a file, or standard input for `-`.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Dataset> {
        self.read_from(input::open(path.as_ref())?, path)
    }

    /// Reads a stream. `name` stands in messages and helps to guess the format.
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
