//! The module `sim`.

use std::fmt::Debug;

use hypertide::sim::{Cache, Figures, Machine, Schedule};
use hypertide::{Analysis, Chains, Cpu, Hypergraph, Monitor, Result};

use super::Plain;

implements!(Schedule: Plain, Clone, Copy, Debug, PartialEq, Eq);

const _: [Schedule; 3] = [Schedule::Index, Schedule::Chains, Schedule::Engine];

implements!(Cache: Plain, Clone, Copy, Debug, PartialEq, Eq);

fn cache_fields(it: Cache) {
    let _: usize = it.bytes;
    let _: usize = it.ways;
    let _: u32 = it.latency;
}

implements!(Figures: Plain, Clone, Debug, PartialEq, Eq);

fn figures_fields(it: Figures) {
    let _: u64 = it.memory_accesses;
    let _: Vec<(&'static str, u64)> = it.by_array;
    let _: u64 = it.cycles;
}

implements!(Machine: Plain, Clone, Copy, Debug, Default, PartialEq);

fn machine_fields(it: Machine) {
    let _: usize = it.cores;
    let _: usize = it.line_bytes;
    let _: Cache = it.l1;
    let _: Cache = it.l2;
    let _: Cache = it.l3;
    let _: u32 = it.hop_latency;
    let _: u32 = it.memory_latency;
    let _: usize = it.controllers;
    let _: u32 = it.line_cycles;
    let _: usize = it.in_flight;
    let _: usize = it.misses;
    let _: f64 = it.engine_cycle;
    let _: usize = it.chain_fifo;
    let _: usize = it.edge_fifo;
    let _: Chains = it.chains;
}

fn machine() {
    let _: fn(Machine, f64) -> Result<Machine> = Machine::scale_caches;
    let _: fn(&Machine) -> Result<()> = Machine::check;

    fn run<A: Analysis<Hypergraph<Cpu>>>(
        it: &Machine,
        hypergraph: &Hypergraph<Cpu>,
        analysis: A,
        schedule: Schedule,
    ) -> Result<(A::Output, Figures)> {
        Machine::run(it, hypergraph, analysis, schedule)
    }

    fn run_with<A: Analysis<Hypergraph<Cpu>>>(
        it: &Machine,
        hypergraph: &Hypergraph<Cpu>,
        analysis: A,
        schedule: Schedule,
        monitor: &Monitor,
    ) -> Result<(A::Output, Figures)> {
        Machine::run_with(it, hypergraph, analysis, schedule, monitor)
    }
}
