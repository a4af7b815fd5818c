//! Binary files that users may have, told by their first bytes.

use std::path::Path;

use crate::Result;
use crate::error::bail;
use crate::format::plain_name;

const SHEET: &str = "save the sheet as CSV, or in Python give pandas.read_excel(path) to Hypergraph.from_frame";
const UNPACK: &str = "unpack it first; of archives, only gzip is read as it is";
const EXPORT: &str = "export its rows as CSV";
const IN_PYTHON: &str = "load it in Python, and give the object to Hypergraph or Graph";

/// The first bytes of a kind of file, its name, and the way to convert it.
const SIGNATURES: &[(&[u8], &str, &str)] = &[
    (b"\xd0\xcf\x11\xe0", "an Excel spreadsheet, or another Office file", SHEET),
    (
        b"ARROW1\0",
        "an Arrow or Feather file",
        "in Python give pyarrow.feather.read_table(path) to Hypergraph.from_frame",
    ),
    (b"\xff\xff\xff\xff", "an Arrow stream", "in Python give pyarrow.ipc.open_stream(path) to Hypergraph.from_frame"),
    (b"Obj\x01", "an Avro file", "in Python give polars.read_avro(path) to Hypergraph.from_frame"),
    (b"PK\x03\x04", "a ZIP archive", UNPACK),
    (b"PK\x05\x06", "a ZIP archive", UNPACK),
    (b"\xfd7zXZ\0", "an xz archive", UNPACK),
    (b"\x28\xb5\x2f\xfd", "a Zstandard (zstd) archive", UNPACK),
    (b"\x04\x22\x4d\x18", "an LZ4 archive", UNPACK),
    (b"7z\xbc\xaf\x27\x1c", "a 7z archive", UNPACK),
    (b"Rar!\x1a\x07", "a RAR archive", UNPACK),
    (b"\x1f\x9d", "an archive of the program compress", UNPACK),
    (b"\x1f\x8b", "a gzip archive inside another", "unpack the outer one first"),
    (b"\x93NUMPY", "a NumPy array", "in Python give numpy.load(path) to Hypergraph.from_numpy or Graph.from_numpy"),
    (b"\x80\x02", "a Python pickle", IN_PYTHON),
    (b"\x80\x03", "a Python pickle", IN_PYTHON),
    (b"\x80\x04", "a Python pickle", IN_PYTHON),
    (b"\x80\x05", "a Python pickle", IN_PYTHON),
    (b"\x89HDF", "an HDF5 file", EXPORT),
    (b"MATLAB 5.0 MAT", "a MATLAB file", "in Python give a matrix of scipy.io.loadmat(path) to from_scipy"),
    (b"MATLAB 7.3 MAT", "a MATLAB file", "write its matrix in the Matrix Market format"),
    (b"X\n\0\0", "an R data file (RDS)", "write its table with write.csv in R"),
    (b"RDX2\n", "an R data file (RData)", "write its table with write.csv in R"),
    (b"RDX3\n", "an R data file (RData)", "write its table with write.csv in R"),
    (b"SQLite format 3\0", "an SQLite database", EXPORT),
    (b"<stata_dta>", "a Stata file", EXPORT),
    (b"\xe2\x9b\xbe gt", "a graph-tool file", "write its edges as CSV"),
    (b"%PDF-", "a PDF document", "it holds no table that can be read"),
    (b"\x89PNG", "a PNG image", "it holds no table that can be read"),
    (b"\xff\xd8\xff", "a JPEG image", "it holds no table that can be read"),
];

/// Refuses a binary file of a known kind by its name.
pub(crate) fn refuse(bytes: &[u8], path: &Path) -> Result<()> {
    match kind(bytes, &plain_name(path)) {
        Some((name, way)) => bail!("this is {name}, which is not read: {way}"),
        None => Ok(()),
    }
}

fn kind(bytes: &[u8], name: &str) -> Option<(&'static str, &'static str)> {
    let has_at = |at: usize, mark: &[u8]| bytes.get(at..).is_some_and(|rest| rest.starts_with(mark));
    // A ZIP archive lists its files at its end.
    let lists =
        |file: &str| memchr::memmem::find(&bytes[bytes.len().saturating_sub(1 << 16)..], file.as_bytes()).is_some();
    let is_zip = has_at(0, b"PK\x03\x04");
    if is_zip && ([".xlsx", ".xlsm", ".xlsb"].iter().any(|ending| name.ends_with(ending)) || lists("xl/workbook")) {
        Some(("an Excel spreadsheet (xlsx)", SHEET))
    } else if is_zip && (name.ends_with(".ods") || has_at(38, b"application/vnd.oasis.opendocument.spreadsheet")) {
        Some(("an OpenDocument spreadsheet (ods)", SHEET))
    } else if is_zip && name.ends_with(".npz") {
        Some(("a NumPy or SciPy archive (npz)", "in Python give scipy.sparse.load_npz(path) to from_scipy"))
    } else if has_at(0, b"PAR1") && (has_at(4, b"\x15") || has_at(4, b"\0") || name.ends_with(".parquet")) {
        // PAR1 alone is also the name of a gene.
        Some((
            "a Parquet file",
            "in Python give pandas.read_parquet(path) to Hypergraph.from_frame, or write it as CSV",
        ))
    } else if has_at(0, b"BZh") && has_at(4, b"1AY&SY") {
        Some(("a bzip2 archive", UNPACK))
    } else if has_at(257, b"ustar\0") || has_at(257, b"ustar  \0") {
        Some(("a tar archive", UNPACK))
    } else {
        SIGNATURES.iter().find(|(mark, ..)| has_at(0, mark)).map(|&(_, name, way)| (name, way))
    }
}

/// Whether a text starts with so many control characters that it must be binary data of an unknown kind.
pub(crate) fn is_garbled(text: &str) -> bool {
    // The codes from 0x1c up are ASCII's own separators.
    let start = &text.as_bytes()[..text.len().min(1024)];
    let controls = start.iter().filter(|byte| matches!(byte, 2..=8 | 0x0e..=0x19)).count();
    controls >= 2 && 32 * controls > start.len()
}
