//! What an analysis of a user's own gets from `Live`.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use hypertide::{Analysis, Batch, Cpu, Error, Hypergraph, Live, Monitor, NetChange, Outcome, Patch, Result, Strategy};

type Store = Hypergraph<Cpu>;
type Repaired = Result<Outcome<Patch<usize>>>;

/// The number of pins, with a repair that ends as this function says.
struct Pins(fn(usize, &Monitor) -> Repaired);

impl Analysis<Store> for Pins {
    type Output = usize;

    fn compute(&self, store: &Store, _: &Monitor) -> Result<usize> {
        Ok(store.pin_count())
    }

    fn repair(&self, old: &usize, _: &Store, change: &NetChange, monitor: &Monitor) -> Repaired {
        self.0(old + change.added_pins().count() - change.removed_pins().count(), monitor)
    }
}

fn set(pins: usize) -> Patch<usize> {
    Patch::new(move |output| *output = pins)
}

const DONE: Pins = Pins(|pins, _| Ok(Outcome::Done(set(pins))));

fn live(strategy: Strategy) -> Live<Store> {
    let mut live = Live::new(Store::from_edges(Cpu::default(), (0..50).map(|at| [at, at + 1])).unwrap());
    live.set_strategy(strategy);
    live
}

fn batch() -> Batch {
    Batch::from_iter([[1, 2, 99]])
}

#[test]
fn each_outcome_gives_the_right_result_and_is_reported() {
    let outcomes = [
        (DONE, Strategy::Incremental),
        (Pins(|_, _| Ok(Outcome::GaveUp)), Strategy::Recompute),
        (Pins(|pins, _| Ok(Outcome::Recomputed(set(pins)))), Strategy::Recompute),
    ];
    for (analysis, way) in outcomes {
        let mut live = live(Strategy::Incremental);
        let pins = live.track(analysis).unwrap();
        for expected in [103, 106] {
            assert_eq!(live.apply(&batch()).unwrap().strategy(pins), Some(way));
            assert_eq!(live[pins], expected);
        }
    }
}

#[test]
fn auto_repairs_a_small_batch_and_stops_a_repair_that_never_ends() {
    let mut live = live(Strategy::Auto);
    let endless = Pins(|_, monitor| {
        loop {
            monitor.advance(1)?;
        }
    });
    let [quick, endless] = [DONE, endless].map(|analysis| live.track(analysis).unwrap());
    let applied = live.apply(&batch()).unwrap();
    assert_eq!([quick, endless].map(|pins| live[pins]), [103, 103]);
    assert_eq!(applied.strategy(quick), Some(Strategy::Incremental));
    assert_eq!(applied.strategy(endless), Some(Strategy::Recompute));
}

#[test]
fn an_error_or_a_panic_takes_the_batch_back() {
    for failing in [Pins(|_, _| Err(Error::Overflow("mine"))), Pins(|_, _| panic!("mine"))] {
        let mut live = live(Strategy::Incremental);
        let [good, failing] = [DONE, failing].map(|analysis| live.track(analysis).unwrap());
        let before = live.store().to_data();
        let outcome = catch_unwind(AssertUnwindSafe(|| live.apply(&batch())));
        assert!(matches!(outcome, Ok(Err(Error::Overflow("mine"))) | Err(_)));
        assert_eq!((live.store().to_data(), live[good], live[failing]), (before, 100, 100));
        live.untrack(failing);
        assert_eq!(live.apply(&batch()).unwrap().strategy(good), Some(Strategy::Incremental));
        assert_eq!(live[good], 103);
    }
}

#[test]
fn an_analysis_that_never_reports_progress_can_be_cancelled() {
    let mut live = live(Strategy::Incremental);
    let pins = live.track(DONE).unwrap();
    live.set_monitor(Monitor::new(|_| ControlFlow::Break(())));
    assert_eq!(live.apply(&batch()).unwrap_err(), Error::Cancelled);
    assert_eq!((live.store().pin_count(), live[pins]), (100, 100));
}

#[test]
fn a_patch_that_panics_poisons_the_results() {
    let mut live = live(Strategy::Incremental);
    let pins = live.track(Pins(|_, _| Ok(Outcome::Done(Patch::new(|_| panic!("mine")))))).unwrap();
    assert!(catch_unwind(AssertUnwindSafe(|| live.apply(&batch()))).is_err());
    assert!(matches!(live.apply(&batch()), Err(Error::Poisoned(_))));
    assert_eq!(live.get(pins), None);
}
