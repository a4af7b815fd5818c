//! Ids, batches, errors, the back-end traits, and the arithmetic that all back ends share.
//!
//! Users depend on the `hypertide` crate, which re-exports what is meant for them. Everything
//! else here is the contract between Hypertide's own crates.
//!
//! Two kinds of number name things. An **id** ([`Vertex`], [`Hyperedge`], [`Key`]) is the user's and
//! never changes. A **slot** is a dense `u32` index into a store; it is reused after a deletion and
//! never shown to users. Everything that crosses a back-end trait is in slots.

pub mod backend;
mod batch;
pub mod blocks;
mod data;
mod density;
mod edge_batch;
mod error;
mod estimate;
mod event;
mod forecast;
mod ids;
mod lists;
mod monitor;
mod outcome;
mod pairs;
pub mod sampling;
#[cfg(feature = "serde")]
mod serialized;
mod shared_ids;
pub mod slices;
mod spans;
mod tasks;
pub mod temporal;
pub mod venn;
mod vertex_map;
pub mod wedges;

pub use backend::Backend;
pub use batch::{Batch, Insertion, Operation};
pub use data::{GraphData, HypergraphData};
pub use density::Density;
pub use edge_batch::{EdgeBatch, EdgeOperation};
pub use error::{DeviceError, Error, Result, pairs_text};
pub use estimate::Estimate;
pub use event::{Event, Length};
pub use forecast::Forecast;
pub use ids::{Hyperedge, Key, NONE, Target, Vertex};
pub use lists::Lists;
pub use monitor::{Monitor, Progress};
pub use outcome::Outcome;
pub use shared_ids::Borrower;
pub use spans::Spans;
pub use tasks::Tasks;
pub use vertex_map::VertexMap;
