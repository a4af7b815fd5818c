//! `hypertide._native`: stores, ids and analyses. The package's own classes are in Python, on top of these.

mod analyses;
mod batch;
mod binding;
mod errors;
mod held;
mod ids;
mod notice;
mod plots;
mod source;
mod store;
mod streams;
mod trusses;
mod work;

use pyo3::prelude::*;

/// With huge pages, and without giving memory back between steps, most jobs take a fifth less time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::analyses::{motif_regions, temporal_regions};
    #[pymodule_export]
    use crate::plots::{plot_bars, plot_course, plot_estimated_motifs, plot_motifs};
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
