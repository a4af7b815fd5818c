//! The wedges at a centre, from the numbers of its neighbours. They are kept as in [`Census`](crate::venn::Census): by
//! how many of their ends lie inside the centre.

/// Some neighbours of a centre: how many reach outside it, and how many lie inside.
pub type Ends = [u64; 2];

/// Returns the ends of a single neighbour.
#[inline]
pub fn one_end(inside: bool) -> Ends {
    [(!inside).into(), inside.into()]
}

/// Adds the wedges with one end in each group.
#[inline]
pub fn add_across(wedges: &mut [i128; 3], one: Ends, other: Ends) {
    wedges[0] += i128::from(one[0] * other[0]);
    wedges[1] += i128::from(one[0] * other[1] + one[1] * other[0]);
    wedges[2] += i128::from(one[1] * other[1]);
}

/// Adds the wedges with both ends in the group.
#[inline]
pub fn add_within(wedges: &mut [i128; 3], ends: Ends) {
    wedges[0] += i128::from(ends[0] * ends[0].saturating_sub(1) / 2);
    wedges[1] += i128::from(ends[0] * ends[1]);
    wedges[2] += i128::from(ends[1] * ends[1].saturating_sub(1) / 2);
}
