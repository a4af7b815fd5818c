//! The `hypertide` program.

#[macro_use]
mod runner;

mod commands;
mod failure;
mod flags;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};

use crate::failure::{Failure, say};

/// With huge pages, and without giving memory back between steps, most jobs take a fifth less time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const EXAMPLES: &str = "\
Examples:
  hypertide motifs papers.txt                          count the 26 h-motifs
  hypertide motifs papers.txt --updates changes.txt    and keep them current
  hypertide info mail.csv --window 7d --step 1d --json
  hypertide convert papers.txt papers.hif.json";

/// Exact motifs, trusses and analytics on hypergraphs and graphs that change.
#[derive(Debug, Parser)]
#[command(name = "hypertide", version, after_help = EXAMPLES)]
struct Program {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    // So that `--source -3` is an id, and `--delta -3` gets a message about δ.
    let parser = Program::command().mut_subcommands(|command| command.allow_negative_numbers(true));
    let program = Program::from_arg_matches(&parser.get_matches()).unwrap_or_else(|error| error.exit());
    let (status, message) = match program.command.run() {
        Ok(()) | Err(Failure::ClosedPipe) => return ExitCode::SUCCESS,
        Err(Failure::Input(message)) => (1, message),
        Err(Failure::Usage(message)) => (2, message),
    };
    say("error", message);
    ExitCode::from(status)
}
