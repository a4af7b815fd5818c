use hypertide::frontend::{AnyLive, Need, Report, Value};
use hypertide::io::plot::Chart;
use hypertide::sim::{self, Figures, Machine, Program};
use hypertide::{Analysis, Betweenness, Bfs, Components, Cores, Cpu, Hypergraph, IndependentSet, PageRank};
use hypertide::{Monitor, ShortestPaths, Vertex};

use crate::failure::{Failure, Result};
use crate::flags::{Backend, Shared};
use crate::runner::{Followed, Form, Input, Part, Session};

type Store = Hypergraph<Cpu>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Algorithm {
    Bfs,
    Pagerank,
    Mis,
    Betweenness,
    Components,
    Cores,
    Sssp,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Schedule {
    Index,
    Chains,
    Engine,
    Push,
    PushChains,
    PushEngine,
}

/// Simulated memory accesses and cycles of an algorithm, with or without ChGraph's hardware
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  hypertide simulate papers.txt --algorithm pagerank --schedule engine --cache-scale 0.01"
)]
pub(crate) struct Args {
    /// What is run
    #[arg(long, value_enum, default_value = "pagerank")]
    algorithm: Algorithm,
    /// The order of each round: by index; along chains that the cores generate; or along chains from an engine, a
    /// hardware generator and prefetcher. With push, each active element pushes to its neighbours, as in Hygra: those
    /// three are the ChGraph paper's baseline, its GLA and ChGraph
    #[arg(long, value_enum, default_value = "index")]
    schedule: Schedule,
    /// Where bfs, sssp and betweenness start [default: a vertex of the highest degree]
    #[arg(long, value_name = "V")]
    source: Option<String>,
    /// The rounds of pagerank
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u16).range(1..))]
    iterations: u16,
    /// Multiplies the size of every cache
    #[arg(long, value_name = "F", default_value_t = 1.0)]
    cache_scale: f64,
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    parts: Parts,
}

/// Makes a flag for each field of the machine, with that field's default.
macro_rules! parts {
    ($($flag:ident: $type:ty = $($field:ident).+, $help:literal;)*) => {
        #[derive(Debug, clap::Args)]
        #[command(next_help_heading = "The simulated machine")]
        struct Parts {
            $(
                #[arg(long, value_name = "N", help = $help, default_value_t = Machine::default().$($field).+)]
                $flag: $type,
            )*
        }

        impl Parts {
            fn machine(&self) -> Machine {
                let mut machine = Machine::default();
                $(machine.$($field).+ = self.$flag;)*
                machine
            }
        }
    };
}

parts! {
    cores: usize = cores, "Cores";
    line_bytes: usize = line_bytes, "Bytes in a cache line";
    l1_bytes: usize = l1.bytes, "The size of each core's L1";
    l1_ways: usize = l1.ways, "Its ways";
    l1_latency: u32 = l1.latency, "Its cycles";
    l2_bytes: usize = l2.bytes, "The size of each core's L2";
    l2_ways: usize = l2.ways, "Its ways";
    l2_latency: u32 = l2.latency, "Its cycles";
    l3_bytes: usize = l3.bytes, "The size of the shared L3";
    l3_ways: usize = l3.ways, "Its ways";
    l3_latency: u32 = l3.latency, "Its cycles";
    hop_latency: u32 = hop_latency, "Cycles for one hop on the mesh";
    memory_latency: u32 = memory_latency, "Cycles from L3 to idle memory and back";
    controllers: usize = controllers, "Memory controllers";
    line_cycles: u32 = line_cycles, "Cycles for which a line occupies its controller";
    in_flight: usize = in_flight, "Accesses that a core has in flight";
    misses: usize = misses, "How many of those may have missed L1";
    engine_cycle: f64 = engine_cycle, "Cycles of a core in one of the engine";
    chain_fifo: usize = chain_fifo, "Entries between the chain generator and the prefetcher";
    edge_fifo: usize = edge_fifo, "Pins between the prefetcher and the core";
}

pub(crate) fn run(mut args: Args) -> Result {
    args.shared.command = "simulate";
    let mut machine = args.parts.machine().scale_caches(args.cache_scale).map_err(Failure::usage)?;
    machine.chains = args.shared.chains();
    machine.check().map_err(Failure::usage)?;
    if args.shared.backend != Backend::Cpu {
        return Err(Failure::usage("the simulator is fed by the CPU's engine: use --backend cpu"));
    }
    let needs: &[Need] = if args.algorithm == Algorithm::Sssp { &[Need::Weights] } else { &[] };
    let mut input = Input::read(&args.shared, needs, None)?;
    let source = args.source.as_ref().map(|source| input.vertex(source)).transpose()?;
    let schedule = match args.schedule {
        Schedule::Index | Schedule::Push => sim::Schedule::Index,
        Schedule::Chains | Schedule::PushChains => sim::Schedule::Chains,
        Schedule::Engine | Schedule::PushEngine => sim::Schedule::Engine,
    };
    let pushes = matches!(args.schedule, Schedule::Push | Schedule::PushChains | Schedule::PushEngine);
    let simulation = Simulation { machine, schedule, pushes };
    let result = Followed::new(Part::default(), false, |any| {
        let AnyLive::Hypergraph(live) = any else { unreachable!("the session is on a hypergraph, on the CPU") };
        let (figures, mut report) = (simulation.figures(&args, live.store(), source)?, Report::new(any));
        report.field("simulated", true);
        report.field("memory_accesses", figures.memory_accesses);
        report.field("by_array", Value::map(std::collections::BTreeMap::from_iter(figures.by_array.iter().copied())));
        report.field("cycles", figures.cycles);
        report.headings = ["array", "accesses"];
        report.picture = Some(Box::new(move |_| {
            let bars = figures.by_array.iter().map(|&(name, count)| (name.into(), count as f64)).collect();
            let chart = Chart::Bars { x: "simulated memory accesses".into(), y: "array".into(), bars };
            (format!(": {} simulated cycles", figures.cycles), chart)
        }));
        Ok(report)
    });
    Session::open(input, Form::Hypergraph)?.follow(&[result])
}

/// A simulated machine, and the order in which it works.
struct Simulation {
    machine: Machine,
    schedule: sim::Schedule,
    pushes: bool,
}

impl Simulation {
    fn figures(&self, args: &Args, store: &Store, source: Option<Vertex>) -> hypertide::Result<Figures> {
        let hub = || store.vertices().into_iter().rev().max_by_key(|&vertex| store.degree(vertex).unwrap_or(0));
        let source = source.or_else(hub).filter(|&source| store.has_vertex(source));
        match (args.algorithm, source) {
            (Algorithm::Bfs, Some(source)) => self.run(store, Bfs::new(source), Program::Bfs(source)),
            (Algorithm::Sssp, Some(source)) => {
                self.run(store, ShortestPaths::new(source), Program::ShortestPaths(source))
            }
            (Algorithm::Betweenness, Some(source)) => {
                self.run(store, Betweenness::new().source(source), Program::Betweenness(source))
            }
            // A source that is gone reaches nothing, which takes what any run on an empty store does.
            (Algorithm::Bfs | Algorithm::Sssp | Algorithm::Betweenness, None) => {
                self.run(&Hypergraph::new(Cpu::default())?, Cores::new(), Program::Cores)
            }
            (Algorithm::Pagerank, _) => self.run(
                store,
                PageRank::new().iterations(args.iterations.into()),
                Program::PageRank(args.iterations.into()),
            ),
            (Algorithm::Mis, _) => self.run(store, IndependentSet::new(), Program::IndependentSet),
            (Algorithm::Components, _) => self.run(store, Components::new(), Program::Components),
            (Algorithm::Cores, _) => self.run(store, Cores::new(), Program::Cores),
        }
    }

    /// Runs one algorithm, as our engine has it or as a program that pushes.
    fn run(&self, store: &Store, analysis: impl Analysis<Store>, program: Program) -> hypertide::Result<Figures> {
        let Self { machine, schedule, pushes } = *self;
        Ok(if pushes {
            machine.push(store, program, schedule, &Monitor::default())?.1
        } else {
            machine.run(store, analysis, schedule)?.1
        })
    }
}
