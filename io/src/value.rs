//! Counts, weights and times as people write them.

use crate::Result;
use crate::error::{bail, shown};

/// A whole number that is not negative.
pub(crate) fn count(text: &str, what: &str) -> Result<u64> {
    text.parse().or_else(|_| bail!("the {what} must be a whole number from 0 up, not {}", shown(text)))
}

/// Reads a weight where no other number and no flag says what a comma means.
pub(crate) fn lone_weight(text: &str) -> Result<f64> {
    let mut values = Values::default();
    let weight = values.weight(text)?;
    if values.ambiguous_comma.is_some() {
        bail!("the comma in the weight {} may mark decimals or thousands: write a point, or no mark", shown(text));
    }
    Ok(weight)
}

/// The numbers of one file, and what they have shown about it.
#[derive(Debug, Default)]
pub(crate) struct Values {
    pub(crate) dates: bool,
    numbers: bool,
    fractions: bool,
    /// A weight such as `1,234`, whose comma may separate thousands.
    ambiguous_comma: Option<String>,
    decimal_comma: bool,
}

impl Values {
    /// Reads a finite number, with a decimal point or a decimal comma.
    pub(crate) fn weight(&mut self, text: &str) -> Result<f64> {
        if let Some((whole, fraction)) = text.trim_start_matches('-').split_once(',') {
            if fraction.len() == 3 && (1..=3).contains(&whole.len()) && !whole.starts_with('0') {
                self.ambiguous_comma.get_or_insert_with(|| text.to_owned());
            } else {
                self.decimal_comma = true;
            }
        }
        match text.parse::<f64>().or_else(|_| text.replacen(',', ".", 1).replace('−', "-").parse()) {
            Ok(weight) if weight.is_finite() => Ok(weight),
            _ => bail!("a weight must be a finite number such as 0.5 or 0,5, not {}", shown(text)),
        }
    }

    /// Reads a number, or an ISO 8601 date as seconds since 1970. Fractions are rounded down.
    pub(crate) fn time(&mut self, text: &str) -> Result<i64> {
        if let Ok(time) = text.parse() {
            return Ok(self.whole_time(time));
        }
        if let Some((time, fraction)) = date(text) {
            self.dates = true;
            self.fractions |= fraction;
            return Ok(time);
        }
        match text.parse::<f64>() {
            // Past 2^53 a float no longer holds every whole number.
            Ok(time) if time.abs() < 9e15 => {
                self.numbers = true;
                self.fractions |= time.fract() != 0.0;
                Ok(time.floor() as i64)
            }
            _ => bail!("a time must be a 64-bit whole number or a date like 2024-01-31T12:00:00, not {}", shown(text)),
        }
    }

    /// Notes a time that was written as a whole number.
    pub(crate) fn whole_time(&mut self, time: i64) -> i64 {
        self.numbers = true;
        time
    }

    /// Refuses what stayed ambiguous, and notes what was read loosely.
    pub(crate) fn finish(self, notes: &mut Vec<String>) -> Result<()> {
        if let (Some(text), false) = (self.ambiguous_comma.as_deref().map(shown), self.decimal_comma) {
            bail!("the comma in the weight {text} may mark decimals or thousands: --decimal-comma says decimals");
        }
        if self.fractions {
            notes.push("times are whole numbers (seconds, for dates): fractions were rounded down".into());
        }
        if self.dates && self.numbers {
            notes.push("some times are dates and some are numbers, which were taken as seconds since 1970".into());
        }
        Ok(())
    }

    pub(crate) fn with_decimal_comma(decimal_comma: bool) -> Self {
        Self { decimal_comma, ..Self::default() }
    }
}

pub(crate) fn is_time(text: &str) -> bool {
    text.parse::<i64>().is_ok() || date(text).is_some()
}

/// Seconds since 1970 of `YYYY-MM-DD[Thh:mm[:ss[.f]]][Z|±hh[:mm]]`, and whether a fraction was cut off.
/// Without a zone it is UTC.
fn date(text: &str) -> Option<(i64, bool)> {
    let number = |digits: &str, below: i64| {
        let plain = (1..=4).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit());
        digits.parse::<i64>().ok().filter(|&value| plain && value < below)
    };
    let (day, clock) = text.split_once(['T', 't', ' ']).unwrap_or((text, "0:0"));
    let (year, rest) = day.split_once(['-', '/']).filter(|(year, _)| year.len() == 4)?;
    let (month, day) = rest.split_once(['-', '/'])?;
    let (year, month, day) = (number(year, 10_000)?, number(month, 13)?, number(day, 32)?);
    let days = days_since_1970(year, month, day);
    if month == 0 || day == 0 || days >= days_since_1970(year + month / 12, month % 12 + 1, 1) {
        return None;
    }

    let (clock, zone) = clock.split_at(clock.find(['Z', 'z', 'U', '+', '-']).unwrap_or(clock.len()));
    let (clock, fraction) = clock.trim().split_once(['.', ',']).unwrap_or((clock.trim(), "0"));
    let (hour, rest) = clock.split_once(':')?;
    let (minute, second) = rest.split_once(':').unwrap_or((rest, "0"));
    let seconds = number(hour, 24)? * 3600 + number(minute, 60)? * 60 + number(second, 61)?;
    let offset = match zone {
        "" | "Z" | "z" | "UTC" => 0,
        _ => {
            let digits = format!("{:0<4}", zone.strip_prefix(['+', '-'])?.replace(':', ""));
            let minutes = number(digits.get(..2)?, 24)? * 60 + number(digits.get(2..)?, 60)?;
            if zone.starts_with('-') { -60 * minutes } else { 60 * minutes }
        }
    };
    let cut = fraction.bytes().any(|byte| byte != b'0');
    fraction.bytes().all(|byte| byte.is_ascii_digit()).then_some((days * 86_400 + seconds - offset, cut))
}

/// The days are counted in years that start in March, so that the leap day comes last.
fn days_since_1970(year: i64, month: i64, day: i64) -> i64 {
    const MARCH_OF_YEAR_0: i64 = -719_468;
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    MARCH_OF_YEAR_0 + year * 365 + leap_days + (153 * month + 2) / 5 + day - 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_become_seconds_since_1970() {
        assert_eq!(date("1970-01-01"), Some((0, false)));
        assert_eq!(date("2024-02-29T12:00:00Z"), Some((1_709_208_000, false)));
        assert_eq!(date("2024-02-29 13:30:00.25+01:30"), Some((1_709_208_000, true)));
        assert_eq!(date("1969-12-31T19:00-05"), Some((0, false)));
        for bad in ["2023-02-29", "2024-13-01", "01/02/2024", "2024-01-01T25:00", "2024-01-01T1:00+é"] {
            assert_eq!(date(bad), None, "{bad}");
        }
    }
}
