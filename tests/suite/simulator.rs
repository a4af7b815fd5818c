//! The simulator on the real engine.

use std::collections::BTreeMap;
use std::fmt::Debug;

use hypertide::sim::{Figures, Machine, Schedule};
use hypertide::*;

const SCHEDULES: [Schedule; 3] = [Schedule::Index, Schedule::Chains, Schedule::Engine];

/// Groups of hyperedges that share most of their vertices, dealt out so that no two of a group are near.
fn interleaved() -> Hypergraph<Cpu> {
    let members = |at: u32| (0..12).map(move |pin| (at % 500 * 12 + pin + at / 500 % 2) * 7919 % 6001);
    Hypergraph::from_edges(Cpu::default(), (0..4000).map(members)).unwrap()
}

fn small_machine() -> Machine {
    let mut machine = Machine::default().scale_caches(0.125).unwrap();
    (machine.cores, machine.l3.bytes) = (1, 32 << 10);
    machine
}

fn count(figures: &Figures, array: &str) -> u64 {
    figures.by_array.iter().find(|(name, _)| *name == array).unwrap().1
}

#[test]
fn every_schedule_gives_the_plain_result_and_the_same_figures_each_time() {
    fn check<A: Analysis<Hypergraph<Cpu>> + Copy, T: PartialEq + Debug>(
        analysis: A,
        view: fn(&A::Output) -> BTreeMap<u32, T>,
    ) {
        let hypergraph =
            Hypergraph::from_data(Cpu::default(), &generate::power_law(400, 900, 4000, 1).unwrap()).unwrap();
        for schedule in SCHEDULES {
            let run = || Machine::default().scale_caches(0.001).unwrap().run(&hypergraph, analysis, schedule).unwrap();
            let (output, figures) = run();
            assert_eq!(view(&output), view(&hypergraph.compute(analysis).unwrap()));
            assert_eq!(figures, run().1);
            assert_eq!(figures.memory_accesses, figures.by_array.iter().map(|(_, count)| count).sum::<u64>());
            assert!(count(&figures, "incident_hyperedge") > 0 && count(&figures, "vertex_value") > 0, "{figures:?}");
            assert_eq!(count(&figures, "oag_offset") > 0, schedule != Schedule::Index);
            assert_eq!(count(&figures, "chain_queue") > 0, schedule == Schedule::Chains);
        }
    }
    check(Bfs::new(0), |reach| reach.iter().collect());
    check(ShortestPaths::new(0), |reach| reach.iter().collect());
    // The simulator runs the power iteration, which a plain run takes only for a fixed number of rounds.
    check(PageRank::new().iterations(20), |ranks| ranks.iter().collect());
    check(IndependentSet::new(), |set| set.membership().iter().collect());
    check(Betweenness::new().source(0), |shares| shares.iter().collect());
    check(Components::new(), |parts| parts.iter().collect());
    check(Cores::new(), |cores| cores.iter().collect());
}

#[test]
fn caches_that_hold_everything_read_each_line_once() {
    let (_, figures) = Machine::default().run(&interleaved(), PageRank::new().iterations(3), Schedule::Index).unwrap();
    // A head is 12 bytes, a share 8, and a hyperedge of 12 vertices has a block of 64.
    let expected = [4000 * 12 / 64, 4000 * 8 / 64, 4000];
    assert_eq!(
        ["hyperedge_offset", "hyperedge_value", "incident_vertex"].map(|array| count(&figures, array)),
        expected
    );
}

#[test]
fn chains_spare_accesses_where_hyperedges_overlap_and_the_engine_spares_cycles() {
    let run = |schedule| small_machine().run(&interleaved(), PageRank::new().iterations(2), schedule).unwrap().1;
    let [index, chains, engine] = SCHEDULES.map(run);
    assert!(engine.memory_accesses < index.memory_accesses, "{index:?} {engine:?}");
    assert!(["vertex_value", "hyperedge_value"].iter().all(|array| count(&engine, array) < count(&index, array)));
    assert!(engine.cycles < index.cycles && engine.cycles < chains.cycles, "{index:?} {chains:?} {engine:?}");
}

#[test]
fn impossible_machines_are_refused() {
    let mut coreless = Machine::default();
    coreless.cores = 0;
    for machine in [coreless, Machine::default().scale_caches(1e30).unwrap()] {
        assert!(matches!(machine.run(&interleaved(), Cores::new(), Schedule::Index), Err(Error::InvalidArgument(_))));
    }
    assert!(Machine::default().scale_caches(0.0).is_err());
}
