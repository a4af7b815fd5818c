//! The vertex pairs under changes: only the triangles on a pair whose m changes are visited.

use hypertide_core::slices::{insert, remove};
use hypertide_core::{Error, Lists, Monitor, Result, Spans};

use super::Pairs;
use super::edits::{Edit, Entry, edits};
use crate::memory::Marks;
use crate::parallel::{POOL, Pool, concat};

/// A sum over the pairs that change. The pairs change one after another, so each triangle is seen as it then is.
pub trait PairWatcher: Default + Send {
    /// Whether a pair matters whose m goes from `m[0]` to `m[1]`.
    fn minds(m: [u32; 2]) -> bool;

    /// Takes such a pair. `thirds` has each neighbour of one end, with the product of its m with both ends. So that
    /// product is 0 unless the three are a triangle.
    fn add(&mut self, ends: [u32; 2], m: [u32; 2], thirds: impl Iterator<Item = (u32, u64)>);
}

/// The pairs of a hypergraph, in the rows of both their vertices, ascending.
#[derive(Debug)]
pub struct PairRows {
    /// The number that each vertex slot has here. Those past the end are their own.
    numbers: Vec<u32>,
    rows: Spans<Entry>,
    max_pairs: u64,
    /// For each vertex, its m with the current one.
    scratch: Pool<Marks<[u32; 2]>>,
}

impl PairRows {
    /// Takes the pairs, and the number that each vertex slot has among them.
    pub fn new(pairs: &Pairs, numbers: Vec<u32>, max_pairs: u64, monitor: &Monitor) -> Result<Self> {
        let cost = |vertex: usize| 10 + 20 * pairs.degree(vertex) as u64;
        let add = |sums: &mut Marks<u32>, vertex: usize, thirds: &mut Vec<u32>| {
            let row = pairs.row(vertex as u32);
            sums.reset(pairs.vertices(), row.len());
            for tail in pairs.tails(vertex as u32) {
                tail.higher.iter().for_each(|&other| sums[other] += tail.size as u32 - 2);
            }
            thirds.extend(row.iter().map(|pair| std::mem::take(&mut sums[pair.other])));
            Ok(())
        };
        let thirds = concat(Pool::default().accumulate(pairs.vertices(), cost, monitor, add)?);
        let entry = |other, at: usize| Entry { other, m: [pairs.pairs[at].m; 2], thirds: thirds[at] };
        let (starts, entries) = pairs.both_ways(entry, |entry| entry.other);
        Ok(Self { numbers, rows: Spans::from_parts(&starts, entries), max_pairs, scratch: Pool::default() })
    }

    /// Follows a change, given the hyperedges that it touches as they were and as they are. Returns what each task's
    /// watcher has seen, and the difference in the vertex triads of type 2.
    pub fn change<W: PairWatcher>(&mut self, sets: [&Lists; 2], monitor: &Monitor) -> Result<(Vec<W>, i128)> {
        let parts = edits(sets, &self.numbers, &self.rows, self.max_pairs, monitor)?;
        let by_vertex = parts.iter().flat_map(|(edits, _)| edits.chunk_by(|a, b| a.vertex == b.vertex));
        let (vertices, by_vertex): (Vec<u32>, Vec<&[Edit]>) = by_vertex.map(|edits| (edits[0].vertex, edits)).unzip();
        let new = |at: usize| by_vertex[at].iter().filter(|edit| edit.entry.m[0] == 0);
        self.rows.edit_all(
            POOL,
            &vertices,
            |at| new(at).count(),
            |at, row| {
                insert(row, new(at).count(), new(at).map(|edit| (edit.old_place as usize, edit.entry)));
                by_vertex[at].iter().for_each(|edit| row[edit.place as usize] = edit.entry);
                row.len()
            },
        );
        let cost = |at: usize| 100 + (by_vertex[at].len() * self.rows.len_of(vertices[at])) as u64;
        let watchers = self.scratch.accumulate(by_vertex.len(), cost, monitor, |weights, at, watcher| {
            self.show_triangles(by_vertex[at], weights, watcher);
            Ok(())
        })?;
        self.rows.edit_all(
            POOL,
            &vertices,
            |_| 0,
            |at, row| {
                by_vertex[at].iter().for_each(|edit| row[edit.place as usize].m[0] = edit.entry.m[1]);
                remove(row, by_vertex[at].iter().filter(|edit| edit.entry.m[1] == 0).map(|edit| edit.place as usize))
            },
        );
        if self.rows.items() as u64 / 2 > self.max_pairs {
            return Err(Error::OverPairLimit);
        }
        Ok((watchers, parts.iter().map(|(_, folded)| folded).sum()))
    }

    /// Shows the triangles on one vertex's changed pairs with vertices that have shorter rows. Pairs change as if in
    /// order, so of a triangle's other two, those that come earlier have their new m.
    fn show_triangles<W: PairWatcher>(&self, edits: &[Edit], weights: &mut Marks<[u32; 2]>, watcher: &mut W) {
        let vertex = edits[0].vertex;
        let row = &self.rows[vertex];
        let is_mine = |entry: &Entry| (self.rows.len_of(entry.other), entry.other) < (row.len(), vertex);
        let changed = edits.iter().map(|edit| edit.entry).filter(|entry| W::minds(entry.m)).filter(is_mine);
        let spread = 8 * changed.clone().map(|entry| self.rows.len_of(entry.other)).sum::<usize>() > row.len();
        if spread {
            weights.reset(self.rows.len(), row.len());
            row.iter().for_each(|entry| weights[entry.other] = entry.m);
        }
        let search = |other: u32| row.binary_search_by_key(&other, |entry| entry.other).map_or([0; 2], |at| row[at].m);
        for Entry { other, m, .. } in changed {
            let (thirds, weights) = (&self.rows[other], &*weights);
            let [low, high] =
                [vertex.min(other), vertex.max(other)].map(|end| thirds.partition_point(|e| e.other < end));
            let between = if vertex < other { [1, 0] } else { [0, 1] };
            let parts = [(&thirds[..low], [1, 1]), (&thirds[low..high], between), (&thirds[high..], [0, 0])];
            let products = parts.into_iter().flat_map(|(thirds, [mine, its])| {
                thirds.iter().map(move |third| {
                    let weight = if spread { weights[third.other][mine] } else { search(third.other)[mine] };
                    (third.other, u64::from(weight) * u64::from(third.m[its]))
                })
            });
            watcher.add([vertex, other], m, products);
        }
        if spread {
            weights.clear(row.iter().map(|entry| entry.other));
        }
    }
}
