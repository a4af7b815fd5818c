//! The one policy that chooses between repairing and recomputing, for every kind of result.
//!
//! The analysis guesses the repair's share of a recomputation from the batch. The policy scales that
//! guess by how wrong earlier guesses were, repairs when the share is under one, and gives a repair up
//! once it has taken longer than recomputing would.

use std::time::Duration;

/// How a tracked result follows a batch. The answers are the same either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Whichever is expected to be faster, for each batch and each result.
    #[default]
    Auto,
    /// Repair what the batch touches, where the result has a repair.
    Incremental,
    /// Compute from scratch.
    Recompute,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Choice {
    Repair {
        budget: Option<Duration>,
    },
    /// `prepare`: also build what a later repair needs.
    Recompute {
        prepare: bool,
    },
}

/// A repair may take this many recomputations before it is given up. Over 1, since by then most are
/// nearly done and giving up wastes all their time.
const BUDGET: f64 = 1.25;
/// Times below this are mostly noise and fixed costs: they end no repair and teach nothing upwards.
const RESOLUTION: Duration = Duration::from_micros(200);
/// How far one repair moves the correction towards what it showed, on a log scale.
const LEARNING_RATE: f64 = 0.5;
/// A repair that was given up is taken to have needed this many times what it got.
const UNFINISHED: f64 = 3.0;
/// What is left of a pessimistic correction after each batch that it turned away, so that repairs are
/// tried again some time after the data has changed.
const FORGETTING: f64 = 0.98;

#[derive(Debug)]
pub(super) struct Policy {
    /// What the last recomputation took for each unit of the store's volume.
    seconds_per_volume: f64,
    /// Observed repair times over guessed ones.
    correction: f64,
    /// The guess for the current batch, in seconds, before correction.
    guess: f64,
}

impl Default for Policy {
    fn default() -> Self {
        Self { seconds_per_volume: 0.0, correction: 1.0, guess: 0.0 }
    }
}

impl Policy {
    pub(super) fn choose(&mut self, strategy: Strategy, share: f64, volume: usize) -> Choice {
        let recompute = self.seconds_per_volume * volume.max(1) as f64;
        self.guess = share * recompute;
        if !share.is_finite() {
            Choice::Recompute { prepare: false }
        } else if strategy == Strategy::Incremental {
            Choice::Repair { budget: None }
        } else if share * self.correction < 1.0 {
            Choice::Repair { budget: Some(Duration::from_secs_f64(BUDGET * recompute).max(RESOLUTION)) }
        } else {
            self.correction = self.correction.min(1.0).max(self.correction * FORGETTING);
            Choice::Recompute { prepare: false }
        }
    }

    pub(super) fn recomputed(&mut self, took: Duration, volume: usize) {
        self.seconds_per_volume = took.as_secs_f64() / volume.max(1) as f64;
    }

    pub(super) fn repaired(&mut self, took: Duration) {
        let observed = took.as_secs_f64() / self.guess;
        if observed.is_normal() && (took >= RESOLUTION || observed < self.correction) {
            self.correction *= (observed / self.correction).powf(LEARNING_RATE);
        }
    }

    pub(super) fn gave_up(&mut self, took: Duration) {
        let observed = UNFINISHED * took.as_secs_f64() / self.guess;
        if observed.is_normal() {
            self.correction = self.correction.max(observed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SECOND: Duration = Duration::from_secs(1);

    fn repairs(policy: &mut Policy, share: f64) -> bool {
        matches!(policy.choose(Strategy::Auto, share, 100), Choice::Repair { .. })
    }

    fn policy() -> Policy {
        let mut policy = Policy::default();
        policy.recomputed(SECOND, 100);
        policy
    }

    #[test]
    fn the_guess_decides_at_first() {
        assert!(repairs(&mut policy(), 0.9));
        assert!(!repairs(&mut policy(), 1.1));
    }

    #[test]
    fn fast_repairs_admit_larger_batches() {
        let mut policy = policy();
        assert!(repairs(&mut policy, 0.5));
        policy.repaired(SECOND / 100);
        assert!(repairs(&mut policy, 3.0));
    }

    #[test]
    fn a_repair_given_up_is_not_tried_again_until_much_later() {
        let mut policy = policy();
        assert!(repairs(&mut policy, 0.1));
        policy.gave_up(SECOND);
        let refusals = (0..1000).take_while(|_| !repairs(&mut policy, 0.1)).count();
        assert!((20..200).contains(&refusals), "{refusals}");
    }

    #[test]
    fn a_result_without_a_repair_is_always_recomputed() {
        assert_eq!(policy().choose(Strategy::Incremental, f64::INFINITY, 100), Choice::Recompute { prepare: false });
    }
}
