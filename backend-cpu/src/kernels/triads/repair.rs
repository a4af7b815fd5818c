//! What a change does to the vertex triads: only the triangles on a pair whose m changes are visited.

use hypertide_core::backend::{Change, TriadSums};
use hypertide_core::{Error, Lists, Monitor, Result, Spans};
use rustc_hash::FxHashMap;

use super::cover::Cover;
use super::{sum, triples_among};
use crate::blocks::Incidence;
use crate::kernels::pairs::{Pairs, pairs_among};
use crate::pool::{Pool, zeros};

/// One vertex's pair with another.
#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    other: u32,
    /// Before and after the current change; equal between changes.
    m: [u32; 2],
    /// Over the hyperedges that hold the pair, their other vertices. Kept in the lower vertex's row.
    thirds: u32,
}

#[derive(Debug, Default)]
struct Scratch {
    /// By vertex; zero between uses.
    weights: Vec<[u32; 2]>,
    places: Vec<u32>,
    cover: Cover,
    others: Vec<u32>,
    traces: Vec<u32>,
}

/// The pairs of a hypergraph, in the rows of both their vertices, ascending.
#[derive(Debug)]
pub struct TriadState {
    rows: Spans<Entry>,
    max_pairs: u64,
    scratch: Pool<Scratch>,
}

/// A pair's differences in m and in thirds, as one of its vertices has it.
type Difference = ([u32; 2], [i64; 2]);

impl TriadState {
    pub(super) fn new(store: &Incidence, max_pairs: u64, monitor: &Monitor) -> Result<Self> {
        let members = store.members.read_all();
        let pairs = Pairs::new(&members, store.holders.slots(), max_pairs, monitor)?;
        let (mut sums, mut thirds) = (vec![0; pairs.vertices()], Vec::with_capacity(pairs.pairs.len()));
        for vertex in 0..pairs.vertices() as u32 {
            for tail in pairs.tails(vertex) {
                tail.higher.iter().for_each(|&other| sums[other as usize] += tail.size as u32 - 2);
            }
            thirds.extend(pairs.row(vertex).iter().map(|pair| std::mem::take(&mut sums[pair.other as usize])));
        }
        let (starts, entries) =
            pairs.both_ways(|other, at| Entry { other, m: [pairs.pairs[at].m; 2], thirds: thirds[at] });
        Ok(Self { rows: Spans::from_parts(&starts, entries), max_pairs, scratch: Pool::default() })
    }

    /// `sign` times the triples of these lists, which the store has in the `changed` slots: all of them, and
    /// the distinct ones that no other hyperedge holds.
    pub(super) fn cover(
        &self,
        store: &Incidence,
        changed: &[u32],
        lists: &Lists,
        sign: i128,
        monitor: &Monitor,
    ) -> Result<TriadSums> {
        let mut sorted = changed.to_vec();
        sorted.sort_unstable();
        let cost = |at: usize| if lists[at].len() < 3 { 1 } else { 300 * lists[at].len() as u64 };
        let parts = self.scratch.run(lists.len(), cost, monitor, |scratch, range| {
            let mut sums = TriadSums::default();
            for at in range.filter(|&at| lists[at].len() >= 3) {
                let counts = |other: u32| other < changed[at] || sorted.binary_search(&other).is_err();
                let all = triples_among(lists[at].len());
                sums.inside += sign * all;
                sums.closed += sign * (all - scratch.covered(store, &lists[at], counts));
            }
            Ok(sums)
        });
        parts.map(sum)
    }

    /// Follows a change in m, and returns the differences in the sums over pairs and triangles.
    pub(super) fn change_pairs(&mut self, change: &Change, monitor: &Monitor) -> Result<TriadSums> {
        let differences = differences(change, self.max_pairs)?;
        let by_vertex: Vec<&[Difference]> = differences.chunk_by(|a, b| a.0[0] == b.0[0]).collect();
        let folded = by_vertex.iter().map(|row| self.stage(row)).sum();
        let cost = |at: usize| 100 + (by_vertex[at].len() * self.rows.len_of(by_vertex[at][0].0[0])) as u64;
        let parts = self.scratch.run(by_vertex.len(), cost, monitor, |scratch, range| {
            zeros(&mut scratch.weights, self.rows.len());
            let mut sums = TriadSums::default();
            by_vertex[range].iter().for_each(|row| self.add_triangles(row, &mut scratch.weights, &mut sums));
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
    fn add_triangles(&self, differences: &[Difference], weights: &mut [[u32; 2]], sums: &mut TriadSums) {
        let vertex = differences[0].0[0];
        let row = &self.rows[vertex];
        let is_mine = |&other: &u32| (self.rows.len_of(other), other) < (row.len(), vertex);
        let others = differences.iter().filter(|(_, [m, _])| *m != 0).map(|&([_, other], _)| other).filter(is_mine);
        let spread = 8 * others.clone().map(|other| self.rows.len_of(other)).sum::<usize>() > row.len();
        if spread {
            row.iter().for_each(|entry| weights[entry.other as usize] = entry.m);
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
                    let weight = if spread { weights[third.other as usize][mine] } else { search(third.other)[mine] };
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
            row.iter().for_each(|entry| weights[entry.other as usize] = [0; 2]);
        }
    }
}

/// The pairs that a change alters, for each of their two vertices, ascending.
fn differences(change: &Change, max_pairs: u64) -> Result<Vec<Difference>> {
    let mut net = FxHashMap::<[u32; 2], [i64; 2]>::default();
    for (lists, sign) in [(&change.before, -1), (&change.after, 1)] {
        for list in lists.iter() {
            // Those that were there are within the limit, so past twice the limit the new ones are not.
            if pairs_among(list.len()) > max_pairs || net.len() as u64 / 2 > max_pairs {
                return Err(Error::OverPairLimit);
            }
            for (at, &vertex) in list.iter().enumerate() {
                for &other in &list[at + 1..] {
                    let [m, thirds] = net.entry([vertex, other]).or_default();
                    (*m, *thirds) = (*m + sign, *thirds + sign * (list.len() as i64 - 2));
                }
            }
        }
    }
    let altered = net.into_iter().filter(|&(_, difference)| difference != [0, 0]);
    let mut both: Vec<Difference> = altered.flat_map(|([u, v], change)| [([u, v], change), ([v, u], change)]).collect();
    both.sort_unstable_by_key(|&([u, v], _)| u64::from(u) << 32 | u64::from(v));
    Ok(both)
}

impl Scratch {
    /// The triples of these vertices that lie in a hyperedge that `counts`.
    fn covered(&mut self, store: &Incidence, vertices: &[u32], counts: impl Fn(u32) -> bool) -> i128 {
        let Self { places, cover, others, traces, .. } = self;
        // Any triple has a vertex besides the two with the most hyperedges, and is found at its first.
        let mut order = vertices.to_vec();
        order.sort_unstable_by_key(|&vertex| store.holders.len(vertex));
        zeros(places, store.holders.slots());
        order.iter().zip(1..).for_each(|(&vertex, place)| places[vertex as usize] = place);
        let mut covered = 0;
        for (&vertex, place) in order[..order.len() - 2].iter().zip(1..) {
            others.clear();
            store.holders.segments(vertex).for_each(|segment| others.extend_from_slice(segment));
            let later = order.len() - place as usize;
            let mut whole = false;
            for (at, &other) in others.iter().enumerate() {
                store.members.prefetch_after(others, at);
                let len = store.members.len(other);
                traces.resize(traces.len().max(len + 1), 0);
                let mut found = 0;
                for segment in store.members.segments(other) {
                    for &member in segment {
                        traces[found] = places[member as usize].wrapping_sub(place + 1);
                        found += usize::from(places[member as usize] > place);
                    }
                }
                if found >= 2 && counts(other) {
                    cover.push(traces[..found].iter().copied());
                    whole = found == later;
                }
                if whole {
                    break;
                }
            }
            covered += i128::from(cover.take(later));
        }
        order.iter().for_each(|&vertex| places[vertex as usize] = 0);
        covered
    }
}
