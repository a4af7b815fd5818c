//! The count by thick pairs, for sets of any size. The design note one folder up derives it.
//!
//! Two sets that share one vertex are a **thin** pair, and two that share more are a **thick** pair. On real data few
//! of the pairs that meet are thick. Each set in turn is the centre and reads only its thick neighbours; all that its
//! thin neighbours add follows from the degrees of vertices and of pairs of vertices.

mod account;
mod by_set;
mod closed;
mod cooccurrence;
mod counters;
mod ego;
mod finder;
mod relations;
mod shapes;
mod splits;
mod thin;
mod total;

use hypertide_core::backend::Shard;
use hypertide_core::venn::Census;
use hypertide_core::{Error, Monitor, NONE, Result};

use self::by_set::{Credits, Ledger};
use self::closed::Partners;
use self::cooccurrence::Cooccurrence;
use self::ego::{BySize, EgoNetwork, size_class};
use self::finder::Hubs;
use self::splits::Splits;
use self::thin::ThinSums;
use self::total::Terms;
use super::centres::Centres;
use crate::kernels::sets::Sets;
use crate::parallel::{Pool, inverse, map_indices, order_by};
use crate::simd::{BitBuffer, Level};

/// Pins have numbers of 32 bits here.
pub(super) const MAX_PINS: usize = u32::MAX as usize;

/// The sets, and the tables that all centres share.
pub(super) struct Index<'a> {
    sets: &'a Sets,
    simd: Level,
    hubs: Hubs,
    cooccurrence: Cooccurrence,
    /// The holders of each vertex.
    degrees: Vec<BySize<u32>>,
    /// The set that holds each vertex alone, or `NONE`.
    singletons: Vec<u32>,
    /// A triple of thick pairs is counted at its set of lowest rank.
    ranks: Vec<u32>,
}

#[derive(Debug, Default)]
struct Scratch {
    ego: EgoNetwork,
    thin: ThinSums,
    splits: Splits,
    partners: Partners,
    bits: BitBuffer,
    credits: Credits,
}

impl<'a> Index<'a> {
    pub(super) fn new(sets: &'a Sets, simd: Level, monitor: &Monitor) -> Result<Self> {
        if sets.members.items() > MAX_PINS {
            return Err(Error::out_of_ids("pins in distinct sets for these motif counts", MAX_PINS as u64));
        }
        let (mut degrees, mut singletons) = (vec![[0; 3]; sets.holders.len()], vec![NONE; sets.holders.len()]);
        for (set, members) in (0..sets.len() as u32).map(|set| (set, &sets.members[set])) {
            members.iter().for_each(|&vertex| degrees[vertex as usize][size_class(members.len())] += 1);
            if let [vertex] = *members {
                singletons[vertex as usize] = set;
            }
        }
        Ok(Self {
            ranks: ranks(sets),
            sets,
            simd,
            hubs: Hubs::new(sets),
            cooccurrence: Cooccurrence::new(sets, monitor)?,
            degrees,
            singletons,
        })
    }

    /// Returns what a share of the centres adds to `TERM_SCALE` times the census. All centres together are estimated to
    /// take `cost` nanoseconds. The centres' neighbours are recorded in `centres`.
    pub(super) fn term(&self, share: Shard, cost: u64, centres: Option<&Centres>, monitor: &Monitor) -> Result<Census> {
        let parts = self.for_each_centre(share, cost, monitor, |terms: &mut Terms, centre, scratch| {
            terms.add_centre(self, centre, centres, scratch, monitor)
        })?;
        let mut terms = Terms::default();
        parts.iter().for_each(|part| terms.add(part));
        Ok(terms.scaled())
    }

    /// Returns the 26 counts of each set.
    pub(super) fn by_set(&self, cost: u64, monitor: &Monitor) -> Result<Vec<[u64; 26]>> {
        let ledger = Ledger::new(self);
        let wrapped = |census: Census| census.terms().map(|term| term as u64);
        let parts = self.for_each_centre(Shard::WHOLE, cost, monitor, |rows: &mut Vec<_>, centre, scratch| {
            ledger.visit(self, centre, scratch, monitor).map(|own| rows.push((centre, wrapped(own))))
        })?;
        ledger.distribute_pairs(self, monitor)?;
        let mut rows = map_indices(self.sets.len(), |set| wrapped(ledger.census(self, set as u32)));
        for (set, own) in parts.into_iter().flatten() {
            rows[set as usize].iter_mut().zip(own).for_each(|(count, own)| *count = count.wrapping_add(own));
        }
        Ok(rows)
    }

    /// Visits a share of the sets, in tasks that each fill one `R`. Sets with neighbouring numbers cost alike and have
    /// the same hub, so they go together in short runs. The runs are shuffled by reversing the bits of their numbers:
    /// then each stretch of them is a fair sample, so that shares are equal, and progress is in step with time.
    fn for_each_centre<R: Default + Send>(
        &self,
        share: Shard,
        cost: u64,
        monitor: &Monitor,
        visit: impl Fn(&mut R, u32, &mut Scratch) -> Result<()> + Sync,
    ) -> Result<Vec<R>> {
        let (count, length) = (self.sets.len(), (self.sets.len() / 8192).clamp(1, 128));
        let runs = count.div_ceil(length).next_power_of_two();
        let start = |index: u32| (runs as u64 * u64::from(index) / u64::from(share.count)) as usize;
        let (own, each) = (start(share.index)..start(share.index + 1), cost / runs as u64 + 1);
        monitor.begin(each.saturating_mul(own.len() as u64));
        let visit_run = |scratch: &mut Scratch, nth: usize, result: &mut R| {
            let run = (own.start + nth).reverse_bits().unbounded_shr(usize::BITS - runs.ilog2());
            (run * length..count.min((run + 1) * length)).try_for_each(|centre| visit(result, centre as u32, scratch))
        };
        Pool::default().accumulate(own.len(), |_| each, monitor, visit_run)
    }
}

/// Ranks the sets by an estimate of their numbers of thick neighbours, the sum of the products of two vertices'
/// degrees. With the lowest first, the fewest pairs of later neighbours are left.
fn ranks(sets: &Sets) -> Vec<u32> {
    let order = order_by(sets.len(), 1 << 16, |set| {
        let degrees = sets.members[set as u32].iter().map(|&vertex| sets.holders.len_of(vertex) as f32);
        let (_, products) = degrees.fold((0.0, 0.0), |(sum, products), degree| (sum + degree, products + sum * degree));
        f32::to_bits(products) >> 16
    });
    inverse(&order, order.len())
}
