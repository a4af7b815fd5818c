use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use hypertide::frontend::{Need, Value};
use hypertide::io::{Dataset, Kind, Labels};
use hypertide::{Cpu, Hypergraph, Instance, Instances, Temporal, Ties};

use crate::failure::{Failure, Result, warn};
use crate::flags::{Reading, read, start_threads};
use crate::runner::{Progress, check_times, json, known_vertex, report_loops};

const EXAMPLES: &str = "\
The hyperedges a, b and c are those of the motif's row in the table of `motifs`; under --delta they are in order of time.

Examples:
  hypertide instances papers.txt --motif 22 --limit 10
  hypertide instances papers.txt --motif 9 --around ann --sample 100 --seed 1 --json
  hypertide instances mail.csv --motif 4 --delta 1h --limit 10";

/// The triples of one motif: all of them, or a uniform sample
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A hypergraph or graph in any format, gzipped or not; - is standard input
    file: PathBuf,
    /// The id of the motif: 1 to 26, or with --delta 1 to 96
    #[arg(long, value_name = "K")]
    motif: usize,
    /// Stop after this many triples
    #[arg(long, value_name = "N", conflicts_with = "sample")]
    limit: Option<usize>,
    /// Draw this many, uniformly and with replacement
    #[arg(long, value_name = "N")]
    sample: Option<usize>,
    /// The seed of the sample
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Keep only the triples in which some hyperedge holds this vertex
    #[arg(long, value_name = "V")]
    around: Option<String>,
    /// Find a temporal motif, within this time: a number or, on dates, a length like 1h
    #[arg(long, value_name = "D")]
    delta: Option<String>,
    /// Whether equal times in a triple go by order of arrival, or the triple is skipped [default: order]
    #[arg(long, value_parser = ["order", "skip"], requires = "delta")]
    ties: Option<String>,
    /// Print one JSON object for each triple
    #[arg(long)]
    json: bool,
    /// How many threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(args: &Args) -> Result {
    let (ids, needs): (_, &[Need]) = if args.delta.is_some() { (96, &[Need::Times]) } else { (26, &[]) };
    if !(1..=ids).contains(&args.motif) {
        let ranges = "h-motifs have the ids 1 to 26, and temporal motifs, which need --delta, 1 to 96";
        return Err(Failure::usage(format_args!("there is no motif {}: {ranges}", args.motif)));
    }
    start_threads(args.threads)?;
    let mut dataset = read(&args.reading.reader(needs), &args.file)?;
    let query = query(args, &mut dataset)?;
    let store = store(&dataset).map_err(|failure| failure.within(args.file.display()))?;
    let (labels, progress) = (&dataset.labels, Progress::new());
    let (bar, monitor) = (progress.start(), progress.monitor());
    let found: hypertide::Result<Box<dyn Iterator<Item = Instance>>> = match args.sample {
        Some(size) => {
            store.compute_with(query.sample(size).seed(args.seed), &monitor).map(|all| Box::new(all.into_iter()) as _)
        }
        None => store.compute_with(query, &monitor).map(|listing| Box::new(listing) as _),
    };
    drop(bar);
    let mut found = found.map_err(|error| Failure::explained(error, labels))?.peekable();
    if args.sample.is_none() && found.peek().is_none() {
        warn(query.absence());
    }
    let mut out = BufWriter::new(io::stdout().lock());
    for (instance, number) in found.take(args.limit.unwrap_or(usize::MAX)).zip(1_u64..) {
        match args.json {
            true => write_json(&instance, args.delta.is_some(), labels, &mut out)?,
            false => write_line(&instance, number, args.delta.is_some(), labels, &mut out)?,
        }
        // The first ones are shown at once, however slowly they are found.
        if number <= 64 {
            out.flush()?;
        }
    }
    Ok(out.flush()?)
}

fn query(args: &Args, dataset: &mut Dataset) -> Result<Instances> {
    let mut query = Instances::new(args.motif);
    if let Some(delta) = &args.delta {
        check_times(dataset).map_err(|failure| failure.within(args.file.display()))?;
        let ties = if args.ties.as_deref() == Some("skip") { Ties::Skip } else { Ties::Order };
        query = query.temporal(Temporal::new(dataset.labels.duration(delta).map_err(Failure::usage)?).ties(ties));
    }
    if let Some(id) = &args.around {
        query = query.around(known_vertex(dataset, None, id, &args.file)?);
    }
    Ok(query)
}

/// The hypergraph of a file, or of the pairs of a graph.
fn store(dataset: &Dataset) -> Result<Hypergraph<Cpu>> {
    if !dataset.updates.is_empty() {
        return Err(Failure::Input(
            "a dynamic file starts empty: write its last state with info --save, and read that".into(),
        ));
    }
    let graph = (dataset.kind != Kind::Hypergraph).then(|| dataset.to_graph()).transpose()?;
    graph.iter().for_each(|graph| report_loops(graph.edges.iter().filter(|[from, to]| from == to).count()));
    let pairs = graph.map(|graph| graph.to_pairs());
    Hypergraph::from_data(Cpu::default(), pairs.as_ref().unwrap_or(&dataset.data))
        .map_err(|error| Failure::explained(error, &dataset.labels))
}

fn write_json(instance: &Instance, has_times: bool, labels: &Labels, out: &mut impl Write) -> io::Result<()> {
    let members = instance.members.iter().map(|members| Value::list(members.iter().copied().map(Value::Vertex)));
    let [names, members] = [Value::list(instance.keys), Value::list(members)].map(|list| json(&list, labels));
    write!(out, "{{\"motif\":{},\"hyperedges\":{names},\"members\":{members}", instance.motif)?;
    if has_times {
        write!(out, ",\"times\":{}", json(&Value::list(instance.times.into_iter().flatten()), labels))?;
        let dates = Vec::from_iter(instance.times.into_iter().filter_map(|time| labels.date(time?)).map(Value::Text));
        if !dates.is_empty() {
            write!(out, ",\"dates\":{}", json(&Value::List(dates), labels))?;
        }
    }
    writeln!(out, "}}")
}

/// A line for the triple, with each hyperedge's name, its time and its vertices.
fn write_line(
    instance: &Instance,
    number: u64,
    has_times: bool,
    labels: &Labels,
    out: &mut impl Write,
) -> io::Result<()> {
    let hyperedge = |at: usize| {
        let time = instance.times[at].filter(|_| has_times);
        let time = time.map(|time| format!(" @ {}", labels.date(time).unwrap_or_else(|| labels.time_in_updates(time))));
        let members = Vec::from_iter(instance.members[at].iter().map(|&vertex| labels.vertex_in_updates(vertex)));
        let name = labels.hyperedge_text(instance.keys[at]);
        format!("{} = {name} {{{}}}{}", ["a", "b", "c"][at], members.join(", "), time.unwrap_or_default())
    };
    writeln!(out, "{number:>3}.  {}", [0, 1, 2].map(hyperedge).join("   ").replace(char::is_control, "\u{fffd}"))
}
