//! What can go wrong with a file.

use std::path::{Path, PathBuf};
use std::{fmt, io};

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a file could not be read or written. It prints as file, line and cause.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    path: Option<PathBuf>,
    line: Option<usize>,
    cause: String,
    system: Option<io::ErrorKind>,
}

impl Error {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self(Box::new(Details { path: None, line: None, cause: cause.into(), system: None }))
    }

    /// An error in a piece of JSON that follows the text `before`.
    pub(crate) fn of_json(error: &serde_json::Error, before: &str) -> Self {
        let (text, line, column) = (error.to_string(), error.line(), error.column());
        let Some(cause) = text.strip_suffix(&format!(" at line {line} column {column}")) else {
            return Self::new(text);
        };
        let indent = if line == 1 { before.rsplit('\n').next().map_or(0, str::len) } else { 0 };
        Self::new(format!("column {}: {}", indent + column, shortened(cause, 300)))
            .at(line + before.matches('\n').count())
    }

    /// Names the line, unless one is named already.
    pub(crate) fn at(mut self, line: usize) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// Counts the line from the start of a file, of which this many lines were left out.
    pub(crate) fn after_lines(mut self, skipped: usize) -> Self {
        self.0.line = self.0.line.map(|line| line + skipped);
        self
    }

    /// Names the row of a table that is no file.
    pub(crate) fn in_row(mut self, row: usize) -> Self {
        self.0.cause = format!("row {row}: {}", self.0.cause);
        self
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.path.get_or_insert_with(|| path.to_owned());
        self
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// What the operating system reported, if it was the one to refuse.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.0.system
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.path {
            Some(path) if path == Path::new("-") => write!(f, "standard input: ")?,
            Some(path) => write!(f, "{}: ", path.display())?,
            None => {}
        }
        if let Some(line) = self.0.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.0.cause)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        let mut wrapped = Self::new(error.to_string());
        wrapped.0.system = Some(error.kind());
        wrapped
    }
}

/// Returns an [`Error`] with this cause.
macro_rules! bail {
    ($($cause:tt)*) => { return Err($crate::Error::new(format!($($cause)*))) };
}
pub(crate) use bail;

/// A piece of a file, fit to stand in a message.
pub(crate) fn shown(text: &str) -> String {
    format!("`{}`", shortened(text, 60))
}

fn shortened(text: &str, length: usize) -> String {
    let start: String = text.chars().take(length).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(length).is_some() { start + "…" } else { start }
}
