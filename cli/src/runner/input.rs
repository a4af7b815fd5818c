//! A command's file, read, with its flags checked.

use std::path::Path;

use hypertide::frontend::Need;
use hypertide::io::{Caveats, Dataset, Duplicates, Kind, Timeline, Updates};
use hypertide::{Key, Vertex, Window};

use crate::failure::{Failure, Result, warn};
use crate::flags::{Backend, Shared, read, start_threads};

pub(crate) struct Input<'a> {
    pub(crate) flags: &'a Shared,
    pub(crate) dataset: Dataset,
    /// Whether files are written at the end, which a closed pipe must not prevent.
    pub(crate) writes_files: bool,
    /// The file, if it is replayed a piece at a time. Then `dataset` has only its ids.
    pub(super) timeline: Option<Timeline>,
    pub(super) updates: Option<Updates>,
    pub(super) window: Option<Window>,
    /// The vertices that flags name, which a result needs from the start.
    pub(crate) named: Vec<Vertex>,
}

impl<'a> Input<'a> {
    pub(crate) fn read(flags: &'a Shared, needs: &[Need]) -> Result<Self> {
        if flags.file.as_os_str() == "-" && flags.updates.as_ref() == Some(&flags.file) {
            return Err(Failure::usage("the file and --updates cannot both be standard input"));
        }
        flags.plot.iter().try_for_each(|path| hypertide::io::plot::check_name(path).map_err(Failure::usage))?;
        flags.plot.iter().chain(&flags.save).try_for_each(|path| check_folder(path))?;
        if flags.wants_chains() && flags.backend != Backend::Cpu {
            return Err(Failure::usage("--layout chains and --follow-chains need --backend cpu"));
        }
        start_threads(flags.threads)?;
        let updates = match (flags.updates.as_ref().map(Updates::open).transpose()?, &flags.reading.encoding) {
            (Some(updates), Some(encoding)) => Some(updates.encoding(encoding)?),
            (updates, _) => updates,
        };

        let needs: Vec<Need> = needs.iter().copied().chain(flags.window.as_ref().map(|_| Need::Times)).collect();
        let mut reader =
            if flags.save.is_some() { flags.reading.lossless_reader(&needs) } else { flags.reading.reader(&needs) };
        if flags.window.is_some() {
            if flags.reading.duplicates.is_some_and(|rule| rule != Duplicates::Last) {
                return Err(Failure::usage(
                    "in a window an edge has its latest weight, so --duplicates can only be last",
                ));
            }
            if flags.reading.kind(&needs) != Kind::Hypergraph {
                reader = reader.duplicates(Duplicates::Last);
            }
        }
        let (dataset, timeline) = match flags.window.as_ref().and_then(|_| reader.timeline(&flags.file)) {
            Some((timeline, labels)) => {
                let mut dataset = Dataset::from_hypergraph(Default::default(), labels);
                dataset.kind = flags.reading.kind(&needs);
                (dataset, Some(timeline))
            }
            None => (read(&reader, &flags.file)?, None),
        };
        if dataset.labels.has_directions() && dataset.kind != Kind::DirectedGraph {
            warn("the file's pins have directions, which this result ignores");
        }
        let writes_files = flags.plot.is_some() || flags.save.is_some();
        let mut input = Self { flags, dataset, writes_files, timeline, updates, window: None, named: Vec::new() };
        if needs.contains(&Need::Times) {
            check_times(&input.dataset).map_err(|failure| failure.within(flags.file.display()))?;
        }
        if let Some((width, step)) = flags.window.as_ref().zip(flags.step.as_ref()) {
            if !input.dataset.updates.is_empty() {
                return Err(Failure::usage("a dynamic file holds updates, and cannot be replayed as a window"));
            }
            let length = |text| input.dataset.labels.exact_duration(text).map_err(Failure::usage);
            input.window = Some(Window::new(length(width)?, length(step)?).map_err(Failure::usage)?);
        }
        Ok(input)
    }

    /// The vertex that a flag names. It must be in the file.
    pub(crate) fn vertex(&mut self, id: &str) -> Result<Vertex> {
        let vertex = known_vertex(&mut self.dataset, self.timeline.as_ref(), id, &self.flags.file)?;
        self.named.push(vertex);
        Ok(vertex)
    }

    /// The length of time that a flag gives, in the file's unit.
    pub(crate) fn duration(&self, text: &str) -> Result<i64> {
        self.dataset.labels.duration(text).map_err(Failure::usage)
    }

    /// What a result may leave unused.
    pub(crate) fn caveats(&self) -> Caveats {
        self.timeline.as_ref().map_or_else(|| self.dataset.caveats(), Timeline::caveats)
    }

    /// Whether there may be batches after batch 0.
    pub(crate) fn has_batches(&self) -> bool {
        self.window.is_some() || self.updates.is_some() || !self.dataset.updates.is_empty()
    }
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
