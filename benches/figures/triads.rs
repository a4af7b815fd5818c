//! Temporal motifs and vertex triads.

use hypertide::{Batch, Cpu, Hypergraph, HypergraphData, Live, Strategy, Temporal, Triads};

use crate::churn::{file_seconds, whole_seconds};
use crate::inputs::hypergraphs;
use crate::measure::{median, on_threads, one_and_two, table, timed};
use crate::workload::Workload;

pub(crate) fn temporal() {
    table("File and δ | Ours from the file, s | Two threads against one");
    let cases = [
        ("contact-high-school.temporal", 600),
        ("email-Eu.temporal", 3600),
        ("email-Eu.temporal", 86_400),
        ("threads-ask-ubuntu.temporal", 604_800_000),
        ("tags-ask-ubuntu.temporal", 604_800_000),
        ("tags-ask-ubuntu.temporal", 2_592_000_000),
    ];
    for (name, delta) in cases {
        for (_, data) in hypergraphs(&[name]) {
            let [one, two] = one_and_two(|| whole_seconds(&data, Temporal::new(delta)));
            let whole = on_threads(1, || median(|| file_seconds(name, Temporal::new(delta))));
            println!("| {name}, {delta} | {whole:.3} | {:.2}× |", one / two);
        }
    }
    table("Appending the last 0.1%, δ = 86400, one thread | Counting again, ms | Repair, ms | Gain");
    for (name, data) in hypergraphs(&["email-Eu.temporal"]) {
        let ms = |strategy| 1e3 * on_threads(1, || median(|| append_seconds(&data, strategy)));
        let [again, repair] = [Strategy::Recompute, Strategy::Incremental].map(ms);
        println!("| {name} | {again:.1} | {repair:.2} | {:.0}× |", again / repair);
    }
}

fn append_seconds(data: &HypergraphData, strategy: Strategy) -> f64 {
    let mut order = Vec::from_iter(0..data.members.len());
    order.sort_by_key(|&at| data.times[at]);
    let (early, late) = order.split_at(order.len() - order.len() / 1000);
    let start = HypergraphData {
        members: early.iter().map(|&at| data.members[at].iter().copied()).collect(),
        times: early.iter().map(|&at| data.times[at]).collect(),
        ..HypergraphData::default()
    };
    let (mut live, mut batch) = (Live::new(Hypergraph::from_data(Cpu::default(), &start).unwrap()), Batch::new());
    late.iter().for_each(|&at| _ = batch.insert(data.members[at].iter().copied()).time(data.times[at].unwrap()));
    live.set_strategy(strategy);
    live.track(Temporal::new(86_400)).unwrap();
    timed(|| live.apply(&batch).unwrap()).1
}

pub(crate) fn vertex_triads() {
    table("File | Ours, ms | Two threads against one | Counting again, ms | Batch of 0.1%, ms | Gain of a repair");
    for (name, data) in hypergraphs(&["coauth-MAG-10", "email-Eu", "threads-ask-ubuntu", "tags-ask-ubuntu"]) {
        let [one, two] = one_and_two(|| 1e3 * whole_seconds(&data, Triads::new()));
        let [again, repair] = Workload::of_hyperedges(&data, 0.001).both_ways(Triads::new());
        println!("| {name} | {one:.1} | {:.2}× | {again:.1} | {repair:.2} | {:.0}× |", one / two, again / repair);
    }
}
