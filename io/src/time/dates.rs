//! Dates as seconds since 1970. One without a zone is in UTC.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};
use jiff::fmt::temporal::Pieces;
use jiff::fmt::{rfc2822, strtime};
use jiff::tz::Offset;

use super::Moment;

const EPOCH: DateTime = jiff::civil::datetime(1970, 1, 1, 0, 0, 0, 0);

fn moment(local: DateTime, offset: Option<Offset>) -> Option<Moment> {
    let ahead = SignedDuration::from_secs(offset.map_or(0, |offset| offset.seconds().into()));
    Moment::from_billionths((local.duration_since(EPOCH) - ahead).as_nanos())
}

/// Reads a date in ISO 8601, in a looser spelling that also starts with the year, or as in an e-mail's header.
pub(crate) fn date(text: &str) -> Option<Moment> {
    // The shortest date is like 2024-1-5.
    if text.len() < 8 || !text.bytes().take(7).any(|byte| byte.is_ascii_digit()) {
        return None;
    }
    iso(text).or_else(|| iso(&tidied(text)?)).or_else(|| {
        let sent = rfc2822::DateTimeParser::new().parse_timestamp(text).ok()?;
        Moment::from_billionths(sent.as_nanosecond())
    })
}

fn iso(text: &str) -> Option<Moment> {
    let pieces = Pieces::parse(text).ok()?;
    // A zone's name alone would need a database of zones, whose rules change.
    if pieces.time_zone_annotation().is_some() && pieces.offset().is_none() {
        return None;
    }
    moment(pieces.date().to_datetime(pieces.time().unwrap_or(Time::midnight())), pieces.to_numeric_offset())
}

/// Rewrites a date like `2024/1/5 9:30 +1:00` in ISO 8601.
fn tidied(text: &str) -> Option<String> {
    let (day, clock) = text.split_once(['T', 't', ' ']).unwrap_or((text, "0:0"));
    let (year, rest) = day.split_once(['-', '/']).filter(|(year, _)| year.len() == 4)?;
    let (month, day) = rest.split_once(['-', '/'])?;
    let (clock, zone) = clock.split_at(clock.find(['Z', 'z', 'U', 'G', '+', '-']).unwrap_or(clock.len()));
    let (clock, fraction) = clock.trim().split_once(['.', ',']).unwrap_or((clock.trim(), "0"));
    let (hour, rest) = clock.split_once(':')?;
    let (minute, second) = rest.split_once(':').unwrap_or((rest, "0"));
    if [hour, minute, second].contains(&"") || !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let zone = match zone.strip_prefix("UTC").or(zone.strip_prefix("GMT")).unwrap_or(zone) {
        "" | "Z" | "z" => "Z".into(),
        offset => {
            let (sign, size) = offset.split_at_checked(1).filter(|(_, size)| !size.is_empty())?;
            let undivided = || if size.len() > 2 { size.split_at_checked(size.len() - 2) } else { Some((size, "00")) };
            let (hours, minutes) = size.split_once(':').or_else(undivided)?;
            format!("{sign}{hours:0>2}:{minutes}")
        }
    };
    Some(format!("{year}-{month:0>2}-{day:0>2}T{hour:0>2}:{minute:0>2}:{second:0>2}.{fraction:0<9.9}{zone}"))
}

/// Reads a date by a pattern of `strptime`, such as `%d/%m/%Y`. A missing day or month is the first.
pub(super) fn by_pattern(pattern: &str, text: &str) -> Result<Moment, jiff::Error> {
    let fields = strtime::parse(pattern, text)?;
    if let Some(instant) = fields.timestamp() {
        return Ok(moment(Offset::UTC.to_datetime(instant), None).unwrap_or_default());
    }
    let day = match (fields.to_date(), fields.year(), fields.day()) {
        (Err(_), Some(year), None) => Date::new(year, fields.month().unwrap_or(1), 1)?,
        (day, ..) => day?,
    };
    let time = if fields.hour().is_some() { fields.to_time()? } else { Time::midnight() };
    Ok(moment(day.to_datetime(time), fields.offset()).unwrap_or_default())
}

/// A moment in ISO 8601, if its year has four digits.
pub(super) fn iso_text(moment: Moment) -> Option<String> {
    let date = EPOCH.checked_add(SignedDuration::new(moment.whole, 0)).ok().filter(|date| date.year() >= 0)?;
    Some(format!("{}Z", date.with().subsec_nanosecond(moment.billionths as i32).build().ok()?))
}

/// Whether a number reads as YYYYMMDD, YYYYMMDDhhmm or YYYYMMDDhhmmss, in the years from 1800 to 2199.
pub(crate) fn is_compact_date(number: i64) -> bool {
    [1, 10_000, 1_000_000].into_iter().any(|clock| {
        let day = number / clock;
        (18_000_000..22_000_000).contains(&day)
            && 100 * (number % clock) < 24 * clock
            && Date::new((day / 10_000) as i16, (day / 100 % 100) as i8, (day % 100) as i8).is_ok()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const NOON: i64 = 1_706_702_400;

    #[test]
    fn every_spelling_of_one_moment_agrees() {
        for text in [
            "2024-01-31T12:00:00Z",
            "20240131T120000Z",
            "2024-01-31T12",
            "2024-01-31 13:30+01:30",
            "2024-01-31T13:00:00+1:00",
            "2024-01-31T13:00+1",
            "2024-01-31 17:30:00 +530",
            "2024/1/31 7:00 -05",
            "2024-01-31 12:00:00 UTC",
            "2024-01-31T13:00:00+01:00[Europe/Paris]",
            "Wed, 31 Jan 2024 04:00:00 -0800",
        ] {
            assert_eq!(date(text), Some(NOON.into()), "{text}");
        }
        assert_eq!(date("1969-12-31 23:59:59,2500000000"), Some(Moment { whole: -1, billionths: 250_000_000 }));
    }

    #[test]
    fn what_is_no_date_is_refused() {
        let bad =
            ["2023-02-29", "2024-13-01", "01/02/2024", "2024-01-01T25:00", "2024-01-01T1:00+é", "2024-1-1 1:00 PM"];
        for text in bad.into_iter().chain(["2024-01-31T12:00[Europe/Paris]", "2024-01-31T12:00+"]) {
            assert_eq!(date(text), None, "{text}");
        }
    }

    #[test]
    fn a_pattern_reads_what_is_ambiguous() {
        assert_eq!(by_pattern("%d/%m/%Y %H:%M", "31/01/2024 12:00").unwrap(), NOON.into());
        assert_eq!(by_pattern("%Y%m%d", "20240131").unwrap(), (NOON - 12 * 3600).into());
        assert_eq!(by_pattern("%Y", "1971").unwrap(), (365 * 86_400).into());
        assert_eq!(by_pattern("%s", "1706702400").unwrap(), NOON.into());
        assert!(by_pattern("%m/%d/%Y", "31/01/2024").is_err());
    }
}
