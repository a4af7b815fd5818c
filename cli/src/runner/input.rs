//! What a command starts from, with its flags checked: its file, the first event of a pipe, a state folder, or nothing.

use std::path::Path;

use hypertide::frontend::Need;
use hypertide::io::{Caveats, Dataset, Duplicates, Kind, Labels, Reader, Timeline, Updates};
use hypertide::{Key, Vertex};

use super::events::{self, Deliveries};
use super::state::State;
use super::windows::window;
use crate::failure::{Failure, Result, warn};
use crate::flags::{Backend, Shared, read, start_threads};

pub(crate) struct Input<'a> {
    pub(crate) flags: &'a Shared,
    pub(crate) dataset: Dataset,
    /// Whether files are written at the end, which a closed pipe must not prevent.
    pub(crate) writes_files: bool,
    /// Whether `dataset` has no say on which vertices there will be.
    pub(super) is_open_ended: bool,
    /// The file, if it is replayed a piece at a time. Then `dataset` has only its ids.
    pub(super) timeline: Option<Timeline>,
    /// The events, unless they are those of `dataset` or `timeline`.
    pub(super) events: Option<Deliveries>,
    pub(super) updates: Option<Updates>,
    pub(super) state: Option<State>,
    /// The vertices that flags name, which a result needs from the start.
    pub(crate) named: Vec<Vertex>,
    /// The vertices that a result knows by their numbers.
    pub(crate) remembered: Vec<Vertex>,
}

impl<'a> Input<'a> {
    /// Reads the file. If the state has a past, that takes its place, unless it is a file of events.
    pub(crate) fn read(flags: &'a Shared, needs: &[Need], mut state: Option<State>) -> Result<Self> {
        check_flags(flags)?;
        start_threads(flags.threads)?;
        let open = |path: &Path| {
            let updates = Updates::open(path)?;
            Ok(if let Some(encoding) = &flags.reading.encoding { updates.encoding(encoding)? } else { updates })
        };
        let updates = flags.updates.as_ref().map(|path| match &mut state {
            Some(state) => state.read_updates_of(path, open),
            None => open(path),
        });
        let (updates, has_window) = (updates.transpose()?, flags.lengths.window.is_some());
        let needs: Vec<Need> = needs.iter().copied().chain(has_window.then_some(Need::Times)).collect();
        let (reader, mut dataset) = (reader(flags, &needs, state.is_some())?, Dataset::default());
        dataset.kind = flags.reading.kind(&needs);
        let (writes_files, (named, remembered)) = (flags.plot.is_some() || flags.save.is_some(), Default::default());
        let (timeline, events, is_open_ended) = (None, None, true);
        let mut input =
            Self { flags, dataset, writes_files, is_open_ended, timeline, events, updates, state, named, remembered };

        let past = input.state.as_mut().and_then(|state| state.past.as_mut());
        match (&flags.file, past) {
            (_, Some(past)) if !has_window => input.dataset = past.datasets.pop().ok_or_else(State::mismatch)?,
            (file, Some(past)) => {
                let kept = past.datasets.first().ok_or_else(State::mismatch)?;
                let (kind, labels) = (kept.kind, kept.labels.unit_only());
                if let Some(file) = file.as_ref().filter(|_| flags.is_live()) {
                    input.events = Some(events::of_pipe(None, reader.arrivals(file)?, file));
                } else if let Some(file) = file {
                    input.read_file(&reader, file, &needs)?;
                    input.events = Some(events::of_file(&mut input.dataset, input.timeline.take(), true)?);
                }
                input.dataset = Dataset::from_hypergraph(Default::default(), labels);
                (input.dataset.kind, input.is_open_ended) = (kind, true);
            }
            (Some(file), None) if flags.is_live() => input.await_first_event(&reader, file)?,
            (Some(file), None) => input.read_file(&reader, file, &needs)?,
            (None, None) => input.dataset.labels.set_time_decimals(flags.reading.time_decimals()),
        }
        // Bad lengths are refused before any work.
        window(&flags.lengths, flags.reading.time_format.as_deref(), &input.dataset.labels).map(|_| input)
    }

    fn read_file(&mut self, reader: &Reader, file: &Path, needs: &[Need]) -> Result {
        let has_window = self.flags.lengths.window.is_some();
        match has_window.then(|| reader.timeline(file)).flatten() {
            Some((timeline, labels)) => (self.timeline, self.dataset.labels) = (Some(timeline), labels),
            None => self.dataset = read(reader, file)?,
        }
        self.is_open_ended = false;
        if self.dataset.labels.has_directions() && self.dataset.kind != Kind::DirectedGraph {
            warn("the file's pins have directions, which this result ignores");
        }
        if needs.contains(&Need::Times) {
            check_times(&self.dataset).map_err(|failure| failure.within(file.display()))?;
        }
        match (self.dataset.updates.is_empty(), has_window, self.state.is_some()) {
            (false, true, _) => Err(Failure::usage("a dynamic file holds updates, and cannot be replayed as a window")),
            (false, _, true) => {
                Err(Failure::usage("with --state, convert a dynamic file to updates, and give --updates"))
            }
            _ => Ok(()),
        }
    }

    /// The first event tells whether times are dates, and how finely they are kept.
    fn await_first_event(&mut self, reader: &Reader, file: &Path) -> Result {
        let mut arrivals = reader.arrivals(file)?;
        let (first, labels) = (arrivals.next().transpose()?, &mut self.dataset.labels);
        match &first {
            Some(first) => *labels = first.labels.unit_only(),
            // No event has come, so none speaks against lengths that have units.
            None => labels.set_dated(),
        }
        if self.flags.reading.time_resolution.is_none() {
            labels.fit_lengths(
                [&self.flags.lengths.window, &self.flags.lengths.step].into_iter().flatten().map(String::as_str),
            );
        }
        self.events = Some(events::of_pipe(first, arrivals, file));
        Ok(())
    }

    /// The vertex that a flag names. It must be in the file, if that has all vertices.
    pub(crate) fn vertex(&mut self, id: &str) -> Result<Vertex> {
        let vertex = match self.is_open_ended {
            true => self.dataset.labels.parse_vertex(id)?,
            false => known_vertex(&mut self.dataset, self.timeline.as_ref(), id, self.flags.name())?,
        };
        self.named.push(vertex);
        Ok(vertex)
    }

    /// Whether `dataset` has each vertex that a flag may name.
    pub(crate) fn has_all_vertices(&self) -> bool {
        !self.is_open_ended && self.timeline.is_none()
    }

    /// The length of time that a flag gives, in the file's unit. Without a file, a unit says that times are dates.
    pub(crate) fn duration(&mut self, text: &str) -> Result<i64> {
        if self.flags.file.is_none() && self.flags.lengths.window.is_none() && text.ends_with(char::is_alphabetic) {
            self.dataset.labels.set_dated();
        }
        self.dataset.labels.duration(text).map_err(Failure::usage)
    }

    /// What a result may leave unused.
    pub(crate) fn caveats(&self) -> Caveats {
        self.timeline.as_ref().map_or_else(|| self.dataset.caveats(), Timeline::caveats)
    }

    /// Whether there may be batches after batch 0.
    pub(crate) fn has_batches(&self) -> bool {
        let flags = self.flags;
        flags.is_watch() || flags.lengths.window.is_some() || self.updates.is_some() || !self.dataset.updates.is_empty()
    }
}

fn check_flags(flags: &Shared) -> Result {
    if flags.name().as_os_str() == "-" && flags.updates == flags.file {
        return Err(Failure::usage("the file and --updates cannot both be standard input"));
    }
    flags.plot.iter().try_for_each(|path| hypertide::io::plot::check_name(path).map_err(Failure::usage))?;
    flags.plot.iter().chain(&flags.save).try_for_each(|path| check_folder(path))?;
    if flags.wants_chains() && flags.backend != Backend::Cpu {
        return Err(Failure::usage("--layout chains and --follow-chains need --backend cpu"));
    }
    Ok(())
}

fn reader(flags: &Shared, needs: &[Need], has_state: bool) -> Result<Reader> {
    let (reading, lengths) = (&flags.reading, &flags.lengths);
    let reader = if flags.save.is_some() || has_state { reading.lossless_reader(needs) } else { reading.reader(needs) };
    if lengths.window.is_none() {
        Labels::default()
            .span([&lengths.from, &lengths.until].map(Option::as_deref), reading.time_format.as_deref())
            .map_err(Failure::usage)?;
        return Ok(reader.start(lengths.from.as_deref()).until(lengths.until.as_deref()));
    }
    if reading.duplicates.is_some_and(|rule| rule != Duplicates::Last) {
        return Err(Failure::usage("in a window an edge has its latest weight, so --duplicates can only be last"));
    }
    Ok(if reading.kind(needs) == Kind::Hypergraph { reader } else { reader.duplicates(Duplicates::Last) })
}

/// Checks that each hyperedge has a time.
pub(crate) fn check_times(Dataset { data, labels, .. }: &Dataset) -> Result {
    if data.times.is_empty() && !data.members.is_empty() {
        let hint = "each line needs ids, a tab and a time (--format timed), or a time in column 3 (--format snap)";
        return Err(Failure::Input(format!("the file has no times: {hint}")));
    }
    let Some(index) = data.times.iter().position(Option::is_none) else { return Ok(()) };
    let key = data.keys.get(index).copied().unwrap_or(Key(index as u64));
    Err(Failure::explained(hypertide::Error::MissingTime(key), labels))
}

/// The vertex with this id, which must be in the dataset or in the timeline that it stands for.
pub(crate) fn known_vertex(
    dataset: &mut Dataset,
    timeline: Option<&Timeline>,
    id: &str,
    file: &Path,
) -> Result<Vertex> {
    let (vertex, pieces) = (dataset.labels.parse_vertex(id)?, timeline.map(Timeline::pieces).transpose()?);
    if !dataset.mentions(vertex)
        && !pieces.into_iter().flatten().map_while(Result::ok).any(|piece| piece.mentions(vertex))
    {
        return Err(Failure::Input(format!("unknown vertex {id}: it is not in {}", file.display())));
    }
    Ok(vertex)
}

/// Checks a file that is to be written, so that a long run does not end in a missing folder.
pub(crate) fn check_folder(path: &Path) -> Result {
    if path.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        return Err(Failure::Input(format!("{}: its folder does not exist", path.display())));
    }
    Ok(())
}
