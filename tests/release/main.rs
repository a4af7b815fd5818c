//! What has been released keeps working. These tests are only ever added to; see `README.md` beside this file.

#[macro_use]
mod macros;

mod api;
mod estimates;
mod programs;
#[cfg(feature = "io")]
mod snapshots;
