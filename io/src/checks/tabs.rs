//! Whether blanks separate ids or belong to them.

use super::Doubt;
use super::lists::Pieces;
use crate::comments::{line_of, lines_with};
use crate::fields::{Fields, Separator};
use crate::reading::Reading;
use crate::time::is_time;

/// How many lines with a blank are looked at.
const LOOKED_AT: usize = 256;

static TABS_ALONE: Doubt = Doubt {
    what: "only tabs were taken to separate ids, so {} is one id, though it may be a list",
    remedy: "--split tab says that this is meant, and --format lines takes blanks as separators too",
};
static BLANKS_TOO: Doubt = Doubt {
    what: "blanks were taken to separate ids just as tabs do, also inside {}",
    remedy: "--split tab keeps a cell whole, and --format lines says that this is meant",
};
static BLANKS_AND_COMMAS: Doubt = Doubt {
    what: "blanks separate ids just as commas and semicolons do, so {} is several ids",
    remedy: "--split ',' or --split ';' keeps it whole, and so do double quotes",
};

/// The first cell of a line that has a blank inside it, other than a date with its time.
fn spaced_cell(line: &str, mark: char) -> Option<&str> {
    line.split(mark).map(str::trim).find(|cell| cell.contains(' ') && !cell.contains('"') && !is_time(cell))
}

fn spaced_lines<'t>(reading: &Reading<'_>, text: &'t str) -> impl Iterator<Item = &'t str> + use<'t> {
    let comments = reading.comments;
    lines_with(comments.body(text), [b' '; 2]).filter_map(move |line| comments.data(line))
}

/// What separates the ids of a text. It is the tab alone if cells between tabs hold names with blanks.
pub(crate) fn separator<'a>(reading: &mut Reading<'a>, text: &str) -> Separator<'a> {
    if let Some(split) = reading.split() {
        return if split == " " { Separator::BlanksOr(b' ') } else { Separator::Only(split) };
    }
    let usual = Separator::usual(text, reading.comments);
    if reading.options.format == Some(crate::Format::Lines) && !reading.options.is_continued
        || !reading.comments.body(text).contains('\t')
    {
        return usual;
    }
    let spaced = spaced_lines(reading, text).take(LOOKED_AT).filter_map(|line| Some((line, spaced_cell(line, '\t')?)));
    let (tabbed, untabbed): (Vec<_>, Vec<_>) = spaced.partition(|(line, _)| line.contains('\t'));
    let is_name = |cell: &str| Fields::with(cell, usual).flatten().any(|word| word.text.parse::<f64>().is_err());
    let has_names =
        tabbed.iter().any(|&(line, _)| line.split('\t').any(|cell| cell.trim().contains(' ') && is_name(cell)));
    if has_names && tabbed.len() >= untabbed.len() {
        return Separator::Only("\t");
    }
    // Numbers between blanks and then a tab on every line are a list and something else, such as its time.
    let all_have_one_tab =
        || reading.comments.lines(text).take(LOOKED_AT).all(|(_, line)| line.matches('\t').count() == 1);
    if let Some(&(line, cell)) = tabbed.first().filter(|_| has_names || (!reading.is_graph() && all_have_one_tab())) {
        let count = spaced_lines(reading, text).filter(|line| line.contains('\t')).count();
        reading.findings.add_many(&BLANKS_TOO, count, line_of(text, line), cell);
    }
    usual
}

/// After reading, doubts a separator that the user has not chosen.
pub(crate) fn check(reading: &mut Reading<'_>, text: &str, separator: Separator<'_>) {
    let names = &reading.out.labels.vertices;
    if reading.options.split.is_some() || names.listed() == 0 {
        return;
    }
    let Separator::BlanksOr(delimiter) = separator else {
        let spaced =
            || names.listing(reading.known[0]).zip(&reading.first_lines[0]).filter(|((_, id), _)| id.contains(' '));
        let ids = Vec::from_iter(spaced().take(LOOKED_AT).map(|((_, id), _)| id));
        if let Some(((_, id), &line)) = spaced().next()
            && 2 * Pieces::of(reading, &ids, " ").with_free_piece >= ids.len()
        {
            reading.findings.add_many(&TABS_ALONE, spaced().count(), line, id);
        }
        return;
    };
    let split = |line| {
        // What follows a tab is a time or a further column.
        let list = str::split(line, '\t').next().filter(|list| list.contains(char::from(delimiter)))?;
        // Under --graph, a comma after the second id is a decimal mark or lies in a column that is not read.
        let is_delimited = !reading.is_graph() || !list.split(char::from(delimiter)).next()?.contains(' ');
        let has_name = |cell: &&str| cell.split(' ').any(|word| word.parse::<f64>().is_err());
        let cells = list.split(char::from(delimiter)).take(if reading.is_graph() { 2 } else { usize::MAX });
        let mut cells = cells.filter_map(|cell| spaced_cell(cell, '\t')).filter(has_name);
        let cell = cells.next()?;
        (is_delimited || list.rsplit(' ').next()?.replace(',', ".").parse::<f64>().is_err()).then_some((line, cell))
    };
    if !text.contains(char::from(delimiter)) {
        return;
    }
    if let Some((line, cell)) = spaced_lines(reading, text).take(1000).find_map(split) {
        let count = spaced_lines(reading, text).filter_map(split).count();
        reading.findings.add_many(&BLANKS_AND_COMMAS, count, line_of(text, line), cell);
    }
}
