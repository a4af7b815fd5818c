use std::io::{self, Write};

use clap::CommandFactory;

use crate::Program;
use crate::failure::Result;

/// Print a script that completes commands and flags in a shell
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  source <(hypertide completions bash)")]
pub(crate) struct Args {
    shell: clap_complete::Shell,
}

pub(crate) fn run(args: &Args) -> Result {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Program::command(), "hypertide", &mut script);
    Ok(io::stdout().write_all(&script)?)
}
