//! An arc is an edge as seen from one end. Each family of store holds and edits lists of arcs.

use hypertide_core::Result;
use hypertide_core::backend::{EdgeEdits, Edit, Neighbours, Unexpected};

use super::adjacency::Adjacency;
use crate::parallel::{group, map_indices, sort_unstable_by_key};

/// A list of arcs for each vertex.
pub(crate) trait ArcStore: Adjacency + Sized {
    /// Whether [`apply`](Self::apply) may refuse edits that the lists of the other direction took.
    const CAN_FAIL: bool = false;

    /// Builds the store of these lists, whose arcs stand for the edges in this orientation.
    fn build(arcs: Neighbours, orientation: Orientation) -> Result<Self>;

    /// Applies edits, whole or not at all.
    fn apply(&mut self, edits: &EdgeEdits, orientation: Orientation) -> Result<EditReport>;

    fn bytes(&self) -> usize;

    fn check(&self) -> Result<(), String>;
}

/// Which arcs stand for an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Orientation {
    Forward,
    Backward,
    Both,
}

impl Orientation {
    #[inline(always)]
    pub(crate) fn for_each_arc(self, [from, to]: [u32; 2], mut visit: impl FnMut(u32, u32)) {
        let mut arc = if self == Self::Backward { (to, from) } else { (from, to) };
        for _ in 0..self.arcs() {
            visit(arc.0, arc.1);
            arc = (arc.1, arc.0);
        }
    }

    /// Returns the arc `at` of a batch, where the arcs of each edit follow those of the edit before.
    #[inline(always)]
    pub(crate) fn arc(self, edits: &EdgeEdits, at: usize) -> ArcEdit {
        let (doubled, backward) = (self.arcs() - 1, usize::from(self == Self::Backward));
        let (index, end) = (at >> doubled, at & doubled | backward);
        ArcEdit { from: edits.ends[index][end], to: edits.ends[index][1 - end], index }
    }

    /// Returns how many arcs an edge has.
    #[inline]
    pub(crate) fn arcs(self) -> usize {
        1 + usize::from(self == Self::Both)
    }
}

/// The edit `index` of a batch, as it falls on one arc.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ArcEdit {
    pub(crate) from: u32,
    pub(crate) to: u32,
    pub(crate) index: usize,
}

/// What edits did to the arcs of one store.
#[derive(Debug, Default)]
pub(crate) struct EditReport {
    /// The number of arcs that came, less the number that went.
    pub(crate) gained: isize,
    /// The edits that found something unusual. Of the two arcs of an undirected edge only the one from the lower end
    /// reports, since threads may bring the repeats of an edit to the two arcs in different orders.
    pub(crate) unexpected: Vec<Unexpected>,
}

impl EditReport {
    pub(crate) fn merge(mut self, mut other: Self) -> Self {
        self.gained += other.gained;
        self.unexpected.append(&mut other.unexpected);
        self
    }

    /// Records the edit of an arc that had the weight `found`; `None` is an absent arc.
    #[inline]
    pub(crate) fn record(&mut self, edits: &EdgeEdits, arc: ArcEdit, found: Option<f64>) {
        let kind = edits.kinds[arc.index];
        self.gained += isize::from(kind != Edit::Delete) - isize::from(found.is_some());
        if found != kind.expected() && (edits.directed || arc.from < arc.to) {
            self.unexpected.push((arc.index, found));
        }
    }

    /// Records the edits of one arc, and takes its weight through them.
    #[inline]
    pub(crate) fn replay(&mut self, edits: &EdgeEdits, run: &[ArcEdit], before: Option<f64>) -> Option<f64> {
        run.iter().fold(before, |weight, &arc| {
            self.record(edits, arc, weight);
            edits.outcome(arc.index, weight)
        })
    }
}

/// Sorts edits, and yields each arc's ends with its edits in the order of the batch.
pub(crate) fn group_by_arc(arcs: &mut [ArcEdit]) -> impl Iterator<Item = (u32, u32, &[ArcEdit])> {
    let key = |arc: &ArcEdit| u128::from(arc.from) << 96 | u128::from(arc.to) << 64 | arc.index as u128;
    sort_unstable_by_key(arcs, key);
    arcs.chunk_by(|a, b| (a.from, a.to) == (b.from, b.to)).map(|run| (run[0].from, run[0].to, run))
}

/// Groups the arcs of a batch by a key of their first end, which is below `groups`. Returns the boundaries of the
/// groups, and the arcs. Those of one group keep their order.
pub(super) fn group_arcs(
    edits: &EdgeEdits,
    orientation: Orientation,
    groups: usize,
    key: impl Fn(u32) -> u32 + Sync + Send,
) -> (Vec<usize>, Vec<ArcEdit>) {
    let keys = map_indices(orientation.arcs() * edits.ends.len(), |at| key(orientation.arc(edits, at).from));
    group(&[0, keys.len()], &keys, groups, |_, at| orientation.arc(edits, at))
}

/// Returns the arcs of some of the edits, in order.
pub(super) fn arcs_of(
    edits: &EdgeEdits,
    orientation: Orientation,
    indices: impl ExactSizeIterator<Item = usize>,
) -> Vec<ArcEdit> {
    let mut arcs = Vec::with_capacity(orientation.arcs() * indices.len());
    for index in indices {
        orientation.for_each_arc(edits.ends[index], |from, to| arcs.push(ArcEdit { from, to, index }));
    }
    arcs
}
