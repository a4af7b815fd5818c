//! Peeling without pairs, for large hyperedges. `../README.md` has the method, under "Peeling by witnesses".

mod around;
mod merged;
mod peel;

use hypertide_core::backend::{PinLevels, TrussQuery};
use hypertide_core::{Error, Monitor, NONE, Result};

use self::merged::Merged;
use crate::kernels::pairs::pairs_among;
use crate::parallel::{map_indices, total};
use crate::stores::Incidence;

/// Merging costs as much as about a hundred triangles for each pin. So the two ways are compared only if the hyperedges
/// of at least this size have more triples than that.
const LARGE: usize = 64;
const TRIPLES_A_PIN: u64 = 100;
/// Where large hyperedges have more pin pairs than these, which take 3 GB, or where the pairs do not fit, witnesses may
/// be this many times slower. Past that, as with small hyperedges at hubs, a refusal serves better than a wait of days.
const MANY_PIN_PAIRS: u64 = 1 << 24;
const PATIENCE: u64 = 10;

/// Returns the levels of all pins, or `None` if a peeler with pairs suits this hypergraph better.
pub(super) fn decompose(
    store: &Incidence,
    query: TrussQuery,
    is_forced: bool,
    monitor: &Monitor,
) -> Result<Option<PinLevels>> {
    let size =
        |slot: usize| Some(store.members.len(slot as u32)).filter(|&size| size as u64 >= query.min_size).unwrap_or(0);
    let sum = |of: fn(usize) -> u64| total(store.members.slots(), |slot| of(size(slot)));
    let pin_pairs = sum(pairs_among);
    let fits = pin_pairs <= query.max_pairs.most;
    if !fits && query.max_pairs.is_given {
        return Err(Error::OverPairLimit);
    }
    let is_heavy = pin_pairs > if fits { MANY_PIN_PAIRS.max(16 * store.pins as u64) } else { 2 * store.pins as u64 };
    let triples = |size: usize| if size < LARGE { 0 } else { pairs_among(size).saturating_mul(size as u64 / 3) };
    if !is_forced && !is_heavy && (pin_pairs < 1 << 14 || sum(triples) < TRIPLES_A_PIN * store.pins as u64) {
        return Ok(None);
    }
    let merged = Merged::new(store.members.read_all(), store.holders.slots(), query.min_size)?;
    let patience = if is_heavy { PATIENCE } else { 1 };
    if !is_forced && merged.cost_by_pairs().saturating_mul(patience) <= merged.cost_by_witnesses() {
        return Ok(None);
    }
    let peeled = peel::peel(&merged, query, monitor)?;
    Ok(Some(levels(merged, &peeled)))
}

/// Gives each pin the level and the round of its class. Repeats share a row, and the slots without vertices a last one.
fn levels(merged: Merged, peeled: &[(u64, u32)]) -> PinLevels {
    let Merged { mut sets, set_of, class_of, members, .. } = merged;
    let of = |(set, vertex): (usize, u32)| {
        let place = members[set].binary_search(&class_of[vertex as usize]);
        place.map_or((0, 0), |place| peeled[members.offsets()[set] + place])
    };
    let pins = sets.iter().enumerate().flat_map(|(set, vertices)| vertices.iter().map(move |&vertex| (set, vertex)));
    let (levels, rounds) = pins.map(of).unzip();
    let row_of = map_indices(set_of.len(), |slot| if set_of[slot] == NONE { sets.len() as u32 } else { set_of[slot] });
    sets.push([]);
    PinLevels { hyperedges: (0..set_of.len() as u32).collect(), row_of, members: sets, levels, rounds }
}
