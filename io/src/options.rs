//! The options of reading.

use crate::{Duplicates, Format, Kind, Labels, Result};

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
    pub(crate) split: Option<String>,
    pub(crate) comments: Option<String>,
    pub(crate) missing: Option<String>,
    pub(crate) duplicates: Option<Duplicates>,
    pub(crate) time_format: Option<String>,
    pub(crate) time_resolution: Option<String>,
    pub(crate) start: Option<String>,
    pub(crate) until: Option<String>,
    pub(crate) weights: Use,
    pub(crate) times: Use,
    /// Whether `format` is that of an earlier piece of the same file, and not the user's choice.
    pub(crate) is_continued: bool,
}

/// What the caller will do with the weights, or with the times.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Use {
    /// A value that cannot be read is an error.
    Needed,
    /// Such a value is left out with a warning.
    #[default]
    Possible,
    /// As `Possible`, but gaps and conflicts are not looked for.
    Unused,
}

/// The separator that a value of `--split` stands for.
#[doc(hidden)]
pub fn separator_named(name: &str) -> &str {
    match name {
        "tab" | "\\t" => "\t",
        "space" => " ",
        other => other,
    }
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

    /// Takes times from an edge list's further columns, which are otherwise ignored. In any table, a time that cannot
    /// be read is then an error; otherwise it is left out with a note.
    #[must_use]
    pub fn timed(self, timed: bool) -> Self {
        Self { timed, ..self }
    }

    /// Takes weights from an edge list's further columns, which are otherwise ignored. In any table, a weight that
    /// cannot be read is then an error; otherwise it is left out with a note.
    #[must_use]
    pub fn weighted(self, weighted: bool) -> Self {
        Self { weighted, ..self }
    }

    /// Sets the roles of a table's columns: in order (`edge,node`, `from,to,weight,time`; `_` skips one),
    /// or by their headings (`edge=paper,node=author`). Several `edge` columns name a hyperedge together. Several
    /// `node` columns each hold a vertex, and so do all further ones after `node,...`. Without `edge`, each row is a
    /// hyperedge.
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

    /// Sets what separates the vertices in a table's cell. In a file of lines, nothing else then separates ids.
    /// The words `tab` and `space` stand for those characters.
    ///
    /// ```
    /// use hypertide::io::Reader;
    ///
    /// let export = "Title,Authors\nTides,Lee A.; Kim B.\n";
    /// let papers = Reader::new().columns("edge=Title,node=Authors").split(";").read_from(export.as_bytes(), "a.csv")?;
    /// assert_eq!(papers.labels.vertex_text(papers.data.members[0][1]), "Kim B.");
    /// # Ok::<(), hypertide::io::Error>(())
    /// ```
    #[must_use]
    pub fn split<'a>(self, separator: impl Into<Option<&'a str>>) -> Self {
        let separator = separator.into().filter(|separator| !separator.is_empty());
        Self { split: separator.map(separator_named).map(String::from), ..self }
    }

    /// Sets the characters that each start a comment, or `none`. By default they are `#` and `%`.
    #[must_use]
    pub fn comments<'a>(self, marks: impl Into<Option<&'a str>>) -> Self {
        Self { comments: marks.into().map(String::from), ..self }
    }

    /// Sets the words that stand for an empty cell, separated by commas, as in `NA,null`. With `none`, there are no
    /// such words, and an id like `NA` gets no note.
    #[must_use]
    pub fn missing<'a>(self, words: impl Into<Option<&'a str>>) -> Self {
        Self { missing: words.into().map(String::from), ..self }
    }

    /// Sets the weight of an edge that is given twice. By default it is the last, with a note if they differ.
    #[must_use]
    pub fn duplicates(self, rule: impl Into<Option<Duplicates>>) -> Self {
        Self { duplicates: rule.into(), ..self }
    }

    /// Sets how dates are written, as a pattern of `strptime` such as `%d/%m/%Y`. `%s` says that numbers are seconds
    /// since 1970, and `number` that they are plain numbers even if they look like dates.
    #[must_use]
    pub fn time_format<'a>(self, pattern: impl Into<Option<&'a str>>) -> Self {
        Self { time_format: pattern.into().map(String::from), ..self }
    }

    /// Sets how finely times are kept: `s`, `ms`, `us` or `ns`. By default it is the coarsest that holds the file's
    /// own, which may be too coarse for later updates. See [`Labels::time_decimals`](crate::Labels::time_decimals).
    #[must_use]
    pub fn time_resolution<'a>(self, unit: impl Into<Option<&'a str>>) -> Self {
        Self { time_resolution: unit.into().map(String::from), ..self }
    }

    /// Keeps only what is there at this time or later. It is a number in the file's own unit, or a date. Each hyperedge
    /// must then have a time.
    #[must_use]
    pub fn start<'a>(self, time: impl Into<Option<&'a str>>) -> Self {
        Self { start: time.into().map(String::from), ..self }
    }

    /// Keeps only what is there at this time or earlier, as [`start`](Self::start) does.
    #[must_use]
    pub fn until<'a>(self, time: impl Into<Option<&'a str>>) -> Self {
        Self { until: time.into().map(String::from), ..self }
    }

    pub(crate) fn has_span(&self) -> bool {
        self.start.is_some() || self.until.is_some()
    }

    /// The first and the last tick that are kept, if the options say.
    pub(crate) fn span(&self, labels: &Labels) -> Result<Option<[i64; 2]>> {
        let ends = [self.start.as_deref(), self.until.as_deref()];
        self.has_span().then(|| labels.span(ends, self.time_format.as_deref())).transpose()
    }

    /// Says what will be done with the weights and with the times.
    #[doc(hidden)]
    #[must_use]
    pub fn uses(self, weights: Use, times: Use) -> Self {
        Self { weights, times, ..self }
    }

    pub(crate) fn use_of_weights(&self) -> Use {
        if self.weighted { Use::Needed } else { self.weights }
    }

    pub(crate) fn use_of_times(&self) -> Use {
        if self.timed { Use::Needed } else { self.times }
    }

    /// Whether the user has said that a text stands for an empty cell.
    #[inline]
    pub(crate) fn is_missing(&self, text: &str) -> bool {
        self.missing.as_deref().is_some_and(|words| words != "none" && words.split(',').any(|word| word == text))
    }

    /// Whether the user has said what the columns are, so that their looks raise no doubt.
    pub(crate) fn has_layout(&self) -> bool {
        self.format.is_some() || self.columns.is_some()
    }
}
