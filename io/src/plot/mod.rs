//! Pictures of results, each a whole SVG document. Labels stay text, whatever they hold.

mod axis;
mod svg;

use self::axis::{Axis, short};
use self::svg::{Anchor, INK, Svg};

const LEFT: f64 = 64.0;
const TOP: f64 = 56.0;
const HEIGHT: f64 = 220.0;

/// A bar for each motif, from id 1 up, above its Venn diagram with the non-empty regions filled.
/// Regions are in the order a, b, c, ab, bc, ca, abc. Counts that lie far apart get a log scale.
pub fn motifs(title: &str, bars: impl IntoIterator<Item = (f64, [bool; 7])>) -> String {
    draw_motifs(title, &Vec::from_iter(bars.into_iter().map(|(value, regions)| ([value; 3], regions))))
}

/// The picture of [`motifs`] for estimates, with a whisker over each one's interval. A bar is the lower end of its
/// interval, its estimate and the upper end. The title gets a remark that these are estimates.
pub fn estimated_motifs(title: &str, bars: impl IntoIterator<Item = ([f64; 3], [bool; 7])>) -> String {
    draw_motifs(&format!("{title}, estimated, with 95% intervals"), &Vec::from_iter(bars))
}

fn draw_motifs(title: &str, bars: &[([f64; 3], [bool; 7])]) -> String {
    const PITCH: f64 = 40.0;
    const ROW: f64 = HEIGHT + 84.0;
    // The lower end of a count's interval may be next to nothing, and must not stretch a log scale.
    let axis = Axis::for_bars(bars.iter().flat_map(|&([low, value, high], _)| [low.min(0.0), value, high]));
    let columns = bars.len().div_ceil(bars.len().div_ceil(26).max(1)).max(1);
    let width = PITCH * columns as f64;
    let mut svg = Svg::new(LEFT + width + 20.0, TOP + ROW * bars.len().div_ceil(columns) as f64, title, axis.remark());
    for (row, bars) in bars.chunks(columns).enumerate() {
        let top = TOP + ROW * row as f64;
        axis.draw(&mut svg, [LEFT, top], [width, HEIGHT]);
        for (column, &(values, regions)) in bars.iter().enumerate() {
            let x = LEFT + PITCH * (column as f64 + 0.5);
            let id = (row * columns + column + 1).to_string();
            bar(&mut svg, &axis, [x, top], PITCH, &id, values);
            svg.venn([x, top + HEIGHT + 34.0], regions);
            svg.text([x, top + HEIGHT + 64.0], 11, Anchor::Middle, &id);
        }
    }
    svg.finish()
}

/// A bar for each label.
///
/// # Example
/// ```
/// let svg = hypertide::io::plot::bars("Triads", [("closed".to_owned(), 12.0), ("open".to_owned(), 3.0)]);
/// assert!(svg.contains("<svg") && svg.contains("closed"));
/// ```
pub fn bars(title: &str, bars: impl IntoIterator<Item = (String, f64)>) -> String {
    let bars: Vec<_> = bars.into_iter().collect();
    let axis = Axis::for_bars(bars.iter().map(|&(_, value)| value));
    let pitch = (960.0 / bars.len() as f64).min(72.0);
    let width = (pitch * bars.len() as f64).max(320.0);
    let labels = (26.0 / pitch).ceil() as usize;
    let longest = bars.iter().map(|(label, _)| label.chars().count().min(24)).max().unwrap_or(0) as f64 * 6.5;
    let slanted = longest > pitch * labels as f64;
    let below = if slanted { 30.0 + 0.75 * longest } else { 36.0 };
    let mut svg = Svg::new(LEFT + width + 20.0, TOP + HEIGHT + below, title, axis.remark());
    axis.draw(&mut svg, [LEFT, TOP], [width, HEIGHT]);
    for (index, (label, value)) in bars.iter().enumerate() {
        let x = LEFT + pitch * (index as f64 + 0.5);
        bar(&mut svg, &axis, [x, TOP], pitch, label, [*value; 3]);
        if index % labels == 0 {
            let shown: String = label.chars().take(24).chain(label.chars().nth(24).map(|_| '…')).collect();
            svg.text([x, TOP + HEIGHT + 18.0], 11, if slanted { Anchor::Slanted } else { Anchor::Middle }, &shown);
        }
    }
    svg.finish()
}

/// A bar, with a whisker unless its interval is a point.
fn bar(svg: &mut Svg, axis: &Axis, [x, top]: [f64; 2], pitch: f64, label: &str, [low, value, high]: [f64; 3]) {
    let [base, lowest, tip, highest] = [0.0, low, value, high].map(|value| top + HEIGHT * (1.0 - axis.share(value)));
    let (corner, size) = ([x - 0.36 * pitch, base.min(tip)], [0.72 * pitch, (base - tip).abs()]);
    let interval = if low < high { format!(", from {low} to {high}") } else { String::new() };
    svg.rect(corner, size, if value < 0.0 { "#d1603d" } else { INK }, &format!("{label}: {value}{interval}"));
    if low < high {
        svg.whisker(x, [lowest, highest]);
    }
    if pitch >= 36.0 {
        svg.text([x, if value < 0.0 { lowest + 11.0 } else { highest - 4.0 }], 9, Anchor::Middle, &short(value));
    }
}

/// A time series: a panel for each named series over the same `steps`, which are batches or times as `unit` says.
/// A value that is NaN is left out.
pub fn course(title: &str, unit: &str, steps: &[i64], series: &[(String, Vec<f64>)]) -> String {
    const SIZE: [f64; 2] = [280.0, 130.0];
    const CELL: [f64; 2] = [LEFT + SIZE[0] + 16.0, SIZE[1] + 64.0];
    let columns = series.len().clamp(1, if series.len() == 4 { 2 } else { 3 });
    let height = TOP + CELL[1] * series.len().div_ceil(columns) as f64;
    let mut svg = Svg::new(CELL[0] * columns as f64 + 8.0, height, title, &format!("by {unit}"));
    let (first, last) = (steps.first().copied().unwrap_or(0), steps.last().copied().unwrap_or(0));
    let across = |step: i64| step.abs_diff(first) as f64 / last.abs_diff(first).max(1) as f64;
    for (index, (name, values)) in series.iter().enumerate() {
        let [x, y] = [LEFT + CELL[0] * (index % columns) as f64, TOP + 18.0 + CELL[1] * (index / columns) as f64];
        let axis = Axis::linear(values.iter().copied());
        svg.text([x, y - 10.0], 12, Anchor::Start, name);
        axis.draw(&mut svg, [x, y], SIZE);
        svg.text([x, y + SIZE[1] + 16.0], 10, Anchor::Start, &first.to_string());
        svg.text([x + SIZE[0], y + SIZE[1] + 16.0], 10, Anchor::End, &last.to_string());
        let known = steps.iter().zip(values).filter(|(_, value)| value.is_finite());
        let points = known.map(|(&step, &value)| [x + SIZE[0] * across(step), y + SIZE[1] * (1.0 - axis.share(value))]);
        svg.curve(&points.collect::<Vec<_>>());
    }
    svg.finish()
}

/// Refuses a name that promises another kind of picture than SVG.
#[doc(hidden)]
pub fn check_name(path: &std::path::Path) -> crate::Result<()> {
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_uppercase();
    if ["PNG", "JPG", "JPEG", "PDF", "EPS", "PS", "GIF", "TIF", "TIFF", "BMP", "WEBP", "SVGZ", "EMF"]
        .contains(&&*ending)
    {
        crate::error::bail!("pictures are written as SVG, not {ending}: end the name in .svg, and convert that file");
    }
    Ok(())
}
