//! Bounds on the work of the kernels, as the stand-in counts it. On a real GPU these tests have nothing to look at.

use std::ops::ControlFlow;

use hypertide::*;

use crate::support::cuda;

/// The back end on a stand-in with this many multiprocessors.
pub(super) fn with_multiprocessors(count: u64) -> Option<(Cuda, StandIn)> {
    StandIn::get().inspect(|stand_in| stand_in.set("MULTIPROCESSORS", count)).map(|stand_in| (cuda(), stand_in))
}

fn timed(members: Lists) -> HypergraphData {
    HypergraphData { times: (0..members.len() as i64).map(Some).collect(), members, ..Default::default() }
}

#[test]
fn h_motifs_take_fewer_accesses_than_there_are_triples() {
    let Some((backend, stand_in)) = with_multiprocessors(1) else { return };
    let store = Hypergraph::from_edges(backend, (0..900).map(|at| [at % 3, 3 + at % 13, 16 + at % 29])).unwrap();
    let (counts, account) = stand_in.account_for(|| store.compute(Motifs::new()).unwrap());
    assert!(u128::from(account.accesses()) < counts.total(), "{} for {}", account.accesses(), counts.total());
}

#[test]
fn repeats_of_a_set_are_counted_by_multiplication() {
    let Some((backend, stand_in)) = with_multiprocessors(1) else { return };
    let data = timed((0..6000).map(|at| [at % 3, (at + 1) % 3]).collect());
    let store = Hypergraph::from_data(backend, &data).unwrap();
    let (counts, account) = stand_in.account_for(|| store.compute(Temporal::new(1 << 40)).unwrap());
    assert_eq!(counts.total(), 6000 * 5999 * 5998 / 6);
    assert!(account.accesses() < 2000 * 6000, "{}", account.accesses());
}

#[track_caller]
fn assert_spread(launch: &Launch) {
    assert!(100 * launch.longest_block < launch.accesses() && launch.threads > 100 * 128, "{launch:?}");
}

#[test]
fn a_hub_is_split_over_many_blocks() {
    let Some((backend, stand_in)) = with_multiprocessors(108) else { return };
    let store = Hypergraph::from_edges(backend, (1..=40_000).map(|leaf| [0, leaf])).unwrap();
    for account in [
        stand_in.account_for(|| store.compute(Bfs::new(1)).unwrap()).1,
        stand_in.account_for(|| store.compute(Cores::new()).unwrap()).1,
        stand_in.account_for(|| store.compute(PageRank::new().iterations(2)).unwrap()).1,
    ] {
        assert_spread(account.launches.iter().max_by_key(|launch| launch.accesses()).unwrap());
    }
}

/// The whole count has 10¹³ triples, so it is cancelled after its first launches.
#[test]
fn a_launch_of_a_motif_count_is_bounded_by_its_work() {
    let Some((backend, stand_in)) = with_multiprocessors(10) else { return };
    let store = Hypergraph::from_edges(backend.clone(), (1..=40_000).map(|leaf| [0, leaf])).unwrap();
    let has_classified = move || backend.launched().contains(&("count_patterns", true));
    let stop = Monitor::new(move |_| if has_classified() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) });
    let (outcome, account) = stand_in.account_for(|| store.compute_with(Motifs::new(), &stop));
    assert_eq!(outcome, Err(Error::Cancelled));
    for kernel in ["gather_ends", "count_patterns"] {
        assert_spread(account.launches.iter().find(|launch| launch.kernel == kernel).unwrap());
    }
    assert!(account.launches.iter().all(|launch| launch.accesses() < 10 * 30_000_000));
}

#[test]
fn a_list_that_loses_nearly_all_is_merged_by_many_blocks() {
    let Some((backend, stand_in)) = with_multiprocessors(108) else { return };
    let mut store = Hypergraph::from_edges(backend, (0..40_000).map(|_| [0])).unwrap();
    let mut batch = Batch::new();
    (1..40_000).for_each(|key| batch.delete_hyperedge(Key(key)));
    let (_, account) = stand_in.account_for(|| store.apply(&batch).unwrap());
    let merge = account.launches.iter().find(|launch| launch.kernel == "merge_edits").unwrap();
    assert!(20 * merge.longest_block < merge.accesses(), "{merge:?}");
}

#[test]
fn a_thousand_rounds_need_few_waits_of_the_host() {
    let Some((backend, stand_in)) = with_multiprocessors(1) else { return };
    // A path is peeled from both ends, and a tube of triangles likewise.
    let path = Graph::from_edges(backend.clone(), (0..2000).map(|at| [at, at + 1])).unwrap();
    let around = |at: u32| [at / 5 * 5 + (at + 1) % 5, at + 5, at / 5 * 5 + 5 + (at + 1) % 5].map(|other| [at, other]);
    let tube = Hypergraph::from_edges(backend, (0..5000).flat_map(around)).unwrap();
    let waits = [
        stand_in.account_for(|| assert_eq!(path.compute(Bfs::new(0)).unwrap().farthest(), 2000)).1.waits,
        stand_in.account_for(|| assert_eq!(path.compute(Cores::new()).unwrap().max(), Some(1))).1.waits,
        stand_in.account_for(|| assert_eq!(tube.compute(Truss::new()).unwrap().max(), Some(1))).1.waits,
        stand_in.account_for(|| drop(path.compute(Betweenness::new().source(0)).unwrap())).1.waits,
        stand_in
            .account_for(|| assert_eq!(path.compute(PageRank::new().iterations(1000)).unwrap().iterations(), 1000))
            .1
            .waits,
    ];
    assert!(waits.iter().all(|&waits| waits < 50), "{waits:?}");
}

/// The accesses for a batch of 100 that goes into a store of `size` hyperedges and out again, after a first such pair
/// has made room. Each hyperedge lies among 12 vertices in a row, so degrees do not grow with the store.
fn accesses_of_batches(backend: &Cuda, stand_in: StandIn, size: u32, analysis: impl Analysis<Hypergraph<Cuda>>) -> u64 {
    let set = |at: u32, salt: u32| {
        [0, 1, 2].map(|place| {
            at / 2
                + ((at + salt) * 3 + place).wrapping_mul(0x9e37_79b9).rotate_left(13).wrapping_mul(0x85eb_ca6b)
                    / (u32::MAX / 12 + 1)
        })
    };
    let mut live = Live::new(Hypergraph::from_edges(backend.clone(), (0..size).map(|at| set(at, 0))).unwrap());
    live.set_strategy(Strategy::Incremental);
    let (tracked, mut batches) = (live.track(analysis).unwrap(), [Batch::new(), Batch::new()]);
    for at in 0..100 {
        batches[0].add_pins(Key((size + at).into()), set(at * 10, 1 << 20));
        batches[1].delete_hyperedge(Key((size + at).into()));
    }
    let mut follow = || {
        batches
            .iter()
            .for_each(|batch| assert_eq!(live.apply(batch).unwrap().strategy(tracked), Some(Strategy::Incremental)))
    };
    follow();
    stand_in.account_for(follow).1.accesses()
}

#[test]
fn a_repair_of_a_truss_or_of_cores_follows_the_batch_and_not_the_store() {
    let Some((backend, stand_in)) = with_multiprocessors(1) else { return };
    let [small, large] = [1024, 8192].map(|size| {
        [
            accesses_of_batches(&backend, stand_in, size, Truss::new()),
            accesses_of_batches(&backend, stand_in, size, Cores::new()),
        ]
    });
    assert!(large[0] < small[0] * 3 / 2 && large[1] < small[1] * 3 / 2, "{large:?} against {small:?}");
}
