//! The one way from a file to printed results: read → store → track → batches → report → save and plot.
//!
//! A command reads a [`Job`], and hands its body to one of the macros here, which compile it for each
//! back end and store:
//!
//! ```text
//! let mut job = Job::read(&args.shared, &[])?;
//! let source = job.vertex(&args.source)?;
//! on_any_store!(job, |session| {
//!     let bfs = session.track(Bfs::new(source))?;
//!     session.follow(|live, report| {
//!         report.field("reached", live[bfs].reached());
//!         report.values(live[bfs].iter());
//!         Ok(())
//!     })
//! })
//! ```
//!
//! Files of the last state are written after `follow`, from `session.live` and `session.labels`.

mod feed;
mod job;
mod notice;
mod output;
mod picture;
mod progress;
mod report;
mod session;
mod subject;

pub(crate) use self::job::{Job, check_folder};
pub(crate) use self::report::Report;
pub(crate) use self::session::Session;

/// The only place that chooses a back end.
macro_rules! on_store {
    ($store:ident, $job:ident, |$session:ident| $body:expr) => {
        match $job.flags.backend {
            $crate::flags::Backend::Cpu => {
                let mut $session =
                    $crate::runner::Session::<hypertide::$store<_>>::open(hypertide::Cpu::default(), $job)?;
                $session.arrange()?;
                $body
            }
            #[cfg(feature = "cuda")]
            $crate::flags::Backend::Cuda => {
                let mut $session =
                    $crate::runner::Session::<hypertide::$store<_>>::open(hypertide::Cuda::new(0)?, $job)?;
                $body
            }
            #[cfg(not(feature = "cuda"))]
            $crate::flags::Backend::Cuda => {
                let cause = "this program was built without CUDA: build it with --features cuda, or use --backend cpu";
                Err($crate::failure::Failure::Input(cause.into()))
            }
        }
    };
}

/// Runs the body on a hypergraph. Under `--graph` that is the graph's pairs.
macro_rules! on_hypergraph {
    ($job:ident, |$session:ident| $body:expr) => {
        on_store!(Hypergraph, $job, |$session| $body)
    };
}

/// Runs the body on a graph. The job must have been read with `Need::Graph`.
macro_rules! on_graph {
    ($job:ident, |$session:ident| $body:expr) => {
        on_store!(Graph, $job, |$session| $body)
    };
}

/// Runs the body on a graph or a hypergraph, whichever the file was read as.
macro_rules! on_any_store {
    ($job:ident, |$session:ident| $body:expr) => {
        if $job.is_graph() { on_graph!($job, |$session| $body) } else { on_hypergraph!($job, |$session| $body) }
    };
}
