//! The simulator on the real engine.

use std::collections::BTreeMap;
use std::fmt::Debug;

use hypertide::sim::{Figures, Machine, Program, Schedule};
use hypertide::*;
use proptest::prelude::Just;

use crate::analytics::plain::{Plain, Values, apart};
use crate::support::for_all;
use crate::support::history::Shape;
use crate::support::model::Model;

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
fn programs_that_push_meet_the_definitions_under_every_schedule() {
    for_all(12, Shape { rare_size: 12, ..Shape::new(25, 4) }.history(30, 2, Just(6)), |history| {
        // The batches leave free slots.
        let (mut model, mut store) = Model::build(&Cpu::default(), &history.start);
        history.batches.iter().for_each(|operations| drop(store.apply(&model.apply(operations)).unwrap()));
        let plain = Plain::of_hypergraph(&model);
        let Some(&source) = plain.ids.first() else { return };
        let mut machine = small_machine();
        (machine.cores, machine.chains) = (3, Chains::new().min_weight(1));
        for schedule in SCHEDULES {
            let run =
                |program| Values::from_iter(machine.push(&store, program, schedule, &Monitor::default()).unwrap().0);
            let reached =
                |program| Values::from_iter(run(program).into_iter().filter(|(_, distance)| distance.is_finite()));
            assert_eq!(reached(Program::Bfs(source)), plain.distances(source, false));
            assert_eq!(reached(Program::ShortestPaths(source)), plain.distances(source, true));
            assert_eq!(
                run(Program::Cores),
                Values::from_iter(plain.cores().into_iter().map(|(id, core)| (id, core.into())))
            );
            assert!(
                apart(run(Program::PageRank(100)).into_iter(), &plain.ranks(|_| 1.0 / plain.ids.len() as f64)) < 1e-6
            );
            assert!(apart(run(Program::Betweenness(source)).into_iter(), &plain.betweenness(|id| id == source)) < 1e-9);
            let (joins, labels, names) = (run(Program::IndependentSet), run(Program::Components), plain.components());
            assert!(plain.is_maximal_independent(|id| joins[&id] == 1.0));
            assert!(
                names.iter().all(|(a, one)| names.iter().all(|(b, other)| (one == other) == (labels[a] == labels[b])))
            );
        }
    });
}

#[test]
fn a_push_reads_the_papers_arrays_and_writes_what_it_reaches() {
    let run = |machine: Machine, schedule| {
        machine.push(&interleaved(), Program::PageRank(2), schedule, &Monitor::default()).unwrap().1
    };
    // Offsets and ids have 4 bytes, and values 8. Caches that hold everything write nothing back.
    let figures = run(Machine::default(), Schedule::Index);
    let expected = [4000 * 4 / 64, 4000 * 8 / 64, 4000 * 12 * 4 / 64];
    assert_eq!(
        ["hyperedge_offset", "hyperedge_value", "incident_vertex"].map(|array| count(&figures, array)),
        expected
    );
    let [hygra, engine] = [Schedule::Index, Schedule::Engine].map(|schedule| run(small_machine(), schedule));
    assert!(2 * count(&engine, "vertex_value") < count(&hygra, "vertex_value"), "{hygra:?} {engine:?}");
    let unknown = small_machine().push(&interleaved(), Program::Bfs(9999), Schedule::Index, &Monitor::default());
    assert_eq!(unknown.unwrap_err(), Error::UnknownVertex(9999));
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
