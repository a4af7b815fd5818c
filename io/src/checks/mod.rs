//! Noticing what looks wrong in a file that could be read.
//!
//! No check looks at every field. [`ids`] and [`lists`] look at each distinct id that is not a number, [`shape`] at a
//! sample of the lines, and [`skipped`] at the comments. So a clean file costs next to nothing.

pub(crate) mod ids;
pub(crate) mod lists;
pub(crate) mod sample;
pub(crate) mod shape;
pub(crate) mod skipped;
pub(crate) mod tabs;

use crate::error::shown;
use crate::fields::Separator;
use crate::reading::Reading;

/// Runs the checks for any text of lines, once it has been read.
pub(crate) fn of_lines(reading: &mut Reading<'_>, text: &str, separator: Separator<'_>) {
    let first = reading.comments.lines(text).next().map_or("", |(_, line)| line);
    reading.is_blank_separated = !first.contains([',', ';']);
    ids::check(reading, text, true);
    tabs::check(reading, text, separator);
    skipped::check_comments(reading, text, separator);
    skipped::check_total(reading, text, separator);
    // SNAP's files say so, and so do some that people write.
    let mut remarks = (1..).zip(text.lines()).take_while(|(_, line)| reading.comments.data(line).is_none());
    let says_directed = |line: &str| {
        let line = line.to_lowercase();
        let words = Vec::from_iter(line.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty()));
        words.iter().any(|word| ["directed", "digraph"].contains(word))
            && !words.iter().any(|word| ["undirected", "not", "non", "un", "false", "no"].contains(word))
    };
    reading.out.directed_on = remarks.find(|(_, line)| says_directed(line)).map(|(number, _)| number);
}

/// Something that may have been misread. In both texts, `{}` stands for the first example.
#[derive(Debug, PartialEq)]
pub(crate) struct Doubt {
    /// What was found, and what was made of it.
    pub(crate) what: &'static str,
    /// What settles it.
    pub(crate) remedy: &'static str,
}

pub(crate) static ROUNDED: Doubt = Doubt {
    what: "the time {} is finer than the times are kept, and was rounded down",
    remedy: "--time-resolution ms, us or ns keeps more, as far as 64 bits reach",
};

#[derive(Debug)]
struct Finding {
    doubt: &'static Doubt,
    count: usize,
    /// The first line, or 0 in a format that has none.
    line: usize,
    example: String,
}

/// The doubts about one file, each once.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    all: Vec<Finding>,
    /// How many lines of the file were left out before the text that is read.
    pub(crate) lines_skipped: usize,
}

impl Findings {
    pub(crate) fn add(&mut self, doubt: &'static Doubt, line: usize, example: &str) {
        self.add_many(doubt, 1, line, example);
    }

    #[cold]
    pub(crate) fn add_many(&mut self, doubt: &'static Doubt, count: usize, line: usize, example: &str) {
        match self.all.iter_mut().find(|finding| std::ptr::eq(finding.doubt, doubt)) {
            Some(finding) => finding.count += count,
            None => self.all.push(Finding { doubt, count, line, example: example.into() }),
        }
    }

    pub(crate) fn has(&self, doubt: &'static Doubt) -> bool {
        self.all.iter().any(|finding| std::ptr::eq(finding.doubt, doubt))
    }

    /// A note for each doubt. `place` is what the lines are called.
    pub(crate) fn into_notes(self, place: &str) -> impl Iterator<Item = String> {
        self.all.into_iter().map(move |Finding { doubt, count, line, example }| {
            let first = how_often(count, place, if line == 0 { 0 } else { line + self.lines_skipped });
            let example = shown(&example);
            let remedy = doubt.remedy.replace("{}", &example[1..example.len() - 1]);
            format!("{} ({first}); {remedy}", doubt.what.replace("{}", &example))
        })
    }
}

impl Doubt {
    /// The note for a doubt that is kept apart from the others.
    pub(crate) fn note(&'static self, count: usize, line: usize, example: &str) -> Option<String> {
        let mut findings = Findings::default();
        findings.add_many(self, count, line, example);
        findings.into_notes("line").next()
    }
}

/// A count with its first line, if that is not 0, as in `3 times, first on line 7`.
pub(crate) fn how_often(count: usize, place: &str, line: usize) -> String {
    match (count, line) {
        (1, 0) => "once".into(),
        (1, _) => format!("once, on {place} {line}"),
        (_, 0) => format!("{count} times"),
        _ => format!("{count} times, first on {place} {line}"),
    }
}
