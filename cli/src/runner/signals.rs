//! SIGINT and SIGTERM, which a run with files to write takes as the wish to stop after the last whole batch.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::Duration;

use crossbeam_channel::RecvTimeoutError;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::failure::{Failure, Result};

/// The exit status that a signal asks for, or 0. It is there once signals are caught.
static STATUS: OnceLock<Arc<AtomicUsize>> = OnceLock::new();

/// Catches the first signal from now on. A second one ends the process at once.
pub(super) fn catch() -> Result {
    let (status, is_second) = (STATUS.get_or_init(Arc::default), Arc::new(AtomicBool::new(false)));
    for signal in [SIGINT, SIGTERM] {
        flag::register_conditional_shutdown(signal, 128 + signal, is_second.clone())?;
        flag::register(signal, is_second.clone())?;
        flag::register_usize(signal, status.clone(), 128 + signal as usize)?;
    }
    Ok(())
}

pub(super) fn are_caught() -> bool {
    STATUS.get().is_some()
}

/// Fails if a signal has come.
pub(super) fn check() -> Result {
    match STATUS.get().map_or(0, |status| status.load(Relaxed)) {
        0 => Ok(()),
        status => Err(Failure::Interrupted(status as u8)),
    }
}

/// Reads each item on another thread, while the one before is used. A signal ends the wait for one.
pub(super) fn read_ahead<T: Send + 'static>(
    mut items: impl Iterator<Item = hypertide::io::Result<T>> + Send + 'static,
) -> impl Iterator<Item = Result<T>> {
    let (sender, receiver) = crossbeam_channel::bounded(0);
    thread::spawn(move || items.try_for_each(|item| sender.send(item).map_err(drop)));
    std::iter::from_fn(move || {
        loop {
            let next = if are_caught() {
                receiver.recv_timeout(Duration::from_millis(20))
            } else {
                Ok(receiver.recv().ok()?)
            };
            // Ctrl-C also ends the program that writes to the pipe, and what that leaves is no whole batch.
            match (check(), next) {
                (Err(signal), _) => return Some(Err(signal)),
                (_, Ok(item)) => return Some(item.map_err(Failure::from)),
                (_, Err(RecvTimeoutError::Disconnected)) => return None,
                (_, Err(RecvTimeoutError::Timeout)) => {}
            }
        }
    })
}
