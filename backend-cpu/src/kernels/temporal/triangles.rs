//! The proper triangles of a stream: triples in which each pair shares a vertex that the third lacks.
//!
//! Each is counted at the lightest of its three bursts. The other two have incomparable traces and share a vertex
//! outside the centre, so a join on those vertices finds them, class by class. Repeats are then counted by arithmetic.

use hypertide_core::temporal::Table;
use hypertide_core::venn::{A, AB, B, BC, CA};
use hypertide_core::{Monitor, NONE, Result};

use super::patterns::{exchanged, region, regions_inside};
use super::stream::Stream;
use super::timeline::Timeline;
use crate::memory::{Marks, grow};

/// Lists in the index end at this entry or the one below. A vertex of the centre has this one, and never another.
const IN_CENTRE: u32 = 1;

/// The monitor may cancel after about this many steps have been paired, which takes under a millisecond.
const WORK_BETWEEN_POLLS: usize = 1 << 15;

/// A burst that can be an end of a proper triangle.
#[derive(Clone, Copy, Debug)]
struct End {
    /// Its first step in the stream, and its last.
    first: u32,
    last: u32,
    class: u32,
    /// The number of its vertices outside the centre.
    outside: u32,
    /// How many of those it shares with the end that is being looked up.
    shared: u32,
    /// Another end of its class, or `NONE`.
    next: u32,
}

/// The ends of one class.
#[derive(Clone, Copy, Debug)]
struct Group {
    head: u32,
    /// Their total number of vertices.
    pins: usize,
    /// The class that was last compared with this one, and the regions that the two make inside the centre.
    compared: u32,
    inside: u32,
}

#[derive(Debug, Default)]
pub(super) struct Triangles {
    ends: Vec<End>,
    /// For each burst, one more than its place in `ends`, or zero.
    end_of: Marks<u32>,
    /// For each step, the next step of the same burst, or `NONE`.
    repeats: Vec<u32>,
    /// The group of each class.
    groups: Vec<Group>,
    /// The classes that have ends, in the order of the join.
    order: Vec<u32>,
    /// The index has, for each vertex, the head of a linked list in `entries`, which are pairs of an end and the next
    /// entry.
    heads: Marks<u32>,
    entries: Vec<[u32; 2]>,
    /// The vertices that have a head.
    indexed: Vec<u32>,
    /// The ends whose `shared` is not zero.
    hits: Vec<u32>,
}

impl Triangles {
    /// Adds the proper triangles in which the stream's burst is the lightest.
    #[inline(never)]
    pub(super) fn count(
        &mut self,
        stream: &Stream,
        timeline: &Timeline,
        table: &mut Table,
        monitor: &Monitor,
    ) -> Result<()> {
        let class = |at: u32| stream.steps()[at as usize].class;
        if stream.heavier.iter().all(|&at| class(at) == class(stream.heavier[0])) {
            return Ok(());
        }
        self.find_ends(stream, timeline);
        // An end is looked up among the classes before its own. So the last class need not be indexed, nor need those
        // that have not changed.
        let has_changed = |class: u32| stream.classes[class as usize].has_changed;
        self.order.sort_unstable_by_key(|&class| (!has_changed(class), self.groups[class as usize].pins));
        let indexed = self.order[..self.order.len() - 1].iter().take_while(|&&class| has_changed(class)).count();
        if indexed == 0 {
            return Ok(());
        }
        let pins = self.order[..indexed].iter().map(|&class| self.groups[class as usize].pins).sum();
        self.start_index(timeline.vertices_of(stream.burst), timeline.holders.len(), pins);
        let vertices = |end: &End| &timeline.members[stream.events[end.first as usize] as usize];
        let (mut work, steps_per_end) = (0, stream.heavier.len() / self.ends.len());
        for nth in 0..self.order.len() {
            let head = self.groups[self.order[nth] as usize].head;
            let mut end = if nth > 0 { head } else { NONE };
            while let Some(&this) = self.ends.get(end as usize) {
                self.look_up(vertices(&this));
                if !self.hits.is_empty() {
                    work += self.hits.len() * steps_per_end;
                    self.add_hits(stream, &this, table);
                    if work >= WORK_BETWEEN_POLLS {
                        work = 0;
                        monitor.advance(0)?;
                    }
                }
                end = this.next;
            }
            let mut end = if nth < indexed { head } else { NONE };
            while let Some(&this) = self.ends.get(end as usize) {
                self.index(end, vertices(&this));
                end = this.next;
            }
        }
        self.heads.clear(self.indexed.drain(..));
        Ok(())
    }

    /// Groups the heavier steps by burst, and the bursts by class.
    #[inline(never)]
    fn find_ends(&mut self, stream: &Stream, timeline: &Timeline) {
        let steps = stream.steps();
        self.ends.clear();
        self.order.clear();
        self.groups.clear();
        self.groups.resize(stream.classes.len(), Group { head: NONE, pins: 0, compared: NONE, inside: 0 });
        grow(&mut self.repeats, steps.len());
        self.end_of.reset(timeline.bursts.len(), stream.heavier.len());
        for &at in &stream.heavier {
            let (step, class) = (&steps[at as usize], steps[at as usize].class);
            let number = &mut self.end_of[step.burst];
            self.repeats[at as usize] = NONE;
            if *number != 0 {
                self.repeats[std::mem::replace(&mut self.ends[*number as usize - 1].last, at) as usize] = at;
                continue;
            }
            let (group, outside) =
                (&mut self.groups[class as usize], step.size - stream.classes[class as usize].trace_size);
            self.ends.push(End { first: at, last: at, class, outside, shared: 0, next: group.head });
            *number = self.ends.len() as u32;
            (group.head, group.pins) = (*number - 1, group.pins + step.size as usize);
        }
        self.order.extend((0..).zip(&self.groups).filter(|(_, group)| group.head != NONE).map(|(class, _)| class));
        self.end_of.clear(self.ends.iter().map(|end| steps[end.first as usize].burst));
    }

    #[inline(always)]
    fn start_index(&mut self, centre: &[u32], vertices: usize, pins: usize) {
        self.heads.reset(vertices, centre.len() + pins);
        self.entries.resize(IN_CENTRE as usize + 1, [NONE; 2]);
        self.indexed.extend_from_slice(centre);
        centre.iter().for_each(|&vertex| self.heads[vertex] = IN_CENTRE);
    }

    #[inline(always)]
    fn index(&mut self, end: u32, vertices: &[u32]) {
        for &vertex in vertices {
            let (head, entry) = (&mut self.heads[vertex], self.entries.len() as u32);
            self.entries.push([end, *head]);
            self.indexed.push(vertex);
            *head = std::hint::select_unpredictable(*head == IN_CENTRE, IN_CENTRE, entry);
        }
    }

    /// Finds the indexed ends that hold any of these vertices outside the centre, and how many each holds.
    #[inline(always)]
    fn look_up(&mut self, vertices: &[u32]) {
        for &vertex in vertices {
            let mut entry = self.heads[vertex];
            while entry > IN_CENTRE {
                let [end, next] = self.entries[entry as usize];
                let shared = &mut self.ends[end as usize].shared;
                if *shared == 0 {
                    self.hits.push(end);
                }
                (*shared, entry) = (*shared + 1, next);
            }
        }
    }

    /// Adds the proper triangles of the centre, the end `b` and each of its hits.
    #[inline(never)]
    fn add_hits(&mut self, stream: &Stream, b: &End, table: &mut Table) {
        for hit in self.hits.drain(..) {
            let a = self.ends[hit as usize];
            self.ends[hit as usize].shared = 0;
            let group = &mut self.groups[a.class as usize];
            if group.compared != b.class {
                let (one, other) = (stream.classes[a.class as usize], stream.classes[b.class as usize]);
                let both = stream.traces.overlap(one.trace, other.trace);
                group.compared = b.class;
                group.inside = regions_inside(stream.centre_size, one.trace_size, other.trace_size, both);
            }
            if group.inside & u32::from(BC | CA) != u32::from(BC | CA) {
                continue;
            }
            let pattern =
                group.inside | u32::from(AB) | region(a.outside > a.shared, A) | region(b.outside > a.shared, B);
            if (a.first == a.last) & (b.first == b.last) {
                let pattern = std::hint::select_unpredictable(a.first < b.first, pattern, exchanged(pattern));
                add_pair(stream, a.first.min(b.first), a.first.max(b.first), &mut table[pattern as usize % 128]);
            } else {
                add_repeats(stream, &self.repeats, a.first, b.first, &mut table[pattern as usize % 128]);
                add_repeats(stream, &self.repeats, b.first, a.first, &mut table[exchanged(pattern) as usize % 128]);
            }
        }
    }
}

/// Adds the centres that fit two steps, by their place.
#[inline(always)]
fn add_pair(stream: &Stream, earlier: u32, later: u32, totals: &mut [u128; 3]) {
    let (a, b) = (&stream.steps()[earlier as usize], &stream.steps()[later as usize]);
    let (fits, a, b) = ((b.bounds[0] <= earlier) & (earlier < b.bounds[1]), a.terms_as_earlier(), b.terms_as_later());
    for (place, total) in totals.iter_mut().enumerate() {
        *total += u128::from((a[place] + b[place]) as u32 * u32::from(fits));
    }
}

/// Does as `add_pair` for all steps of two bursts, given their first steps. The earlier end is in the first burst.
#[inline(always)]
fn add_repeats(stream: &Stream, repeats: &[u32], earlier: u32, mut later: u32, totals: &mut [u128; 3]) {
    // The window is the steps of the first burst from `oldest` up to `next`.
    let (mut oldest, mut next, mut count, mut sums) = (earlier, earlier, 0_i64, [0_i64; 3]);
    while let Some(b) = stream.steps().get(later as usize).filter(|_| oldest != NONE) {
        for (cursor, bound, sign) in [(&mut next, b.bounds[1], 1), (&mut oldest, b.bounds[0], -1)] {
            while *cursor < bound {
                let terms = stream.steps()[*cursor as usize].terms_as_earlier();
                sums = std::array::from_fn(|place| sums[place].wrapping_add(sign * terms[place]));
                (count, *cursor) = (count + sign, repeats[*cursor as usize]);
            }
        }
        for ((total, sum), term) in totals.iter_mut().zip(sums).zip(b.terms_as_later()) {
            *total += u128::from(sum.wrapping_add(count.wrapping_mul(term)) as u64);
        }
        later = repeats[later as usize];
    }
}
