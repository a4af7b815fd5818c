//! The shapes that hyperedges can make on three or four vertices, and their ids.
//!
//! The vertices are 0 to 3. A **mask** has one bit for each set of two or more of them that is a hyperedge. A **shape**
//! is what stays of a mask when the vertices are renamed.

use std::sync::LazyLock;

/// The set that each bit of a mask stands for, with one bit for each vertex. The sets within 0 to 2 come first, so a
/// mask of order 3 has only the lowest four bits.
pub(super) const SETS: [u8; 11] =
    [0b0011, 0b0101, 0b0110, 0b0111, 0b1001, 0b1010, 0b1011, 0b1100, 0b1101, 0b1110, 0b1111];

/// Returns the bit of a set of vertices.
pub(super) const fn bit(vertices: &[usize]) -> usize {
    let (mut set, mut at) = (0, 0);
    while at < vertices.len() {
        (set, at) = (set | 1 << vertices[at], at + 1);
    }
    at = 0;
    while SETS[at] != set {
        at += 1;
    }
    1 << at
}

pub(super) const TRIPLES: usize = bit(&[0, 1, 2]) | bit(&[0, 1, 3]) | bit(&[0, 2, 3]) | bit(&[1, 2, 3]);
pub(super) const QUAD: usize = bit(&[0, 1, 2, 3]);

/// The shapes of one order.
#[derive(Debug)]
pub(super) struct Shapes {
    /// The id of each mask, from 1 on; or 0 if its hyperedges do not connect all the vertices.
    ids: Vec<u8>,
    /// One mask of each shape, from id 1 on.
    pub(super) masks: Vec<usize>,
}

fn sets_of(mask: usize) -> impl Iterator<Item = u8> + Clone {
    (0..SETS.len()).filter(move |at| mask >> at & 1 == 1).map(|at| SETS[at])
}

fn vertices_of(set: u8) -> Vec<usize> {
    (0..4).filter(|vertex| set >> vertex & 1 == 1).collect()
}

/// Returns the hyperedges of a mask in lexicographic order, on the vertices from 1 on.
pub(super) fn hyperedges(mask: usize) -> Vec<Vec<u8>> {
    let numbered = |set| vertices_of(set).into_iter().map(|vertex| vertex as u8 + 1).collect();
    let mut hyperedges: Vec<Vec<u8>> = sets_of(mask).map(numbered).collect();
    hyperedges.sort_unstable();
    hyperedges
}

impl Shapes {
    /// Returns the shapes of order 3 or 4.
    pub(super) fn of(order: usize) -> &'static Self {
        static SHAPES: [LazyLock<Shapes>; 2] = [LazyLock::new(|| Shapes::new(3)), LazyLock::new(|| Shapes::new(4))];
        &SHAPES[order - 3]
    }

    #[inline]
    pub(super) fn id(&self, mask: usize) -> usize {
        self.ids[mask].into()
    }

    /// Numbers the shapes as hypergraphx does. It lists the sets by descending size and then lexicographically, counts
    /// through the choices among them in binary, takes the first choice of each shape, and sorts those by their
    /// hyperedges.
    fn new(order: usize) -> Self {
        let mut listed = Vec::from_iter((0..SETS.len()).filter(|&at| SETS[at] >> order == 0));
        listed.sort_by_key(|&at| (SETS[at].count_zeros(), vertices_of(SETS[at])));
        let renamings = renamings(order);
        let renamed = |mask: usize| renamings.iter().map(move |images| translated(mask, images));
        let bits = Vec::from_iter(listed.iter().map(|at| 1 << at));
        let (mut ids, mut masks) = (vec![0; 1 << listed.len()], Vec::new());
        for mask in (0..ids.len()).map(|choice| translated(choice, &bits)) {
            if ids[mask] == 0 && connects(mask, order) {
                renamed(mask).for_each(|same| ids[same] = 1);
                masks.push(mask);
            }
        }
        masks.sort_by_cached_key(|&mask| hyperedges(mask));
        masks.iter().zip(1..).for_each(|(&mask, id)| renamed(mask).for_each(|same| ids[same] = id));
        Self { ids, masks }
    }
}

/// Replaces each bit of a mask by its image.
fn translated(mask: usize, images: &[usize]) -> usize {
    images.iter().enumerate().map(|(at, image)| (mask >> at & 1) * image).sum()
}

/// Returns, for each permutation of the first `order` vertices, the image of each bit.
fn renamings(order: usize) -> Vec<Vec<usize>> {
    let maps = (0..256_usize).map(|digits| [0, 2, 4, 6].map(|shift| digits >> shift & 3));
    let permutations = maps.filter(|to| (0..4).all(|vertex| to.contains(&vertex)) && (order == 4 || to[3] == 3));
    let image = |to: [usize; 4], set| bit(&Vec::from_iter(vertices_of(set).into_iter().map(|vertex| to[vertex])));
    permutations.map(|to| SETS.map(|set| image(to, set)).into()).collect()
}

/// Three passes from vertex 0 reach all that can be reached.
fn connects(mask: usize, order: usize) -> bool {
    let passes = (0..3).flat_map(|_| sets_of(mask));
    passes.fold(1, |reached, set| if reached & set == 0 { reached } else { reached | set }) == (1 << order) - 1
}

/// How many vertex sets have each shape. Under id 0 fall those that are not connected, and their sum means nothing.
#[derive(Clone, Debug)]
pub(super) struct Census {
    pub(super) shapes: &'static Shapes,
    pub(super) by_id: Vec<i128>,
}

impl Census {
    pub(super) fn new(order: usize) -> Self {
        let shapes = Shapes::of(order);
        Self { shapes, by_id: vec![0; shapes.masks.len() + 1] }
    }

    #[inline]
    pub(super) fn add(&mut self, mask: usize, count: i128) {
        self.by_id[self.shapes.id(mask)] += count;
    }

    /// Gives the hyperedge `bit` to this many vertex sets that had the `mask`. A negative count takes it away.
    #[inline]
    pub(super) fn extend(&mut self, mask: usize, bit: usize, count: i128) {
        self.add(mask & !bit, -count);
        self.add(mask | bit, count);
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.by_id.iter_mut().zip(&other.by_id).for_each(|(count, more)| *count += more);
    }

    pub(super) fn counts(&self) -> Vec<u128> {
        self.by_id[1..].iter().map(|&count| count.try_into().expect("no count is negative")).collect()
    }
}
