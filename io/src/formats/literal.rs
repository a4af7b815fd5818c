//! Lists, tuples, sets and dictionaries as Python prints them. JSON's, NumPy's, Java's and R's are close enough.

use std::borrow::Cow;

use crate::Result;
use crate::error::{bail, shown};
use crate::fields::Field;

/// How deep collections may nest.
const DEPTH_LIMIT: usize = 16;

/// The calls that print around a value and add nothing to it. NumPy's, such as `np.int64(7)`, come on top.
const WRAPPERS: [&str; 8] = ["frozenset", "set", "list", "tuple", "array", "tensor", "Set", "Counter"];

#[derive(Debug)]
pub(super) enum Literal<'a> {
    Atom(Field<'a>),
    /// The items, and the whole as it is written.
    List(Vec<Literal<'a>>, &'a str),
    Dict(Vec<(Literal<'a>, Literal<'a>)>),
}

/// The items of a text that is one list without any inside it.
pub(super) fn flat_list(text: &str) -> Option<Vec<Field<'_>>> {
    let mut parser = Parser::new(text, false);
    match parser.value().ok().filter(|_| parser.rest.trim().is_empty())? {
        Literal::List(items, _) => items.into_iter().map(Literal::into_atom).collect(),
        _ => None,
    }
}

impl<'a> Literal<'a> {
    pub(super) fn into_atom(self) -> Option<Field<'a>> {
        if let Self::Atom(field) = self { Some(field) } else { None }
    }
}

/// What opens a collection at the start of a text: its length, and whether it is a call around one value.
pub(super) fn opening(text: &str) -> Option<(usize, bool)> {
    let length = text.bytes().take(24).position(|byte| !(byte.is_ascii_alphanumeric() || b"._".contains(&byte)))?;
    match (&text[..length], text.as_bytes()[length]) {
        ("", b'[' | b'(' | b'{') | ("c", b'(') => Some((length + 1, false)),
        (name, b'(') if WRAPPERS.contains(&name) || name.starts_with("np.") => Some((length + 1, true)),
        _ => None,
    }
}

pub(super) struct Parser<'a> {
    pub(super) rest: &'a str,
    /// Whether blanks separate the words of a list without commas. They always do if those are numbers.
    splits_words: bool,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str, splits_words: bool) -> Self {
        Self { rest: text, splits_words, depth: 0 }
    }

    /// Takes this character if it comes next, after blanks.
    pub(super) fn take(&mut self, mark: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    pub(super) fn value(&mut self) -> Result<Literal<'a>> {
        self.item(false)
    }

    /// A value. If it may be a key, a colon ends it.
    fn item(&mut self, may_be_key: bool) -> Result<Literal<'a>> {
        self.rest = self.rest.trim_start();
        let Some((length, is_wrapper)) = opening(self.rest) else { return self.atom(may_be_key).map(Literal::Atom) };
        if self.depth == DEPTH_LIMIT {
            bail!("the lists nest deeper than the limit of {DEPTH_LIMIT}");
        }
        let start = self.rest;
        let close = match start.as_bytes()[length - 1] {
            b'[' => ']',
            b'{' => '}',
            _ => ')',
        };
        (self.rest, self.depth) = (&start[length..], self.depth + 1);
        let (mut items, mut entries, mut has_commas) = (Vec::new(), Vec::new(), false);
        while !self.take(close) {
            if self.rest.is_empty() {
                bail!("the list {} is never closed", shown(start));
            }
            let item = self.item(close == '}')?;
            if close == '}' && self.take(':') {
                entries.push((item, self.value()?));
            } else {
                items.push(item);
            }
            has_commas |= self.take(',');
        }
        self.depth -= 1;
        match (is_wrapper, entries.is_empty()) {
            // Further arguments are like `dtype=int32`.
            (true, _) if !items.is_empty() => Ok(items.swap_remove(0)),
            (_, false) if items.is_empty() => Ok(Literal::Dict(entries)),
            (_, false) => bail!("{} is neither a set nor a dictionary", shown(start)),
            _ => {
                let items =
                    if has_commas { items } else { items.into_iter().flat_map(|item| self.words(item)).collect() };
                Ok(Literal::List(items, &start[..start.len() - self.rest.len()]))
            }
        }
    }

    /// The words of an item, as in NumPy's `[1 2 3]`.
    fn words(&self, item: Literal<'a>) -> Vec<Literal<'a>> {
        match item {
            Literal::Atom(Field { text: Cow::Borrowed(text), quoted: false })
                if self.splits_words
                    || text.split_whitespace().all(|word| word.parse::<f64>().is_ok() || word == "...") =>
            {
                text.split_whitespace().map(|word| Literal::Atom(Field::plain(word))).collect()
            }
            other => vec![other],
        }
    }

    fn atom(&mut self, may_be_key: bool) -> Result<Field<'a>> {
        // Python 2 printed `u'a'`, and bytes print as `b'a'`.
        let text = self.rest.strip_prefix(['u', 'b']).filter(|rest| rest.starts_with(['\'', '"'])).unwrap_or(self.rest);
        if let Some(quote) = text.chars().next().filter(|first| ['\'', '"'].contains(first)) {
            return self.string(&text[1..], quote);
        }
        // A bare word may hold brackets that match, as `datetime.date(2024, 1, 31)` and `Ca(2+)` do.
        let mut depth = 0;
        let end = text.bytes().position(|byte| match byte {
            b'(' | b'[' | b'{' => {
                depth += 1;
                false
            }
            b')' | b']' | b'}' if depth > 0 => {
                depth -= 1;
                false
            }
            _ => depth == 0 && (b",)]}".contains(&byte) || may_be_key && byte == b':'),
        });
        let word;
        (word, self.rest) = text.split_at(end.unwrap_or(text.len()));
        if word.trim().is_empty() {
            bail!("expected an id before {}", shown(self.rest));
        }
        Ok(Field::plain(word.trim_end()))
    }

    /// The string that `text` is the inside of, from its start on.
    fn string(&mut self, text: &'a str, quote: char) -> Result<Field<'a>> {
        let mut escaped = false;
        let end = text.bytes().position(|byte| {
            let ends = !escaped && (byte == quote as u8 || byte == b'\n');
            escaped = !escaped && byte == b'\\';
            ends
        });
        let Some((inside, rest)) = end.map(|end| text.split_at(end)).filter(|(_, rest)| rest.starts_with(quote)) else {
            bail!("the quote before {} is never closed", shown(text));
        };
        self.rest = &rest[1..];
        Ok(Field { text: if inside.contains('\\') { unescaped(inside)?.into() } else { inside.into() }, quoted: true })
    }
}

/// Resolves the escapes of Python and of JSON, by rewriting those that only Python has.
fn unescaped(inside: &str) -> Result<String> {
    let (mut json, mut letters) = (String::from('"'), inside.chars());
    while let Some(letter) = letters.next() {
        match (letter, (letter == '\\').then(|| letters.next()).flatten()) {
            (_, Some('\'')) => json.push('\''),
            (_, Some('x')) => json.push_str("\\u00"),
            (_, Some('U')) => {
                let code = u32::from_str_radix(&String::from_iter(letters.by_ref().take(8)), 16).ok();
                json.push(code.and_then(char::from_u32).filter(|&letter| letter > '\u{7f}').unwrap_or('\0'));
            }
            (_, Some(other)) => json.extend(['\\', other]),
            ('"', None) => json.push_str("\\\""),
            (other, None) => json.push(other),
        }
    }
    serde_json::from_str(&(json + "\""))
        .or_else(|_| bail!("the string {} has an escape that is not known", shown(inside)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_way_of_printing_a_list_gives_its_items() {
        let items =
            |text| flat_list(text).map(|items| Vec::from_iter(items.into_iter().map(|item| item.text)).join("|"));
        for text in ["[1, 2]", "(1,2,)", "frozenset({1, 2})", "[1 2]", "array([1, 2], dtype=int32)", "c(1, 2)"] {
            assert_eq!(items(text).unwrap(), "1|2", "{text}");
        }
        assert_eq!(items("[np.int64(1), np.str_('a b'), Ca(2+), New York]").unwrap(), "1|a b|Ca(2+)|New York");
        assert_eq!(items(r#"['O\'Neil', "\u00e9", '\xe9', 'a"b', '\U0001f600']"#).unwrap(), "O'Neil|é|é|a\"b|😀");
        assert_eq!(["set()", "[]"].map(items), [Some(String::new()), Some(String::new())]);
        assert_eq!(["[1, 2", "[1, 2)", "[[1]]", "[1] 2", "['a]", "[1,,2]"].map(items), [const { None }; 6]);
    }
}
