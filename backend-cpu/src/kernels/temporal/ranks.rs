//! Putting a set of events in order, and finding how many of them come before any event.

use std::ops::Range;

/// Some distinct events of a span, in order.
#[derive(Debug, Default)]
pub(super) struct Ranks {
    /// The events, ascending.
    pub(super) events: Vec<u32>,
    span: Range<u32>,
    /// A bit for each event of the span, 64 to a word, and the number of set bits before each word. It is empty if the
    /// events are too few for their span, and then ranks are found by binary search.
    words: Vec<(u64, u32)>,
}

impl Ranks {
    /// Orders these distinct events, which lie in `span`.
    #[inline(always)]
    pub(super) fn build(&mut self, events: &[u32], span: Range<u32>, words_per_event: usize) {
        let words = span.len() / 64 + 1;
        self.span = span;
        self.words.clear();
        self.events.clear();
        self.events.extend_from_slice(events);
        if words > words_per_event.saturating_mul(events.len()) {
            return self.events.sort();
        }
        self.words.resize(words, (0, 0));
        for offset in events.iter().map(|event| event - self.span.start) {
            self.words[offset as usize / 64].0 |= 1 << (offset % 64);
        }
        let mut count = 0;
        for (bits, before) in &mut self.words {
            *before = count;
            count += bits.count_ones();
        }
        for &event in events {
            let rank = self.rank_in_bitmap(event);
            self.events[rank as usize] = event;
        }
    }

    /// How many of the events come before this one, which may lie outside the span.
    #[inline(always)]
    pub(super) fn rank(&self, event: u32) -> u32 {
        if self.words.is_empty() {
            return self.events.partition_point(|&other| other < event) as u32;
        }
        self.rank_in_bitmap(event.max(self.span.start).min(self.span.end))
    }

    #[inline(always)]
    fn rank_in_bitmap(&self, event: u32) -> u32 {
        let offset = event - self.span.start;
        let (bits, before) = self.words[offset as usize / 64];
        before + (bits & ((1 << (offset % 64)) - 1)).count_ones()
    }
}
