//! h-motifs: the count, batches, and the choice between them.

use hypertide::{Batch, Cpu, Hypergraph, Key, Live, Motifs, Strategy};

use crate::analytics::print_ratios;
use crate::apart;
use crate::churn::{file_seconds, whole_seconds};
use crate::inputs::hypergraphs;
use crate::measure::{in_turn, median, on_threads, one_and_two, table, timed};
use crate::workload::{Workload, auto_ratio};

const FILES: [&str; 6] =
    ["contact-primary-school", "coauth-MAG-10", "NDC-substances", "email-Eu", "threads-ask-ubuntu", "tags-ask-ubuntu"];

pub(crate) fn count() {
    table("File | Ours, s | Two threads against one | Peak MB, two threads");
    for (name, data) in hypergraphs(&FILES).chain(hypergraphs(&["threads-math-sx"])) {
        let [one, two] = one_and_two(|| whole_seconds(&data, Motifs::new()));
        let [_, peak] = apart::measure(["motifs", name, "2"]);
        println!("| {name} | {one:.3} | {:.2}× | {peak:.0} |", one / two);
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
    table("File | Ours, s | Peak MB");
    for (name, _) in hypergraphs(&["congress-bills"]) {
        let [seconds, peak] = apart::measure(["motifs", name, "1"]);
        println!("| {name} | {seconds:.1} | {peak:.0} |");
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
    table("File | Ours from the file, s | Our batch of 1%, ms");
    for (name, data) in hypergraphs(&FILES) {
        let whole = on_threads(1, || median(|| file_seconds(name, Motifs::new())));
        let batch = Workload::of_hyperedges(&data, 0.01).millis(Motifs::new(), Strategy::Incremental);
        println!("| {name} | {whole:.4} | {batch:.2} |");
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
