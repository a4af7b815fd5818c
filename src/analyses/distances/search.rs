//! Breadth-first search from 512 sources at once, each of which has one bit in a vertex's row.
//!
//! After Then and others, "The More the Merrier: Efficient Multi-Source Graph Traversal". No distance is stored. A
//! vertex counts the bits that reach it at each level, and over all searches those counts are its distances to all
//! others.

use hypertide_cpu::toolkit::{Pool, map_indices, try_tasks};

use super::steps::Steps;
use crate::{Cpu, Monitor, Result};

const WORDS: usize = 8;
const SOURCES: usize = 64 * WORDS;

/// A bit for each source. It fills one cache line.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Row([u64; WORDS]);

/// Sums of 1 / d are in fixed point, with this for 1, so that they do not depend on which thread had which sources.
const UNIT: u128 = 1 << 94;

/// Sums over the distances of one vertex to the others.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    pub(super) reached: u32,
    pub(super) farthest: u32,
    pub(super) distances: u64,
    reciprocals: u128,
}

impl Sums {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self {
            reached: self.reached + other.reached,
            farthest: self.farthest.max(other.farthest),
            distances: self.distances + other.distances,
            reciprocals: self.reciprocals + other.reciprocals,
        }
    }

    pub(super) fn harmonic(&self) -> f64 {
        self.reciprocals as f64 / UNIT as f64
    }

    pub(super) fn closeness(&self) -> f64 {
        f64::from(self.reached) / self.distances.max(1) as f64
    }
}

/// Returns the sums of each vertex.
pub(super) fn from_all(steps: Steps, cpu: Cpu, monitor: &Monitor) -> Result<Vec<Sums>> {
    let (steps, numbers) = steps.in_balls(SOURCES);
    let searches = Pool::<Option<Search>>::default();
    monitor.begin(numbers.len() as u64);
    try_tasks((0..numbers.len()).step_by(SOURCES), |first| {
        let sources = first..numbers.len().min(first + SOURCES);
        searches.with(|search| {
            let search = search.get_or_insert_with(|| Search::new(&steps));
            cpu.vectorised(
                #[inline(always)]
                || search.add(&steps, sources.clone()),
            );
            monitor.advance(sources.len() as u64)
        })
    })?;
    let searches = Vec::from_iter(searches.into_values().into_iter().flatten());
    let of = |number: u32| searches.iter().map(move |search| search.sums[number as usize]);
    Ok(map_indices(numbers.len(), |slot| of(numbers[slot]).fold(Sums::default(), Sums::plus)))
}

/// The rows that are gathered for the next level, with a bit for each that has got any.
struct Inbox {
    rows: Vec<Row>,
    marks: Vec<u64>,
    /// The words of `marks` that are not zero. A level costs no pass over all, which matters where there are thousands.
    words: Vec<u32>,
}

impl Inbox {
    fn new(len: usize) -> Self {
        Self { rows: vec![Row::default(); len], marks: vec![0; len.div_ceil(64)], words: Vec::new() }
    }

    #[inline(always)]
    fn send(&mut self, row: &Row, to: &[u32]) {
        for &at in to {
            let (own, marks) = (&mut self.rows[at as usize], &mut self.marks[at as usize / 64]);
            own.0.iter_mut().zip(row.0).for_each(|(own, more)| *own |= more);
            if *marks == 0 {
                self.words.push(at / 64);
            }
            *marks |= 1 << (at % 64);
        }
    }

    /// Takes out each row that has got bits, in ascending order.
    #[inline(always)]
    fn drain(&mut self, mut take: impl FnMut(usize, Row)) {
        self.words.sort_unstable();
        for word in self.words.drain(..).map(|word| word as usize) {
            let mut marks = std::mem::take(&mut self.marks[word]);
            while marks != 0 {
                let at = 64 * word + marks.trailing_zeros() as usize;
                take(at, std::mem::take(&mut self.rows[at]));
                marks &= marks - 1;
            }
        }
    }
}

/// One thread's memory. All but the sums is zero or empty between searches.
struct Search {
    /// The sources that have reached each vertex, and the vertices that any has reached.
    seen: Vec<Row>,
    visited: Vec<u32>,
    /// What comes to each vertex at this level and at the next, and to each clique between the two.
    now: Inbox,
    next: Inbox,
    cliques: Inbox,
    sums: Vec<Sums>,
}

impl Search {
    fn new(steps: &Steps) -> Self {
        let vertices = steps.arcs.len();
        let [now, next, cliques] = [vertices, vertices, steps.members.len()].map(Inbox::new);
        let (seen, sums) = (vec![Row::default(); vertices], vec![Sums::default(); vertices]);
        Self { seen, visited: Vec::new(), now, next, cliques, sums }
    }

    #[inline(always)]
    fn add(&mut self, steps: &Steps, sources: std::ops::Range<usize>) {
        let Self { seen, visited, now, next, cliques, sums } = self;
        for (bit, source) in sources.enumerate() {
            now.send(&Row(std::array::from_fn(|word| u64::from(word == bit / 64) << (bit % 64))), &[source as u32]);
        }
        let mut level = 0;
        while !now.words.is_empty() {
            let reciprocal = UNIT.checked_div(level.into()).unwrap_or(0);
            now.drain(
                #[inline(always)]
                |vertex, Row(come)| {
                    let Row(before) = seen[vertex];
                    let new = Row(std::array::from_fn(|word| come[word] & !before[word]));
                    if new.0 == [0; WORDS] {
                        return;
                    }
                    visited.extend((before == [0; WORDS]).then_some(vertex as u32));
                    seen[vertex] = Row(std::array::from_fn(|word| come[word] | before[word]));
                    // At level 0 a source reaches itself, which does not count.
                    let reached = if level == 0 { 0 } else { new.0.iter().map(|word| word.count_ones()).sum() };
                    let (distances, reciprocals) =
                        (u64::from(reached) * u64::from(level), u128::from(reached) * reciprocal);
                    sums[vertex] = sums[vertex].plus(Sums { reached, farthest: level, distances, reciprocals });
                    next.send(&new, &steps.arcs[vertex]);
                    cliques.send(&new, &steps.cliques[vertex]);
                },
            );
            cliques.drain(
                #[inline(always)]
                |clique, row| next.send(&row, &steps.members[clique]),
            );
            std::mem::swap(now, next);
            level += 1;
        }
        visited.drain(..).for_each(|vertex| seen[vertex as usize] = Row::default());
    }
}
