//! Times. A store counts them in whole **ticks**: the file's own unit, which is the second for dates, or a thousandth,
//! a millionth or a billionth of that where the data has fractions.

mod clock;
mod dates;
mod unit;

pub(crate) use clock::Clock;
pub(crate) use dates::{date, is_compact_date};
pub(crate) use unit::{Unit, decimals_of};

const BILLION: i128 = 1_000_000_000;

/// A time in the file's own unit, to nine decimals.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment {
    /// The time, rounded down.
    pub whole: i64,
    /// The billionths that come on top.
    pub billionths: u32,
}

impl Moment {
    /// The end of what is still going on.
    pub(crate) const NEVER: Self = Self { whole: i64::MAX, billionths: 0 };

    /// The moment at this many billionths, unless it is past 64 bits.
    pub fn from_billionths(billionths: i128) -> Option<Self> {
        let whole = billionths.div_euclid(BILLION).try_into().ok()?;
        Some(Self { whole, billionths: billionths.rem_euclid(BILLION) as u32 })
    }

    fn in_billionths(self) -> i128 {
        i128::from(self.whole) * BILLION + i128::from(self.billionths)
    }

    /// The moment as a decimal number.
    pub(crate) fn text(self) -> String {
        let size = self.in_billionths().abs();
        let text = format!("{}{}.{:09}", if self.whole < 0 { "-" } else { "" }, size / BILLION, size % BILLION);
        text.trim_end_matches('0').trim_end_matches('.').into()
    }

    /// Reads a decimal number from its digits, since a float would blur the fraction of a Unix time. It is rounded to
    /// the nearest billionth, which takes 0.30000000000000004 back to 0.3.
    pub(crate) fn from_decimal(text: &str) -> Option<Self> {
        if text.contains(['e', 'E']) {
            // Past 2^53 a float no longer holds every whole number.
            return Self::from_decimal(&text.parse::<f64>().ok().filter(|time| time.abs() < 9e15)?.to_string());
        }
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let all = whole.bytes().chain(fraction.bytes());
        if all.clone().next().is_none() || whole.len() > 19 || !all.clone().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let ten_decimals = all.chain(std::iter::repeat(b'0')).take(whole.len() + 10);
        let size = (ten_decimals.fold(0, |number, digit| 10 * number + i128::from(digit - b'0')) + 5) / 10;
        Self::from_billionths(if text.starts_with('-') { -size } else { size })
    }
}

impl From<i64> for Moment {
    fn from(whole: i64) -> Self {
        Self { whole, billionths: 0 }
    }
}

/// Whether a text is a whole number or a date.
pub(crate) fn is_time(text: &str) -> bool {
    text.parse::<i64>().is_ok() || date(text).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_read_digit_by_digit() {
        let read = |text| Moment::from_decimal(text).map(|moment| (moment.whole, moment.billionths));
        assert_eq!(read("1700000000.123456789"), Some((1_700_000_000, 123_456_789)));
        assert_eq!(read("0.7999999999999999"), Some((0, 800_000_000)));
        assert_eq!(read("-.25"), Some((-1, 750_000_000)));
        assert_eq!(read("1.5e3"), Some((1500, 0)));
        assert_eq!(["", ".", "-", "1.2.3", "1e99", "nan", "9223372036854775808"].map(read), [None; 7]);
    }
}
