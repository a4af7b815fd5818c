//! Time series, in panels.

use super::axis::Axis;
use super::chart::Panel;
use super::steps::Steps;
use super::svg::{LEFT, Svg, TOP, colour, legend_width};

/// The size of a panel, and of the cell that holds it with its axes.
const SIZE: [f64; 2] = [280.0, 130.0];
const CELL: [f64; 2] = [LEFT + SIZE[0] + 24.0, SIZE[1] + 60.0];

/// A panel whose lines have names takes a row of its own, at the top, with a legend.
pub(super) fn draw(title: &str, steps: &Steps<'_>, panels: &[Panel]) -> Svg {
    let (wide, plain): (Vec<&Panel>, Vec<&Panel>) =
        panels.iter().partition(|panel| panel.lines.iter().any(|line| !line.name.is_empty()));
    let columns = if plain.len() == 4 { 2 } else { plain.len().clamp(if wide.is_empty() { 1 } else { 2 }, 3) };
    let (width, rows) = (CELL[0] * columns as f64, wide.len() + plain.len().div_ceil(columns));
    let mut svg = Svg::new(width + 16.0, TOP + CELL[1] * rows as f64, title, "");
    for (row, panel) in wide.iter().enumerate() {
        let names = Vec::from_iter(panel.lines.iter().map(|line| &line.name[..]));
        let (top, width) = (TOP + CELL[1] * row as f64, width - LEFT - legend_width(&names));
        draw_panel(&mut svg, [LEFT, top], width, steps, panel);
        svg.legend([LEFT + width, top], &names);
    }
    for (index, panel) in plain.iter().enumerate() {
        let corner = [LEFT + CELL[0] * (index % columns) as f64, TOP + CELL[1] * (wide.len() + index / columns) as f64];
        draw_panel(&mut svg, corner, SIZE[0], steps, panel);
    }
    svg
}

fn draw_panel(svg: &mut Svg, [x, y]: [f64; 2], width: f64, steps: &Steps<'_>, panel: &Panel) {
    let values = panel.lines.iter().flat_map(|line| line.values.iter().flatten().copied());
    let axis = if panel.lines.len() > 1 { Axis::for_scores(values) } else { Axis::linear(values) };
    axis.draw(svg, [x, y], [width, SIZE[1]], &panel.y);
    steps.draw(svg, [x, y + SIZE[1]], width);
    for (nth, line) in panel.lines.iter().enumerate() {
        let point = |(&step, value): (&i64, &Option<f64>)| {
            let value = value.filter(|value| value.is_finite())?;
            Some([x + width * steps.share(step), y + SIZE[1] * (1.0 - axis.share(value))])
        };
        svg.curve(&Vec::from_iter(steps.steps.iter().zip(&line.values).map(point)), colour(nth));
    }
}
