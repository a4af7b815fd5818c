//! Bars with labels, and histograms.

use super::axis::{Axis, round_step, short};
use super::svg::{Anchor, HEIGHT, INK, LEFT, Svg, TOP, shortened, text_width};

/// Bars that lie level, so that long labels can be read.
pub(super) fn level(title: &str, [x_name, y_name]: [&str; 2], bars: &[(String, f64)]) -> Svg {
    const ROW: f64 = 22.0;
    const WIDTH: f64 = 480.0;
    let axis = Axis::for_bars(bars.iter().map(|&(_, value)| value));
    let left = 44.0 + bars.iter().map(|(label, _)| text_width(&shortened(label))).fold(0.0, f64::max);
    let height = ROW * bars.len().max(3) as f64;
    let mut svg = Svg::new(left + WIDTH + 60.0, TOP + height + 50.0, title, "");
    svg.text([24.0, TOP + height / 2.0], 12, Anchor::Upright, y_name);
    for (share, label) in axis.ticks() {
        svg.line([left + WIDTH * share, TOP], [left + WIDTH * share, TOP + height], "#ddd");
        svg.text([left + WIDTH * share, TOP + height + 15.0], 10, Anchor::Middle, &label);
    }
    svg.text([left + WIDTH / 2.0, TOP + height + 36.0], 12, Anchor::Middle, &axis.named(x_name));
    for (row, (label, value)) in bars.iter().enumerate() {
        let (top, [base, tip]) = (TOP + ROW * row as f64, [0.0, *value].map(|value| left + WIDTH * axis.share(value)));
        svg.rect([base.min(tip), top + 3.0], [(tip - base).abs(), ROW - 6.0], INK, &format!("{label}: {value}"));
        svg.text([left - 6.0, top + 15.0], 11, Anchor::End, &shortened(label));
        svg.text([base.max(tip) + 4.0, top + 14.5], 10, Anchor::Start, &short(*value));
    }
    svg
}

/// Counts in ranges of one width. Range i holds the whole numbers from `start + i * width` on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bins {
    /// The first number of the first range, which is a multiple of the width.
    pub start: u64,
    /// How many numbers each range holds.
    pub width: u64,
    /// The count in each range.
    pub counts: Vec<u64>,
}

/// Sums the counts of some numbers in about `most` ranges or fewer, whose width is a round number.
pub fn bins(counts: &[(u64, u64)], most: u64) -> Bins {
    let numbers = || counts.iter().map(|&(number, _)| number);
    let (low, high) = (numbers().min().unwrap_or(0), numbers().max().unwrap_or(0));
    let width = (round_step((high - low) as f64 / most as f64) as u64).max(1);
    let mut bins = Bins { start: low - low % width, width, counts: vec![0; (high / width - low / width) as usize + 1] };
    counts.iter().for_each(|&(number, count)| bins.counts[((number - bins.start) / width) as usize] += count);
    bins
}

pub(super) fn histogram(title: &str, [x_name, y_name]: [&str; 2], counts: &[(u64, u64)]) -> Svg {
    const WIDTH: f64 = 640.0;
    let Bins { start, width, counts } = bins(counts, 80);
    let axis = Axis::for_bars(counts.iter().map(|&count| count as f64));
    let mut svg = Svg::new(LEFT + WIDTH + 30.0, TOP + HEIGHT + 50.0, title, "");
    axis.draw(&mut svg, [LEFT, TOP], [WIDTH, HEIGHT], y_name);
    // A tick stands under the middle of a bar of one number, and at the start of a wider one.
    let (pitch, offset) = (WIDTH / counts.len().max(6) as f64, if width == 1 { 0.5 } else { 0.0 });
    let tick = (round_step(60.0 / pitch * width as f64) as u64).max(1);
    for (at, &count) in counts.iter().enumerate() {
        let (low, x, height) = (start + width * at as u64, LEFT + pitch * at as f64, HEIGHT * axis.share(count as f64));
        let range = if width == 1 { low.to_string() } else { format!("{low} to {}", low.saturating_add(width - 1)) };
        svg.rect([x + 0.08 * pitch, TOP + HEIGHT - height], [0.84 * pitch, height], INK, &format!("{range}: {count}"));
    }
    let end = start as f64 + width as f64 * (counts.len() as f64 - offset);
    for number in (start.div_ceil(tick)..).map(|nth| nth as f64 * tick as f64).take_while(|&number| number <= end) {
        let x = LEFT + pitch * ((number - start as f64) / width as f64 + offset);
        svg.tick([x, TOP + HEIGHT], &if end < 1e5 { number.to_string() } else { short(number) });
    }
    let ranges = if width == 1 { String::new() } else { format!(", in ranges of {width}") };
    svg.text([LEFT + WIDTH / 2.0, TOP + HEIGHT + 38.0], 12, Anchor::Middle, &format!("{x_name}{ranges}"));
    svg
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bins_are_even_and_lose_nothing() {
        assert_eq!(bins(&[(2, 5), (4, 1)], 10), Bins { start: 2, width: 1, counts: vec![5, 0, 1] });
        assert_eq!(bins(&[(13, 5), (19, 2), (47, 1)], 4), Bins { start: 10, width: 10, counts: vec![7, 0, 0, 1] });
        assert_eq!(bins(&[(0, 1), (u64::MAX, 2)], 20).counts.iter().sum::<u64>(), 3);
    }
}
