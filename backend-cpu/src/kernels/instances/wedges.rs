//! Sampling by wedges: a centre and any two entries at its vertices. It prepares nothing, and suits common motifs.

use hypertide_core::backend::Triple;
use hypertide_core::venn::{self, ORDERS};
use hypertide_core::{Monitor, Result};
use rand::Rng;

use super::index::Index;
use super::points::Process;
use crate::parallel::{Pool, map_indices, total};

/// The regions that make each two sets share two vertices.
const THICK: u8 = venn::AB | venn::BC | venn::CA | venn::ABC;

/// A larger centre is searched and not read, and costs about as much as one of this size.
const SEARCHED: usize = 32;

/// The nanoseconds for a wedge, besides those for its vertices.
const PER_WEDGE: f64 = 200.0;

/// All pairs of entries at each centre.
pub(super) struct Wedges<'a> {
    index: &'a Index,
    /// The entries at each centre's vertices, within δ if the motif is temporal.
    reaches: Vec<u64>,
    /// The number of pairs of entries that a pass at the rate 1 tries.
    pub(super) count: f64,
    /// The nanoseconds for one of them.
    pub(super) cost: f64,
}

#[derive(Default)]
struct Scratch<'a> {
    /// For each vertex of the centre, the number of entries at earlier vertices, and its own.
    lists: Vec<(u64, &'a [u32])>,
}

impl<'a> Wedges<'a> {
    pub(super) fn new(index: &'a Index) -> Self {
        let reaches = map_indices(index.members.len(), |set| lists(index, set as u32).map(|l| l.len() as u64).sum());
        let pairs: f64 = reaches.iter().map(|&reach: &u64| (reach as f64).powi(2)).sum();
        let pins: f64 = reaches
            .iter()
            .zip(index.members.iter())
            .map(|(&r, set)| (r as f64).powi(2) * set.len().min(SEARCHED) as f64)
            .sum();
        Self { index, reaches, count: pairs / ways(index), cost: PER_WEDGE + 10.0 * pins / pairs.max(1.0) }
    }

    /// Returns the instances that the points of a process hit.
    pub(super) fn pass(&self, process: Process, monitor: &Monitor) -> Result<Vec<Triple>> {
        let (index, process) = (self.index, Process { rate: process.rate / ways(self.index), ..process });
        let pairs = |centre: usize| (self.reaches[centre] as f64).powi(2);
        let cost = |centre: usize| 30 + (process.rate * pairs(centre) * self.cost) as u64;
        monitor.begin(total(self.reaches.len(), cost));
        let at_centre = |scratch: &mut Scratch<'a>, at: usize, found: &mut Vec<Triple>| {
            let (centre, mut points) = (at as u32, process.of(at as u32));
            for nth in 0..points.pass(pairs(at)) {
                if nth == 0 {
                    scratch.turn_to(index, centre);
                } else if nth % 4096 == 0 {
                    monitor.advance(0)?;
                }
                let mut end = || scratch.end(index, centre, points.random.random_range(0..self.reaches[at]));
                let ends = end().and_then(|one| Some([one, end()?]));
                found.extend(ends.and_then(|[one, other]| instance(index, [centre, one, other])));
            }
            Ok(())
        };
        Ok(Pool::default().accumulate(self.reaches.len(), cost, monitor, at_centre)?.concat())
    }
}

/// Returns how often an instance is a centre with two ends in order: with each member as the centre if it is closed.
fn ways(index: &Index) -> f64 {
    if venn::is_closed(index.pattern) { 6.0 } else { 2.0 }
}

/// Returns the entries at the vertices of a centre. If each two sets of the motif share two vertices, the first that an
/// end shares is not the centre's busiest, which is left out.
fn lists(index: &Index, centre: u32) -> impl Iterator<Item = &[u32]> {
    let window = index.near.as_ref().map(|near| near[centre as usize].before.start..near[centre as usize].after.end);
    let is_thick = index.pattern & THICK == THICK;
    index
        .set(centre)
        .iter()
        .take(index.set(centre).len().saturating_sub(is_thick.into()))
        .map(move |&vertex| index.holders_in(vertex, window.as_ref()))
}

impl<'a> Scratch<'a> {
    fn turn_to(&mut self, index: &'a Index, centre: u32) {
        self.lists.clear();
        self.lists.extend(
            lists(index, centre)
                .scan(0, |before, list| Some((std::mem::replace(before, *before + list.len() as u64), list))),
        );
    }

    /// Returns the set at an entry, unless it has an earlier entry. So a large overlap is no advantage.
    fn end(&self, index: &Index, centre: u32, entry: u64) -> Option<u32> {
        let place = self.lists.partition_point(|&(before, _)| before <= entry) - 1;
        let (before, list) = self.lists[place];
        let end = list[(entry - before) as usize];
        (index.first_shared([centre, end]) == Some(index.set(centre)[place])).then_some(end)
    }
}

/// Returns three sets as the members of the motif, if they are an instance.
fn instance(index: &Index, mut sets: Triple) -> Option<Triple> {
    let mut orders = &ORDERS[..];
    if let Some(near) = &index.near {
        sets.sort_unstable();
        let follows = |[earlier, later]: [usize; 2]| near[sets[earlier] as usize].after.contains(&sets[later]);
        orders = &orders[..usize::from([[0, 1], [1, 2], [0, 2]].into_iter().all(follows))];
    }
    let pattern = index.pattern_of(sets);
    let roles = orders.iter().find(|&&to| venn::reordered(index.pattern, to) == pattern)?;
    sets.iter().any(|&set| index.is_around(set)).then(|| roles.map(|at| sets[at]))
}
