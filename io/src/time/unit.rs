//! What a tick stands for.

use hypertide_core::Length;

use super::{BILLION, Moment, dates};
use crate::Result;
use crate::error::{bail, shown};

/// The names of a tick of dates, by its decimals over three.
const NAMES: [&str; 4] = ["s", "ms", "us", "ns"];

/// The unit of a dataset's times.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Unit {
    /// Whether the file's own unit is known to be the second, counted from 1970.
    pub(crate) dated: bool,
    /// How many decimals of the file's own unit a tick has: 0, 3, 6 or 9.
    pub(crate) decimals: u32,
}

/// The decimals that the name of a resolution stands for.
pub(crate) fn decimals_of(name: &str) -> Result<u32> {
    match NAMES.iter().position(|&known| known == name) {
        Some(place) => Ok(3 * place as u32),
        None => bail!("the resolution of times is s, ms, us or ns, not {}", shown(name)),
    }
}

impl Unit {
    pub(crate) fn name(self) -> Option<&'static str> {
        self.dated.then_some(NAMES[self.decimals as usize / 3])
    }

    /// The length of a tick in billionths.
    fn tick(self) -> u32 {
        10_u32.pow(9 - self.decimals)
    }

    /// Whether a moment lies on a tick.
    pub(crate) fn holds(self, moment: Moment) -> bool {
        moment.billionths.is_multiple_of(self.tick())
    }

    /// The last tick that is not after a moment, unless it is past 64 bits.
    #[inline]
    pub(crate) fn ticks(self, moment: Moment) -> Option<i64> {
        moment.whole.checked_mul(10_i64.pow(self.decimals))?.checked_add((moment.billionths / self.tick()).into())
    }

    /// The first tick that is not before a moment, unless it is past 64 bits.
    pub(crate) fn ticks_up(self, moment: Moment) -> Option<i64> {
        self.ticks(moment)?.checked_add((!self.holds(moment)).into())
    }

    pub(crate) fn moment(self, ticks: i64) -> Moment {
        let scale = 10_i64.pow(self.decimals);
        Moment { whole: ticks.div_euclid(scale), billionths: ticks.rem_euclid(scale) as u32 * self.tick() }
    }

    /// A time as a decimal number in the file's own unit.
    pub(crate) fn number_text(self, ticks: i64) -> String {
        if self.decimals == 0 {
            return ticks.to_string();
        }
        let (size, scale, width) = (ticks.unsigned_abs(), 10_u64.pow(self.decimals), self.decimals as usize);
        format!("{}{}.{:0width$}", if ticks < 0 { "-" } else { "" }, size / scale, size % scale)
    }

    /// A time as a date, where it has to be one to keep its unit: whole seconds are written as numbers.
    pub(crate) fn date_text(self, ticks: i64) -> Option<String> {
        if self.decimals > 0 { self.date(ticks) } else { None }
    }

    /// A time as a date, if it is one.
    pub(crate) fn date(self, ticks: i64) -> Option<String> {
        self.dated.then(|| dates::iso_text(self.moment(ticks)))?
    }

    /// A time as a text file holds it.
    pub(crate) fn text(self, ticks: i64) -> String {
        self.date_text(ticks).unwrap_or_else(|| self.number_text(ticks))
    }

    /// A length like `3mo` or `2y` as months of the calendar, or `None` if the text is no such length.
    pub(crate) fn months(self, text: &str) -> Result<Option<Length>> {
        let number = |(name, months): (&str, i128)| Some((Moment::from_decimal(text.strip_suffix(name)?)?, months));
        let Some((number, months)) = [("mo", 1), ("y", 12)].into_iter().find_map(number) else { return Ok(None) };
        self.check_dated(text)?;
        let billionths = number.in_billionths() * months;
        match u32::try_from(billionths / BILLION) {
            Ok(months) if billionths % BILLION == 0 => {
                Ok(Some(Length::Months { months, ticks_per_second: 10_u32.pow(self.decimals) }))
            }
            _ => bail!("{} must be a whole number of months above 0", shown(text)),
        }
    }

    fn check_dated(self, length: &str) -> Result<()> {
        if !self.dated {
            bail!(
                "{} needs times that are dates; these have no unit, so give a plain number, or --time-format %s if \
                 they are seconds since 1970",
                shown(length)
            );
        }
        Ok(())
    }

    /// A length of time in ticks, rounded down, and whether that is exact. One past 64 bits becomes the longest.
    pub(crate) fn length(self, text: &str) -> Result<(i64, bool)> {
        let (number, name) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
        let billionths = match name {
            "ns" => Some(1),
            "us" | "µs" => Some(1000),
            "ms" => Some(1_000_000),
            "" | "s" => Some(BILLION),
            "m" | "min" => Some(60 * BILLION),
            "h" | "H" => Some(3600 * BILLION),
            "d" | "D" => Some(86_400 * BILLION),
            "w" | "W" => Some(604_800 * BILLION),
            "mo" | "y" => {
                bail!("months and years differ in length, so {} serves only as a window or its step", shown(text))
            }
            _ => None,
        };
        let Some((number, billionths)) = Moment::from_decimal(number).zip(billionths) else {
            bail!("{} is not a length of time: give a number, or one like 200ms, 90s, 1h, 7d or 1mo", shown(text));
        };
        if !name.is_empty() {
            self.check_dated(text)?;
        }
        let (length, tick) = (number.in_billionths().saturating_mul(billionths), BILLION * i128::from(self.tick()));
        Ok((length.div_euclid(tick).clamp(i64::MIN.into(), i64::MAX.into()) as i64, length % tick == 0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plain_length_is_in_the_files_own_unit() {
        let (seconds, milliseconds) = (Unit { dated: true, decimals: 0 }, Unit { dated: true, decimals: 3 });
        let lengths = ["2", "200ms", "1.5h"];
        assert_eq!(lengths.map(|text| seconds.length(text).unwrap()), [(2, true), (0, false), (5400, true)]);
        assert_eq!(lengths.map(|text| milliseconds.length(text).unwrap().0), [2000, 200, 5_400_000]);
        assert_eq!(milliseconds.length("9223372036854775807w").unwrap().0, i64::MAX);
    }

    #[test]
    fn times_before_1970_keep_their_fractions() {
        let unit = Unit { dated: true, decimals: 3 };
        assert_eq!((unit.number_text(-250), unit.text(-250)), ("-0.250".into(), "1969-12-31T23:59:59.75Z".into()));
    }
}
