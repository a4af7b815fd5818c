//! The serial share of each main path: how much of its work one of two threads does while the other sleeps.

use hypertide::*;
use rustix::time::{ClockId, clock_gettime};

use crate::analytics::hub;
use crate::churn::{Churn, whole_seconds};
use crate::inputs::{hypergraphs, is_wanted};
use crate::measure::{median, table, timed};
use crate::rmat::{MILD, Rmat, batch_of};
use crate::workload::Workload;

/// Work `s` on one thread and `p` on two takes `s + p / 2` by the clock, and `s + p` of processor time. Both come
/// from one run, so the machine's speed cancels.
fn share<T>(work: impl FnOnce() -> T) -> f64 {
    let now = || std::time::Duration::try_from(clock_gettime(ClockId::ProcessCPUTime)).expect("a time").as_secs_f64();
    let start = now();
    let (_result, clock) = timed(work);
    // The kernel books a thread's time only when it stops running.
    std::thread::sleep(std::time::Duration::from_millis(2));
    (2.0 * clock / (now() - start) - 1.0).clamp(0.0, 1.0)
}

/// Runs `work` on two threads. On Linux each keeps to a core: left alone, both sometimes queue on one.
fn on_two_cores<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2);
    #[cfg(target_os = "linux")]
    let pool = pool.start_handler(|index| {
        use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};
        let (allowed, mut own) = (sched_getaffinity(None).expect("our own cores"), CpuSet::new());
        own.set((0..CpuSet::MAX_CPU).filter(|&core| allowed.is_set(core)).nth(index).expect("two cores"));
        sched_setaffinity(None, &own).expect("an allowed core");
    });
    pool.build().expect("a thread pool").install(work)
}

fn row(name: &str, run: impl FnMut() -> f64 + Send) {
    if is_wanted(name) {
        println!("| {name} | {:.1} |", 100.0 * on_two_cores(|| median(run)));
    }
}

fn whole(name: &str, file: &str, analysis: impl Analysis<Hypergraph<Cpu>> + Copy) {
    for (_, data) in hypergraphs(&[file]) {
        row(&format!("{name}, {file}"), || share(|| whole_seconds(&data, analysis)));
    }
}

fn repair<S: Store>(name: &str, mut workload: Workload<S>, analysis: impl Analysis<S>) {
    workload.live.set_strategy(Strategy::Incremental);
    on_two_cores(|| workload.live.track(analysis).unwrap());
    row(name, || {
        let batch = workload.batch();
        share(|| workload.live.apply(&batch).unwrap())
    });
}

pub(crate) fn run() {
    table("Path | Serial share, %");
    ["email-Eu", "tags-ask-ubuntu", "threads-math-sx"].iter().for_each(|file| whole("h-motifs", file, Motifs::new()));
    whole("Temporal motifs", "email-Eu.temporal", Temporal::new(86_400));
    ["tags-math-sx", "threads-math-sx"].iter().for_each(|file| whole("Vertex triads", file, Triads::new()));
    ["coauth-MAG-10", "tags-ask-ubuntu"].iter().for_each(|file| whole("Trussness", file, Truss::new()));
    for (file, data) in hypergraphs(&["threads-math-sx"]) {
        let store = || Hypergraph::from_data(Cpu::default(), &data).unwrap();
        row(&format!("Building the block store, {file}"), || share(store));
        let (mut churn, mut changing) = Churn::new(&data, 50_000);
        row(&format!("A batch of 50,000 on it, {file}"), || {
            let batch = churn.batch();
            share(|| changing.apply(&batch).unwrap())
        });
        repair(&format!("Repairing vertex triads, 1% of {file}"), Workload::of_hyperedges(&data, 0.01), Triads::new());
        repair(&format!("Repairing cores, 1% of {file}"), Workload::of_hyperedges(&data, 0.01), Cores::new());
        let store = store();
        let source = hub(&store);
        row(&format!("BFS, {file}"), || share(|| store.compute(Bfs::new(source)).unwrap()));
        row(&format!("Components, {file}"), || share(|| store.compute(Components::new()).unwrap()));
        row(&format!("Cores, {file}"), || share(|| store.compute(Cores::new()).unwrap()));
        row(&format!("PageRank, {file}"), || share(|| store.compute(PageRank::new().iterations(20)).unwrap()));
    }
    for (file, data) in hypergraphs(&["email-Eu", "tags-ask-ubuntu", "threads-math-sx"]) {
        repair(&format!("Repairing h-motifs, 1% of {file}"), Workload::of_hyperedges(&data, 0.01), Motifs::new());
    }
    for (file, data) in hypergraphs(&["coauth-MAG-10"]) {
        repair(&format!("Repairing trussness, 1,000 pins of {file}"), Workload::of_pins(&data, 1000), Truss::new());
    }
    let data = Rmat::graph(MILD);
    let build = || Graph::from_data(Cpu::default(), &data, Storage::Dcsr).unwrap();
    row("Building DCSR, R-MAT", || share(build));
    let (mut graph, mut random) = (build(), Rmat(2));
    row("Triangles, R-MAT", || share(|| graph.compute(Triangles::new()).unwrap()));
    row("A batch of 100,000 on DCSR, R-MAT", || {
        let batch = batch_of(&random.edges(MILD, 50_000), EdgeBatch::insert);
        share(|| graph.apply(&batch).unwrap())
    });
}
