//! The jobs of the self-test, and how what two back ends find is compared.

use std::any::Any;
use std::time::{Duration, Instant};

use hypertide::frontend::{AnyBackend, AnyLive, Arguments, Job, Report, Value};
use hypertide::{ANALYSES, Backend, Estimates, Graph, Hypergraph, Motifs, Result, Strategy, Temporal};

use super::data::{Data, Kind, SOURCE};

/// The δ of temporal motifs. Two hyperedges have each time.
const DELTA: i64 = 40;

/// How far floats may differ, relative to the larger or to 1. Estimates come from different samples.
const FLOATS: f64 = 1e-5;
const ESTIMATES: f64 = 0.25;

pub(super) struct Case {
    pub(super) name: String,
    kind: Kind,
    /// Without a job, the store's own contents are compared.
    job: Option<Job>,
    tolerance: f64,
}

/// What one back end made of a case: all values after each batch, and the time without that of reading them.
pub(super) struct Run {
    states: Vec<Vec<Value>>,
    pub(super) time: Duration,
}

fn job(command: &str, options: Vec<(&'static str, Box<dyn Any>)>) -> Option<Job> {
    let description = ANALYSES.iter().find(|known| known.name == command).expect("the name of an analysis");
    Some((description.bind)(&Arguments { given: options.into_iter().collect(), has_batches: false }))
}

fn with<T: 'static>(name: &'static str, value: T) -> Vec<(&'static str, Box<dyn Any>)> {
    vec![(name, Box::new(value))]
}

fn total<const N: usize>(found: &Estimates<N>, report: &mut Report<'_>) {
    report.field("total", found.total() as f64);
}

pub(super) fn all() -> Vec<Case> {
    let on_hypergraphs = [
        ("h-motifs", job("motifs", vec![])),
        ("h-motifs by hyperedge", job("motifs", with("per_hyperedge", ()))),
        ("h-motifs, estimated", Some(Job::hypergraphs(Motifs::new().estimate(0.3).always_sample(), total))),
        ("temporal motifs", job("temporal", with("delta", DELTA))),
        (
            "temporal motifs, estimated",
            Some(Job::hypergraphs(Temporal::new(DELTA).estimate(0.5).always_sample(), total)),
        ),
        ("vertex triads", job("triads", vec![])),
        ("trussness", job("truss", vec![])),
        ("one truss", job("truss", with("k_out", 2_u64))),
    ];
    let on_all = || {
        [
            ("store", None),
            ("cores", job("cores", vec![])),
            ("components", job("components", vec![])),
            ("BFS", job("bfs", with("source", SOURCE))),
            ("shortest paths", job("sssp", with("source", SOURCE))),
            ("PageRank", job("pagerank", vec![])),
            ("weighted PageRank", job("pagerank", with("weighted", ()))),
            ("betweenness", job("betweenness", with("samples", 8_u32))),
            ("independent set", job("mis", vec![])),
        ]
    };
    let case = |kind, of: &str, (name, job): (&str, Option<Job>)| {
        let tolerance = if name.ends_with("estimated") { ESTIMATES } else { FLOATS };
        Case { name: format!("{name}{of}"), kind, job, tolerance }
    };
    let mut cases = Vec::from_iter(on_hypergraphs.map(|job| case(Kind::Hypergraph, "", job)));
    cases.extend(on_all().map(|job| case(Kind::Hypergraph, ", hypergraph", job)));
    for (kind, of) in [(Kind::Graph, ", graph"), (Kind::Digraph, ", directed graph")] {
        cases.extend(
            on_all().into_iter().chain([("triangles", job("triangles", vec![]))]).map(|job| case(kind, of, job)),
        );
    }
    // The analyses are the same kernels on every store. These walk the rows, search them, and take a batch back.
    for (kind, of) in [(Kind::Hashed, ", hashed graph"), (Kind::Levels, ", graph in levels")] {
        let paths = job("sssp", with("source", SOURCE));
        let jobs = [("store", None), ("shortest paths", paths), ("triangles", job("triangles", vec![]))];
        cases.extend(jobs.map(|job| case(kind, of, job)));
    }
    cases
}

impl Case {
    /// Builds the store, computes the result and follows the batches.
    pub(super) fn run(&self, data: &Data, backend: &AnyBackend, strategy: Strategy) -> Result<Run> {
        let (batches, start) = (data.batches(self.kind)?, Instant::now());
        let mut live = data.build(self.kind, backend)?;
        live.set_strategy(strategy);
        let ticket = self.job.as_ref().map(|job| live.track(job)).transpose()?;
        let read = |live: &AnyLive| {
            ticket.as_ref().map_or_else(|| contents(live, backend), |ticket| live.report(ticket).map(values))
        };
        let mut run = Run { time: start.elapsed(), states: vec![read(&live)?] };
        for batch in &batches {
            let start = Instant::now();
            let refusal = match live.apply(batch) {
                Ok(_) => Value::Null,
                Err(hypertide::Error::NegativeWeight(weight)) => weight.into(),
                Err(error) => return Err(error),
            };
            run.time += start.elapsed();
            run.states.push([vec![refusal], read(&live)?].concat());
        }
        Ok(run)
    }

    /// Where two runs first differ, if they do.
    pub(super) fn difference(&self, expected: &Run, found: &Run) -> Option<String> {
        expected.states.iter().zip(&found.states).enumerate().find_map(|(batch, (expected, found))| {
            let pair = expected.iter().zip(found).find(|(expected, found)| !agree(expected, found, self.tolerance));
            let what = match pair {
                Some((expected, found)) => format!("{found:?} where the CPU has {expected:?}"),
                None if expected.len() == found.len() => return None,
                None => format!("{} values where the CPU has {}", found.len(), expected.len()),
            };
            Some(format!("after batch {batch}: {what:.400}"))
        })
    }
}

fn agree(expected: &Value, found: &Value, tolerance: f64) -> bool {
    match (expected, found) {
        (Value::Real(a), Value::Real(b)) => a == b || (a - b).abs() <= tolerance * a.abs().min(b.abs()).max(1.0),
        (Value::List(a), Value::List(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| agree(a, b, tolerance)),
        _ => expected == found,
    }
}

/// The fields and rows of a result. The back ends get to PageRank in different numbers of rounds.
fn values(mut report: Report<'_>) -> Vec<Value> {
    let fields = report.fields.iter().filter(|(name, _)| *name != "iterations");
    let mut values = Vec::from_iter(fields.map(|(_, value)| value.clone()));
    for table in ["values", "pins", "per_hyperedge"].into_iter().filter_map(|name| report.take_table(name)) {
        values.extend(table.map(|row| Value::List(row.to_vec())));
    }
    values
}

/// What a store holds, as its lookups give it.
fn contents(live: &AnyLive, backend: &AnyBackend) -> Result<Vec<Value>> {
    const LOOKUPS: usize = 200;
    fn of_hypergraph<B: Backend>(store: &Hypergraph<B>, backend: &B) -> Result<Vec<Value>> {
        let sets = store.to_data()?.members;
        let mut values = Vec::from_iter(sets.iter().map(|set| Value::list(set.iter().copied())));
        // The line graph of all might be too large.
        let mut some = Hypergraph::from_edges(backend.clone(), sets.iter().take(LOOKUPS).map(<[u32]>::to_vec))?;
        some.keep_line_graph(true)?;
        for hyperedge in some.hyperedges() {
            let keys = some.neighbours(hyperedge)?.into_iter().map(|other| some.key(other));
            values.push(Value::list(keys.collect::<Result<Vec<_>>>()?));
        }
        Ok(values)
    }
    fn of_graph<B: Backend>(store: &Graph<B>) -> Result<Vec<Value>> {
        let mut edges = store.to_data()?.edges;
        edges.sort_unstable();
        let weights = edges.iter().take(LOOKUPS).map(|&[from, to]| store.weight(to, from).map(Value::from));
        edges.iter().map(|&ends| Ok(Value::list(ends))).chain(weights).collect()
    }
    match (live, backend) {
        (AnyLive::Hypergraph(live), AnyBackend::Cpu(cpu)) => of_hypergraph(live.store(), cpu),
        (AnyLive::Graph(live), _) => of_graph(live.store()),
        #[cfg(feature = "cuda")]
        (AnyLive::CudaHypergraph(live), AnyBackend::Cuda(gpu)) => of_hypergraph(live.store(), gpu),
        #[cfg(feature = "cuda")]
        (AnyLive::CudaGraph(live), _) => of_graph(live.store()),
        #[cfg(feature = "cuda")]
        _ => unreachable!("a store lies on the back end that built it"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_on_other_data_is_found_to_differ() {
        let (cpu, [one, other]) = (AnyBackend::default(), [64, 96].map(|size| Data::new(size).unwrap()));
        for case in all() {
            let [first, again, second] = [&one, &one, &other].map(|data| case.run(data, &cpu, Strategy::Auto).unwrap());
            assert_eq!(case.difference(&first, &again), None, "{}", case.name);
            assert!(case.difference(&first, &second).is_some(), "{}", case.name);
        }
    }
}
