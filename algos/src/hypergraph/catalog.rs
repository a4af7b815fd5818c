//! All that is known of a hyperedge besides its vertices.

use hypertide_core::{Error, Hyperedge, HypergraphData, Key, NONE, Result, Tasks};
use rustc_hash::FxHashSet;

use super::column::{Column, VACANT, cell};

/// One hyperedge's entry in the [`Catalog`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Record {
    pub(crate) slot: u32,
    pub(crate) arrival: u64,
    pub(crate) key: u64,
    pub(crate) time: Option<i64>,
    pub(crate) weight: f64,
}

/// Where the numbering of new hyperedges stands.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counters {
    pub(super) arrival: u64,
    pub(super) key: u64,
    /// No key in use is this or more, so from here on `key` need not look for keys to skip.
    pub(super) key_bound: u64,
}

/// The arrival, key, time and weight of each hyperedge slot. It stays on the host.
#[derive(Clone, Debug, Default)]
pub(crate) struct Catalog {
    arrivals: Column,
    keys: Column,
    /// The time of each slot, up to the last slot that has had one.
    times: Vec<Option<i64>>,
    /// The weight of each slot, up to the last slot that has had one other than 1.
    weights: Vec<f64>,
    pub(super) next: Counters,
    len: usize,
}

pub(super) fn check_weight(weight: f64) -> Result<f64> {
    if weight.is_finite() { Ok(weight) } else { Err(Error::InvalidWeight(weight)) }
}

/// The number after this key or arrival. The last `u64` marks free slots.
pub(super) fn successor(number: u64) -> Result<u64> {
    number.checked_add(1).ok_or(Error::Overflow("a hyperedge's key and arrival must be below 2^64 - 1"))
}

impl Catalog {
    /// Hyperedge `i` of the data gets slot `i`.
    pub(super) fn new(data: &HypergraphData) -> Result<Self> {
        let len = data.members.len();
        let columns = [data.times.len(), data.weights.len(), data.keys.len(), data.arrivals.len()];
        if columns.iter().any(|&column| column != 0 && column != len) {
            let text = format!("times, weights, keys and arrivals must each be empty or have {len} entries");
            return Err(Error::InvalidArgument(text));
        }
        if !data.arrivals.is_sorted_by(|a, b| a < b) {
            return Err(Error::InvalidArgument("arrivals must ascend".into()));
        }
        data.weights.iter().try_for_each(|&weight| check_weight(weight).map(drop))?;
        if !data.keys.is_sorted_by(|a, b| a < b) {
            let mut seen = FxHashSet::default();
            if let Some(&key) = data.keys.iter().find(|&&key| !seen.insert(key)) {
                return Err(Error::DuplicateKey(key));
            }
        }
        let or_counted = |given: Vec<u64>| if given.is_empty() { (0..len as u64).collect() } else { given };
        let (arrivals, keys) =
            (or_counted(data.arrivals.clone()), or_counted(data.keys.iter().map(|key| key.0).collect()));
        let next = Counters {
            arrival: arrivals.last().map_or(Ok(0), |&last| successor(last))?.max(data.next_arrival),
            key: if data.keys.is_empty() { data.next_key.max(len as u64) } else { data.next_key },
            key_bound: keys.iter().max().map_or(Ok(0), |&largest| successor(largest))?,
        };
        let (times, weights) = (data.times.clone(), data.weights.clone());
        Ok(Self { arrivals: Column::new(arrivals), keys: Column::new(keys), times, weights, next, len })
    }

    /// The same hyperedges, with the one from `slots[i]` in slot `i`. Every slot in use must come once.
    pub(super) fn reordered(&self, slots: &[u32]) -> Self {
        fn picked<T: Copy>(values: &[T], slots: &[u32], past_the_end: T) -> Vec<T> {
            let slots = if values.is_empty() { &[] } else { slots };
            slots.iter().map(|&slot| values.get(slot as usize).copied().unwrap_or(past_the_end)).collect()
        }
        let [arrivals, keys] =
            [&self.arrivals, &self.keys].map(|column| Column::new(picked(column.values(), slots, VACANT)));
        Self {
            arrivals,
            keys,
            times: picked(&self.times, slots, None),
            weights: picked(&self.weights, slots, 1.0),
            ..*self
        }
    }

    /// The data of these slots, without vertices.
    pub(crate) fn to_data(&self, slots: &[u32]) -> HypergraphData {
        let records = || slots.iter().map(|&slot| self.record(slot));
        let timed = records().any(|record| record.time.is_some());
        let weighted = records().any(|record| record.weight != 1.0);
        HypergraphData {
            times: if timed { records().map(|record| record.time).collect() } else { Vec::new() },
            weights: if weighted { records().map(|record| record.weight).collect() } else { Vec::new() },
            keys: records().map(|record| Key(record.key)).collect(),
            next_key: self.next.key,
            arrivals: records().map(|record| record.arrival).collect(),
            next_arrival: self.next.arrival,
            ..HypergraphData::default()
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The slots in use, ascending.
    pub(crate) fn slots(&self) -> impl Iterator<Item = u32> + '_ {
        self.arrivals.values().iter().zip(0..).filter_map(|(&arrival, slot)| (arrival != VACANT).then_some(slot))
    }

    #[inline]
    pub(crate) fn slot(&self, handle: Hyperedge) -> Result<u32> {
        self.arrivals.find(handle.arrival(), handle.slot_hint()).ok_or(Error::StaleHandle(handle))
    }

    pub(crate) fn find(&self, key: u64) -> Option<u32> {
        if key < self.next.key_bound { self.keys.find(key, NONE) } else { None }
    }

    #[inline]
    pub(crate) fn handle(&self, slot: u32) -> Hyperedge {
        Hyperedge::at_slot(self.arrivals.values()[slot as usize], slot)
    }

    #[inline]
    pub(crate) fn time(&self, slot: u32) -> Option<i64> {
        self.times.get(slot as usize).copied().flatten()
    }

    #[inline]
    pub(crate) fn record(&self, slot: u32) -> Record {
        let at = slot as usize;
        Record {
            slot,
            arrival: self.arrivals.values()[at],
            key: self.keys.values()[at],
            time: self.time(slot),
            weight: self.weights.get(at).copied().unwrap_or(1.0),
        }
    }

    /// Takes some records out and puts others in. Where they are many, the two columns are written side by side.
    pub(super) fn exchange(&mut self, out: &[Record], into: &[Record], tasks: Tasks) {
        let (arrival, key) =
            (|record: &Record| (record.slot, record.arrival), |record: &Record| (record.slot, record.key));
        tasks.for_items(out.len() + into.len()).join(
            || self.arrivals.exchange(out.iter().map(arrival), into.iter().map(arrival)),
            || self.keys.exchange(out.iter().map(key), into.iter().map(key)),
        );
        for record in into {
            if record.time.is_some() || (record.slot as usize) < self.times.len() {
                *cell(&mut self.times, record.slot, None) = record.time;
            }
            self.set_weight(record.slot, record.weight);
        }
        self.len = self.len + into.len() - out.len();
    }

    #[inline]
    pub(super) fn set_weight(&mut self, slot: u32, weight: f64) {
        if weight != 1.0 || (slot as usize) < self.weights.len() {
            *cell(&mut self.weights, slot, 1.0) = weight;
        }
    }

    /// The weight of each slot; 1 past the end and in free slots.
    pub(crate) fn weights(&self) -> Vec<f64> {
        let weight = |(&weight, &arrival): (&f64, &u64)| if arrival == VACANT { 1.0 } else { weight };
        self.weights.iter().zip(self.arrivals.values()).map(weight).collect()
    }

    pub(super) fn bytes(&self) -> usize {
        self.arrivals.bytes() + self.keys.bytes() + 16 * self.times.capacity() + 8 * self.weights.capacity()
    }
}
