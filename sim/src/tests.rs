//! The model against the paper's example and against cases worked out by hand.

use std::sync::Arc;

use hypertide_algos::{Hypergraph, PageRank};
use hypertide_core::backend::Chains;
use hypertide_cpu::Cpu;
use hypertide_cpu::trace::{Array, Event, Tracer};

use crate::cache::{Line, Sets};
use crate::memory::{Memory, Port};
use crate::pipeline::{Access, Pipeline, Role};
use crate::recorder::Recorder;
use crate::{Cache, Machine, Schedule};

/// One core, whose caches have one set each, of this many lines.
fn tiny(line: usize, [l1, l2, l3]: [usize; 3]) -> Machine {
    let (paper, sized) = (Machine::default(), |cache, ways| Cache { bytes: ways * line, ways, ..cache });
    Machine {
        cores: 1,
        line_bytes: line,
        l1: sized(paper.l1, l1),
        l2: sized(paper.l2, l2),
        l3: sized(paper.l3, l3),
        ..paper
    }
}

/// How long each access takes when it is alone.
fn latencies<const N: usize>(memory: &mut Memory, accesses: [(usize, Line, bool); N]) -> [f64; N] {
    let mut now = 0.0;
    accesses.map(|(core, line, write)| {
        now += 1000.0;
        memory.access(core, Port::L1, line, write, now) - now
    })
}

#[test]
fn the_papers_example_misses_twelve_times_against_eight() {
    /// As in the paper, the cache holds nothing but the values of vertices that hyperedges read.
    #[derive(Debug)]
    struct VertexValues(Recorder);

    impl Tracer for VertexValues {
        fn record(&self, side: usize, event: Event) {
            let is_other =
                matches!(event, Event::Access { array, .. } if !matches!(array, Array::Values { far: true, .. }));
            if side == 1 && !is_other {
                self.0.record(side, event);
            }
        }
    }

    let misses = [None, Some(Chains::new().min_weight(1).chunks(1))].map(|chains| {
        let sets = [vec![0, 4, 6], vec![1, 2, 3, 5], vec![0, 2, 4], vec![1, 3, 6]];
        let mut hypergraph = Hypergraph::from_edges(Cpu::default(), sets).unwrap();
        let tracer = Arc::new(VertexValues(Recorder::new(&tiny(8, [1, 1, 4]), Schedule::Engine)));
        hypergraph.schedule(chains).unwrap();
        hypergraph.incidence_mut().set_tracer(tracer.clone());
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        pool.install(|| hypergraph.compute(PageRank::new().iterations(1))).unwrap();
        tracer.0.figures().memory_accesses
    });
    assert_eq!(misses, [12, 8]);
}

#[test]
fn a_set_loses_its_least_recent_line() {
    let mut sets = Sets::new(Cache { bytes: 4 * 64, ways: 2, latency: 1 }, 64, false);
    assert_eq!([0, 2, 1].map(|line| sets.insert(line, ())), [None; 3]);
    assert!(sets.get(0).is_some());
    assert_eq!(
        [4, 6, 3, 5].map(|line| sets.insert(line, ()).map(|victim| victim.0)),
        [Some(2), Some(0), None, Some(1)]
    );
}

#[test]
fn each_level_adds_its_latency() {
    let mut memory = Memory::new(&tiny(64, [1, 2, 4]));
    let reads = [0, 0, 1, 0, 2, 1].map(|line| (0, line, false));
    assert_eq!(latencies(&mut memory, reads), [143.0, 3.0, 143.0, 9.0, 143.0, 33.0]);
    assert_eq!(memory.accesses, [3]);
}

#[test]
fn l3_takes_its_victim_from_every_level_and_writes_it_back_if_dirty() {
    let mut memory = Memory::new(&tiny(64, [4, 4, 2]));
    // The hit in L1 does not make line 0 recent in L3.
    let accesses = [(0, 0, true), (0, 1, false), (0, 0, false), (0, 2, false), (0, 0, false)];
    assert_eq!(latencies(&mut memory, accesses).map(|cycles| cycles > 100.0), [true, true, false, true, true]);
    assert_eq!(memory.accesses, [5]);
}

#[test]
fn a_write_takes_the_line_from_other_cores() {
    let mut memory = Memory::new(&Machine { cores: 2, hop_latency: 0, ..Machine::default() });
    let accesses =
        [(0, 7, false), (1, 7, false), (1, 7, true), (1, 7, true), (0, 7, false), (1, 7, false), (1, 7, true)];
    assert_eq!(latencies(&mut memory, accesses), [143.0, 33.0, 39.0, 3.0, 39.0, 3.0, 39.0]);
}

#[test]
fn misses_overlap_unless_one_needs_another_and_queue_at_their_controller() {
    let drained = |roles: &[Role], misses| {
        let mut memory = Memory::new(&Machine { controllers: 1, ..tiny(64, [8, 8, 8]) });
        let mut core = Pipeline::new(0, Port::L1, 1.0, 48, misses);
        roles
            .iter()
            .zip(0..)
            .for_each(|(&role, line)| core.issue(&mut memory, Access { array: 0, line, role, write: false }));
        core.drained
    };
    assert_eq!(drained(&[Role::Free; 3], 10), 143.0 + 2.0 * 11.0);
    assert_eq!(drained(&[Role::Free; 3], 1), 3.0 * 143.0);
    assert_eq!(drained(&[Role::Offset, Role::Item, Role::Target], 10), 3.0 * 143.0);
}
