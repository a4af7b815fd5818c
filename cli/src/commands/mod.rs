//! The commands. Those of the analyses are made from the library's table, in `analysis`. Each other one has a file
//! with its `Args`, whose doc comment is its help, and its `run`.

mod analysis;
mod convert;
mod generate;
mod info;
mod instances;
mod line_graph;
mod selftest;
mod simulate;
mod watch;

use std::ffi::OsString;
use std::io::{self, Write};

use clap::{CommandFactory, FromArgMatches, Parser};
use hypertide::ANALYSES;

use crate::failure::Result;

const EXAMPLES: &str = "\
Examples:
  hypertide motifs papers.txt                          count the 26 h-motifs
  hypertide motifs papers.txt --updates changes.txt    and keep them current
  hypertide instances papers.txt --motif 22 --limit 5  show some of the triples
  hypertide info mail.csv --window 7d --step 1d --json
  hypertide watch --track motifs --track cores --updates - --state kept
  hypertide convert papers.txt papers.hif.json";

/// Exact motifs, trusses and analytics on hypergraphs and graphs that change.
#[derive(Debug, Parser)]
#[command(name = "hypertide", version, after_help = EXAMPLES)]
enum Program {
    Info(info::Args),
    Instances(instances::Args),
    Watch(watch::Args),
    Simulate(simulate::Args),
    LineGraph(line_graph::Args),
    Convert(convert::Args),
    Generate(generate::Args),
    Selftest(selftest::Args),
    /// Print a script that completes commands and flags in a shell
    #[command(after_help = "Example:\n  source <(hypertide completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

fn parser() -> clap::Command {
    let mut order = Vec::from_iter(["info"].into_iter().chain(ANALYSES.iter().map(|analysis| analysis.name)));
    order.insert(order.iter().position(|&name| name == "temporal").map_or(0, |at| at + 1), "instances");
    order.push("watch");
    Program::command().subcommands(ANALYSES.iter().map(analysis::command)).mut_subcommands(|command| {
        let place = order.iter().position(|&name| name == command.get_name()).unwrap_or(order.len());
        // Negative numbers are values, so that `--source -3` is an id.
        command.display_order(place).allow_negative_numbers(true)
    })
}

/// Runs the command that these arguments name. The first is the name of the program.
pub(crate) fn run(arguments: Vec<OsString>) -> Result {
    let matches = parser().get_matches_from(arguments);
    if let Some((name, flags)) = matches.subcommand()
        && let Some(description) = ANALYSES.iter().find(|analysis| analysis.name == name)
    {
        return analysis::run(description, flags);
    }
    match Program::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()) {
        Program::Info(args) => info::run(args),
        Program::Instances(args) => instances::run(&args),
        Program::Watch(args) => watch::run(args),
        Program::Simulate(args) => simulate::run(args),
        Program::LineGraph(args) => line_graph::run(&args),
        Program::Convert(args) => convert::run(&args),
        Program::Generate(args) => generate::run(&args),
        Program::Selftest(args) => selftest::run(&args),
        Program::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut parser(), "hypertide", &mut script);
            Ok(io::stdout().write_all(&script)?)
        }
    }
}
