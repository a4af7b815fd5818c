//! Fast paths for lines that start with plain numbers, as in `1,7,27<tab>18546` and `1 7 0.5`.

use hypertide_core::Vertex;

use crate::comments::{Comments, first_line};

/// The lines of a text, each of which is taken either as numbers or as text.
pub(super) struct Lines<'a> {
    rest: &'a str,
    delimiter: u8,
    comments: Comments,
    taken: usize,
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a str, delimiter: u8, comments: Comments) -> Self {
        Self { rest: text, delimiter, comments, taken: 0 }
    }

    /// The number of the line that was last taken.
    pub(super) fn number(&self) -> usize {
        self.taken
    }

    /// Takes the next line that holds data, trimmed.
    pub(super) fn next_text(&mut self) -> Option<&'a str> {
        while !self.rest.is_empty() {
            let line;
            (line, self.rest) = first_line(self.rest);
            self.taken += 1;
            if let Some(line) = self.comments.data(line) {
                return Some(line);
            }
        }
        None
    }

    /// Takes the next line if it holds only plain numbers. It returns the time, and leaves the ids in `members`.
    #[inline]
    pub(super) fn next_numbers(&mut self, members: &mut Vec<Vertex>) -> Option<i64> {
        let mut rest = self.rest.as_bytes();
        members.clear();
        loop {
            // Ids of nine digits are below 2^31, where each is its own code.
            let (id, [mark, after @ ..]) = leading_number(rest, 9)? else { return None };
            members.push(id as Vertex);
            rest = after;
            match *mark {
                b'\t' => break,
                mark if mark == self.delimiter => {}
                _ => return None,
            }
        }
        let (time, [b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..]) = leading_number(rest, 18)? else { return None };
        (self.rest, self.taken) = (&self.rest[self.rest.len() - rest.len()..], self.taken + 1);
        Some(time)
    }

    /// Takes the next line if it is plain numbers with one blank or delimiter between them, and leaves them in
    /// `members`.
    #[inline]
    pub(super) fn next_list(&mut self, members: &mut Vec<Vertex>) -> Option<()> {
        let mut rest = self.rest.as_bytes();
        members.clear();
        let next = loop {
            let (id, after) = leading_number(rest, 9)?;
            members.push(id as Vertex);
            match after {
                // Some programs end each number with a blank, the last one too.
                [b' ', b'\n', next @ ..] => break next,
                [mark, more @ ..] if [self.delimiter, b' ', b'\t'].contains(mark) => rest = more,
                [b'\n', next @ ..] | [b'\r', b'\n', next @ ..] => break next,
                _ => return None,
            }
        };
        (self.rest, self.taken) = (&self.rest[self.rest.len() - next.len()..], self.taken + 1);
        Some(())
    }

    /// Takes the next line if it is two plain numbers and at most one further field of digits, signs and points, with
    /// one and the same mark between them. Returns the ends and that field, which may be empty.
    #[inline]
    pub(super) fn next_edge(&mut self) -> Option<([Vertex; 2], &'a str)> {
        let (from, [mark, rest @ ..]) = leading_number(self.rest.as_bytes(), 9)? else { return None };
        let (to, rest) = leading_number(rest, 9).filter(|_| [b' ', b'\t', self.delimiter].contains(mark))?;
        let rest = rest.strip_prefix(&[*mark]).or(matches!(rest.first()?, b'\r' | b'\n').then_some(rest))?;
        let length = rest.iter().position(|byte| !matches!(byte, b'0'..=b'9' | b'.' | b'-'))?;
        let ([b'\n', next @ ..] | [b'\r', b'\n', next @ ..]) = &rest[length..] else { return None };
        let third = &self.rest[self.rest.len() - rest.len()..][..length];
        (self.rest, self.taken) = (&self.rest[self.rest.len() - next.len()..], self.taken + 1);
        Some(([from as Vertex, to as Vertex], third))
    }
}

/// The number of at most `most` digits that a text starts with, and what follows it. It must have no leading zero, and
/// not lie in the last few bytes. Eight bytes are read at a time, so that no branch depends on a short number's length.
#[inline(always)]
fn leading_number(text: &[u8], most: usize) -> Option<(i64, &[u8])> {
    const ONES: u64 = u64::MAX / 255;
    const POWERS: [u64; 9] = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
    let (mut number, mut len) = (0_u64, 0);
    loop {
        // Digits become 0 to 9, and adding 0x76 sets the top bit of any larger byte.
        let bytes = u64::from_le_bytes(*text[len..].first_chunk()?) ^ (u64::from(b'0') * ONES);
        let digits = ((bytes.wrapping_add(0x76 * ONES) | bytes) & (0x80 * ONES)).trailing_zeros() / 8;
        let more = eight_digits(bytes.unbounded_shl(64 - 8 * digits));
        (number, len) = (number.wrapping_mul(POWERS[digits as usize]).wrapping_add(more), len + digits as usize);
        if digits < 8 {
            let is_plain = (1..=most).contains(&len) & ((len == 1) | (text[0] != b'0'));
            return is_plain.then(|| (number as i64, &text[len..]));
        }
    }
}

/// The value of eight digits, the first in the lowest byte. Each step joins neighbours into numbers twice as long.
#[inline(always)]
fn eight_digits(digits: u64) -> u64 {
    let twos = (10 * digits + (digits >> 8)) & 0x00FF_00FF_00FF_00FF;
    let fours = (100 * twos + (twos >> 16)) & 0x0000_FFFF_0000_FFFF;
    (10_000 * fours + (fours >> 32)) & 0xFFFF_FFFF
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::comments::data_lines;

    #[test]
    fn only_plain_numbers_are_taken() {
        let mut members = Vec::new();
        for (digits, end) in (1..=18).zip(["\n", "\r\n"].into_iter().cycle()) {
            let (id, time) = (999_999_999 / 10_u32.pow(digits % 9), 987_654_321_098_765_432 / 10_i64.pow(18 - digits));
            let text = format!("0,{id}\t{time}{end}the next line");
            let mut lines = Lines::new(&text, b',', Comments::USUAL);
            assert_eq!((lines.next_numbers(&mut members), lines.rest), (Some(time), "the next line"));
            assert_eq!(members, [0, id]);
        }
        let ids = [
            "07\t5\n",
            "1000000000\t5\n",
            "1;2\t5\n",
            "1,\t5\n",
            "1 2\t5\n",
            "\t5\n",
            "1,2\n",
            "1é\t5\n",
            "1:\t5\n",
            "",
        ];
        for text in ids.into_iter().chain(["1\t-5\n", "1\t5.5\n", "1\t5\t6\n", "1\t\n", "1\t9999999999999999999\n"]) {
            let text = format!("{text}the next line");
            let mut lines = Lines::new(&text, b',', Comments::USUAL);
            assert_eq!((lines.next_numbers(&mut members), lines.rest), (None, &*text));
        }
    }

    #[test]
    fn text_lines_are_the_data_lines() {
        let text = "# title\n\n a,b \r\n,,\n1,2\t3\nlast";
        let mut lines = Lines::new(text, b',', Comments::USUAL);
        let taken = std::iter::from_fn(|| lines.next_text().map(|line| (lines.number(), line)));
        assert!(taken.eq(data_lines(text)));
    }
}
