use std::path::PathBuf;

use hypertide::io::Format;

use crate::failure::{Result, warn};
use crate::flags::{Reading, format_parser};

/// Write a file in another format, and say what that drops
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  hypertide convert papers.csv papers.hif.json")]
pub(crate) struct Args {
    /// A hypergraph or graph in any format; - is standard input
    file: PathBuf,
    /// The new file; - is standard output, and a name in .gz is compressed
    out: PathBuf,
    /// The new format [default: by the name of OUT]
    #[arg(long, value_name = "FORMAT", value_parser = format_parser())]
    to: Option<Format>,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(args: &Args) -> Result {
    args.reading.read(&args.file, &[])?.write(&args.out, args.to)?.iter().for_each(warn);
    Ok(())
}
