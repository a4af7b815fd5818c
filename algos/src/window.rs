//! Sliding windows: a stream of timed hyperedges or edges as one batch for each step.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::iter::{self, Peekable};

use hypertide_core::{Batch, EdgeBatch, Error, GraphData, HypergraphData, Key, Result, Vertex};
use rustc_hash::FxHashMap;

/// A hyperedge or an edge at a time.
#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    time: i64,
    members: Vec<Vertex>,
    weight: f64,
    /// An event without a key is named by its place in the stream.
    key: Option<Key>,
}

impl Event {
    /// An event of weight 1. An edge is its two ends, the tail first.
    pub fn new(time: i64, members: impl IntoIterator<Item = Vertex>) -> Self {
        Self { time, members: members.into_iter().collect(), weight: 1.0, key: None }
    }

    /// The same event with another weight.
    #[must_use]
    pub fn weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// The same event without a key, so that it is named by its place in the stream.
    #[must_use]
    pub fn unnamed(self) -> Self {
        Self { key: None, ..self }
    }

    /// The hyperedges of `data` under their keys, by time and then by arrival. Each must have a time.
    pub fn from_hypergraph(data: HypergraphData) -> Result<impl Iterator<Item = Self> + Send + Sync> {
        let key = |keys: &[Key], index| keys.get(index).copied().unwrap_or(Key(index as u64));
        let order = by_time(&data.times, data.members.len()).map_err(|at| Error::MissingTime(key(&data.keys, at)))?;
        Ok(order.into_iter().map(move |(time, index)| Self {
            time,
            members: data.members[index].to_vec(),
            weight: data.weights.get(index).copied().unwrap_or(1.0),
            key: Some(key(&data.keys, index)),
        }))
    }

    /// The edges of `data`, by time and then by arrival. Each must have a time.
    pub fn from_graph(data: GraphData) -> Result<impl Iterator<Item = Self> + Send + Sync> {
        let order = by_time(&data.times, data.edges.len()).map_err(|at| Error::MissingTime(Key(at as u64)))?;
        let weight = move |index| data.weights.get(index).copied().unwrap_or(1.0);
        Ok(order.into_iter().map(move |(time, index)| Self::new(time, data.edges[index]).weight(weight(index))))
    }
}

/// Each time with its index, ascending; or the first index without a time.
fn by_time(times: &[Option<i64>], len: usize) -> Result<Vec<(i64, usize)>, usize> {
    let timed = (0..len).map(|index| times.get(index).copied().flatten().map(|time| (time, index)).ok_or(index));
    let mut order = timed.collect::<Result<Vec<_>, _>>()?;
    order.sort_unstable();
    Ok(order)
}

/// A window of time that slides over a stream.
///
/// With t₀ the earliest time, window i ends at Tᵢ = t₀ + i·step and holds the events in
/// (Tᵢ − width, Tᵢ]. The last is the first to end at or past the latest time. A vertex leaves with its
/// last hyperedge. Memory follows the events in one window, however long the stream is.
///
/// # Cost
/// Each event is inserted once and deleted once.
///
/// # Errors
/// The batches end with [`Error::InvalidArgument`] at an event that is out of order, or at an edge that has not two
/// ends.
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
    width: i64,
    step: i64,
}

impl Window {
    /// A window of this width, which moves by this step.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] unless both lengths are above 0.
    pub fn new(width: i64, step: i64) -> Result<Self> {
        match [("width", width), ("step", step)].into_iter().find(|&(_, length)| length <= 0) {
            Some((what, length)) => {
                Err(Error::InvalidArgument(format!("a window's {what} must be above 0, not {length}")))
            }
            None => Ok(Self { width, step }),
        }
    }

    /// Each window's end, and the batch that leads there from the window before, or from an empty
    /// hypergraph. The events must come in order of time.
    pub fn hyperedges<I: IntoIterator<Item = Event>>(
        self,
        events: I,
    ) -> impl Iterator<Item = Result<(i64, Batch)>> + use<I> {
        self.slide(events, |slide| {
            let mut batch = Batch::new();
            let key = |event: &Event| event.key.expect("given on entry");
            slide.left.iter().for_each(|event| batch.delete_hyperedge(key(event)));
            for event in &slide.entered {
                let insertion = batch.add_pins(key(event), event.members.iter().copied()).time(event.time);
                if event.weight != 1.0 {
                    insertion.weight(event.weight);
                }
            }
            slide.gone.into_iter().for_each(|vertex| batch.delete_vertex(vertex));
            Ok(batch)
        })
    }

    /// Each window's end, and the batch that leads a simple graph there. An edge stays while any of its events does,
    /// with the latest weight.
    pub fn edges<I: IntoIterator<Item = Event>>(
        self,
        events: I,
        directed: bool,
    ) -> impl Iterator<Item = Result<(i64, EdgeBatch)>> + use<I> {
        let (mut present, mut weighted) = (Multiset::default(), false);
        let ends = move |event: &Event| match event.members[..] {
            [from, to] => Ok(if directed || from < to { [from, to] } else { [to, from] }),
            _ => Err(Error::InvalidArgument(format!("an edge has two ends, not {}", event.members.len()))),
        };
        self.slide(events, move |slide| {
            let mut batch = EdgeBatch::new();
            for event in &slide.entered {
                let [from, to] = ends(event)?;
                weighted |= event.weight != 1.0;
                match present.add([from, to]) {
                    _ if weighted => batch.insert_weighted(from, to, event.weight),
                    true => batch.insert(from, to),
                    false => {}
                }
            }
            for event in &slide.left {
                let [from, to] = ends(event)?;
                if present.remove([from, to]) && from != to {
                    batch.delete(from, to);
                }
            }
            slide.gone.into_iter().for_each(|vertex| batch.delete_vertex(vertex));
            Ok(batch)
        })
    }

    fn slide<I: IntoIterator<Item = Event>, B>(
        self,
        events: I,
        mut to_batch: impl FnMut(Slide<'_>) -> Result<B>,
    ) -> impl Iterator<Item = Result<(i64, B)>> {
        let mut stream = Some(Stream {
            events: events.into_iter().peekable(),
            inside: VecDeque::new(),
            vertices: Multiset::default(),
            end: None,
            latest: i64::MIN,
            seen: 0,
        });
        iter::from_fn(move || {
            let next = stream.as_mut()?.advance(self).transpose()?.and_then(|slide| Ok((slide.end, to_batch(slide)?)));
            if next.is_err() {
                stream = None;
            }
            Some(next)
        })
    }
}

/// What one step changes.
struct Slide<'a> {
    end: i64,
    entered: Vec<&'a Event>,
    left: Vec<Event>,
    /// The vertices that are in no event any more.
    gone: Vec<Vertex>,
}

struct Stream<I: Iterator> {
    events: Peekable<I>,
    /// The current window's events, oldest first.
    inside: VecDeque<Event>,
    vertices: Multiset<Vertex>,
    end: Option<i64>,
    latest: i64,
    seen: u64,
}

impl<I: Iterator<Item = Event>> Stream<I> {
    fn advance(&mut self, window: Window) -> Result<Option<Slide<'_>>> {
        let Some(next) = self.events.peek() else { return Ok(None) };
        let end = self.end.map_or(Some(next.time), |end| end.checked_add(window.step));
        let end = *self.end.insert(end.ok_or(Error::Overflow("a window would end past the last 64-bit time"))?);
        let expired = |event: &Event| end.abs_diff(event.time) >= window.width.unsigned_abs();

        let left: Vec<Event> = self.inside.drain(..self.inside.partition_point(expired)).collect();
        let stayed = self.inside.len();
        while let Some(mut event) = self.events.next_if(|event| event.time <= end) {
            if event.time < self.latest {
                let (time, latest) = (event.time, self.latest);
                return Err(Error::InvalidArgument(format!(
                    "events must come in order of time: {time} follows {latest}"
                )));
            }
            event.key.get_or_insert(Key(self.seen));
            (self.latest, self.seen) = (event.time, self.seen + 1);
            if !expired(&event) {
                event.members.iter().for_each(|&vertex| _ = self.vertices.add(vertex));
                self.inside.push_back(event);
            }
        }
        let members = left.iter().flat_map(|event| &event.members).copied();
        let gone = members.filter(|&vertex| self.vertices.remove(vertex)).collect();
        Ok(Some(Slide { end, entered: self.inside.range(stayed..).collect(), left, gone }))
    }
}

/// How many events hold each vertex or edge.
#[derive(Default)]
struct Multiset<T>(FxHashMap<T, usize>);

impl<T: Hash + Eq> Multiset<T> {
    /// Adds an item, and says whether it is the first of its kind.
    fn add(&mut self, item: T) -> bool {
        let count = self.0.entry(item).or_default();
        *count += 1;
        *count == 1
    }

    /// Removes an item, and says whether it was the last of its kind.
    fn remove(&mut self, item: T) -> bool {
        let Entry::Occupied(mut count) = self.0.entry(item) else { return false };
        *count.get_mut() -= 1;
        *count.get() == 0 && count.remove() == 0
    }
}
