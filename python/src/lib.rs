//! `hypertide._native`: stores, ids and analyses. The package's own classes are in Python, on top of these.

mod arrow;
mod batch;
mod cluster;
mod columns;
mod errors;
mod ids;
mod options;
mod plots;
mod results;
mod source;
mod store;
mod streams;
mod tables;
mod work;

use pyo3::prelude::*;

/// With huge pages, and without giving memory back between steps, most jobs take a fifth less time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::arrow::ArrowColumn;
    #[pymodule_export]
    use crate::plots::{
        check_picture_name, motif_regions, plot_bars, plot_course, plot_estimated_motifs, plot_motifs, temporal_regions,
    };
    #[pymodule_export]
    use crate::source::{build, read};
    #[pymodule_export]
    use crate::store::Store;
    #[pymodule_export]
    use crate::streams::Feed;
    #[pymodule_export]
    use crate::work::set_threads;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
