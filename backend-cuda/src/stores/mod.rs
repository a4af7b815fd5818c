//! The stores, which stay on the device.
//!
//! A change has two steps. The first does all that can run out of memory, and changes nothing that can
//! be seen. The second only launches kernels. What it overwrites is kept until the next change, so that
//! taking a batch back needs no memory either.

mod adjacency;
mod blocks;
mod edges;
mod edits;
mod hashed;
mod incidence;
mod level;
mod levels;
mod manager;
mod packed;
mod pairs;
mod pins;
mod pma;
mod rows;

use hypertide_core::Result;

pub(crate) use self::edges::Edges;
pub(crate) use self::incidence::Incidence;
pub(crate) use self::packed::Packed;
pub(crate) use self::pairs::{Pairs, PinPairs};
pub(crate) use self::pins::PinValues;
use self::rows::Layout;
pub(crate) use self::rows::Rows;

/// The capacity of a new store.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Room {
    pub(crate) vertices: usize,
    pub(crate) hyperedges: usize,
    pub(crate) items: usize,
}

/// Turns an error into text, which is how `check` reports a fault.
fn described<T>(outcome: Result<T>) -> Result<T, String> {
    outcome.map_err(|error| error.to_string())
}

fn ensure(holds: bool, otherwise: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}
