//! From events to windows, live or replayed, and across restarts.

use std::collections::{HashMap, VecDeque};

use hypertide::frontend::{AnyBatch, Position};
use hypertide::io::{Dataset, Kind, Labels};
use hypertide::{Event, Stream, Vertex, Window};

use super::events::{Deliveries, Delivery};
use super::state::{Record, State};
use crate::failure::{Failure, Result, say, warn};
use crate::flags::Lengths;

/// What tells an event from another: its time, its end, the bits of its weight, and its vertices.
type Identity = (i64, i64, u64, Vec<Vertex>);

fn identity(event: &Event) -> Identity {
    (event.time, event.end, event.weight.to_bits(), event.members.to_vec())
}

/// The window that the flags describe, in the unit of these times.
pub(super) fn window(lengths: &Lengths, pattern: Option<&str>, labels: &Labels) -> Result<Option<Window>> {
    let Some((width, step)) = lengths.window.as_ref().zip(lengths.step.as_ref()) else { return Ok(None) };
    let length = |text| labels.length(text).map_err(Failure::usage);
    let window = Window::of(length(width)?, length(step)?).map_err(Failure::usage)?;
    let [from, until] =
        labels.span([&lengths.from, &lengths.until].map(Option::as_deref), pattern).map_err(Failure::usage)?;
    let late = lengths.late.as_ref().map_or(Ok(0), |late| labels.duration(late)).map_err(Failure::usage)?;
    let late = late.try_into().map_err(|_| Failure::usage("--late must not be negative"))?;
    Ok(Some(if lengths.from.is_some() { window.start(from) } else { window }.until(until).late(late)))
}

pub(super) struct Windows {
    kind: Kind,
    stream: Stream<AnyBatch>,
    /// What is still to be read, if anything is.
    source: Option<Deliveries>,
    /// Events that have been read and not yet pushed. They are pushed only as far as the next window needs, so that no
    /// line depends on how much a read happened to bring.
    unpushed: VecDeque<Event>,
    /// After a restart, the events that were kept and are in no window yet. The source may send each once more.
    kept: HashMap<Identity, usize>,
    /// After a restart on the same file, the time up to which that has been used.
    pub(super) used_until: Option<i64>,
    /// Whether the labels already have all ids, under numbers that the source relies on.
    pub(super) shares_labels: bool,
    /// How many events were late when this process began, and which warnings it has given.
    late_before: u64,
    has_rounded: bool,
    has_repeated: bool,
}

impl Windows {
    pub(super) fn new(window: Window, kind: Kind) -> Self {
        Self {
            kind,
            stream: AnyBatch::stream(window, kind),
            source: None,
            unpushed: VecDeque::new(),
            kept: HashMap::new(),
            used_until: None,
            shares_labels: false,
            late_before: 0,
            has_rounded: false,
            has_repeated: false,
        }
    }

    pub(super) fn read_from(&mut self, source: Deliveries) {
        self.source = Some(source);
    }

    /// The next window that closes, with its end.
    pub(super) fn next(
        &mut self,
        labels: &mut Labels,
        mut state: Option<&mut State>,
    ) -> Result<Option<(i64, AnyBatch)>> {
        loop {
            let late = self.late();
            let first_late = self.push_until_due()?;
            if let Some(time) = first_late.filter(|_| late == self.late_before) {
                let time = labels.date(time).unwrap_or_else(|| labels.time_in_updates(time));
                warn(format_args!(
                    "an event at {time} came after its window had closed, and was left out; the field `late` counts such \
                     events, and --late D waits for them"
                ));
            }
            if let Some(window) = self.stream.pop()? {
                return Ok(Some(window));
            }
            let Some(source) = &mut self.source else { return Ok(None) };
            match if self.stream.position().is_over { None } else { source.next().transpose()? } {
                Some(delivery) => self.receive(delivery, labels, state.as_deref_mut())?,
                None => {
                    self.stream.finish();
                    self.source = None;
                }
            }
        }
    }

    /// Returns the time of the first event that is late.
    fn push_until_due(&mut self) -> Result<Option<i64>> {
        let mut first_late = None;
        while !self.stream.is_due()
            && let Some(event) = self.unpushed.pop_front()
        {
            let time = event.time;
            if !self.stream.push(event)? {
                first_late.get_or_insert(time);
            }
        }
        Ok(first_late)
    }

    fn receive(&mut self, delivery: Delivery, labels: &mut Labels, state: Option<&mut State>) -> Result {
        let mut events = self.adopt(delivery, labels)?;
        if let Some(state) = state {
            events = events.into_iter().map(Event::unnamed).filter(|event| !self.is_repeat(event)).collect();
            if !events.is_empty() {
                state.append(&Record::Events(Dataset::of_events(self.kind, events.iter(), labels)?.into()))?;
            }
        }
        self.unpushed = events.into();
        Ok(())
    }

    /// The events under the session's labels.
    fn adopt(&mut self, Delivery { mut events, labels: theirs }: Delivery, labels: &mut Labels) -> Result<Vec<Event>> {
        let Some(theirs) = theirs else { return Ok(events) };
        for event in &mut events {
            if labels.adopt(event, &theirs)? && !std::mem::replace(&mut self.has_rounded, true) {
                warn(
                    "some times are finer than the first, and are rounded up, which moves none to another window; \
                     --time-resolution ms, us or ns keeps them",
                );
            }
        }
        Ok(events)
    }

    /// Whether the state has this event from before a restart.
    fn is_repeat(&mut self, event: &Event) -> bool {
        if Some(event.time) <= self.used_until {
            return true;
        }
        let count = if self.kept.is_empty() { None } else { self.kept.get_mut(&identity(event)) };
        let Some(count) = count.filter(|count| **count > 0) else { return false };
        *count -= 1;
        if self.used_until.is_none() && !std::mem::replace(&mut self.has_repeated, true) {
            say("note", "the first events had been kept before the restart, and count once");
        }
        true
    }

    /// The number of the last window, from 0.
    pub(super) fn number(&self) -> u64 {
        self.stream.position().windows.saturating_sub(1)
    }

    /// How many events were late, in all runs.
    pub(super) fn late(&self) -> u64 {
        self.stream.late()
    }

    /// Says how many events were late in this run.
    pub(super) fn report_late(&self) {
        match self.late() - self.late_before {
            0 => {}
            1 => warn("1 event was late, and was left out"),
            late => warn(format_args!("{late} events were late, and were left out")),
        }
    }

    /// The vertices that are needed besides those of the store.
    pub(super) fn awaited(&self) -> impl Iterator<Item = Vertex> {
        let [_, waiting] = self.stream.events();
        let members = waiting.chain(&self.unpushed).flat_map(|event| &event.members);
        members.chain(self.kept.iter().filter(|(_, count)| **count > 0).flat_map(|(kept, _)| &kept.3)).copied()
    }

    /// The position, the events that have been pushed and are still needed, and those that have not been pushed.
    pub(super) fn contents(&self, labels: &Labels) -> Result<(Position, [Dataset; 2])> {
        let pushed = Dataset::of_events(self.kind, self.stream.events().into_iter().flatten(), labels)?;
        Ok((self.stream.position(), [pushed, Dataset::of_events(self.kind, self.unpushed.iter(), labels)?]))
    }

    /// Goes on from earlier [`contents`](Self::contents) and the records since. Those were made under the first of the
    /// two windows. The next window is the last one of those, as a batch for an empty store.
    pub(super) fn restore(
        [then, now]: [Window; 2],
        (position, [mut pushed, unpushed]): (Position, [Dataset; 2]),
        records: Vec<Record>,
        labels: &mut Labels,
    ) -> Result<Self> {
        let mut old = Self::new(then, pushed.kind);
        let events = Delivery { events: pushed.take_events_in(false)?.collect(), labels: Some(pushed.labels.into()) };
        let events = old.adopt(events, labels)?;
        old.stream.resume(position, events.into_iter());
        let mut last_end = old.stream.pop()?.map(|(end, _)| end);
        for record in [Record::Events(unpushed.into())].into_iter().chain(records) {
            old.push_until_due()?;
            match record {
                Record::Events(piece) => old.unpushed = old.adopt(Delivery::of(*piece)?, labels)?.into(),
                Record::Window(end) => {
                    // A window that no event has closed was closed by the end of the input.
                    if !old.stream.is_due() {
                        old.stream.finish();
                    }
                    last_end = old.stream.pop()?.map(|(end, _)| end).filter(|&found| found == end);
                    last_end.ok_or_else(State::mismatch)?;
                }
                Record::Lines(_) => return Err(State::mismatch()),
            }
        }
        let mut new = Self { used_until: last_end, late_before: old.late(), ..Self::new(now, old.kind) };
        new.stream.resume(old.stream.position(), old.stream.events().into_iter().flatten().cloned());
        let [_, waiting] = old.stream.events();
        waiting.chain(&old.unpushed).for_each(|event| *new.kept.entry(identity(event)).or_default() += 1);
        Ok(Self { unpushed: old.unpushed, ..new })
    }
}
