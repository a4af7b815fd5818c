//! Counts the pairs of a centre's neighbours that are in two relations, group by group, by bit rows.
//!
//! For a block of neighbours, the **columns**, each vertex has a row with a bit for each column that holds it. The rows
//! of another neighbour's vertices tell to which columns it is related. Those answers are added up over a group of
//! neighbours in bit planes: plane `i` holds bit `i` of a counter for each column.

use std::marker::PhantomData;
use std::ops::Range;

use hypertide_core::{Monitor, Result};

use super::ego::{EgoNetwork, Neighbour};
use crate::simd::{BitBuffer, BitKernel, Bits, Doubled, Level};

/// This many planes are enough to count every set.
const PLANES: usize = 30;

/// Two relations between neighbours.
pub(super) trait Relations {
    /// Returns the local numbers of those of a neighbour's vertices that matter.
    fn vertices<'a>(ego: &'a EgoNetwork, neighbour: &Neighbour) -> &'a [u32];

    /// Returns false if no two neighbours are related whose traces have at least these sizes.
    fn may_relate(_ego: &EgoNetwork, _one: u32, _other: u32) -> bool {
        true
    }

    /// Returns the columns that are in each relation with a neighbour.
    fn relate<B: Bits>(ego: &EgoNetwork, neighbour: &Neighbour, rows: &[B]) -> [B; 2];
}

/// What takes the counters.
pub(super) trait Receiver {
    /// Returns whether each neighbour is counted against all columns, or only against those after it.
    fn counts_both_ways(&self) -> bool {
        false
    }

    /// Returns the neighbours of each group that is to be counted, in ascending order; then `None`. Their traces have
    /// one size.
    fn group(&self, index: usize) -> Option<Range<usize>>;

    fn receive(&mut self, group: usize, counters: &Counters, simd: Level);

    /// Ends a block, after its last counters have been received.
    fn finish(&mut self, _block: Range<usize>, _simd: Level) {}
}

/// For each column of one block, how many of one group are in each relation with it.
pub(super) struct Counters<'a> {
    /// The neighbours that are the columns.
    pub(super) block: Range<usize>,
    /// The planes from the lowest up, each for one relation and then for the other, in `width` words.
    words: &'a [u64],
    width: usize,
}

impl Counters<'_> {
    /// Returns the counters of these neighbours together, as far as they are in the block. At least one is.
    #[inline(always)]
    pub(super) fn sum(&self, neighbours: &Range<usize>) -> [u64; 2] {
        let Range { start, end } = self.block;
        let (first, last, mut sums) =
            (neighbours.start.max(start) - start, neighbours.end.min(end) - start - 1, [0, 0]);
        for word in first / 64..last / 64 + 1 {
            let mask = u64::MAX << first.saturating_sub(64 * word) & u64::MAX >> (64 * word + 63).saturating_sub(last);
            let (mut at, mut weight) = (word, 0);
            while at < self.words.len() {
                sums[0] += u64::from((self.words[at] & mask).count_ones()) << weight;
                sums[1] += u64::from((self.words[at + self.width] & mask).count_ones()) << weight;
                (at, weight) = (at + 2 * self.width, weight + 1);
            }
        }
        sums
    }

    /// Returns the counters of each of the 32 columns from number `32 * chunk` on.
    #[inline(always)]
    pub(super) fn each(&self, chunk: usize) -> [[u32; 32]; 2] {
        let mut counts = [[0; 32]; 2];
        for planes in self.words.rchunks(2 * self.width) {
            for (relation, counts) in counts.iter_mut().enumerate() {
                let bits = (planes[relation * self.width + chunk / 2] >> (chunk % 2 * 32)) as u32;
                counts.iter_mut().zip(0..32).for_each(|(count, at)| *count = 2 * *count + (bits >> at & 1));
            }
        }
        counts
    }
}

/// Counts the pairs of these neighbours of a centre that are in the relations `R`.
pub(super) fn count_pairs<R: Relations>(
    ego: &EgoNetwork,
    neighbours: &[Neighbour],
    receiver: &mut dyn Receiver,
    (simd, buffer): (Level, &mut BitBuffer),
    monitor: &Monitor,
) -> Result<()> {
    if neighbours.is_empty() {
        return Ok(());
    }
    let relations = PhantomData::<R>;
    // The kernel doubles its rows.
    simd.with_bits(neighbours.len().div_ceil(2), Kernel { ego, neighbours, receiver, buffer, monitor, simd, relations })
}

struct Kernel<'a, R> {
    ego: &'a EgoNetwork,
    neighbours: &'a [Neighbour],
    receiver: &'a mut dyn Receiver,
    buffer: &'a mut BitBuffer,
    monitor: &'a Monitor,
    simd: Level,
    relations: PhantomData<R>,
}

impl<R: Relations> BitKernel for Kernel<'_, R> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<B: Bits>(self) -> Result<()> {
        self.in_blocks::<Doubled<B>>()
    }
}

impl<R: Relations> Kernel<'_, R> {
    #[inline(always)]
    fn in_blocks<B: Bits>(self) -> Result<()> {
        let Self { ego, neighbours, receiver, buffer, monitor, simd, .. } = self;
        let (rows, count) = (buffer.rows::<B>(ego.vertices.len()), neighbours.len());
        let (mut planes, mut words, both_ways) = ([[B::zero(); 2]; PLANES], Vec::new(), receiver.counts_both_ways());
        let [mut found, mut eights] = [[[B::zero(); 2]; 8]; 2];
        // The first block is the short one, since it meets the fewest neighbours.
        for end in ((count - 1) % B::LEN + 1..=count).step_by(B::LEN) {
            let (first, mut pins) = (end.saturating_sub(B::LEN), 0);
            let columns = || neighbours[first..end].iter().map(|column| R::vertices(ego, column));
            for (bit, vertices) in columns().enumerate() {
                vertices.iter().for_each(|&number| rows[number as usize].set(bit));
                pins += vertices.len();
            }
            let smallest_trace = neighbours[first..end].iter().map(|column| column.shared).min().unwrap_or(0);
            let (stop, masked_from) = if both_ways { (count, count) } else { (end, first) };
            for index in 0.. {
                let Some(group) = receiver.group(index).filter(|group| group.start < stop) else { break };
                let members = &neighbours[group.start..group.end.min(stop)];
                if !R::may_relate(ego, members[0].shared, smallest_trace) {
                    continue;
                }
                let used = members.len().ilog2() as usize + 1;
                planes[..used.next_multiple_of(3)].fill([B::zero(); 2]);
                for (start, members) in (group.start..).step_by(64).zip(members.chunks(64)) {
                    for ((from, eight), carried) in (start..).step_by(8).zip(members.chunks(8)).zip(&mut eights) {
                        if let Some(eight) = eight.first_chunk::<8>().filter(|_| from + 8 <= masked_from) {
                            for (found, neighbour) in found.iter_mut().zip(eight) {
                                *found = R::relate(ego, neighbour, rows);
                            }
                        } else {
                            found[eight.len()..].fill([B::zero(); 2]);
                            for ((found, neighbour), at) in found.iter_mut().zip(eight).zip(from + 1..) {
                                let after = B::starting_at(at.saturating_sub(masked_from));
                                let [one, other] = R::relate(ego, neighbour, rows);
                                *found = [one & after, other & after];
                            }
                        }
                        *carried = add_eight(&mut planes[..3], &found);
                    }
                    if used > 3 {
                        eights[members.len().div_ceil(8)..].fill([B::zero(); 2]);
                        let carried = add_eight(&mut planes[3..6], &eights);
                        add_one(&mut planes[6..used.max(6)], carried);
                    }
                }
                words.clear();
                planes[..used].as_flattened().iter().for_each(|plane| words.extend_from_slice(plane.words()));
                receiver.receive(index, &Counters { block: first..end, words: &words, width: B::WORDS }, simd);
            }
            receiver.finish(first..end, simd);
            if rows.len() <= pins {
                rows.fill(B::zero());
            } else {
                columns().flatten().for_each(|&number| rows[number as usize] = B::zero());
            }
            if count > 1 << 14 {
                monitor.advance(0)?;
            }
        }
        Ok(())
    }
}

/// Adds eight rows to three planes by carry-save adders, and returns what carries over to a fourth (Muła, Kurz and
/// Lemire, "Faster Population Counts Using AVX2 Instructions").
#[inline(always)]
fn add_eight<B: Bits>(planes: &mut [[B; 2]], rows: &[[B; 2]; 8]) -> [B; 2] {
    let mut carried = [B::zero(); 2];
    for kind in 0..2 {
        let [mut ones, mut twos, mut fours] = [planes[0][kind], planes[1][kind], planes[2][kind]];
        let (a, b) = (carry(&mut ones, rows[0][kind], rows[1][kind]), carry(&mut ones, rows[2][kind], rows[3][kind]));
        let low = carry(&mut twos, a, b);
        let (a, b) = (carry(&mut ones, rows[4][kind], rows[5][kind]), carry(&mut ones, rows[6][kind], rows[7][kind]));
        carried[kind] = carry(&mut fours, low, carry(&mut twos, a, b));
        [planes[0][kind], planes[1][kind], planes[2][kind]] = [ones, twos, fours];
    }
    carried
}

/// Adds one row to planes that are enough for the sum.
#[inline(always)]
fn add_one<B: Bits>(planes: &mut [[B; 2]], mut row: [B; 2]) {
    for plane in planes {
        (*plane, row) = ([plane[0] ^ row[0], plane[1] ^ row[1]], [plane[0] & row[0], plane[1] & row[1]]);
    }
}

/// Adds two rows to a plane, and returns what carries over to the next.
#[inline(always)]
fn carry<B: Bits>(plane: &mut B, a: B, b: B) -> B {
    let carried = a & b | (a ^ b) & *plane;
    *plane = a ^ b ^ *plane;
    carried
}
