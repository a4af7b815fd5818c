//! The one way from a file to printed results: read → store → track → batches → report → save and plot.
//!
//! A command reads an [`Input`], opens a [`Session`] on it, tracks what it wants there, and lets the session follow
//! the batches. Files of the last state are written after that, from `session.live` and `session.labels`.

mod feed;
mod histogram;
mod input;
mod line;
mod output;
mod picture;
mod progress;
mod series;
mod session;
mod store;

pub(crate) use self::input::{Input, check_folder, check_times, known_vertex};
pub(crate) use self::line::{json, text};
pub(crate) use self::progress::Progress;
pub(crate) use self::session::Session;
pub(crate) use self::store::report_loops;
