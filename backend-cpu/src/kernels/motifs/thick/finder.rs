//! Finds the sets that share two vertices or more with a centre, without reading the holders of its hubs.

use hypertide_core::NONE;

use crate::kernels::sets::Sets;
use crate::memory::zeros;
use crate::parallel::map_tasks;
use crate::simd::ones;

/// A vertex is a hub if it lies in one set of this many. Its bitmap then takes at most 32 bytes for each holder.
const HUB_SHARE: usize = 256;

/// For each hub, a bitmap of the sets that hold it.
#[derive(Debug)]
pub(super) struct Hubs {
    /// The index of each vertex's bitmap, or `NONE`.
    bitmap_of: Vec<u32>,
    bitmaps: Vec<Vec<u64>>,
}

impl Hubs {
    pub(super) fn new(sets: &Sets) -> Self {
        let is_hub = |&vertex: &u32| sets.holders.len_of(vertex) > 2 + sets.len() / HUB_SHARE;
        let hubs = Vec::from_iter((0..sets.holders.len() as u32).filter(is_hub));
        let mut bitmap_of = vec![NONE; sets.holders.len()];
        hubs.iter().zip(0..).for_each(|(&vertex, index)| bitmap_of[vertex as usize] = index);
        let bitmaps = map_tasks(hubs, |vertex| {
            let mut bitmap = vec![0; sets.len().div_ceil(64)];
            sets.holders[vertex].iter().for_each(|&set| bitmap[set as usize / 64] |= 1 << (set % 64));
            bitmap
        });
        Self { bitmap_of, bitmaps }
    }

    #[inline]
    fn bitmap(&self, vertex: u32) -> Option<&[u64]> {
        self.bitmaps.get(self.bitmap_of[vertex as usize] as usize).map(Vec::as_slice)
    }
}

/// The thick neighbours of one centre at a time.
#[derive(Debug, Default)]
pub(super) struct Finder {
    /// The thick neighbours, in no order.
    pub(super) found: Vec<u32>,
    /// A bit for each set that was met at least once. It is zero between calls.
    once: Vec<u64>,
    /// A bit for each set in `found`.
    twice: Vec<u64>,
    /// The bitmap of a busiest vertex that is no hub. It stays for the next centre, which mostly has the same.
    kept: Vec<u64>,
    kept_for: Option<u32>,
}

impl Finder {
    #[inline(always)]
    pub(super) fn find(&mut self, sets: &Sets, hubs: &Hubs, centre: u32) {
        let (members, words) = (&sets.members[centre], sets.len().div_ceil(64));
        for bitmap in [&mut self.once, &mut self.twice, &mut self.kept] {
            zeros(bitmap, words);
        }
        self.found.drain(..).for_each(|set| self.twice[set as usize / 64] = 0);
        if members.len() < 2 {
            return;
        }
        let bitmaps = || members.iter().filter_map(|&vertex| hubs.bitmap(vertex));
        let busiest = members.iter().copied().max_by_key(|&vertex| sets.holders.len_of(vertex)).unwrap_or(NONE);
        if hubs.bitmap(busiest).is_none() {
            self.keep(sets, busiest);
        }
        let (once, twice, found) = (&mut self.once[..words], &mut self.twice[..words], &mut self.found);
        let (own_word, own_bit) = (centre as usize / 64, 1 << (centre % 64));
        // Several hubs are added up first. Otherwise the busiest vertex's bitmap is only looked into.
        let has_several = bitmaps().nth(1).is_some();
        if has_several {
            for bitmap in bitmaps() {
                for ((once, twice), &word) in once.iter_mut().zip(&mut *twice).zip(bitmap) {
                    *twice |= *once & word;
                    *once |= word;
                }
            }
            twice[own_word] &= !own_bit;
            for (first, &word) in (0..).step_by(64).zip(&*twice) {
                ones(word).for_each(|place| found.push(first + place as u32));
            }
        }
        twice[own_word] |= own_bit;
        let holds_busiest = &hubs.bitmap(busiest).unwrap_or(&self.kept)[..words];
        let others = || members.iter().filter(|&&vertex| vertex != busiest && hubs.bitmap(vertex).is_none());
        for &vertex in others() {
            for &set in &sets.holders[vertex] {
                let (word, bit) = (set as usize / 64, 1 << (set % 64));
                if (once[word] | holds_busiest[word]) & !twice[word] & bit != 0 {
                    twice[word] |= bit;
                    found.push(set);
                }
                once[word] |= bit;
            }
        }
        twice[own_word] &= !own_bit;
        if has_several {
            once.fill(0);
        } else {
            others().for_each(|&vertex| sets.holders[vertex].iter().for_each(|&set| once[set as usize / 64] = 0));
        }
    }

    fn keep(&mut self, sets: &Sets, vertex: u32) {
        if self.kept_for != Some(vertex) {
            let old = self.kept_for.replace(vertex).map_or(&[][..], |old| &sets.holders[old]);
            old.iter().for_each(|&set| self.kept[set as usize / 64] = 0);
            sets.holders[vertex].iter().for_each(|&set| self.kept[set as usize / 64] |= 1 << (set % 64));
        }
    }

    /// Returns whether a set is among those found.
    #[inline]
    pub(super) fn has_found(&self, set: u32) -> bool {
        self.twice[set as usize / 64] >> (set % 64) & 1 != 0
    }
}
