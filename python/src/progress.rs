//! What the user sees of long work: a bar, and at most one notice.
//!
//! The threads that work only leave their news here. The thread that called shows it, since it may use Python.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use hypertide::Progress;
use hypertide::frontend::Notice;
use pyo3::prelude::*;

/// Shorter work is over before a bar could be read.
const DELAY: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(crate) struct News(Mutex<State>);

#[derive(Default)]
struct State {
    done: u64,
    total: u64,
    /// The notice until it is due, and then its text until it is given.
    notice: Option<Notice>,
    text: Option<String>,
}

impl News {
    pub(crate) fn new(notice: Option<Notice>) -> Self {
        Self(Mutex::new(State { notice, ..State::default() }))
    }

    /// No thread waits for another's report, since the next will come soon.
    pub(crate) fn report(&self, progress: Progress) {
        let Ok(mut state) = self.0.try_lock() else { return };
        (state.done, state.total) = (progress.done, progress.total);
        if let Some(text) = state.notice.as_mut().and_then(|notice| notice.due(progress)) {
            (state.notice, state.text) = (None, Some(text));
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Shows the news of one call.
pub(crate) struct Display {
    started: Instant,
    bar: Option<Py<PyAny>>,
}

impl Display {
    pub(crate) fn start() -> Self {
        Self { started: Instant::now(), bar: None }
    }

    pub(crate) fn show(&mut self, py: Python<'_>, news: &News) -> PyResult<()> {
        let (done, total, text) = {
            let mut state = news.state();
            (state.done, state.total, state.text.take())
        };
        if let Some(text) = text {
            // A Python warning would stop programs that turn warnings into errors.
            let logger = py.import("logging")?.call_method1("getLogger", ("hypertide",))?;
            logger.call_method1("warning", ("hypertide: %s", text))?;
        }
        if self.bar.is_none() && self.started.elapsed() >= DELAY {
            self.bar = Some(py.import("hypertide._progress")?.call_method0("start")?.unbind());
        }
        self.bar.iter().try_for_each(|bar| bar.call_method1(py, "show", (done, total)).map(drop))
    }

    /// Takes the bar away, if there is one.
    pub(crate) fn close(self) -> PyResult<()> {
        self.bar.map_or(Ok(()), |bar| Python::attach(move |py| bar.into_bound(py).call_method0("close").map(drop)))
    }
}
