//! The block manager: which slots, and so which blocks, are free.

use crate::parallel::{emit_chunks, map_indices};

/// The number of slots under one leaf of the tree. They are the bits of a word, which keeps the whole tree in the
/// cache.
const LEAF: usize = 64;

/// A complete binary tree over the slots, in which each node counts the free slots under it.
#[derive(Clone, Debug)]
pub(super) struct Manager {
    /// A bit for each slot, set while it is free. The length is a power of two; bits past `slots` are clear.
    free: Vec<u64>,
    /// The tree in heap order: the root is node 1, and word `i` of `free` is node `free.len() + i`.
    avail: Vec<u32>,
    pub(super) slots: usize,
}

impl Manager {
    /// Returns a manager of `slots` slots, all in use.
    pub(super) fn new(slots: usize) -> Self {
        let leaves = slots.div_ceil(LEAF).next_power_of_two();
        Self { free: vec![0; leaves], avail: vec![0; 2 * leaves], slots }
    }

    pub(super) fn available(&self) -> usize {
        self.avail[1] as usize
    }

    pub(super) fn is_free(&self, slot: u32) -> bool {
        self.free[slot as usize / LEAF] >> (slot as usize % LEAF) & 1 == 1
    }

    /// Frees and takes slots. Taking one past the end adds it, and those before it as free ones.
    pub(super) fn update(&mut self, released: &[u32], taken: &[u32]) {
        let added = self.slots..taken.iter().map(|&slot| slot as usize + 1).fold(self.slots, usize::max);
        let leaves = added.end.div_ceil(LEAF).next_power_of_two();
        let rebuild = leaves > self.free.len() || released.len() + taken.len() + added.len() > leaves / 4;
        self.free.resize(leaves, 0);
        self.slots = added.end;
        let freed = released.iter().map(|&slot| slot as usize).chain(added);
        freed.clone().for_each(|slot| self.free[slot / LEAF] |= 1 << (slot % LEAF));
        taken.iter().for_each(|&slot| self.free[slot as usize / LEAF] &= !(1 << (slot as usize % LEAF)));
        if rebuild {
            self.avail = self.counted();
        } else {
            self.propagate(freed.chain(taken.iter().map(|&slot| slot as usize)).map(|slot| slot / LEAF).collect());
        }
    }

    /// Recounts these words, and then their ancestors, a level at a time.
    fn propagate(&mut self, mut nodes: Vec<usize>) {
        nodes.sort_unstable();
        for node in &mut nodes {
            self.avail[self.free.len() + *node] = self.free[*node].count_ones();
            *node += self.free.len();
        }
        for _ in 0..self.free.len().trailing_zeros() {
            nodes.iter_mut().for_each(|node| *node /= 2);
            nodes.dedup();
            nodes.iter().for_each(|&node| self.avail[node] = self.avail[2 * node] + self.avail[2 * node + 1]);
        }
    }

    /// Counts the whole tree from the bits, each level in parallel.
    fn counted(&self) -> Vec<u32> {
        let mut width = self.free.len();
        let mut avail = vec![0; 2 * width];
        avail[width..].copy_from_slice(&map_indices(width, |leaf| self.free[leaf].count_ones()));
        while width > 1 {
            let parents = map_indices(width / 2, |at| avail[width + 2 * at] + avail[width + 2 * at + 1]);
            avail[width / 2..width].copy_from_slice(&parents);
            width /= 2;
        }
        avail
    }

    /// Finds the `k`-th free slot, from 0, and returns its word and that word's free bits from it on.
    fn descend(&self, mut k: u32) -> (usize, u64) {
        let mut node = 1;
        while node < self.free.len() {
            let left = self.avail[2 * node];
            node = 2 * node + usize::from(k >= left);
            k -= if k >= left { left } else { 0 };
        }
        let word = node - self.free.len();
        (word, (0..k).fold(self.free[word], |bits, _| bits & (bits - 1)))
    }

    /// Returns the lowest `count` free slots, of which there must be as many. Each thread searches for its own.
    pub(super) fn lowest_free(&self, count: usize) -> Vec<u32> {
        let find = |part: std::ops::Range<usize>| {
            let (mut word, mut bits) = (0, 0);
            part.map(move |k| {
                if bits == 0 {
                    (word, bits) = self.descend(k as u32);
                }
                let slot = (word * LEAF) as u32 + bits.trailing_zeros();
                bits &= bits - 1;
                slot
            })
        };
        emit_chunks(count, |part, slots| slots.extend(find(part)))
    }

    pub(super) fn bytes(&self) -> usize {
        8 * self.free.capacity() + 4 * self.avail.capacity()
    }

    pub(super) fn check(&self) -> Result<(), String> {
        let free: Vec<u32> = (0..self.slots as u32).filter(|&slot| self.is_free(slot)).collect();
        if self.avail != self.counted() || free.len() != self.available() {
            return Err("the tree's counts differ from the free slots".into());
        }
        if free != self.lowest_free(free.len()) {
            return Err("the search for the k-th free slot goes astray".into());
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_updates_propagate_and_growth_rebuilds() {
        let mut manager = Manager::new(8192);
        manager.update(&[8000, 3, 64, 63], &[]);
        assert_eq!(manager.lowest_free(4), [3, 63, 64, 8000]);
        manager.update(&[5], &[63, 8194]);
        assert_eq!(manager.lowest_free(manager.available()), [3, 5, 64, 8000, 8192, 8193]);
        manager.check().unwrap();
    }
}
