//! The library's pictures as SVG text, and the geometry that matplotlib's share with them.

use hypertide::io::plot::{self, Bins, Chart, Layout};
use hypertide::{HigherOrderCounts, MotifCounts, TemporalCounts};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

type Point = [f64; 2];

/// The picture of a chart that is given as JSON.
#[pyfunction]
pub(crate) fn plot_svg(py: Python<'_>, title: &str, chart: &str) -> PyResult<String> {
    let chart: Chart = serde_json::from_str(chart).map_err(|error| PyValueError::new_err(error.to_string()))?;
    Ok(py.detach(|| chart.svg(title)))
}

/// The start and the width of the ranges of a histogram, and the count in each.
#[pyfunction]
pub(crate) fn plot_bins(counts: Vec<(u64, u64)>, most: u64) -> (u64, u64, Vec<u64>) {
    let Bins { start, width, counts } = plot::bins(&counts, most);
    (start, width, counts)
}

/// The size of a drawing, the place of each vertex, and the outline of each hyperedge.
#[pyfunction]
pub(crate) fn plot_layout(vertices: usize, hyperedges: Vec<Vec<usize>>) -> (Point, Vec<Point>, Vec<Vec<Point>>) {
    let Layout { size, points, outlines } =
        Layout::new(vertices, &Vec::from_iter(hyperedges.iter().map(Vec::as_slice)));
    (size, points, outlines)
}

/// The regions of each h-motif's Venn diagram that hold a vertex.
#[pyfunction]
pub(crate) fn motif_regions() -> Vec<[bool; 7]> {
    (1..).map_while(MotifCounts::regions).collect()
}

/// The regions of each temporal motif's Venn diagram that hold a vertex.
#[pyfunction]
pub(crate) fn temporal_regions() -> Vec<[bool; 7]> {
    (1..).map_while(TemporalCounts::regions).collect()
}

/// The hyperedges of each higher-order motif.
#[pyfunction]
pub(crate) fn higher_order_shapes(order: u32) -> Vec<Vec<Vec<u32>>> {
    // Python would get a list of bytes as `bytes`.
    let widened = |shape: Vec<Vec<u8>>| shape.into_iter().map(|set| set.into_iter().map(u32::from).collect()).collect();
    (1..).map_while(|id| HigherOrderCounts::shape(order, id)).map(widened).collect()
}

/// The drawing of a higher-order motif, as polygons with their colours.
#[pyfunction]
pub(crate) fn plot_glyph(hyperedges: Vec<Vec<u8>>) -> Vec<(Vec<Point>, &'static str)> {
    plot::glyph(&hyperedges)
}

/// Whether a name promises another kind of picture than SVG.
#[pyfunction]
pub(crate) fn names_other_picture(path: std::path::PathBuf) -> bool {
    plot::check_name(&path).is_err()
}
