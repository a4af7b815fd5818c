//! Core numbers of a multiset, on one thread. A set that loses a vertex takes its multiplicity off each other's degree.

use hypertide_core::slices::retain;

use crate::stores::Multiset;

/// Returns the core number of each vertex, and an order in which they can be peeled.
pub(super) fn peel(sets: &Multiset, degrees: Vec<u32>) -> (Vec<u32>, Vec<u32>) {
    let vertices = degrees.len();
    let (mut rows, mut whole) = (Rows::new(sets, vertices), Vec::new());
    // A vertex that shares no set has its degree as its core number, and may stand anywhere in the order.
    let is_alone = |vertex: u32| rows.starts[2 * vertex as usize] == rows.starts[2 * vertex as usize + 2];
    let [mut alone, left] = [true, false].map(|wanted| {
        let mut all = Vec::from_iter(0..vertices as u32);
        let len = retain(&mut all, |vertex| is_alone(vertex) == wanted);
        all.truncate(len);
        all
    });
    let mut queue = Queue { order: Vec::with_capacity(vertices), left, degrees, ..Queue::default() };
    for peeled in 0..vertices - alone.len() {
        if peeled == queue.order.len() {
            queue.next_level();
        }
        let vertex = queue.order[peeled] as usize;
        let [first, middle, end] = [0, 1, 2].map(|at| rows.starts[2 * vertex + at] as usize);
        rows.entries[first..middle].iter().for_each(|&[other, count]| queue.lower(other, count));
        // Whether a set is still whole cannot be predicted, so those that are get listed without a branch.
        if whole.len() < end - middle {
            whole.resize(end - middle, [0; 3]);
        }
        let mut len = 0;
        for &[record, size] in &rows.entries[middle..end] {
            let count = std::mem::take(&mut rows.records[record as usize]);
            whole[len] = [record, size, count];
            len += usize::from(count > 0);
        }
        for &[record, size, count] in &whole[..len] {
            rows.records[record as usize + 1..][..size as usize].iter().for_each(|&other| queue.lower(other, count));
        }
    }
    queue.order.append(&mut alone);
    (queue.degrees, queue.order)
}

/// The sets of each vertex. One of a single vertex goes only with that, and so is left out.
struct Rows {
    /// Each vertex has two runs of entries. The first has its sets of two, each as the other vertex and the
    /// multiplicity. The second has its larger sets, each as the place of its record and its size.
    starts: Vec<u32>,
    entries: Vec<[u32; 2]>,
    /// For each larger set, its multiplicity, or 0 once it has lost a vertex; and then its vertices.
    records: Vec<u32>,
}

impl Rows {
    fn new(sets: &Multiset, vertices: usize) -> Self {
        let groups = sets.groups().filter(|group| group.size > 1);
        let mut starts = vec![0; 2 * vertices + 2];
        for group in groups.clone() {
            let counts = &mut starts[2 + usize::from(group.size > 2)..];
            group.members.iter().for_each(|&vertex| counts[2 * vertex as usize] += 1);
        }
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let (mut entries, mut records) = (vec![[0; 2]; starts[starts.len() - 1] as usize], Vec::new());
        let mut append = |run: usize, entry| {
            entries[starts[run + 1] as usize] = entry;
            starts[run + 1] += 1;
        };
        for group in groups {
            for (set, count) in group.sets() {
                if let &[one, other] = set {
                    append(2 * one as usize, [other, count]);
                    append(2 * other as usize, [one, count]);
                    continue;
                }
                let record = records.len() as u32;
                records.push(count);
                for &vertex in set {
                    records.push(vertex);
                    append(2 * vertex as usize + 1, [record, set.len() as u32]);
                }
            }
        }
        Self { starts, entries, records }
    }
}

/// The vertices by degree. Multiplicities give most of them a level of their own, so the next level is sought only among
/// the few that are **near**: those whose degree is at most a bound, which grows by a factor when they are used up.
#[derive(Default)]
struct Queue {
    /// The degrees are never lowered past `level`, so each ends as its vertex's core number.
    degrees: Vec<u32>,
    level: u32,
    bound: u32,
    /// The vertices that have reached the level, in order.
    order: Vec<u32>,
    near: Vec<u32>,
    /// All that were left when the bound was last raised.
    left: Vec<u32>,
}

impl Queue {
    #[inline(always)]
    fn lower(&mut self, vertex: u32, by: u32) {
        let degree = &mut self.degrees[vertex as usize];
        let (before, after) = (*degree, degree.saturating_sub(by).max(self.level).min(*degree));
        *degree = after;
        if (before > self.level) & (after == self.level) | (before > self.bound) & (after <= self.bound) {
            if after == self.level { &mut self.order } else { &mut self.near }.push(vertex);
        }
    }

    /// Goes on to the lowest degree that is left. Some vertex must be.
    fn next_level(&mut self) {
        let Self { degrees, level, bound, order, near, left } = self;
        let (degree, floor) = (|vertex: u32| degrees[vertex as usize], if order.is_empty() { 0 } else { *level + 1 });
        let lowest = |vertices: &mut Vec<u32>| {
            let len = retain(vertices, |vertex| degree(vertex) >= floor);
            vertices.truncate(len);
            (len > 0).then(|| vertices.iter().fold(u32::MAX, |least, &vertex| least.min(degree(vertex))))
        };
        let select = |from: &[u32], most: u32, to: &mut Vec<u32>| {
            let known = to.len();
            to.extend_from_slice(from);
            let len = retain(&mut to[known..], |vertex| degree(vertex) <= most);
            to.truncate(known + len);
        };
        *level = lowest(near).unwrap_or_else(|| {
            let least = lowest(left).expect("a vertex is left");
            *bound = least.saturating_add(least / 4 + 2);
            select(left, *bound, near);
            least
        });
        select(near, *level, order);
    }
}
