//! Reading a file of any format.

use std::io::Read;
use std::path::Path;

use hypertide_core::Lists;

use crate::comments::Comments;
use crate::error::bail;
use crate::formats::{self, snapshot};
use crate::reading::Reading;
use crate::recognise::{self, Layout, binary};
use crate::{Dataset, Format, Kind, Labels, Reader, Result, input, reshape};

/// Reads a file with the default options. `-` is standard input.
///
/// It takes time and memory linear in the file. Show the user the [`notes`](Dataset::notes) of what it returns: they
/// say what may have been misread.
///
/// # Errors
/// It fails if the file cannot be opened, breaks its format, or passes a limit of `docs/formats.md`. The error names
/// the file, the line and the cause.
pub fn read(path: impl AsRef<Path>) -> Result<Dataset> {
    Reader::new().read(path)
}

impl Reader {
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
        input::bytes(stream).and_then(|bytes| self.parse(bytes, path)).map_err(|error| error.in_file(path))
    }

    /// Reads one set of vertices a line, under the ids of a dataset and with this reader's separator, comments and
    /// encoding. Returns the sets in order, and the notes on the file.
    #[doc(hidden)]
    pub fn read_sets(&self, path: &Path, labels: &mut Labels) -> Result<(Lists, Vec<String>)> {
        let reader = Self::new().split(self.split.as_deref()).comments(self.comments.as_deref());
        let mut read = || {
            let (bytes, mut out) = (input::file(path)?, Dataset { labels: labels.clone(), ..Dataset::default() });
            binary::refuse(&bytes, path)?;
            let text = input::text(bytes, self.encoding.as_deref().map(input::encoding).transpose()?, &mut out.notes)?;
            let layout = match recognise::layout(&reader, path, &text, &mut Vec::new())? {
                layout @ (Layout::Printed | Layout::Format(Format::Lines | Format::Timed)) => layout,
                // Lines of numbers may fit the header of such a graph by chance.
                Layout::Format(Format::Metis) => Layout::Format(Format::Lines),
                _ => bail!("this file must have one set a line and no header; convert writes that with --to lines"),
            };
            let (dataset, _) = reader.fill(out, layout, path, &text)?;
            *labels = dataset.labels;
            Ok((dataset.data.members, dataset.notes))
        };
        read().map_err(|error: crate::Error| error.in_file(path))
    }

    fn parse(&self, bytes: Vec<u8>, path: &Path) -> Result<Dataset> {
        if bytes.is_empty() {
            bail!("the file is empty");
        }
        if self.has_span() && !self.timed {
            return Self { timed: true, ..self.clone() }.parse(bytes, path);
        }
        let named = self.format.or_else(|| Format::from_path(path));
        let is_snapshot = named == Some(Format::Tide) || snapshot::is_marked(&bytes);
        let (mut dataset, swapped) =
            if is_snapshot { (snapshot::read(&bytes)?, false) } else { self.parse_text(bytes, path)? };
        if let Some([from, until]) = self.span(&dataset.labels)?.filter(|_| is_snapshot) {
            dataset.keep_span(from, until)?;
        }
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

    /// Returns the contents, and whether they are the dual already.
    fn parse_text(&self, bytes: Vec<u8>, path: &Path) -> Result<(Dataset, bool)> {
        binary::refuse(&bytes, path)?;
        let mut out = Dataset { kind: self.kind, ..Dataset::default() };
        let text = input::text(bytes, self.encoding.as_deref().map(input::encoding).transpose()?, &mut out.notes)?;
        let layout = recognise::layout(self, path, &text, &mut out.notes)?;
        self.fill(out, layout, path, &text)
    }

    /// Reads a text into a dataset that has no hyperedges yet.
    pub(crate) fn fill(&self, out: Dataset, layout: Layout, path: &Path, text: &str) -> Result<(Dataset, bool)> {
        let mut reading = Reading::new(self, path, out);
        reading.comments = Comments::of(text, self.comments.as_deref())?;
        formats::read(&mut reading, layout, text)?;
        let swapped = reading.swapped;
        Ok((reading.finish("line")?, swapped))
    }
}
