//! Generated hypergraphs at the sizes of the ESCHER paper, and costs as the data grows tenfold.

use std::ops::ControlFlow;
use std::time::Instant;

use hypertide::*;

use crate::analytics::hub;
use crate::apart;
use crate::churn::{Churn, Store};
use crate::inputs::{SHAPES, generated, is_wanted, uniform};
use crate::measure::{in_turn, on_threads, table, timed};

/// The seconds of counting again and of a repair; infinite if that was stopped for taking longer.
fn again_and_repair(data: &HypergraphData, analysis: impl Analysis<Store> + Copy) -> Vec<f64> {
    let (mut churn, store) = Churn::new(data, 50_000);
    let again = timed(|| store.compute(analysis).unwrap()).1;
    let (mut live, batch) = (Live::new(store), churn.batch());
    live.set_strategy(Strategy::Incremental);
    live.track(analysis).unwrap();
    let start = Instant::now();
    let too_slow =
        move |_| if start.elapsed().as_secs_f64() > again { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    live.set_monitor(Monitor::new(too_slow));
    match timed(|| live.apply(&batch)) {
        (Ok(_), seconds) => vec![again, seconds],
        (Err(Error::Cancelled), _) => vec![again, f64::INFINITY],
        (Err(error), _) => panic!("{error}"),
    }
}

pub(crate) fn escher_seconds(shape: &str, result: &str) -> Vec<f64> {
    let data = generated(SHAPES.iter().find(|one| one.name == shape).expect("a shape"));
    match result {
        "h-motifs" => again_and_repair(&data, Motifs::new()),
        "temporal" => again_and_repair(&data, Temporal::new(10_000)),
        _ => again_and_repair(&data, Triads::new()),
    }
}

pub(crate) fn escher() {
    table("Shape and result | Counting again, s | Repair, s | Gain of a repair | Peak GB");
    let rows =
        SHAPES.iter().flat_map(|shape| ["h-motifs", "temporal", "vertex triads"].map(|result| (shape.name, result)));
    for (shape, result) in rows.filter(|(shape, result)| is_wanted(&format!("{shape}, {result}"))) {
        let [again, repair, peak] = apart::measure(["escher", shape, result]);
        let gain = if repair.is_finite() {
            format!("{repair:.2} | {:.1}×", again / repair)
        } else {
            "stopped | under 1×".into()
        };
        println!("| {shape}, {result} | {again:.1} | {gain} | {:.1} |", peak / 1e3);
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
    on_threads(1, || timed(&work).1)
}

type Job = fn(&HypergraphData) -> f64;

const JOBS: [(&str, Job); 12] = [
    ("Block store", |data| job(data, |_| {})),
    ("Graph on DCSR, with triangles", |data| graph_job(data, Storage::Dcsr)),
    ("Graph on blocks, with triangles", |data| graph_job(data, Storage::Blocks)),
    ("h-motifs", |data| job(data, |live| _ = live.track(Motifs::new()).unwrap())),
    ("Temporal motifs", |data| job(data, |live| _ = live.track(Temporal::new(1000)).unwrap())),
    ("Vertex triads", |data| job(data, |live| _ = live.track(Triads::new()).unwrap())),
    ("Trussness", |data| job(data, |live| _ = live.track(Truss::new()).unwrap())),
    ("Components", |data| job(data, |live| _ = live.track(Components::new()).unwrap())),
    ("Cores", |data| job(data, |live| _ = live.track(Cores::new()).unwrap())),
    ("PageRank", |data| job(data, |live| _ = live.track(PageRank::new()).unwrap())),
    ("BFS", |data| job(data, |live| _ = live.track(Bfs::new(hub(live.store()))).unwrap())),
    ("Shortest paths", |data| job(data, |live| _ = live.track(ShortestPaths::new(hub(live.store()))).unwrap())),
];

pub(crate) fn tenfold_seconds(name: &str, hyperedges: u32) -> f64 {
    JOBS.iter().find(|job| job.0 == name).expect("a job").1(&uniform(hyperedges))
}

pub(crate) fn tenfold() {
    table("Result | Hyperedges | Larger, s | Time for ten times the data | Memory for ten times the data");
    for sizes @ [few, many] in [["100000", "1000000"], ["400000", "4000000"]] {
        for (name, _) in JOBS.iter().filter(|job| is_wanted(&format!("{}, {many}", job.0))) {
            let mut peaks = [0.0; 2];
            let [small, large] = in_turn(|size| {
                let seconds;
                [seconds, peaks[size]] = apart::measure(["tenfold", name, sizes[size]]);
                seconds
            });
            println!("| {name} | {few} to {many} | {large:.2} | {:.1}× | {:.1}× |", large / small, peaks[1] / peaks[0]);
        }
    }
}
