//! The kernels that the algorithms run on the stores, with one family in each module.

mod chains;
mod estimates;
mod instances;
mod motifs;
#[cfg(test)]
mod padding_tests;
mod pairs;
mod sets;
mod splitter;
mod temporal;
mod traversal;
mod triads;
mod triangles;
mod truss;

pub use self::motifs::MotifMethod;
pub use self::pairs::{PairRows, PairWatcher, Pairs, Third};
pub use self::sets::{distinct_sets, occurrences, signature};
