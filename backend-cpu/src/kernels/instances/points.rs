//! Random points on a line, at a fixed rate: a Poisson process.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// The points of one pass. Each stretch of length 1 gets a Poisson number of them, whose mean is the rate.
#[derive(Clone, Copy, Debug)]
pub(super) struct Process {
    pub(super) rate: f64,
    pub(super) seed: u64,
}

/// The points on the part of the line that belongs to one set.
pub(super) struct Points {
    rate: f64,
    /// The distance to the next point.
    gap: f64,
    pub(super) random: Pcg64Mcg,
}

impl Process {
    /// Returns the points of a set. Gaps have no memory, so each set can start anew, on any thread.
    pub(super) fn of(self, set: u32) -> Points {
        let mut points =
            Points { rate: self.rate, gap: 0.0, random: Pcg64Mcg::seed_from_u64(self.seed ^ u64::from(set)) };
        points.draw_gap();
        points
    }
}

impl Points {
    fn draw_gap(&mut self) {
        self.gap -= (1.0 - self.random.random::<f64>()).ln() / self.rate;
    }

    /// Moves on by this length if it has no point, and returns whether it did.
    #[inline]
    pub(super) fn skips(&mut self, length: f64) -> bool {
        let is_empty = self.gap >= length;
        self.gap -= if is_empty { length } else { 0.0 };
        is_empty
    }

    /// Forgets the next point. What [`skips`](Self::skips) has shown of it would bias the stretches that follow.
    pub(super) fn start_anew(&mut self) {
        self.gap = 0.0;
        self.draw_gap();
    }

    /// Moves on by this length, and returns the number of points passed.
    #[inline]
    pub(super) fn pass(&mut self, length: f64) -> u64 {
        let mut count = 0;
        while self.gap < length {
            count += 1;
            self.draw_gap();
        }
        self.gap -= length;
        count
    }
}
