//! Writing files so that a failure or a kill leaves the old one whole.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use flate2::{Compression, write::GzEncoder};

use crate::{Error, Result};

/// Writes a file whole or not at all: to a temporary file beside it, which is then renamed.
/// A name that ends in `.gz` is compressed, and `-` is standard output.
pub fn write_file(path: impl AsRef<Path>, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let path = path.as_ref();
    let zipped = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let write_to = |sink: &mut dyn Write| {
        if !zipped {
            return buffered(sink, fill);
        }
        let mut encoder = GzEncoder::new(sink, Compression::default());
        buffered(&mut encoder, fill)?;
        encoder.try_finish()
    };
    if path == Path::new("-") {
        return Ok(write_to(&mut io::stdout().lock())?);
    }
    let written = match fs::metadata(path) {
        // A pipe or a device cannot be replaced.
        Ok(old) if !old.is_file() => File::create(path).and_then(|mut file| write_to(&mut file)),
        Ok(old) => fs::canonicalize(path).and_then(|path| replace(&path, Some(old.permissions()), write_to)),
        Err(_) => replace(path, None, write_to),
    };
    written.map_err(|error| Error::from(error).in_file(path))
}

fn buffered(sink: &mut dyn Write, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, sink);
    fill(&mut out)?;
    out.flush()
}

fn replace(
    path: &Path,
    permissions: Option<fs::Permissions>,
    write_to: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    let mut temporary =
        tempfile::Builder::new().prefix(".hypertide-").suffix(".tmp").make_in(folder, |path| File::create_new(path))?;
    let file = temporary.as_file_mut();
    permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
    write_to(file)?;
    file.sync_all()?;
    temporary.persist(path).map(drop).map_err(|failure| failure.error)
}

/// Whether a spreadsheet would run this cell, or would if its leading apostrophes were taken off.
pub(crate) fn is_formula(cell: &str) -> bool {
    let cell = cell.trim_start_matches('\'');
    let negative = cell.strip_prefix('-').is_some_and(|n| !n.is_empty() && n.bytes().all(|b| b.is_ascii_digit()));
    !negative && cell.starts_with(['=', '+', '-', '@']) || cell.starts_with(char::is_whitespace)
}

/// An id as a CSV cell: quoted if need be, and behind an apostrophe if a spreadsheet would take it
/// for a formula. The CSV reader takes that apostrophe off again.
pub fn csv_cell(id: &str) -> Cow<'_, str> {
    let guard = if is_formula(id) { "'" } else { "" };
    if guard.is_empty() && !id.contains([',', ';', '"', '\t', '\n', '\r']) && !id.starts_with(['#', '%']) {
        return id.into();
    }
    format!("\"{guard}{}\"", id.replace('"', "\"\"")).into()
}
