//! What two sets share.

use std::cmp::Reverse;

use hypertide_core::Lists;
use rustc_hash::FxHashMap;

use crate::parallel::map_indices;

/// A set with more vertices is a giant, if it is among the [`MOST_GIANTS`] largest.
const GIANT: usize = 1024;
const MOST_GIANTS: usize = 32;

/// Returns the items of both ascending lists, in order. It takes few steps for each item of the shorter list.
#[inline]
pub(super) fn common<'a>(one: &'a [u32], other: &'a [u32]) -> impl Iterator<Item = u32> + 'a {
    let (short, mut long) = if one.len() <= other.len() { (one, other) } else { (other, one) };
    let searches = long.len() > 8 * short.len();
    short.iter().copied().filter(move |&item| {
        let is_less = |other: &u32| *other < item;
        long = &long
            [if searches { long.partition_point(is_less) } else { long.iter().take_while(|o| is_less(o)).count() }..];
        long.first() == Some(&item)
    })
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Overlap {
    pub(super) size: usize,
    pub(super) first: Option<u32>,
}

/// The overlap of each two giants. They are in a triple with most other sets, and are not read again for each.
#[derive(Debug)]
pub(super) struct Giants(FxHashMap<[u32; 2], Overlap>);

impl Giants {
    pub(super) fn new(members: &Lists) -> Self {
        let mut giants = Vec::from_iter((0..members.len()).filter(|&set| members[set].len() > GIANT));
        giants.sort_by_key(|&set| Reverse(members[set].len()));
        giants.truncate(MOST_GIANTS);
        let overlaps = map_indices(giants.len().pow(2), |at| {
            let [a, b] = [giants[at / giants.len()], giants[at % giants.len()]];
            let shared = || common(&members[a], &members[b]);
            ([a as u32, b as u32], Overlap { size: shared().count(), first: shared().next() })
        });
        Self(overlaps.into_iter().collect())
    }

    /// Returns the overlap of two sets with these members, if both are giants.
    #[inline]
    pub(super) fn overlap(&self, pair: [u32; 2], members: [&[u32]; 2]) -> Option<&Overlap> {
        if members[0].len().min(members[1].len()) > GIANT { self.0.get(&pair) } else { None }
    }
}
