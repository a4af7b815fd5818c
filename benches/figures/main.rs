//! Measures our side of the figures in `docs/performance.md`, and prints them as Markdown tables.
//!
//! `benches/run` starts it, with the sections to run; with none, all run.

mod analytics;
mod apart;
mod backends;
mod chains;
mod chgraph;
mod churn;
#[cfg(feature = "cuda")]
mod cuda_work;
mod estimates;
mod graphs;
mod inputs;
mod instances;
mod measure;
mod measures;
mod motifs;
mod python;
mod reading;
mod replays;
mod rmat;
mod scale;
#[cfg(unix)]
mod serial;
mod store;
mod triads;
mod truss;
mod workload;

/// This is the allocator of the program and the Python package.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Each section's name and what runs it.
const SECTIONS: &[(&str, fn())] = &[
    ("machine", measure::machine),
    ("motifs", motifs::count),
    ("motif-rows", motifs::rows),
    ("motif-parts", motifs::parts),
    ("motifs-large", motifs::large),
    ("motifs-public", motifs::public),
    ("motif-batches", motifs::batches),
    ("motif-auto", motifs::auto),
    ("instances", instances::instances),
    ("candidates", instances::candidates),
    ("estimates", estimates::files),
    ("estimates-large", estimates::shapes),
    ("exact-large", estimates::exact_batches),
    ("store", store::run),
    ("store-memory", store::memory),
    ("temporal", triads::temporal),
    ("triads", triads::vertex_triads),
    ("higher-order", measures::higher_order),
    ("measures", measures::from_scratch),
    ("measure-batches", measures::batches),
    ("distances", measures::distances),
    ("truss", truss::decompose),
    ("truss-heavy", truss::heavy),
    ("truss-graphs", truss::graphs),
    ("truss-batches", truss::batches),
    ("graph-updates", graphs::updates),
    ("graph-growth", graphs::growth),
    ("graph-views", graphs::views),
    ("graph-kernels", graphs::kernels),
    ("analytics", analytics::from_scratch),
    ("repairs", analytics::repairs),
    ("analytics-auto", analytics::auto),
    ("pagerank", replays::pagerank),
    ("replays", replays::run),
    ("chains", chains::real_files),
    ("chains-large", chains::communities),
    ("simulated", chgraph::run),
    ("escher", scale::escher),
    ("tenfold", scale::tenfold),
    // It reads the processor time of the process, through a call that Windows lacks.
    #[cfg(unix)]
    ("serial", serial::run),
    ("reading", reading::run),
    ("python", python::run),
    ("backends", backends::side_by_side),
    ("traffic", backends::traffic),
    #[cfg(feature = "cuda")]
    ("cuda-work", cuda_work::run),
];

fn main() {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    if let [flag, job, first, second] = &arguments[..]
        && flag == apart::FLAG
    {
        return apart::serve([job, first, second]);
    }
    let wanted: Vec<String> = arguments.into_iter().filter(|argument| !argument.starts_with('-')).collect();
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
