//! Guesses at what each method costs, in nanoseconds. They do not depend on the machine, so that all
//! machines divide the triples into the same shards.

use hypertide_core::backend::MotifMethod;

/// The largest set that can be tabled.
pub(super) const MAX_TABLED: usize = 10;

/// A tabled set's share of the moments.
pub(super) fn tabled(size: usize) -> u64 {
    const COSTS: [u64; MAX_TABLED + 1] = [0, 20, 60, 200, 700, 2_500, 8_000, 25_000, 80_000, 250_000, 800_000];
    COSTS[size]
}

/// Bit rows over this many partners, for a set of this size.
pub(super) fn rows(size: usize, partners: u64, outside_pins: u64) -> u64 {
    let per_block = partners.saturating_mul(28 + size as u64 / 2).saturating_add(outside_pins);
    per_block.saturating_mul(1 + partners / 512)
}

/// An anchor of this size whose vertices' degrees sum to `reach`.
pub(super) fn anchor(size: usize, reach: u64) -> u64 {
    let partners = (reach - size as u64) * 2 / 3;
    200 + 30 * partners + rows(size, partners, 3 * partners).min(partners.saturating_mul(200))
}

/// Whether a set is tabled, when tables are taken to cost `2^bias` times what they do. The smallest sets
/// are tabled anyway, since a repair is slow where a hub's neighbours have no tables.
pub(super) fn is_tabled(method: MotifMethod, size: usize, reach: u64, bias: u32) -> bool {
    size <= MAX_TABLED
        && match method {
            MotifMethod::Auto => (size <= 3 && bias == 0) || tabled(size) << bias < anchor(size, reach),
            MotifMethod::Moments => bias == 0,
            _ => false,
        }
}

/// Histograms over this many partners, if they share subsets outside as often as their sizes suggest.
pub(super) fn histograms(partners: u64, outside_pins: u64) -> u64 {
    3_000 + (25 * outside_pins).saturating_mul(1 << (outside_pins / partners / 2).min(32))
}
