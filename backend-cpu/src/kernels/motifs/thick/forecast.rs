//! A guess at what the count by thick pairs costs, from the neighbours of a few sets.

use crate::blocks::Incidence;
use crate::kernels::motifs::costs;
use crate::kernels::sets::Distinct;

/// The nanoseconds that all centres take, or more. `shapes` has each distinct set's size and reach.
///
/// A few busy sets may take most of the time, so sets are sampled in proportion to their reach, and each stands for an
/// equal share of all reach. The sample depends on the store alone.
pub(in super::super) fn forecast(store: &Incidence, distinct: &Distinct, shapes: &[(usize, u64)]) -> u64 {
    let samples = (shapes.len() as u64 / 64).clamp(1, 128);
    let step = shapes.iter().map(|&(_, reach)| reach).sum::<u64>() / samples + 1;
    let (mut met, mut passed, mut total) = (vec![0_u8; distinct.all.len()], step / 2, 0.0);
    for (&slot, &(size, reach)) in distinct.firsts.iter().zip(shapes) {
        passed += reach;
        if passed >= step {
            let stands_for = (passed / step * step) as f64 / reach as f64;
            total += stands_for * costs::centre(size, &overlaps(store, distinct, slot, &mut met));
            passed %= step;
        }
    }
    total as u64
}

/// `met` is zero before and after.
fn overlaps(store: &Incidence, distinct: &Distinct, slot: u32, met: &mut [u8]) -> costs::Overlaps {
    let (mut found, vertices) = (costs::Overlaps::default(), &distinct.all[slot as usize]);
    for &vertex in vertices {
        let mut pins = 0;
        for other in store.holders.iter(vertex).filter(|&other| other != slot && distinct.is_first(other)) {
            let (times, size) = (&mut met[other as usize], distinct.all[other as usize].len() as u64);
            *times = times.saturating_add(1);
            found.thick += u64::from(*times == 2);
            found.thick_pins += u64::from(*times == 2) * size;
            pins += size;
        }
        found.cooccurring += pins.min(store.holders.slots() as u64 / 2);
    }
    vertices.iter().flat_map(|&vertex| store.holders.iter(vertex)).for_each(|other| met[other as usize] = 0);
    found
}
