//! Why the program stops, and what it tells the user on the way.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use hypertide::Error;
use hypertide::io::Labels;

pub(crate) type Result<T = (), E = Failure> = std::result::Result<T, E>;

#[derive(Debug)]
pub(crate) enum Failure {
    /// Exit status 1.
    Input(String),
    /// Exit status 2.
    Usage(String),
    /// Nobody reads the output any more.
    ClosedPipe,
    /// A signal asks for this exit status.
    Interrupted(u8),
}

impl Failure {
    /// An error of the library, in the user's own ids.
    pub(crate) fn explained(error: Error, labels: &Labels) -> Self {
        Self::Input(labels.explain(&error))
    }

    pub(crate) fn usage(cause: impl Display) -> Self {
        Self::Usage(cause.to_string())
    }

    /// Says where the input was bad.
    pub(crate) fn within(self, place: impl Display) -> Self {
        match self {
            Self::Input(cause) => Self::Input(format!("{place}: {cause}")),
            other => other,
        }
    }

    fn of_system(kind: Option<io::ErrorKind>, error: impl Display) -> Self {
        if kind == Some(io::ErrorKind::BrokenPipe) { Self::ClosedPipe } else { Self::Input(error.to_string()) }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<hypertide::io::Error> for Failure {
    fn from(error: hypertide::io::Error) -> Self {
        Self::of_system(error.io_kind(), error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::of_system(Some(error.kind()), error)
    }
}

/// Writes to standard error, which may be closed.
pub(crate) fn say(kind: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}

pub(crate) fn warn(message: impl Display) {
    say("warning", message);
}

/// Passes on a note about a file.
pub(crate) fn warn_of(file: &Path, note: &str) {
    warn(format_args!("{}: {note}", file.display()));
}
