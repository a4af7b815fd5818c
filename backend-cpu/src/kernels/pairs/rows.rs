//! The vertex pairs under changes: only the triangles on a pair whose m changes are visited.

use hypertide_core::{Error, Lists, Monitor, Result};

use super::edits::edits;
use super::table::{Edit, Entry, Table};
use super::{Pair, Pairs};
use crate::memory::{Marks, look_ahead, prefetch};
use crate::parallel::{Pool, concat, map_indices};

/// A term of the sums over the triangles on a pair. One vertex may have several terms, which add up.
#[derive(Clone, Copy, Debug)]
pub struct Third {
    /// The third vertex.
    pub vertex: u32,
    /// The product of its m with both ends of the pair.
    pub product: i64,
    /// This is 1 if the three are a triangle.
    pub triangles: i64,
}

/// A sum over the pairs that change. The pairs change one after another, so each triangle is seen as it then is.
pub trait PairWatcher: Default + Send {
    /// Whether a pair matters whose m goes from `m[0]` to `m[1]`.
    fn minds(m: [u32; 2]) -> bool;

    /// Takes such a pair, with the terms of its triangles. Most of those are 0.
    fn add(&mut self, ends: [u32; 2], m: [u32; 2], thirds: impl Iterator<Item = Third>);
}

/// The pairs of a hypergraph, in the rows of both their vertices.
#[derive(Debug)]
pub struct PairRows {
    /// The number that each vertex slot has here. Those past the end are their own.
    numbers: Vec<u32>,
    rows: Table,
    max_pairs: u64,
    /// For each vertex that the current change edits, its place among those and the length of its row. The other
    /// entries mean nothing.
    changed: Vec<[u32; 2]>,
    /// For each vertex, its m with the current one, before the change and after it.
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
        let entry = |other, at: usize| Entry { pair: Pair { other, m: pairs.pairs[at].m }, thirds: thirds[at] };
        let (starts, entries) = pairs.both_ways(entry, |entry| entry.pair.other);
        let changed = map_indices(pairs.vertices(), |_| [0; 2]);
        Ok(Self { numbers, rows: Table::new(starts, entries), max_pairs, changed, scratch: Pool::default() })
    }

    /// Returns the number of hyperedges that hold two vertex slots. It searches the row of the first.
    pub(crate) fn m(&self, one: u32, other: u32) -> u32 {
        let number = |slot: u32| self.numbers.get(slot as usize).copied().unwrap_or(slot);
        self.rows.m(number(one), number(other))
    }

    /// Follows a change, given the hyperedges that it touches as they were and as they are. Returns what each task's
    /// watcher has seen, and the difference in the vertex triads of type 2.
    pub fn change<W: PairWatcher>(&mut self, sets: [&Lists; 2], monitor: &Monitor) -> Result<(Vec<W>, i128)> {
        let parts = edits(sets, &self.numbers, &self.rows, self.max_pairs, monitor)?;
        let by_vertex = parts.iter().flat_map(|(edits, _)| edits.chunk_by(|a, b| a.vertex == b.vertex));
        let (vertices, by_vertex): (Vec<u32>, Vec<&[Edit]>) = by_vertex.map(|edits| (edits[0].vertex, edits)).unzip();
        let universe = self.rows.vertices().max(vertices.last().map_or(0, |&last| last as usize + 1));
        self.changed.resize(universe, [0; 2]);
        let lengths = map_indices(vertices.len(), |at| {
            vertices.get(at + 16).inspect(|&&ahead| self.rows.prefetch(ahead, false));
            self.rows.len_of(vertices[at]) as u32
        });
        for ((&vertex, &len), at) in vertices.iter().zip(&lengths).zip(0..) {
            self.changed[vertex as usize] = [at, len];
        }
        let edits_of = |vertex: u32| by_vertex[self.place(vertex)];
        let cost = |at: usize| 100 + (by_vertex[at].len() * (by_vertex[at].len() + lengths[at] as usize)) as u64;
        let watchers = self.scratch.accumulate(by_vertex.len(), cost, monitor, |weights, at, watcher| {
            look_ahead::<4>(at, by_vertex.len(), 1, |stage, at| self.prefetch(by_vertex[at], &by_vertex, stage));
            self.show_triangles(by_vertex[at], edits_of, (weights, universe), watcher);
            Ok(())
        })?;
        self.rows.edit(&Vec::from_iter(parts.iter().map(|(edits, _)| &edits[..]).filter(|edits| !edits.is_empty())));
        if self.rows.pairs() as u64 > self.max_pairs {
            return Err(Error::OverPairLimit);
        }
        Ok((watchers, parts.iter().map(|(_, folded)| folded).sum()))
    }

    /// Runs one of the four stages of prefetching what [`show_triangles`](Self::show_triangles) reads for these edits.
    #[inline(always)]
    fn prefetch(&self, edits: &[Edit], by_vertex: &[&[Edit]], stage: usize) {
        let u = edits[0].vertex;
        let others = edits.iter().take(16).map(|edit| edit.entry.pair.other);
        if stage == 0 {
            return others.for_each(|v| prefetch(&self.changed, v as usize));
        }
        for (nth, v) in others.filter(|&v| self.is_shorter(v, u)).enumerate() {
            if stage == 3 {
                [0, 2, 4].into_iter().for_each(|at| prefetch(by_vertex[self.place(v)], at));
                continue;
            }
            if nth == 0 {
                self.rows.prefetch(u, stage == 2);
            }
            self.rows.prefetch(v, stage == 2);
            prefetch(by_vertex, self.place(v));
        }
    }

    #[inline(always)]
    fn is_shorter(&self, v: u32, u: u32) -> bool {
        (self.len_of(v), v) < (self.len_of(u), u)
    }

    /// Returns the place of a vertex among those that the current change edits.
    #[inline(always)]
    fn place(&self, vertex: u32) -> usize {
        self.changed[vertex as usize][0] as usize
    }

    /// Returns the length that the row of such a vertex had before the change.
    #[inline(always)]
    fn len_of(&self, vertex: u32) -> usize {
        self.changed[vertex as usize][1] as usize
    }

    /// Shows the triangles on the changed pairs (u,v) of one vertex u with those that have shorter rows. The rows are
    /// still as before the change.
    ///
    /// Pairs change as if in lexicographic order. So in a triangle with x, the side (u,x) has its new m if x < v, and
    /// the side (v,x) if x < u. The row of v gives the terms with its old m, and its edits give the rest.
    fn show_triangles<'a, W: PairWatcher>(
        &self,
        edits: &[Edit],
        edits_of: impl Fn(u32) -> &'a [Edit],
        (weights, universe): (&mut Marks<[u32; 2]>, usize),
        watcher: &mut W,
    ) {
        let (rows, u) = (&self.rows, edits[0].vertex);
        let (len, m_of) = (self.len_of(u), |edit: &Edit| [edit.old_m, edit.entry.pair.m]);
        let is_mine = |edit: &&Edit| W::minds(m_of(edit)) && self.is_shorter(edit.entry.pair.other, u);
        let steps: usize = edits.iter().filter(is_mine).map(|edit| 1 + self.len_of(edit.entry.pair.other)).sum();
        // Marking the row pays unless few of its cells will be asked for.
        let is_marked = 8 * steps > len;
        if is_marked {
            weights.reset(universe, len + edits.len());
            rows.row(u).for_each(|pair| weights[pair.other] = [pair.m; 2]);
            edits.iter().for_each(|edit| weights[edit.entry.pair.other] = m_of(edit));
        }
        let search = |x: u32| match edits.binary_search_by_key(&x, |edit| edit.entry.pair.other) {
            Ok(at) => m_of(&edits[at]),
            Err(_) => [rows.m(u, x); 2],
        };
        for edit in edits.iter().filter(is_mine) {
            let (v, weights) = (edit.entry.pair.other, &*weights);
            let old = rows.row(v).map(|pair| (pair.other, i64::from(pair.m), i64::from(pair.m > 0)));
            let earlier = edits_of(v).iter().take_while(|edit| edit.entry.pair.other < u).map(|edit| {
                let [before, after] = m_of(edit).map(i64::from);
                (edit.entry.pair.other, after - before, after.signum() - before.signum())
            });
            let term = |(x, m, meets): (u32, i64, i64), sides: [u32; 2]| {
                let weight = i64::from(sides[usize::from(x < v)]);
                Third { vertex: x, product: weight * m, triangles: i64::from(weight > 0) * meets }
            };
            if is_marked {
                watcher.add([u, v], m_of(edit), old.chain(earlier).map(|side| term(side, weights[side.0])));
            } else {
                watcher.add([u, v], m_of(edit), old.chain(earlier).map(|side| term(side, search(side.0))));
            }
        }
        if is_marked {
            weights.clear(rows.row(u).map(|pair| pair.other).chain(edits.iter().map(|edit| edit.entry.pair.other)));
        }
    }
}
