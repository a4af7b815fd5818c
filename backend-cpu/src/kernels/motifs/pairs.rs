//! Closed triples at an anchor of any size, one pair of partners that meet at a time: for anchors so wide
//! that their bit rows would cost more.

use hypertide_core::venn::{Census, pattern_of};
use hypertide_core::{Lists, Monitor, Result};

use super::neighbours::Neighbours;

/// The partners' vertices: the places of their traces, then the numbers of `outside` past the anchor's size.
pub(super) fn members(neighbours: &Neighbours, traces: &Lists, outside: &[u32]) -> Lists {
    let outside = |ends: &[usize]| outside[ends[0]..ends[1]].iter().map(|&number| neighbours.size as u32 + number);
    traces
        .iter()
        .zip(neighbours.starts.windows(2))
        .map(|(trace, ends)| trace.iter().copied().chain(outside(ends)))
        .collect()
}

/// The nanoseconds that [`count`] takes.
pub(super) fn cost(members: &Lists, universe: usize) -> u64 {
    let mut degrees = vec![0_u64; universe];
    members.items().iter().for_each(|&vertex| degrees[vertex as usize] += 1);
    degrees.iter().fold(0, |cost, degree| cost.saturating_add(2 * degree * degree))
}

pub(super) fn count(
    size: usize,
    traces: &Lists,
    members: &Lists,
    universe: usize,
    census: &mut Census,
    monitor: &Monitor,
) -> Result<()> {
    let holders = members.transposed(universe);
    // For each earlier partner, the vertices shared with the current one: inside the anchor, and outside.
    let (mut shared, mut met) = (vec![[0_usize; 2]; members.len()], Vec::new());
    let (mut patterns, mut unreported) = ([0_u64; 128], 0);
    for (a, vertices) in members.iter().enumerate() {
        for &vertex in vertices {
            for &b in holders[vertex as usize].iter().take_while(|&&b| (b as usize) < a) {
                if shared[b as usize] == [0, 0] {
                    met.push(b as usize);
                }
                shared[b as usize][usize::from(vertex as usize >= size)] += 1;
            }
        }
        unreported += met.len();
        for b in met.drain(..) {
            let ([abc, ab], ca, bc) = (std::mem::take(&mut shared[b]), traces[a].len(), traces[b].len());
            patterns[pattern_of([vertices.len(), members[b].len(), size], [ab + abc, bc, ca], abc) as usize] += 1;
        }
        if unreported > 1 << 20 {
            unreported = 0;
            monitor.advance(0)?;
        }
    }
    (0..128).for_each(|pattern| census.add_closed(pattern, patterns[pattern as usize].into()));
    Ok(())
}
