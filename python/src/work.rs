//! Long calls: on the package's own threads, without the GIL, until done or interrupted.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use hypertide::Monitor;
use hypertide::frontend::Notice;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::progress::{Display, News};

/// How long Ctrl-C may go unnoticed.
const PATIENCE: Duration = Duration::from_millis(50);

/// Whose threads do some work. Views have their own, so that a batch never queues behind a long job on a view.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Crew {
    Stores,
    Views,
}

/// A pool, with the process that started it: a forked child has none of its threads.
type Started = (u32, Arc<ThreadPool>);

/// The pool of each crew.
static POOLS: Mutex<[Option<Started>; 2]> = Mutex::new([None, None]);
/// How many threads a pool is to have, or 0 for all cores.
static THREADS: AtomicUsize = AtomicUsize::new(0);

/// The pool of a crew in this process.
fn pool(crew: Crew) -> PyResult<Arc<ThreadPool>> {
    let current = &mut POOLS.lock().unwrap_or_else(PoisonError::into_inner)[crew as usize];
    if let Some(own) = take_own(current) {
        return Ok(current.insert(own).1.clone());
    }
    // Short queries run on the caller's thread, where rayon would turn to its global pool, whose threads a forked child
    // lacks. The back end hands no work to a pool of one thread. Only the first call here has an effect.
    let _ = ThreadPoolBuilder::new().num_threads(1).build_global();
    let pool = ThreadPoolBuilder::new().num_threads(THREADS.load(Relaxed)).build();
    let pool = pool.map_err(|error| PyRuntimeError::new_err(format!("the threads did not start: {error}")))?;
    Ok(current.insert((std::process::id(), Arc::new(pool))).1.clone())
}

/// Takes a pool out of its place, and returns it if this process started it.
fn take_own(place: &mut Option<Started>) -> Option<Started> {
    let pool = place.take()?;
    if pool.0 == std::process::id() {
        return Some(pool);
    }
    // Dropping it would signal threads that do not exist here.
    std::mem::forget(pool);
    None
}

/// Sets how many threads later calls use; 0 means all cores.
#[pyfunction]
pub(crate) fn set_threads(threads: u16) -> PyResult<()> {
    let before = THREADS.swap(threads.into(), Relaxed);
    POOLS.lock().unwrap_or_else(PoisonError::into_inner).iter_mut().for_each(|place| drop(take_own(place)));
    pool(Crew::Stores).map(drop).inspect_err(|_| THREADS.store(before, Relaxed))
}

/// Runs `work` while this thread watches for signals, since only the main thread can.
/// The monitor cancels once a signal's handler has raised.
pub(crate) fn run<T: Send>(py: Python<'_>, work: impl FnOnce(&Monitor) -> T + Send) -> PyResult<T> {
    run_noticed(py, Crew::Stores, None, work)
}

/// Does what [`run`] does on the threads of a crew, with a notice to give if the work is going to be long.
pub(crate) fn run_noticed<T: Send>(
    py: Python<'_>,
    crew: Crew,
    notice: Option<Notice>,
    work: impl FnOnce(&Monitor) -> T + Send,
) -> PyResult<T> {
    let (pool, stop, news) = (pool(crew)?, Arc::new(AtomicBool::new(false)), Arc::new(News::new(notice)));
    let (stopped, reports) = (Arc::clone(&stop), Arc::clone(&news));
    let monitor = Monitor::new(move |progress| {
        reports.report(progress);
        if stopped.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    py.detach(move || {
        let (sender, receiver) = channel();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| _ = sender.send(work(&monitor)));
            wait(&receiver, &news).inspect_err(|_| stop.store(true, Relaxed))
        })
    })
}

/// Runs work that cannot be cancelled and owns all that it needs. After a signal it is left to end
/// on its own thread, and its result is dropped.
pub(crate) fn run_apart<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&ThreadPool) -> T + Send + 'static,
) -> PyResult<T> {
    let (pool, (sender, receiver)) = (pool(Crew::Stores)?, channel());
    thread::Builder::new().spawn(move || _ = sender.send(work(&pool)))?;
    py.detach(move || wait(&receiver, &News::default()))
}

/// The result of some work, or what a signal's handler has raised meanwhile.
fn wait<T>(receiver: &Receiver<T>, news: &News) -> PyResult<T> {
    let mut display = Display::start();
    let outcome = loop {
        match receiver.recv_timeout(PATIENCE) {
            Ok(result) => break Ok(result),
            Err(RecvTimeoutError::Disconnected) => break Err(PyRuntimeError::new_err("the work panicked")),
            Err(RecvTimeoutError::Timeout) => {
                if let Err(error) = Python::attach(|py| py.check_signals().and_then(|()| display.show(py, news))) {
                    break Err(error);
                }
            }
        }
    };
    let closed = display.close();
    outcome.and_then(|result| closed.map(|()| result))
}
