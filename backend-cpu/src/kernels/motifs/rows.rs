//! Closed triples at an anchor, by bit rows: one partner against hundreds of others at once.
//!
//! The anchor is C. For a block of partners B, each vertex has a row with a bit for each B that holds it.
//! The OR and the AND of the rows of a partner A's trace, of the rest of the anchor, and of A's outside
//! give the seven regions as rows, and a few more operations sort the bits into motifs.

use hypertide_core::venn::Census;
use hypertide_core::{Monitor, Result};

use crate::simd::{BitBuffer, BitKernel, Bits, ones};

/// The index of the motif of each of the counts.
const CLOSED: [usize; 20] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 22, 23, 24, 25];

pub(super) struct Rows<'a> {
    /// The size of the anchor.
    pub(super) size: usize,
    /// Where each partner's outside vertices start, and where the last end. Partners ascend by their number.
    pub(super) starts: &'a [usize],
    /// The partners' outside vertices, by numbers below `universe`.
    pub(super) outside: &'a [u32],
    pub(super) universe: usize,
    /// The partners' traces, in as many words each as the anchor needs.
    pub(super) traces: &'a [u64],
    pub(super) buffer: &'a mut BitBuffer,
    pub(super) census: &'a mut Census,
    pub(super) monitor: &'a Monitor,
}

impl BitKernel for Rows<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<B: Bits>(self) -> Result<()> {
        let Self { size, starts, outside, universe, traces, buffer, census, monitor } = self;
        let count = starts.len() - 1;
        let (words, groups, all) = (size.div_ceil(64), size.div_ceil(4), B::starting_at(0));
        let (scratch, rest) =
            buffer.rows::<B>(CLOSED.len() + 32 * groups + size + universe).split_at_mut(CLOSED.len() + 32 * groups);
        let ((counts, tables), (own_rows, rows)) =
            (scratch.split_first_chunk_mut().expect("sized above"), rest.split_at_mut(size));
        let tables = tables.as_chunks_mut::<2>().0.as_chunks_mut::<16>().0;
        // The first block is the short one, since it meets the fewest partners.
        for end in ((count - 1) % B::LEN + 1..=count).step_by(B::LEN) {
            let first = end.saturating_sub(B::LEN);
            for b in first..end {
                outside[starts[b]..starts[b + 1]].iter().for_each(|&vertex| rows[vertex as usize].set(b - first));
                for (word, &bits) in traces[b * words..][..words].iter().enumerate() {
                    ones(bits).for_each(|place| own_rows[64 * word + place].set(b - first));
                }
            }
            fill_tables(own_rows, tables);
            let (unused, mut a) = (B::starting_at(end - first), 0);
            while a + 1 < end {
                // Partners from `a` to `same_end` have outsides of one size, and no later one is smaller.
                let (len, same_start) = (starts[a + 1] - starts[a], a);
                let same_end = (a..end).find(|&b| starts[b + 1] - starts[b] != len).unwrap_or(end);
                let larger = B::starting_at(same_end.saturating_sub(first));
                let outside = &outside[starts[a]..];
                for a in a..same_end {
                    let (mut any, mut every) = (B::zero(), all);
                    for &vertex in &outside[(a - same_start) * len..][..len] {
                        (any, every) = (any | rows[vertex as usize], every & rows[vertex as usize]);
                    }
                    let (mut inside, mut rest) = ([B::zero(), all], [B::zero(), all]);
                    for (tables, &bits) in tables.chunks(16).zip(&traces[a * words..][..words]) {
                        let mut bits = bits as usize;
                        for table in tables {
                            let (held, lacked) = (table[bits & 15], table[!bits & 15]);
                            inside = [inside[0] | held[0], inside[1] & held[1]];
                            rest = [rest[0] | lacked[0], rest[1] & lacked[1]];
                            bits >>= 4;
                        }
                    }
                    let live = B::starting_at((a + 1).saturating_sub(first)).without(unused);
                    let no_own = [every, every.without(larger), rest[1]];
                    count_motifs(counts, live, inside[0], no_own, [rest[0], inside[1] ^ all, any]);
                }
                a = same_end;
            }
            outside[starts[first]..starts[end]].iter().for_each(|&vertex| rows[vertex as usize] = B::zero());
            if end > 1 << 14 {
                monitor.advance(0)?;
            }
        }
        for (motif, count) in CLOSED.into_iter().zip(counts) {
            census.closed[motif] += i128::from(count.words().iter().sum::<u64>());
        }
        scratch.fill(B::zero());
        Ok(())
    }
}

/// Moves the anchor's rows into tables with the OR and the AND of every subset of each four.
#[inline(always)]
fn fill_tables<B: Bits>(rows: &mut [B], tables: &mut [[[B; 2]; 16]]) {
    let neutral = [B::zero(), B::starting_at(0)];
    for (rows, table) in rows.chunks_mut(4).zip(tables) {
        table[0] = neutral;
        for place in 0..4 {
            let row = rows.get_mut(place).map_or(neutral, |row| [std::mem::replace(row, B::zero()); 2]);
            for others in 0..1 << place {
                table[1 << place | others] = [table[others][0] | row[0], table[others][1] & row[1]];
            }
        }
    }
}

/// Returns the low and the high bit of the sum of three bits.
#[inline(always)]
fn add_bits<B: Bits>([a, b, c]: [B; 3]) -> [B; 2] {
    [a ^ b ^ c, a & b | (a ^ b) & c]
}

/// Splits `live` by a sum of three bits: 0, 1, 2, 3.
#[inline(always)]
fn by_sum<B: Bits>(live: B, [low, high]: [B; 2]) -> [B; 4] {
    let (below, above) = (live.without(high), live & high);
    [below.without(low), below & low, above.without(low), above & low]
}

/// Counts the triples in the `live` columns by motif. A motif follows from the common region, from how many members
/// lack a region of their own, from how many pair regions there are, and from whether those that lack one lie opposite
/// them.
#[inline(always)]
fn count_motifs<B: Bits>(counts: &mut [B; CLOSED.len()], live: B, common: B, no_own: [B; 3], opposite: [B; 3]) {
    let pair_sum = add_bits(opposite);
    let pairs = by_sum(live & common, pair_sum);
    let ring = live.without(common) & pair_sum[0] & pair_sum[1];
    macro_rules! add {
        ($($at:literal: $row:expr),*) => { $(counts[$at] = counts[$at].add_ones($row);)* };
    }
    let lack = by_sum(live, add_bits(no_own));
    add!(1: pairs[0] & lack[0], 5: pairs[1] & lack[0], 11: pairs[2] & lack[0], 15: pairs[3] & lack[0], 19: ring & lack[0]);
    // Among large sets, all three nearly always have vertices of their own.
    if live.without(lack[0]).is_zero() {
        return;
    }
    let odd = no_own[0] & opposite[0] ^ no_own[1] & opposite[1] ^ no_own[2] & opposite[2];
    let (one, two) = (pairs[1] & lack[1], pairs[2] & lack[1]);
    add!(0: pairs[0] & lack[1], 3: one & odd, 4: one.without(odd), 9: two & odd, 10: two.without(odd));
    add!(14: pairs[3] & lack[1], 18: ring & lack[1]);
    if (lack[2] | lack[3]).is_zero() {
        return;
    }
    let two = pairs[2] & lack[2];
    add!(2: pairs[1] & lack[2], 7: two.without(odd), 8: two & odd, 13: pairs[3] & lack[2], 17: ring & lack[2]);
    add!(6: pairs[2] & lack[3], 12: pairs[3] & lack[3], 16: ring & lack[3]);
}
