//! The library's pictures, as SVG text.

use hypertide::io::plot;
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
