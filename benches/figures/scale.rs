//! Generated hypergraphs at the sizes of the ESCHER paper, and costs as the data grows tenfold.

use std::ops::ControlFlow;
use std::time::Instant;

use hypertide::*;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::churn::{Churn, Store};
use crate::measure::{megabytes, on_threads, table, timed};

/// Sizes are 1 plus a geometric number, up to `largest`; a vertex is `vertices · u^skew` for uniform u.
struct Shape {
    name: &'static str,
    hyperedges: u32,
    vertices: u32,
    mean_size: f64,
    largest: usize,
    skew: f64,
}

const SHAPES: [Shape; 3] = [
    Shape { name: "Coauth", hyperedges: 2_599_087, vertices: 1_924_991, mean_size: 3.0, largest: 280, skew: 1.5 },
    Shape { name: "Tags", hyperedges: 5_675_497, vertices: 49_998, mean_size: 3.5, largest: 4, skew: 2.0 },
    Shape { name: "Threads", hyperedges: 9_705_709, vertices: 2_675_955, mean_size: 2.2, largest: 67, skew: 2.0 },
];

/// One hyperedge in each unit of time.
fn generated(shape: &Shape) -> HypergraphData {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let mut hyperedge = |_| {
        let size = 1 + (1..shape.largest).take_while(|_| random.random_bool(1.0 - 1.0 / shape.mean_size)).count();
        Vec::from_iter((0..size).map(|_| (random.random::<f64>().powf(shape.skew) * f64::from(shape.vertices)) as u32))
    };
    let members = (0..shape.hyperedges).map(&mut hyperedge).collect();
    HypergraphData { members, times: (0..shape.hyperedges.into()).map(Some).collect(), ..HypergraphData::default() }
}

fn escher_row(shape: &Shape, data: &HypergraphData, kind: &str, analysis: impl Analysis<Store> + Copy) {
    megabytes::reset_peak();
    let (mut churn, store) = Churn::new(data, 50_000);
    let again = timed(|| store.compute(analysis).unwrap()).1;
    let (mut live, batch) = (Live::new(store), churn.batch());
    live.set_strategy(Strategy::Incremental);
    live.track(analysis).unwrap();
    let start = Instant::now();
    let too_slow =
        move |_| if start.elapsed().as_secs_f64() > again { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    live.set_monitor(Monitor::new(too_slow));
    let repair = match timed(|| live.apply(&batch)) {
        (Ok(_), seconds) => format!("{seconds:.2} | {:.1}×", again / seconds),
        (Err(Error::Cancelled), _) => format!("over {again:.1} | under 1×"),
        (Err(error), _) => panic!("{error}"),
    };
    println!("| {}, {kind} | {again:.2} | {repair} | {:.1} |", shape.name, megabytes::peak() / 1e3);
}

pub(crate) fn escher() {
    table("Shape and result | Counting again, s | Batch of 50,000, s | Gain | Peak memory, GB");
    for shape in &SHAPES {
        let data = generated(shape);
        escher_row(shape, &data, "h-motifs", Motifs::new());
        escher_row(shape, &data, "temporal, δ = 10,000", Temporal::new(10_000));
        escher_row(shape, &data, "vertex triads", Triads::new());
    }
}

/// The seconds to build a store, track a result and follow five batches of 0.1%.
fn job(data: &HypergraphData, track: fn(&mut Live<Store>)) -> f64 {
    let (mut churn, start) = Churn::new(data, data.members.len() / 1000);
    let (start, batches) = (start.to_data().unwrap(), [(); 5].map(|()| churn.batch()));
    measured(|| {
        let mut live = Live::new(Hypergraph::from_data(Cpu::default(), &start).unwrap());
        track(&mut live);
        batches.iter().for_each(|batch| _ = live.apply(batch).unwrap());
    })
}

fn graph_job(data: &HypergraphData, storage: Storage) -> f64 {
    let edges = Vec::from_iter(data.members.items().as_chunks::<2>().0.iter().copied());
    let (start, later) = edges.split_at(edges.len() - edges.len() / 200);
    let (start, mut batch) = (GraphData { edges: start.to_vec(), ..GraphData::default() }, EdgeBatch::new());
    later.iter().for_each(|&[from, to]| batch.insert(from, to));
    measured(|| {
        let mut live = Live::new(Graph::from_data(Cpu::default(), &start, storage).unwrap());
        live.track(Triangles::new()).unwrap();
        live.apply(&batch).unwrap();
    })
}

fn measured(work: impl Fn() + Sync) -> f64 {
    on_threads(1, || timed(&work).1.min(timed(&work).1))
}

pub(crate) fn tenfold() {
    table("100,000 to 1,000,000 hyperedges, one thread | Larger, s | Time");
    let sized = |hyperedges| {
        generated(&Shape { hyperedges, vertices: hyperedges * 3 / 4, largest: 25, skew: 1.0, ..SHAPES[0] })
    };
    let (small, large) = (sized(100_000), sized(1_000_000));
    let row = |name: &str, job: &dyn Fn(&HypergraphData) -> f64| {
        let [small, large] = [&small, &large].map(job);
        println!("| {name} | {large:.2} | {:.1}× |", large / small);
    };
    macro_rules! tracking {
        ($($name:literal: $analysis:expr),*) => { $(row($name, &|data| job(data, |live| _ = live.track($analysis).unwrap()));)* };
    }
    row("block store", &|data| job(data, |_| {}));
    tracking!("h-motifs": Motifs::new(), "temporal motifs": Temporal::new(1000), "vertex triads": Triads::new());
    tracking!("trussness": Truss::new(), "components": Components::new(), "cores": Cores::new(), "PageRank": PageRank::new());
    row("BFS", &|data| job(data, |live| _ = live.track(Bfs::new(live.store().vertices()[0])).unwrap()));
    row("graph on DCSR, triangles", &|data| graph_job(data, Storage::Dcsr));
    row("graph on blocks, triangles", &|data| graph_job(data, Storage::Blocks));
}
