//! Estimates to 1%: on the heavy files, and on the two largest shapes of the ESCHER paper.

use std::ops::ControlFlow;
use std::time::Instant;

use hypertide::{Cpu, Error, Estimates, Hypergraph, HypergraphData, Live, Monitor, Motifs, Significance};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::apart;
use crate::churn::{Churn, whole_seconds};
use crate::inputs::{hypergraphs, is_wanted};
use crate::measure::{in_turn, on_threads, one_and_two, table, timed};

const ERROR: f64 = 0.01;

/// The seconds after which an exact count or batch is stopped.
const PATIENCE: f64 = 120.0;

/// Each shape, and the part of the paper's size that is estimated: one in this many.
const SHAPES: [(&str, u32); 2] = [("Orkut", 1), ("Random", 5)];

/// How far the widest interval of a motif with 1% of the triples reaches above its estimate, in percent.
fn widest(found: &Estimates<26>) -> f64 {
    let common = found.counts().iter().zip(found.high()).filter(|&(count, _)| 100 * count >= found.total());
    common.map(|(&count, &high)| 100.0 * (high - count) as f64 / count as f64).fold(0.0, f64::max)
}

pub(crate) fn files() {
    table("File | Estimate, s | Two threads against one | Widest interval of a common motif");
    for (name, data) in hypergraphs(&["walmart-trips", "senate-bills", "congress-bills", "DAWN", "twitter-ego"]) {
        let analysis = Motifs::new().estimate(ERROR);
        let [one, two] = one_and_two(|| whole_seconds(&data, analysis));
        let found = Hypergraph::from_data(Cpu::default(), &data).unwrap().compute(analysis).unwrap();
        println!("| {name} | {one:.2} | {:.2}× | {:.2}% |", one / two, widest(&found));
    }
    table("File | Significance from 20 estimated samples, s | In plain counts");
    for (name, data) in hypergraphs(&["tags-ask-ubuntu"]) {
        let job = |job| match job {
            0 => whole_seconds(&data, Significance::new(20).estimate(ERROR)),
            _ => whole_seconds(&data, Motifs::new()),
        };
        let [significance, plain] = on_threads(1, || in_turn(job));
        println!("| {name} | {significance:.1} | {:.0} |", significance / plain);
    }
}

/// One in `part` of a shape's hyperedges and vertices. Orkut's sizes follow a power law with a mean of 15, up to
/// 27,000 or a tenth of the vertices, and its degrees are skewed. Random has 200 uniform draws in each hyperedge.
fn generated(shape: &str, part: u32) -> HypergraphData {
    let is_orkut = shape == "Orkut";
    let [hyperedges, vertices] =
        if is_orkut { [6_288_363, 3_072_441] } else { [15_000_000, 5_000_000] }.map(|all| all / part);
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let mut hyperedge = |_| {
        if !is_orkut {
            return Vec::from_iter((0..200).map(|_| random.random_range(0..vertices)));
        }
        let size = ((3.0 * random.random::<f64>().powf(-1.0 / 1.2)) as u32).min(27_000).min(vertices / 10);
        Vec::from_iter((0..size).map(|_| (random.random::<f64>().powf(1.5) * f64::from(vertices)) as u32))
    };
    HypergraphData { members: (0..hyperedges).map(&mut hyperedge).collect(), ..HypergraphData::default() }
}

/// The millions of pins, the seconds of building the store and of the estimate, and the widest interval.
pub(crate) fn shape_figures(shape: &str, part: u32) -> Vec<f64> {
    on_threads(2, || {
        let data = generated(shape, part);
        let (store, building) = timed(|| Hypergraph::from_data(Cpu::default(), &data).unwrap());
        drop(data);
        let (found, estimating) = timed(|| store.compute(Motifs::new().estimate(ERROR)).unwrap());
        vec![store.pin_count() as f64 / 1e6, building, estimating, widest(&found)]
    })
}

pub(crate) fn shapes() {
    table("Shape | Million pins | Building, s | Estimate, s | Against building | Widest interval | Peak GB");
    for (shape, part) in SHAPES.into_iter().filter(|(shape, _)| is_wanted(shape)) {
        let [pins, building, estimating, widest, peak] = apart::measure(["estimate", shape, &part.to_string()]);
        let times = format!("{building:.1} | {estimating:.1} | {:.1}×", estimating / building);
        println!("| {shape}, 1/{part} | {pins:.0} | {times} | {widest:.2}% | {:.1} |", peak / 1e3);
    }
}

/// The seconds of some exact work, unless it was stopped.
fn within_patience<T>(
    live: &mut Live<Hypergraph<Cpu>>,
    work: impl FnOnce(&mut Live<Hypergraph<Cpu>>) -> hypertide::Result<T>,
) -> Option<f64> {
    let start = Instant::now();
    let is_late = move || start.elapsed().as_secs_f64() > PATIENCE;
    live.set_monitor(Monitor::new(move |_| if is_late() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }));
    match timed(|| work(live)) {
        (Ok(_), seconds) => Some(seconds),
        (Err(Error::Cancelled), _) => None,
        (Err(error), _) => panic!("{error}"),
    }
}

/// Doubles each shape, from the smallest size that has room for the batch, until its count or batch is stopped.
pub(crate) fn exact_batches() {
    table("Shape | Hyperedges | Exact count, s | Exact batch of 50,000, s");
    for (shape, smallest) in [("Orkut", 120), ("Random", 280)].into_iter().filter(|(shape, _)| is_wanted(shape)) {
        for part in std::iter::successors(Some(smallest), |&part| (part > 1).then_some(part / 2)) {
            let data = generated(shape, part);
            let (mut churn, store) = Churn::new(&data, 50_000);
            let (mut live, batch) = (Live::new(store), churn.batch());
            let count = on_threads(2, || within_patience(&mut live, |live| live.track(Motifs::new())));
            let batch = count.and_then(|_| on_threads(2, || within_patience(&mut live, |live| live.apply(&batch))));
            let [count_cell, batch_cell] =
                [count, batch].map(|time| time.map_or("stopped".into(), |time| format!("{time:.1}")));
            println!("| {shape}, 1/{part} | {} | {count_cell} | {batch_cell} |", data.members.len());
            if batch.is_none() {
                break;
            }
        }
    }
}
