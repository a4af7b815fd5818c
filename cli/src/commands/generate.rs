use std::collections::HashSet;
use std::io::{self, Write};
use std::path::PathBuf;

use hypertide::io::{Dataset, Format, Kind, Labels, write_file};
use hypertide::{HypergraphData, Lists, Vertex, generate};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::failure::{Failure, Result, warn};
use crate::flags::{Reading, format_parser, read};

const EXAMPLES: &str = "\
Examples:
  hypertide generate rmat graph.txt --scale 16 --edges 1000000
  hypertide generate chung-lu random.txt --vertices 1000 --hyperedges 5000
  hypertide generate shuffle random.txt --from papers.txt --seed 1
  hypertide generate updates changes.txt --from random.txt --batches 10 --size 100";

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Model {
    Rmat,
    ChungLu,
    Shuffle,
    Updates,
}

/// Make a random graph, hypergraph or update file; the same seed gives the same file
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// rmat is a graph with skewed degrees. chung-lu is a hypergraph with power-law degrees, or with about the degrees
    /// and sizes of --from. shuffle has exactly those. updates are batches that delete
    /// hyperedges or edges of --from and insert new ones like them
    kind: Model,
    /// The new file; - is standard output
    out: PathBuf,
    #[arg(long, value_name = "S", default_value_t = 0, help = "The seed of the random numbers")]
    seed: u64,
    /// The format [default: by the name of OUT, else lines]
    #[arg(long, value_name = "FORMAT", value_parser = format_parser())]
    to: Option<Format>,
    /// The file to imitate (chung-lu, shuffle) or to change (updates)
    #[arg(long, value_name = "FILE", visible_alias = "like", required_if_eq_any([("kind", "updates"), ("kind", "shuffle")]))]
    from: Option<PathBuf>,

    /// rmat: ids are below 2^N
    #[arg(long, value_name = "N", default_value_t = 10, conflicts_with = "vertices")]
    scale: u32,
    /// Ids are below N; rmat rounds it up to a power of two [default: 2^scale]
    #[arg(long, value_name = "N", conflicts_with = "from")]
    vertices: Option<u32>,
    /// How many edges or hyperedges to draw [default: 16 a vertex for rmat, 4 for chung-lu]
    #[arg(long, value_name = "N", visible_alias = "edges", conflicts_with = "from")]
    hyperedges: Option<u32>,
    /// chung-lu: how many pins to draw [default: 3 a hyperedge]
    #[arg(long, value_name = "N", conflicts_with = "from")]
    pins: Option<u32>,

    /// updates: how many batches
    #[arg(long, value_name = "N", default_value_t = 10)]
    batches: u32,
    /// updates: how many lines in each batch
    #[arg(long, value_name = "N", visible_alias = "batch-size", default_value_t = 100)]
    size: u32,
    /// updates: the percentage of lines that delete
    #[arg(long, value_name = "PERCENT", default_value_t = 50, value_parser = clap::value_parser!(u8).range(0..=100))]
    deletes: u8,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(args: &Args) -> Result {
    let source = args.from.as_ref().map(|file| read(&args.reading.reader(&[]), file)).transpose()?;
    let vertices = args.vertices.unwrap_or(2_u32.saturating_pow(args.scale));
    let dataset = match (args.kind, source) {
        (Model::Rmat, Some(_)) => return Err(Failure::usage("rmat takes no --from")),
        (Model::Rmat, None) => {
            let scale = args.vertices.map_or(args.scale, |count| u64::from(count).next_power_of_two().ilog2());
            let graph = generate::rmat(scale, args.hyperedges.unwrap_or(vertices.saturating_mul(16)), args.seed);
            Dataset::from_graph(graph.map_err(Failure::usage)?, Labels::default())
        }
        (Model::Updates, Some(source)) => return updates(args, &source),
        (Model::Shuffle, Some(source)) => {
            let like = if source.kind == Kind::Hypergraph { source.data } else { source.to_graph()?.to_pairs() };
            let data = generate::shuffle(&like.members, args.seed);
            Dataset::from_hypergraph(HypergraphData { vertices: like.vertices, ..data }, source.labels.ids_only())
        }
        (_, Some(source)) => {
            let mut data = generate::chung_lu(&source.data.members.into_sets(), args.seed);
            data.members = data.members.iter().filter(|set| !set.is_empty()).map(|set| set.iter().copied()).collect();
            Dataset::from_hypergraph(data, source.labels.ids_only())
        }
        (_, None) => {
            let hyperedges = args.hyperedges.unwrap_or(vertices.saturating_mul(4));
            let data =
                generate::power_law(vertices, hyperedges, args.pins.unwrap_or(hyperedges.saturating_mul(3)), args.seed);
            Dataset::from_hypergraph(data.map_err(Failure::usage)?, Labels::default())
        }
    };
    let format = args.to.or(Format::from_path(&args.out)).unwrap_or(Format::Lines);
    dataset.write(&args.out, Some(format))?.iter().for_each(warn);
    Ok(())
}

fn updates(args: &Args, source: &Dataset) -> Result {
    let members = match source.kind {
        Kind::Hypergraph => source.data.members.clone().into_sets(),
        Kind::DirectedGraph => source.to_graph()?.edges.into_iter().filter(|[from, to]| from != to).collect(),
        _ => source.to_graph()?.to_pairs().members,
    };
    if members.items().is_empty() {
        return Err(Failure::Input("the file of --from has nothing to change or to imitate".into()));
    }
    Ok(write_file(&args.out, |out| write_updates(args, source, &members, out))?)
}

/// Deletes evenly among what is there. A new hyperedge has an old one's size, and vertices drawn by degree.
fn write_updates(args: &Args, source: &Dataset, members: &Lists, out: &mut dyn Write) -> io::Result<()> {
    let mut random = Pcg64Mcg::seed_from_u64(args.seed);
    let models: Vec<&[Vertex]> = members.iter().filter(|set| !set.is_empty()).collect();
    let mut present: Vec<Vec<Vertex>> = models.iter().map(|set| set.to_vec()).collect();
    let mut time = source.data.times.iter().flatten().max().copied().filter(|_| source.kind == Kind::Hypergraph);
    let listed = |set: &[Vertex]| Vec::from_iter(set.iter().map(|&v| source.labels.vertex_in_updates(v))).join(",");
    let deletes = u64::from(args.size) * u64::from(args.deletes) / 100;
    for _ in 0..args.batches {
        for _ in 0..deletes.min(present.len() as u64) {
            writeln!(out, "- {}", listed(&present.swap_remove(random.random_range(0..present.len()))))?;
        }
        for _ in deletes..args.size.into() {
            let (size, mut seen) = (models.choose(&mut random).map_or(0, |set| set.len()), HashSet::new());
            let drawn = std::iter::from_fn(|| members.items().choose(&mut random).copied());
            present.push(drawn.filter(|&vertex| seen.insert(vertex)).take(size).collect());
            time = time.map(|time| time.saturating_add(1));
            let at = time.map_or(String::new(), |time| format!(" @ {}", source.labels.time_in_updates(time)));
            writeln!(out, "+ {}{at}", listed(&present[present.len() - 1]))?;
        }
        writeln!(out, "commit")?;
    }
    Ok(())
}
