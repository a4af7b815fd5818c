//! How one thread uses memory: huge pages, prefetching, and scratch arrays.

pub(crate) mod marks;
pub(crate) mod pages;
mod prefetch;
mod scratch;

pub(crate) use marks::{Marks, ThinMarks};
pub use prefetch::prefetch;
pub(crate) use prefetch::{look_ahead, prefetch_address};
pub(crate) use scratch::grow;
pub use scratch::zeros;
