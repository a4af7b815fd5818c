//! A window that takes events as they happen.

use std::fmt;

use hypertide_core::{Error, Event, Result};

use super::slider::{Position, Slide, Slider};
use crate::{Live, Store};

/// Takes events as they happen, and has a batch of type `B` for each window that has closed. Old events expire, and a
/// vertex leaves with its last one. [`Window::hyperedge_stream`](super::Window::hyperedge_stream) and
/// [`edge_stream`](super::Window::edge_stream) make it.
///
/// A window **closes** when an event lies after its end, by more than [`Window::late`](super::Window::late). Until then
/// its events may come in any order. An event whose window has closed is **late**: it is counted, and left out.
///
/// # Cost
/// Memory follows the events in the window and those that wait for theirs. An event in order takes constant time, and
/// any other a logarithm.
///
/// # Errors
/// See [`push`](Self::push) and [`advance`](Self::advance).
///
/// # Example
/// ```
/// use hypertide::{Components, Cpu, Event, Hypergraph, Live, Window};
///
/// let mut live = Live::new(Hypergraph::new(Cpu::default())?);
/// let parts = live.track(Components::new())?;
/// let (mut stream, mut largest) = (Window::new(10, 5)?.late(2).hyperedge_stream(), Vec::new());
/// for (time, members) in [(0, [1, 2]), (6, [7, 8]), (4, [2, 3]), (13, [8, 9]), (3, [1, 7])] {
///     stream.push(Event::new(time, members))?;
///     while let Some(end) = stream.advance(&mut live)? {
///         largest.push((end, live[parts].largest()));
///     }
/// }
/// assert_eq!((largest, stream.late()), (vec![(0, 2), (5, 3), (10, 2)], 1));
/// # Ok::<(), hypertide::Error>(())
/// ```
pub struct Stream<B> {
    slider: Slider,
    to_batch: Box<dyn FnMut(&Slide) -> B + Send + Sync>,
    /// The next window, if its batch has been made and not yet taken.
    ready: Option<(i64, B)>,
}

impl<B> Stream<B> {
    pub(super) fn new(slider: Slider, to_batch: impl FnMut(&Slide) -> B + Send + Sync + 'static) -> Self {
        Self { slider, to_batch: Box::new(to_batch), ready: None }
    }

    fn check(&self, event: &Event) -> Result<()> {
        if event.weight.is_finite() { self.slider.check(event) } else { Err(Error::InvalidWeight(event.weight)) }
    }

    /// Takes one event. Returns false if it is late.
    ///
    /// # Errors
    /// [`Error::InvalidWeight`] for a weight that is not finite, and [`Error::InvalidArgument`] for an event that ends
    /// before its time or an edge that has not two ends. The stream is then as it was.
    pub fn push(&mut self, event: Event) -> Result<bool> {
        self.check(&event).map(|()| self.slider.push(event))
    }

    /// Takes events that arrive together, so that their order does not matter. Returns how many of them are late.
    ///
    /// # Errors
    /// Those of [`push`](Self::push). None of the events is then taken.
    pub fn extend(&mut self, events: impl IntoIterator<Item = Event>) -> Result<usize> {
        let mut events = Vec::from_iter(events);
        events.iter().try_for_each(|event| self.check(event))?;
        events.sort_by_key(|event| event.time);
        Ok(events.into_iter().map(|event| usize::from(!self.slider.push(event))).sum())
    }

    /// Says that the clock has reached this time, which closes the windows that end up to it. So old events expire even
    /// while no new ones come.
    pub fn reach(&mut self, time: i64) {
        self.slider.reach(time);
    }

    /// Says that all events have come, which closes the windows up to the first that ends at or past all of them.
    /// Events for later windows may still follow.
    pub fn finish(&mut self) {
        self.slider.finish();
    }

    /// How many events were late.
    pub fn late(&self) -> u64 {
        self.slider.position.late
    }

    /// The end of the next window that has closed, if there is one, and the batch that leads there.
    ///
    /// # Errors
    /// [`Error::Overflow`] if a window would end past the last time that 64 bits or the calendar hold.
    pub fn pop(&mut self) -> Result<Option<(i64, B)>> {
        self.peek()?;
        Ok(self.ready.take())
    }

    /// Brings a store, which must have started empty, to the next window that has closed. Returns its end, or `None` if
    /// there is no such window yet.
    ///
    /// # Errors
    /// Those of [`pop`](Self::pop) and of [`Live::apply`]. The next call then tries the same window again.
    pub fn advance<S: Store<Batch = B>>(&mut self, live: &mut Live<S>) -> Result<Option<i64>> {
        self.peek()?.map(|(_, batch)| live.apply(batch)).transpose()?;
        Ok(self.ready.take().map(|(end, _)| end))
    }

    /// What [`pop`](Self::pop) would return.
    #[doc(hidden)]
    pub fn peek(&mut self) -> Result<Option<&(i64, B)>> {
        if self.ready.is_none() {
            self.ready = self.slider.slide(&mut self.to_batch)?;
        }
        Ok(self.ready.as_ref())
    }

    /// Whether [`pop`](Self::pop) has something to return.
    #[doc(hidden)]
    #[inline]
    pub fn is_due(&self) -> bool {
        self.ready.is_some() || self.slider.is_due()
    }

    /// The same stream with another type of batch.
    #[doc(hidden)]
    pub fn map<C: 'static>(self, convert: fn(B) -> C) -> Stream<C>
    where
        B: 'static,
    {
        let Self { slider, mut to_batch, ready } = self;
        let ready = ready.map(|(end, batch)| (end, convert(batch)));
        Stream { ready, ..Stream::new(slider, move |slide| convert(to_batch(slide))) }
    }

    #[doc(hidden)]
    pub fn position(&self) -> Position {
        self.slider.position
    }

    /// The events inside the last window that was made, and those that wait.
    #[doc(hidden)]
    pub fn events(&self) -> [impl Iterator<Item = &Event>; 2] {
        self.slider.events()
    }

    /// Makes a new stream go on from an earlier one's position and events. Its first batch leads from an empty store to
    /// the last window of that one.
    #[doc(hidden)]
    pub fn resume(&mut self, position: Position, events: impl Iterator<Item = Event>) {
        self.slider.resume(position, events);
    }
}

impl<B> fmt::Debug for Stream<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").field("window", &self.slider.window).field("position", &self.position()).finish()
    }
}
