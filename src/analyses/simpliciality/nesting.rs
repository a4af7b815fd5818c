//! For each set, how many lie in it and how many it lies in; and the sums that the measures follow from.

use std::collections::BTreeMap;

use hypertide_cpu::toolkit::{Pool, concat, copied_lists, distinct_sets, occurrences, total, zeros};

use super::SimplicialityScores;
use super::table::SetTable;
use crate::{Lists, Monitor, Result};

#[derive(Clone, Copy, Default)]
struct Counts {
    /// The hyperedges that have the set.
    repeats: u32,
    /// The sets that lie in it, and those that it lies in.
    faces: u32,
    cofaces: u32,
}

/// Sums over the sets of three or more vertices. They are whole numbers, so that no batch leaves a rounding error.
#[derive(Default)]
struct Sums {
    sets: i64,
    complete: i64,
    maximal: i64,
    /// The faces of the maximal sets of each size.
    faces: BTreeMap<usize, i64>,
}

/// Returns 2ᵏ − k − 2. Past a thousand vertices that is infinite, and a share is then 0, as it is to 290 decimals.
fn possible_faces(size: usize) -> f64 {
    2_f64.powi(size.min(2000) as i32) - size as f64 - 2.0
}

impl Sums {
    /// Adds a set, or for the `sign` −1 takes it off.
    fn add(&mut self, size: usize, Counts { faces, cofaces, .. }: Counts, sign: i64) {
        if size >= 3 {
            self.sets += sign;
            self.complete += sign * i64::from(size <= 32 && u64::from(faces) + size as u64 + 2 == 1 << size);
            self.maximal += sign * i64::from(cofaces == 0);
            if cofaces == 0 && faces > 0 {
                *self.faces.entry(size).or_default() += sign * i64::from(faces);
            }
        }
    }
}

pub(super) struct Nesting {
    table: SetTable,
    counts: Vec<Counts>,
    sums: Sums,
}

impl Nesting {
    /// Hyperedges can come and go only if it is asked to `prepare`.
    pub(super) fn new(all: Lists, vertices: usize, prepare: bool, monitor: &Monitor) -> Result<Self> {
        let (sets, ids) = distinct_sets(copied_lists(all.len(), |at| if all[at].len() >= 2 { &all[at] } else { &[] }));
        let (len, table, pool) = (sets.len(), SetTable::new(sets, vertices, prepare), Pool::default());
        let cost = |id: usize| 30 + table.cost_inside(table.members(id as u32)).0 as u64;
        monitor.begin(total(len, cost));
        let faces =
            concat(pool.accumulate(len, cost, monitor, |cofaces: &mut Vec<u32>, id, faces: &mut Vec<u32>| {
                zeros(cofaces, len);
                let mut found = 0;
                table.for_each_inside(table.members(id as u32), |face| {
                    cofaces[face as usize] += 1;
                    found += 1;
                });
                faces.push(found);
                Ok(())
            })?);
        let (parts, mut sums) = (pool.into_values(), Sums::default());
        let cofaces = |id: usize| parts.iter().filter_map(|part| part.get(id)).sum();
        let repeats = occurrences(&ids, len);
        let counts =
            Vec::from_iter((0..len).map(|id| Counts { repeats: repeats[id], faces: faces[id], cofaces: cofaces(id) }));
        counts.iter().zip(0..).for_each(|(&counts, id)| sums.add(table.members(id).len(), counts, 1));
        Ok(Self { table, counts, sums })
    }

    pub(super) fn scores(&self) -> SimplicialityScores {
        let Sums { sets, complete, maximal, ref faces } = self.sums;
        let shares = faces.iter().fold(0.0, |sum, (&size, &faces)| sum + faces as f64 / possible_faces(size));
        SimplicialityScores {
            fraction: (sets > 0).then(|| complete as f64 / sets as f64),
            face_edit: (sets > 0).then(|| shares / maximal as f64),
        }
    }

    pub(super) fn insert(&mut self, set: &[u32]) {
        if let Some(id) = self.table.find(set) {
            self.counts[id as usize].repeats += 1;
            return;
        }
        let (counts, id) = (self.tell_others(set, 1), self.table.insert(set) as usize);
        self.counts.resize(self.counts.len().max(id + 1), Counts::default());
        self.counts[id] = counts;
    }

    pub(super) fn remove(&mut self, set: &[u32]) {
        let id = self.table.find(set).expect("a hyperedge that goes has come");
        self.counts[id as usize].repeats -= 1;
        if self.counts[id as usize].repeats == 0 {
            self.table.remove(id);
            self.tell_others(set, -1);
        }
    }

    /// Counts a set that comes, or for the `sign` −1 one that goes, in the sums and at the sets inside it and around
    /// it. Returns its own counts.
    fn tell_others(&mut self, set: &[u32], sign: i32) -> Counts {
        let (Self { table, counts, sums }, mut own) = (self, Counts { repeats: 1, ..Counts::default() });
        let mut change = |id: u32, field: fn(&mut Counts) -> &mut u32| {
            let (size, counts) = (table.members(id).len(), &mut counts[id as usize]);
            sums.add(size, *counts, -1);
            *field(counts) = field(counts).wrapping_add_signed(sign);
            sums.add(size, *counts, 1);
        };
        table.for_each_inside(set, |face| {
            change(face, |counts| &mut counts.cofaces);
            own.faces += 1;
        });
        for coface in table.around(set) {
            change(coface, |counts| &mut counts.faces);
            own.cofaces += 1;
        }
        sums.add(set.len(), own, sign.into());
        own
    }
}
