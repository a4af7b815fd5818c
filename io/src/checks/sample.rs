//! Some lines of a file, with the type of each field.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::comments::{Comments, offset_in};
use crate::fields::{Field, Fields, Separator};
use crate::time::date;

/// How many lines a sample has.
pub(crate) const ROWS: usize = 96;
/// Lines with more bytes than this are left out, and so are the fields past `WIDTH`.
const LENGTH: usize = 4096;
const WIDTH: usize = 256;

/// A field, by what it looks like.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cell<'a> {
    Integer(i64),
    Fraction(Cow<'a, str>),
    /// A date or a time of day.
    Date(Cow<'a, str>),
    Name(Cow<'a, str>),
}

impl<'a> Cell<'a> {
    fn of(Field { text, .. }: Field<'a>) -> Self {
        if !text.starts_with(|first: char| first.is_ascii_digit() || "-.".contains(first)) {
            Self::Name(text)
        } else if let Ok(number) = text.parse() {
            Self::Integer(number)
        } else if text.contains(['.', ',', '-']) && text.replacen(',', ".", 1).parse::<f64>().is_ok() {
            Self::Fraction(text)
        } else if date(&text).is_some() || is_local_date(&text) {
            Self::Date(text)
        } else {
            Self::Name(text)
        }
    }

    pub(super) fn integer(&self) -> Option<i64> {
        if let Self::Integer(number) = *self { Some(number) } else { None }
    }

    pub(super) fn number(&self) -> Option<f64> {
        match self {
            Self::Integer(number) => Some(*number as f64),
            Self::Fraction(text) => text.replacen(',', ".", 1).parse().ok(),
            _ => None,
        }
    }

    pub(super) fn name(&self) -> Option<&str> {
        if let Self::Name(name) = self { Some(name) } else { None }
    }

    /// Whether it is in the range of the seconds, milliseconds or finer units since 1970 of the years 1973 to 2096.
    pub(super) fn is_unix_time(&self) -> bool {
        self.number().is_some_and(|time| [1.0, 1e3, 1e6, 1e9].iter().any(|unit| (1e8..4e9).contains(&(time / unit))))
    }

    pub(super) fn text(&self) -> String {
        match self {
            Self::Integer(number) => number.to_string(),
            Self::Fraction(text) | Self::Date(text) | Self::Name(text) => text.to_string(),
        }
    }
}

/// Whether a text is like `31/01/2024`, `31.1.2024` or `12:30:00`.
fn is_local_date(text: &str) -> bool {
    let lengths =
        |mark| Vec::from_iter(text.split(mark).take(4).map(|part| part.parse::<u16>().map_or(0, |_| part.len())));
    ['/', '.', '-'].into_iter().any(|mark| matches!(lengths(mark)[..], [1..=2, 1..=2, 4]))
        || matches!(lengths(':')[..], [1..=2, 2] | [1..=2, 2, 2])
}

/// The first line of data, and others from all over the file, in their order.
pub(crate) struct Sample<'a> {
    pub(super) rows: Vec<Vec<Cell<'a>>>,
    /// The number of the first line.
    pub(super) line: usize,
}

impl<'a> Sample<'a> {
    /// The first lines of a sorted file are all alike, so the sample takes lines at even distances.
    pub(crate) fn of(text: &'a str, comments: Comments, separator: Separator<'a>) -> Self {
        let Some((line, first)) = comments.lines(text).next() else { return Self::of_rows(0, []) };
        // A stride of 0 takes every line.
        let stride = if text.len() < LENGTH { 0 } else { text.len() / ROWS };
        let (mut lines, mut at) = (vec![first], offset_in(text, first));
        while let Some(end) = text.as_bytes().get(at + stride..).and_then(|rest| memchr::memchr(b'\n', rest)) {
            at += stride + end + 1;
            lines.extend(text[at..].lines().next().and_then(|line| comments.data(line)));
        }
        let rows = lines.into_iter().filter(|line| line.len() < LENGTH);
        Self::of_rows(line, rows.map(|line| Fields::columns_with(line, separator).flatten().take(WIDTH).collect()))
    }

    pub(crate) fn of_rows(line: usize, rows: impl IntoIterator<Item = Vec<Field<'a>>>) -> Self {
        let rows = rows.into_iter().filter(|row| !row.is_empty()).map(|row| row.into_iter().map(Cell::of).collect());
        Self { rows: rows.collect(), line }
    }

    /// The cells of a column, in the rows that reach it.
    pub(super) fn column(&self, place: usize) -> impl Iterator<Item = &Cell<'a>> + Clone {
        self.rows.iter().filter_map(move |row| row.get(place))
    }

    pub(super) fn distinct(&self, place: usize) -> FxHashSet<&Cell<'a>> {
        self.column(place).collect()
    }

    /// The number of fields, if every row has the same.
    pub(super) fn width(&self) -> Option<usize> {
        self.rows.first().map(Vec::len).filter(|&width| self.rows.iter().all(|row| row.len() == width))
    }
}
