//! The data that figures are measured on.

use std::path::Path;

use hypertide::io::{Kind, Reader};
use hypertide::{GraphData, HypergraphData};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// A file under `data/FOLDER`.
pub(crate) fn path(folder: &str, name: &str) -> String {
    format!("{}/data/{folder}/{name}.txt", std::env::var("HYPERTIDE_DATA").unwrap_or_default())
}

/// Whether a row is to be measured: with `HYPERTIDE_ONLY`, only those whose names hold it.
pub(crate) fn is_wanted(name: &str) -> bool {
    name.contains(&std::env::var("HYPERTIDE_ONLY").unwrap_or_default())
}

/// The named real hypergraphs, as far as their files are there.
pub(crate) fn hypergraphs<'a>(names: &'a [&'a str]) -> impl Iterator<Item = (&'a str, HypergraphData)> {
    names.iter().filter(|name| is_wanted(name)).filter_map(|&name| {
        let heavy = path("heavy", name);
        let found = [heavy.replace(".txt", ".hgr"), heavy].into_iter().find(|path| Path::new(path).exists());
        let read = hypertide::io::read(found.unwrap_or_else(|| path("hyper", name)));
        Some((name, read.inspect_err(|error| eprintln!("skipped: {error}")).ok()?.data))
    })
}

/// The fields that `expected-heavy.jsonl` has for a command on a file.
pub(crate) fn expected(command: &str, name: &str) -> Option<serde_json::Value> {
    let lines =
        std::fs::read_to_string(format!("{}/expected-heavy.jsonl", std::env::var("HYPERTIDE_DATA").ok()?)).ok()?;
    let mut cases = lines.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).expect("a line of JSON"));
    let is_the_run = |run: &str| run.starts_with(&format!("{command} ")) && run.contains(&format!("/{name}."));
    Some(cases.find(|case| case["run"].as_str().is_some_and(is_the_run))?["result"].take())
}

/// The named real graphs, as far as their files are there.
pub(crate) fn graphs<'a>(names: &'a [&'a str]) -> impl Iterator<Item = (&'a str, GraphData)> {
    names.iter().filter(|name| is_wanted(name)).filter_map(|&name| {
        let read = Reader::new().kind(Kind::Graph).read(path("graph", name)).and_then(|dataset| dataset.to_graph());
        Some((name, read.inspect_err(|error| eprintln!("skipped: {error}")).ok()?))
    })
}

/// The hyperedges {0, i}.
pub(crate) fn star(leaves: u32) -> HypergraphData {
    HypergraphData { members: (1..=leaves).map(|leaf| [0, leaf]).collect(), ..HypergraphData::default() }
}

/// Sizes are 1 plus a geometric number, up to `largest`; a vertex is `vertices · u^skew` for uniform u.
pub(crate) struct Shape {
    pub(crate) name: &'static str,
    hyperedges: u32,
    vertices: u32,
    mean_size: f64,
    largest: usize,
    skew: f64,
}

/// The shapes of the ESCHER paper.
pub(crate) const SHAPES: [Shape; 3] = [
    Shape { name: "Coauth", hyperedges: 2_599_087, vertices: 1_924_991, mean_size: 3.0, largest: 280, skew: 1.5 },
    Shape { name: "Tags", hyperedges: 5_675_497, vertices: 49_998, mean_size: 3.5, largest: 4, skew: 2.0 },
    Shape { name: "Threads", hyperedges: 9_705_709, vertices: 2_675_955, mean_size: 2.2, largest: 67, skew: 2.0 },
];

/// One hyperedge in each unit of time.
pub(crate) fn generated(shape: &Shape) -> HypergraphData {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let mut hyperedge = |_| {
        let size = 1 + (1..shape.largest).take_while(|_| random.random_bool(1.0 - 1.0 / shape.mean_size)).count();
        Vec::from_iter((0..size).map(|_| (random.random::<f64>().powf(shape.skew) * f64::from(shape.vertices)) as u32))
    };
    let members = (0..shape.hyperedges).map(&mut hyperedge).collect();
    HypergraphData { members, times: (0..shape.hyperedges.into()).map(Some).collect(), ..HypergraphData::default() }
}

/// With degrees that do not depend on the size.
pub(crate) fn uniform(hyperedges: u32) -> HypergraphData {
    generated(&Shape { hyperedges, vertices: hyperedges / 4 * 3, largest: 25, skew: 1.0, ..SHAPES[0] })
}
