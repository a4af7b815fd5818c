//! What `--plot` draws for a result that brings no picture of its own.

use std::collections::BTreeMap;

use hypertide::io::plot;

use super::line::{FRAME, Line};
use crate::flags::Shared;

/// An object with more entries than this is too much for a panel each.
const MOST_PANELS: usize = 96;

pub(super) fn title(flags: &Shared) -> String {
    let command = std::env::args_os().nth(1).unwrap_or_default();
    format!("{} of {}", command.display(), flags.file.file_name().unwrap_or_default().display())
}

fn number(json: &str) -> f64 {
    json.parse().unwrap_or(f64::NAN)
}

/// Whether the values are real numbers, of which the highest matter, rather than levels or labels.
pub(super) fn are_scores(values: &[(String, String)]) -> bool {
    values.iter().any(|(_, value)| value.parse::<i128>().is_err() && !number(value).is_nan())
}

pub(super) fn highest(values: &[(String, String)], count: usize) -> Vec<(String, String)> {
    let mut ranked: Vec<_> = values.iter().map(|entry| (number(&entry.1), entry)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.into_iter().take(count).map(|(_, entry)| entry.clone()).collect()
}

/// The picture of a single batch.
pub(super) fn draw(title: &str, line: &Line) -> String {
    let bars = |what: &str, rows: Vec<(String, String)>| {
        plot::bars(&format!("{title}{what}"), rows.into_iter().map(|(label, value)| (label, number(&value))))
    };
    match (&line.picture, line.lists.first(), &line.values) {
        (Some(picture), ..) => picture.clone(),
        (_, Some((name, rows)), _) => bars(&format!(": {name}"), rows.clone()),
        (.., Some(values)) if are_scores(values) => bars(": the highest vertices", highest(values, 20)),
        (.., Some(values)) => {
            let mut counts = BTreeMap::<_, u64>::new();
            values
                .iter()
                .for_each(|(_, value)| *counts.entry((value.len(), value.trim_matches('"'))).or_default() += 1);
            let rows: Vec<_> =
                counts.into_iter().map(|((_, value), count)| (value.into(), count.to_string())).collect();
            match rows.len() {
                ..=200 => bars(": vertices by value", rows),
                _ => bars(": vertices by value, the most common", highest(&rows, 20)),
            }
        }
        _ => {
            let own = line.scalars().filter(|(name, _)| !FRAME.contains(name));
            bars("", own.map(|(name, value)| (name.into(), value.into())).collect())
        }
    }
}

/// Every number of every batch so far.
#[derive(Default)]
pub(super) struct TimeSeries {
    unit: &'static str,
    estimated: bool,
    steps: Vec<i64>,
    series: Vec<(String, Vec<f64>)>,
}

impl TimeSeries {
    pub(super) fn add(&mut self, line: &Line) {
        let step = line.scalars().filter(|(name, _)| ["batch", "time"].contains(name)).last();
        let (unit, step) = step.expect("every line has its batch");
        self.unit = unit;
        self.steps.push(step.parse().unwrap_or(i64::MAX));
        self.estimated |= line.scalars().any(|(name, _)| name == "estimated");
        let is_drawn = |name: &str| !["batch", "time", "estimated", "ignored", "seconds"].contains(&name);
        for (name, value) in line.scalars().filter(|(name, _)| is_drawn(name)) {
            self.set(name.into(), number(value));
        }
        if let Some(values) = line.values.as_ref().filter(|values| are_scores(values)) {
            self.set("highest value".into(), values.iter().map(|(_, value)| number(value)).fold(f64::NAN, f64::max));
        }
        for (name, rows) in line.lists.iter().filter(|(_, rows)| rows.len() <= MOST_PANELS).take(1) {
            rows.iter().for_each(|(key, value)| self.set(format!("{name} {key}"), number(value)));
        }
    }

    fn set(&mut self, name: String, value: f64) {
        let place = self.series.iter().position(|(known, _)| *known == name).unwrap_or_else(|| {
            self.series.push((name, Vec::new()));
            self.series.len() - 1
        });
        let values = &mut self.series[place].1;
        values.resize(self.steps.len() - 1, f64::NAN);
        values.push(value);
    }

    pub(super) fn draw(mut self, title: &str) -> String {
        self.series.retain(|(name, values)| !name.contains(' ') || values.iter().any(|&value| value.abs() > 0.0));
        let title = if self.estimated { format!("{title}, estimated") } else { title.into() };
        plot::course(&title, self.unit, &self.steps, &self.series)
    }
}
