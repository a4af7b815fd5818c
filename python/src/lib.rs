//! `hypertide._native`: stores, ids and analyses. The package's own classes are in Python, on top of these.

#[macro_use]
mod backend;

mod arrays;
mod arrow;
mod batch;
mod cluster;
mod columns;
mod derived;
mod errors;
mod ids;
mod instances;
mod options;
mod plots;
mod progress;
mod results;
mod shared;
mod sizes;
mod source;
mod store;
mod tables;
mod updates;
mod windows;
mod work;

use pyo3::prelude::*;

/// With huge pages, and without giving memory back between steps, most jobs take a fifth less time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs the `hypertide` program in this process, and returns its exit status.
#[pyfunction]
fn run_program(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> PyResult<u8> {
    backend::tell_package_folders(py)?;
    Ok(py.detach(|| hypertide_cli::main(arguments)))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::arrow::ArrowColumn;
    #[pymodule_export]
    use crate::derived::{chung_lu, copy, dual, during, power_law, rmat, shuffle};
    #[pymodule_export]
    use crate::instances::Listing;
    #[pymodule_export]
    use crate::plots::{
        higher_order_shapes, motif_regions, names_other_picture, plot_bins, plot_glyph, plot_layout, plot_svg,
        temporal_regions,
    };
    #[pymodule_export]
    use crate::run_program;
    #[pymodule_export]
    use crate::source::{build, read};
    #[pymodule_export]
    use crate::store::Store;
    #[pymodule_export]
    use crate::updates::Feed;
    #[pymodule_export]
    use crate::windows::{Events, Replay, Slider};
    #[pymodule_export]
    use crate::work::set_threads;

    #[pymodule_export]
    const MOST_DRAWN: usize = hypertide::io::plot::MOST_VERTICES;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
