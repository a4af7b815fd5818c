//! The library's pictures, as SVG text.

use hypertide::io::plot;
use hypertide::{MotifCounts, TemporalCounts};
use pyo3::prelude::*;

#[pyfunction]
pub(crate) fn plot_motifs(title: &str, values: Vec<f64>, regions: Vec<[bool; 7]>) -> String {
    plot::motifs(title, values.into_iter().zip(regions))
}

#[pyfunction]
pub(crate) fn plot_estimated_motifs(title: &str, bars: Vec<[f64; 3]>, regions: Vec<[bool; 7]>) -> String {
    plot::estimated_motifs(title, bars.into_iter().zip(regions))
}

#[pyfunction]
pub(crate) fn plot_bars(title: &str, bars: Vec<(String, f64)>) -> String {
    plot::bars(title, bars)
}

#[pyfunction]
pub(crate) fn plot_course(title: &str, unit: &str, steps: Vec<i64>, series: Vec<(String, Vec<f64>)>) -> String {
    plot::course(title, unit, &steps, &series)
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

/// Refuses a name that promises another kind of picture than SVG.
#[pyfunction]
pub(crate) fn check_picture_name(path: std::path::PathBuf) -> PyResult<()> {
    plot::check_name(&path).map_err(crate::errors::of_file)
}
