//! What a stream is made of, and lengths of time.

use smallvec::SmallVec;

use crate::{Error, GraphData, HypergraphData, Key, Result, Vertex};

/// A hyperedge or an edge at a time, or from a time to an end.
#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    #[doc(hidden)]
    pub time: i64,
    /// The last time at which it is there. This is `time` unless it lasts.
    #[doc(hidden)]
    pub end: i64,
    #[doc(hidden)]
    pub members: SmallVec<[Vertex; 5]>,
    #[doc(hidden)]
    pub weight: f64,
    /// An event without a key is named by its place in the stream.
    #[doc(hidden)]
    pub key: Option<Key>,
}

impl Event {
    /// The end of an event that is still going on.
    pub const OPEN: i64 = i64::MAX;

    /// An event of weight 1. An edge is its two ends, the tail first.
    #[inline]
    pub fn new(time: i64, members: impl IntoIterator<Item = Vertex>) -> Self {
        Self { time, end: time, members: members.into_iter().collect(), weight: 1.0, key: None }
    }

    /// The same event with another weight.
    #[must_use]
    pub fn weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// The same event, lasting from its time to this end, both included. It is in each window that this span meets.
    #[must_use]
    pub fn end(self, end: i64) -> Self {
        Self { end, ..self }
    }

    /// The same event without a key, so that it is named by its place in the stream.
    #[must_use]
    pub fn unnamed(self) -> Self {
        Self { key: None, ..self }
    }

    /// The hyperedges of `data` under their keys, by time and then by arrival. Each must have a time.
    pub fn from_hypergraph(data: HypergraphData) -> Result<impl Iterator<Item = Self> + Send + Sync> {
        let order = by_time(&data.times, data.members.len()).map_err(|at| Error::MissingTime(key_at(&data, at)))?;
        Ok(order.into_iter().map(move |(time, index)| Self::of_hyperedge(&data, index, time)))
    }

    /// One hyperedge of `data` under its key.
    #[doc(hidden)]
    #[inline]
    pub fn of_hyperedge(data: &HypergraphData, index: usize, time: i64) -> Self {
        let (members, weight) = (SmallVec::from_slice(&data.members[index]), data.weights.get(index).copied());
        Self { time, end: time, members, weight: weight.unwrap_or(1.0), key: Some(key_at(data, index)) }
    }

    /// The edges of `data`, by time and then by arrival. Each must have a time.
    pub fn from_graph(data: GraphData) -> Result<impl Iterator<Item = Self> + Send + Sync> {
        let order = by_time(&data.times, data.edges.len()).map_err(|at| Error::MissingTime(Key(at as u64)))?;
        let weight = move |index| data.weights.get(index).copied().unwrap_or(1.0);
        Ok(order.into_iter().map(move |(time, index)| Self::new(time, data.edges[index]).weight(weight(index))))
    }
}

fn key_at(data: &HypergraphData, index: usize) -> Key {
    data.keys.get(index).copied().unwrap_or(Key(index as u64))
}

/// Each time with its index, ascending; or the first index without a time.
fn by_time(times: &[Option<i64>], len: usize) -> Result<Vec<(i64, usize)>, usize> {
    let timed = (0..len).map(|index| times.get(index).copied().flatten().map(|time| (time, index)).ok_or(index));
    let mut order = timed.collect::<Result<Vec<_>, _>>()?;
    order.sort_unstable();
    Ok(order)
}

/// The width or the step of a window. A plain number converts to [`Ticks`](Self::Ticks).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Length {
    /// A length in the unit of the times.
    Ticks(i64),
    /// Months of the calendar in UTC, for times that count from 1970. A day that a month lacks becomes its last, and
    /// the last tick of a month goes to the last tick of another.
    Months {
        /// How many months: 12 for a year.
        months: u32,
        /// How many units of the times make a second.
        ticks_per_second: u32,
    },
    /// All that came before. Windows of this width only grow.
    All,
}

impl From<i64> for Length {
    fn from(ticks: i64) -> Self {
        Self::Ticks(ticks)
    }
}
