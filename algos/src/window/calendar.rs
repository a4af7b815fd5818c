//! Adding lengths to times.

use hypertide_core::Length;
use jiff::civil::{DateTime, Time};
use jiff::{SignedDuration, Span};

const EPOCH: DateTime = jiff::civil::datetime(1970, 1, 1, 0, 0, 0, 0);
const LONGEST_MONTH: i128 = 31 * 86_400;

/// A time plus `count` lengths, unless that is past 64 bits or past the calendar.
pub(super) fn add(time: i64, count: i128, length: Length) -> Option<i64> {
    match length {
        _ if count == 0 => Some(time),
        Length::Ticks(ticks) => count.checked_mul(ticks.into())?.checked_add(time.into())?.try_into().ok(),
        Length::Months { months, ticks_per_second } => {
            add_months(time, count.checked_mul(months.into())?.try_into().ok()?, ticks_per_second.into())
        }
        _ => None,
    }
}

fn add_months(time: i64, months: i64, per_second: i64) -> Option<i64> {
    let date = |time: i64| EPOCH.checked_add(SignedDuration::from_secs(time.div_euclid(per_second))).ok();
    let starts_month = |&time: &i64| {
        time % per_second == 0 && date(time).is_some_and(|date| date.day() == 1 && date.time() == Time::midnight())
    };
    if let Some(next) = time.checked_add(1).filter(starts_month) {
        return add_months(next, months, per_second)?.checked_sub(1);
    }
    let moved = date(time)?.checked_add(Span::new().try_months(months).ok()?).ok()?;
    moved.duration_since(EPOCH).as_secs().checked_mul(per_second)?.checked_add(time.rem_euclid(per_second))
}

/// The first of `origin`, `origin + step`, … that is not before `time`, unless it is out of range.
pub(super) fn first_end(origin: i64, step: Length, time: i64) -> Option<i64> {
    let longest = match step {
        Length::Months { months, ticks_per_second } => {
            LONGEST_MONTH * i128::from(months) * i128::from(ticks_per_second)
        }
        Length::Ticks(ticks) => ticks.into(),
        _ => return None,
    };
    let at_least = (i128::from(time) - i128::from(origin)).max(0) / longest;
    (at_least..).map(|count| add(origin, count, step)).find(|end| end.is_none_or(|end| end >= time)).flatten()
}
