//! A long histogram as a short table.

use hypertide::io::plot;

/// The most rows that are shown as they are.
const MOST_ROWS: usize = 24;

/// The rows of a histogram: each number with its count or, if those are many, each range that is not empty.
///
/// The ranges are of one width or double in width, whichever spreads the counts more evenly.
pub(super) fn rows(counts: &[(u64, u64)]) -> Vec<Vec<String>> {
    let width = plot::bins(counts, MOST_ROWS as u64 - 4).width;
    let even = ranges(counts, |number| [number - number % width, (number - number % width).saturating_add(width - 1)]);
    let doubling =
        ranges(counts, |number| number.checked_ilog2().map_or([0, 0], |bit| [1 << bit, u64::MAX >> (63 - bit)]));
    let fullest = |ranges: &[([u64; 2], u64)]| ranges.iter().map(|&(_, count)| count).max();
    let chosen = match counts.len() {
        ..=MOST_ROWS => ranges(counts, |number| [number; 2]),
        _ if fullest(&doubling) < fullest(&even) => doubling,
        _ => even,
    };
    let highest = counts.last().map_or(0, |&(number, _)| number);
    let name = |[low, high]: [u64; 2]| if low == high { low.to_string() } else { format!("{low} to {high}") };
    chosen.into_iter().map(|([low, high], count)| vec![name([low, high.min(highest)]), count.to_string()]).collect()
}

/// The sum of the counts in each range, for ascending numbers.
fn ranges(counts: &[(u64, u64)], range_of: impl Fn(u64) -> [u64; 2]) -> Vec<([u64; 2], u64)> {
    let together = counts.chunk_by(|a, b| range_of(a.0) == range_of(b.0));
    together.map(|counts| (range_of(counts[0].0), counts.iter().map(|&(_, count)| count).sum())).collect()
}
