//! A small hypergraph: a dot for each vertex, and a tinted outline around each hyperedge.

use super::layout::Layout;
use super::svg::{Anchor, Svg, TOP, colour, legend_width, shortened};

/// With more hyperedges than colours, a legend would not tell them apart.
const MOST_NAMED: usize = 10;

pub(super) fn draw(title: &str, vertices: &[String], hyperedges: &[(String, Vec<usize>)], marked: &[usize]) -> Svg {
    let layout = Layout::new(vertices.len(), &Vec::from_iter(hyperedges.iter().map(|(_, members)| &members[..])));
    let names = Vec::from_iter(hyperedges.iter().map(|(name, _)| &name[..]).filter(|_| hyperedges.len() <= MOST_NAMED));
    let [width, height] = layout.size;
    let mut svg = Svg::new(width + legend_width(&names), TOP + height.max(16.0 * names.len() as f64), title, "");
    let placed = |[x, y]: [f64; 2]| [x, y + TOP - 16.0];
    let tint = (1.2 / hyperedges.len() as f64).clamp(0.01, 0.18);
    for (nth, ((name, members), outline)) in hyperedges.iter().zip(&layout.outlines).enumerate() {
        svg.shape(&Vec::from_iter(outline.iter().copied().map(placed)), colour(nth), tint, name);
        // An outline may enclose a vertex that is no member, so spokes lead to those that are.
        let points = Vec::from_iter(members.iter().map(|&member| placed(layout.points[member])));
        let centre = [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64);
        points.iter().filter(|_| !names.is_empty()).for_each(|&point| svg.line(centre, point, colour(nth)));
    }
    for (at, (name, &point)) in vertices.iter().zip(&layout.points).enumerate() {
        let ([x, y], is_marked) = (placed(point), marked.contains(&at));
        svg.dot([x, y], if is_marked { 6.5 } else { 4.0 }, if is_marked { "#c1121f" } else { "#222" });
        svg.text([x, y - 9.0], 11, Anchor::Over, &shortened(name));
    }
    svg.legend([width, TOP], &names);
    svg
}
