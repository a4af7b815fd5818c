//! Measures our side of the figures in `docs/performance.md`, and prints them as Markdown tables.
//!
//! `HYPERTIDE_DATA=FOLDER cargo bench --bench figures -- [SECTION…]`; with no section, all run.

mod analytics;
mod backends;
mod chains;
mod charts;
mod churn;
mod graphs;
mod inputs;
mod measure;
mod motifs;
mod reading;
mod scale;
mod store;
mod triads;
mod truss;

/// That of the program and the Python package.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Each section's name and what runs it.
const SECTIONS: &[(&str, fn())] = &[
    ("machine", measure::machine),
    ("store", store::run),
    ("store-memory", store::memory),
    ("motifs", motifs::count),
    ("motifs-large", motifs::large),
    ("motif-batches", motifs::batches),
    ("motif-auto", motifs::auto),
    ("temporal", triads::temporal),
    ("triads", triads::vertex_triads),
    ("truss", truss::decompose),
    ("truss-graphs", truss::graphs),
    ("truss-batches", truss::batches),
    ("reading", reading::run),
    ("backends", backends::side_by_side),
    #[cfg(feature = "cuda")]
    ("traffic", backends::traffic),
    ("escher", scale::escher),
    ("tenfold", scale::tenfold),
    ("charts", charts::draw),
    ("graph-updates", graphs::updates),
    ("graph-kernels", graphs::kernels),
    ("analytics", analytics::from_scratch),
    ("repairs", analytics::repairs),
    ("repairs-large", analytics::large_repairs),
    ("analytics-auto", analytics::auto),
    ("chains", chains::real_files),
    ("chains-large", chains::communities),
    ("simulated", chains::simulated),
    ("simulated-scaled", chains::scaled),
    ("simulated-sweeps", chains::sweeps),
    // One line a section.
];

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    if let Some(unknown) = wanted.iter().find(|name| SECTIONS.iter().all(|(known, _)| known != name)) {
        let known: Vec<&str> = SECTIONS.iter().map(|&(name, _)| name).collect();
        eprintln!("no section is called {unknown}; there are {}", known.join(", "));
        std::process::exit(2);
    }
    for (name, run) in SECTIONS.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|one| one == name)) {
        println!("\n## {name}");
        run();
    }
}
