//! Criterion benchmarks of the stores and kernels on generated data, to catch a change in speed.
//! Each runs on every back end that is present.

use criterion::Criterion;
use hypertide::*;

fn measure<B: Backend, A: Analysis<Hypergraph<B>> + Copy>(
    criterion: &mut Criterion,
    name: &str,
    on: (&str, &B),
    analysis: A,
) {
    let mut data = generate::power_law(10_000, 20_000, 60_000, 1).unwrap();
    data.times = (0..20_000).map(Some).collect();
    let (mut there, mut back) = (Batch::new(), Batch::new());
    for (key, set) in (20_000..).zip(generate::power_law(10_000, 20, 60, 2).unwrap().members.iter()) {
        there.add_pins(Key(key), set.iter().copied()).time(key as i64);
        back.delete_hyperedge(Key(key));
    }
    let mut live = Live::new(Hypergraph::from_data(on.1.clone(), &data).unwrap());
    let mut group = criterion.benchmark_group(name);
    group.sample_size(10).bench_function(format!("from scratch/{}", on.0), |bencher| {
        bencher.iter(|| live.store().compute(analysis).unwrap());
    });
    live.set_strategy(Strategy::Incremental);
    live.track(analysis).unwrap();
    group.bench_function(format!("a batch in and out/{}", on.0), |bencher| {
        bencher.iter(|| [&there, &back].map(|batch| live.apply(batch).unwrap()));
    });
}

fn kernels<B: MotifKernels + TemporalKernels + TriadKernels + TrussKernels>(criterion: &mut Criterion, on: (&str, &B)) {
    measure(criterion, "motifs", on, Motifs::new());
    measure(criterion, "temporal", on, Temporal::new(500));
    measure(criterion, "triads", on, Triads::new());
    measure(criterion, "truss", on, Truss::new());
}

fn main() {
    let criterion = &mut Criterion::default().configure_from_args();
    kernels(criterion, ("cpu", &Cpu::default()));
    #[cfg(feature = "cuda")]
    match Cuda::new(0) {
        Ok(cuda) if cuda.name() != "stand-in" => kernels(criterion, ("cuda", &cuda)),
        Ok(_) => eprintln!("CUDA is skipped: the stand-in is not a GPU"),
        Err(error) => eprintln!("CUDA is skipped: {error}"),
    }
    criterion.final_summary();
}
