//! A uniform sample: passes that hit each instance a Poisson number of times, by whichever way is cheaper.

use hypertide_core::backend::Triple;
use hypertide_core::{Monitor, Result};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::index::Index;
use super::listing::PER_ENTRY;
use super::pair::Pair;
use super::plans::{Order, Plan};
use super::points::{Points, Process};
use super::wedges::Wedges;
use crate::parallel::{Pool, total};

/// The nanoseconds for an entry that is read at a random place.
const PER_POINT: f64 = 100.0;

/// This many hits tell the number of instances well enough to choose the next rate.
const ENOUGH: usize = 16;

/// Returns `wanted` instances, or none if there is none. `count` gives their exact number, which rare motifs need.
pub(super) fn sample(
    index: &Index,
    wanted: usize,
    seed: u64,
    count: impl FnOnce() -> Result<u128>,
    monitor: &Monitor,
) -> Result<Vec<Triple>> {
    let (wedges, mut random) = (Wedges::new(index), Pcg64Mcg::seed_from_u64(seed));
    if wedges.count == 0.0 {
        return Ok(Vec::new());
    }
    // Pilots of growing size, up to about the time of reading the data a few times.
    let (mut found, mut rates, mut tries) = (Vec::new(), 0.0, 512.0);
    while found.len() < ENOUGH && (rates == 0.0 || tries * wedges.cost < 200.0 * index.members.items().len() as f64) {
        let rate = tries / wedges.count;
        found.extend(wedges.pass(Process { rate, seed: random.random() }, monitor)?);
        (rates, tries) = (rates + rate, 8.0 * tries);
    }
    let exact = (found.len() < ENOUGH.min(wanted)).then(count).transpose()?;
    if exact == Some(0) {
        return Ok(Vec::new());
    }
    while found.len() < wanted {
        // With three standard deviations to spare, one pass is nearly always enough.
        let missing = (wanted - found.len()) as f64;
        let instances = exact.map_or(found.len() as f64 / rates, |exact| exact as f64);
        let process = Process { rate: (missing + 3.0 * missing.sqrt() + 3.0) / instances, seed: random.random() };
        let per_entry = PER_ENTRY.min(process.rate * PER_POINT);
        let plan = Plan::cheapest(index, per_entry);
        if process.rate * wedges.count * wedges.cost < plan.cost(per_entry) {
            found.extend(wedges.pass(process, monitor)?);
        } else if per_entry < PER_ENTRY {
            found.extend(pass(index, &plan, Some(process), monitor)?);
        } else {
            // The instances are few against the sample, so it is drawn from a list of them all.
            let all = pass(index, &plan, None, monitor)?;
            return Ok((0..wanted).map(|_| *all.choose(&mut random).expect("there is an instance")).collect());
        }
        rates += process.rate;
    }
    Ok(found.partial_shuffle(&mut random, wanted).0.to_vec())
}

/// Goes through all pairs of a plan, and returns the instances that the points of a process hit among their thirds.
/// Without a process, it returns each instance once.
fn pass(index: &Index, plan: &Plan, process: Option<Process>, monitor: &Monitor) -> Result<Vec<Triple>> {
    let lists = |at: usize| plan.orders.iter().flat_map(move |order| order.seconds(index, plan.firsts[at]));
    let cost = |at: usize| 50 + 20 * lists(at).map(|(_, seconds)| seconds.len() as u64).sum::<u64>();
    monitor.begin(total(plan.firsts.len(), cost));
    let at_first = |pair: &mut Pair, at: usize, found: &mut Vec<Triple>| {
        let first = plan.firsts[at];
        let mut points = process.map(|process| process.of(first));
        for &order in &plan.orders {
            let seconds = order.seconds(index, first).flat_map(|(vertex, list)| list.iter().map(move |&s| (vertex, s)));
            for (nth, (vertex, second)) in seconds.enumerate() {
                if nth % 4096 == 4095 {
                    monitor.advance(0)?;
                }
                let pick = Pick { index, plan, order, sets: [first, second], met_at: vertex };
                match &mut points {
                    Some(points) => pick.try_points(pair, points, found),
                    None => pick.try_all(pair, found),
                }
            }
        }
        Ok(())
    };
    Ok(Pool::default().accumulate(plan.firsts.len(), cost, monitor, at_first)?.concat())
}

/// A first and a second set, before they are opened.
struct Pick<'a> {
    index: &'a Index,
    plan: &'a Plan,
    order: Order,
    sets: [u32; 2],
    met_at: u32,
}

impl Pick<'_> {
    fn try_all(&self, pair: &mut Pair, found: &mut Vec<Triple>) {
        if Pair::bound(self.index, self.order, self.sets) != Some(0) && self.open(pair) {
            pair.list_vertices(self.index);
            for (vertex, thirds) in pair.thirds(self.index) {
                thirds.iter().for_each(|&third| found.extend(self.with(pair, third, vertex)));
            }
        }
    }

    /// The pair takes as much of the line as a bound on its entries, and is read only if a point falls there. Its
    /// entries come first in that stretch, and the rest is given up with any points in it.
    #[inline]
    fn try_points(&self, pair: &mut Pair, points: &mut Points, found: &mut Vec<Triple>) {
        if Pair::bound(self.index, self.order, self.sets).is_some_and(|bound| points.skips(bound as f64)) {
            return;
        }
        if self.open(pair) && !points.skips(pair.reach as f64) {
            pair.list_vertices(self.index);
            for (vertex, thirds) in pair.thirds(self.index) {
                for _ in 0..points.pass(thirds.len() as f64) {
                    found.extend(self.with(pair, thirds[points.random.random_range(0..thirds.len())], vertex));
                }
            }
        }
        points.start_anew();
    }

    fn open(&self, pair: &mut Pair) -> bool {
        pair.open(self.index, self.order, self.sets, self.met_at)
    }

    /// Returns the instance that a third makes of the pair, if it makes one that counts here.
    #[inline]
    fn with(&self, pair: &Pair, third: u32, met_at: u32) -> Option<Triple> {
        let picked = [self.sets[0], self.sets[1], third];
        let counts = pair.may_fit(self.index, third)
            && pair.fits(self.index, third, met_at)
            && self.plan.counts(self.index, self.order, picked);
        counts.then(|| self.order.as_members(picked))
    }
}
