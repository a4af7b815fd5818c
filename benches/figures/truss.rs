//! Trusses: decomposition, against plain peeling on graphs, and batches of pins.

use std::collections::BTreeMap;

use hypertide::{Analysis, Cpu, Hypergraph, HypergraphData, Lists, Strategy, Triads, Truss};
use serde_json::json;

use crate::churn::{Store, whole_seconds};
use crate::measure::{in_turn, on_threads, one_and_two, table, timed};
use crate::workload::Workload;
use crate::{apart, inputs};

pub(crate) fn decompose() {
    table("File | Decomposition, s | Two threads against one | Peak MB, two threads");
    let files = ["email-Eu", "NDC-substances", "coauth-MAG-10", "threads-ask-ubuntu", "tags-ask-ubuntu"];
    for (name, data) in inputs::hypergraphs(&files) {
        let [one, two] = one_and_two(|| whole_seconds(&data, Truss::new()));
        let [_, peak] = apart::measure(["truss", name, "2"]);
        println!("| {name} | {one:.3} | {:.2}× | {peak:.0} |", one / two);
    }
}

/// Each file runs once, on one thread. The triads and one truss are compared with the known ones.
pub(crate) fn heavy() {
    table("File | Vertex triads, s | Trussness, s | Its peak MB");
    let files = ["senate-bills", "DAWN", "walmart-trips", "gene-ontology-chicken", "twitter-ego", "cholesky_mc"];
    for (name, data) in inputs::hypergraphs(&files) {
        let store = || Hypergraph::from_data(Cpu::default(), &data).unwrap();
        let (found, triads) = on_threads(1, || timed(|| store().compute(Triads::new()).unwrap()));
        if let Some(expected) = inputs::expected("triads", name) {
            let types = [found.type1(), found.type2(), found.type3(), found.closed(), found.open()];
            assert_eq!(
                types.map(|count| json!(count)),
                ["type1", "type2", "type3", "closed", "open"].map(|field| expected[field].clone()),
                "{name}"
            );
        }
        if let Some(expected) = inputs::expected("truss", name) {
            let truss = store().compute(Truss::new().k_in(1).k_out(2000)).unwrap();
            let counts = json!({"truss_pins": truss.pin_count(), "truss_hyperedges": truss.hyperedge_count(), "truss_vertices": truss.vertex_count()});
            assert_eq!(counts, expected, "{name}");
        }
        // Each visit of a vertex in its giants reads nearly all pins, so its trussness is left out.
        if name == "cholesky_mc" {
            println!("| {name} | {triads:.2} | | |");
        } else {
            let [seconds, peak] = apart::measure(["truss", name, "1"]);
            println!("| {name} | {triads:.2} | {seconds:.1} | {peak:.0} |");
        }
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
    table("Graph | Plain peeling, s | Ours, s | Time against plain peeling | Two threads against one");
    for (name, graph) in inputs::graphs(&["facebook_combined", "Email-Enron"]) {
        let data = HypergraphData { members: graph.to_pairs().members, ..Default::default() };
        let mut histogram = BTreeMap::new();
        plain_peeling(&data.members).into_iter().for_each(|k| *histogram.entry(k as u64).or_insert(0) += 2);
        let ours = Hypergraph::from_data(Cpu::default(), &data).unwrap().compute(Truss::new()).unwrap();
        assert_eq!(ours.histogram(), &histogram);
        let [plain, one, two] = in_turn(|threads| match threads {
            0 => timed(|| plain_peeling(&data.members)).1,
            _ => on_threads(threads, || whole_seconds(&data, Truss::new())),
        });
        println!("| {name} | {plain:.3} | {one:.3} | {:.2}× | {:.2}× |", one / plain, one / two);
    }
}

fn print_batch(name: &str, data: &HypergraphData, pins: usize, analysis: impl Analysis<Store> + Copy) {
    let [again, repair] = Workload::of_pins(data, pins).both_ways(analysis);
    let auto = Workload::of_pins(data, pins).millis(analysis, Strategy::Auto);
    println!("| {name}, {pins} | {again:.1} | {repair:.2} | {:.2}× | {:.2} |", again / repair, auto / again);
}

pub(crate) fn batches() {
    table("File, result and pins | Again, ms | Repair, ms | Gain of a repair | auto against again");
    for (name, data) in inputs::hypergraphs(&["coauth-MAG-10", "contact-high-school"]) {
        [1, 1000].into_iter().for_each(|pins| print_batch(&format!("{name}, all"), &data, pins, Truss::new()));
        for k_out in [2, 20] {
            print_batch(&format!("{name}, (0, {k_out})"), &data, 1000, Truss::new().k_out(k_out));
        }
    }
}
