//! The arcs of an upper level: one ascending list, which merges with another in a single loop.

use std::ops::Range;

use super::tombstones::Tombstones;
use super::{PAGE, weight_at, with_ones};

/// An arc as its second end and its first, so that the two read as one number on most processors.
pub(super) type Entry = [u32; 2];

/// Returns the number by which arcs are sorted.
#[inline(always)]
pub(super) fn key([to, from]: Entry) -> u64 {
    u64::from(from) << 32 | u64::from(to)
}

/// Returns the row of an arc in its page.
#[inline(always)]
pub(super) fn row([_, from]: Entry) -> usize {
    from as usize % PAGE
}

#[derive(Clone, Debug, Default)]
pub(super) struct Run {
    pub(super) entries: Vec<Entry>,
    /// The weight of each entry. If this is empty, every weight is 1.
    pub(super) weights: Vec<f64>,
}

impl Run {
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// Appends an arc that is greater than all so far.
    pub(super) fn push(&mut self, entry: Entry, weight: f64) {
        if weight != 1.0 || !self.weights.is_empty() {
            self.weights.resize(self.len(), 1.0);
            self.weights.push(weight);
        }
        self.entries.push(entry);
    }

    #[inline(always)]
    pub(super) fn find(&self, cells: Range<usize>, entry: Entry) -> Option<usize> {
        Some(cells.start + self.entries[cells].binary_search_by_key(&key(entry), |&other| key(other)).ok()?)
    }

    pub(super) fn without(&self, dead: &Tombstones) -> Self {
        Self { entries: dead.survivors(&self.entries), weights: dead.survivors(&self.weights) }
    }

    /// Returns the union with a run that has none of these arcs.
    pub(super) fn merged(&self, other: &Self) -> Self {
        let [one, two] = [self, other].map(|run| &run.entries[..]);
        let entries = merge(one, two, one, two);
        if self.weights.is_empty() && other.weights.is_empty() {
            return Self { entries, weights: Vec::new() };
        }
        let weights = merge(one, two, &with_ones(&self.weights, one.len()), &with_ones(&other.weights, two.len()));
        Self { entries, weights }
    }

    #[inline(always)]
    pub(super) fn weight(&self, cell: usize) -> f64 {
        weight_at(&self.weights, cell)
    }
}

/// Merges the items of two runs in the order of their entries. Each step has to wait for the comparison of the one
/// before, so it works from both ends at once, until one end might pass through a whole run.
#[inline(always)]
fn merge<T: Copy + Default>(one: &[Entry], two: &[Entry], of_one: &[T], of_two: &[T]) -> Vec<T> {
    use std::hint::select_unpredictable as select;
    let mut all = vec![T::default(); one.len() + two.len()];
    let (mut low, mut high) = ([0, 0], [one.len(), two.len()]);
    loop {
        let steps = (high[0] - low[0]).min(high[1] - low[1]);
        if steps == 0 {
            break;
        }
        let (front, back) = (low[0] + low[1], high[0] + high[1] - 1);
        for step in 0..steps {
            let is_first = key(one[low[0]]) < key(two[low[1]]);
            all[front + step] = select(is_first, of_one[low[0]], of_two[low[1]]);
            low = [low[0] + usize::from(is_first), low[1] + usize::from(!is_first)];
            let is_last = key(one[high[0] - 1]) > key(two[high[1] - 1]);
            all[back - step] = select(is_last, of_one[high[0] - 1], of_two[high[1] - 1]);
            high = [high[0] - usize::from(is_last), high[1] - usize::from(!is_last)];
        }
    }
    let rest = if low[0] < high[0] { &of_one[low[0]..high[0]] } else { &of_two[low[1]..high[1]] };
    all[low[0] + low[1]..][..rest.len()].copy_from_slice(rest);
    all
}
