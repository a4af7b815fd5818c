//! Random lists that shrink well however long they are.
//!
//! Proptest's own `vec` never gets shorter than the least length asked for, and tries to drop one element at a time.
//! These lists shrink to nothing, and drop long runs first.

use std::fmt::Debug;
use std::ops::Range;

use proptest::prelude::*;
use proptest::strategy::{NewTree, ValueTree};
use proptest::test_runner::TestRunner;

/// Lists of `len` elements, which may shrink to any shorter length.
pub(crate) fn list<T: Debug + 'static>(
    element: impl Strategy<Value = T> + 'static,
    len: impl Strategy<Value = usize> + 'static,
) -> BoxedStrategy<Vec<T>> {
    List { element: element.boxed(), len: len.boxed() }.boxed()
}

#[derive(Debug)]
struct List<T> {
    element: BoxedStrategy<T>,
    len: BoxedStrategy<usize>,
}

impl<T: Debug> Strategy for List<T> {
    type Tree = ListTree<T>;
    type Value = Vec<T>;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let len = self.len.new_tree(runner)?.current();
        let elements = (0..len).map(|_| self.element.new_tree(runner)).collect::<Result<_, _>>()?;
        Ok(ListTree { elements, dropped: 0..0, next: Step::Drop { at: 0, len, is_last_pass: false } })
    }
}

struct ListTree<T> {
    elements: Vec<Box<dyn ValueTree<Value = T>>>,
    /// The run that is left out on trial.
    dropped: Range<usize>,
    next: Step,
}

/// Runs of halving length are dropped, then each element shrinks, and then those that have become needless are dropped.
#[derive(Clone, Copy)]
enum Step {
    Drop { at: usize, len: usize, is_last_pass: bool },
    Shrink { at: usize },
}

impl<T: Debug> ValueTree for ListTree<T> {
    type Value = Vec<T>;

    fn current(&self) -> Vec<T> {
        let (before, after) = (&self.elements[..self.dropped.start], &self.elements[self.dropped.end..]);
        before.iter().chain(after).map(|element| element.current()).collect()
    }

    fn simplify(&mut self) -> bool {
        // The test has failed without that run, so it goes for good.
        self.elements.drain(std::mem::take(&mut self.dropped));
        loop {
            let count = self.elements.len();
            self.next = match self.next {
                Step::Drop { at, len, .. } if at < count => {
                    self.dropped = at..count.min(at + len);
                    return true;
                }
                Step::Drop { is_last_pass: true, .. } => return false,
                Step::Drop { len: 0 | 1, .. } => Step::Shrink { at: 0 },
                Step::Drop { len, .. } => Step::Drop { at: 0, len: len / 2, is_last_pass: false },
                Step::Shrink { at } if at == count => Step::Drop { at: 0, len: 1, is_last_pass: true },
                Step::Shrink { at } if self.elements[at].simplify() => return true,
                Step::Shrink { at } => Step::Shrink { at: at + 1 },
            };
        }
    }

    fn complicate(&mut self) -> bool {
        match &mut self.next {
            Step::Drop { at, .. } => {
                *at += self.dropped.len();
                !std::mem::take(&mut self.dropped).is_empty()
            }
            Step::Shrink { at } => self.elements[*at].complicate(),
        }
    }
}
