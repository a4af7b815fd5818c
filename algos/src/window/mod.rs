//! Sliding windows: a stream of timed hyperedges or edges as one batch for each step.
//!
//! A [`Window`] says where windows lie. A `Slider` holds the events, and knows which come and go at each step. `batches`
//! turns that into batches, which are pulled from an iterator here or, as events are pushed, from a [`Stream`].

mod batches;
mod calendar;
mod slider;
mod stream;

use hypertide_core::{Batch, EdgeBatch, Error, Event, Length, Result};

use self::batches::{Edges, hyperedge_batch};
pub use self::slider::Position;
use self::slider::{Slide, Slider};
pub use self::stream::Stream;

/// A window of time that slides over a stream.
///
/// With t₀ the earliest time, window i ends at Tᵢ = t₀ + i·step and holds the events in (Tᵢ − width, Tᵢ]. An event that
/// lasts is in each window that its span meets. The last window is the first to end at or past the latest time or end.
/// A vertex leaves with its last hyperedge. Memory follows the events in one window, however long the stream is.
///
/// [`hyperedges`](Self::hyperedges) and [`edges`](Self::edges) replay events that are at hand. A [`Stream`] takes them
/// as they happen.
///
/// # Cost
/// Each event is inserted once and deleted once.
///
/// # Errors
/// The batches end with [`Error::InvalidArgument`] at an event that is out of order, and at one that
/// [`Stream::push`] would refuse.
///
/// # Example
/// ```
/// use hypertide::{Cpu, Event, Hypergraph, Window};
///
/// let events = [Event::new(0, [1, 2]), Event::new(4, [2, 3]), Event::new(10, [3, 4])];
/// let (mut hypergraph, mut sizes) = (Hypergraph::new(Cpu::default())?, Vec::new());
/// for step in Window::new(7, 5)?.hyperedges(events) {
///     let (end, batch) = step?;
///     hypergraph.apply(&batch)?;
///     sizes.push((end, hypergraph.hyperedge_count()));
/// }
/// assert_eq!(sizes, [(0, 1), (5, 2), (10, 2)]);
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    width: Length,
    /// Without a step, the window ends at the latest time.
    step: Option<Length>,
    start: Option<i64>,
    until: i64,
    late: u64,
}

fn checked(what: &str, length: Length) -> Result<Length> {
    let refuse = |number: i64| Err(Error::InvalidArgument(format!("a window's {what} must be above 0, not {number}")));
    match length {
        Length::Ticks(ticks) if ticks <= 0 => refuse(ticks),
        Length::Months { months: 0, .. } | Length::Months { ticks_per_second: 0, .. } => refuse(0),
        Length::All if what == "step" => Err(Error::InvalidArgument("only a window's width can be all".into())),
        _ => Ok(length),
    }
}

impl Window {
    /// A window of this width, which moves by this step.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] unless both lengths are above 0.
    pub fn new(width: i64, step: i64) -> Result<Self> {
        Self::of(width.into(), step.into())
    }

    /// A window whose lengths may be months of the calendar, or which only grows.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] unless both lengths are above 0, and if the step is [`Length::All`].
    ///
    /// # Example
    /// ```
    /// use hypertide::{Event, Length, Window};
    ///
    /// const DAY: i64 = 86_400;
    /// let monthly = Window::of(Length::All, Length::Months { months: 1, ticks_per_second: 1 })?;
    /// let steps = monthly.hyperedges([Event::new(0, [1, 2]), Event::new(40 * DAY, [2, 3])]);
    /// let days = steps.map(|step| Ok(step?.0 / DAY)).collect::<hypertide::Result<Vec<_>>>()?;
    /// assert_eq!(days, [0, 31, 59]);
    /// # Ok::<(), hypertide::Error>(())
    /// ```
    pub fn of(width: Length, step: Length) -> Result<Self> {
        let window = Self::trailing(width)?;
        Ok(Self { step: Some(checked("step", step)?), ..window })
    }

    /// A window without a step, which ends at the latest time. A [`Stream`] of it has a batch whenever events have been
    /// pushed, and takes them in any order unless they have expired already.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] unless the width is above 0.
    pub fn trailing(width: Length) -> Result<Self> {
        Ok(Self { width: checked("width", width)?, step: None, start: None, until: i64::MAX, late: 0 })
    }

    /// Makes the first window end at this time, and not at the earliest. It holds what came before, as far back as it
    /// is wide.
    #[must_use]
    pub fn start(self, time: i64) -> Self {
        Self { start: Some(time), ..self }
    }

    /// Leaves out the events after this time, and takes those that last to end there at the latest.
    #[must_use]
    pub fn until(self, time: i64) -> Self {
        Self { until: time, ..self }
    }

    /// Waits this long for events out of order: a window closes only when an event lies more than this after its end.
    #[must_use]
    pub fn late(self, ticks: u64) -> Self {
        Self { late: ticks, ..self }
    }

    /// Each window's end, and the batch that leads there from the window before, or from an empty
    /// hypergraph. The events must come in order of time, or else before their window [closes](Self::late).
    pub fn hyperedges<I: IntoIterator<Item = Event>>(
        self,
        events: I,
    ) -> impl Iterator<Item = Result<(i64, Batch)>> + use<I> {
        replay(Slider::new(self, false), events, hyperedge_batch)
    }

    /// Each window's end, and the batch that leads a simple graph there. An edge stays while any of its events does,
    /// with the weight of the latest.
    pub fn edges<I: IntoIterator<Item = Event>>(
        self,
        events: I,
        directed: bool,
    ) -> impl Iterator<Item = Result<(i64, EdgeBatch)>> + use<I> {
        let mut edges = Edges::new(directed);
        replay(Slider::new(self, true), events, move |slide| edges.batch(slide))
    }

    /// A stream for a hypergraph, which has had no event yet.
    pub fn hyperedge_stream(self) -> Stream<Batch> {
        Stream::new(Slider::new(self, false), hyperedge_batch)
    }

    /// A stream for a simple graph, with the rules of [`edges`](Self::edges).
    pub fn edge_stream(self, directed: bool) -> Stream<EdgeBatch> {
        let mut edges = Edges::new(directed);
        Stream::new(Slider::new(self, true), move |slide| edges.batch(slide))
    }
}

/// Reads events only as far as the next window needs, and ends after an error.
fn replay<I: IntoIterator<Item = Event>, B>(
    mut slider: Slider,
    events: I,
    mut to_batch: impl FnMut(&Slide) -> B,
) -> impl Iterator<Item = Result<(i64, B)>> {
    let (mut events, mut has_failed) = (events.into_iter().fuse(), false);
    let mut next = move || {
        while !slider.is_due() {
            let Some(event) = events.next().filter(|_| !slider.position.is_over) else {
                slider.finish();
                break;
            };
            slider.check(&event)?;
            let (time, latest) = (event.time, slider.position.latest.unwrap_or(i64::MIN));
            if time < latest && slider.window.late == 0 || !slider.push(event) {
                let text = format!("events must come in order of time: {time} follows {latest}");
                return Err(Error::InvalidArgument(text));
            }
        }
        slider.slide(&mut to_batch)
    };
    std::iter::from_fn(move || if has_failed { None } else { next().inspect_err(|_| has_failed = true).transpose() })
}
