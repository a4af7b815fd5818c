//! The `hypertide` program.

mod commands;
mod failure;
mod flags;
mod runner;

use std::process::ExitCode;

use crate::failure::{Failure, say};

/// With huge pages, and without giving memory back between steps, most jobs take a fifth less time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let (status, message) = match commands::run() {
        Ok(()) | Err(Failure::ClosedPipe) => return ExitCode::SUCCESS,
        Err(Failure::Input(message)) => (1, message),
        Err(Failure::Usage(message)) => (2, message),
    };
    say("error", message);
    ExitCode::from(status)
}
