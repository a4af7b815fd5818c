//! Trusses: decomposition, against plain peeling on graphs, and batches of pins.

use std::collections::BTreeMap;

use hypertide::io::{Kind, Reader};
use hypertide::{Analysis, Batch, Cpu, Hypergraph, HypergraphData, Key, Lists, Live, Strategy, Truss};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use crate::churn::{Store, mean_seconds, whole_seconds};
use crate::inputs::hypergraphs;
use crate::measure::{median, on_threads, table, timed};

fn seconds(data: &HypergraphData) -> [f64; 2] {
    [1, 2].map(|threads| on_threads(threads, || median(|| whole_seconds(data, Truss::new()))))
}

pub(crate) fn decompose() {
    table("File | One thread, s | Two threads, s | Gain");
    for (name, data) in
        hypergraphs(&["email-Eu", "NDC-substances", "coauth-MAG-10", "threads-ask-ubuntu", "tags-ask-ubuntu"])
    {
        let [one, two] = seconds(&data);
        println!("| {name} | {one:.3} | {two:.3} | {:.2}× |", one / two);
    }
}

/// The usual k-truss, less 2, of each edge: supports by merging sorted lists, then peeling from buckets.
fn plain_peeling(edges: &Lists) -> Vec<usize> {
    let mut rows = vec![Vec::new(); edges.items().iter().max().map_or(0, |&last| last as usize + 1)];
    for (ends, edge) in edges.iter().zip(0_u32..) {
        (0..2).for_each(|side| rows[ends[side] as usize].push((ends[1 - side], edge)));
    }
    rows.iter_mut().for_each(|row| row.sort_unstable());
    fn triangles(rows: &[Vec<(u32, u32)>], ends: &[u32], mut visit: impl FnMut([usize; 2])) {
        let (one, other, mut i, mut j) = (&rows[ends[0] as usize], &rows[ends[1] as usize], 0, 0);
        while let (Some(&(x, first)), Some(&(y, second))) = (one.get(i), other.get(j)) {
            match x.cmp(&y) {
                std::cmp::Ordering::Less => i += 1,
                std::cmp::Ordering::Greater => j += 1,
                std::cmp::Ordering::Equal => {
                    visit([first as usize, second as usize]);
                    (i, j) = (i + 1, j + 1);
                }
            }
        }
    }
    let mut supports = vec![0; edges.len()];
    (0..edges.len()).for_each(|edge| triangles(&rows, &edges[edge], |_| supports[edge] += 1));
    let (mut order, mut places) = (Vec::from_iter(0..edges.len()), vec![0; edges.len()]);
    order.sort_by_key(|&edge| supports[edge]);
    order.iter().enumerate().for_each(|(place, &edge)| places[edge] = place);
    let most = supports.iter().copied().max().unwrap_or(0);
    let mut starts: Vec<usize> = (0..=most).map(|k| order.partition_point(|&edge| supports[edge] < k)).collect();
    for place in 0..order.len() {
        let k = supports[order[place]];
        triangles(&rows, &edges[order[place]], |others| {
            for edge in if others.iter().all(|&edge| places[edge] > place) { &others[..] } else { &[] } {
                if supports[*edge] > k {
                    let first = starts[supports[*edge]];
                    let displaced = order[first];
                    order.swap(first, places[*edge]);
                    places.swap(displaced, *edge);
                    starts[supports[*edge]] += 1;
                    supports[*edge] -= 1;
                }
            }
        });
    }
    supports
}

pub(crate) fn graphs() {
    table("Graph | Plain peeling, s | One thread, s | Against plain | Two threads, s");
    for name in ["facebook_combined", "Email-Enron"] {
        let reader = Reader::new().kind(Kind::Graph);
        let read =
            reader.read(format!("{}/data/graph/{name}.txt", std::env::var("HYPERTIDE_DATA").unwrap_or_default()));
        let Ok(dataset) = read.inspect_err(|error| eprintln!("skipped: {error}")) else { continue };
        let data = HypergraphData { members: dataset.to_graph().unwrap().to_pairs().members, ..Default::default() };
        let mut histogram = BTreeMap::new();
        plain_peeling(&data.members).into_iter().for_each(|k| *histogram.entry(k as u64).or_insert(0) += 2);
        let ours = Hypergraph::from_data(Cpu::default(), &data).unwrap().compute(Truss::new()).unwrap();
        assert_eq!(ours.histogram(), &histogram);
        let (plain, [one, two]) = (median(|| timed(|| plain_peeling(&data.members)).1), seconds(&data));
        println!("| {name} | {plain:.3} | {one:.3} | {:.2}× | {two:.3} |", one / plain);
    }
}

/// The mean milliseconds of a batch of random pins on one thread. Half go and half come back; single
/// pins take turns.
pub(crate) fn pin_ms(data: &HypergraphData, analysis: impl Analysis<Store>, size: usize, strategy: Strategy) -> f64 {
    let of_hyperedge = |(members, key): (&[u32], u64)| Vec::from_iter(members.iter().map(|&vertex| (Key(key), vertex)));
    let mut pins: Vec<_> = data.members.iter().zip(0..).flat_map(of_hyperedge).collect();
    pins.shuffle(&mut Pcg64Mcg::seed_from_u64(1));
    let mut live = Live::new(Hypergraph::from_data(Cpu::default(), data).unwrap());
    // Pin i goes at step 2i − 2·ahead, and comes back at step 2i + 1.
    let (ahead, mut steps) = (size, 0..);
    let mut start = Batch::new();
    pins[..ahead].iter().for_each(|&(key, vertex)| start.remove_pins(key, [vertex]));
    live.apply(&start).unwrap();
    let next = || {
        let mut batch = Batch::new();
        for step in steps.by_ref().take(size) {
            let (key, vertex) = pins[(step / 2 + if step % 2 == 0 { ahead } else { 0 }) % pins.len()];
            if step % 2 == 0 { batch.remove_pins(key, [vertex]) } else { _ = batch.add_pins(key, [vertex]) }
        }
        batch
    };
    1e3 * on_threads(1, || {
        live.set_strategy(strategy);
        live.track(analysis).unwrap();
        mean_seconds(&mut live, (10_000 / size).clamp(20, 4000), next)
    })
}

pub(crate) fn batches() {
    table("File | Result | Pins | Again, ms | Repair, ms | Gain | `auto` against again");
    for (name, data) in hypergraphs(&["coauth-MAG-10", "contact-high-school"]) {
        for (k_out, size) in [(None, 1), (None, 1000), (Some(2), 1000), (Some(20), 1000)] {
            let [again, repair, auto] =
                [Strategy::Recompute, Strategy::Incremental, Strategy::Auto].map(|strategy| match k_out {
                    None => pin_ms(&data, Truss::new(), size, strategy),
                    Some(k_out) => pin_ms(&data, Truss::new().k_out(k_out), size, strategy),
                });
            let result = k_out.map_or("all trussness".into(), |k_out| format!("the (0, {k_out})-truss"));
            println!(
                "| {name} | {result} | {size} | {again:.1} | {repair:.3} | {:.1}× | {:.2} |",
                again / repair,
                auto / again
            );
        }
    }
}
