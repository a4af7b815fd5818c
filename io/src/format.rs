//! The formats, and telling them apart.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::error::{bail, shown};
use crate::formats::{benson, json, konect, lines, table};
use crate::{Error, Result};

/// A file format. `docs/formats.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One hyperedge a line.
    Lines,
    /// One hyperedge a line, then a tab and its time.
    Timed,
    /// The Hypergraph Interchange Format, in JSON.
    Hif,
    /// XGI's older JSON.
    Xgi,
    /// Three files: `NAME-nverts.txt`, `NAME-simplices.txt` and `NAME-times.txt`.
    Benson,
    /// KONECT's `out.NAME`.
    Konect,
    /// A SNAP edge list.
    Snap,
    /// hMETIS, `.hgr`.
    Hmetis,
    /// Matrix Market, with a row for each vertex.
    Mtx,
    /// A table with a row for each pin, or for each edge.
    Csv,
    /// A snapshot.
    Tide,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = {
        use Format::*;
        &[Lines, Timed, Hif, Xgi, Benson, Konect, Snap, Hmetis, Mtx, Csv, Tide]
    };

    /// The name that `--format` takes.
    pub fn name(self) -> &'static str {
        ["lines", "timed", "hif", "xgi", "benson", "konect", "snap", "hmetis", "mtx", "csv", "tide"][self as usize]
    }

    /// The format that a file's name stands for.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        use Format::*;
        let endings = [
            (".temporal.txt", Timed),
            (".txt", Lines),
            (".xgi.json", Xgi),
            (".json", Hif),
            (".hif", Hif),
            (".konect", Konect),
            (".snap", Snap),
            (".edges", Snap),
            (".hgr", Hmetis),
            (".mtx", Mtx),
            (".csv", Csv),
            (".tide", Tide),
        ];
        let name = plain_name(path.as_ref());
        let by_ending = endings.into_iter().find(|(ending, _)| name.ends_with(ending)).map(|(_, format)| format);
        benson::stem(path.as_ref()).map(|_| Benson).or(by_ending).or(name.starts_with("out.").then_some(Konect))
    }

    /// Guesses the format of a text from its content, and then from its name.
    pub(crate) fn guess(path: &Path, text: &str, notes: &mut Vec<String>) -> Result<Self> {
        let start = text.trim_start();
        let mut comments = start.lines().take_while(|line| line.starts_with('#'));
        Ok(match Self::from_path(path) {
            _ if start.get(..14).is_some_and(|mark| mark.eq_ignore_ascii_case("%%MatrixMarket")) => Self::Mtx,
            Some(Self::Hif | Self::Xgi) => json::dialect(text)?,
            _ if json::is_marked(start) => json::dialect(text)?,
            Some(format @ (Self::Benson | Self::Hmetis | Self::Mtx | Self::Tide)) => format,
            _ if konect::is_marked(start) => Self::Konect,
            _ if table::has_header(text) => Self::Csv,
            _ if comments.any(|line| line.contains("FromNodeId") || line.starts_with("# Nodes:")) => Self::Snap,
            Some(Self::Snap) => Self::Snap,
            named => lines::guess(text, named, notes)?,
        })
    }
}

/// A file's name in lower case, without `.gz`.
fn plain_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.strip_suffix(".gz").unwrap_or(&name).to_owned()
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let names = Self::ALL.iter().map(|format| format.name());
        match names.clone().position(|known| known.eq_ignore_ascii_case(name)) {
            Some(index) => Ok(Self::ALL[index]),
            None => bail!("unknown format {}: it is one of {}", shown(name), Vec::from_iter(names).join(", ")),
        }
    }
}
