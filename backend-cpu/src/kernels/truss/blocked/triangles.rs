//! Finding the sets of two that are in no triangle.

use crate::stores::Group;

/// Returns, for each set of two, whether its vertices have no common neighbour in these groups.
pub(super) fn lone_pairs<'a>(groups: impl Iterator<Item = &'a Group> + Clone, vertices: usize) -> Vec<bool> {
    let Some(pairs) = groups.clone().find(|group| group.size == 2) else { return Vec::new() };
    // Each vertex gets a run of its partners, each with the place of their set among the pairs, or with one past them.
    let mut starts = vec![0; vertices + 2];
    for group in groups.clone() {
        group.members.iter().for_each(|&vertex| starts[vertex as usize + 2] += group.size as u32 - 1);
    }
    (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
    let (mut partners, count) = (vec![[0; 2]; starts[vertices + 1] as usize], pairs.counts.len());
    for group in groups {
        for (at, (set, _)) in group.sets().enumerate() {
            let place = if group.size == 2 { at } else { count } as u32;
            for (high, &one) in set.iter().enumerate() {
                for (from, to) in set[..high].iter().flat_map(|&other| [(one, other), (other, one)]) {
                    partners[starts[from as usize + 1] as usize] = [to, place];
                    starts[from as usize + 1] += 1;
                }
            }
        }
    }
    let row = |vertex: u32| &partners[starts[vertex as usize] as usize..starts[vertex as usize + 1] as usize];
    // The end with the longer row marks its partners, and the other's are looked up.
    let (mut is_lone, mut marked_by) = (vec![true; count], vec![u32::MAX; vertices]);
    for vertex in (0..vertices as u32).filter(|&vertex| row(vertex).len() > 1) {
        let own = row(vertex);
        own.iter().for_each(|&[other, _]| marked_by[other as usize] = vertex);
        for &[other, place] in own.iter().filter(|&&[_, place]| (place as usize) < count) {
            if (row(other).len(), other) < (own.len(), vertex) {
                is_lone[place as usize] = row(other).iter().all(|&[third, _]| marked_by[third as usize] != vertex);
            }
        }
    }
    is_lone
}
