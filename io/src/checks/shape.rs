//! Plain files whose columns are not all ids: a header, times, weights, names of hyperedges, or a matrix.

use rustc_hash::FxHashSet;

use super::Doubt;
use super::sample::{Cell, Sample};
use crate::reading::Reading;

pub(crate) static HEADER: Doubt = Doubt {
    what: "the first line was read as data, though {} looks like a heading or a title",
    remedy: "put # before it, or name the columns with --columns edge=HEADING,node=HEADING or from=HEADING,to=HEADING",
};
static COUNTS: Doubt = Doubt {
    what: "the first line was read as data, though it seems to count the vertices and the edges",
    remedy: "put # before it, give --format hmetis or metis if it is one of those, or --format lines if it is data",
};
static MATRIX: Doubt = Doubt {
    what: "the file looks like a matrix, but its entries, such as {}, were read as ids",
    remedy: "in Python, give the matrix to from_scipy; --format lines says that they are ids",
};
static TIME_FIRST: Doubt = Doubt {
    what: "the first column looks like a time, but values like {} were read as vertices",
    remedy: "give --columns time,from,to or --columns time,node,... or, if they are ids, --format lines",
};
static NAME_FIRST: Doubt = Doubt {
    what: "the first column seems to name the hyperedge, but values like {} were read as vertices",
    remedy: "give --columns edge,node,... or, if they are ids, --format lines",
};
static NUMBER_LAST: Doubt = Doubt {
    what: "the last column looks like a time or a weight, but values like {} were read as vertices",
    remedy: "give --graph for an edge list, --columns such as from,to,time or node,node,node,weight, \
             --format timed if a tab precedes the time, or --format lines if they are ids",
};
pub(crate) static DROPPED: Doubt = Doubt {
    what: "a graph takes two ids from each line, so further ones like {} were dropped",
    remedy: "leave out --graph to read hyperedges, give --format adjlist for an adjacency list, \
             or --columns from,to if the rest does not matter",
};
static UNREAD: Doubt = Doubt {
    what: "a further column has numbers like {}, which were not read as weights",
    remedy: "--columns from,to,weight reads them, and --columns from,to says that they are none",
};
static TIMES_AS_WEIGHTS: Doubt = Doubt {
    what: "the third column looks like a time, but values like {} were read as weights",
    remedy: "--columns from,to,time or --columns from,to,weight says which it is",
};

/// How the lines were read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rows {
    Hyperedges,
    /// Two ends, and perhaps a weight and a time, in this many columns.
    Edges {
        width: usize,
        weighted: bool,
    },
}

/// Looks at a sample of the `count` lines that have been read.
pub(crate) fn check(reading: &mut Reading<'_>, mut sample: Sample<'_>, rows: Rows, count: usize) {
    if reading.options.has_layout() || sample.rows.is_empty() {
        return;
    }
    if has_header(reading, &sample) {
        // A file named .csv has had a note on its columns.
        if crate::Format::from_path(reading.path) != Some(crate::Format::Csv) {
            reading.findings.add(&HEADER, sample.line, &sample.rows[0][0].text());
        }
        (_, sample.line) = (sample.rows.remove(0), sample.line + 1);
    } else if counts_the_rest(reading, &sample.rows[0], count - 1) {
        return reading.findings.add(&COUNTS, sample.line, "");
    }
    check_columns(reading, &sample, rows, count);
}

/// Looks at what the columns of a sample hold.
pub(crate) fn check_columns(reading: &mut Reading<'_>, sample: &Sample<'_>, rows: Rows, count: usize) {
    if sample.rows.is_empty() {
        return;
    }
    let (first, last) = (&sample.rows[0][0], &sample.rows[0][sample.rows[0].len() - 1]);
    let found = match rows {
        _ if is_matrix(sample) => Some((&MATRIX, last)),
        _ if starts_with_time(sample) => Some((&TIME_FIRST, first)),
        Rows::Hyperedges if ends_with_number(sample) => Some((&NUMBER_LAST, last)),
        Rows::Hyperedges => starts_with_name(sample).then_some((&NAME_FIRST, first)),
        Rows::Edges { width: 2, .. } => dropped_id(sample).map(|id| (&DROPPED, id)),
        Rows::Edges { weighted, .. } => {
            sample.column(2).next().filter(|_| weighted && is_time(sample, 2)).map(|time| (&TIMES_AS_WEIGHTS, time))
        }
    };
    if let Some((doubt, example)) = found {
        reading.findings.add_many(doubt, count, sample.line, &example.text());
    } else if matches!(rows, Rows::Edges { width: 2, .. })
        && sample.column(2).all(|cell| cell.number().is_some())
        && sample.distinct(2).len() > 1
        && !is_time(sample, 2)
    {
        let example = sample.column(2).next().map(Cell::text).unwrap_or_default();
        reading.out.unread_weights = UNREAD.note(count, sample.line, &example);
    }
}

fn has_header(reading: &Reading<'_>, sample: &Sample<'_>) -> bool {
    let [first, rest @ ..] = &sample.rows[..] else { return false };
    let is_name = |cell: &Cell<'_>| cell.name().is_some();
    let names_only_here = reading.first_lines[0].last() == Some(&sample.line) && reading.known[0] == 0;
    let is_new = |cell: &Cell<'_>| !rest.iter().flatten().any(|other| other == cell);
    let tops_numbers =
        |place| rest.len() > 1 && rest.iter().all(|row| row.get(place).is_some_and(|cell| !is_name(cell)));
    let is_heading = |cell: &Cell<'_>| cell.name().is_some_and(is_heading);
    !rest.is_empty()
        && (names_only_here
            && first.iter().any(is_name)
            && reading.out.data.members.iter().skip(1).flatten().all(|&vertex| vertex < 1 << 31)
            || sample.width().is_some()
                && first.iter().all(|cell| is_name(cell) && is_new(cell))
                && (0..first.len()).any(tops_numbers)
            || first.len() > 1 && first.iter().all(is_heading) && !rest.iter().flatten().any(is_heading))
}

/// Whether a word is usual as the heading of a column, as `user_id`, `Gene A` and `node2` are.
pub(super) fn is_heading(word: &str) -> bool {
    const WORDS: &[&str] = &[
        "source",
        "target",
        "from",
        "to",
        "src",
        "dst",
        "node",
        "vertex",
        "edge",
        "hyperedge",
        "weight",
        "score",
        "time",
        "timestamp",
        "date",
        "year",
        "id",
        "name",
        "type",
        "label",
        "gene",
        "protein",
        "drug",
        "disease",
        "user",
        "item",
        "author",
        "paper",
        "title",
        "sender",
        "receiver",
        "recipient",
        "person",
        "member",
        "group",
        "tag",
        "product",
    ];
    let word = String::from_iter(word.chars().take(32).filter(|letter| letter.is_alphabetic())).to_lowercase();
    let endings = ["", "s", "id", "name", "a", "b"];
    endings.iter().any(|ending| word.strip_suffix(ending).is_some_and(|stem| WORDS.contains(&stem)))
}

/// Whether a first line has the number of the `later` lines and the highest id, in either order.
fn counts_the_rest(reading: &Reading<'_>, first: &[Cell<'_>], later: usize) -> bool {
    let numbers = Vec::from_iter(first.iter().map(Cell::integer));
    let ([Some(one), Some(other)] | [Some(one), Some(other), Some(0 | 1 | 10 | 11)]) = numbers[..] else {
        return false;
    };
    let is_highest = |claimed: i64| {
        let highest = reading.out.data.members.iter().skip(1).flatten().max();
        highest.is_some_and(|&highest| [claimed - 1, claimed].contains(&highest.into()))
    };
    // With two or three lines, the numbers would often agree by chance.
    let is_pairs = || reading.out.data.members.iter().all(|members| members.len() <= 2);
    (later > 2 || later > 1 && !is_pairs() && reading.is_blank_separated)
        && (one == later as i64 && is_highest(other) || other == later as i64 && is_highest(one))
}

/// Whether all entries are 0 or 1, or the rows form a square with zeros on its diagonal. A row may start with a name.
fn is_matrix(sample: &Sample<'_>) -> bool {
    let Some(width) = sample.width().filter(|&width| width >= 3 && sample.rows.len() > 1) else { return false };
    let start = usize::from(sample.column(0).all(|cell| cell.name().is_some()));
    let entries = || sample.rows.iter().flat_map(|row| &row[start..]).map(Cell::number);
    let is_square = sample.rows.len() == width - start && width - start >= 3;
    let has_zero_diagonal = || sample.rows.iter().enumerate().all(|(at, row)| row[start + at].number() == Some(0.0));
    let zeros = || entries().filter(|&entry| entry == Some(0.0)).count();
    entries().all(|entry| entry.is_some())
        && (width - start >= 3 && entries().all(|entry| matches!(entry, Some(0.0 | 1.0)))
            || is_square && has_zero_diagonal()
            || width >= 5 && zeros() > 2 * sample.rows.len())
}

/// Whether a column holds dates, or Unix times where the first two columns do not.
fn is_time(sample: &Sample<'_>, place: usize) -> bool {
    let mut others = (0..3).filter(|&other| other != place).take(2).flat_map(|other| sample.column(other));
    sample.column(place).all(|cell| matches!(cell, Cell::Date(_)))
        || sample.column(place).all(Cell::is_unix_time) && !others.any(|cell| cell.number().is_some_and(|id| id >= 1e7))
}

/// Whether the first column holds times, as in a contact list. Sorted ids ascend too, so small numbers count as times
/// only if the next two columns share their ids, and the first stands apart from those by its type, step or size.
fn starts_with_time(sample: &Sample<'_>) -> bool {
    if sample.rows.iter().any(|row| row.len() < 2) {
        return false;
    }
    let Some(times) = sample.column(0).map(Cell::number).collect::<Option<Vec<f64>>>() else {
        return is_time(sample, 0);
    };
    let (firsts, seconds, thirds) = (sample.distinct(0), sample.distinct(1), sample.distinct(2));
    if thirds.is_empty() || is_time(sample, 0) {
        return !thirds.is_empty();
    }
    let ids = Vec::from_iter(seconds.union(&thirds).copied());
    let numbers = ids.iter().map(|id| id.integer()).collect::<Option<Vec<i64>>>();
    let (earliest, latest) = (times[0], times[times.len() - 1]);
    let stands_apart = match numbers {
        None => ids.iter().all(|id| id.name().is_some()),
        Some(numbers) => {
            let step =
                |numbers: &mut dyn Iterator<Item = i64>| numbers.fold(0, |step, next| gcd(step, next.unsigned_abs()));
            let has_step = step(&mut firsts.iter().filter_map(|cell| cell.integer())) >= 5
                && step(&mut numbers.iter().copied()) == 1;
            let is_far = numbers.iter().all(|&id| 4.0 * latest < id as f64)
                || numbers.iter().all(|&id| 4.0 * (id as f64) < latest);
            let has_fractions = firsts.iter().any(|cell| cell.integer().is_none());
            has_fractions || !seconds.is_disjoint(&thirds) && (has_step || is_far)
        }
    };
    let shared = firsts.iter().filter(|cell| ids.contains(cell)).count();
    times.is_sorted() && earliest < latest && stands_apart && 4 * shared < firsts.len()
}

fn gcd(one: u64, other: u64) -> u64 {
    if other == 0 { one } else { gcd(other, one % other) }
}

/// Whether each line ends with a field of another type than those before it.
fn ends_with_number(sample: &Sample<'_>) -> bool {
    let lasts = || sample.rows.iter().filter_map(|row| row.last());
    let others = || sample.rows.iter().flat_map(|row| &row[..row.len() - 1]);
    // In `u v weight time`, the ids are the first two.
    let ids = || sample.rows.iter().flat_map(|row| &row[..(row.len() - 1).min(2)]);
    let is_odd = |cell: &Cell<'_>| matches!(cell, Cell::Fraction(_)) || cell.integer().is_some_and(|number| number < 0);
    let is_date = |cell: &Cell<'_>| matches!(cell, Cell::Date(_));
    let are_numbers = sample.rows.iter().any(|row| row.len() > 2) && lasts().all(|cell| cell.number().is_some());
    sample.rows.iter().all(|row| row.len() > 1)
        && (lasts().all(is_date) && !ids().all(is_date)
            || are_numbers && lasts().any(is_odd) && !others().any(is_odd)
            || are_numbers
                && lasts().all(Cell::is_unix_time)
                && !ids().any(|id| id.number().is_some_and(|id| id >= 1e7))
            || are_numbers && sample.rows.len() > 1 && ids().all(|cell| cell.name().is_some()))
}

/// Whether each line starts with a label of its own: one that ends in a colon, or a word before numbers.
fn starts_with_name(sample: &Sample<'_>) -> bool {
    let labels = || sample.column(0).map(Cell::name);
    let before_numbers = sample.rows.len() > 1
        && sample.distinct(0).len() == sample.rows.len()
        && sample.rows.iter().any(|row| row.len() > 2)
        && sample.rows.iter().flat_map(|row| &row[1..]).all(|cell| cell.integer().is_some());
    labels().all(|label| label.is_some_and(|label| label.ends_with(':') || before_numbers))
}

/// An id in the third column of an edge list, if that column holds ids and no weights, times or classes.
fn dropped_id<'s, 'a>(sample: &'s Sample<'a>) -> Option<&'s Cell<'a>> {
    let example =
        sample.column(2).next().filter(|cell| !cell.name().is_some_and(|name| name.starts_with(['#', '%'])))?;
    let (ends, thirds) = (FxHashSet::from_iter(sample.column(0).chain(sample.column(1))), sample.distinct(2));
    let highest = ends.iter().filter_map(|end| end.integer()).max();
    let is_like_an_end = |cell: &Cell<'_>| match (cell.integer(), highest) {
        (Some(number), Some(highest)) => (0..=highest.saturating_add(1)).contains(&number),
        _ => ends.contains(cell),
    };
    // The members of a set differ, while a small weight now and then equals an end.
    let repeats = sample.rows.iter().any(|row| row.get(2).is_some_and(|third| row[..2].contains(third)));
    let varies = 4 * thirds.len() > sample.distinct(1).len() && (thirds.len() > 1 || sample.rows.len() == 1);
    let like_ends = 2 * thirds.iter().filter(|cell| is_like_an_end(cell)).count() >= thirds.len();
    let new_names = thirds.len() == sample.rows.len() && thirds.iter().chain(&ends).all(|cell| cell.name().is_some());
    let no_measures = thirds.iter().all(|cell| matches!(cell, Cell::Integer(_) | Cell::Name(_)));
    (no_measures && (sample.width().is_none() || !repeats && varies && (like_ends || new_names))).then_some(example)
}
