//! The notice that an exact count is going to be long.

use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use hypertide::{Forecast, Progress};
use pyo3::prelude::*;

/// Shorter counts get no notice.
const LONG: Duration = Duration::from_secs(10);

/// The threads that count find out that the notice is due, and the thread that called gives it.
pub(crate) struct Notice {
    forecast: Mutex<Forecast>,
    expected: OnceLock<Duration>,
    given: OnceLock<()>,
}

impl Notice {
    /// The notice for a count that starts now.
    pub(crate) fn new() -> Self {
        Self { forecast: Mutex::new(Forecast::start()), expected: OnceLock::new(), given: OnceLock::new() }
    }

    pub(crate) fn observe(&self, progress: Progress) {
        // No thread waits for another's report, since the next will come soon.
        let expected = self.forecast.try_lock().map(|mut forecast| forecast.update(progress));
        if let Some(expected) = expected.ok().filter(|&expected| expected > LONG) {
            _ = self.expected.set(expected);
        }
    }

    /// Logs the notice once, if it is due. A Python warning would stop programs that turn warnings into errors.
    pub(crate) fn give(&self, py: Python<'_>) -> PyResult<()> {
        if let Some(expected) = self.expected.get()
            && self.given.set(()).is_ok()
        {
            let text = "hypertide: this exact count will take about %.0f seconds; \
                        estimate=0.01 gives the common motifs to within 1%%, usually much sooner";
            let logger = py.import("logging")?.call_method1("getLogger", ("hypertide",))?;
            logger.call_method1("warning", (text, expected.as_secs_f64()))?;
        }
        Ok(())
    }
}
