//! What can go wrong in a store or an algorithm.

use crate::{Hyperedge, Key, Vertex};

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. A failed call has changed nothing.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The handle's hyperedge has been deleted, or never was in this hypergraph.
    #[error("unknown hyperedge {0}: it has been deleted, or belongs to another hypergraph")]
    StaleHandle(Hyperedge),

    /// No vertex has this id.
    #[error("unknown vertex {0}")]
    UnknownVertex(Vertex),

    /// Two hyperedges were given the same key.
    #[error("two hyperedges have the key {}", .0.0)]
    DuplicateKey(Key),

    /// More of something than 32 bits can number.
    #[error("out of 32-bit ids: the store holds at most {limit} {what}")]
    #[non_exhaustive]
    OutOfIds {
        /// What ran out.
        what: &'static str,
        /// How many fit.
        limit: u64,
    },

    /// A weight that is NaN or infinite.
    #[error("a weight must be a finite number, not {0}")]
    InvalidWeight(f64),

    /// A weight below zero, where shortest paths are wanted.
    #[error("shortest paths need weights that are not negative, but one is {0}")]
    NegativeWeight(f64),

    /// A hyperedge without a time, where one is needed.
    #[error("hyperedge {} has no time", .0.0)]
    MissingTime(Key),

    /// Vertex triads or a truss would hold more vertex pairs than their limit allows.
    #[error("over the limit of {limit} vertex pairs: the largest hyperedge, {}, has {size} vertices", hyperedge.0)]
    #[non_exhaustive]
    TooManyPairs {
        /// The largest hyperedge.
        hyperedge: Key,
        /// Its vertices.
        size: usize,
        /// The most pairs allowed.
        limit: u64,
    },

    /// A kernel's word for [`TooManyPairs`](Self::TooManyPairs), which users get instead.
    #[doc(hidden)]
    #[error("too many vertex pairs")]
    OverPairLimit,

    /// An exact value that does not fit its type.
    #[error("overflow: {0}")]
    Overflow(&'static str),

    /// An option or argument outside its range; the text names it and says what is allowed.
    #[error("{0}")]
    InvalidArgument(String),

    /// The progress callback asked to stop.
    #[error("cancelled")]
    Cancelled,

    /// A repair outgrew its budget. `Live` answers by recomputing, so users never see it.
    #[doc(hidden)]
    #[error("the repair outgrew its budget")]
    OverBudget,
}

impl Error {
    #[doc(hidden)]
    pub fn too_many_pairs(hyperedge: Key, size: usize, limit: u64) -> Self {
        Self::TooManyPairs { hyperedge, size, limit }
    }

    #[doc(hidden)]
    pub fn out_of_ids(what: &'static str, limit: u64) -> Self {
        Self::OutOfIds { what, limit }
    }
}
