//! Estimates of what the two ways to count cost, from the neighbours of a few sets. Degrees alone cannot tell how large
//! those are, nor how many of them are thick.

use super::costs::{self, Overlaps};
use super::neighbours::NARROW;
use crate::kernels::sets::Distinct;
use crate::stores::Incidence;

/// The estimated nanoseconds of each way.
#[derive(Clone, Copy, Debug)]
pub(super) struct Survey {
    /// The cost of every set as a centre, in the count by thick pairs.
    pub(super) centres: u64,
    /// The cost of the sets that are not tabled, as anchors.
    pub(super) anchors: u64,
}

impl Survey {
    /// Surveys the distinct sets, whose sizes and reaches are in `shapes`.
    ///
    /// A few busy sets may take most of the time, so sets are sampled in proportion to their reach, and each stands for
    /// an equal share of all reach. The sample depends on the store alone.
    pub(super) fn new(
        store: &Incidence,
        distinct: &Distinct,
        shapes: &[(usize, u64)],
        is_tabled: impl Fn(usize, u64) -> bool,
    ) -> Self {
        let samples = (shapes.len() as u64 / 64).clamp(1, 128);
        let step = shapes.iter().map(|&(_, reach)| reach).sum::<u64>() / samples + 1;
        let (mut met, mut passed, mut centres, mut anchors) = (vec![0_u8; distinct.all.len()], step / 2, 0.0, 0.0);
        for (&slot, &(size, reach)) in distinct.firsts.iter().zip(shapes) {
            passed += reach;
            if passed >= step {
                let stands_for = (passed / step * step) as f64 / reach as f64;
                let overlaps = overlaps(store, distinct, slot, &mut met);
                centres += stands_for * costs::centre(size, &overlaps);
                if !is_tabled(size, reach) {
                    anchors += stands_for * costs::surveyed_anchor(size, &overlaps) as f64;
                }
                passed %= step;
            }
        }
        Self { centres: centres as u64, anchors: anchors as u64 }
    }
}

/// Reads the neighbours of one set. `met` is zero before and after.
fn overlaps(store: &Incidence, distinct: &Distinct, slot: u32, met: &mut [u8]) -> Overlaps {
    let (mut found, vertices) = (Overlaps::default(), &distinct.all[slot as usize]);
    // Wide anchors go first, the widest before all.
    let widest_partner = vertices.len().max(NARROW) as u64;
    let mut longest_row = 0;
    for &vertex in vertices {
        let mut pins = 0;
        for other in store.holders.iter(vertex).filter(|&other| other != slot && distinct.is_first(other)) {
            let (times, size) = (&mut met[other as usize], distinct.all[other as usize].len() as u64);
            *times = times.saturating_add(1);
            let (is_thick, is_partner) = (u64::from(*times == 2), u64::from(*times == 1 && size <= widest_partner));
            (found.thick, found.thick_pins) = (found.thick + is_thick, found.thick_pins + is_thick * size);
            (found.partners, found.partner_pins) =
                (found.partners + is_partner, found.partner_pins + is_partner * size);
            pins += size;
        }
        let row = pins.min(store.holders.slots() as u64 / 2);
        (found.cooccurring, longest_row) = (found.cooccurring + row, row.max(longest_row));
    }
    // The longest row is kept from one centre to the next.
    found.cooccurring -= longest_row - longest_row / 8;
    vertices.iter().flat_map(|&vertex| store.holders.iter(vertex)).for_each(|other| met[other as usize] = 0);
    found
}
