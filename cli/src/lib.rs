//! The `hypertide` program. This is no API: as a library, it also goes into the Python package.

mod commands;
mod failure;
mod flags;
mod runner;

use std::ffi::OsString;

use crate::failure::{Failure, say};

/// Runs the command that these arguments name, and returns its exit status. The first is the name of the program.
///
/// A process can call this once. Help and bad usage end the process.
pub fn main(arguments: Vec<OsString>) -> u8 {
    let (status, message) = match commands::run(arguments) {
        Ok(()) | Err(Failure::ClosedPipe) => return 0,
        Err(Failure::Interrupted(status)) => return status,
        Err(Failure::Input(message)) => (1, message),
        Err(Failure::Usage(message)) => (2, message),
    };
    say("error", message);
    status
}
