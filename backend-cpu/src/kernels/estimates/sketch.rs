//! A rough count of each set's neighbours, in two passes over the pins.
//!
//! Each vertex gets a HyperLogLog sketch of its holders, and a set merges those of its vertices. The sketches
//! are plain arrays, since there is one for each vertex and a merge has to be a few vector instructions.

use hypertide_core::Lists;

use crate::parallel::map_indices;

/// With this many registers, a count is off by about 18%.
const REGISTERS: usize = 32;

/// HyperLogLog's correction for that many registers.
const ALPHA: f32 = 0.697;

#[derive(Clone, Copy, Default)]
struct Sketch([u8; REGISTERS]);

impl Sketch {
    fn with(mut self, set: u32) -> Self {
        let hash = u64::from(set).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let hash = (hash ^ hash >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        let register = &mut self.0[(hash >> (64 - REGISTERS.ilog2())) as usize];
        *register = (*register).max(((hash >> 24) as u32).leading_zeros() as u8 + 1);
        self
    }

    fn merged(self, other: &Self) -> Self {
        Self(std::array::from_fn(|register| self.0[register].max(other.0[register])))
    }

    /// Estimates the number of sets in the sketch. Counts below about 50 come out too high.
    fn count(&self) -> u64 {
        let sum: u64 = self.0.iter().map(|&rank| 1 << (33 - rank)).sum();
        (ALPHA * (REGISTERS * REGISTERS) as f32 * (1_u64 << 33) as f32 / sum as f32) as u64
    }
}

/// Returns, for each set, about how many others it meets, and its reach. The guess is 0 or 1 only if the truth is.
pub(super) fn neighbours_and_reaches(members: &Lists, holders: &Lists) -> Vec<(u32, u64)> {
    let vertices = map_indices(holders.len(), |vertex| {
        let distinct = holders[vertex].chunk_by(u32::eq);
        distinct.fold((Sketch::default(), 0_u32), |(sketch, degree), copies| (sketch.with(copies[0]), degree + 1))
    });
    map_indices(members.len(), |set| {
        let (mut union, mut most, mut reach) = (Sketch::default(), 0, 0);
        for (sketch, degree) in members[set].iter().map(|&vertex| &vertices[vertex as usize]) {
            let others = u64::from(degree - 1);
            (union, most, reach) = (union.merged(sketch), most.max(others), reach + others);
        }
        (union.count().max(most).min(reach).min(members.len() as u64 - 1) as u32, reach)
    })
}
