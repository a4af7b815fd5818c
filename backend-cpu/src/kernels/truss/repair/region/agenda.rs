//! The clock of a peeling, and the events to come.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::kernels::truss::heap::RadixHeap;
use crate::kernels::truss::repair::graph::Rank;

/// What is to be done for a pair at some level.
#[derive(Clone, Copy, Debug)]
enum Event {
    /// One of its pin pairs has an old rank in that level, at this place.
    Due(u32, i64),
    /// Its weakest pin pair in the region may fail there.
    Floor(u32),
}

/// Only the events of the current level are kept in the order of their places.
#[derive(Debug, Default)]
pub(super) struct Agenda {
    pub(super) now: Rank,
    /// The place at which each level starts. It is below all old places.
    start: i64,
    due: BinaryHeap<Reverse<(i64, u32)>>,
    later: RadixHeap<Event>,
    events: Vec<Event>,
}

impl Agenda {
    pub(super) fn restart(&mut self, start: i64) {
        (self.now, self.start) = (Rank { level: 0, place: start }, start);
        self.due.clear();
        self.later.clear();
    }

    /// Notes that a pair has a pin pair of this old rank, which is not below the current one.
    #[inline]
    pub(super) fn add_due(&mut self, pair: u32, rank: Rank) {
        if rank.level == self.now.level {
            self.due.push(Reverse((rank.place, pair)));
        } else {
            self.later.push(rank.level, Event::Due(pair, rank.place));
        }
    }

    /// Notes that a pair is to be examined when a later level starts.
    #[inline]
    pub(super) fn add_floor(&mut self, pair: u32, level: u64) {
        self.later.push(level, Event::Floor(pair));
    }

    /// Takes out a pair that has a pin pair of the current rank.
    #[inline]
    pub(super) fn pop_due(&mut self) -> Option<u32> {
        self.due.peek().filter(|Reverse((place, _))| *place == self.now.place)?;
        self.due.pop().map(|Reverse((_, pair))| pair)
    }

    /// Goes to the next event. If that starts a level, `examine` gets the pairs that have had their floors there.
    pub(super) fn skip(&mut self, mut examine: impl FnMut(u32, u64)) {
        if let Some(&Reverse((place, _))) = self.due.peek() {
            self.now.place = place;
            return;
        }
        let level = self.later.pop(|_, _| true, &mut self.events).expect("a pin that is alive has a floor");
        self.now = Rank { level, place: self.start };
        for event in self.events.drain(..) {
            match event {
                Event::Due(pair, place) => self.due.push(Reverse((place, pair))),
                Event::Floor(pair) => examine(pair, level),
            }
        }
    }
}
