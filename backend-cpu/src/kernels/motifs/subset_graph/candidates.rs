//! The triples of candidates, each as if it alone came.

use hypertide_core::{Monitor, Result};

use super::partition::{Action, Step};
use super::parts::full_mask;
use super::sums::{Solver, Sums};
use super::{MAX_PARTS, SubsetGraph};
use crate::kernels::sets::Sets;
use crate::parallel::map_indices;

/// The candidates whose sums are held at once.
const CHUNK: usize = 256;

impl SubsetGraph {
    /// Returns the counts of each candidate that the graph can take. `found` has the number of each that is a set.
    pub(in super::super) fn rows(
        mut self,
        candidates: &[&[u32]],
        found: &[Option<u32>],
        sets: &Sets,
        monitor: &Monitor,
    ) -> Result<Vec<Option<[u64; 26]>>> {
        let taken =
            Vec::from_iter((0..candidates.len()).filter(|&at| candidates[at].len() <= MAX_PARTS.ilog2() as usize));
        let solver = Solver::new(taken.iter().map(|&at| candidates[at].len()).max().unwrap_or(0));
        let mut rows = vec![None; candidates.len()];
        monitor.begin(taken.len() as u64);
        for chunk in taken.chunks(CHUNK) {
            let noted = chunk.iter().map_while(|&at| self.look_at(candidates[at], found[at].is_some(), sets)).count();
            self.catch_up();
            let counts = map_indices(noted, |nth| {
                let mut sums = Sums::default();
                self.partitions.iter().for_each(|partition| sums.merge(&partition.rows[nth]));
                sums.take_row(&solver)
            });
            self.partitions.iter_mut().for_each(|partition| partition.rows.clear());
            chunk.iter().zip(counts).for_each(|(&at, row)| rows[at] = Some(row));
            if noted < chunk.len() {
                break;
            }
            monitor.advance(noted as u64)?;
        }
        Ok(rows)
    }

    /// Notes the step of one candidate. Returns `None` if the graph outgrows its limits, and is of no further use.
    fn look_at(&mut self, set: &[u32], is_there: bool, sets: &Sets) -> Option<()> {
        let full = full_mask(set);
        let step = if is_there {
            let mut parts = self.parts(set)?;
            parts.iter_mut().for_each(|part| part.weight.step(-1, part.mask == full));
            Step { action: Action::Stays, parts, full, others: self.sets - 1 }
        } else {
            Step { action: Action::Visits, parts: self.parts_of_new(set, sets)?, full, others: self.sets }
        };
        self.note(step);
        Some(())
    }
}
