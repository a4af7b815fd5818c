//! Ids that are more likely something else: a missing value, a rounded number, a piece of a list or of a comment.

use rustc_hash::FxHashMap;

use super::Doubt;
use crate::names::{Names, is_integer};
use crate::reading::Reading;

static MISSING: Doubt = Doubt {
    what: "{} usually marks a missing value, but was read as an id",
    remedy: "--missing '{}' leaves it out, and --missing none says that it is an id",
};
static SCIENTIFIC: Doubt = Doubt {
    what: "the id {} is a number in scientific notation, and is not the same id as that number written out",
    remedy: "write the ids in full: in R after options(scipen = 999), and in a spreadsheet as text",
};
static FLOAT: Doubt = Doubt {
    what: "the id {} looks like an integer written as a float, but ids are text: 1.0 is not the id 1",
    remedy: "write the ids as integers",
};
static BRACKET: Doubt = Doubt {
    what: "the id {} has a bracket without its partner, as a piece of a printed list would",
    remedy: "put one list on each line and nothing else, or put the id in double quotes",
};
static MARK: Doubt = Doubt {
    what: "{} was read as an id, though it looks like an arrow, a separator or the start of a comment",
    remedy: "--comments names what starts a comment, --split what separates ids, and double quotes make it an id",
};

/// What R, pandas, databases and spreadsheets write for a missing value.
const MISSING_MARKS: &[&str] = &[
    "NA",
    "N/A",
    "n/a",
    "na",
    "NaN",
    "nan",
    "NAN",
    "<NA>",
    "NaT",
    "NULL",
    "null",
    "Null",
    "None",
    "\\N",
    "#N/A",
    "#NA",
    "#REF!",
    "#VALUE!",
    "#NUM!",
    "#NULL!",
    "(null)",
    "(blank)",
    "undefined",
    "?",
    "-",
    ".",
];

/// Whether a text is a number like `1e+05` or `1,23E+11`. Without a sign or a point, `1e5` may well be a code.
fn is_scientific(id: &str) -> bool {
    let Some((mantissa, exponent)) = id.split_once(['e', 'E']) else { return false };
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    match mantissa.split_once(['.', ',']) {
        Some((whole, fraction)) => {
            is_digits(whole) && is_digits(fraction) && is_digits(exponent.trim_start_matches('+'))
        }
        None => is_digits(mantissa) && exponent.strip_prefix('+').is_some_and(is_digits),
    }
}

/// The doubt about one id. Only in a file of lines can an id be a piece of something longer.
#[inline]
fn doubt(id: &str, in_lines: bool, reading: &Reading<'_>) -> Option<&'static Doubt> {
    let (first, last) = (*id.as_bytes().first()?, *id.as_bytes().last()?);
    if id.len() <= 9 && reading.options.missing.is_none() && MISSING_MARKS.contains(&id) {
        Some(&MISSING)
    } else if first.is_ascii_digit() || first == b'-' && id.len() > 2 {
        let is_float = id.strip_suffix(".0").is_some_and(is_integer);
        if is_float { Some(&FLOAT) } else { is_scientific(id).then_some(&SCIENTIFIC) }
    } else if !in_lines || first.is_ascii_alphanumeric() && last.is_ascii_alphanumeric() {
        None
    } else if ["#", "%", "//", "--", "->", "<-", "=>", "|", ":", "!", "&"].contains(&id) {
        Some(&MARK)
    } else {
        None
    }
    .or_else(|| {
        let lacks = |&(open, close): &(u8, u8)| {
            first == open && !id.as_bytes().contains(&close) || last == close && !id.as_bytes().contains(&open)
        };
        (in_lines && [(b'[', b']'), (b'{', b'}'), (b'(', b')')].iter().any(lacks)).then_some(&BRACKET)
    })
}

/// Looks at the ids that this text has brought. In `text`, quotes say that an id is meant as it stands.
pub(crate) fn check(reading: &mut Reading<'_>, text: &str, in_lines: bool) {
    let labels = &reading.out.labels;
    let ([known_vertices, known_names], [vertex_lines, name_lines]) = (reading.known, &reading.first_lines);
    let mut is_quoted = FxHashMap::default();
    let mut doubtful = |(code, id): (u64, &str), line: usize| {
        let doubt = doubt(id, in_lines, reading)?;
        // Finding a line takes a pass over the text, so the first id of a kind speaks for the rest.
        let kind = (doubt.what, if doubt == &MISSING { id.to_owned() } else { String::new() });
        let quoted =
            || text.lines().nth(line.saturating_sub(1)).is_some_and(|line| line.contains(&format!("\"{id}\"")));
        let is_meant = ![&SCIENTIFIC, &FLOAT].contains(&doubt) && *is_quoted.entry(kind).or_insert_with(quoted);
        (!is_meant).then(|| (code, doubt, line, id.to_owned()))
    };
    let vertices = labels.vertices.listing(known_vertices).zip(vertex_lines);
    let vertices = Vec::from_iter(vertices.filter_map(|(id, &line)| doubtful(id, line)));
    let names = labels.hyperedges.listing(known_names).zip(name_lines);
    let names = Vec::from_iter(names.filter_map(|(id, &line)| doubtful(id, line)));
    if vertices.is_empty() && names.is_empty() {
        return;
    }
    let mut pins = vec![0; labels.vertices.listed()];
    reading.out.mentioned().filter_map(|vertex| Names::<31>::place(vertex.into())).for_each(|place| pins[place] += 1);
    for (code, doubt, line, id) in vertices {
        let count = Names::<31>::place(code).map_or(1, |place| pins[place].max(1));
        reading.findings.add_many(doubt, count, line, &id);
    }
    names.into_iter().for_each(|(_, doubt, line, id)| reading.findings.add(doubt, line, &id));
}
