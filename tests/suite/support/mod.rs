//! What the tests share: back ends, random cases, and a plain hypergraph to compare with.

pub(crate) mod history;
mod list;
pub(crate) mod model;
mod property;

use std::cell::Cell;

pub(crate) use list::list;
pub(crate) use property::{for_all, samples};

thread_local! {
    /// Whether this test runs on the stand-in for a GPU, which is slow.
    static SLOW: Cell<bool> = const { Cell::new(false) };
}

/// `usual`, or `less` on the stand-in for a GPU.
pub(crate) fn effort<T>(usual: T, less: T) -> T {
    if SLOW.get() { less } else { usual }
}

/// Makes a test for each back end from each of these functions, which take the back end.
macro_rules! on_every_backend {
    ($($body:ident),* $(,)?) => {$(
        mod $body {
            #[test]
            fn cpu() {
                super::$body(hypertide::Cpu::default());
            }

            #[test]
            #[cfg(feature = "cuda")]
            fn cuda() {
                super::$body(crate::support::cuda());
            }
        }
    )*};
}

/// The first GPU, or the stand-in under `backend-cuda/without-gpu`.
#[cfg(feature = "cuda")]
pub(crate) fn cuda() -> hypertide::Cuda {
    let cuda = hypertide::Cuda::new(0).unwrap_or_else(|error| panic!("{error}; see backend-cuda/without-gpu"));
    SLOW.set(cuda.name() == "stand-in" && std::env::var_os("HYPERTIDE_ALL_SEEDS").is_none());
    cuda
}
