//! How a window's elements are shared among its leaves: evenly, but with more room where insertions land.
//!
//! The window is halved again and again, and each half gets free cells in proportion to the overflow in it, as far as
//! the density bounds allow. Staying within the bounds keeps the amortised cost of a plain packed memory array when the
//! prediction is wrong. The idea is from Bender and Hu, "An Adaptive Packed-Memory Array".

use hypertide_core::Density;

use super::SENTINEL;

/// The overflow that chance alone explains. With this much, half of the free cells go where the overflow was.
const CHANCE: f64 = 4.0;

/// Returns where each leaf's share of the elements starts, and where the last one ends. `hot` holds the places of the
/// elements that overflowed, ascending.
pub(super) fn boundaries(shape: Density, leaves: usize, elements: usize, hot: &[usize]) -> Vec<usize> {
    let mut starts = Vec::with_capacity(leaves + 1);
    divide(shape, leaves, 0, elements, hot, &mut starts);
    starts.push(elements);
    starts
}

fn divide(shape: Density, leaves: usize, start: usize, elements: usize, hot: &[usize], starts: &mut Vec<usize>) {
    if leaves == 1 || hot.len() <= 1 {
        let (each, extra) = (elements / leaves, elements % leaves);
        return starts.extend((0..leaves).map(|leaf| start + leaf * each + leaf * extra / leaves));
    }
    let level = leaves.next_power_of_two().ilog2();
    let left = 1 << (level - 1);
    let (on_left, on_right) = (shape.allowed(level, left), shape.allowed(level, leaves - left));
    let even = (elements as u128 * left as u128 / leaves as u128) as usize;
    let mut fewest = elements.saturating_sub(*on_right.end()).max(*on_left.start()).min(even);
    let mut most = elements.saturating_sub(*on_right.start()).min(*on_left.end()).max(even);

    // The more elements go left, the less room is there and the more is wanted there.
    let hot_among = |count: usize| hot.partition_point(|&place| place < start + count);
    let free = (leaves * shape.leaf - elements) as f64;
    let by_size = CHANCE * left as f64 / leaves as f64;
    while fewest < most {
        let count = fewest.midpoint(most);
        let wanted = free * (hot_among(count) as f64 + by_size) / (hot.len() as f64 + CHANCE);
        if (left * shape.leaf - count) as f64 > wanted {
            fewest = count + 1;
        } else {
            most = count;
        }
    }
    let (hot_left, hot_right) = hot.split_at(hot_among(fewest));
    divide(shape, left, start, fewest, hot_left, starts);
    divide(shape, leaves - left, start + fewest, elements - fewest, hot_right, starts);
}

/// Moves each boundary between two leaves to a sentinel, if one is near, so that few short lists lie in two leaves. A
/// leaf has two boundaries, so each may take less than half of its way to a quarter full or to seven eighths.
pub(super) fn move_to_sentinels(leaf: usize, cells: &[u32], starts: &mut [usize]) {
    let slack =
        |len: usize| len.saturating_sub(leaf / 4).min((leaf - leaf / 8).saturating_sub(len)).saturating_sub(1) / 2;
    let mut before = 0;
    for at in 1..starts.len() - 1 {
        let even = starts[at];
        let reach = slack(even - before).min(slack(starts[at + 1] - even));
        let near = (0..=reach).flat_map(|step| [even - step, even + step]).find(|&cell| cells[cell] == SENTINEL);
        (starts[at], before) = (near.unwrap_or(even), even);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lens(hot: &[usize]) -> Vec<usize> {
        let starts = boundaries(Density { leaf: 128, leaves: 1024 }, 16, 1280, hot);
        starts.windows(2).map(|ends| ends[1] - ends[0]).collect()
    }

    #[test]
    fn shares_are_even_without_overflow() {
        assert_eq!(lens(&[]), [80; 16]);
    }

    #[test]
    fn a_boundary_moves_only_to_a_sentinel_that_is_near() {
        let (mut cells, mut starts) = (vec![7; 320], [0, 80, 160, 240, 320]);
        [70, 95, 176, 255].into_iter().for_each(|cell| cells[cell] = SENTINEL);
        move_to_sentinels(128, &cells, &mut starts);
        assert_eq!(starts, [0, 70, 160, 255, 320]);
    }

    #[test]
    fn the_room_goes_where_the_overflow_was() {
        let lens = lens(&Vec::from_iter(1180..1280));
        assert!(lens[0] > 100 && lens[15] < 30, "{lens:?}");
        assert!(lens.iter().all(|len| (16..128).contains(len)), "{lens:?}");
    }
}
