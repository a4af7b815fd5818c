//! The motifs of all wedges between two groups of a centre's neighbours, by bit rows.
//!
//! A is an end from the left group, B an end from the right group, and C the centre. A wedge's **key** is the
//! pattern of their Venn diagram and, above it, three bits for their order in time.

use hypertide_core::backend::Events;
use hypertide_core::sampling::{A_AFTER_C, B_AFTER_A};

use super::bit_set::BitSet;
use super::population::{MOST_COPIES, Population};
use crate::memory::Marks;

/// The most ends in a group. A vertex's row has the right group in its low half, and the left in its high half.
pub(super) const GROUP: usize = 32;

/// A thread's scratch memory for classifying.
#[derive(Default)]
pub(super) struct Classifier {
    /// For each vertex, the ends that hold it.
    rows: Marks<u64>,
}

/// How the ends of the other group lie to one end's part inside the centre, and to its part outside.
#[derive(Default)]
struct Relations {
    meet_inside: u32,
    meet_outside: u32,
    hold_inside: u32,
    hold_outside: u32,
}

impl Classifier {
    /// Calls `found(key, count)` for all wedges that have an end in each group and, if there are times, fit within δ.
    /// An end with several copies counts that much less.
    pub(super) fn classify(
        &mut self,
        population: &Population<'_>,
        centre: u32,
        inside: &BitSet,
        [left, right]: [&[u32]; 2],
        mut found: impl FnMut(usize, f64),
    ) {
        let members = |hyperedge: u32| &population.members[hyperedge as usize];
        let ends = || right.iter().zip(0..).chain(left.iter().zip(GROUP..));
        self.rows.reset(population.holders.len(), ends().map(|(&end, _)| members(end).len()).sum());
        ends().for_each(|(&end, bit)| members(end).iter().for_each(|&vertex| self.rows[vertex] |= 1 << bit));

        // Row `a` has the right ends whose inner part lies in left end `a`, and above them those whose outer part does.
        let mut held = [0; GROUP];
        for (held, &end) in held.iter_mut().zip(right) {
            let to_left = self.relations(members(end), inside, GROUP);
            *held = u64::from(to_left.hold_inside) | u64::from(to_left.hold_outside) << GROUP;
        }
        transpose_halves(&mut held);

        let after = |hyperedge: u32| bits(right, |end| end > hyperedge);
        let after_centre = population.events.map_or(0, |_| after(centre));
        let copies = |end: u32| population.copies(members(end).len());
        let (mut right_copies, mut with_copies) = ([1; GROUP], [0_u32; MOST_COPIES + 1]);
        for (bit, &end) in right.iter().enumerate() {
            right_copies[bit] = copies(end);
            with_copies[right_copies[bit]] |= 1 << bit;
        }
        let all = u32::MAX >> (GROUP - right.len());
        for (bit, (&end, held)) in (GROUP..).zip(left.iter().zip(held)) {
            let to_right = self.relations(members(end), inside, 0);
            // Entry `i` has the right ends with which bit `i` of the key is set.
            let mut planes = [
                !to_right.hold_outside,
                !(held >> GROUP) as u32,
                !self.completing(members(centre), bit, all),
                to_right.meet_outside,
                !held as u32,
                !to_right.hold_inside,
                to_right.meet_inside,
                after_centre,
                0,
            ];
            let (mut rest, mut common, left_copies) = (all, 0, copies(end));
            if let Some(events) = population.events {
                planes[B_AFTER_A.ilog2() as usize] = after(end);
                (rest, common) = (in_time(events, centre, end, right), A_AFTER_C * usize::from(end > centre));
            }
            // Each turn takes all the ends that have the same key and as many copies as the first of the rest.
            while rest != 0 {
                let first = rest.trailing_zeros() as usize;
                let (mut same, mut key) = (rest & with_copies[right_copies[first]], common);
                for (place, plane) in planes.into_iter().enumerate() {
                    let is_set = plane >> first & 1;
                    same &= plane ^ is_set.wrapping_sub(1);
                    key |= (is_set as usize) << place;
                }
                found(key, f64::from(same.count_ones()) / (left_copies * right_copies[first]) as f64);
                rest &= !same;
            }
        }
        self.rows.clear(ends().flat_map(|(&end, _)| members(end)).copied());
    }

    /// Returns the relations of an end to the group whose bits start at `shift`.
    #[inline]
    fn relations(&self, end: &[u32], inside: &BitSet, shift: usize) -> Relations {
        let mut found = Relations { hold_inside: u32::MAX, hold_outside: u32::MAX, ..Relations::default() };
        for &vertex in end {
            let (row, is_inside) =
                ((self.rows[vertex] >> shift) as u32, u32::from(inside.contains(vertex)).wrapping_neg());
            found.meet_inside |= row & is_inside;
            found.meet_outside |= row & !is_inside;
            found.hold_inside &= row | !is_inside;
            found.hold_outside &= row | is_inside;
        }
        found
    }

    /// Returns those of the right ends in `among` that hold all of the centre which the left end with this bit lacks.
    #[inline]
    fn completing(&self, centre: &[u32], bit: usize, mut among: u32) -> u32 {
        for &vertex in centre {
            let row = self.rows[vertex];
            among &= row as u32 | ((row >> bit & 1) as u32).wrapping_neg();
            if among == 0 {
                break;
            }
        }
        among
    }
}

/// Returns a bit for each end that passes a test.
#[inline]
fn bits(ends: &[u32], test: impl Fn(u32) -> bool) -> u32 {
    ends.iter().rev().fold(0, |bits, &end| bits << 1 | u32::from(test(end)))
}

/// Returns the right ends that make a temporal triple with the centre and a left end. Each is within δ of the centre.
#[inline]
fn in_time(events: &Events, centre: u32, left: u32, right: &[u32]) -> u32 {
    let time = |event: u32| events.times[event as usize];
    let (a, c) = (time(left), time(centre));
    bits(right, |end| {
        let b = time(end);
        (end != left) & (a.abs_diff(b) <= events.delta) & !(events.skip_ties & ((a == b) | (b == c) | (c == a)))
    })
}

/// Transposes the two square bit matrices that lie side by side in these rows, by swapping ever smaller blocks.
fn transpose_halves(rows: &mut [u64; GROUP]) {
    for width in [16, 8, 4, 2, 1] {
        let low_blocks = u64::MAX / ((1 << width) + 1);
        for block in rows.chunks_exact_mut(2 * width) {
            let (upper, lower) = block.split_at_mut(width);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let swapped = (*upper >> width ^ *lower) & low_blocks;
                *upper ^= swapped << width;
                *lower ^= swapped;
            }
        }
    }
}
