//! The times of one file, from which its unit follows.

use super::{Moment, Unit, dates};
use crate::Result;
use crate::error::{bail, shown};

#[derive(Debug, Default)]
pub(crate) struct Clock<'a> {
    /// The user's pattern for dates, or `number`.
    pattern: Option<&'a str>,
    pub(crate) has_dates: bool,
    pub(crate) has_numbers: bool,
    /// The billionths of each hyperedge's time. This is empty while all are 0, and may end early.
    fractions: Vec<u32>,
}

impl<'a> Clock<'a> {
    pub(crate) fn new(pattern: Option<&'a str>) -> Self {
        Self { pattern, ..Self::default() }
    }

    /// Whether a whole number stands for itself.
    pub(crate) fn takes_numbers(&self) -> bool {
        matches!(self.pattern, None | Some("number"))
    }

    /// Reads a number or a date.
    #[inline]
    pub(crate) fn read(&mut self, text: &str) -> Result<Moment> {
        match text.parse::<i64>() {
            Ok(whole) if self.takes_numbers() => {
                self.has_numbers = true;
                Ok(whole.into())
            }
            _ => self.read_other(text),
        }
    }

    fn read_other(&mut self, text: &str) -> Result<Moment> {
        let date = match self.pattern.filter(|_| !self.takes_numbers()) {
            Some(pattern) => match dates::by_pattern(pattern, text) {
                Ok(date) => date,
                Err(cause) => bail!("the time {} does not fit --time-format {pattern}: {cause}", shown(text)),
            },
            None => {
                if let Some(number) = Moment::from_decimal(text) {
                    self.has_numbers = true;
                    return Ok(number);
                }
                let Some(date) = dates::date(text) else {
                    bail!(
                        "a time must be a 64-bit number or a date like 2024-01-31T12:00:00, not {}; \
                         --time-format takes a pattern such as %d/%m/%Y",
                        shown(text)
                    );
                };
                date
            }
        };
        self.has_dates = true;
        Ok(date)
    }

    /// Keeps the fraction of a hyperedge's time, and returns the rest.
    #[inline]
    pub(crate) fn keep(&mut self, index: usize, moment: Moment) -> i64 {
        if moment.billionths > 0 {
            self.fractions.resize(self.fractions.len().max(index + 1), 0);
            self.fractions[index] = moment.billionths;
        }
        moment.whole
    }

    /// The time of a hyperedge, from what [`keep`](Self::keep) returned for it.
    pub(crate) fn kept(&self, index: usize, whole: i64) -> Moment {
        Moment { whole, billionths: self.fractions.get(index).copied().unwrap_or(0) }
    }

    /// Turns the whole times into ticks: of the coarsest unit that holds all fractions, those of the `ends` too, unless `decimals` says which.
    /// Where 64 bits do not reach, it is a coarser one. Returns its decimals, and the hyperedges that it rounds.
    pub(crate) fn scale(
        &self,
        times: &mut [Option<i64>],
        decimals: Option<u32>,
        ends: &[Option<Moment>],
    ) -> (u32, Vec<usize>) {
        let unit = |decimals| Unit { dated: false, decimals };
        let rounded = |unit: Unit| (0..self.fractions.len()).filter(move |&index| !unit.holds(self.kept(index, 0)));
        let holds_all =
            |unit: Unit| rounded(unit).next().is_none() && ends.iter().flatten().all(|&end| unit.holds(end));
        let needed = || [0, 3, 6].into_iter().find(|&decimals| holds_all(unit(decimals))).unwrap_or(9);
        let mut unit = unit(decimals.unwrap_or_else(needed));
        let ticks = |unit: Unit, index, time: Option<i64>| time.map(|whole| unit.ticks(self.kept(index, whole)));
        while unit.decimals > 0 && (0..times.len()).any(|index| ticks(unit, index, times[index]) == Some(None)) {
            unit.decimals -= 3;
        }
        if unit.decimals > 0 {
            times.iter_mut().enumerate().for_each(|(index, time)| *time = ticks(unit, index, *time).flatten());
        }
        (unit.decimals, rounded(unit).collect())
    }
}
