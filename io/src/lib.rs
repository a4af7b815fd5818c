//! File formats, users' ids, update files, snapshots and pictures.
//!
//! [`Reader`] turns a file of any [`Format`] into a [`Dataset`]: flat arrays to build a store from,
//! and the [`Labels`] that translate between the file's ids and the library's. [`Updates`] reads
//! batches of changes under the same labels.

mod arrivals;
mod caveats;
mod checks;
mod codes;
mod comments;
mod dataset;
mod duplicates;
mod error;
mod events;
mod fields;
mod format;
mod formats;
mod frame;
mod gzip;
mod input;
mod journal;
mod labels;
mod names;
mod numbers;
mod options;
mod output;
mod pieces;
mod pins;
pub mod plot;
mod reader;
mod reading;
mod recognise;
mod reshape;
mod seeds;
mod time;
mod updates;
mod weights;
mod writer;

pub use caveats::Caveats;
pub use dataset::{Dataset, Kind};
pub use duplicates::Duplicates;
pub use error::{Error, Result};
pub use format::Format;
pub use labels::Labels;
pub use names::Id;
pub use options::Reader;
pub use output::{csv_cell, write_file};
pub use pieces::{Pieces, Timeline};
pub use reader::read;
pub use seeds::Seeds;
pub use updates::{UpdateText, Updates};

// For the program and the Python package.
#[doc(hidden)]
pub use {
    arrivals::Arrivals,
    formats::rows::split_cell,
    frame::{Datum, Frame},
    journal::{Journal, Kept},
    options::{Use, separator_named},
    time::Moment,
};
