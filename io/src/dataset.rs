//! A file's contents.

use hypertide_core::{GraphData, HypergraphData, Key, Lists, Vertex};

use crate::error::{bail, shown};
use crate::{Labels, Result, UpdateText};

/// What a [`Dataset`] is meant to be stored as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A hypergraph.
    #[default]
    Hypergraph,
    /// An undirected simple graph.
    Graph,
    /// A directed simple graph.
    DirectedGraph,
}

/// What a file holds. A graph's edges are hyperedges of two vertices, the tail first.
///
/// # Example
/// ```
/// use hypertide::io::Reader;
/// use hypertide::{Cpu, Hypergraph};
///
/// let dataset = Reader::new().read_from(&b"leek,salt\nsalt,dill\n"[..], "recipes.txt")?;
/// let hypergraph = Hypergraph::from_data(Cpu::default(), &dataset.data)?;
/// let hub = hypergraph.vertices().into_iter().max_by_key(|&vertex| hypergraph.degree(vertex).ok()).unwrap();
/// assert_eq!(dataset.labels.vertex_text(hub), "salt");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Dataset {
    /// Whether it is a hypergraph or a graph.
    pub kind: Kind,
    /// The hyperedges, to build a store from.
    pub data: HypergraphData,
    /// The end of each hyperedge that lasts, which is [`Event::OPEN`](hypertide_core::Event::OPEN) if it is still going
    /// on. If this is empty, none lasts. A store keeps no ends: they serve [`take_events`](Self::take_events) and
    /// [`keep_span`](Self::keep_span).
    pub ends: Vec<Option<i64>>,
    /// The file's own ids and attributes.
    pub labels: Labels,
    /// Batches that the file goes on to apply: those of a `dynamic` KONECT file.
    pub updates: Vec<UpdateText>,
    /// What the user should be told about how the file was read.
    pub notes: Vec<String>,
    /// The vertices that `updates` bring in.
    pub(crate) announced: Vec<Vertex>,
    /// The line on which the file says that its edges are directed.
    pub(crate) directed_on: Option<usize>,
    /// The first line that has a weight other than 1, or 0 if that is not known.
    pub(crate) weighted_on: usize,
    /// The note on numbers that may be weights, and were not read.
    pub(crate) unread_weights: Option<String>,
}

impl Dataset {
    /// A hypergraph to be written.
    pub fn from_hypergraph(data: HypergraphData, labels: Labels) -> Self {
        Self { data, labels, ..Self::default() }
    }

    /// A graph to be written. Its edges have no names, so what the labels say of hyperedges and pins is dropped.
    pub fn from_graph(graph: GraphData, mut labels: Labels) -> Self {
        (labels.hyperedges, labels.attributes.hyperedges, labels.attributes.pins) = Default::default();
        let GraphData { directed, edges, vertices, weights, times, .. } = graph;
        let data = HypergraphData { members: Lists::from_iter(edges), vertices, weights, times, ..Default::default() };
        Self { kind: if directed { Kind::DirectedGraph } else { Kind::Graph }, data, labels, ..Self::default() }
    }

    /// The contents as a graph. A hyperedge of one vertex is a self-loop; one of three is an error.
    ///
    /// # Errors
    /// It fails at a hyperedge of more than two vertices, and names it.
    pub fn to_graph(&self) -> Result<GraphData> {
        let data = &self.data;
        let directed = self.kind == Kind::DirectedGraph;
        let mut graph = GraphData { directed, vertices: data.vertices.clone(), ..GraphData::default() };
        for index in 0..data.members.len() {
            let Some(ends) = self.ends_of(index)? else { continue };
            graph.edges.push(ends);
            graph.weights.extend(data.weights.get(index));
            graph.times.extend(data.times.get(index));
        }
        Ok(graph)
    }

    /// The ends of the edges that [`to_graph`](Self::to_graph) gives.
    pub(crate) fn ends_of_edges(&self) -> impl Iterator<Item = Option<i64>> {
        self.ends.iter().zip(self.data.members.iter()).filter(|(_, members)| !members.is_empty()).map(|(&end, _)| end)
    }

    /// The tail and the head of a hyperedge as an edge, unless it is empty.
    #[inline]
    pub(crate) fn ends_of(&self, index: usize) -> Result<Option<[Vertex; 2]>> {
        let members = &self.data.members[index];
        let Some(&from) = members.first() else { return Ok(None) };
        let to = members.iter().copied().find(|&vertex| vertex != from).unwrap_or(from);
        if members.iter().any(|&vertex| vertex != from && vertex != to) {
            let name = shown(&self.labels.hyperedge_text(self.key(index)));
            bail!("this is not a graph: hyperedge {name} has more than two vertices");
        }
        let pin = self.labels.attributes.pin(self.key(index), from);
        Ok(Some(if pin.is_some_and(|pin| pin.head == Some(true)) { [to, from] } else { [from, to] }))
    }

    /// Whether a vertex is in the data, or comes with the file's own updates. It takes one pass over the pins.
    pub fn mentions(&self, vertex: Vertex) -> bool {
        self.mentioned().any(|other| other == vertex)
    }

    pub(crate) fn mentioned(&self) -> impl Iterator<Item = Vertex> {
        self.data.members.items().iter().chain(&self.data.vertices).chain(&self.announced).copied()
    }

    /// Checks that the times, weights, keys and arrivals are each empty or have an entry for every hyperedge.
    pub(crate) fn check_columns(&self) -> Result<()> {
        let HypergraphData { members, times, weights, keys, arrivals, .. } = &self.data;
        let lengths = [times.len(), self.ends.len(), weights.len(), keys.len(), arrivals.len()];
        if lengths.iter().any(|&len| len > 0 && len != members.len()) {
            bail!("times, ends, weights and keys must each be empty or have {} entries", members.len());
        }
        Ok(())
    }

    /// Records that the attributes belong to the hyperedges that are here now, and not to any that arrive later.
    pub(crate) fn mark_newcomers(&mut self) {
        let data = &self.data;
        self.labels.first_newcomer =
            data.arrivals.last().map_or(data.members.len() as u64, |last| last.saturating_add(1));
    }

    /// The labels, without the attributes that a later hyperedge would inherit with the name of a deleted hyperedge.
    pub(crate) fn current_labels(&self) -> Labels {
        let mut labels = self.labels.clone();
        for index in (0..self.data.arrivals.len()).filter(|&index| self.data.arrivals[index] >= labels.first_newcomer) {
            labels.attributes.hyperedges.remove(&self.key(index).0);
            labels.attributes.pins.remove(&self.key(index).0);
        }
        labels
    }

    pub(crate) fn key(&self, index: usize) -> Key {
        self.data.keys.get(index).copied().unwrap_or(Key(index as u64))
    }

    pub(crate) fn time(&self, index: usize) -> Option<i64> {
        self.data.times.get(index).copied().flatten()
    }

    pub(crate) fn weight(&self, index: usize) -> f64 {
        self.data.weights.get(index).copied().unwrap_or(1.0)
    }

    pub(crate) fn has_times(&self) -> bool {
        self.data.times.iter().any(Option::is_some)
    }

    /// Whether there are times, and every hyperedge has one.
    pub(crate) fn has_all_times(&self) -> bool {
        self.has_times() && !self.data.times.contains(&None)
    }

    pub(crate) fn has_weights(&self) -> bool {
        self.data.weights.iter().any(|&weight| weight != 1.0)
    }

    /// Every vertex once, ascending.
    pub(crate) fn vertices(&self) -> Vec<Vertex> {
        let mut vertices = [self.data.members.items(), &self.data.vertices].concat();
        vertices.sort_unstable();
        vertices.dedup();
        vertices
    }

    /// Gives a hyperedge a weight. [`fill_columns`](Self::fill_columns) must follow.
    #[inline]
    pub(crate) fn weigh(&mut self, index: usize, weight: f64) {
        let weights = &mut self.data.weights;
        if index != weights.len() {
            weights.resize(weights.len().max(index + 1), 1.0);
            weights[index] = weight;
        } else {
            weights.push(weight);
        }
    }

    /// Makes the times, the ends and the weights either empty or as long as the list of hyperedges.
    pub(crate) fn fill_columns(&mut self) {
        let count = self.data.members.len();
        self.data.times.resize(if self.has_times() { count } else { 0 }, None);
        self.ends.resize(if self.ends.iter().any(Option::is_some) { count } else { 0 }, None);
        self.data.weights.resize(if self.has_weights() { count } else { 0 }, 1.0);
    }
}
