//! The one way from a file to printed results: read → store → track → batches → report → save and plot.
//!
//! A command reads an [`Input`], opens a [`Session`] on it, tracks what it wants there, and lets the session follow
//! the batches. Files of the last state are written after that, from `session.live` and `session.labels`.

mod feed;
mod input;
mod line;
mod notice;
mod output;
mod picture;
mod progress;
mod session;
mod store;

pub(crate) use self::input::{Input, check_folder};
pub(crate) use self::line::text;
pub(crate) use self::session::Session;
