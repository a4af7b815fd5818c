//! The `hypertide` program. This is no API: as a library, it compiles while the kernels are still being optimised.

mod commands;
mod failure;
mod flags;
mod runner;

use std::process::ExitCode;

use crate::failure::{Failure, say};

/// Runs the command that the arguments of the process name, and returns its exit status.
pub fn main() -> ExitCode {
    let (status, message) = match commands::run() {
        Ok(()) | Err(Failure::ClosedPipe) => return ExitCode::SUCCESS,
        Err(Failure::Input(message)) => (1, message),
        Err(Failure::Usage(message)) => (2, message),
    };
    say("error", message);
    ExitCode::from(status)
}
