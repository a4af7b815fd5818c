//! The one way from a file to printed results: read → store → track → batches → report → save and plot.
//!
//! A command reads an [`Input`], opens a [`Session`] on it, tracks what it wants there, and lets the session follow
//! the batches. Files of the last state are written after that, from `session.stores` and `session.labels`.

mod events;
mod feed;
mod histogram;
mod input;
mod line;
mod output;
mod picture;
mod progress;
mod series;
mod session;
mod signals;
mod state;
mod store;
mod windows;

pub(crate) use self::input::{Input, check_folder, check_times, known_vertex};
pub(crate) use self::line::{json, text};
pub(crate) use self::output::Part;
pub(crate) use self::progress::Progress;
pub(crate) use self::session::{Followed, Session};
pub(crate) use self::state::{Settings, State};
pub(crate) use self::store::{Form, report_loops};
