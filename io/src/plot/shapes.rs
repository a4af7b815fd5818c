//! Values for each higher-order motif, above a drawing of its hyperedges.

use super::axis::{Axis, short};
use super::chart::Line;
use super::svg::{Anchor, HEIGHT, INK, LEFT, Svg, TOP, colour, legend_width};

/// The distance from one motif to the next, and the most motifs in a row.
const PITCH: f64 = 42.0;
const COLUMNS: usize = 29;

type Point = [f64; 2];

/// Returns the drawing of a motif as polygons with their colours, each painted over those before. It lies within a
/// distance of 1 from the origin, and y points down.
///
/// A pair is a line, a triple is a tinted triangle, and the hyperedge of four is a disc behind all. At order 4, a
/// vertex of all the triples stands in the middle, so that they do not overlap. A fourth triple is a rim around the
/// others.
pub fn glyph(hyperedges: &[Vec<u8>]) -> Vec<(Vec<Point>, &'static str)> {
    let order = hyperedges.iter().flatten().copied().max().unwrap_or(0);
    let polar = |[x, y]: Point, radius: f64, turns: f64| {
        let (sine, cosine) = (std::f64::consts::TAU * turns).sin_cos();
        [x + radius * sine, y - radius * cosine]
    };
    let of_size = |size| hyperedges.iter().filter(move |set| set.len() == size);
    let is_in_all_triples = |vertex: &u8| of_size(3).all(|set| set.contains(vertex));
    let middle = if order == 4 { (1..=4).find(is_in_all_triples).unwrap_or(1) } else { u8::MAX };
    let corner = |vertex: u8, radius: f64| {
        let place = f64::from(vertex) - f64::from(u8::from(vertex > middle)) - 1.0;
        polar([0.0; 2], if vertex == middle { 0.0 } else { radius }, place / 3.0)
    };
    let disc = |centre, radius, corners: u8| {
        (0..corners).map(|at| polar(centre, radius, f64::from(at) / f64::from(corners))).collect()
    };
    let through = |set: &[u8], radius| Vec::from_iter(set.iter().map(|&vertex| corner(vertex, radius)));
    let mut polygons = Vec::from_iter(of_size(4).map(|_| (disc([0.0; 2], 1.0, 24), "#f3d3a5")));
    let is_rim = |set: &[u8]| order == 4 && !set.contains(&middle);
    polygons.extend(of_size(3).filter(|set| is_rim(set)).map(|set| (through(set, 1.14), "#3f86ab")));
    polygons.extend(of_size(3).filter(|set| !is_rim(set)).map(|set| (through(set, 0.78), "#8fc3da")));
    for pair in of_size(2) {
        let ([x, y], [to_x, to_y]) = (corner(pair[0], 0.78), corner(pair[1], 0.78));
        let scale = 0.05 / (to_x - x).hypot(to_y - y);
        let [right, down] = [scale * (to_y - y), scale * (x - to_x)];
        let outline =
            [[x + right, y + down], [to_x + right, to_y + down], [to_x - right, to_y - down], [x - right, y - down]];
        polygons.push((outline.into(), "#222222"));
    }
    polygons.extend((1..=order).map(|vertex| (disc(corner(vertex, 0.78), 0.14, 10), "#222222")));
    polygons
}

/// One line without a name is drawn as bars.
pub(super) fn draw(title: &str, name: &str, lines: &[Line], shapes: &[Vec<Vec<u8>>]) -> Svg {
    const REMARK: &str = "A line is a hyperedge of two vertices, a blue triangle one of three, and a disc one of four.";
    let values = || lines.iter().flat_map(|line| line.values.iter().flatten().copied());
    let bars = if let [only] = lines { Some(only).filter(|line| line.name.is_empty()) } else { None };
    let axis = if bars.is_some() { Axis::for_bars(values()) } else { Axis::linear(values().chain([0.0])) };
    let names = Vec::from_iter(lines.iter().map(|line| &line.name[..]).filter(|_| bars.is_none()));
    let (pitch, height) = if shapes.len() > COLUMNS { (PITCH, 0.6 * HEIGHT) } else { (2.0 * PITCH, HEIGHT) };
    let (width, row_height) = (pitch * shapes.len().min(COLUMNS) as f64, height + 86.0);
    let bottom = TOP + row_height * shapes.len().div_ceil(COLUMNS) as f64;
    let mut svg = Svg::new((LEFT + width + 12.0 + legend_width(&names)).max(640.0), bottom + 6.0, title, REMARK);
    for (row, shapes) in shapes.chunks(COLUMNS).enumerate() {
        let (first, top) = (row * COLUMNS, TOP + row_height * row as f64);
        let (x, y) = (|at: usize| LEFT + pitch * (at as f64 + 0.5), |value| top + height * (1.0 - axis.share(value)));
        let value = |line: &Line, at: usize| line.values.get(first + at).copied().flatten();
        axis.draw(&mut svg, [LEFT, top], [width, height], name);
        for (at, shape) in shapes.iter().enumerate() {
            if let Some(value) = bars.and_then(|line| value(line, at)) {
                let ([base, tip], hint) = ([y(0.0), y(value)], format!("{}: {value}", first + at + 1));
                let fill = if value < 0.0 { colour(1) } else { INK };
                svg.rect([x(at) - 0.36 * pitch, base.min(tip)], [0.72 * pitch, (base - tip).abs()], fill, &hint);
                svg.text([x(at), if value < 0.0 { tip + 11.0 } else { tip - 4.0 }], 9, Anchor::Middle, &short(value));
            }
            for (corners, fill) in glyph(shape) {
                let placed =
                    corners.iter().map(|[right, down]| [x(at) + 18.0 * right, top + height + 33.0 + 18.0 * down]);
                svg.polygon(&Vec::from_iter(placed), fill);
            }
            svg.text([x(at), top + height + 65.0], 11, Anchor::Middle, &(first + at + 1).to_string());
        }
        for (nth, line) in lines.iter().enumerate().filter(|_| bars.is_none()) {
            let points = (0..shapes.len()).map(|at| value(line, at).map(|value| [x(at), y(value)]));
            svg.curve(&Vec::from_iter(points), colour(nth));
        }
    }
    svg.legend([LEFT + width, TOP], &names);
    svg.text([LEFT + width / 2.0, bottom - 2.0], 12, Anchor::Middle, "higher-order motif");
    svg
}
