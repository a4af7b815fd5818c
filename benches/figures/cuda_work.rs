//! The work of the CUDA kernels, as the stand-in for the driver counts it.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use hypertide::*;

use crate::inputs::{hypergraphs, is_wanted};
use crate::measure::{table, timed};

/// The multiprocessors of an A100. With the stand-in's usual one, a loop on the device has only four blocks.
const MULTIPROCESSORS: u64 = 108;

fn open(stand_in: StandIn, multiprocessors: u64) -> Cuda {
    stand_in.set("MULTIPROCESSORS", multiprocessors);
    Cuda::new(0).expect("the stand-in")
}

fn account<S: Store>(stand_in: StandIn, store: &S, analysis: impl Analysis<S>) -> Account {
    stand_in.account_for(|| analysis.compute(store, &Monitor::default()).map(drop).expect("a result")).1
}

fn real_data(stand_in: StandIn) {
    let cuda = open(stand_in, 1);
    // This compiles the kernels.
    account(stand_in, &Hypergraph::from_edges(cuda.clone(), [[1, 2]]).expect("a store"), Motifs::new());
    table("Job | Accesses | The stand-in's seconds");
    for (name, data) in hypergraphs(&["contact-primary-school", "contact-high-school.temporal"]) {
        let (store, is_timed) = (Hypergraph::from_data(cuda.clone(), &data).expect("a store"), !data.times.is_empty());
        let (account, seconds) = timed(|| {
            if is_timed {
                account(stand_in, &store, Temporal::new(600))
            } else {
                account(stand_in, &store, Motifs::new())
            }
        });
        println!(
            "| {} on {name} | {} | {seconds:.2} |",
            if is_timed { "temporal" } else { "h-motifs" },
            account.accesses()
        );
    }
}

/// Counts motifs up to this many reports of progress, of which each launch makes one. The whole count has 10¹³ triples.
fn first_launches(stand_in: StandIn, store: &Hypergraph<Cuda>, reports: u64) -> Account {
    let seen = AtomicU64::new(0);
    let stop = Monitor::new(move |_| {
        if seen.fetch_add(1, Relaxed) < reports { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    stand_in.account_for(|| store.compute_with(Motifs::new(), &stop).map(drop).unwrap_err()).1
}

/// The hyperedges {0, i, j}, with 200 vertices j. Of the launches that do a hundredth of a job or more, the worst is shown.
fn hub(stand_in: StandIn) {
    let members = Lists::from_iter((1..=40_000).map(|leaf| [0, leaf, 50_000 + leaf % 200]));
    let data = HypergraphData { members, times: (0..40_000).map(Some).collect(), ..Default::default() };
    let build = |multiprocessors| Hypergraph::from_data(open(stand_in, multiprocessors), &data).expect("a store");
    let row = |job: &str, run: &dyn Fn() -> Account| {
        if !is_wanted(&format!("hub {job}")) {
            return;
        }
        let account = run();
        let heavy = account.launches.iter().filter(|launch| 100 * launch.accesses() >= account.accesses());
        let share = |launch: &Launch| 100.0 * launch.longest_block as f64 / launch.accesses() as f64;
        let worst = heavy.max_by(|a, b| share(a).total_cmp(&share(b))).expect("a launch");
        let largest = account.launches.iter().max_by_key(|launch| launch.accesses()).expect("a launch");
        println!("| {job} | {:.2}% ({}) | {:.2}% ({}) |", share(largest), largest.kernel, share(worst), worst.kernel);
    };
    table("On a hub | The longest block of the largest launch | Of the worst launch");
    let small = build(8);
    row("h-motifs, the first launches", &|| first_launches(stand_in, &small, 2));
    let store = build(MULTIPROCESSORS);
    row("temporal motifs", &|| account(stand_in, &store, Temporal::new(100)));
    row("vertex triads", &|| account(stand_in, &store, Triads::new()));
    row("one truss", &|| account(stand_in, &store, Truss::new().k_out(9)));
    row("cores", &|| account(stand_in, &store, Cores::new()));
    row("BFS", &|| account(stand_in, &store, Bfs::new(1)));
    row("PageRank", &|| account(stand_in, &store, PageRank::new().iterations(3)));
    row("components", &|| account(stand_in, &store, Components::new()));
    row("betweenness", &|| account(stand_in, &store, Betweenness::new().source(1)));
}

/// A path and a tube of triangles are peeled from both ends, so each takes about 1,000 rounds or more.
fn waits(stand_in: StandIn) {
    let cuda = open(stand_in, 1);
    let path = |length: u32| Graph::from_edges(cuda.clone(), (0..length).map(|at| [at, at + 1])).expect("a store");
    let around = |at: u32| [at / 5 * 5 + (at + 1) % 5, at + 5, at / 5 * 5 + 5 + (at + 1) % 5].map(|other| [at, other]);
    let tube = Hypergraph::from_edges(cuda.clone(), (0..5000).flat_map(around));
    table("1,000 rounds | Waits of the host");
    for (job, account) in [
        ("trussness", account(stand_in, &tube.expect("a store"), Truss::new())),
        ("cores", account(stand_in, &path(2000), Cores::new())),
        ("BFS", account(stand_in, &path(1000), Bfs::new(0))),
        ("shortest paths", account(stand_in, &path(1000), ShortestPaths::new(0))),
        ("PageRank", account(stand_in, &path(1000), PageRank::new().iterations(1000))),
    ] {
        println!("| {job} | {} |", account.waits);
    }
}

/// The accesses for a batch that goes in and out again, after a first such pair has made room; and how it was followed.
fn batch<S: Store>(stand_in: StandIn, store: S, analysis: impl Analysis<S>, batches: &[S::Batch; 2]) -> (u64, bool) {
    let mut live = Live::new(store);
    live.set_strategy(Strategy::Incremental);
    let tracked = live.track(analysis).expect("a result");
    let mut follow = || {
        let ways = batches.each_ref().map(|batch| live.apply(batch).expect("a valid batch").strategy(tracked));
        ways == [Some(Strategy::Incremental); 2]
    };
    follow();
    let (is_repaired, account) = stand_in.account_for(follow);
    (account.accesses(), is_repaired)
}

fn growth(stand_in: StandIn) {
    let cuda = open(stand_in, 1);
    // In the first family a hyperedge lies among 12 vertices in a row, and so degrees do not grow with the store.
    let local = |size: u32, count: u32, seed: u32| {
        let vertex = |at: u32, place: u32| {
            (3 * (at + (seed << 20)) + place).wrapping_mul(0x9e37_79b9).rotate_left(13).wrapping_mul(0x85eb_ca6b)
                / (u32::MAX / 12 + 1)
        };
        Lists::from_iter((0..count).map(|at| [0, 1, 2].map(|place| at * (size / count) / 2 + vertex(at, place))))
    };
    let skewed =
        |size, count, seed: u32| generate::power_law(size, count, 3 * count, seed.into()).expect("valid sizes").members;
    let row = |job: &str, run: &dyn Fn(u32) -> (u64, bool)| {
        if is_wanted(&format!("growth {job}")) {
            let [(small, a), (large, b)] = [1 << 11, 1 << 14].map(run);
            let way = if a && b { "repaired" } else { "recomputed" };
            println!("| {job} | {small} | {large} | {:.2}× | {way} |", large as f64 / small as f64);
        }
    };
    table("A batch of 100, in and out | Accesses at 2,048 | At 16,384 | Growth | Way");
    for (family, sets) in [("local", &local as &dyn Fn(u32, u32, u32) -> Lists), ("power law", &skewed)] {
        let build = |size| {
            let data = HypergraphData { members: sets(size, size, 1), ..Default::default() };
            let mut batches = [Batch::new(), Batch::new()];
            for (at, set) in (size..).zip(sets(size, 100, 2).iter()) {
                batches[0].add_pins(Key(at.into()), set.iter().copied());
                batches[1].delete_hyperedge(Key(at.into()));
            }
            (Hypergraph::from_data(cuda.clone(), &data).expect("a store"), batches)
        };
        let run = |size, is_truss| match (build(size), is_truss) {
            ((store, batches), true) => batch(stand_in, store, Truss::new(), &batches),
            ((store, batches), false) => batch(stand_in, store, Cores::new(), &batches),
        };
        row(&format!("trussness, {family}"), &|size| run(size, true));
        row(&format!("cores, {family}"), &|size| run(size, false));
    }
    row("cores, R-MAT graph", &|size| {
        let edges = |count, seed| generate::rmat(size.ilog2(), count, seed).expect("a valid scale");
        let (store, mut batches) =
            (Graph::from_data(cuda.clone(), &edges(4 * size, 1), Storage::Dcsr), [EdgeBatch::new(), EdgeBatch::new()]);
        for [from, to] in edges(100, 2).edges {
            batches[0].insert(from, to);
            batches[1].delete(from, to);
        }
        batch(stand_in, store.expect("a store"), Cores::new(), &batches)
    });
}

pub(crate) fn run() {
    let Some(stand_in) = StandIn::get() else { return println!("\nSkipped: only the stand-in counts the work.") };
    real_data(stand_in);
    hub(stand_in);
    if is_wanted("waits") {
        waits(stand_in);
    }
    growth(stand_in);
}
