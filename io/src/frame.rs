//! Tables and lists that are already in memory. They get the same rules and the same notes as files.

use std::borrow::Cow;
use std::path::Path;

use hypertide_core::{Key, Lists, Vertex};

use crate::checks::{ids, lists};
use crate::error::bail;
use crate::names::Names;
use crate::pins::Pins;
use crate::reading::Reading;
use crate::time::{Clock, Moment};
use crate::{Dataset, Kind, Labels, Reader, Result, reshape};

/// A cell of a column of weights or of times.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub enum Datum<'a> {
    /// An empty cell.
    Missing,
    /// An integer.
    Whole(i64),
    /// A float.
    Real(f64),
    /// Seconds since 1970.
    Date(Moment),
    /// What a file could hold.
    Text(Cow<'a, str>),
}

/// Rows whose ids have been translated. Each vector is empty, or has an entry for each row.
#[doc(hidden)]
#[derive(Debug, Default)]
pub struct Frame<'a> {
    /// The vertices of each row.
    pub members: Lists,
    /// The hyperedge of each row. Without these, each row is a hyperedge or an edge of its own.
    pub keys: Vec<Key>,
    /// The weight in each row.
    pub weights: Vec<Datum<'a>>,
    /// The time in each row.
    pub times: Vec<Datum<'a>>,
    /// The end in each row.
    pub ends: Vec<Datum<'a>>,
    /// Vertices that exist even if no row has them.
    pub vertices: Vec<Vertex>,
    /// Whether it comes from a table, whose cells may hide lists or marks for missing values.
    pub is_table: bool,
}

impl Reader {
    /// The dataset of a frame, whose ids are those in `labels`.
    #[doc(hidden)]
    pub fn assemble(&self, frame: Frame<'_>, labels: Labels) -> Result<Dataset> {
        let Frame { members, keys, weights, times, ends, vertices, is_table } = frame;
        let lengths = [("names", keys.len()), ("times", times.len()), ("ends", ends.len()), ("weights", weights.len())];
        for (what, length) in lengths {
            if length != 0 && length != members.len() {
                bail!("there are {length} {what} for {} edges", members.len());
            }
        }
        if let Some(row) = members
            .iter()
            .position(|ends| ends.len() != 2 && !(is_table && self.missing.is_some() && ends.len() < 2))
            .filter(|_| self.kind != Kind::Hypergraph)
        {
            bail!("each edge must have two ends, but edge {} has {}", row + 1, members[row].len());
        }
        let mut reading = Reading::new(self, Path::new(""), Dataset { kind: self.kind, ..Dataset::default() });
        (reading.out.labels, reading.out.data.vertices) = (labels, vertices);
        let (mut pins, mut weightless) = (Pins::default(), Vec::new());
        let is_plain = keys.is_empty() && weights.is_empty() && times.is_empty();
        for (row, vertices) in members.iter().enumerate().take_while(|_| !is_plain) {
            reading.line = row + 1;
            let (weight, time) =
                values(&mut reading, weights.get(row), times.get(row)).map_err(|e| e.in_row(row + 1))?;
            if let Some(end) = ends.get(row) {
                let (_, end) = values(&mut reading, None, Some(end)).map_err(|error| error.in_row(row + 1))?;
                reading.row_end = Some(end.unwrap_or(Moment::NEVER));
            }
            let index = keys.get(row).map_or(row, |&key| pins.hyperedge(key));
            match keys.get(row) {
                Some(&key) => {
                    vertices.iter().for_each(|&vertex| pins.add_to(index, vertex));
                    reading.describe_row((index, key), weight, time)?;
                }
                None => reading.describe(index, weight, time),
            }
            weightless.extend(matches!(weights.get(row), Some(Datum::Missing)).then_some([index, row + 1]));
        }
        reading.finish_pins(pins, weightless);
        if is_table {
            let listed = |vertex: &Vertex| Names::<31>::place((*vertex).into());
            reading.first_lines = [
                first_rows(
                    reading.out.labels.vertices.listed(),
                    members.iter().map(|row| row.iter().filter_map(listed)),
                ),
                first_rows(
                    reading.out.labels.hyperedges.listed(),
                    keys.iter().map(|key| Names::<63>::place(key.0).into_iter()),
                ),
            ];
        }
        if keys.is_empty() {
            reading.out.data.members = members;
        }
        if is_table {
            ids::check(&mut reading, "", false);
            lists::check(&mut reading);
        }
        if self.kind != Kind::Hypergraph && self.missing.is_some() {
            // An edge with a missing end leaves the other as an isolated vertex.
            let mut dataset = reading.finish("row")?;
            let (data, mut kept) = (&mut dataset.data, Vec::new());
            for ends in data.members.iter() {
                data.vertices.extend(ends.iter().filter(|_| ends.len() < 2));
                kept.push(ends.len() == 2);
            }
            reshape::retain(&mut dataset, &kept);
            return Ok(dataset);
        }
        reading.finish("row")
    }
}

/// The first row, counted from 1, in which each of `count` places occurs.
fn first_rows(count: usize, rows: impl Iterator<Item: Iterator<Item = usize>>) -> Vec<usize> {
    let mut firsts = vec![0; count];
    for (row, places) in (1..).zip(rows).take_while(|_| count > 0) {
        places.for_each(|place| firsts[place] = if firsts[place] == 0 { row } else { firsts[place] });
    }
    firsts
}

fn values(
    reading: &mut Reading<'_>,
    weight: Option<&Datum<'_>>,
    time: Option<&Datum<'_>>,
) -> Result<(Option<f64>, Option<Moment>)> {
    let is_empty = |text: &str| text.trim().is_empty() || reading.options.is_missing(text);
    let [weight, time] =
        [weight, time].map(|datum| datum.filter(|d| !matches!(d, Datum::Text(text) if is_empty(text))));
    let weight = match weight {
        None | Some(Datum::Missing) => None,
        Some(&Datum::Whole(weight)) => Some(weight as f64),
        Some(&Datum::Real(weight)) => Some(weight),
        Some(Datum::Date(_)) => reading.weight("a date")?,
        Some(Datum::Text(text)) => reading.weight(text.trim())?,
    };
    let time = match time {
        None | Some(Datum::Missing) => None,
        Some(&Datum::Whole(time)) if reading.clock.takes_numbers() => {
            reading.clock.has_numbers = true;
            Some(time.into())
        }
        Some(Datum::Whole(time)) => reading.time(&time.to_string())?,
        Some(Datum::Real(time)) => reading.time(&time.to_string())?,
        Some(&Datum::Date(date)) => {
            reading.clock.has_dates = true;
            Some(date)
        }
        Some(Datum::Text(text)) => reading.time(text.trim())?,
    };
    Ok((weight, time))
}

impl Datum<'_> {
    /// The moment that this stands for, if any, and whether it is a date.
    pub fn moment(&self) -> Result<Option<(Moment, bool)>> {
        let mut clock = Clock::default();
        Ok(match self {
            Self::Missing => None,
            &Self::Whole(time) => Some((time.into(), false)),
            &Self::Date(date) => Some((date, true)),
            Self::Real(time) => Some((clock.read(&time.to_string())?, false)),
            Self::Text(text) => Some((clock.read(text.trim())?, clock.has_dates)),
        })
    }
}
