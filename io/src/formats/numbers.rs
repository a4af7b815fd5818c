//! A fast path for timed lines that hold only plain numbers, as in `1,7,27<tab>18546`.

use hypertide_core::Vertex;

use crate::fields::holds_data;

/// The lines of a text, each of which is taken either as numbers or as text.
pub(super) struct Lines<'a> {
    rest: &'a str,
    delimiter: u8,
    taken: usize,
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a str, delimiter: u8) -> Self {
        Self { rest: text, delimiter, taken: 0 }
    }

    /// The number of the line that was last taken.
    pub(super) fn number(&self) -> usize {
        self.taken
    }

    /// Takes the next line that holds data, trimmed.
    pub(super) fn next_text(&mut self) -> Option<&'a str> {
        while !self.rest.is_empty() {
            let line;
            (line, self.rest) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
            self.taken += 1;
            if holds_data(line.trim()) {
                return Some(line.trim());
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
}

/// The number that a text starts with, and what follows its first `most` digits. It must have no leading zero.
#[inline(always)]
fn leading_number(text: &[u8], most: usize) -> Option<(i64, &[u8])> {
    let (mut number, mut len) = (0, 0);
    for digit in text.iter().take(most).take_while(|byte| byte.is_ascii_digit()) {
        (number, len) = (10 * number + i64::from(digit - b'0'), len + 1);
    }
    (len == 1 || len > 1 && text[0] != b'0').then(|| (number, &text[len..]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fields::data_lines;

    #[test]
    fn only_plain_numbers_are_taken() {
        let mut members = Vec::new();
        for text in ["0,999999999\t50\n", "0,999999999\t50\r\nmore"] {
            assert_eq!(Lines::new(text, b',').next_numbers(&mut members), Some(50));
            assert_eq!(members, [0, 999_999_999]);
        }
        let ids = ["07\t5\n", "1000000000\t5\n", "1;2\t5\n", "1,\t5\n", "1 2\t5\n", "\t5\n", "1,2\n", ""];
        for text in ids.into_iter().chain(["1\t-5\n", "1\t5.5\n", "1\t5\t6\n", "1\t\n", "1\t9999999999999999999\n"]) {
            let mut lines = Lines::new(text, b',');
            assert_eq!((lines.next_numbers(&mut members), lines.rest), (None, text));
        }
    }

    #[test]
    fn text_lines_are_the_data_lines() {
        let text = "# title\n\n a,b \r\n,,\n1,2\t3\nlast";
        let mut lines = Lines::new(text, b',');
        let taken = std::iter::from_fn(|| lines.next_text().map(|line| (lines.number(), line)));
        assert!(taken.eq(data_lines(text)));
    }
}
