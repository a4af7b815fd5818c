//! Where the vertices of a small hypergraph go, and the outline around each hyperedge.
//!
//! The vertices are placed by stress majorisation, as in Gansner, Koren and North, "Graph Drawing by Stress
//! Majorization": their distances in the picture come as near as they can to those in the hypergraph.

use std::f64::consts::TAU;

/// A picture of more vertices could not be read, and its layout takes cubic time.
pub const MOST_VERTICES: usize = 400;

const STARTS: usize = 4;
const ROUNDS: usize = 120;

/// The pixels for a distance of 1, as between the two ends of an edge; and the margin for outlines and labels.
const UNIT: f64 = 90.0;
const MARGIN: f64 = 60.0;

type Point = [f64; 2];

/// Places in pixels, from the top left.
#[derive(Clone, Debug)]
pub struct Layout {
    /// The width and the height.
    pub size: Point,
    /// The place of each vertex.
    pub points: Vec<Point>,
    /// The corners of a rounded outline around each hyperedge.
    pub outlines: Vec<Vec<Point>>,
}

impl Layout {
    /// Lays out hyperedges whose members are below `vertices`. The same input gives the same layout.
    pub fn new(vertices: usize, hyperedges: &[&[usize]]) -> Self {
        let distances = distances(vertices, hyperedges);
        let tries = (0..STARTS).map(|start| settled(&distances, start));
        let best = tries.map(|points| (stress(&points, &distances), points)).min_by(|a, b| a.0.total_cmp(&b.0));
        let mut points = lying(best.map(|(_, points)| points).unwrap_or_default());
        let size = [0, 1].map(|axis| {
            let low = points.iter().map(|point| point[axis]).fold(0.0, f64::min);
            points.iter_mut().for_each(|point| point[axis] = MARGIN + UNIT * (point[axis] - low));
            points.iter().map(|point| point[axis]).fold(MARGIN, f64::max) + MARGIN
        });
        // Larger hyperedges keep further away, so that one inside another is seen inside it.
        let outline = |(nth, members): (usize, &&[usize])| {
            let radius = 9.0 + 7.0 * (members.len() as f64).ln().min(2.5) + 2.5 * (nth % 3) as f64;
            let circle = |[x, y]: Point| (0..24).map(move |at| polar([x, y], radius, TAU * f64::from(at) / 24.0));
            hull(members.iter().flat_map(|&member| circle(points[member])).collect())
        };
        Self { size, outlines: hyperedges.iter().enumerate().map(outline).collect(), points }
    }
}

fn polar([x, y]: Point, radius: f64, angle: f64) -> Point {
    [x + radius * angle.cos(), y + radius * angle.sin()]
}

fn apart(a: Point, b: Point) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

/// The length of the shortest path between each two vertices, by Floyd and Warshall. A step through a hyperedge grows
/// with the root of its size, as the width of a disc of its vertices does. Separate parts lie just out of reach.
fn distances(vertices: usize, hyperedges: &[&[usize]]) -> Vec<Vec<f64>> {
    let mut all = vec![vec![f64::INFINITY; vertices]; vertices];
    for members in hyperedges {
        let step = (members.len() as f64 / 2.0).sqrt();
        members.iter().for_each(|&a| members.iter().for_each(|&b| all[a][b] = all[a][b].min(step)));
    }
    for via in 0..vertices {
        let onward = all[via].clone();
        for row in &mut all {
            let first = row[via];
            row.iter_mut().zip(&onward).for_each(|(direct, second)| *direct = direct.min(first + second));
        }
    }
    // Many vertices that are all neighbours need the room of one hyperedge of them all.
    let longest = all.iter().flatten().copied().filter(|distance| distance.is_finite()).fold(1.0, f64::max);
    let stretch = ((vertices as f64 / 2.0).sqrt() / longest).max(1.0);
    all.iter_mut().flatten().for_each(|distance| *distance = stretch * distance.min(longest + 0.5));
    all
}

/// The sum over all pairs of the squared error of their distance, as a share of that distance.
fn stress(points: &[Point], distances: &[Vec<f64>]) -> f64 {
    let error = |a: usize, b: usize| (apart(points[a], points[b]) / distances[a][b] - 1.0).powi(2);
    (0..points.len()).flat_map(|a| (0..a).map(move |b| error(a, b))).sum()
}

/// Starts on a spiral, and moves each vertex in turn to the weighted mean of where the others would have it.
fn settled(distances: &[Vec<f64>], start: usize) -> Vec<Point> {
    let turn = [2.399_963, 0.7, 1.3, 4.1][start];
    let mut points =
        Vec::from_iter((0..distances.len()).map(|at| polar([0.0; 2], (at as f64).sqrt(), turn * at as f64)));
    for at in (0..ROUNDS).flat_map(|_| 0..distances.len()).filter(|_| distances.len() > 1) {
        let (mut sum, mut weights) = ([0.0; 2], 0.0);
        for (other, &wanted) in distances[at].iter().enumerate().filter(|&(other, _)| other != at) {
            let (weight, scale) = (wanted.powi(-2), wanted / apart(points[at], points[other]).max(1e-9));
            let place = |axis: usize| points[other][axis] + scale * (points[at][axis] - points[other][axis]);
            (sum, weights) = ([0, 1].map(|axis| sum[axis] + weight * place(axis)), weights + weight);
        }
        points[at] = sum.map(|sum| sum / weights);
    }
    points
}

/// Centres the points, and turns them so that they spread most from left to right.
fn lying(points: Vec<Point>) -> Vec<Point> {
    let centre = [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64);
    let centred = || points.iter().map(|point| [point[0] - centre[0], point[1] - centre[1]]);
    let (skew, excess) = centred().fold((0.0, 0.0), |sums, [x, y]| (sums.0 + 2.0 * x * y, sums.1 + x * x - y * y));
    let (sin, cos) = (f64::atan2(skew, excess) / 2.0).sin_cos();
    centred().map(|[x, y]| [x * cos + y * sin, y * cos - x * sin]).collect()
}

/// The convex hull, by Andrew's monotone chain.
fn hull(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let half = |points: &mut dyn Iterator<Item = &Point>| {
        let mut chain: Vec<Point> = Vec::new();
        for &c in points {
            while let [.., a, b] = chain[..]
                && (b[0] - a[0]) * (c[1] - a[1]) <= (b[1] - a[1]) * (c[0] - a[0])
            {
                chain.pop();
            }
            chain.push(c);
        }
        chain.pop();
        chain
    };
    [half(&mut points.iter()), half(&mut points.iter().rev())].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_lies_straight_and_twins_lie_apart() {
        let path = Layout::new(4, &[&[0, 2], &[2, 1], &[1, 3]]).points;
        assert!(
            (apart(path[0], path[3]) - 3.0 * UNIT).abs() < 5.0 && (path[0][1] - path[3][1]).abs() < 5.0,
            "{path:?}"
        );
        let twins = Layout::new(20, &[&Vec::from_iter(0..20)]).points;
        assert!((0..20).all(|a| (0..a).all(|b| apart(twins[a], twins[b]) > 30.0)), "{twins:?}");
        assert_eq!(Layout::new(1, &[&[0], &[]]).points, [[MARGIN; 2]]);
        assert!(Layout::new(0, &[]).points.is_empty());
    }
}
