//! Values for each motif, above its Venn diagram.

use super::axis::{Axis, short};
use super::chart::Line;
use super::svg::{Anchor, HEIGHT, INK, LEFT, Svg, TOP, colour, legend_width};

/// The distance from one motif to the next, and the height of a row of them with its diagrams.
const PITCH: f64 = 42.0;
const ROW: f64 = HEIGHT + 92.0;

/// The number of temporal motifs.
const TEMPORAL: usize = 96;

fn start(title: &str, size: [f64; 2], motifs: usize) -> Svg {
    let order = if motifs == TEMPORAL { " The numbers give their order in time." } else { "" };
    let remark = format!("The circles are the three hyperedges, and a filled region holds a vertex.{order}");
    let mut svg = Svg::new(size[0].max(640.0), size[1] + 14.0, title, &remark);
    let name = if motifs == TEMPORAL { "temporal motif" } else { "h-motif" };
    svg.text([LEFT + PITCH * motifs.min(26) as f64 / 2.0, size[1] + 2.0], 12, Anchor::Middle, name);
    svg
}

/// Draws a motif's diagram and id under the chart whose top is at `top`.
fn label(svg: &mut Svg, [x, top]: [f64; 2], index: usize, regions: &[[bool; 7]]) {
    svg.venn([x, top + HEIGHT + 32.0], regions[index], regions.len() == TEMPORAL);
    svg.text([x, top + HEIGHT + 66.0], 11, Anchor::Middle, &(index + 1).to_string());
}

pub(super) fn bars(title: &str, name: &str, bars: &[[f64; 3]], regions: &[[bool; 7]]) -> Svg {
    // The lower end of a count's interval may be next to nothing, and must not stretch a log scale.
    let axis = Axis::for_bars(bars.iter().flat_map(|&[low, value, high]| [low.min(0.0), value, high]));
    let columns = bars.len().div_ceil(bars.len().div_ceil(26).max(1)).max(1);
    let width = PITCH * columns as f64;
    let mut svg = start(title, [LEFT + width + 20.0, TOP + ROW * bars.len().div_ceil(columns) as f64], bars.len());
    for (index, &[low, value, high]) in bars.iter().enumerate().take(regions.len()) {
        let (x, top) = (LEFT + PITCH * ((index % columns) as f64 + 0.5), TOP + ROW * (index / columns) as f64);
        if index % columns == 0 {
            axis.draw(&mut svg, [LEFT, top], [width, HEIGHT], name);
        }
        let [base, lowest, tip, highest] =
            [0.0, low, value, high].map(|value| top + HEIGHT * (1.0 - axis.share(value)));
        let interval = if low < high { format!(", from {low} to {high}") } else { String::new() };
        let (fill, hint) = (if value < 0.0 { colour(1) } else { INK }, format!("{}: {value}{interval}", index + 1));
        svg.rect([x - 0.36 * PITCH, base.min(tip)], [0.72 * PITCH, (base - tip).abs()], fill, &hint);
        if low < high {
            svg.whisker(x, [lowest, highest]);
        }
        svg.text([x, if value < 0.0 { lowest + 11.0 } else { highest - 4.0 }], 9, Anchor::Middle, &short(value));
        label(&mut svg, [x, top], index, regions);
    }
    svg
}

pub(super) fn profiles(title: &str, name: &str, lines: &[Line], regions: &[[bool; 7]]) -> Svg {
    let axis = Axis::linear(lines.iter().flat_map(|line| line.values.iter().flatten().copied()).chain([0.0]));
    let (names, width) = (Vec::from_iter(lines.iter().map(|line| &line.name[..])), PITCH * regions.len() as f64);
    let height = TOP + ROW.max(16.0 * lines.len() as f64);
    let mut svg = start(title, [LEFT + width + legend_width(&names), height], regions.len());
    let (x, y) = (|index: usize| LEFT + PITCH * (index as f64 + 0.5), |value| TOP + HEIGHT * (1.0 - axis.share(value)));
    axis.draw(&mut svg, [LEFT, TOP], [width, HEIGHT], name);
    svg.line([LEFT, y(0.0)], [LEFT + width, y(0.0)], "#888");
    (0..regions.len()).for_each(|index| label(&mut svg, [x(index), TOP], index, regions));
    for (nth, line) in lines.iter().enumerate() {
        let points = line.values.iter().enumerate().map(|(index, value)| value.map(|value| [x(index), y(value)]));
        svg.curve(&Vec::from_iter(points), colour(nth));
    }
    svg.legend([LEFT + width, TOP], &names);
    svg
}
