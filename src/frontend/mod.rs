//! What the program and the Python package share. It is not part of the library's public API.
//!
//! Each analysis has one [`Description`]: its name, its options, and how they make a [`Job`]. A job runs on an
//! [`AnyLive`], whatever its kind of store and its back end, and tells its result as a [`Report`] of fields and tables.
//! The front ends turn options and reports into flags and JSON, or into Python objects, and name no analysis
//! themselves.
#![expect(missing_debug_implementations, reason = "most of these types hold closures, and users see none")]

mod any_backend;
mod any_live;
mod columns;
mod description;
mod job;
mod notice;
mod report;
mod sweeps;
mod value;
mod words;

pub use hypertide_algos::Position;

pub use self::any_backend::AnyBackend;
pub use self::any_live::{AnyBatch, AnyLive, Sizes, Ticket};
pub use self::columns::{columns, rounded};
pub use self::description::{Arguments, Description, Need, OptionKind, OptionSpec, UNDIRECTED, UNWEIGHTED, WEIGHTED};
pub use self::job::Job;
pub use self::notice::Notice;
pub use self::report::{Keys, Picture, Report, Table};
pub use self::sweeps::Sweeps;
pub use self::value::Value;
pub use self::words::{NULL_MODELS, STORAGES, STRATEGIES, meaning};
