//! When the ids that a stream no longer uses are forgotten.

/// Ids that are no longer used are forgotten once there are this many more than twice those in use.
const SPARE_IDS: usize = 1 << 10;

/// Spaces the sweeps that forget ids, so that each costs a constant for every new id.
#[derive(Clone, Copy)]
pub struct Sweeps {
    /// How many ids were in use when others were last forgotten.
    in_use: usize,
}

impl Sweeps {
    /// Starts with this many ids, all in use.
    pub fn new(ids: usize) -> Self {
        Self { in_use: ids }
    }

    /// Whether a sweep is due now that there are this many ids.
    pub fn is_due(self, ids: usize) -> bool {
        ids > 2 * self.in_use + SPARE_IDS
    }

    /// Starts again after a sweep that left this many ids. It took time linear in the vertices and hyperedges that it
    /// `visited`, so the next waits for a like number of new ids.
    pub fn after(ids: usize, visited: usize) -> Self {
        Self::new(ids.max(visited / 8))
    }
}
