//! Splitting lines into ids and numbers.

use std::borrow::Cow;

use crate::Result;
use crate::comments::{Comments, data_lines};
use crate::error::{bail, shown};

/// The delimiter between a file's ids, besides blanks. It is the comma, unless the first lines favour the semicolon.
pub(crate) fn delimiter(text: &str) -> u8 {
    delimiter_among(data_lines(text))
}

fn delimiter_among<'a>(lines: impl Iterator<Item = (usize, &'a str)> + Clone) -> u8 {
    let with = |mark| lines.clone().take(1000).filter(|(_, line)| find_unquoted(line, mark).is_some()).count();
    let semicolons = with(b';');
    if semicolons > 0 && semicolons >= with(b',') { b';' } else { b',' }
}

/// What separates the fields of a line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Separator<'a> {
    /// Any run of blanks and this delimiter.
    BlanksOr(u8),
    /// This text alone, so that a field may hold blanks.
    Only(&'a str),
}

impl Separator<'_> {
    /// Blanks, and the delimiter that the text favours.
    pub(crate) fn usual(text: &str, comments: Comments) -> Self {
        Self::BlanksOr(delimiter_among(comments.lines(text)))
    }

    /// The byte that separates fields besides blanks. For a longer separator it is 0, which no text has.
    pub(crate) fn delimiter(self) -> u8 {
        match self {
            Self::BlanksOr(delimiter) => delimiter,
            Self::Only(only) => <[u8; 1]>::try_from(only.as_bytes()).map_or(0, |[byte]| byte),
        }
    }
}

/// A whole number that is not negative.
pub(crate) fn count(text: &str, what: &str) -> Result<u64> {
    text.parse().or_else(|_| bail!("the {what} must be a whole number from 0 up, not {}", shown(text)))
}

/// The first place of `mark` outside double quotes.
pub(crate) fn find_unquoted(text: &str, mark: u8) -> Option<usize> {
    let mut inside = false;
    text.bytes().position(|byte| {
        inside ^= byte == b'"';
        byte == mark && !inside
    })
}

/// An id in double quotes if it could be taken for anything else.
pub(crate) fn quoted(id: &str) -> Cow<'_, str> {
    let plain = !id.is_empty() && !id.contains(|c: char| c.is_whitespace() || ",;:@=\"#%*{[".contains(c));
    // At the start of a file, these would pass for a printed tuple, for XML or for Markdown.
    let plain = plain && !id.starts_with(['(', '<', '`', '~']);
    if plain { id.into() } else { format!("\"{}\"", id.replace('"', "\"\"")).into() }
}

/// One id or number.
#[derive(Clone, Debug)]
pub(crate) struct Field<'a> {
    pub(crate) text: Cow<'a, str>,
    pub(crate) quoted: bool,
}

impl<'a> Field<'a> {
    pub(crate) fn plain(text: impl Into<Cow<'a, str>>) -> Self {
        Self { text: text.into(), quoted: false }
    }

    /// All of `text` as one field, without the quotes around it.
    pub(crate) fn whole(text: &'a str) -> Self {
        match text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(inner) if inner.contains('"') => Self { text: inner.replace("\"\"", "\"").into(), quoted: true },
            Some(inner) => Self { text: inner.into(), quoted: true },
            None => Self::plain(text),
        }
    }
}

/// The fields of a line: separated by runs of blanks and `delimiter`, and quoted as in CSV.
#[derive(Clone, Debug)]
pub(crate) struct Fields<'a> {
    rest: &'a str,
    delimiter: u8,
    /// The only separator, if blanks are none.
    only: Option<&'a str>,
}

impl<'a> Fields<'a> {
    pub(crate) fn new(line: &'a str, delimiter: u8) -> Self {
        Self { rest: line, delimiter, only: None }
    }

    pub(crate) fn with(line: &'a str, separator: Separator<'a>) -> Self {
        match separator {
            Separator::BlanksOr(delimiter) => Self::new(line, delimiter),
            Separator::Only(only) => Self { only: Some(only), ..Self::new(line, b' ') },
        }
    }

    /// Works as [`columns`](Self::columns) does, for any separator.
    #[inline]
    pub(crate) fn columns_with(line: &'a str, separator: Separator<'a>) -> Self {
        match separator {
            Separator::BlanksOr(delimiter) => Self::columns(line, delimiter),
            Separator::Only(_) => Self::with(line, separator),
        }
    }

    /// The columns of a table. If blanks alone separate the first two, later commas are decimal marks.
    pub(crate) fn columns(line: &'a str, delimiter: u8) -> Self {
        let mut first = Self::new(line, delimiter);
        if line.bytes().all(|byte| byte != delimiter) {
            return first;
        }
        first.next();
        let delimited = first.rest.trim_start().as_bytes().first() == Some(&delimiter) || first.rest.is_empty();
        Self::new(line, if delimited || line.as_bytes().first() == Some(&delimiter) { delimiter } else { b' ' })
    }

    /// The next field, which must be there.
    pub(crate) fn expect(&mut self, what: &str) -> Result<Field<'a>> {
        self.next().unwrap_or_else(|| bail!("the line ends before its {what}"))
    }

    /// The next field, which must be a whole number that is not negative.
    pub(crate) fn expect_count(&mut self, what: &str) -> Result<u64> {
        count(&self.expect(what)?.text, what)
    }

    #[inline]
    fn separates(&self, byte: u8) -> bool {
        byte == self.delimiter || byte.is_ascii_whitespace()
    }

    /// The next field that is not empty, up to the only separator. One that is not wholly in quotes keeps its quotes.
    fn next_cell(&mut self, separator: &str) -> Option<Field<'a>> {
        while !self.rest.is_empty() {
            let text = self.rest.trim_start_matches(' ');
            let closed = text.starts_with('"').then(|| closing_quote(text)).flatten().unwrap_or(0);
            let end = text[closed..].find(separator).map_or(text.len(), |at| closed + at);
            self.rest = text.get(end + separator.len()..).unwrap_or("");
            let cell = text[..end].trim_end();
            let field = if closed == cell.len() { Field::whole(cell) } else { Field::plain(cell.trim_start()) };
            if !field.text.is_empty() {
                return Some(field);
            }
        }
        None
    }

    /// The length of the quoted field that `text` starts with.
    #[cold]
    fn quoted_length(&self, text: &str) -> Result<usize> {
        match closing_quote(text) {
            None => bail!("the quote in {} is never closed", shown(text)),
            Some(end) if text.as_bytes().get(end).is_none_or(|&next| self.separates(next)) => Ok(end),
            Some(_) => bail!("text follows the closing quote in {}", shown(text)),
        }
    }
}

/// The place after the quote that closes the one at the start of `text`.
fn closing_quote(text: &str) -> Option<usize> {
    let mut inside = false;
    let end = text.bytes().position(|byte| {
        inside ^= byte == b'"';
        !inside && byte != b'"'
    });
    end.or((!inside).then_some(text.len()))
}

impl<'a> Iterator for Fields<'a> {
    type Item = Result<Field<'a>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if let Some(separator) = self.only {
            return self.next_cell(separator).map(Ok);
        }
        loop {
            let text = &self.rest[self.rest.bytes().position(|byte| !self.separates(byte))?..];
            if !text.starts_with('"') {
                let field;
                (field, self.rest) = text.split_at(text.bytes().position(|b| self.separates(b)).unwrap_or(text.len()));
                return Some(Ok(Field::plain(field)));
            }
            self.rest = "";
            match self.quoted_length(text) {
                // Spreadsheets pad rows with empty cells, which are skipped.
                Ok(2) => self.rest = &text[2..],
                Ok(length) => {
                    self.rest = &text[length..];
                    return Some(Ok(Field::whole(&text[..length])));
                }
                Err(error) => return Some(Err(error)),
            }
        }
    }
}
