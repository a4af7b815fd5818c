//! Putting a set of events in order, and finding how many of them come before any event.

use std::ops::Range;

use crate::memory::grow;

/// The bits of 64 events, and the number of set bits in earlier words.
#[derive(Clone, Copy, Debug, Default)]
struct Word {
    bits: u64,
    before: u32,
}

/// A bit for each event from `start` on. The last bit is never set.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bitmap<'a> {
    start: u32,
    words: &'a [Word],
}

impl Bitmap<'_> {
    /// Returns how many of the events come before this one, which may lie outside their span.
    #[inline(always)]
    pub(super) fn rank(self, event: u32) -> u32 {
        let offset = (event.saturating_sub(self.start) as usize).min(64 * self.words.len() - 1);
        let Word { bits, before } = self.words[offset / 64];
        before + (bits & ((1 << (offset % 64)) - 1)).count_ones()
    }
}

#[derive(Debug, Default)]
pub(super) struct Ranks {
    words: Vec<Word>,
    places: Vec<u32>,
}

impl Ranks {
    /// Writes these distinct events, which lie in `span`, to `ordered` in ascending order. Returns their bitmap, unless
    /// that would take more than `words_per_event`.
    #[inline(always)]
    pub(super) fn order(
        &mut self,
        events: &[u32],
        span: Range<u32>,
        words_per_event: usize,
        ordered: &mut Vec<u32>,
    ) -> Option<Bitmap<'_>> {
        let len = span.len() / 64 + 1;
        if len > words_per_event.saturating_mul(events.len()) {
            events.clone_into(ordered);
            ordered.sort();
            return None;
        }
        self.words.clear();
        self.words.resize(len, Word::default());
        let (words, mut count) = (&mut self.words[..], 0);
        for offset in events.iter().map(|event| event - span.start) {
            words[offset as usize / 64].bits |= 1 << (offset % 64);
        }
        for word in words.iter_mut() {
            word.before = count;
            count += word.bits.count_ones();
        }
        ordered.resize(events.len(), 0);
        let (bitmap, ordered) = (Bitmap { start: span.start, words }, &mut ordered[..]);
        // Two short loops are faster than one in which the address of each store waits for a rank.
        grow(&mut self.places, events.len());
        for (&event, place) in events.iter().zip(&mut self.places) {
            *place = bitmap.rank(event);
        }
        for (&event, &place) in events.iter().zip(&self.places) {
            ordered[place as usize] = event;
        }
        Some(bitmap)
    }
}
