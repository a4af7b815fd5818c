//! A simple graph as a hypergraph of pairs, so that every result on hypergraphs is one on graphs too.
//!
//! An edge's key is made of its two ends. Inserting it twice therefore changes nothing.

use rustc_hash::FxHashMap;

use crate::{Batch, EdgeBatch, EdgeOperation, GraphData, HypergraphData, Key, Vertex};

fn key([from, to]: [Vertex; 2]) -> Key {
    Key(u64::from(from.min(to)) << 32 | u64::from(from.max(to)))
}

impl GraphData {
    /// A hyperedge for each pair of neighbours, whatever the direction, with its first time and last
    /// weight. [`EdgeBatch::to_pairs`] changes it as the graph would be changed.
    ///
    /// # Example
    /// ```
    /// use hypertide::{Cpu, GraphData, Hypergraph, Truss};
    ///
    /// let triangle = GraphData::from_iter([(1, 2), (2, 3), (3, 1), (2, 1)]);
    /// let pairs = Hypergraph::from_data(Cpu::default(), &triangle.to_pairs())?;
    /// assert_eq!((pairs.hyperedge_count(), pairs.compute(Truss::new())?.max()), (3, Some(1)));
    /// # Ok::<(), hypertide::Error>(())
    /// ```
    pub fn to_pairs(&self) -> HypergraphData {
        let mut data = HypergraphData { vertices: self.vertices.clone(), ..HypergraphData::default() };
        let mut places = FxHashMap::with_capacity_and_hasher(self.edges.len(), Default::default());
        for (index, &ends) in self.edges.iter().enumerate() {
            if ends[0] == ends[1] {
                data.vertices.push(ends[0]);
                continue;
            }
            let place = *places.entry(key(ends)).or_insert_with(|| {
                data.members.push(ends);
                data.keys.push(key(ends));
                data.times.extend(self.times.get(index));
                data.weights.extend(self.weights.get(index));
                data.keys.len() - 1
            });
            if let Some(&weight) = self.weights.get(index) {
                data.weights[place] = weight;
            }
        }
        data
    }
}

impl EdgeBatch {
    /// The same changes to a hypergraph made by [`GraphData::to_pairs`].
    pub fn to_pairs(&self) -> Batch {
        let mut batch = Batch::new();
        for (index, (operation, &ends)) in self.operations().iter().zip(self.ends()).enumerate() {
            match operation {
                EdgeOperation::Insert if ends[0] != ends[1] => {
                    let insertion = batch.add_pins(key(ends), ends);
                    if let Some(&Some(weight)) = self.weights().get(index) {
                        insertion.weight(weight);
                    }
                }
                EdgeOperation::Insert | EdgeOperation::InsertVertex => batch.insert_vertex(ends[0]),
                EdgeOperation::Delete => batch.delete_hyperedge(key(ends)),
                EdgeOperation::DeleteVertex => batch.delete_vertex_with_hyperedges(ends[0]),
            }
        }
        batch
    }
}
