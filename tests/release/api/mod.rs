//! Every public item of 0.1.0. Nothing here is run: it passes by compiling.
//!
//! A function is coerced to a pointer of its exact type. One that is generic, or returns `impl Trait`, is called by a
//! function of the same signature, which fails to compile if it asks for more or promises less.

#![allow(dead_code, reason = "compiling is the test")]
#![allow(clippy::type_complexity, reason = "signatures are spelled out")]
#![allow(clippy::extra_unused_lifetimes, reason = "a body checks signatures for any lifetime")]

use std::panic::{RefUnwindSafe, UnwindSafe};

mod analyses;
mod bounds;
mod changes;
mod engine;
mod failing;
mod generate;
#[cfg(feature = "io")]
mod io;
#[cfg(feature = "petgraph")]
mod petgraph;
mod results;
#[cfg(feature = "serde")]
mod serialized;
mod sim;
mod stores;

/// All the auto traits, which plain data has.
pub(crate) trait Plain: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Plain for T {}
