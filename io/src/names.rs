//! Users' ids, and the numbers that stand for them in the library.

use std::borrow::Cow;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::codes::Codes;
use crate::error::bail;
use crate::fields::Field;
use crate::numbers::Numbers;

/// A user's id of a vertex or a hyperedge: a string, or an integer of any size.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Id<'a> {
    text: Cow<'a, str>,
    integer: bool,
}

impl<'a> Id<'a> {
    /// A string, even if it is all digits.
    pub fn string(text: impl Into<Cow<'a, str>>) -> Self {
        Self { text: text.into(), integer: false }
    }

    /// An integer if `text` is one in its shortest decimal form, else a string: `007` is not `7`.
    pub fn guess(text: impl Into<Cow<'a, str>>) -> Self {
        let text = text.into();
        Self { integer: is_integer(&text), text }
    }

    /// The string, or the integer's digits.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Whether it is an integer.
    pub fn is_integer(&self) -> bool {
        self.integer
    }
}

impl fmt::Display for Id<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

pub(crate) fn is_integer(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text).as_bytes();
    text == "0" || (digits.first().is_some_and(|&first| first != b'0') && digits.iter().all(u8::is_ascii_digit))
}

/// What a vacant place holds, in a snapshot too. No text file has such an id.
const VACANT: &str = "\0vacant\0";

/// One space of ids. A number below `2^BITS` is its own code; any other id gets a code from there up.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
pub(crate) struct Names<const BITS: u32> {
    /// The ids with the codes from `2^BITS` up.
    table: Vec<Id<'static>>,
    /// The places of the strings and of the integers in `table`.
    codes: [Codes; 2],
    /// The places in `table` whose ids have been forgotten.
    vacant: Vec<u32>,
    /// Small codes that stand for the string of their digits, since that came before any such integer.
    strings: Numbers,
    /// The small codes that stand for integers. They are kept only while a file with typed ids is read.
    integers: Option<Numbers>,
}

impl<const BITS: u32> Names<BITS> {
    const TABLE: u64 = 1 << BITS;

    #[inline]
    fn small(text: &str) -> Option<u64> {
        let digits = text.as_bytes();
        if digits.is_empty() || digits.len() > 19 || (digits[0] == b'0' && digits.len() > 1) {
            return None;
        }
        let number = digits.iter().try_fold(0, |n, d| d.is_ascii_digit().then(|| n * 10 + u64::from(d - b'0')))?;
        (number < Self::TABLE).then_some(number)
    }

    /// While `typed` is on, a string of digits may take the code of its number, so that `7` finds a lone `"7"`.
    /// Every id of this space must pass through [`code`](Self::code) meanwhile.
    pub(crate) fn set_typed(&mut self, typed: bool) {
        self.integers = typed.then(Numbers::default);
    }

    /// How many ids are not small numbers.
    pub(crate) fn listed(&self) -> usize {
        self.table.len()
    }

    /// How many of those have not been forgotten.
    pub(crate) fn in_use(&self) -> usize {
        self.table.len() - self.vacant.len()
    }

    /// Forgets the listed ids, except those with these codes.
    pub(crate) fn keep_only(&mut self, codes: impl Iterator<Item = u64>) {
        let mut is_kept = vec![false; self.table.len()];
        let places = codes.filter_map(Self::place).chain(self.vacant.iter().map(|&place| place as usize));
        places.for_each(|place| is_kept.get_mut(place).into_iter().for_each(|is_kept| *is_kept = true));
        for place in (0..self.table.len()).filter(|&place| !is_kept[place]) {
            let id = std::mem::replace(&mut self.table[place], Id::string(VACANT));
            self.codes[usize::from(id.integer)].remove(&id.text);
            self.vacant.push(place as u32);
        }
    }

    /// Whether some id is a string that reads as an integer.
    pub(crate) fn has_digit_strings(&self) -> bool {
        !self.strings.is_empty() || self.table.iter().any(|id| !id.integer && is_integer(&id.text))
    }

    /// The ids that are not small numbers, in order of first mention, from the `known`-th on, with their codes.
    pub(crate) fn listing(&self, known: usize) -> impl Iterator<Item = (u64, &str)> + Clone {
        (Self::TABLE + known as u64..).zip(self.table[known..].iter().map(Id::as_str))
    }

    /// The place of a code in [`listing`](Self::listing), if it is there.
    pub(crate) fn place(code: u64) -> Option<usize> {
        code.checked_sub(Self::TABLE).map(|place| place as usize)
    }

    /// Whether this text is among the ids that are not small numbers.
    pub(crate) fn lists(&self, text: &str) -> bool {
        self.listed_code(text, is_integer(text)).is_some()
    }

    pub(crate) fn rename(&mut self, rename: &dyn Fn(&str) -> Option<String>) {
        for (id, place) in self.table.iter_mut().zip(0..).filter(|(id, _)| !id.integer) {
            let Some(mut text) = rename(&id.text) else { continue };
            self.codes[0].remove(&id.text);
            while self.codes[0].get(&text).is_some() || is_integer(&text) {
                text.push('\'');
            }
            self.codes[0].insert(&text, place);
            id.text = text.into();
        }
    }

    /// Whether this code stands for the integer that it is.
    #[inline]
    pub(crate) fn is_plain(&self, code: u64) -> bool {
        code < Self::TABLE && !self.strings.contains(code)
    }

    fn listed_code(&self, text: &str, integer: bool) -> Option<u64> {
        self.codes[usize::from(integer)].get(text).map(|place| Self::TABLE + u64::from(place))
    }

    fn list(&mut self, text: &str, integer: bool) -> Result<u64> {
        if self.table.len() >= i32::MAX as usize {
            bail!("out of 32-bit ids: more than {} ids that are not small numbers", i32::MAX);
        }
        let (id, place) = (Id { text: text.to_owned().into(), integer }, self.vacant.pop());
        match place {
            Some(place) => self.table[place as usize] = id,
            None => self.table.push(id),
        }
        let place = place.unwrap_or(self.table.len() as u32 - 1);
        self.codes[usize::from(integer)].insert(text, place);
        Ok(Self::TABLE + u64::from(place))
    }

    /// The code of exactly this id, if it has one.
    pub(crate) fn find(&self, id: &Id<'_>) -> Option<u64> {
        let own = Self::small(&id.text).filter(|&number| self.strings.contains(number) != id.integer);
        own.or_else(|| self.listed_code(&id.text, id.integer))
    }

    /// Returns the code of exactly this id. A new id gets a new code.
    pub(crate) fn code(&mut self, id: &Id<'_>) -> Result<u64> {
        if let (Some(integers), Some(number)) = (&mut self.integers, Self::small(&id.text)) {
            let (own, other) = if id.integer { (integers, &mut self.strings) } else { (&mut self.strings, integers) };
            if !other.contains(number) {
                own.insert(number);
                return Ok(number);
            }
        }
        self.find(id).map_or_else(|| self.list(&id.text, id.integer), Ok)
    }

    /// The code of an id in text, where quotes tell a string from an integer only if both exist.
    #[inline]
    pub(crate) fn read(&mut self, field: &Field<'_>) -> Result<u64> {
        let text = &*field.text;
        let small = Self::small(text);
        match small {
            Some(number) if self.table.is_empty() => Ok(number),
            Some(number) => Ok(self.listed_code(text, !field.quoted).unwrap_or(number)),
            None if is_integer(text) => {
                let known = self.listed_code(text, !field.quoted).or_else(|| self.listed_code(text, field.quoted));
                known.map_or_else(|| self.list(text, true), Ok)
            }
            None => self.listed_code(text, false).map_or_else(|| self.list(text, false), Ok),
        }
    }

    pub(crate) fn id(&self, code: u64) -> Id<'_> {
        match code.checked_sub(Self::TABLE).and_then(|index| self.table.get(index as usize)) {
            Some(id) => Id { text: Cow::Borrowed(&id.text), integer: id.integer },
            None => Id { text: code.to_string().into(), integer: !self.strings.contains(code) },
        }
    }

    /// Whether this is a string whose digits are also an integer's.
    pub(crate) fn has_twin(&self, id: &Id<'_>) -> bool {
        !id.integer && self.find(&Id { text: Cow::Borrowed(&id.text), integer: true }).is_some()
    }
}

/// The form of [`Names`] in a snapshot.
#[derive(Serialize, Deserialize)]
struct Stored {
    table: Vec<(String, bool)>,
    strings: Vec<u64>,
}

impl<const BITS: u32> From<Names<BITS>> for Stored {
    fn from(names: Names<BITS>) -> Self {
        let table = names.table.into_iter().map(|id| (id.text.into_owned(), id.integer)).collect();
        Self { table, strings: names.strings.iter().collect() }
    }
}

impl<const BITS: u32> From<Stored> for Names<BITS> {
    fn from(stored: Stored) -> Self {
        let mut names = Self::default();
        stored.strings.into_iter().for_each(|number| names.strings.insert(number));
        for ((text, integer), place) in stored.table.into_iter().zip(0..) {
            let integer = integer && is_integer(&text);
            if text == VACANT {
                names.vacant.push(place);
            } else {
                names.codes[usize::from(integer)].insert(&text, place);
            }
            names.table.push(Id { text: text.into(), integer });
        }
        names
    }
}
