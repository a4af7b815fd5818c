//! Phase two: windows of leaves take in their overflow and share their elements out anew.
//!
//! The windows are chosen first and are disjoint, so they need no locks. A large one is itself cut
//! into pieces for the threads.

use std::ops::Range;

use hypertide_core::backend::Neighbours;

use super::shares::{boundaries, move_to_sentinels};
use super::{Dcsr, SENTINEL};
use crate::parallel::sync::{Cells, Relaxed};
use crate::parallel::{GRAIN, map_indices, map_tasks, ranges, split_mut};

/// This many leaves are worth a task of their own.
const PIECE: usize = 256;

/// An element that belongs in `leaf`, before the cell of this `rank`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Overflow {
    pub(super) leaf: usize,
    pub(super) rank: u32,
    pub(super) cell: u32,
    pub(super) weight: f64,
}

/// Elements in order, without gaps.
#[derive(Debug)]
pub(super) struct Sequence {
    pub(super) cells: Vec<u32>,
    pub(super) weights: Option<Vec<f64>>,
}

impl Sequence {
    pub(super) fn with_sentinels(arcs: &Neighbours) -> Self {
        fn interleave<T: Copy + Send + Sync>(offsets: &[usize], items: &[T], sentinel: T) -> Vec<T> {
            let (mut all, parts) =
                (map_indices(offsets.len() + items.len(), |_| sentinel), ranges(offsets.len() - 1, GRAIN));
            let lengths = parts.iter().map(|part| offsets[part.end] - offsets[part.start] + part.len());
            map_tasks(split_mut(&mut all, lengths).into_iter().zip(&parts), |(cells, part)| {
                for (before, slot) in part.clone().enumerate() {
                    let list = &items[offsets[slot]..offsets[slot + 1]];
                    cells[offsets[slot] - offsets[part.start] + before + 1..][..list.len()].copy_from_slice(list);
                }
            });
            all
        }
        let offsets = arcs.lists.offsets();
        let weights = (!arcs.weights.is_empty()).then(|| interleave(offsets, &arcs.weights, 1.0));
        Self { cells: interleave(offsets, arcs.lists.items(), SENTINEL), weights }
    }
}

/// Leaves to rebalance together.
#[derive(Clone, Debug)]
pub(super) struct Window {
    leaves: Range<usize>,
    /// The vertex of the first sentinel in it or after it.
    vertex: usize,
}

/// Returns the part of the overflow, which is sorted, that belongs in these leaves.
fn within<'a>(overflow: &'a [Overflow], leaves: &Range<usize>) -> &'a [Overflow] {
    let before = |leaf| overflow.partition_point(|element| element.leaf < leaf);
    &overflow[before(leaves.start)..before(leaves.end)]
}

fn pieces(leaves: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    leaves.clone().step_by(PIECE).map(move |start| start..leaves.end.min(start + PIECE))
}

impl<const LEAF: usize, const BITS: u32> Dcsr<LEAF, BITS> {
    /// Appends sentinels until there are this many vertices.
    pub(super) fn add_vertices(&mut self, slots: usize) {
        let added = slots + 1 - self.offsets.len();
        if added == 0 {
            return;
        }
        let leaf = self.lens.len() - 1;
        let sentinel = Overflow { leaf, rank: self.len_of(leaf) as u32, cell: SENTINEL, weight: 1.0 };
        self.offsets.grow(slots + 1);
        self.rebalance(&vec![sentinel; added], Vec::new(), added as isize);
    }

    /// Restores the density bounds after a batch that `gained` elements, those of `overflow` among them.
    pub(super) fn rebalance(&mut self, overflow: &[Overflow], underfull: Vec<usize>, gained: isize) {
        self.elements = self.elements.wrapping_add_signed(gained);
        if !self.shape().holds(self.elements) {
            return self.resize(overflow);
        }
        let windows = self.windows(overflow, underfull);
        // SAFETY: the windows are disjoint, and nothing else uses the array.
        let redistribute = |window: &Window| unsafe { self.redistribute(window, overflow) };
        if windows.iter().map(|window| window.leaves.len()).sum::<usize>() <= PIECE {
            windows.iter().for_each(redistribute);
        } else {
            map_tasks(ranges(windows.len(), 1), |part| windows[part].iter().for_each(redistribute));
        }
    }

    fn resize(&mut self, overflow: &[Overflow]) {
        // SAFETY: nothing else uses the array.
        let (sequence, hot) = unsafe { self.gather(0..self.lens.len(), overflow) };
        // The old cells go before the new ones come.
        (self.cells, self.weights) = (Cells::new(0, 0), None);
        *self = Self::holding(&sequence, std::mem::take(&mut self.offsets), &hot);
    }

    /// Returns the lowest ancestor within bounds of each leaf that is out of bounds. Of nested windows only the
    /// outermost is kept.
    pub(super) fn windows(&self, overflow: &[Overflow], mut leaves: Vec<usize>) -> Vec<Window> {
        leaves.extend(overflow.chunk_by(|a, b| a.leaf == b.leaf).map(|run| run[0].leaf));
        leaves.sort_unstable();
        let shape = self.shape();
        let mut windows: Vec<Window> = Vec::new();
        for leaf in leaves {
            if windows.last().is_some_and(|window| window.leaves.contains(&leaf)) {
                continue;
            }
            let fits = |&level: &u32| {
                let leaves = shape.window(leaf, level);
                shape.allowed(level, leaves.len()).contains(&self.count(&leaves, overflow))
            };
            let leaves = shape.window(leaf, (0..shape.height()).find(fits).unwrap_or(shape.height()));
            windows.truncate(windows.partition_point(|window| window.leaves.start < leaves.start));
            let vertex = self.offsets.first_from(leaves.start * LEAF);
            windows.push(Window { leaves, vertex });
        }
        windows
    }

    fn count(&self, leaves: &Range<usize>, overflow: &[Overflow]) -> usize {
        leaves.clone().map(|leaf| self.len_of(leaf)).sum::<usize>() + within(overflow, leaves).len()
    }

    /// Rebalances one window.
    ///
    /// # Safety
    /// No other thread uses the window's leaves.
    pub(super) unsafe fn redistribute(&self, window: &Window, overflow: &[Overflow]) {
        // SAFETY: passed on to the caller.
        unsafe {
            let (sequence, hot) = self.gather(window.leaves.clone(), within(overflow, &window.leaves));
            self.scatter(window.leaves.clone(), window.vertex, &sequence, &hot);
        }
    }

    /// Returns the elements of some leaves merged with their overflow, and the places of the overflow among them.
    ///
    /// # Safety
    /// No other thread writes these leaves.
    unsafe fn gather(&self, leaves: Range<usize>, overflow: &[Overflow]) -> (Sequence, Vec<usize>) {
        let (mut leaf, mut before) = (leaves.start, 0);
        let place = |(earlier, element): (usize, &Overflow)| {
            before += (leaf..element.leaf).map(|leaf| self.len_of(leaf)).sum::<usize>();
            leaf = element.leaf;
            before + element.rank as usize + earlier
        };
        let hot = overflow.iter().enumerate().map(place).collect();
        // SAFETY: passed on to the caller.
        unsafe {
            let cells = self.merged(&self.cells, &leaves, overflow, |element| element.cell);
            let weights = self.weights.as_ref().map(|cells| self.merged(cells, &leaves, overflow, |new| new.weight));
            (Sequence { cells, weights }, hot)
        }
    }

    /// Returns the cells or the weights of some leaves, merged with their overflow.
    ///
    /// # Safety
    /// No other thread writes these leaves.
    unsafe fn merged<T: Copy + Default + Send + Sync>(
        &self,
        cells: &Cells<T, LEAF>,
        leaves: &Range<usize>,
        overflow: &[Overflow],
        value: impl Fn(&Overflow) -> T + Sync,
    ) -> Vec<T> {
        let fill = |(leaves, out): (Range<usize>, &mut [T])| {
            let mut overflow = within(overflow, &leaves).iter().peekable();
            let mut at = 0;
            for leaf in leaves {
                // SAFETY: the caller rules out writers.
                let old = unsafe { cells.read(leaf * LEAF..leaf * LEAF + self.len_of(leaf)) };
                let mut copied = 0;
                while let Some(element) = overflow.next_if(|element| element.leaf == leaf) {
                    let rank = element.rank as usize;
                    out[at + copied..at + rank].copy_from_slice(&old[copied..rank]);
                    out[at + rank] = value(element);
                    (at, copied) = (at + 1, rank);
                }
                out[at + copied..at + old.len()].copy_from_slice(&old[copied..]);
                at += old.len();
            }
        };
        let mut all = vec![T::default(); self.count(leaves, overflow)];
        if leaves.len() <= PIECE {
            fill((leaves.clone(), &mut all));
        } else {
            let mut rest = all.as_mut_slice();
            let cut = |piece: Range<usize>| Some((piece.clone(), rest.split_off_mut(..self.count(&piece, overflow))?));
            map_tasks(pieces(leaves.clone()).map_while(cut), fill);
        }
        all
    }

    /// Shares a sequence out among some leaves. Its first sentinel is that of `vertex`.
    ///
    /// # Safety
    /// No other thread uses these leaves.
    pub(super) unsafe fn scatter(&self, leaves: Range<usize>, vertex: usize, sequence: &Sequence, hot: &[usize]) {
        let mut starts = boundaries(self.shape(), leaves.len(), sequence.cells.len(), hot);
        move_to_sentinels(LEAF, &sequence.cells, &mut starts);
        let share = |part: &Range<usize>| starts[part.start - leaves.start]..starts[part.end - leaves.start];
        let fill = |(piece, vertex): (Range<usize>, usize)| {
            // SAFETY: the caller has the leaves to itself, and the pieces are disjoint.
            piece.fold(vertex, |vertex, leaf| unsafe { self.fill(leaf, vertex, sequence, share(&(leaf..leaf + 1))) });
        };
        if leaves.len() <= PIECE {
            return fill((leaves.clone(), vertex));
        }
        let sentinels = |piece: &Range<usize>| sequence.cells[share(piece)].iter().filter(|&&c| c == SENTINEL).count();
        let pieces: Vec<_> = pieces(leaves.clone()).collect();
        let mut vertices = map_tasks(&pieces, sentinels);
        vertices.iter_mut().fold(vertex, |first, count| first + std::mem::replace(count, first));
        map_tasks(pieces.into_iter().zip(vertices), fill);
    }

    /// Fills a leaf whose first sentinel is that of `vertex`, and returns the vertex of the next one after it.
    ///
    /// # Safety
    /// No other thread uses the leaf.
    unsafe fn fill(&self, leaf: usize, vertex: usize, sequence: &Sequence, share: Range<usize>) -> usize {
        let cells = &sequence.cells[share.clone()];
        // SAFETY: the caller has the leaf to itself.
        unsafe {
            self.cells.write(leaf)[..cells.len()].copy_from_slice(cells);
            if let (Some(weights), Some(new)) = (&self.weights, &sequence.weights) {
                weights.write(leaf)[..cells.len()].copy_from_slice(&new[share]);
            }
        }
        self.lens[leaf].store(cells.len() as u8, Relaxed);
        self.heads[leaf].store(cells[0], Relaxed);
        // Listing the sentinels without a branch is several times faster than testing each cell.
        let (mut ranks, mut found) = ([0; 256], 0u8);
        if cells.iter().fold(false, |any, &cell| any | (cell == SENTINEL)) {
            for (rank, &cell) in cells.iter().enumerate() {
                ranks[usize::from(found)] = rank as u8;
                found += u8::from(cell == SENTINEL);
            }
        }
        self.offsets.set_leaf(leaf * LEAF, vertex, &ranks[..found.into()]);
        vertex + usize::from(found)
    }
}
