//! How long some work will take, judged from its progress so far.

use std::time::{Duration, Instant};

use crate::Progress;

/// A stage must have been watched this long before its pace is trusted.
const WATCH: Duration = Duration::from_secs(2);

/// Extrapolates the time of some work from the reports that a [`Monitor`](crate::Monitor) gets.
#[derive(Clone, Debug)]
pub struct Forecast {
    started: Instant,
    /// The first report of the current stage, and when it came.
    stage: Option<(Progress, Duration)>,
}

impl Forecast {
    /// For work that starts now.
    pub fn start() -> Self {
        Self { started: Instant::now(), stage: None }
    }

    /// Takes a report, and returns the expected time from the start of the work to the end of its current stage.
    /// Until the pace of that stage is known, which takes about two seconds, this is the time so far.
    pub fn update(&mut self, progress: Progress) -> Duration {
        self.update_at(progress, self.started.elapsed())
    }

    fn update_at(&mut self, progress: Progress, now: Duration) -> Duration {
        let current = self.stage.filter(|(first, _)| first.total == progress.total && first.done <= progress.done);
        let (first, since) = *self.stage.insert(current.unwrap_or((progress, now)));
        let (watched, done) = (now.saturating_sub(since), progress.done - first.done);
        if watched < WATCH || done == 0 {
            return now;
        }
        let left = watched.as_secs_f64() * progress.total.saturating_sub(progress.done) as f64 / done as f64;
        now.saturating_add(Duration::try_from_secs_f64(left).unwrap_or(Duration::MAX))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_stage_is_extrapolated_from_its_own_pace() {
        let mut forecast = Forecast::start();
        let mut at =
            |now, done, total| forecast.update_at(Progress { done, total }, Duration::from_secs(now)).as_secs();
        assert_eq!([at(3, 0, 100), at(4, 1, 100), at(5, 10, 100)], [3, 4, 23]);
        assert_eq!([at(6, 0, 40), at(8, 20, 40)], [6, 10]);
        assert_eq!([at(9, 5, 0), at(20, 9, 0)], [9, 20]);
    }
}
