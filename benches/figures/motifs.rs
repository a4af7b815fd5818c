//! h-motifs: the count, batches, and the choice between them.

use hypertide::{Batch, Cpu, HyperedgeMotifs, Hypergraph, HypergraphData, Key, Live, Monitor, Motifs, Strategy};

use crate::analytics::print_ratios;
use crate::apart;
use crate::churn::{file_seconds, whole_seconds};
use crate::inputs::{expected, hypergraphs};
use crate::measure::{in_turn, median, on_threads, table, timed};
use crate::workload::{Workload, auto_ratio};

const FILES: [&str; 6] =
    ["contact-primary-school", "coauth-MAG-10", "NDC-substances", "email-Eu", "threads-ask-ubuntu", "tags-ask-ubuntu"];

/// The files whose hyperedges are large, or middling and at hubs.
const HEAVY: [&str; 7] =
    ["cholesky_mc", "gene-ontology-chicken", "walmart-trips", "senate-bills", "congress-bills", "DAWN", "twitter-ego"];

/// The parts into which a count is divided.
const PARTS: u32 = 8;

fn light_and_heavy() -> impl Iterator<Item = (&'static str, HypergraphData)> {
    hypergraphs(&FILES).chain(hypergraphs(&["tags-math-sx", "threads-math-sx"])).chain(hypergraphs(&HEAVY))
}

pub(crate) fn count() {
    table("File | Count, s | Two threads against one | Peak MB, two threads");
    for (name, _) in light_and_heavy() {
        let mut peak = 0.0;
        let [one, two] = in_turn(|job| {
            let seconds;
            [seconds, peak] = apart::measure(["motifs", name, &(job + 1).to_string()]);
            seconds
        });
        println!("| {name} | {one:.3} | {:.2}× | {peak:.0} |", one / two);
    }
}

/// The seconds of building the store and counting. The counts of the heavy files take too long for the tests, and are
/// compared with the known ones here.
pub(crate) fn checked_seconds(name: &str, data: &HypergraphData) -> f64 {
    let (found, seconds) = timed(|| Hypergraph::from_data(Cpu::default(), data)?.compute(Motifs::new()));
    let found = found.unwrap();
    if let Some(expected) = expected("motifs", name) {
        assert_eq!(serde_json::json!(found.counts()), expected["counts"], "{name}");
    }
    seconds
}

pub(crate) fn rows() {
    table("File | Rows for each hyperedge, in counts");
    for (name, data) in light_and_heavy() {
        let job = |job| match job {
            0 => whole_seconds(&data, HyperedgeMotifs::new()),
            _ => whole_seconds(&data, Motifs::new()),
        };
        let [rows, count] = on_threads(1, || in_turn(job));
        println!("| {name} | {:.1} |", rows / count);
    }
}

/// The slowest part against the whole: as a cluster divides the count, and as shards do.
pub(crate) fn parts() {
    table("File | Whole against the slowest of 8 Dask tasks | Whole against the slowest of 8 shards");
    for (name, data) in light_and_heavy() {
        let store = Hypergraph::from_data(Cpu::default(), &data).unwrap();
        let slowest = |count: &dyn Fn(Motifs) -> f64| {
            (0..PARTS).map(|index| count(Motifs::new().shard(index, PARTS))).fold(0.0, f64::max)
        };
        let job = |job| match job {
            0 => timed(|| store.compute(Motifs::new()).unwrap()).1,
            1 => slowest(&|part| timed(|| part.term(&store, &Monitor::default()).unwrap()).1),
            _ => slowest(&|part| timed(|| store.compute(part).unwrap()).1),
        };
        let [whole, term, shard] = on_threads(1, || in_turn(job));
        println!("| {name} | {:.1}× | {:.1}× |", whole / term, whole / shard);
    }
}

pub(crate) fn large() {
    table("Hyperedges {0, i} | Seconds | Nanoseconds a hyperedge | Peak MB");
    for leaves in [500_000, 5_000_000] {
        let mut peak = 0.0;
        let seconds = median(|| {
            let seconds;
            [seconds, peak] = apart::measure(["motifs", &leaves.to_string(), "1"]);
            seconds
        });
        println!("| {leaves} | {seconds:.2} | {:.0} | {peak:.0} |", 1e9 * seconds / f64::from(leaves));
    }
}

/// Our side of the jobs that public programs do.
pub(crate) fn public() {
    const FILES: [&str; 6] = [
        "email-Enron",
        "NDC-classes",
        "contact-high-school",
        "coauth-MAG-10",
        "contact-primary-school",
        "threads-ask-ubuntu",
    ];
    table("File | Ours from the file, s");
    for (name, _) in hypergraphs(&FILES) {
        println!("| {name} | {:.4} |", on_threads(1, || median(|| file_seconds(name, Motifs::new()))));
    }
    table("The last 0.5% of the hyperedges | Our deletion, ms | Our insertion, ms");
    for (name, data) in hypergraphs(&FILES[..4]) {
        let mut batches = [Batch::new(), Batch::new()];
        for at in data.members.len() - data.members.len() / 200..data.members.len() {
            batches[0].delete_hyperedge(Key(at as u64));
            batches[1].add_pins(Key(at as u64), data.members[at].iter().copied());
        }
        let mut live = Live::new(Hypergraph::from_data(Cpu::default(), &data).unwrap());
        live.set_strategy(Strategy::Incremental);
        live.track(Motifs::new()).unwrap();
        let [out, back] = on_threads(1, || in_turn(|job| 1e3 * timed(|| live.apply(&batches[job]).unwrap()).1));
        println!("| {name} | {out:.2} | {back:.2} |");
    }
}

pub(crate) fn batches() {
    table("File | Counting again, ms | Batch of 0.1%, ms | Gain of a repair");
    for (name, data) in hypergraphs(&FILES) {
        let [again, repair] = Workload::of_hyperedges(&data, 0.001).both_ways(Motifs::new());
        println!("| {name} | {again:.1} | {repair:.2} | {:.1}× |", again / repair);
    }
}

pub(crate) fn auto() {
    table("File | 0.1% | 1% | 5% | 10% | 20% | 50% | Worst time of auto");
    for (name, data) in hypergraphs(&["coauth-MAG-10", "email-Eu", "threads-ask-ubuntu"]) {
        let ratio = |share| auto_ratio(|| Workload::of_hyperedges(&data, share), Motifs::new());
        print_ratios(name, &[0.001, 0.01, 0.05, 0.1, 0.2, 0.5].map(ratio));
    }
}
