use std::path::PathBuf;

use hypertide::io::{Dataset, Format, Labels};
use hypertide::{Cpu, Hypergraph, SLineGraph, Vertex};

use crate::failure::{Failure, Result, warn};
use crate::flags::{Reading, format_parser, read};

/// Write the graph that joins hyperedges which share at least s vertices, weighted by how many
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  hypertide line-graph papers.txt related.csv --s 2")]
pub(crate) struct Args {
    /// A hypergraph in any format; - is standard input
    file: PathBuf,
    /// The graph, whose vertices have the names of the hyperedges; - is standard output
    out: PathBuf,
    /// The least overlap
    #[arg(short, long, value_name = "S", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    s: u32,
    /// The number of edges past which it stops with an error
    #[arg(long, value_name = "N", default_value_t = 100_000_000)]
    limit: usize,
    /// The format [default: by the name of OUT, else csv]
    #[arg(long, value_name = "FORMAT", value_parser = format_parser())]
    to: Option<Format>,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(args: &Args) -> Result {
    let Dataset { data, labels, updates, .. } = read(&args.reading.reader(&[]), &args.file)?;
    if !updates.is_empty() {
        let cause = "a dynamic file starts empty: write its last state with info --save, and read that";
        return Err(Failure::Input(cause.into()).within(args.file.display()));
    }
    let hypergraph =
        Hypergraph::from_data(Cpu::default(), &data).map_err(|error| Failure::explained(error, &labels))?;
    let (line, mut names) = (hypergraph.compute(SLineGraph::new(args.s).limit(args.limit))?, Labels::default());
    let named = |&handle| Ok(names.vertex(&labels.hyperedge_id(hypergraph.key(handle)?))?);
    let (vertices, mut graph) = (line.hyperedges.iter().map(named).collect::<Result<Vec<Vertex>>>()?, line.graph);
    graph.edges.as_flattened_mut().iter_mut().for_each(|end| *end = vertices[*end as usize]);
    graph.vertices = vertices;
    let format = args.to.or_else(|| Format::from_path(&args.out)).unwrap_or(Format::Csv);
    Dataset::from_graph(graph, names).write(&args.out, Some(format))?.iter().for_each(warn);
    Ok(())
}
