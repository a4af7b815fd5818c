//! Lines that were skipped as comments and look like data, and a last line that was read and looks like a total.

use super::Doubt;
use super::shape::is_heading;
use crate::comments::{line_of, lines_with, offset_in};
use crate::fields::{Fields, Separator};
use crate::reading::Reading;

pub(crate) static SKIPPED: Doubt = Doubt {
    what: "the line {} was skipped as a comment, though it looks like data",
    remedy: "--comments none reads it, and --comments '#%' says that it is a comment",
};
static TOTAL: Doubt = Doubt {
    what: "the last line, which starts with {}, looks like a row of totals, but was read as data",
    remedy: "put # before it, or delete it",
};

/// Looks at the comments of a file of lines. One looks like data if its mark is part of a word, as in a hashtag, and
/// that word or another in the line is like the ids that were read.
pub(crate) fn check_comments(reading: &mut Reading<'_>, text: &str, separator: Separator<'_>) {
    if reading.options.comments.is_some() {
        return;
    }
    let names = &reading.out.labels.vertices;
    let is_tag = |word: &str| word.strip_prefix(['#', '%']).is_some_and(|rest| rest.starts_with(char::is_alphanumeric));
    let mut comments = lines_with(text, *b"#%").map(str::trim).filter(|line| is_tag(line)).peekable();
    let has_tags = comments.peek().is_some() && names.listing(0).any(|(_, id)| is_tag(id));
    let looks_like_data = |line: &&str| {
        let words = Vec::from_iter(Fields::with(line, separator).flatten().skip(1).take(64));
        let known = words.iter().filter(|word| names.lists(&word.text) || is_tag(&word.text)).count();
        // Prose has blanks. A line without any is a list of names, unless it names the columns.
        let is_list = !line.contains(' ') && names.listed() > 0 && words.iter().any(|word| !is_heading(&word.text));
        has_tags || is_list || (known > 0 && 2 * known >= words.len())
    };
    let mut doubtful = comments.filter(looks_like_data);
    if let Some(first) = doubtful.next() {
        reading.findings.add_many(&SKIPPED, 1 + doubtful.count(), line_of(text, first), first);
    }
}

/// Whether a cell names a sum over the rows above it.
pub(crate) fn is_total(cell: &str) -> bool {
    const WORDS: [&str; 9] = ["total", "totals", "subtotal", "sum", "gesamt", "summe", "totale", "totaal", "итого"];
    let words = cell.trim_end_matches(':').split(' ');
    let is_word = |word: Option<&str>| word.is_some_and(|word| WORDS.contains(&word.to_lowercase().as_str()));
    is_word(words.clone().next()) || is_word(words.clone().next_back())
}

/// Looks at the last line: a word like `Total` that no other line has, and then only numbers.
pub(crate) fn check_total(reading: &mut Reading<'_>, text: &str, separator: Separator<'_>) {
    let Some(last) = text.lines().rev().find_map(|line| reading.comments.data(line)) else { return };
    let fields = Vec::from_iter(Fields::with(last, separator).flatten().take(64).map(|field| field.text));
    let [label, rest @ ..] = &fields[..] else { return };
    let is_sum = |text: &str| is_total(text) || text.replace(',', "").parse::<f64>().is_ok();
    let label = if rest.first().is_some_and(|second| is_total(second)) { &rest[0] } else { label };
    let is_new = || !text[..offset_in(text, last)].contains(&**label);
    if is_total(label) && !rest.is_empty() && rest.iter().all(|text| is_sum(text)) && is_new() {
        reading.findings.add(&TOTAL, line_of(text, last), label);
    }
}
