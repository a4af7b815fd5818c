//! The flags that commands share.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use hypertide::frontend::{AnyBackend, Need, STORAGES, STRATEGIES, meaning};
use hypertide::io::{Dataset, Duplicates, Format, Kind, Reader, Use};
use hypertide::{Chains, Storage, Strategy};
use serde::{Deserialize, Serialize};

use crate::failure::{Failure, Result, warn_of};

const RESOLUTIONS: [&str; 4] = ["s", "ms", "us", "ns"];

pub(crate) fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name())).try_map(|name| name.parse::<Format>())
}

fn duplicates_parser() -> impl TypedValueParser<Value = Duplicates> {
    PossibleValuesParser::new(Duplicates::ALL.iter().map(|rule| rule.name())).try_map(|name| name.parse::<Duplicates>())
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct Reading {
    /// The file's format, in place of the guess from its name and content
    #[arg(long, value_name = "NAME", value_parser = format_parser())]
    format: Option<Format>,
    /// Read a simple undirected graph
    #[arg(long)]
    pub(crate) graph: bool,
    /// Read a simple directed graph
    #[arg(long)]
    pub(crate) directed: bool,
    /// Keep one hyperedge for each vertex set
    #[arg(long)]
    distinct: bool,
    /// Swap the roles of vertices and hyperedges
    #[arg(long)]
    dual: bool,
    /// The roles of a table's columns: in order (edge,node or from,to,weight,time) or by heading
    /// (edge=paper,node=author); several edge columns name a hyperedge together, and one lasts from time to end
    #[arg(long, value_name = "ROLES")]
    columns: Option<String>,
    /// The code page of text that is not Unicode, such as windows-1251
    #[arg(long, value_name = "NAME")]
    pub(crate) encoding: Option<String>,
    /// Take the comma in a weight like 1,234 as a decimal mark
    #[arg(long)]
    decimal_comma: bool,
    /// What separates the vertices in a table's cell, or alone separates the ids in a line; also tab, space or none
    #[arg(long, value_name = "CHAR", allow_hyphen_values = true)]
    split: Option<String>,
    /// The characters that each start a comment, or none [default: #%]
    #[arg(long, value_name = "CHARS", allow_hyphen_values = true)]
    comments: Option<String>,
    /// The words that stand for an empty cell, such as NA,null; or none
    #[arg(long, value_name = "WORDS", allow_hyphen_values = true)]
    missing: Option<String>,
    /// The weight of an edge that is given twice [default: last]
    #[arg(long, value_name = "RULE", value_parser = duplicates_parser())]
    pub(crate) duplicates: Option<Duplicates>,
    /// How dates are written, such as %d/%m/%Y; %s for seconds since 1970; or number
    #[arg(long, value_name = "PATTERN")]
    pub(crate) time_format: Option<String>,
    /// How finely times are kept [default: as the file needs]
    #[arg(long, value_name = "UNIT", value_parser = RESOLUTIONS)]
    pub(crate) time_resolution: Option<String>,
}

impl Reading {
    pub(crate) fn kind(&self, needs: &[Need]) -> Kind {
        match (self.directed, self.graph || needs.contains(&Need::Graph)) {
            (true, _) => Kind::DirectedGraph,
            (false, true) => Kind::Graph,
            (false, false) => Kind::Hypergraph,
        }
    }

    pub(crate) fn reader(&self, needs: &[Need]) -> Reader {
        Reader::new()
            .format(self.format)
            .kind(self.kind(needs))
            .distinct(self.distinct)
            .dual(self.dual)
            .timed(needs.contains(&Need::Times))
            .weighted(needs.contains(&Need::Weights))
            .columns(self.columns.as_deref())
            .encoding(self.encoding.as_deref())
            .decimal_comma(self.decimal_comma)
            .split(self.split.as_deref())
            .comments(self.comments.as_deref())
            .missing(self.missing.as_deref())
            .duplicates(self.duplicates)
            .time_format(self.time_format.as_deref())
            .time_resolution(self.time_resolution.as_deref())
            .uses(Use::Unused, Use::Unused)
    }

    /// The decimals that `--time-resolution` asks for.
    pub(crate) fn time_decimals(&self) -> u32 {
        3 * RESOLUTIONS.iter().position(|&name| self.time_resolution.as_deref() == Some(name)).unwrap_or(0) as u32
    }

    /// The reader for a command that writes the data again, and so must not lose a weight or a time.
    pub(crate) fn lossless_reader(&self, needs: &[Need]) -> Reader {
        self.reader(needs).uses(Use::Needed, Use::Needed)
    }
}

/// Reads a file, and passes on what the reader has to say about it.
pub(crate) fn read(reader: &Reader, file: &Path) -> Result<Dataset> {
    let dataset = reader.read(file)?;
    dataset.notes.iter().for_each(|note| warn_of(file, note));
    Ok(dataset)
}

/// Starts this many threads, or one for each core.
pub(crate) fn start_threads(threads: Option<u16>) -> Result {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).build_global();
    pool.map_err(|error| Failure::Input(format!("the threads did not start: {error}")))
}

fn one_of<T: Copy + Send + Sync>(words: &'static [(&str, T)]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(words.iter().map(|known| known.0)).try_map(|word| meaning("it", &word, words))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Backend {
    Cpu,
    Cuda,
}

impl Backend {
    pub(crate) fn open(self) -> Result<AnyBackend> {
        match self {
            Self::Cpu => Ok(AnyBackend::default()),
            #[cfg(feature = "cuda")]
            Self::Cuda => Ok(AnyBackend::Cuda(hypertide::Cuda::new(0)?)),
            #[cfg(not(feature = "cuda"))]
            Self::Cuda => Err(Failure::Input(
                "this program was built without CUDA: build it with --features cuda, or use --backend cpu".into(),
            )),
        }
    }
}

/// The flags on time, as they were typed: their unit is known only once the file is read.
#[derive(Clone, Debug, Default, PartialEq, Args, Serialize, Deserialize)]
pub(crate) struct Lengths {
    /// Replay a timed file as a sliding window this wide: a number, all or, on dates, a length like 7d or 1y
    #[arg(long, value_name = "W", requires = "step", conflicts_with = "updates", help_heading = "Changes")]
    pub(crate) window: Option<String>,
    /// How far the window moves each time
    #[arg(long, value_name = "S", requires = "window", help_heading = "Changes")]
    pub(crate) step: Option<String>,
    /// Keep what is there at this time or later; with --window, end the first window here
    #[arg(long, value_name = "T", help_heading = "Changes")]
    pub(crate) from: Option<String>,
    /// Keep what is there at this time or earlier
    #[arg(long, value_name = "T", help_heading = "Changes")]
    pub(crate) until: Option<String>,
    /// Only `watch` has this flag.
    #[arg(skip)]
    pub(crate) late: Option<String>,
}

/// The file and flags of every command that computes a result.
#[derive(Debug, Args)]
pub(crate) struct Shared {
    /// A hypergraph or graph in any format, gzipped or not; - is standard input
    #[arg(required = true)]
    pub(crate) file: Option<PathBuf>,
    /// The name of the command, for the title of a picture.
    #[arg(skip)]
    pub(crate) command: &'static str,

    /// Print one JSON object a line: the file as read, then one after each batch
    #[arg(long, help_heading = "Output")]
    pub(crate) json: bool,
    /// Add each vertex's value, where the result has one
    #[arg(long, help_heading = "Output")]
    pub(crate) values: bool,
    /// Draw the result, or its time series over the batches
    #[arg(long, value_name = "OUT.svg", help_heading = "Output")]
    pub(crate) plot: Option<PathBuf>,
    /// Write a snapshot after the last batch, or after the last whole one if a signal or a bad line ends the run
    #[arg(long, value_name = "OUT.tide", help_heading = "Output")]
    pub(crate) save: Option<PathBuf>,

    /// Apply these batches; - is standard input
    #[arg(long, value_name = "FILE", help_heading = "Changes")]
    pub(crate) updates: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) lengths: Lengths,
    /// How a result follows a batch; the answers are the same
    #[arg(long, value_parser = one_of(STRATEGIES), default_value = "auto", help_heading = "Changes")]
    pub(crate) strategy: Strategy,

    /// What holds a graph
    #[arg(long, value_parser = one_of(STORAGES), default_value = "dcsr", help_heading = "Machine")]
    pub(crate) store: Storage,
    /// Where the work is done
    #[arg(long, value_enum, default_value = "cpu", help_heading = "Machine")]
    pub(crate) backend: Backend,
    /// How many threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Machine")]
    pub(crate) threads: Option<u16>,

    /// The order in which a hypergraph is stored: that of the file, or along chains of overlapping hyperedges, which
    /// speeds traversals of large files up
    #[arg(long, value_enum, default_value = "file", help_heading = "Chains")]
    pub(crate) layout: Layout,
    /// Generate chains in each round of a traversal and follow them; seldom a gain on real processors
    #[arg(long, help_heading = "Chains")]
    pub(crate) follow_chains: bool,
    /// The least overlap that joins two in a chain
    #[arg(long, value_name = "W", default_value_t = Chains::new().min_weight, help_heading = "Chains")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    min_weight: u32,
    /// The most that a chain holds
    #[arg(long, value_name = "D", default_value_t = Chains::new().max_depth, help_heading = "Chains")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    max_depth: u32,

    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Layout {
    File,
    Chains,
}

impl Shared {
    /// The file, as messages name it.
    pub(crate) fn name(&self) -> &Path {
        self.file.as_deref().unwrap_or(Path::new("the store"))
    }

    pub(crate) fn is_watch(&self) -> bool {
        self.command == "watch"
    }

    /// Whether the file is a stream of events that are taken as they come, and not sorted.
    pub(crate) fn is_live(&self) -> bool {
        let is_pipe = |file: &PathBuf| file.as_os_str() == "-" || file.exists() && !file.is_file() && !file.is_dir();
        let is_stream = self.lengths.late.is_some() || self.file.as_ref().is_some_and(is_pipe);
        self.is_watch() && self.lengths.window.is_some() && is_stream
    }

    pub(crate) fn chains(&self) -> Chains {
        Chains::new().min_weight(self.min_weight).max_depth(self.max_depth)
    }

    pub(crate) fn wants_chains(&self) -> bool {
        self.layout == Layout::Chains || self.follow_chains
    }
}
