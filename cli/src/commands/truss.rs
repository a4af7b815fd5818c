use std::io::{self, Write};
use std::path::PathBuf;

use hypertide::io::{Labels, csv_cell, write_file};
use hypertide::{Backend, Hyperedge, Hypergraph, Key, Truss, Vertex};

use crate::failure::Result;
use crate::flags::Shared;
use crate::runner::{Job, check_folder};

const EXAMPLES: &str = "\
With --graph these are the usual k-trusses, where k = k_out + 2.

Examples:
  hypertide truss papers.txt --k-in 1 --pins trussness.csv
  hypertide truss friends.txt --graph --k-out 3 --updates changes.txt";

/// The trussness of every pin, or one (k_in, k_out)-truss: the cohesive groups
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A hyperedge needs A + 2 pins in a truss
    #[arg(long, value_name = "A", default_value_t = 0)]
    k_in: u32,
    /// Find only the truss in which each pin has a pair in B triangles that reach outside its hyperedge
    #[arg(long, value_name = "B")]
    k_out: Option<u64>,
    /// Write a CSV row for each pin after the last batch: hyperedge, vertex and, without --k-out, trussness
    #[arg(long, value_name = "OUT")]
    pins: Option<PathBuf>,
    /// The same for each two vertices of a hyperedge
    #[arg(long, value_name = "OUT")]
    pairs: Option<PathBuf>,
    /// Refuse more vertex pairs than this, counted once for each hyperedge [default: 50 million]
    #[arg(long, value_name = "N")]
    max_pairs: Option<u64>,
    #[command(flatten)]
    shared: Shared,
}

/// A pin, with its trussness if that is known.
type Pin<H> = (H, Vertex, Option<u64>);

pub(crate) fn run(args: &Args) -> Result {
    args.pins.iter().chain(&args.pairs).try_for_each(|path| check_folder(path))?;
    let mut job = Job::read(&args.shared, &[])?;
    job.writes_files |= args.pins.is_some() || args.pairs.is_some();
    let analysis = args.max_pairs.into_iter().fold(Truss::new().k_in(args.k_in), Truss::max_pairs);
    on_hypergraph!(job, |session| {
        if let Some(k_out) = args.k_out {
            let truss = session.track(analysis.k_out(k_out))?;
            session.follow(|live, report| {
                report.field("truss_pins", live[truss].pin_count());
                report.field("truss_hyperedges", live[truss].hyperedge_count());
                report.field("truss_vertices", live[truss].vertex_count());
                Ok(())
            })?;
            let pins = session.live[truss].pins().map(|(hyperedge, vertex)| (hyperedge, vertex, None));
            write_files(args, session.live.store(), &session.labels, pins)
        } else {
            let all = session.track(analysis)?;
            session.follow(|live, report| {
                report.field("histogram", live[all].histogram());
                if args.shared.values {
                    report.values(live.store().vertices().into_iter().filter_map(|v| Some((v, live[all].vertex(v)?))));
                }
                Ok(())
            })?;
            let pins = session.live[all].pins().map(|(hyperedge, vertex, value)| (hyperedge, vertex, Some(value)));
            write_files(args, session.live.store(), &session.labels, pins)
        }
    })
}

fn write_files<B: Backend>(
    args: &Args,
    store: &Hypergraph<B>,
    labels: &Labels,
    pins: impl Iterator<Item = Pin<Hyperedge>>,
) -> Result {
    if args.pins.is_none() && args.pairs.is_none() {
        return Ok(());
    }
    let pins = pins.map(|(hyperedge, vertex, value)| Ok((store.key(hyperedge)?, vertex, value)));
    let pins = pins.collect::<Result<Vec<Pin<Key>>>>()?;
    let last = if args.k_out.is_none() { ",trussness" } else { "" };
    if let Some(path) = &args.pins {
        write_file(path, |out| {
            writeln!(out, "hyperedge,vertex{last}")?;
            pins.iter().try_for_each(|&(key, vertex, value)| write_row(out, labels, key, &[vertex], value))
        })?;
    }
    if let Some(path) = &args.pairs {
        write_file(path, |out| {
            writeln!(out, "hyperedge,u,v{last}")?;
            for (at, &(key, one, value)) in pins.iter().enumerate() {
                for &(_, other, its) in pins[at + 1..].iter().take_while(|pin| pin.0 == key) {
                    write_row(out, labels, key, &[one, other], value.min(its))?;
                }
            }
            Ok(())
        })?;
    }
    Ok(())
}

fn write_row(
    out: &mut dyn Write,
    labels: &Labels,
    key: Key,
    vertices: &[Vertex],
    value: Option<u64>,
) -> io::Result<()> {
    write!(out, "{}", csv_cell(&labels.hyperedge_text(key)))?;
    vertices.iter().try_for_each(|&vertex| write!(out, ",{}", csv_cell(&labels.vertex_text(vertex))))?;
    value.iter().try_for_each(|value| write!(out, ",{value}"))?;
    writeln!(out)
}
