//! The same jobs on each back end that is present, and what crosses to a GPU in a batch.

use hypertide::*;
use hypertide_core::backend::{Traversal, TriangleKernels};

use crate::measure::{median, table, timed};

/// What is measured: the seconds of some work, or its traffic.
trait Meter {
    fn measure(&mut self, job: &str, work: &mut dyn FnMut());
}

/// Computes a result, and then follows a batch and its inverse.
fn job<S: Store, A: Analysis<S> + Clone>(
    name: &str,
    store: S,
    analysis: A,
    batches: &[S::Batch; 2],
    meter: &mut dyn Meter,
) {
    let mut live = Live::new(store);
    live.set_strategy(Strategy::Incremental);
    meter.measure(&format!("{name}: from scratch"), &mut || {
        let result = live.track(analysis.clone()).expect("a result");
        live.untrack(result);
    });
    live.track(analysis).expect("a result");
    follow(&format!("{name}: a batch in and out"), live, batches, meter);
}

fn follow<S: Store>(name: &str, mut live: Live<S>, batches: &[S::Batch; 2], meter: &mut dyn Meter) {
    meter.measure(name, &mut || batches.iter().for_each(|batch| _ = live.apply(batch).expect("a valid batch")));
}

/// Every job, on `size` hyperedges or four times as many edges, with batches of 100.
fn jobs<B>(backend: &B, size: u32, meter: &mut dyn Meter)
where
    B: MotifKernels + TemporalKernels + TriadKernels + TrussKernels + Backend<Edges: Traversal + TriangleKernels>,
{
    let random = |count, seed| generate::power_law(size, count, 3 * count, seed).expect("valid sizes");
    let data = HypergraphData { times: (0..size.into()).map(Some).collect(), ..random(size, 1) };
    let hypergraph = || Hypergraph::from_data(backend.clone(), &data).expect("a store");
    let mut batches = [Batch::new(), Batch::new()];
    for (at, set) in (size..).zip(random(100, 2).members.iter()) {
        batches[0].add_pins(Key(at.into()), set.iter().copied()).time(at.into());
        batches[1].delete_hyperedge(Key(at.into()));
    }
    follow("block store: a batch in and out", Live::new(hypergraph()), &batches, meter);
    job("h-motifs", hypergraph(), Motifs::new(), &batches, meter);
    job("temporal motifs", hypergraph(), Temporal::new(500), &batches, meter);
    job("vertex triads", hypergraph(), Triads::new(), &batches, meter);
    job("truss", hypergraph(), Truss::new(), &batches, meter);

    let data = generate::rmat(size.ilog2(), 4 * size, 1).expect("a valid scale");
    let graph = || Graph::from_data(backend.clone(), &data, Storage::Dcsr).expect("a store");
    let mut batches = [EdgeBatch::new(), EdgeBatch::new()];
    for [from, to] in generate::rmat(size.ilog2(), 100, 2).expect("a valid scale").edges {
        batches[0].insert(from, to);
        batches[1].delete(from, to);
    }
    follow("packed memory array: a batch in and out", Live::new(graph()), &batches, meter);
    job("triangles", graph(), Triangles::new(), &batches, meter);
    job("BFS", graph(), Bfs::new(0), &batches, meter);
    job("components", graph(), Components::new(), &batches, meter);
    job("PageRank", graph(), PageRank::new(), &batches, meter);
}

impl Meter for Vec<(String, f64)> {
    fn measure(&mut self, job: &str, work: &mut dyn FnMut()) {
        // The first run compiles kernels.
        work();
        self.push((job.into(), median(|| timed(&mut *work).1)));
    }
}

fn seconds<B>(backend: &B) -> Vec<(String, f64)>
where
    B: MotifKernels + TemporalKernels + TriadKernels + TrussKernels + Backend<Edges: Traversal + TriangleKernels>,
{
    let mut rows = Vec::new();
    jobs(backend, 1 << 17, &mut rows);
    rows
}

#[cfg(feature = "cuda")]
fn gpu_seconds() -> Result<Vec<(String, f64)>, String> {
    let cuda = Cuda::new(0).map_err(|error| error.to_string())?;
    if cuda.name() == "stand-in" {
        Err("the driver is the stand-in, which is never timed".into())
    } else {
        Ok(seconds(&cuda))
    }
}

#[cfg(not(feature = "cuda"))]
fn gpu_seconds() -> Result<Vec<(String, f64)>, String> {
    Err("the feature `cuda` is off".into())
}

pub(crate) fn side_by_side() {
    let gpu = gpu_seconds().inspect_err(|why| println!("\nNo GPU, so CUDA is skipped: {why}.")).unwrap_or_default();
    table("Job | CPU | CUDA");
    for (index, (job, cpu)) in seconds(&Cpu::default()).into_iter().enumerate() {
        let gpu = gpu.get(index).map_or("skipped".into(), |(_, seconds)| format!("{:.3} ms", 1e3 * seconds));
        println!("| {job} | {:.3} ms | {gpu} |", 1e3 * cpu);
    }
}

#[cfg(feature = "cuda")]
impl Meter for (Cuda, Vec<(String, Traffic)>) {
    fn measure(&mut self, job: &str, work: &mut dyn FnMut()) {
        if job.contains("batch") {
            let before = self.0.traffic();
            work();
            self.1.push((job.into(), self.0.traffic() - before));
        }
    }
}

#[cfg(not(feature = "cuda"))]
pub(crate) fn traffic() {
    println!("\nSkipped: the feature `cuda` is off.");
}

/// Launches and bytes, which are the same on the stand-in as on a GPU but for the parts that long work is cut into.
#[cfg(feature = "cuda")]
pub(crate) fn traffic() {
    let Ok(cuda) = Cuda::new(0).inspect_err(|why| println!("\nSkipped: {why}.")) else { return };
    let [small, large] = [1 << 11, 1 << 14].map(|size| {
        let mut meter = (cuda.clone(), Vec::new());
        jobs(&cuda, size, &mut meter);
        meter.1
    });
    table("Job | Launches, small / 8× larger store | Bytes up | Bytes down");
    for ((job, small), (_, large)) in small.into_iter().zip(large) {
        let both = |count: fn(Traffic) -> u64| format!("{} / {}", count(small), count(large));
        println!("| {job} | {} | {} | {} |", both(|t| t.launches), both(|t| t.uploaded), both(|t| t.downloaded));
    }
}
