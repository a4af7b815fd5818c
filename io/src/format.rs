//! The formats, and telling them apart.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::error::{bail, shown};
use crate::formats::benson;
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
    /// Gene sets: a name, a description and the members on each line, separated by tabs.
    Gmt,
    /// hypergraphx's JSON.
    Hypergraphx,
    /// A METIS graph: a header, then the neighbours of each vertex in turn.
    Metis,
    /// An adjacency list: a vertex and then its neighbours on each line.
    Adjlist,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = {
        use Format::*;
        &[Lines, Timed, Hif, Xgi, Benson, Konect, Snap, Hmetis, Mtx, Csv, Tide, Gmt, Hypergraphx, Metis, Adjlist]
    };

    /// The name that `--format` takes.
    pub fn name(self) -> &'static str {
        [
            "lines",
            "timed",
            "hif",
            "xgi",
            "benson",
            "konect",
            "snap",
            "hmetis",
            "mtx",
            "csv",
            "tide",
            "gmt",
            "hypergraphx",
            "metis",
            "adjlist",
        ][self as usize]
    }

    /// The format that a file's name stands for.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        use Format::*;
        let endings = [
            (".temporal.txt", Timed),
            (".txt", Lines),
            (".xgi.json", Xgi),
            (".hgx.json", Hypergraphx),
            (".json", Hif),
            (".hif", Hif),
            (".konect", Konect),
            (".snap", Snap),
            (".edges", Snap),
            (".hgr", Hmetis),
            (".mtx", Mtx),
            (".csv", Csv),
            (".tide", Tide),
            (".gmt", Gmt),
            (".metis", Metis),
            (".adjlist", Adjlist),
        ];
        let name = plain_name(path.as_ref());
        let by_ending = endings.into_iter().find(|(ending, _)| name.ends_with(ending)).map(|(_, format)| format);
        benson::stem(path.as_ref()).map(|_| Benson).or(by_ending).or(name.starts_with("out.").then_some(Konect))
    }
}

/// A file's name in lower case, without `.gz`.
pub(crate) fn plain_name(path: &Path) -> String {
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
