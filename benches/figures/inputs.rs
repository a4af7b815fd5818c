//! The real hypergraphs that figures are measured on.

use hypertide::HypergraphData;

/// Those of these files under `data/hyper` that are there. `HYPERTIDE_ONLY` keeps those whose names hold it.
pub(crate) fn hypergraphs<'a>(names: &'a [&'a str]) -> impl Iterator<Item = (&'a str, HypergraphData)> {
    let only = std::env::var("HYPERTIDE_ONLY").unwrap_or_default();
    names.iter().filter(move |name| name.contains(&only)).filter_map(|&name| {
        let folder = std::env::var("HYPERTIDE_DATA").unwrap_or_default();
        let read = hypertide::io::read(format!("{folder}/data/hyper/{name}.txt"));
        Some((name, read.inspect_err(|error| eprintln!("skipped: {error}")).ok()?.data))
    })
}
