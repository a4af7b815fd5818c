//! What a reader makes of a dataset on request: its dual, the same without repeats, or a directed graph.

use std::mem::take;

use hypertide_core::{GraphData, Key, Vertex};
use rustc_hash::FxHashSet;

use crate::labels::Record;
use crate::pins::Pins;
use crate::{Dataset, Result};

/// Swaps the roles of vertices and hyperedges, with their ids, weights and attributes.
pub(crate) fn dual(mut old: Dataset) -> Result<Dataset> {
    let mut new = Dataset { notes: take(&mut old.notes), kind: old.kind, ..Dataset::default() };
    let mut attributes = take(&mut old.labels.attributes);
    if old.has_times() {
        new.notes.push("the dual has no times: they belonged to what are now vertices".into());
    }
    new.labels.set_typed(true);
    let mut pins = Pins::default();
    for vertex in old.vertices() {
        let key = new.labels.key(&old.labels.vertex_id(vertex))?;
        let index = pins.hyperedge(key);
        if let Some(record) = attributes.vertices.remove(&vertex) {
            record.weight.inspect(|&weight| new.weigh(index, weight));
            new.labels.attributes.hyperedges.insert(key.0, record.attrs);
        }
    }
    for (index, members) in old.data.members.iter().enumerate() {
        let old_key = old.key(index);
        let vertex = new.labels.vertex(&old.labels.hyperedge_id(old_key))?;
        new.data.vertices.push(vertex);
        let attrs = attributes.hyperedges.remove(&old_key.0).unwrap_or_default();
        let record =
            Record { weight: Some(old.weight(index)).filter(|&weight| weight != 1.0), attrs, ..Record::default() };
        if record != Record::default() {
            new.labels.attributes.vertices.insert(vertex, record);
        }
        for &member in members {
            let key = new.labels.key(&old.labels.vertex_id(member))?;
            pins.add(key, vertex);
            if let Some(record) = attributes.pin(old_key, member) {
                *new.labels.attributes.pin_mut(key, vertex) = record.clone();
            }
        }
    }
    new.labels.set_typed(false);
    new.labels.attributes.metadata = attributes.metadata;
    pins.finish(&mut new.data);
    new.fill_columns();
    Ok(new)
}

impl Dataset {
    /// The part that has just these pins, each a hyperedge's key and a vertex. What is left of a hyperedge keeps its
    /// name, time, weight and attributes.
    #[doc(hidden)]
    pub fn part(mut self, pins: impl IntoIterator<Item = (Key, Vertex)>) -> Self {
        let pins = FxHashSet::from_iter(pins);
        let kept = |(index, members): (usize, &[Vertex])| {
            Vec::from_iter(members.iter().copied().filter(|&vertex| pins.contains(&(self.key(index), vertex))))
        };
        self.data.members = self.data.members.iter().enumerate().map(kept).collect();
        let has_pins = Vec::from_iter(self.data.members.iter().map(|members| !members.is_empty()));
        retain(&mut self, &has_pins);
        self.data.vertices.clear();
        self
    }

    /// The dual, as under [`Reader::dual`](crate::Reader::dual).
    #[doc(hidden)]
    pub fn dual(self) -> Result<Self> {
        dual(self)
    }
}

/// Keeps the first hyperedge of each vertex set.
pub(crate) fn distinct(dataset: &mut Dataset) {
    let data = &mut dataset.data;
    data.members = take(&mut data.members).into_sets();
    let mut seen = FxHashSet::default();
    let first: Vec<bool> = data.members.iter().map(|set| seen.insert(set)).collect();
    retain(dataset, &first);
}

/// Keeps the hyperedges for which `kept` is true.
pub(crate) fn retain(Dataset { data, ends, .. }: &mut Dataset, kept: &[bool]) {
    fn keep<T>(column: &mut Vec<T>, kept: &[bool]) {
        let mut kept = kept.iter();
        column.retain(|_| kept.next() == Some(&true));
    }
    if data.keys.is_empty() && data.next_key > 0 {
        // A snapshot's hyperedges have their names, even where those are 0, 1, 2, ….
        data.keys = (0..kept.len() as u64).map(Key).collect();
        data.arrivals.extend(data.arrivals.len() as u64..kept.len() as u64);
    }
    data.members =
        data.members.iter().zip(kept).filter(|(_, kept)| **kept).map(|(set, _)| set.iter().copied()).collect();
    keep(&mut data.times, kept);
    keep(ends, kept);
    keep(&mut data.weights, kept);
    keep(&mut data.keys, kept);
    keep(&mut data.arrivals, kept);
}

/// An undirected graph as a directed one, with each edge in both directions.
pub(crate) fn both_ways(dataset: Dataset) -> Result<Dataset> {
    let graph = dataset.to_graph()?;
    let directed = GraphData {
        directed: true,
        edges: graph.edges.iter().flat_map(|&[from, to]| [[from, to], [to, from]]).collect(),
        weights: graph.weights.iter().flat_map(|&weight| [weight; 2]).collect(),
        times: graph.times.iter().flat_map(|&time| [time; 2]).collect(),
        ..graph
    };
    let ends = dataset.ends_of_edges().flat_map(|end| [end; 2]).collect();
    Ok(Dataset { ends, ..Dataset::from_graph(directed, dataset.labels) })
}
