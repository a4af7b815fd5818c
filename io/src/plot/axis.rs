//! The axis of values: its range, ticks and numbers.

use super::svg::{Anchor, Svg};

/// An axis from `low` to `high` with a tick every `step`; on a log scale all three are exponents of ten.
pub(super) struct Axis {
    low: f64,
    high: f64,
    step: f64,
    log: bool,
}

fn range(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    values.filter(|value| value.is_finite()).map(|v| (v, v)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// The least of 1, 2 and 5 times a power of ten that is not below `rough`.
pub(super) fn round_step(rough: f64) -> f64 {
    let power = 10_f64.powf(rough.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|m| m * power).find(|&step| step >= rough).unwrap_or(10.0 * power)
}

impl Axis {
    /// Round numbers that span the values.
    pub(super) fn linear(values: impl Iterator<Item = f64>) -> Self {
        let mut are_whole = true;
        let (low, high) =
            range(values.inspect(|value| are_whole &= value.fract() == 0.0 || value.is_nan())).unwrap_or((0.0, 1.0));
        let flat = high - low <= 1e-12 * high.abs();
        let (low, high) = if flat { (low.min(0.0), if low == 0.0 { 1.0 } else { high.max(0.0) }) } else { (low, high) };
        let step = round_step(high / 4.0 - low / 4.0).max(if are_whole { 1.0 } else { 0.0 });
        Self { low: (low / step).floor() * step, high: (high / step).ceil() * step, step, log: false }
    }

    /// An axis from zero, or a log scale for counts that would leave most bars unseen.
    pub(super) fn for_bars(values: impl Iterator<Item = f64> + Clone) -> Self {
        match range(values.clone().filter(|&value| value != 0.0)) {
            Some((low, high)) if low >= 1.0 && high > 200.0 * low => {
                Self::powers(low.log10().ceil() - 1.0, high.log10().ceil())
            }
            _ => Self::linear(values.chain([0.0])),
        }
    }

    /// A log scale for scores that lie far apart. The first windows hold few vertices, whose scores dwarf later ones.
    pub(super) fn for_scores(values: impl Iterator<Item = f64> + Clone) -> Self {
        match range(values.clone()) {
            Some((low, high)) if low > 0.0 && high > 10.0 * low => {
                Self::powers(low.log10().floor(), high.log10().ceil())
            }
            _ => Self::linear(values),
        }
    }

    fn powers(low: f64, high: f64) -> Self {
        Self { low, high, step: ((high - low) / 8.0).ceil(), log: true }
    }

    /// The name of the axis, with a remark on a log scale.
    pub(super) fn named(&self, name: &str) -> String {
        if self.log { format!("{name}, log scale") } else { name.into() }
    }

    /// How far up a value lies, from 0 to 1.
    pub(super) fn share(&self, value: f64) -> f64 {
        let share = (if self.log { value.log10() } else { value } - self.low) / (self.high - self.low);
        if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) }
    }

    /// The share and the label of each tick.
    pub(super) fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let ticks = (((self.high - self.low) / self.step + 1e-6) as u32).min(12);
        let places = (0..=ticks).map(|tick| self.low + self.step * f64::from(tick));
        // Ticks that lie close together far from zero need more digits.
        let spread = if self.log { 1.0 } else { self.high.abs().max(self.low.abs()) / self.step };
        places.map(|at| if self.log { 10_f64.powf(at) } else { at }).map(move |value| {
            let shown = if !self.log && value.abs() < self.step / 2.0 { 0.0 } else { value };
            // A log scale of counts starts below 1 only so that a count of 1 has a bar.
            let label = if self.log && value < 1.0 && self.high > 2.0 {
                String::new()
            } else {
                rounded(shown, spread.log10() as i32 + 2)
            };
            (self.share(value), label)
        })
    }

    /// Draws it upright, with its name and a rule at each tick.
    pub(super) fn draw(&self, svg: &mut Svg, [x, y]: [f64; 2], [width, height]: [f64; 2], name: &str) {
        for (share, label) in self.ticks() {
            let level = y + height * (1.0 - share);
            svg.line([x, level], [x + width, level], "#ddd");
            svg.text([x - 6.0, level + 3.5], 10, Anchor::End, &label);
        }
        svg.text([x - 52.0, y + height / 2.0], 12, Anchor::Upright, &self.named(name));
    }
}

/// A number in three digits, like `1.25M`.
pub(super) fn short(value: f64) -> String {
    rounded(value, if value.abs() < 1.0 { 2 } else { 3 })
}

fn rounded(value: f64, digits: i32) -> String {
    let size = value.abs().log10().floor();
    if value == 0.0 {
        return "0".into();
    }
    if !(-4.0..15.0).contains(&size) {
        return format!("{value:.*e}", digits.clamp(1, 15) as usize - 1);
    }
    let thousands = (size as i32).max(0) / 3;
    let decimals = (digits - 1 - (size as i32 - 3 * thousands)).clamp(0, 15) as usize;
    let text = format!("{:.decimals$}", value / 1000_f64.powi(thousands));
    let text = if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    format!("{text}{}", ["", "k", "M", "G", "T"][thousands as usize])
}
