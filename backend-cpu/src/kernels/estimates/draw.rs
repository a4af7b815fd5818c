//! One draw: two groups of a centre's neighbours, and the wedges between them.

use hypertide_core::sampling::Numbering;
use rand_pcg::Pcg64Mcg;

use super::classify::{Classifier, GROUP};
use super::ends::Neighbourhood;
use super::population::{Centre, Population};

/// Guesses at the nanoseconds for a draw as such, for each entry that is tried, for each end, and for each vertex
/// of the centre or of an end. They do not depend on the machine, so neither do the results.
const PER_DRAW: u64 = 500;
const PER_TRY: u64 = 30;
const PER_END: u64 = 60;
const PER_VERTEX: u64 = 5;

/// A draw among events takes this many times as long, since it searches for windows and compares times.
const WITH_TIMES: f64 = 1.5;

/// A thread's scratch memory for draws.
#[derive(Default)]
pub(super) struct Drawer<'a> {
    neighbourhood: Neighbourhood<'a>,
    groups: [Vec<u32>; 2],
    classifier: Classifier,
}

/// What one draw has met.
pub(super) struct Draw<const N: usize> {
    /// For each motif, an unbiased estimate of the wedges at the centre, divided by the centre's weight.
    pub(super) wedges: [f64; N],
    /// A guess at the nanoseconds that it took.
    pub(super) cost: f64,
}

impl<'a> Drawer<'a> {
    pub(super) fn draw<const N: usize>(
        &mut self,
        population: &'a Population<'_>,
        numbering: &Numbering<N>,
        centre: Centre,
        random: &mut Pcg64Mcg,
    ) -> Draw<N> {
        let neighbourhood = &mut self.neighbourhood;
        neighbourhood.move_to(population, centre);
        self.groups.iter_mut().for_each(|group| neighbourhood.pick(population, random, group));
        // A wedge can be met with its ends in either order.
        let (mut wedges, scale) = ([0.0; N], neighbourhood.scale().powi(2) / (2.0 * centre.weight() as f64));
        for left in self.groups[0].chunks(GROUP) {
            for right in self.groups[1].chunks(GROUP) {
                let found = |key: usize, count: f64| numbering.add(&mut wedges, key, scale * count);
                self.classifier.classify(population, centre.hyperedge, &neighbourhood.inside, [left, right], found);
            }
        }
        let size = |hyperedge: u32| population.members[hyperedge as usize].len() as u64;
        let ends: u64 = self.groups.iter().flatten().map(|&end| PER_END + PER_VERTEX * size(end)).sum();
        let cost = PER_DRAW + PER_VERTEX * size(centre.hyperedge) + 2 * PER_TRY * neighbourhood.tries + ends;
        Draw { wedges, cost: cost as f64 * population.events.map_or(1.0, |_| WITH_TIMES) }
    }
}
