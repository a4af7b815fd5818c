//! The one policy that chooses between repairing and recomputing, for every kind of result.
//!
//! `README.md` derives the rule, and works an example.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use hypertide_core::{Monitor, Result};

use crate::Strategy;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Choice {
    Repair {
        budget: Option<Duration>,
    },
    /// With `prepare`, the computation also builds what a later repair needs.
    Recompute {
        prepare: bool,
    },
}

/// A repair may take this many recomputations before it is given up. It is over 1, since by then most are
/// nearly done and giving up wastes all their time.
const BUDGET: f64 = 1.5;
/// Times below this are mostly noise and fixed costs: they end no repair and teach nothing upwards.
const RESOLUTION: Duration = Duration::from_micros(200);
/// A cost is the mean of about this many repairs. Theirs vary widely, and one slow repair must not end all.
const MEMORY: f64 = 12.0;
/// The weight of the latest batch in the moving average `repair_rate`.
const LEARNING_RATE: f64 = 0.25;
/// A repair that was given up is taken to have needed this many times what it got.
const UNFINISHED: f64 = 2.0;
/// What is left of a learnt cost after each batch that it turned away, so that repairs are tried again
/// some time after the data has changed.
const FORGETTING: f64 = 0.99;
/// Going back to repairs takes preparing, so they must promise to cost at most this share of recomputing.
const WORTH_PREPARING: f64 = 0.75;
/// Below this `repair_rate`, which is about six refusals in a row, nothing is prepared however cheap that is.
const LEAST_RATE: f64 = 0.2;
/// Once repairs have taken this many times what starting anew would, the result starts anew. A state that was built for
/// other data may repair slowly, and the cost of recomputing was measured on that data too.
const STALE: f64 = 30.0;
/// It also starts anew once the volume has doubled, and grown by this much. A stream begins with a store so small that
/// computing on it is all fixed costs, which must not be scaled up.
const SMALL: f64 = 1024.0;

/// All costs are in seconds for each unit of the store's volume.
#[derive(Debug, Default)]
pub(super) struct Policy {
    /// The cost of the most recent computation from scratch.
    recomputing: f64,
    /// Whether `recomputing` is known not to include any preparing.
    is_plain: bool,
    /// What preparing for repairs adds to a computation from scratch.
    preparing: f64,
    /// What repairs have cost for each unit of share, and how many that rests on, by the size class of the share.
    repairing: BTreeMap<i32, (f64, f64)>,
    /// The moving average of how often a batch was worth a repair, from 0 to 1.
    repair_rate: f64,
    /// The volume at the last computation from scratch, and the seconds that repairs have taken since.
    measured_at: f64,
    repaired_for: f64,
    /// The analysis's guess for the current batch.
    share: f64,
    /// The volume of the store before the current batch.
    volume: f64,
}

impl Policy {
    /// Chooses for one batch. The result `is_prepared` if it can be repaired as it stands.
    pub(super) fn choose(&mut self, strategy: Strategy, share: f64, volume: usize, is_prepared: bool) -> Choice {
        (self.share, self.volume) = (share, volume.max(1) as f64);
        let forced = strategy == Strategy::Incremental;
        let bar = self.recomputing * if is_prepared { 1.0 } else { WORTH_PREPARING };
        let repairs = forced || share * self.repair_cost().unwrap_or(self.recomputing) <= bar;
        self.repair_rate += LEARNING_RATE * (f64::from(u8::from(repairs)) - self.repair_rate);
        if !repairs {
            if let Some(learnt) = self.repair_cost().filter(|&learnt| learnt > self.recomputing / 2.0) {
                self.repairing.insert(self.class(), (learnt * FORGETTING, 1.0));
            }
            return self.recompute();
        }
        let budget = Duration::from_secs_f64(BUDGET * self.recomputing * self.volume).max(RESOLUTION);
        let anew = ((self.recomputing + self.preparing) * self.volume).max(RESOLUTION.as_secs_f64());
        let is_stale = self.repaired_for >= STALE * anew || self.volume > 2.0 * self.measured_at + SMALL;
        if is_prepared && (forced || !is_stale) {
            Choice::Repair { budget: (!forced).then_some(budget) }
        } else {
            Choice::Recompute { prepare: true }
        }
    }

    /// Runs a computation from scratch, which may `prepare` for repairs, and learns what it costs.
    pub(super) fn time<T>(
        &mut self,
        prepare: bool,
        volume: usize,
        monitor: &Monitor,
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let start = Instant::now();
        let computed = compute()?;
        self.recomputed(start.elapsed(), prepare.then(|| monitor.take_time_preparing()), volume);
        Ok(computed)
    }

    /// If the result was prepared for repairs, `preparing` is the part of the time that is known to have gone into
    /// that.
    fn recomputed(&mut self, took: Duration, preparing: Option<Duration>, volume: usize) {
        (self.measured_at, self.repaired_for) = (volume as f64, 0.0);
        let [took, known] = [took, preparing.unwrap_or_default()].map(|time| time.as_secs_f64() / volume.max(1) as f64);
        if preparing.is_some() && known == 0.0 && self.is_plain {
            self.preparing = (took - self.recomputing).max(0.0);
            self.recomputing = self.recomputing.min(took);
        } else {
            self.recomputing = (took - known).max(0.0);
            self.is_plain = preparing.is_none() || known > 0.0;
            self.preparing = if preparing.is_some() { known } else { self.preparing };
        }
    }

    pub(super) fn repaired(&mut self, took: Duration) {
        self.repaired_for += took.as_secs_f64();
        let observed = took.as_secs_f64() / (self.share * self.volume);
        let expected = self.repair_cost().unwrap_or(self.recomputing);
        if observed.is_normal() && (took >= RESOLUTION || observed < expected) {
            let (cost, count) = self.repairing.entry(self.class()).or_default();
            *count = (*count + 1.0).min(MEMORY);
            *cost += (observed - *cost) / *count;
        }
    }

    /// Learns from a repair that was given up, and says what to do now. A batch that is only unlike the
    /// others of its size does not end their repairs.
    pub(super) fn gave_up(&mut self, took: Duration, tried: Choice) -> Choice {
        self.repaired(took.mul_f64(UNFINISHED));
        let again = self.share * self.repair_cost().unwrap_or(self.recomputing) <= WORTH_PREPARING * self.recomputing;
        let is_forced = tried == Choice::Repair { budget: None };
        if again || is_forced { Choice::Recompute { prepare: true } } else { self.recompute() }
    }

    /// Recomputes, and prepares if the chance that this spares the next batch a recomputation pays for it.
    fn recompute(&self) -> Choice {
        Choice::Recompute {
            prepare: self.is_plain
                && self.preparing < self.repair_rate * self.recomputing
                && self.repair_rate > LEAST_RATE,
        }
    }

    /// The size class of the current share. There are two classes for each doubling.
    fn class(&self) -> i32 {
        (2.0 * self.share.log2()).clamp(-200.0, 200.0).floor() as i32
    }

    /// The cost of repairs in the nearest size class that has had any.
    fn repair_cost(&self) -> Option<f64> {
        self.repairing.iter().min_by_key(|(class, _)| class.abs_diff(self.class())).map(|(_, &(cost, _))| cost)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SECOND: Duration = Duration::from_secs(1);
    const TIMED: Choice = Choice::Repair { budget: Some(SECOND) };

    fn repairs(policy: &mut Policy, share: f64) -> bool {
        matches!(policy.choose(Strategy::Auto, share, 100, true), Choice::Repair { .. })
    }

    fn policy() -> Policy {
        let mut policy = Policy::default();
        policy.recomputed(SECOND, None, 100);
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
    fn each_size_of_batch_is_learnt_apart() {
        let mut policy = policy();
        for (share, took) in [(0.01, SECOND / 100), (0.1, 2 * SECOND)] {
            assert!(repairs(&mut policy, share));
            policy.repaired(took);
        }
        assert!(!repairs(&mut policy, 0.1));
        assert!(repairs(&mut policy, 0.01));
        assert_eq!(policy.repair_cost(), Some(0.01));
    }

    #[test]
    fn preparing_is_not_counted_as_recomputing() {
        let mut policy = Policy::default();
        policy.recomputed(4 * SECOND, Some(3 * SECOND), 100);
        assert!(repairs(&mut policy, 0.5));
        policy.repaired(2 * SECOND);
        assert_eq!(policy.choose(Strategy::Auto, 0.5, 100, true), Choice::Recompute { prepare: false });
    }

    #[test]
    fn a_repair_given_up_is_not_tried_again_until_much_later() {
        let mut policy = policy();
        assert!(repairs(&mut policy, 0.1));
        policy.gave_up(SECOND, TIMED);
        let refusals = (0..1000).take_while(|_| !repairs(&mut policy, 0.1)).count();
        assert!((20..200).contains(&refusals), "{refusals}");
    }

    #[test]
    fn a_state_is_built_anew_after_repairs_have_cost_many_times_that() {
        let mut policy = policy();
        let mut repair = || {
            let is_repaired = repairs(&mut policy, 0.5);
            policy.repaired(SECOND / 2);
            is_repaired
        };
        assert_eq!((0..100).take_while(|_| repair()).count(), 60);
        assert_eq!(policy.choose(Strategy::Incremental, 0.5, 100, true), Choice::Repair { budget: None });
        policy.recomputed(SECOND, Some(Duration::ZERO), 100);
        assert!(repairs(&mut policy, 0.5));
    }

    #[test]
    fn what_was_measured_on_a_tiny_store_is_not_scaled_up() {
        assert!(matches!(policy().choose(Strategy::Auto, 0.01, 1000, true), Choice::Repair { .. }));
        assert_eq!(policy().choose(Strategy::Auto, 0.01, 2000, true), Choice::Recompute { prepare: true });
    }

    #[test]
    fn one_slow_repair_among_fast_ones_ends_none_but_a_run_does() {
        let mut policy = policy();
        for _ in 0..20 {
            assert!(repairs(&mut policy, 0.1));
            policy.repaired(SECOND / 10);
        }
        let mut is_tried_again = || {
            policy.gave_up(SECOND.mul_f64(BUDGET), TIMED);
            repairs(&mut policy, 0.1)
        };
        let retries = (0..100).take_while(|_| is_tried_again()).count();
        assert!((1..6).contains(&retries), "{retries}");
    }
}
