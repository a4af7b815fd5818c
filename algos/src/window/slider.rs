//! The events of a stream: those that wait for their window, and those inside the current one.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, VecDeque};

use hypertide_core::{Error, Event, Key, Result, Vertex};
use rustc_hash::FxHashMap;

use super::Window;
use super::calendar::{add, first_end};

/// Where a stream stands, apart from its events.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    /// The end of the first window. It may move back until that has closed.
    pub origin: Option<i64>,
    /// The latest time of an event.
    pub latest: Option<i64>,
    /// The latest time that the windows must reach.
    pub horizon: Option<i64>,
    /// The windows that end up to this time are closed, whatever may still come.
    pub sealed: Option<i64>,
    /// The current window holds what lies after this time.
    pub after: Option<i64>,
    /// The number of windows so far.
    pub windows: u64,
    /// The number of events that were taken.
    pub taken: u64,
    /// The number of events that came too late.
    pub late: u64,
    /// Whether the stream has passed the time `until` which events are wanted.
    pub is_over: bool,
}

/// An event in a window, with its place in the order of entering.
pub(super) type Held = (u64, Event);

/// What one step changes.
#[derive(Debug, Default)]
pub(super) struct Slide {
    pub(super) entered: Vec<Held>,
    pub(super) left: Vec<Held>,
    /// The vertices that are in no event any more.
    pub(super) gone: Vec<Vertex>,
}

/// Events in the order of some time of theirs, and then of a number that ascends as they come. Most come in order of
/// that time too, and need no tree.
#[derive(Debug, Default)]
struct Queue {
    in_order: VecDeque<Held>,
    others: BTreeMap<(i64, u64), Event>,
}

impl Queue {
    #[inline]
    fn push(&mut self, time_of: fn(&Event) -> i64, (number, event): Held) {
        if self.in_order.back().is_none_or(|(_, last)| time_of(last) <= time_of(&event)) {
            self.in_order.push_back((number, event));
        } else {
            self.others.insert((time_of(&event), number), event);
        }
    }

    /// Takes the first event out, unless its time is after `bound`.
    #[inline]
    fn pop(&mut self, time_of: fn(&Event) -> i64, bound: i64) -> Option<Held> {
        let first = self.in_order.front().map(|(number, event)| (time_of(event), *number));
        match self.others.first_entry().filter(|other| first.is_none_or(|first| *other.key() < first)) {
            Some(other) => (other.key().0 <= bound).then(|| (other.key().1, other.remove())),
            None => first.filter(|&(time, _)| time <= bound).and_then(|_| self.in_order.pop_front()),
        }
    }

    fn is_empty(&self) -> bool {
        self.in_order.is_empty() && self.others.is_empty()
    }

    /// The events in the order of their numbers.
    fn events(&self) -> impl Iterator<Item = &Event> {
        let mut all = Vec::from_iter(self.in_order.iter().map(|(number, event)| (*number, event)));
        all.extend(self.others.iter().map(|(&(_, number), event)| (number, event)));
        all.sort_by_key(|&(number, _)| number);
        all.into_iter().map(|(_, event)| event)
    }
}

#[derive(Debug)]
pub(super) struct Slider {
    pub(super) window: Window,
    pub(super) position: Position,
    is_of_edges: bool,
    /// The end of the next window, unless that is out of range or not known yet.
    next_end: Option<i64>,
    /// The events that wait, by their times, and those inside, by their ends. One counter numbers both.
    waiting: Queue,
    inside: Queue,
    counter: u64,
    /// How many of the events inside hold each vertex.
    vertices: FxHashMap<Vertex, usize>,
    slide: Slide,
}

impl Slider {
    pub(super) fn new(window: Window, is_of_edges: bool) -> Self {
        let after = window.start.and_then(|start| add(start, -1, window.width));
        let position = Position { origin: window.start, after, ..Position::default() };
        let (waiting, inside, vertices, slide) = Default::default();
        Self { window, position, is_of_edges, next_end: window.start, waiting, inside, counter: 0, vertices, slide }
    }

    /// Checks that a store can take an event, so that no batch fails because of it.
    #[inline]
    pub(super) fn check(&self, event: &Event) -> Result<()> {
        let text = match event {
            Event { members, .. } if self.is_of_edges && members.len() != 2 => {
                format!("an edge has two ends, not {}", members.len())
            }
            Event { time, end, .. } if end < time => format!("an event ends at {end}, before its time {time}"),
            _ => return Ok(()),
        };
        Err(Error::InvalidArgument(text))
    }

    /// Whether the window with this end has closed.
    #[inline]
    fn has_closed(&self, end: i64) -> bool {
        let Position { sealed, latest, .. } = self.position;
        Some(end) <= sealed || Some(end.saturating_add_unsigned(self.window.late)) < latest
    }

    #[inline]
    fn is_late(&self, event: &Event) -> bool {
        match (self.window.step, self.position.origin) {
            (None, _) => Some(event.end) <= self.position.after,
            // The window of an event ends no earlier than the event, so most are settled by the first test.
            (Some(step), Some(origin)) => {
                self.has_closed(event.time)
                    && first_end(origin, step, event.time).is_some_and(|end| self.has_closed(end))
            }
            (Some(_), None) => false,
        }
    }

    /// Takes an event that has been checked, unless it comes too late.
    #[inline]
    pub(super) fn push(&mut self, mut event: Event) -> bool {
        let (time, Window { until, late, start, .. }) = (event.time, self.window);
        if time > until {
            self.position.is_over |= time > until.saturating_add_unsigned(late);
            return true;
        }
        if self.is_late(&event) {
            self.position.late += 1;
            return false;
        }
        let position = &mut self.position;
        if start.is_none() && position.windows == 0 && position.origin.is_none_or(|origin| time < origin) {
            (position.origin, self.next_end) = (Some(time), Some(time));
        }
        let reach = if event.end.min(until) == Event::OPEN { time } else { event.end.min(until) };
        (position.latest, position.horizon) = (position.latest.max(Some(time)), position.horizon.max(Some(reach)));
        event.key.get_or_insert(Key(position.taken));
        position.taken += 1;
        if Some(event.end) > position.after {
            self.counter += 1;
            self.waiting.push(|event| event.time, (self.counter, event));
        }
        true
    }

    /// Closes the windows that end up to this time.
    pub(super) fn reach(&mut self, time: i64) {
        let position = &mut self.position;
        if self.window.step.is_none() {
            position.latest = position.latest.max(Some(time));
        } else if position.origin.is_some() {
            position.sealed = position.sealed.max(Some(time));
        }
    }

    /// Closes the windows up to the first that ends at or past all events so far.
    pub(super) fn finish(&mut self) {
        if let Some((step, origin)) = self.window.step.zip(self.position.origin) {
            self.reach(first_end(origin, step, self.position.horizon.unwrap_or(origin)).unwrap_or(i64::MAX));
        }
    }

    /// Whether [`slide`](Self::slide) has something to return.
    #[inline]
    pub(super) fn is_due(&self) -> bool {
        let Position { latest, sealed, horizon, .. } = self.position;
        match (self.window.step, self.next_end) {
            (None, _) => !self.waiting.is_empty() || latest > sealed,
            (Some(_), Some(end)) => self.has_closed(end),
            // The next end is out of range, which matters only if some event needs that window.
            (Some(step), None) => {
                let is_needed = |(origin, horizon)| first_end(origin, step, horizon).is_none();
                sealed == Some(i64::MAX) && self.position.origin.zip(horizon).is_some_and(is_needed)
            }
        }
    }

    /// Moves on to the next window, if that has closed. Returns its end, and what `read` makes of the change.
    pub(super) fn slide<B>(&mut self, read: impl FnOnce(&Slide) -> B) -> Result<Option<(i64, B)>> {
        if !self.is_due() {
            return Ok(None);
        }
        let Self { window, position, slide, vertices, .. } = self;
        let end = if window.step.is_some() { self.next_end } else { position.latest };
        let end = end.ok_or(Error::Overflow("a window would end past the last 64-bit time, or past the year 9999"))?;
        position.windows += 1;
        position.sealed = position.sealed.max(Some(end));
        // A month before the 31st may be an earlier hour of the same day as a month before the 30th.
        position.after = position.after.max(add(end, -1, window.width));
        self.next_end =
            window.step.zip(position.origin).and_then(|(step, first)| add(first, position.windows.into(), step));

        while let Some((_, event)) = self.waiting.pop(|event| event.time, end) {
            if Some(event.end) > position.after {
                event.members.iter().for_each(|&vertex| *vertices.entry(vertex).or_default() += 1);
                self.counter += 1;
                slide.entered.push((self.counter, event));
            }
        }
        while let Some(held) = position.after.and_then(|after| self.inside.pop(|event| event.end, after)) {
            for &vertex in &held.1.members {
                let Entry::Occupied(mut count) = vertices.entry(vertex) else { unreachable!("it was counted in") };
                *count.get_mut() -= 1;
                if *count.get() == 0 {
                    slide.gone.push(count.remove_entry().0);
                }
            }
            slide.left.push(held);
        }
        let batch = read(slide);
        slide.entered.drain(..).for_each(|held| self.inside.push(|event| event.end, held));
        slide.left.clear();
        slide.gone.clear();
        Ok(Some((end, batch)))
    }

    /// The events inside the current window in the order in which they entered, and those that wait.
    pub(super) fn events(&self) -> [impl Iterator<Item = &Event>; 2] {
        [self.inside.events(), self.waiting.events()]
    }

    /// Makes a new slider go on from an earlier one's position and [`events`](Self::events). Its first slide leads from
    /// nothing to the last window of that one.
    pub(super) fn resume(&mut self, position: Position, events: impl Iterator<Item = Event>) {
        self.position = Position { windows: position.windows.saturating_sub(1), is_over: false, ..position };
        let next = |(step, origin)| add(origin, self.position.windows.into(), step);
        self.next_end = self.window.step.zip(position.origin).and_then(next);
        for event in events {
            self.counter += 1;
            self.waiting.push(|event| event.time, (self.counter, event));
        }
    }
}
