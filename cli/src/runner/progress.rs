//! What standard error shows of work that turns out to be long: a bar if it is a terminal, and at most one notice.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use hypertide::Monitor;
use hypertide::frontend::Notice;
use indicatif::{ProgressBar, ProgressStyle};

use super::signals;
use crate::failure::say;

/// Shorter work is over before a bar could be read.
const DELAY: Duration = Duration::from_millis(400);

fn is_turned_off() -> bool {
    std::env::var_os("HYPERTIDE_PROGRESS").is_some_and(|value| value == "0")
}

#[derive(Clone)]
pub(crate) struct Progress(Arc<Mutex<State>>);

struct State {
    started: Instant,
    bar: Option<ProgressBar>,
    notice: Option<Notice>,
}

/// Clears the bar when dropped.
pub(crate) struct Running(Progress);

impl Progress {
    pub(crate) fn new() -> Self {
        Self(Arc::new(Mutex::new(State { started: Instant::now(), bar: None, notice: None })))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Has later monitors give this notice when it is due.
    pub(super) fn set_notice(&self, notice: Notice) {
        self.state().notice = Some(notice);
    }

    pub(crate) fn monitor(&self) -> Monitor {
        let (this, has_bar) = (self.clone(), io::stderr().is_terminal() && !is_turned_off());
        if !has_bar && self.state().notice.is_none() && !signals::are_caught() {
            return Monitor::default();
        }
        Monitor::new(move |progress| {
            // No thread waits for another's report, since the next will come soon.
            if let Ok(mut state) = this.0.try_lock() {
                state.give_notice(progress);
                if has_bar {
                    state.draw_bar(progress);
                }
            }
            if signals::check().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })
    }

    pub(crate) fn start(&self) -> Running {
        let mut state = self.state();
        state.started = Instant::now();
        state.notice.iter_mut().for_each(Notice::restart);
        Running(self.clone())
    }
}

impl State {
    fn give_notice(&mut self, progress: hypertide::Progress) {
        let Some(text) = self.notice.as_mut().and_then(|notice| notice.due(progress)) else { return };
        self.notice = None;
        match &self.bar {
            Some(bar) => bar.suspend(|| say("note", text)),
            None => say("note", text),
        }
    }

    fn draw_bar(&mut self, progress: hypertide::Progress) {
        if self.started.elapsed() >= DELAY {
            let bar = self.bar.get_or_insert_with(|| {
                let style = ProgressStyle::with_template("{spinner} {wide_bar} {percent:>3}% {elapsed}");
                ProgressBar::new(1).with_style(style.expect("a valid template")).with_elapsed(DELAY)
            });
            bar.set_length(progress.total.max(1));
            bar.set_position(progress.done.min(progress.total));
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.state().bar.take().inspect(|bar| bar.finish_and_clear());
    }
}
