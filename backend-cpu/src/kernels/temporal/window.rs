//! The earlier events within δ of the current one, summed by a key.

use crate::pool::zeros;

/// Some events: how many, and the sums of their three terms.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sums {
    pub(super) count: u64,
    pub(super) terms: [u64; 3],
}

/// A group for each key that has events, in no order.
#[derive(Debug, Default)]
pub(super) struct Groups {
    pub(super) keys: Vec<u32>,
    /// A word that each group's events share, kept apart so that it can be scanned.
    pub(super) words: Vec<u64>,
    pub(super) sums: Vec<Sums>,
    /// By key: one more than its place, or zero.
    places: Vec<u32>,
}

impl Groups {
    /// Drops all groups, and allows keys below `keys`.
    pub(super) fn reset(&mut self, keys: usize) {
        self.keys.drain(..).for_each(|key| self.places[key as usize] = 0);
        self.words.clear();
        self.sums.clear();
        zeros(&mut self.places, keys);
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, key: u32, word: u64, terms: [u64; 3]) {
        let place = &mut self.places[key as usize];
        if *place == 0 {
            self.keys.push(key);
            self.words.push(word);
            self.sums.push(Sums::default());
            *place = self.keys.len() as u32;
        }
        let sums = &mut self.sums[*place as usize - 1];
        *sums = Sums { count: sums.count + 1, terms: [0, 1, 2].map(|at| sums.terms[at].wrapping_add(terms[at])) };
    }

    #[inline(always)]
    pub(super) fn leave(&mut self, key: u32, terms: [u64; 3]) {
        let place = self.places[key as usize] as usize - 1;
        let sums = &mut self.sums[place];
        *sums = Sums { count: sums.count - 1, terms: [0, 1, 2].map(|at| sums.terms[at].wrapping_sub(terms[at])) };
        if sums.count == 0 {
            self.places[self.keys[self.keys.len() - 1] as usize] = place as u32 + 1;
            self.places[key as usize] = 0;
            self.keys.swap_remove(place);
            self.words.swap_remove(place);
            self.sums.swap_remove(place);
        }
    }
}

/// The same events twice over. Most sets share nothing outside the centre, and then their traces decide.
#[derive(Debug, Default)]
pub(super) struct Window {
    /// By trace, and by whether there is an outside, which is the lowest bit of the key. The word is the trace.
    pub(super) by_class: Groups,
    /// By the number of the set's shape, for those with an outside. The word is its signature.
    pub(super) by_set: Groups,
}
