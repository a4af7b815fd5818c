use std::path::PathBuf;

use hypertide::io::Format;

use crate::failure::{Result, warn, warn_of};
use crate::flags::{Reading, format_parser, read};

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
    /// Keep what is there at this time or later
    #[arg(long, value_name = "T")]
    from: Option<String>,
    /// Keep what is there at this time or earlier
    #[arg(long, value_name = "T")]
    until: Option<String>,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(args: &Args) -> Result {
    let reader = args.reading.lossless_reader(&[]).start(args.from.as_deref()).until(args.until.as_deref());
    let dataset = read(&reader, &args.file)?;
    dataset.caveats().unread_weights.iter().for_each(|note| warn_of(&args.file, note));
    dataset.write(&args.out, args.to)?.iter().for_each(warn);
    Ok(())
}
