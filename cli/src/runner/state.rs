//! What `watch --state` keeps in its snapshot and its journal. `docs/streams.md` describes the format.

use std::path::Path;

use hypertide::frontend::Position;
use hypertide::io::{Dataset, Journal, Reader, UpdateText, Updates};
use serde::{Deserialize, Serialize};

use crate::failure::{Failure, Result, say, warn_of};
use crate::flags::Lengths;

/// The flags that a folder keeps, so that a restart need not repeat them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings {
    pub(crate) track: Vec<String>,
    pub(crate) graph: bool,
    pub(crate) directed: bool,
    pub(crate) time_format: Option<String>,
    #[serde(flatten)]
    pub(crate) lengths: Lengths,
}

/// The file that the batches come from. Of an update file, it says how many have been used, and their CRC-32.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Source {
    path: Option<String>,
    batches: u64,
    checksum: u32,
}

impl Source {
    fn of(path: &Path) -> Self {
        let path = Some(path)
            .filter(|path| path.is_file() && path.as_os_str() != "-")
            .and_then(|path| path.canonicalize().ok());
        Self { path: path.map(|path| path.display().to_string()), ..Self::default() }
    }

    fn count(&mut self, lines: &str) {
        let mut hasher = crc32fast::Hasher::new_with_initial(self.checksum);
        hasher.update(lines.as_bytes());
        hasher.update(b"commit\n");
        (self.batches, self.checksum) = (self.batches + 1, hasher.finalize());
    }
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Position")]
struct StoredPosition {
    origin: Option<i64>,
    latest: Option<i64>,
    horizon: Option<i64>,
    sealed: Option<i64>,
    after: Option<i64>,
    windows: u64,
    taken: u64,
    late: u64,
    #[serde(skip)]
    is_over: bool,
}

/// The first section of a snapshot.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Head {
    pub(super) settings: Settings,
    source: Source,
    /// The number of the last batch, and how many of its deletions were ignored.
    pub(super) batch: u64,
    pub(super) ignored: usize,
    #[serde(with = "StoredPosition")]
    pub(super) position: Position,
}

/// One entry of the journal.
pub(super) enum Record {
    /// A batch of updates that has been applied.
    Lines(UpdateText),
    /// Events that have been read.
    Events(Box<Dataset>),
    /// The window with this end has been applied.
    Window(i64),
}

/// What a folder held at the start.
pub(super) struct Past {
    pub(super) head: Head,
    /// The store; or the events that have been pushed, and those that have not.
    pub(super) datasets: Vec<Dataset>,
    pub(super) records: Vec<Record>,
}

pub(crate) struct State {
    journal: Journal,
    /// The settings and the source of this run, and whether the snapshot has others.
    settings: Settings,
    source: Source,
    is_outdated: bool,
    pub(super) past: Option<Past>,
}

impl State {
    /// Locks a folder, and reads it.
    pub(crate) fn open(folder: &Path) -> Result<Self> {
        let (journal, kept) = Journal::open(folder)?;
        let mut state =
            Self { journal, settings: Settings::default(), source: Source::default(), is_outdated: true, past: None };
        let Some(kept) = kept else { return Ok(state) };
        kept.note.iter().for_each(|note| warn_of(folder, note));
        let read = || {
            Ok((
                read_snapshot(&kept.snapshot)?,
                kept.records.iter().map(|bytes| read_record(bytes, folder)).collect::<Result<_>>()?,
            ))
        };
        let ((head, datasets), records): (_, Vec<_>) =
            read().map_err(|failure: Failure| failure.within(folder.display()))?;
        (state.settings, state.source, state.is_outdated) = (head.settings.clone(), head.source.clone(), false);
        for record in &records {
            if let Record::Lines(text) = record {
                state.source.count(text.lines());
            }
        }
        Ok(Self { past: Some(Past { head, datasets, records }), ..state })
    }

    /// The failure for contents that pass their checksums, and yet make no sense.
    pub(super) fn mismatch() -> Failure {
        Failure::Input("the state is damaged: its snapshot and its journal do not fit together".into())
    }

    /// The settings that the folder has, unless it is new.
    pub(crate) fn kept_settings(&self) -> Option<&Settings> {
        self.past.as_ref().map(|past| &past.head.settings)
    }

    pub(crate) fn set_settings(&mut self, settings: Settings) {
        self.is_outdated |= settings != self.settings;
        self.settings = settings;
    }

    /// Notes where the events of this run come from. Returns whether that is the file of the run before.
    pub(super) fn read_events_of(&mut self, path: &Path) -> bool {
        let source = Source::of(path);
        let is_same = source.path.is_some() && source.path == self.source.path;
        self.set_source(source);
        is_same
    }

    /// Opens the updates of this run. If they are the file of the run before, it passes over the batches that were used.
    pub(super) fn read_updates_of(&mut self, path: &Path, open: impl Fn(&Path) -> Result<Updates>) -> Result<Updates> {
        let (mut source, used) = (Source::of(path), self.source.batches);
        if source.path.is_some() && source.path == self.source.path && used > 0 {
            let mut updates = open(path)?;
            updates.by_ref().take(used as usize).map_while(Result::ok).for_each(|text| source.count(text.lines()));
            if source == self.source {
                say("note", format_args!("{}: the state has its first {used} batches already", path.display()));
                return Ok(updates);
            }
            warn_of(path, "it has changed since the last run, so all its batches are taken as new");
        }
        self.set_source(Source::of(path));
        open(path)
    }

    fn set_source(&mut self, source: Source) {
        // Nothing is ever passed over in a pipe, so one is like another.
        if source.path.is_some() || self.source.path.is_some() {
            self.is_outdated |= source != self.source;
            self.source = source;
        }
    }

    /// Adds a record, which has reached the disk when this returns.
    pub(super) fn append(&mut self, record: &Record) -> Result {
        let bytes = match record {
            Record::Lines(text) => {
                self.source.count(text.lines());
                [b"U", text.lines().as_bytes()].concat()
            }
            Record::Events(piece) => [&b"E"[..], &piece.to_snapshot()?].concat(),
            Record::Window(end) => [&b"W"[..], &end.to_le_bytes()].concat(),
        };
        // Until there is a snapshot of this run's settings, that will have what has happened.
        if self.is_outdated { Ok(()) } else { Ok(self.journal.append(&bytes)?) }
    }

    pub(super) fn needs_snapshot(&self) -> bool {
        self.is_outdated || self.journal.is_long()
    }

    pub(super) fn write_snapshot(
        &mut self,
        (batch, ignored): (u64, usize),
        position: Position,
        datasets: &[Dataset],
    ) -> Result {
        let (settings, source) = (self.settings.clone(), self.source.clone());
        let head = Head { settings, source, batch, ignored, position };
        let mut bytes = Vec::new();
        let head = Ok(serde_json::to_vec(&head).expect("the head has only text and numbers"));
        for section in [head].into_iter().chain(datasets.iter().map(Dataset::to_snapshot)) {
            let section = section?;
            bytes.extend((section.len() as u64).to_le_bytes());
            bytes.extend(section);
        }
        self.journal.fold(&bytes)?;
        self.is_outdated = false;
        Ok(())
    }
}

fn read_dataset(bytes: &[u8]) -> Result<Dataset> {
    Ok(Reader::new().read_from(bytes, "its snapshot")?)
}

fn read_snapshot(mut bytes: &[u8]) -> Result<(Head, Vec<Dataset>)> {
    let mut sections = std::iter::from_fn(|| {
        let (len, rest) = bytes.split_first_chunk()?;
        let section;
        (section, bytes) = rest.split_at_checked(u64::from_le_bytes(*len).try_into().ok()?)?;
        Some(section)
    });
    let head = sections.next().and_then(|head| serde_json::from_slice(head).ok()).ok_or_else(State::mismatch)?;
    Ok((head, sections.map(read_dataset).collect::<Result<_>>()?))
}

fn read_record(bytes: &[u8], folder: &Path) -> Result<Record> {
    let record = match bytes.split_first() {
        Some((b'U', text)) => {
            str::from_utf8(text).ok().map(|text| Record::Lines(UpdateText::of_lines(text.into(), folder)))
        }
        Some((b'E', piece)) => Some(Record::Events(read_dataset(piece)?.into())),
        Some((b'W', end)) => end.try_into().ok().map(|end| Record::Window(i64::from_le_bytes(end))),
        _ => None,
    };
    record.ok_or_else(State::mismatch)
}
