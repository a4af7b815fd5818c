//! The neighbours and the triangles of each vertex, on the same vertex pairs as the vertex triads have.

use hypertide_algos::SetChange;
use hypertide_cpu::toolkit::{
    PairRows, PairWatcher, Pairs, Pool, Third, inverse, magnitude, map_indices, order_by, renumbered_lists, total,
    zeros,
};
use rustc_hash::FxHashMap;

use crate::{Lists, Monitor, Result};

/// The numbers of a vertex's neighbours and of its triangles, or a change in those.
#[derive(Clone, Copy, Default)]
struct Corner {
    neighbours: i64,
    triangles: i64,
}

impl Corner {
    fn plus(self, other: Self) -> Self {
        Self { neighbours: self.neighbours + other.neighbours, triangles: self.triangles + other.triangles }
    }

    fn coefficient(self) -> f64 {
        let pairs = self.neighbours as f64 * (self.neighbours - 1) as f64 / 2.0;
        if pairs > 0.0 { self.triangles as f64 / pairs } else { 0.0 }
    }
}

/// What a repair keeps. The vertices are numbered by their degrees at the start.
pub(super) struct Triangles {
    rows: PairRows,
    /// The slot of each number. Those past the end are their own.
    slots: Vec<u32>,
    corners: Vec<Corner>,
}

#[derive(Default)]
struct Scratch {
    is_neighbour: Vec<u8>,
    corners: Vec<Corner>,
}

impl Triangles {
    /// Returns the coefficient of each slot and, if asked to `prepare`, the state of a repair.
    pub(super) fn count(
        sets: &Lists,
        vertices: usize,
        max_pairs: u64,
        prepare: bool,
        monitor: &Monitor,
    ) -> Result<(Vec<f64>, Option<Self>)> {
        let mut degrees = vec![0; vertices];
        sets.iter().for_each(|set| set.iter().for_each(|&vertex| degrees[vertex as usize] += set.len() as u64 - 1));
        let slots = order_by(vertices, 1024, |slot| magnitude(degrees[slot]));
        let numbers = inverse(&slots, vertices);
        let sets = renumbered_lists(sets.len(), |at| sets[at].len(), |at| sets[at].iter().copied(), &numbers);
        let pairs = Pairs::new(&sets, vertices, max_pairs, monitor)?;
        let corners = corners(&pairs, monitor)?;
        let values = map_indices(vertices, |slot| corners[numbers[slot] as usize].coefficient());
        let rows = prepare.then(|| monitor.preparing(|| PairRows::new(&pairs, numbers, max_pairs, &monitor.clone())));
        Ok((values, rows.transpose()?.map(|rows| Self { rows, slots, corners })))
    }

    /// Returns each slot whose neighbours or triangles change, with its coefficient before and after.
    pub(super) fn follow(&mut self, change: &SetChange<'_>, monitor: &Monitor) -> Result<Vec<(u32, [f64; 2])>> {
        let (mut parts, _) = self.rows.change::<Steps>([&change.before, &change.after], monitor)?;
        let mut steps = parts.pop().unwrap_or_default();
        parts.into_iter().flat_map(|part| part.0).for_each(|(vertex, step)| steps.step(vertex, step));
        let apply = |(vertex, step): (u32, Corner)| {
            self.corners.resize(self.corners.len().max(vertex as usize + 1), Corner::default());
            let old = self.corners[vertex as usize];
            self.corners[vertex as usize] = old.plus(step);
            let slot = self.slots.get(vertex as usize).copied().unwrap_or(vertex);
            (slot, [old.coefficient(), old.plus(step).coefficient()])
        };
        Ok(steps.0.into_iter().map(apply).collect())
    }
}

/// Finds each triangle at its lowest vertex.
fn corners(pairs: &Pairs<'_>, monitor: &Monitor) -> Result<Vec<Corner>> {
    let (pool, cost) = (Pool::default(), |vertex: usize| 10 + 2 * (pairs.row(vertex as u32).len() as u64 + 3).pow(2));
    monitor.begin(total(pairs.vertices(), cost));
    pool.accumulate(pairs.vertices(), cost, monitor, |Scratch { is_neighbour, corners }, vertex, _: &mut ()| {
        zeros(is_neighbour, pairs.vertices());
        zeros(corners, pairs.vertices());
        let row = pairs.row(vertex as u32);
        row.iter().for_each(|pair| is_neighbour[pair.other as usize] = 1);
        for second in row.iter().map(|pair| pair.other as usize) {
            let mut triangles = 0;
            for third in pairs.row(second as u32).iter().map(|pair| pair.other as usize) {
                triangles += i64::from(is_neighbour[third]);
                corners[third].triangles += i64::from(is_neighbour[third]);
            }
            for end in [vertex, second] {
                corners[end] = corners[end].plus(Corner { neighbours: 1, triangles });
            }
        }
        row.iter().for_each(|pair| is_neighbour[pair.other as usize] = 0);
        Ok(())
    })?;
    let parts = pool.into_values();
    let of = |vertex: usize| parts.iter().filter_map(move |part| part.corners.get(vertex).copied());
    Ok(map_indices(pairs.vertices(), |vertex| of(vertex).fold(Corner::default(), Corner::plus)))
}

/// What the pairs that come and go do to each vertex.
#[derive(Default)]
struct Steps(FxHashMap<u32, Corner>);

impl Steps {
    fn step(&mut self, vertex: u32, step: Corner) {
        let corner = self.0.entry(vertex).or_default();
        *corner = corner.plus(step);
    }
}

impl PairWatcher for Steps {
    fn minds([before, after]: [u32; 2]) -> bool {
        (before == 0) != (after == 0)
    }

    fn add(&mut self, ends: [u32; 2], [before, _]: [u32; 2], thirds: impl Iterator<Item = Third>) {
        let (sign, mut triangles) = (if before == 0 { 1 } else { -1 }, 0);
        thirds.filter(|third| third.triangles != 0).for_each(|third| {
            self.step(third.vertex, Corner { neighbours: 0, triangles: sign * third.triangles });
            triangles += sign * third.triangles;
        });
        ends.into_iter().for_each(|end| self.step(end, Corner { neighbours: sign, triangles }));
    }
}
