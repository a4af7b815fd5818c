//! The options of reading.

use crate::{Format, Kind};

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
}
