//! From a path to text: standard input, gzip, encodings, line ends and the limits on size.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{bail, shown};
use crate::formats::snapshot;
use crate::gzip::{self, Unpacked};
use crate::recognise::binary;
use crate::{Error, Result};

/// The longest line, in bytes. JSON and snapshots have no lines.
pub(crate) const LINE_LIMIT: usize = 64 << 20;
/// Up to this size gzip may expand at any rate; past it, by `EXPANSION_LIMIT` at most.
const FREE_EXPANSION: usize = 512 << 20;
const EXPANSION_LIMIT: usize = 200;
const CHUNK: u64 = 1 << 20;

pub(crate) type Stream = Box<dyn Read + Send>;

/// A file, or standard input for `-`.
pub(crate) fn open(path: &Path) -> Result<Stream> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|error| Error::from(error).in_file(path))?))
}

/// The first bytes of a stream, and the whole of it again.
fn peek<R: Read>(mut stream: R, length: u64) -> io::Result<(Vec<u8>, impl Read + use<R>)> {
    let mut start = Vec::new();
    stream.by_ref().take(length).read_to_end(&mut start)?;
    Ok((start.clone(), Cursor::new(start).chain(stream)))
}

struct Counted<'a, R>(R, &'a Cell<usize>);

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|length| self.1.set(self.1.get() + length))
    }
}

/// All of a file, decompressed if it is gzip.
pub(crate) fn file(path: &Path) -> Result<Vec<u8>> {
    let mut room = Vec::new();
    // Growing by steps would copy the bytes again and again. If there is no room, a limit may yet refuse the file.
    let _ = room.try_reserve_exact(path.metadata().map_or(0, |file| file.len() as usize));
    fill(open(path)?, room)
}

/// All of a stream, decompressed if it is gzip.
pub(crate) fn bytes(stream: impl Read) -> Result<Vec<u8>> {
    fill(stream, Vec::new())
}

/// All of a file as text, in the encoding that it appears to have.
pub(crate) fn text_file(path: &Path) -> Result<String> {
    let bytes = file(path)?;
    binary::refuse(&bytes, path)?;
    text(bytes, None, &mut Vec::new())
}

fn fill(stream: impl Read, mut bytes: Vec<u8>) -> Result<Vec<u8>> {
    let taken = Cell::new(0);
    let (start, stream) = peek(Counted(stream, &taken), 2)?;
    let zipped = start == gzip::MARK;
    let mut stream: Box<dyn Read> = if zipped { Box::new(Unpacked::new(stream)) } else { Box::new(stream) };
    let mut line_start = 0;
    loop {
        let known = bytes.len();
        match stream.by_ref().take(CHUNK).read_to_end(&mut bytes) {
            Ok(0) => return Ok(bytes),
            Err(error) if zipped => bail!("the gzip data is damaged or cut short: {error}"),
            outcome => outcome?,
        };
        check_expansion(taken.get(), bytes.len())?;
        let last_end = bytes[known..].iter().rposition(|byte| b"\n\r".contains(byte));
        line_start = last_end.map_or(line_start, |at| known + at + 1);
        if bytes.len() - line_start > LINE_LIMIT && has_lines(&bytes) {
            return Err(long_line().at(1 + bytes.iter().filter(|&&byte| byte == b'\n').count()));
        }
    }
}

pub(crate) fn check_expansion(stored: usize, unpacked: usize) -> Result<()> {
    if unpacked > FREE_EXPANSION.max(stored.saturating_mul(EXPANSION_LIMIT)) {
        bail!("gzip expands more than {EXPANSION_LIMIT} times, past 512 MiB; if that is right, unpack it first");
    }
    Ok(())
}

fn has_lines(bytes: &[u8]) -> bool {
    let first = bytes.iter().take(1024).find(|byte| byte.is_ascii_graphic());
    !matches!(first, Some(b'{' | b'[')) && !snapshot::is_marked(bytes)
}

pub(crate) fn long_line() -> Error {
    Error::new("the line is longer than the limit of 64 MiB")
}

pub(crate) fn encoding(label: &str) -> Result<&'static Encoding> {
    Encoding::for_label(label.as_bytes())
        .map_or_else(|| bail!("unknown encoding {}; try utf-8, utf-16le or windows-1252", shown(label)), Ok)
}

/// The encoding that the first bytes show: by a byte-order mark, or by UTF-16's zeros.
fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or(match bytes {
        [1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    })
}

/// Bytes as text whose lines end in `\n` or `\r\n`.
pub(crate) fn text(bytes: Vec<u8>, given: Option<&'static Encoding>, notes: &mut Vec<String>) -> Result<String> {
    let mut text = match marked_encoding(&bytes).or(given) {
        None => String::from_utf8(bytes).unwrap_or_else(|error| {
            notes.push("the text is not UTF-8 and was read as Windows-1252; --encoding names another".into());
            // Concatenated files mix the two, so what is valid UTF-8 stays.
            let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
            error.as_bytes().utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect()
        }),
        Some(encoding) => match encoding.decode(&bytes) {
            (text, _, false) => text.into_owned(),
            _ => bail!("the text is not valid {}", encoding.name()),
        },
    };
    if text.contains('\0') || binary::is_garbled(&text) {
        bail!(
            "this is binary data, not text in UTF-8, UTF-16 or a code page: unpack it, or save it as CSV or plain text"
        );
    }
    if text.contains('\r') && !text.trim_end().contains('\n') {
        text = text.replace('\r', "\n");
    }
    // Concatenated files carry byte-order marks in their middle, and old DOS programs end a file with Ctrl-Z.
    if text.contains('\u{feff}') {
        text = text.replace('\u{feff}', "");
    }
    text.truncate(text.trim_end_matches('\u{1a}').len());
    Ok(text)
}

/// A stream to be read a line at a time, without waiting for its end unless it is UTF-16.
pub(crate) fn line_stream(stream: Stream) -> Result<Box<dyn BufRead + Send>> {
    let (start, stream) = peek(stream, 2)?;
    let stream: Stream = if start == gzip::MARK { Box::new(Unpacked::new(stream)) } else { Box::new(stream) };
    let (start, stream) = peek(stream, 2)?;
    if marked_encoding(&start).is_some_and(|encoding| encoding != UTF_8) {
        return Ok(Box::new(Cursor::new(text(bytes(stream)?, None, &mut Vec::new())?)));
    }
    Ok(Box::new(BufReader::with_capacity(1 << 16, stream)))
}
