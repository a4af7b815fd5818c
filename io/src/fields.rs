//! Splitting text into lines, and lines into ids and numbers.

use std::borrow::Cow;

use crate::error::{bail, shown};
use crate::{Result, value};

/// The trimmed lines that hold data, with their numbers: no comments, blank rows or rows of empty cells.
pub(crate) fn data_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines()).map(|(number, line)| (number, line.trim())).filter(|(_, line)| holds_data(line))
}

pub(crate) fn holds_data(line: &str) -> bool {
    match line.as_bytes().first() {
        None | Some(b'#' | b'%') => false,
        Some(b',' | b';') => !line.bytes().all(|byte| b",; \t".contains(&byte)),
        Some(b's') => !(line.len() <= 5 && line.starts_with("sep=")),
        Some(_) => true,
    }
}

/// The delimiter between a file's ids, besides blanks. It is the comma, unless the first lines favour the semicolon.
pub(crate) fn delimiter(text: &str) -> u8 {
    let with = |mark| data_lines(text).take(1000).filter(|(_, line)| find_unquoted(line, mark).is_some()).count();
    if with(b';') >= with(b',').max(1) { b';' } else { b',' }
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
    if plain { id.into() } else { format!("\"{}\"", id.replace('"', "\"\"")).into() }
}

/// One id or number.
#[derive(Debug)]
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
}

impl<'a> Fields<'a> {
    pub(crate) fn new(line: &'a str, delimiter: u8) -> Self {
        Self { rest: line, delimiter }
    }

    /// The columns of a table. If blanks alone separate the first two, later commas are decimal marks.
    pub(crate) fn columns(line: &'a str, delimiter: u8) -> Self {
        let mut first = Self::new(line, delimiter);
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
        value::count(&self.expect(what)?.text, what)
    }

    #[inline]
    fn separates(&self, byte: u8) -> bool {
        byte == self.delimiter || byte.is_ascii_whitespace()
    }

    /// The length of the quoted field that `text` starts with.
    #[cold]
    fn quoted_length(&self, text: &str) -> Result<usize> {
        let mut inside = false;
        let end = text.bytes().position(|byte| {
            inside ^= byte == b'"';
            !inside && byte != b'"'
        });
        match end {
            None if inside => bail!("the quote in {} is never closed", shown(text)),
            None => Ok(text.len()),
            Some(end) if self.separates(text.as_bytes()[end]) => Ok(end),
            Some(_) => bail!("text follows the closing quote in {}", shown(text)),
        }
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = Result<Field<'a>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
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
