//! The horizontal axis of a time series: batches, times or dates.

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::Offset;

use super::axis::round_step;
use super::svg::{Anchor, Svg};

const DAY: i64 = 86_400;

/// Round lengths of time below a month, in seconds.
const LENGTHS: [i64; 17] =
    [1, 2, 5, 15, 30, 60, 120, 300, 900, 1800, 3600, 7200, 21_600, 43_200, DAY, 2 * DAY, 7 * DAY];

pub(super) struct Steps<'a> {
    name: &'a str,
    pub(super) steps: &'a [i64],
    range: [i64; 2],
    dated: bool,
    /// The steps in one unit of time.
    scale: i64,
}

impl<'a> Steps<'a> {
    pub(super) fn new(name: &'a str, steps: &'a [i64], dated: bool, decimals: u32) -> Self {
        let range = [steps.iter().min(), steps.iter().max()].map(|end| end.copied().unwrap_or(0));
        Self { name, steps, range, dated, scale: 10_i64.pow(decimals.min(18)) }
    }

    /// How far across a step lies, from 0 to 1.
    pub(super) fn share(&self, step: i64) -> f64 {
        let [first, last] = self.range;
        if first == last { 0.5 } else { step.abs_diff(first) as f64 / last.abs_diff(first) as f64 }
    }

    /// Draws the axis from a corner, with as many ticks as have room.
    pub(super) fn draw(&self, svg: &mut Svg, [x, y]: [f64; 2], width: f64) {
        let dates = self.dated.then(|| self.dates(width / 80.0)).flatten().filter(|ticks| !ticks.is_empty());
        let name = if self.dated && dates.is_none() { "seconds since 1970" } else { self.name };
        svg.text([x + width / 2.0, y + 34.0], 11, Anchor::Middle, name);
        for (step, label) in dates.unwrap_or_else(|| self.numbers(width)) {
            svg.tick([x + width * self.share(step), y], &label);
        }
    }

    /// The multiples of a length that lie in the range.
    fn multiples(&self, length: i64) -> impl Iterator<Item = i64> {
        let [first, last] = self.range;
        let start = first.checked_add((length - first.rem_euclid(length)) % length);
        std::iter::successors(start, move |step| step.checked_add(length)).take_while(move |&step| step <= last)
    }

    fn numbers(&self, width: f64) -> Vec<(i64, String)> {
        let label =
            |step: i64| if self.scale == 1 { step.to_string() } else { (step as f64 / self.scale as f64).to_string() };
        let room = 30.0 + 6.0 * self.range.map(|end| label(end).len()).into_iter().max().unwrap_or(0) as f64;
        let length = (round_step(self.range[1].abs_diff(self.range[0]) as f64 * room / width) as i64).max(1);
        let ticks = Vec::from_iter(self.multiples(length).map(|step| (step, label(step))));
        if ticks.len() < 2 { self.range.map(|step| (step, label(step))).into() } else { ticks }
    }

    /// At most about `most` round dates in UTC, or `None` outside the years that a calendar has.
    fn dates(&self, most: f64) -> Option<Vec<(i64, String)>> {
        let at = |step: i64| Some(Offset::UTC.to_datetime(Timestamp::from_second(step.div_euclid(self.scale)).ok()?));
        let (first, last) = (at(self.range[0])?, at(self.range[1])?);
        let least = self.range[1].abs_diff(self.range[0]) as f64 / self.scale as f64 / most;
        if let Some(&length) = LENGTHS.iter().chain(&[14 * DAY]).find(|&&length| length as f64 >= least) {
            let pattern = match length {
                ..60 if self.range[0] == self.range[1] => "%Y-%m-%d %H:%M",
                ..60 => "%H:%M:%S",
                60..DAY => "%m-%d %H:%M",
                _ => "%Y-%m-%d",
            };
            let label = |step: i64| Some((step, at(step)?.strftime(pattern).to_string()));
            return self.multiples(length * self.scale).map(label).collect();
        }
        let months = least / (30.4 * DAY as f64);
        let length = [1, 2, 3, 6].into_iter().find(|&length| f64::from(length) >= months);
        // The label of a year needs only two thirds of the room.
        let length = length.unwrap_or_else(|| 12 * (round_step(months / 18.0) as i32).max(1));
        let month_of = |date: Date| 12 * i32::from(date.year()) + i32::from(date.month()) - 1;
        let tick = |month: i32| {
            let date = Date::new(month.div_euclid(12) as i16, month.rem_euclid(12) as i8 + 1, 1).ok()?;
            let step = Offset::UTC.to_timestamp(date.into()).ok()?.as_second().checked_mul(self.scale)?;
            (step >= self.range[0]).then(|| (step, date.strftime(if length < 12 { "%Y-%m" } else { "%Y" }).to_string()))
        };
        Some(
            (month_of(first.date())..=month_of(last.date()))
                .filter(|month| month % length == 0)
                .filter_map(tick)
                .collect(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(range: [i64; 2], decimals: u32) -> Option<Vec<String>> {
        Some(Steps::new("date", &range, true, decimals).dates(4.0)?.into_iter().map(|tick| tick.1).collect())
    }

    #[test]
    fn dates_get_round_ticks() {
        const MARCH_2024: i64 = 1_709_251_200;
        assert_eq!(
            labels([MARCH_2024, MARCH_2024 + 2 * DAY + 5], 0).unwrap(),
            ["2024-03-01", "2024-03-02", "2024-03-03"]
        );
        assert_eq!(
            labels([1000 * MARCH_2024 + 1, 1000 * (MARCH_2024 + 300 * DAY)], 3).unwrap(),
            ["2024-04", "2024-07", "2024-10"]
        );
        assert_eq!(labels([-DAY, MARCH_2024], 0).unwrap(), ["1970", "1980", "1990", "2000", "2010", "2020"]);
        assert_eq!(labels([i64::MIN, i64::MAX], 0), None);
        assert!(Steps::new("time", &[i64::MIN, i64::MAX], false, 0).numbers(800.0).len() < 8);
    }
}
