//! What can go wrong in a store or an algorithm.

use crate::{Hyperedge, Key, Vertex};

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. A failed call has changed nothing, unless the error is [`Poisoned`](Self::Poisoned).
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

    /// A weight below zero, where shortest paths or a weighted walk are wanted.
    #[error("shortest paths and weighted PageRank need weights that are not negative, but one is {0}")]
    NegativeWeight(f64),

    /// A hyperedge without a time, where one is needed.
    #[error("hyperedge {} has no time", .0.0)]
    MissingTime(Key),

    /// Vertex triads, a truss or clustering would hold more vertex pairs than their limit allows.
    #[error("{}", pairs_text(&hyperedge.0, *size, *limit, *bytes))]
    #[non_exhaustive]
    TooManyPairs {
        /// The largest hyperedge.
        hyperedge: Key,
        /// The number of its vertices.
        size: usize,
        /// The most pairs allowed.
        limit: u64,
        /// About the most memory that all the pairs would take.
        bytes: u64,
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

    /// A GPU, or what it needs, is missing or has failed.
    #[error(transparent)]
    Device(#[from] DeviceError),

    /// The progress callback asked to stop.
    #[error("cancelled")]
    Cancelled,

    /// A batch could be neither finished nor taken back, so a `Live` refuses all later calls. The text has the cause.
    #[error("an earlier batch was left half applied, so the store and its results cannot be trusted: {0}")]
    Poisoned(String),

    /// No call returns this. It stays for the programs that name it.
    #[doc(hidden)]
    #[error("the repair outgrew its budget")]
    OverBudget,
}

/// Why a GPU cannot do the work.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DeviceError {
    /// NVIDIA's driver cannot be loaded.
    #[error("no NVIDIA driver (libcuda) was found: install one for CUDA 12 or later, or use the CPU back end")]
    NoDriver,

    /// NVIDIA's run-time compiler cannot be loaded.
    #[error(
        "NVRTC (libnvrtc), which compiles the kernels, was not found: get `pip install nvidia-cuda-nvrtc-cu12`, which \
         suits every driver, or a CUDA toolkit of version 12 or later that is no newer than the driver"
    )]
    NoCompiler,

    /// The driver has no device of this number.
    #[error("there is no CUDA device {ordinal}: the driver sees {count}, numbered from 0; check CUDA_VISIBLE_DEVICES")]
    NoDevice {
        /// The number that was asked for.
        ordinal: usize,
        /// How many there are.
        count: usize,
    },

    /// The device's memory is used up.
    #[error("out of device memory: free some, use smaller batches, or use the CPU back end")]
    OutOfMemory,

    /// Anything else that the driver or the compiler reports. Stores on the device may be lost.
    #[error("CUDA failed: {0}")]
    Failed(String),
}

/// The text of [`Error::TooManyPairs`], with any name for the hyperedge.
pub fn pairs_text(hyperedge: &dyn std::fmt::Display, size: usize, limit: u64, bytes: u64) -> String {
    let memory = if bytes < 10_000_000_000 {
        format!("{} MB", bytes.div_ceil(1_000_000))
    } else {
        format!("{} GB", bytes / 1_000_000_000)
    };
    format!(
        "over the limit of {limit} vertex pairs: the largest hyperedge, {hyperedge}, has {size} vertices, \
         and all pairs would take up to {memory}"
    )
}

impl Error {
    #[doc(hidden)]
    pub fn too_many_pairs(hyperedge: Key, size: usize, limit: u64, bytes: u64) -> Self {
        Self::TooManyPairs { hyperedge, size, limit, bytes }
    }

    #[doc(hidden)]
    pub fn out_of_ids(what: &'static str, limit: u64) -> Self {
        Self::OutOfIds { what, limit }
    }
}
