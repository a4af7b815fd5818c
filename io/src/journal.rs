//! A state folder: a snapshot, and a journal of what has happened since. `docs/streams.md` describes the format.
//!
//! Each record is synced before the next is written, so a crash can tear only the last. The two files are only ever
//! replaced by renaming, the snapshot first, and records are numbered, so a crash between the two leaves a journal whose
//! records are known to be in the snapshot.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use flate2::Crc;

use crate::error::bail;
use crate::{Error, Result};

/// Each file starts with its mark and the version.
const SNAPSHOT: (&str, &[u8; 8]) = ("snapshot", b"\x89TSNP\r\n\x1a");
const JOURNAL: (&str, &[u8; 8]) = ("journal", b"\x89TJNL\r\n\x1a");
const VERSION: u32 = 1;
const START: usize = 12;
/// The head of a record has its number, its length, the checksum of its contents, and the checksum of those three.
const HEAD: usize = 24;
/// A journal is folded into the snapshot once it is larger than that, and than this.
const SMALLEST_FOLD: u64 = 1 << 16;

/// A state folder that this process has locked.
#[doc(hidden)]
#[derive(Debug)]
pub struct Journal {
    folder: PathBuf,
    /// The lock lasts while this is open.
    _lock: File,
    /// The journal, unless the folder has no snapshot yet.
    file: Option<File>,
    next_number: u64,
    len: u64,
    snapshot_len: u64,
}

/// What a state folder holds.
#[doc(hidden)]
#[derive(Debug)]
pub struct Kept {
    /// What was last folded.
    pub snapshot: Vec<u8>,
    /// The records since the snapshot.
    pub records: Vec<Vec<u8>>,
    /// What the user should be told.
    pub note: Option<String>,
}

fn checksum(bytes: &[u8]) -> [u8; 4] {
    let mut crc = Crc::new();
    crc.update(bytes);
    crc.sum().to_le_bytes()
}

fn head(number: u64, contents: &[u8]) -> Vec<u8> {
    let mut head = [number, contents.len() as u64].map(u64::to_le_bytes).concat();
    head.extend(checksum(contents));
    head.extend(checksum(&head));
    head
}

/// The number and the length in a head that is whole.
fn read_head(bytes: &[u8]) -> Option<(u64, usize)> {
    let (summed, sum) = bytes.get(..HEAD)?.split_at(HEAD - 4);
    let number = |at: usize| u64::from_le_bytes(*summed[at..].first_chunk().expect("eight bytes"));
    (checksum(summed) == sum).then(|| (number(0), number(8).try_into().unwrap_or(usize::MAX)))
}

/// The number and the contents of the record at the start of some bytes, if it is whole.
fn read_record(bytes: &[u8]) -> Option<(u64, &[u8])> {
    let (number, len) = read_head(bytes)?;
    bytes[HEAD..].get(..len).filter(|contents| checksum(contents) == bytes[16..20]).map(|contents| (number, contents))
}

/// Whether a record that is not whole is the last, so that a crash may have torn it.
fn is_last(bytes: &[u8]) -> bool {
    match read_head(bytes) {
        Some((_, len)) => len >= bytes.len() - HEAD,
        None => (1..bytes.len()).all(|at| read_head(&bytes[at..]).is_none()),
    }
}

fn failure(error: io::Error, path: &Path) -> Error {
    let is_full = matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge);
    let advice = "the disk is full; every batch that was printed is kept, so make room and start again";
    if is_full { Error::new(format!("{advice} ({error})")) } else { error.into() }.in_file(path)
}

/// Makes the names in a folder last. Windows cannot open a folder, and has no need to.
fn sync_folder(folder: &Path) -> io::Result<()> {
    if cfg!(unix) { File::open(Path::new(".").join(folder))?.sync_all() } else { Ok(()) }
}

impl Journal {
    /// Makes the folder if need be, locks it, and returns what it holds. A torn last record is cut off.
    pub fn open(folder: &Path) -> Result<(Self, Option<Kept>)> {
        let create = || {
            if !folder.is_dir() {
                fs::create_dir_all(folder)?;
                sync_folder(folder.parent().unwrap_or(folder))?;
            }
            File::options().create(true).append(true).open(folder.join("lock"))
        };
        let lock = create().map_err(|error| failure(error, folder))?;
        lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => Error::new("another process is using this state folder").in_file(folder),
            TryLockError::Error(error) => failure(error, folder),
        })?;
        let mut journal =
            Self { folder: folder.into(), _lock: lock, file: None, next_number: 0, len: 0, snapshot_len: 0 };
        let kept = journal.recover().map_err(|error| error.in_file(folder))?;
        Ok((journal, kept))
    }

    /// What follows the mark and the version in one of the two files, if that exists.
    fn read(&self, (name, mark): (&str, &[u8; 8])) -> Result<Option<Vec<u8>>> {
        let mut bytes = match fs::read(self.folder.join(name)) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            read => read.map_err(|error| failure(error, &self.folder.join(name)))?,
        };
        match bytes.strip_prefix(mark).and_then(<[u8]>::first_chunk).map(|version| u32::from_le_bytes(*version)) {
            Some(VERSION) => Ok(Some(bytes.split_off(START))),
            Some(version) => bail!(
                "the {name} has version {version}, and this Hypertide reads {VERSION}: it needs a newer one, or is damaged"
            ),
            None => bail!("the start of the {name} is damaged, or this is no state folder of Hypertide"),
        }
    }

    fn recover(&mut self) -> Result<Option<Kept>> {
        let (stored, journal) = match (self.read(SNAPSHOT)?, self.read(JOURNAL)?) {
            (Some(snapshot), Some(journal)) => (snapshot, journal),
            (Some(_), None) => bail!("the state folder is damaged: its journal is missing"),
            (None, Some(journal)) if !journal.is_empty() => {
                bail!("the state folder is damaged: its snapshot is missing")
            }
            (None, _) => return Ok(None),
        };
        let Some((first, snapshot)) = read_record(&stored) else {
            bail!("the snapshot is damaged or cut short: its checksum is wrong");
        };
        let (mut kept, mut at) = (Kept { snapshot: snapshot.to_vec(), records: Vec::new(), note: None }, 0);
        while let Some((number, contents)) = read_record(&journal[at..]) {
            if number == first + kept.records.len() as u64 {
                kept.records.push(contents.to_vec());
            } else if number >= first {
                bail!("the journal is damaged, or belongs to another snapshot: its records do not follow on");
            }
            at += HEAD + contents.len();
        }
        if !is_last(&journal[at..]) {
            bail!("the journal is damaged at byte {}, before its last record: a checksum is wrong", START + at);
        }
        (self.next_number, self.len) = (first + kept.records.len() as u64, (START + at) as u64);
        self.snapshot_len = stored.len() as u64;
        let path = self.folder.join(JOURNAL.0);
        if at < journal.len() {
            let cut = File::options().write(true).open(&path).and_then(|file| file.set_len(self.len));
            cut.map_err(|error| failure(error, &path))?;
            kept.note =
                Some(format!("the last record of the journal is torn, and was dropped ({} bytes)", journal.len() - at));
        }
        // What a killed process wrote and had not yet synced is about to be printed.
        let file = File::options().append(true).open(&path).and_then(|file| file.sync_data().map(|()| file));
        self.file = Some(file.map_err(|error| failure(error, &path))?);
        sync_folder(&self.folder)?;
        Ok(Some(kept))
    }

    /// Adds a record, which has reached the disk when this returns. There must be a snapshot.
    pub fn append(&mut self, contents: &[u8]) -> Result<()> {
        let file = self.file.as_mut().expect("a snapshot comes first");
        let record = [&head(self.next_number, contents)[..], contents].concat();
        if let Err(error) = file.write_all(&record).and_then(|()| file.sync_data()) {
            // If this fails too, the record is dropped as torn at the next start.
            let _ = file.set_len(self.len);
            return Err(failure(error, &self.folder.join(JOURNAL.0)));
        }
        (self.next_number, self.len) = (self.next_number + 1, self.len + record.len() as u64);
        Ok(())
    }

    /// Whether the next snapshot is due. Since the journal is no larger than a snapshot, neither is the work of a start.
    pub fn is_long(&self) -> bool {
        self.len > self.snapshot_len.max(SMALLEST_FOLD)
    }

    /// Replaces the snapshot with one that has all records so far, and empties the journal.
    pub fn fold(&mut self, snapshot: &[u8]) -> Result<()> {
        // A snapshot without a journal means damage, so the first journal comes first. Windows renames no open file.
        if self.file.take().is_none() {
            self.replace(JOURNAL, [&[], &[]])?;
        }
        self.replace(SNAPSHOT, [&head(self.next_number, snapshot), snapshot])?;
        self.replace(JOURNAL, [&[], &[]])?;
        let path = self.folder.join(JOURNAL.0);
        self.file = Some(File::options().append(true).open(&path).map_err(|error| failure(error, &path))?);
        (self.len, self.snapshot_len) = (START as u64, (HEAD + snapshot.len()) as u64);
        Ok(())
    }

    fn replace(&self, (name, mark): (&str, &[u8; 8]), [head, contents]: [&[u8]; 2]) -> Result<()> {
        let (path, new) = (self.folder.join(name), self.folder.join(name).with_extension("new"));
        let write = || {
            let mut file = File::create(&new)?;
            file.write_all(&[mark, &VERSION.to_le_bytes()[..], head].concat())?;
            file.write_all(contents)?;
            file.sync_all()?;
            drop(file);
            fs::rename(&new, &path)?;
            sync_folder(&self.folder)
        };
        write().inspect_err(|_| _ = fs::remove_file(&new)).map_err(|error| failure(error, &path))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RECORDS: [&[u8]; 3] = [b"first", b"", b"the third"];

    fn filled() -> (tempfile::TempDir, Vec<u8>) {
        let folder = tempfile::tempdir().unwrap();
        let (mut journal, _) = Journal::open(folder.path()).unwrap();
        journal.fold(b"start").unwrap();
        RECORDS.iter().for_each(|record| journal.append(record).unwrap());
        let bytes = fs::read(folder.path().join("journal")).unwrap();
        (folder, bytes)
    }

    fn reopened(folder: &Path, name: &str, bytes: &[u8]) -> Result<Kept> {
        fs::write(folder.join(name), bytes).unwrap();
        Journal::open(folder).map(|(_, kept)| kept.unwrap())
    }

    #[test]
    fn a_journal_cut_anywhere_keeps_its_whole_records() {
        let (folder, bytes) = filled();
        let ends = [START, START + 29, START + 53, bytes.len()];
        for len in START..=bytes.len() {
            let kept = reopened(folder.path(), "journal", &bytes[..len]).unwrap();
            assert_eq!(kept.records, RECORDS[..ends.partition_point(|&end| end <= len) - 1], "{len}");
            assert_eq!(kept.note.is_none(), ends.contains(&len));
        }
        let zeros_at_the_end = reopened(folder.path(), "journal", &[&bytes[..], &[0; 100]].concat()).unwrap();
        assert_eq!((zeros_at_the_end.records.len(), zeros_at_the_end.note.is_some()), (3, true));
    }

    #[test]
    fn a_wrong_bit_is_an_error_except_in_the_last_record() {
        let (folder, journal) = filled();
        let snapshot = fs::read(folder.path().join("snapshot")).unwrap();
        for (name, bytes, last) in [("journal", journal, START + 53), ("snapshot", snapshot, usize::MAX)] {
            for at in 0..bytes.len() {
                let mut wrong = bytes.clone();
                wrong[at] ^= 4;
                match reopened(folder.path(), name, &wrong) {
                    Ok(kept) => assert!(at >= last && kept.records.len() == 2 && kept.note.is_some(), "{name} {at}"),
                    Err(error) => assert!(at < last && error.to_string().contains("damaged"), "{name} {at}: {error}"),
                }
            }
        }
    }

    #[test]
    fn a_crash_between_the_two_renames_repeats_no_record() {
        let (folder, old) = filled();
        Journal::open(folder.path()).unwrap().0.fold(b"all three").unwrap();
        let kept = reopened(folder.path(), "journal", &old).unwrap();
        assert_eq!((&kept.snapshot[..], kept.records.len()), (&b"all three"[..], 0));
        Journal::open(folder.path()).unwrap().0.append(b"fourth").unwrap();
        assert_eq!(Journal::open(folder.path()).unwrap().1.unwrap().records, [b"fourth"]);
    }
}
