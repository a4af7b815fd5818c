//! Estimates of what each method costs, in nanoseconds. They do not depend on the machine, so that all machines divide
//! the triples into the same shards.

use super::method::MotifMethod;

/// Whole counts of real data take about this many times the sum of these estimates, which leave out cache misses.
pub(super) const IN_PRACTICE: u64 = 2;

/// The largest set that can be tabled.
pub(super) const MAX_TABLED: usize = 10;

/// Returns the cost of a tabled set's share of the moments.
pub(super) fn tabled(size: usize) -> u64 {
    const COSTS: [u64; MAX_TABLED + 1] = [0, 20, 60, 200, 700, 2_500, 8_000, 25_000, 80_000, 250_000, 800_000];
    COSTS[size]
}

/// Returns a bound on a tabled set's subsets, and on its links in any one base's graph.
pub(super) fn cells(size: usize) -> u64 {
    (1 << size).max(3_u64.pow(size as u32) / 2)
}

/// Returns the cost of bit rows over this many partners, for a set of this size.
pub(super) fn rows(size: usize, partners: u64, outside_pins: u64) -> u64 {
    let per_block = partners.saturating_mul(28 + size as u64 / 2).saturating_add(outside_pins);
    per_block.saturating_mul(1 + partners / 512)
}

/// Returns the cost of an anchor of this size whose vertices' degrees sum to `reach`.
pub(super) fn anchor(size: usize, reach: u64) -> u64 {
    let partners = (reach - size as u64) * 2 / 3;
    200 + 30 * partners + rows(size, partners, 3 * partners).min(partners.saturating_mul(200))
}

/// Returns the part of an anchor's cost that goes to finding its neighbours and counting its wedges.
pub(super) fn reading(size: usize, reach: u64) -> u64 {
    100 + 4 * (reach - size as u64)
}

/// Returns whether a set is tabled, when tables are taken to cost `2^bias` times what they do. The smallest sets are
/// tabled anyway, since a repair is slow where a hub's neighbours have no tables.
pub(super) fn is_tabled(method: MotifMethod, size: usize, reach: u64, bias: u32) -> bool {
    size <= MAX_TABLED
        && match method {
            MotifMethod::Auto | MotifMethod::Graph | MotifMethod::Thick => {
                (size <= 3 && bias == 0) || tabled(size) << bias < anchor(size, reach)
            }
            MotifMethod::Moments => bias == 0,
            _ => false,
        }
}

/// Returns the cost of histograms over this many partners. Those that share much with the anchor share much outside
/// too.
pub(super) fn histograms(partners: u64, inside_pins: u64, outside_pins: u64) -> u64 {
    let doublings = outside_pins / partners / 2 + 10 * (inside_pins - partners) / partners;
    3_000 + (12 * outside_pins).saturating_mul(1 << doublings.min(32))
}

/// What a look at one set's neighbours tells of its cost.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Overlaps {
    /// The number of its thick neighbours, and the sum of their sizes.
    pub(super) thick: u64,
    pub(super) thick_pins: u64,
    /// A bound on the entries in the co-occurrence rows of its vertices.
    pub(super) cooccurring: u64,
    /// The neighbours that may come after it if it is an anchor, and the sum of their sizes.
    pub(super) partners: u64,
    pub(super) partner_pins: u64,
}

/// Returns the cost of an anchor whose neighbours are known. About two thirds of those that may be its partners are.
/// Where bit rows would be long, histograms or visits to pairs take over, at a cost that follows the pins.
pub(super) fn surveyed_anchor(size: usize, overlaps: &Overlaps) -> u64 {
    let (partners, pins) = (overlaps.partners * 2 / 3, overlaps.partner_pins * 2 / 3);
    200 + 20 * partners + 3 * pins + rows(size, partners, pins).min(300 * pins)
}

/// Returns the cost of a centre of this size. It reads its thick neighbours once, and then once more for each block of
/// them.
pub(super) fn centre(size: usize, overlaps: &Overlaps) -> f64 {
    let [thick, pins, cooccurring] =
        [overlaps.thick, overlaps.thick_pins, overlaps.cooccurring].map(|count| count as f64);
    let per_block = (6.0 + size as f64 / 8.0) * thick + 0.7 * pins;
    1_000.0 + cooccurring + 30.0 * thick + 5.0 * pins + per_block * (1.0 + thick / 1024.0)
}

/// Returns the cost of a set's share of the whole count.
pub(super) fn count(size: usize, reach: u64) -> u64 {
    400 + if is_tabled(MotifMethod::Auto, size, reach, 0) { 2 * tabled(size) } else { anchor(size, reach) }
}

/// Returns the cost of taking a set away, or of bringing it, at an anchor.
pub(super) fn repair(size: usize, reach: u64) -> u64 {
    2_000 + 3 * anchor(size, reach)
}

/// Returns the cost of taking away or bringing a set on the graph of subsets, where this many nodes lie in it.
pub(super) fn repair_on_graph(parts: usize, reach: u64) -> u64 {
    let parts = parts.min(1 << 16) as u64;
    2_000 + parts * (200 + 20 * parts) + reach.saturating_mul(10 + parts / 2)
}

/// Returns the cost of the counts of one set on the graph of subsets, where this many nodes lie in it.
pub(super) fn row_on_graph(parts: usize) -> u64 {
    500 + (parts as u64).pow(2) * (40 + parts as u64 / 4)
}

/// Returns the cost of the inner products of a node that has this many links.
pub(super) fn products(links: usize) -> u64 {
    200 + links as u64 * (50 + links.min(1 << 12) as u64 / 8)
}

/// Returns what it costs the neighbours of a set to read it, for their counts by thick pairs.
pub(super) fn being_read(size: usize, neighbours: u64) -> u64 {
    (size as u64).saturating_mul(20 * neighbours)
}

/// Returns the cost of finding the triples of one set from all pairs of others, of which `visits` meet.
pub(super) fn giant(pins: usize, visits: u64) -> u64 {
    visits.saturating_mul(12).saturating_add(300 * pins as u64)
}

/// The counts of all sets by thick pairs cost this many times the total by thick pairs.
pub(super) const ROWS_BY_THICK_PAIRS: u64 = 3;

/// The graph is built if it promises to be this many times as fast.
pub(super) const GRAPH_MARGIN: f64 = 2.0;
