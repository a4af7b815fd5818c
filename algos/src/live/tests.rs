//! Failures that no real back end produces on demand.

use hypertide_core::{Vertex, VertexMap};

use super::*;
use crate::Transaction;
use crate::change::{Effect, Parts};

/// A store that holds one number, and whose batches add to it.
#[derive(Default)]
struct Counter {
    value: i64,
    vertices: VertexMap,
    refuses_undo: bool,
}

impl Effect for i64 {
    fn vertex_slots(&self) -> Vec<u32> {
        Vec::new()
    }

    fn translate(&self, _: &dyn Fn(u32) -> Vertex) -> Parts {
        Parts::default()
    }
}

impl Store for Counter {
    type Batch = i64;

    fn plan(&mut self, step: &i64) -> Result<(i64, Applied)> {
        Ok((*step, Applied::default()))
    }
}

impl Transaction for Counter {
    type Plan = i64;

    fn commit(&mut self, step: &i64) -> Result<()> {
        self.value += step;
        assert!(self.value != 13, "the store panics halfway");
        Ok(())
    }

    fn undo(&mut self, step: &i64) -> Result<()> {
        if self.refuses_undo {
            return Err(Error::Overflow("the undo"));
        }
        self.commit(&-step)
    }

    fn vertex_map(&self) -> &VertexMap {
        &self.vertices
    }

    fn vertex_map_mut(&mut self) -> &mut VertexMap {
        &mut self.vertices
    }

    fn volume(&self) -> usize {
        1
    }

    fn extent(_: &i64) -> usize {
        1
    }
}

/// The number. It fails on a negative one, and panics on 7.
struct Value;

impl Analysis<Counter> for Value {
    type Output = i64;

    fn compute(&self, store: &Counter, _: &Monitor) -> Result<i64> {
        assert!(store.value != 7, "the analysis panics");
        if store.value < 0 { Err(Error::NegativeWeight(store.value as f64)) } else { Ok(store.value) }
    }
}

fn assert_poisoned(live: &mut Live<Counter>, words: &[&str]) {
    for error in [live.check().unwrap_err(), live.apply(&1).unwrap_err(), live.track(Value).unwrap_err()] {
        assert!(matches!(error, Error::Poisoned(_)), "{error}");
        assert!(words.iter().all(|word| error.to_string().contains(word)), "{error}");
    }
}

#[test]
fn a_failed_undo_names_both_causes_and_ends_all_later_calls() {
    let mut live = Live::new(Counter { refuses_undo: true, ..Counter::default() });
    let value = live.track(Value).unwrap();
    assert_eq!(live.apply(&-2).unwrap_err(), live.check().unwrap_err());
    assert_poisoned(&mut live, &["one is -2", "the undo"]);
    assert_eq!(live.get(value), None);
}

#[test]
fn a_failed_undo_after_a_panic_lets_the_panic_through() {
    let mut live = Live::new(Counter { refuses_undo: true, ..Counter::default() });
    live.track(Value).unwrap();
    assert!(catch_unwind(AssertUnwindSafe(|| live.apply(&7))).is_err());
    assert_poisoned(&mut live, &["a panic", "the undo"]);
}

#[test]
fn a_panic_while_the_store_is_written_ends_all_later_calls() {
    for is_tracked in [false, true] {
        let mut live = Live::new(Counter::default());
        if is_tracked {
            live.track(Value).unwrap();
        }
        assert!(catch_unwind(AssertUnwindSafe(|| live.apply(&13))).is_err());
        assert_poisoned(&mut live, &["a panic"]);
    }
}
