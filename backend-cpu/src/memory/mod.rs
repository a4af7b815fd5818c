//! How memory is used: what is free, huge pages, prefetching, and scratch arrays.

mod free;
pub(crate) mod marks;
pub(crate) mod pages;
mod prefetch;
mod scratch;

pub(crate) use free::free_bytes;
pub(crate) use marks::{Marks, ThinMarks};
pub(crate) use prefetch::{look_ahead, pipeline, prefetch, prefetch_address};
pub(crate) use scratch::grow;
pub use scratch::zeros;
