//! A progress bar for work that turns out to be long. It shows only on a terminal.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use hypertide::Monitor;
use indicatif::{ProgressBar, ProgressStyle};

/// Shorter work is over before a bar could be read.
const DELAY: Duration = Duration::from_millis(400);

#[derive(Clone)]
pub(super) struct Progress(Arc<Mutex<(Instant, Option<ProgressBar>)>>);

/// Clears the bar when dropped.
pub(super) struct Running(Progress);

impl Progress {
    pub(super) fn new() -> Self {
        Self(Arc::new(Mutex::new((Instant::now(), None))))
    }

    fn state(&self) -> MutexGuard<'_, (Instant, Option<ProgressBar>)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn monitor(&self) -> Monitor {
        if !io::stderr().is_terminal() {
            return Monitor::default();
        }
        let this = self.clone();
        Monitor::new(move |progress| {
            let (started, bar) = &mut *this.state();
            if started.elapsed() >= DELAY {
                let bar = bar.get_or_insert_with(|| {
                    let style = ProgressStyle::with_template("{spinner} {wide_bar} {percent:>3}% {elapsed}");
                    ProgressBar::new(1).with_style(style.expect("a valid template")).with_elapsed(DELAY)
                });
                bar.set_length(progress.total.max(1));
                bar.set_position(progress.done.min(progress.total));
            }
            ControlFlow::Continue(())
        })
    }

    pub(super) fn start(&self) -> Running {
        self.state().0 = Instant::now();
        Running(self.clone())
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.state().1.take().inspect(|bar| bar.finish_and_clear());
    }
}
