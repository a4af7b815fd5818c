//! The vertex pairs under changes: only the triangles on a pair whose m changes are visited.

use hypertide_core::backend::{Change, TriadSums};
use hypertide_core::{Error, Monitor, Result, Spans};
use rustc_hash::FxHashMap;

use super::sum;
use crate::kernels::pairs::{Pairs, pairs_among};
use crate::marks::Marks;
use crate::parallel::sort_by_key;
use crate::pool::Pool;

/// One vertex's pair with another.
#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    other: u32,
    /// Before and after the current change; equal between changes.
    m: [u32; 2],
    /// Over the hyperedges that hold the pair, their other vertices. Kept in the lower vertex's row.
    thirds: u32,
}

/// The pairs of a hypergraph, in the rows of both their vertices, ascending.
#[derive(Debug)]
pub(super) struct PairRows {
    /// The number that each vertex slot has here. Those past the end are their own.
    numbers: Vec<u32>,
    rows: Spans<Entry>,
    max_pairs: u64,
    /// By vertex: its m with the current one.
    scratch: Pool<Marks<[u32; 2]>>,
}

/// A pair's differences in m and in thirds, as one of its vertices has it.
type Difference = ([u32; 2], [i64; 2]);

impl PairRows {
    pub(super) fn new(pairs: &Pairs, numbers: Vec<u32>, max_pairs: u64) -> Self {
        let (mut sums, mut thirds) = (vec![0; pairs.vertices()], Vec::with_capacity(pairs.pairs.len()));
        for vertex in 0..pairs.vertices() as u32 {
            for tail in pairs.tails(vertex) {
                tail.higher.iter().for_each(|&other| sums[other as usize] += tail.size as u32 - 2);
            }
            thirds.extend(pairs.row(vertex).iter().map(|pair| std::mem::take(&mut sums[pair.other as usize])));
        }
        let (starts, entries) =
            pairs.both_ways(|other, at| Entry { other, m: [pairs.pairs[at].m; 2], thirds: thirds[at] });
        Self { numbers, rows: Spans::from_parts(&starts, entries), max_pairs, scratch: Pool::default() }
    }

    /// Follows a change in m, and returns the differences in the sums over pairs and triangles.
    pub(super) fn change(&mut self, change: &Change, monitor: &Monitor) -> Result<TriadSums> {
        let differences = self.differences(change)?;
        let by_vertex: Vec<&[Difference]> = differences.chunk_by(|a, b| a.0[0] == b.0[0]).collect();
        let folded = by_vertex.iter().map(|row| self.stage(row)).sum();
        let cost = |at: usize| 100 + (by_vertex[at].len() * self.rows.len_of(by_vertex[at][0].0[0])) as u64;
        let parts = self.scratch.run(by_vertex.len(), cost, monitor, |weights, range| {
            let mut sums = TriadSums::default();
            by_vertex[range].iter().for_each(|row| self.add_triangles(row, weights, &mut sums));
            Ok(sums)
        })?;
        by_vertex.iter().for_each(|row| self.settle(row));
        if self.rows.items() as u64 / 2 > self.max_pairs {
            return Err(Error::OverPairLimit);
        }
        Ok(TriadSums { folded, ..sum(parts) })
    }

    fn place(&self, vertex: u32, other: u32) -> Option<usize> {
        self.rows.get(vertex).binary_search_by_key(&other, |entry| entry.other).ok()
    }

    /// Writes the new values into one row, and returns the difference in type 2.
    fn stage(&mut self, differences: &[Difference]) -> i128 {
        let (vertex, mut new, mut folded) = (differences[0].0[0], Vec::new(), 0);
        for &([_, other], [m, thirds]) in differences {
            let entry = match self.place(vertex, other) {
                Some(place) => &mut self.rows.get_mut(vertex)[place],
                None => {
                    new.push(Entry { other, ..Entry::default() });
                    new.last_mut().expect("just pushed")
                }
            };
            let term = |m: u32, thirds: u32| (i128::from(m) - 1) * i128::from(thirds) * i128::from(vertex < other);
            folded -= term(entry.m[0], entry.thirds);
            (entry.m[1], entry.thirds) =
                ((i64::from(entry.m[0]) + m) as u32, (i64::from(entry.thirds) + thirds) as u32);
            folded += term(entry.m[1], entry.thirds);
        }
        self.rows.merge(vertex, &new, |entry| entry.other);
        folded
    }

    fn settle(&mut self, differences: &[Difference]) {
        let (vertex, mut gone) = (differences[0].0[0], Vec::new());
        for &([_, other], _) in differences {
            let place = self.place(vertex, other).expect("it was staged");
            let entry = &mut self.rows.get_mut(vertex)[place];
            entry.m[0] = entry.m[1];
            gone.extend((entry.m[0] == 0).then_some(place));
        }
        self.rows.remove(vertex, &gone);
    }

    /// The triangles on one vertex's changed pairs with vertices that have shorter rows. Pairs change as if
    /// in order, so of a triangle's other two, those that come earlier have their new m.
    fn add_triangles(&self, differences: &[Difference], weights: &mut Marks<[u32; 2]>, sums: &mut TriadSums) {
        let vertex = differences[0].0[0];
        let row = &self.rows[vertex];
        let is_mine = |&other: &u32| (self.rows.len_of(other), other) < (row.len(), vertex);
        let others = differences.iter().filter(|(_, [m, _])| *m != 0).map(|&([_, other], _)| other).filter(is_mine);
        let spread = 8 * others.clone().map(|other| self.rows.len_of(other)).sum::<usize>() > row.len();
        if spread {
            weights.reset(self.rows.len(), row.len());
            row.iter().for_each(|entry| weights[entry.other] = entry.m);
        }
        let search = |other: u32| self.place(vertex, other).map_or([0; 2], |place| row[place].m);
        for other in others {
            let (mut products, mut triangles, thirds) = (0_u64, 0_u64, &self.rows[other]);
            let [low, high] =
                [vertex.min(other), vertex.max(other)].map(|end| thirds.partition_point(|e| e.other < end));
            let between = if vertex < other { [1, 0] } else { [0, 1] };
            for (thirds, [mine, its]) in
                [(&thirds[..low], [1, 1]), (&thirds[low..high], between), (&thirds[high..], [0, 0])]
            {
                for third in thirds {
                    let weight = if spread { weights[third.other][mine] } else { search(third.other)[mine] };
                    let product = u64::from(weight) * u64::from(third.m[its]);
                    products += product;
                    triangles += u64::from(product != 0);
                }
            }
            let [before, after] = search(other).map(i128::from);
            sums.products += (after - before) * i128::from(products);
            sums.triangles += (after.signum() - before.signum()) * i128::from(triangles);
        }
        if spread {
            weights.clear(row.iter().map(|entry| entry.other));
        }
    }

    /// The pairs that a change alters, for each of their two vertices, ascending.
    fn differences(&self, change: &Change) -> Result<Vec<Difference>> {
        let capacity = change.before.items().len() + change.after.items().len();
        let mut net = FxHashMap::<[u32; 2], [i64; 2]>::with_capacity_and_hasher(capacity, Default::default());
        let (mut list, mut vertices) = (Vec::new(), 0);
        for (lists, sign) in [(&change.before, -1), (&change.after, 1)] {
            for slots in lists.iter().filter(|slots| slots.len() > 1) {
                // Those that were there are within the limit, so past twice the limit the new ones are not.
                if pairs_among(slots.len()) > self.max_pairs || net.len() as u64 / 2 > self.max_pairs {
                    return Err(Error::OverPairLimit);
                }
                list.clear();
                list.extend(slots.iter().map(|&slot| self.numbers.get(slot as usize).copied().unwrap_or(slot)));
                list.sort_unstable();
                vertices = vertices.max(list[list.len() - 1] as usize + 1);
                for (at, &vertex) in list.iter().enumerate() {
                    for &other in &list[at + 1..] {
                        let [m, thirds] = net.entry([vertex, other]).or_default();
                        (*m, *thirds) = (*m + sign, *thirds + sign * (list.len() as i64 - 2));
                    }
                }
            }
        }
        let altered = net.into_iter().filter(|&(_, difference)| difference != [0, 0]);
        let mut both: Vec<Difference> =
            altered.flat_map(|([u, v], change)| [([u, v], change), ([v, u], change)]).collect();
        sort_by_key(&mut both, vertices, |&([_, other], _)| other);
        sort_by_key(&mut both, vertices, |&([vertex, _], _)| vertex);
        Ok(both)
    }
}
