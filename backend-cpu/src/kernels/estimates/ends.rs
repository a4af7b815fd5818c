//! Picking some of a centre's neighbours without listing them all.

use rand::Rng;
use rand_pcg::Pcg64Mcg;

use super::bit_set::BitSet;
use super::population::{Centre, Population};
use crate::memory::prefetch;

/// A thread's view of one centre's neighbours.
#[derive(Default)]
pub(super) struct Neighbourhood<'a> {
    centre: Option<Centre>,
    vertices: &'a [u32],
    /// The vertices of the centre again, to look up.
    pub(super) inside: BitSet,
    /// For each vertex of the centre, the entries of its holders that are near enough in time.
    holders: Vec<&'a [u32]>,
    /// The number of entries that the centre itself has in each of those lists.
    own: usize,
    /// The number of all other entries.
    entries: u64,
    /// How many of them are tried for one group.
    pub(super) tries: u64,
    /// The vertex and the holder of each entry that is being tried.
    tried: Vec<(u32, u32)>,
}

impl<'a> Neighbourhood<'a> {
    /// Turns to a centre, which costs nothing if it is the same as before.
    pub(super) fn move_to(&mut self, population: &'a Population<'_>, centre: Centre) {
        if self.centre.replace(centre) == Some(centre) {
            return;
        }
        let vertices = &population.members[centre.hyperedge as usize];
        self.inside.replace(population.holders.len(), self.vertices, vertices);
        let window = population.window(centre.hyperedge);
        self.holders.clear();
        self.holders.extend(vertices.iter().map(|&vertex| {
            let holders = &population.holders[vertex as usize];
            let place = |bound: u32| holders.partition_point(|&holder| holder < bound);
            window.as_ref().map_or(holders, |window| &holders[place(window.start)..place(window.end)])
        }));
        (self.vertices, self.own) = (vertices, population.copies(vertices.len()));
        self.entries = self.holders.iter().map(|holders| (holders.len() - self.own) as u64).sum();
        self.tries = self.entries.min(centre.tries.into());
    }

    /// Returns one over the chance that an entry is tried for a group.
    pub(super) fn scale(&self) -> f64 {
        self.entries as f64 / self.tries as f64
    }

    /// Picks a group. It tries one entry from each of `tries` equal parts of them, and keeps the holder if the
    /// entry lies at the first vertex that it shares with the centre. So a large overlap is no advantage.
    pub(super) fn pick(&mut self, population: &Population<'_>, random: &mut Pcg64Mcg, group: &mut Vec<u32>) {
        let (centre, mut list, mut passed) = (self.centre.map_or(0, |centre| centre.hyperedge), 0, 0);
        self.tried.clear();
        for part in 0..self.tries {
            let entry = ((part * self.entries + random.random_range(0..self.entries)) / self.tries) as usize;
            while entry - passed >= self.holders[list].len() - self.own {
                passed += self.holders[list].len() - self.own;
                list += 1;
            }
            // The holders ascend, so those after the centre lie past its own entries.
            let (holders, place) = (self.holders[list], entry - passed);
            let holder = holders[place + self.own * usize::from(holders[place] >= centre)];
            prefetch(population.members.offsets(), holder as usize);
            self.tried.push((self.vertices[list], holder));
        }
        let members = |holder: u32| &population.members[holder as usize];
        self.tried.iter().for_each(|&(_, holder)| prefetch(members(holder), 0));
        let is_first = |&&(vertex, holder): &&(u32, u32)| {
            members(holder).iter().find(|&&other| self.inside.contains(other)) == Some(&vertex)
        };
        group.clear();
        group.extend(self.tried.iter().filter(is_first).map(|&(_, holder)| holder));
    }
}
