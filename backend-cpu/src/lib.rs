//! Hypertide's stores and kernels on CPU threads and vector instructions.
//!
//! Users depend on the `hypertide` crate, which re-exports what is meant for them.
