//! Edge lists: two ids on each line, and perhaps a weight and a time.

use super::columns::{Columns, Role};
use super::numbers::Lines;
use super::rows::Rows;
use crate::Result;
use crate::checks::sample::Sample;
use crate::checks::shape::{self, DROPPED};
use crate::checks::{self, tabs};
use crate::fields::{Field, Fields, Separator};
use crate::reading::Reading;
use crate::time::is_time;

/// The roles of the columns, given the fields of the first line. In a `snap` file a third column is a time unless a
/// weight is needed.
pub(super) fn columns(reading: &Reading<'_>, first: &[Field<'_>], snap: bool) -> Result<Columns> {
    let options = reading.options;
    // A date and its time of day are one column, though a blank separates them.
    let width = first.len() - first.iter().skip(3).filter(|field| is_time_of_day(field)).count();
    let dated = first.get(2).is_some_and(|field| is_time(&field.text));
    Columns::in_order(match (&options.columns, options.weighted, options.timed) {
        (Some(roles), ..) => roles,
        (None, true, true) if width > 3 => "from,to,weight,time",
        (None, false, true) if width > 3 => "from,to,_,time",
        (None, _, true) => "from,to,time",
        (None, true, false) => "from,to,weight",
        (None, false, false) if snap && width == 3 && dated && !reading.is_graph() => "from,to,time",
        (None, false, false) => "from,to",
    })
}

fn is_time_of_day(field: &Field<'_>) -> bool {
    field.text.bytes().take(3).position(|byte| byte == b':').is_some_and(|at| at > 0)
}

pub(super) fn read(reading: &mut Reading<'_>, text: &str, snap: bool) -> Result<()> {
    let separator = tabs::separator(reading, text);
    let first = reading.comments.lines(text).next().map_or("", |(_, line)| line);
    let first = Vec::from_iter(Fields::columns_with(first, separator).flatten().take(8));
    let columns = columns(reading, &first, snap)?;
    let (width, weighted) = (columns.width(), columns.place(Role::Weight).is_some());
    let mut time_columns = Vec::from_iter([Role::Time, Role::End].into_iter().filter_map(|role| columns.place(role)));
    time_columns.sort_unstable();
    let starts_with_ends = [Role::From, Role::To].map(|role| columns.place(role)) == [Some(0), Some(1)];
    let is_plain = starts_with_ends && reading.options.missing.is_none() && matches!(separator, Separator::BlanksOr(_));
    let (mut rows, mut lines) =
        (Rows::new(reading, columns), Lines::new(text, separator.delimiter(), reading.comments));
    let (mut fields, mut count, mut longer) = (Vec::new(), 0, Longer::default());
    loop {
        // A number is its own code only while no id has been listed.
        let is_plain = is_plain && reading.out.labels.vertices.listed() == 0;
        if let Some((ends, third)) = is_plain.then(|| lines.next_edge()).flatten() {
            reading.line = lines.number();
            longer.note(width == 2 && !third.is_empty(), reading.line, third);
            let row = [Field::plain(""), Field::plain(""), Field::plain(third)];
            rows.read_rest(reading, ends, &row).map_err(|error| error.at(lines.number()))?;
        } else if let Some(line) = lines.next_text() {
            reading.on_line(lines.number(), |reading| {
                fields.clear();
                for field in Fields::columns_with(line, separator).take(width + 1 + time_columns.len().max(1)) {
                    fields.push(field?);
                }
                for &at in &time_columns {
                    if fields.get(at + 1).is_some_and(is_time_of_day) {
                        let clock = fields.remove(at + 1);
                        fields[at] = Field::plain(format!("{} {}", fields[at].text, clock.text));
                    }
                }
                let extra = fields.get(width).filter(|extra| !reading.comments.covers(&extra.text));
                longer.note(extra.is_some(), reading.line, extra.map_or("", |extra| &extra.text));
                rows.read_edge(reading, &fields, None)
            })?;
        } else {
            break;
        }
        count += 1;
    }
    rows.finish(reading, reading.options.columns.is_some());
    checks::of_lines(reading, text, separator);
    if longer.count > 0 && longer.count < reading.out.data.members.len() && !reading.options.has_layout() {
        reading.findings.add_many(&DROPPED, longer.count, longer.line, &longer.example);
    } else {
        let sample = Sample::of(text, reading.comments, separator);
        shape::check(reading, sample, shape::Rows::Edges { width, weighted }, count);
    }
    Ok(())
}

/// The lines that have more fields than are read. If only some have, those fields are no column.
#[derive(Default)]
struct Longer {
    count: usize,
    line: usize,
    example: String,
}

impl Longer {
    #[inline]
    fn note(&mut self, is_longer: bool, line: usize, extra: &str) {
        if is_longer && self.count == 0 {
            (self.line, self.example) = (line, extra.into());
        }
        self.count += usize::from(is_longer);
    }
}
