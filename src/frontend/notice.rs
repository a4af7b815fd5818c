//! The notice that an exact count is going to be long.

use std::time::Duration;

use crate::{Forecast, Progress};

/// Shorter counts get no notice.
const LONG: Duration = Duration::from_secs(10);

/// A notice that has not been given yet.
pub struct Notice {
    /// What the user could do instead.
    advice: String,
    forecast: Forecast,
}

impl Notice {
    /// The notice for a count that starts now.
    pub fn new(advice: String) -> Self {
        Self { advice, forecast: Forecast::start() }
    }

    /// Forgets the work so far, as the next count starts.
    pub fn restart(&mut self) {
        self.forecast = Forecast::start();
    }

    /// The text of the notice, if the progress shows that it is due.
    pub fn due(&mut self, progress: Progress) -> Option<String> {
        let expected = self.forecast.update(progress);
        (expected > LONG).then(|| format!("this exact count will take about {}; {}", roughly(expected), self.advice))
    }
}

/// A long time, in the largest unit of which it has two.
fn roughly(time: Duration) -> String {
    let (seconds, units) = (time.as_secs_f64(), [(86_400.0, "days"), (3_600.0, "hours"), (60.0, "minutes")]);
    let (length, unit) = units.into_iter().find(|&(length, _)| seconds >= 2.0 * length).unwrap_or((1.0, "seconds"));
    format!("{:.0} {unit}", seconds / length)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_rounded_to_one_unit() {
        let texts = [11, 119, 190, 10_000, 400_000].map(|seconds| roughly(Duration::from_secs(seconds)));
        assert_eq!(texts, ["11 seconds", "119 seconds", "3 minutes", "3 hours", "5 days"]);
    }
}
