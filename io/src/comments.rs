//! Which lines of a text hold data.

use crate::Result;
use crate::error::{bail, shown};
use crate::fields::find_unquoted;

/// What starts a comment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Comments {
    /// A bit for each ASCII character that does.
    marks: u128,
    after_data: AfterData,
}

/// Where a mark that stands between blanks starts a comment at the end of a line.
#[derive(Clone, Copy, Debug, PartialEq)]
enum AfterData {
    Never,
    /// Only `#`, and only after numbers, since among names it may be part of one.
    AfterNumbers,
    Always,
}

/// The trimmed lines that hold data, with their numbers, under the usual marks.
pub(crate) fn data_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    Comments::USUAL.lines(text)
}

impl Comments {
    /// Lines that start with `#` or `%`.
    pub(crate) const USUAL: Self = Self { marks: 1 << b'#' | 1 << b'%', after_data: AfterData::Never };

    /// The comments of a text, given the value of `--comments` if there is one.
    pub(crate) fn of(text: &str, marks: Option<&str>) -> Result<Self> {
        let Some(marks) = marks else {
            // Few files have such comments, and the others need not be searched line by line.
            let mut hashes = memchr::memchr_iter(b'#', text.as_bytes());
            let any = hashes.any(|at| text[..at].ends_with([' ', '\t']));
            return Ok(Self {
                after_data: if any { AfterData::AfterNumbers } else { AfterData::Never },
                ..Self::USUAL
            });
        };
        if marks == "none" {
            return Ok(Self { marks: 0, after_data: AfterData::Never });
        }
        if !marks.bytes().all(|mark| mark.is_ascii_graphic()) {
            bail!("--comments takes ASCII characters such as # or %, or the word none, not {}", shown(marks));
        }
        Ok(Self { marks: marks.bytes().fold(0, |all, mark| all | 1 << mark), after_data: AfterData::Always })
    }

    #[inline]
    fn is_mark(self, byte: u8) -> bool {
        byte < 128 && self.marks >> byte & 1 == 1
    }

    /// Whether a trimmed line is a comment.
    #[inline]
    pub(crate) fn covers(self, line: &str) -> bool {
        line.bytes().next().is_some_and(|first| self.is_mark(first))
    }

    /// The data in a line, trimmed. There is none in a comment, a blank row, a row of empty cells, a spreadsheet's
    /// `sep=` line or a Markdown fence.
    #[inline]
    pub(crate) fn data(self, line: &str) -> Option<&str> {
        let is_trim = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
        let line = if is_trim(line.as_bytes().first()) && is_trim(line.as_bytes().last()) { line } else { line.trim() };
        let holds_data = match *line.as_bytes().first()? {
            first if self.is_mark(first) => false,
            b',' | b';' => !line.bytes().all(|byte| b",; \t".contains(&byte)),
            b's' => !(line.len() <= 5 && line.starts_with("sep=")),
            b'`' | b'~' => !is_fence(line),
            _ => true,
        };
        holds_data.then(|| if self.after_data == AfterData::Never { line } else { self.before_comment(line) })
    }

    fn before_comment(self, line: &str) -> &str {
        let bytes = line.as_bytes();
        let is_blank = |at: usize| bytes.get(at).is_none_or(u8::is_ascii_whitespace);
        let start = match self.after_data {
            AfterData::Always => {
                let mut quoted = false;
                (0..bytes.len()).find(|&at| {
                    quoted ^= bytes[at] == b'"';
                    let marks = || bytes[at..].iter().take_while(|&&byte| self.is_mark(byte)).take(4).count();
                    !quoted && at > 0 && self.is_mark(bytes[at]) && is_blank(at - 1) && is_blank(at + marks())
                })
            }
            _ => find_unquoted(line, b'#').filter(|&at| {
                is_blank(at - 1)
                    && is_blank(at + 1)
                    && bytes[..at].iter().all(|byte| b"0123456789.,;- \t".contains(byte))
            }),
        };
        start.map_or(line, |at| line[..at].trim_end())
    }

    /// The trimmed lines that hold data, with their numbers.
    pub(crate) fn lines(self, text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
        (1..).zip(split_lines(text)).filter_map(move |(number, line)| Some((number, self.data(line)?)))
    }

    /// The text from its first data on.
    pub(crate) fn body(self, text: &str) -> &str {
        self.lines(text).next().map_or("", |(_, first)| &text[offset_in(text, first)..])
    }
}

/// The first line of a text, and the rest. On short lines, `memchr` takes half the time of the search in `str`.
#[inline]
pub(crate) fn first_line(text: &str) -> (&str, &str) {
    memchr::memchr(b'\n', text.as_bytes()).map_or((text, &text[text.len()..]), |end| (&text[..end], &text[end + 1..]))
}

fn split_lines(mut text: &str) -> impl Iterator<Item = &str> + Clone {
    std::iter::from_fn(move || {
        let line;
        (line, text) = first_line(Some(text).filter(|text| !text.is_empty())?);
        Some(line)
    })
}

/// Whether a line opens or closes a block of code in Markdown, as text copied from a page or a chat has.
pub(crate) fn is_fence(line: &str) -> bool {
    let language = line.strip_prefix("```").or(line.strip_prefix("~~~"));
    language.is_some_and(|language| language.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'`'))
}

/// Where a part of a text starts.
pub(crate) fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

/// The number of the line in which a part of a text starts. It takes a pass over all before it.
pub(crate) fn line_of(text: &str, part: &str) -> usize {
    1 + memchr::memchr_iter(b'\n', &text.as_bytes()[..offset_in(text, part)]).count()
}

/// Each line in which one of two bytes occurs. The other lines are passed over at the speed of `memchr`.
pub(crate) fn lines_with(text: &str, [one, other]: [u8; 2]) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        let at = memchr::memchr2(one, other, rest.as_bytes())?;
        let start = rest[..at].rfind('\n').map_or(0, |end| end + 1);
        let line;
        (line, rest) = first_line(&rest[start..]);
        Some(line)
    })
}
