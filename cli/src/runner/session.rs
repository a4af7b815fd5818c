//! Stores with their tracked results, followed through the batches.

use std::mem::take;
use std::time::{Duration, Instant};

use hypertide::frontend::{AnyBatch, AnyLive, Notice, Report, Sweeps, Value};
use hypertide::io::{Dataset, Format, Kind, Labels};
use hypertide::{EdgeBatch, Vertex};

use super::feed::Feed;
use super::input::Input;
use super::line::Fields;
use super::output::{Output, Part};
use super::progress::Progress;
use super::state::{Past, Record, State};
use super::store::{Form, Stores, report_loops};
use super::windows::{Windows, window};
use super::{events, signals};
use crate::failure::{Failure, Result, say, warn};
use crate::flags::{Layout, Shared};

type Describe<'a> = dyn Fn(&AnyLive) -> hypertide::Result<Report<'_>> + 'a;

/// A result that the lines show.
pub(crate) struct Followed<'a> {
    part: Part,
    on_graph: bool,
    describe: Box<Describe<'a>>,
}

impl<'a> Followed<'a> {
    /// `describe` makes its report from its store, which is the graph if there are two and it runs `on_graph`.
    pub(crate) fn new(
        part: Part,
        on_graph: bool,
        describe: impl Fn(&AnyLive) -> hypertide::Result<Report<'_>> + 'a,
    ) -> Self {
        Self { part, on_graph, describe: Box::new(describe) }
    }
}

pub(crate) struct Session<'a> {
    pub(crate) stores: Stores,
    pub(crate) labels: Labels,
    flags: &'a Shared,
    /// What the file was read as. A graph may be stored as a hypergraph of pairs.
    kind: Kind,
    /// The ends of the file's hyperedges by their arrivals, since a store keeps none.
    ends: Vec<(u64, i64)>,
    feed: Feed,
    state: Option<State>,
    has_batches: bool,
    writes_files: bool,
    /// Vertices that flags name but the first batch lacks. They are in the store only until results start.
    placeholders: Vec<Vertex>,
    /// The vertices that results know by their numbers, and when the ids of others are forgotten.
    remembered: Vec<Vertex>,
    sweeps: Sweeps,
    progress: Progress,
    /// The number of the current batch, the deletions that it ignored, and the end of its window.
    batch: u64,
    ignored: usize,
    time: Option<i64>,
    /// The work on the store and the results since the last line.
    spent: Duration,
}

impl<'a> Session<'a> {
    /// Builds the stores of the first line: those of batch 0, or of the last batch that the state has.
    pub(crate) fn open(mut input: Input<'a>, form: Form) -> Result<Self> {
        let (flags, has_batches) = (input.flags, input.has_batches());
        let mut past = input.state.as_mut().and_then(|state| state.past.take());
        if input.dataset.kind == Kind::DirectedGraph && form != Form::Graph {
            if form == Form::Both || past.is_some() {
                return Err(Failure::usage("motifs, triads and trusses take a graph as undirected: watch them apart"));
            }
            warn("this command takes the graph as undirected, in its updates and snapshots too");
            input.dataset.kind = Kind::Graph;
        }
        let in_file = |failure: Failure| failure.within(flags.name().display());
        let (batch, ignored) = past.as_ref().map_or((0, 0), |past| (past.head.batch, past.head.ignored));
        let feed = feed(&mut input, &mut past).map_err(in_file)?;
        let Input { mut dataset, writes_files, state, named, remembered, .. } = input;
        let (ends, progress) = (dataset.ends_by_arrival(), Progress::new());
        let (mut stores, spent) = Stores::build(flags, &mut dataset, form, has_batches).map_err(in_file)?;
        stores.set_monitor(&progress.monitor());
        let mut session = Self {
            stores,
            sweeps: Sweeps::new(dataset.labels.named()),
            labels: dataset.labels,
            flags,
            kind: dataset.kind,
            ends,
            feed,
            state,
            has_batches,
            writes_files,
            placeholders: named,
            remembered,
            progress,
            batch,
            ignored,
            time: None,
            spent,
        };
        session.catch_up(past.map_or(Vec::new(), |past| past.records))?;
        session.placeholders.retain(|&vertex| session.stores.main.degree(vertex).is_err());
        session.move_placeholders(EdgeBatch::insert_vertex)?;
        session.arrange().map(|()| session)
    }

    /// Applies the first window, or the batches that the journal has.
    fn catch_up(&mut self, records: Vec<Record>) -> Result {
        if self.feed.windows().is_some() {
            self.advance()?;
            self.batch = self.feed.windows().map_or(0, Windows::number);
        }
        for record in records {
            let Record::Lines(text) = record else { return Err(State::mismatch()) };
            let batch = AnyBatch::parse(&text, self.kind, &mut self.labels)?;
            (self.batch, self.ignored) = (self.batch + 1, self.timed(|stores| stores.apply(&batch))?.ignored());
        }
        Ok(())
    }

    /// Lays the store out along chains, or has traversals follow them, if the flags say so.
    fn arrange(&mut self) -> Result {
        let (flags, chains) = (self.flags, self.flags.chains());
        if flags.wants_chains() && self.stores.main.kind() != Kind::Hypergraph {
            return Err(Failure::usage("--layout chains and --follow-chains are for hypergraphs, not graphs"));
        }
        self.timed(|stores| {
            let AnyLive::Hypergraph(live) = &mut stores.main else { return Ok(()) };
            if flags.layout == Layout::Chains {
                live.lay_out(chains)?;
            }
            if flags.follow_chains { live.schedule(Some(chains)) } else { Ok(()) }
        })
    }

    /// Gives this advice once, with the expected time, if an exact count from now on is going to be long.
    pub(crate) fn advise_if_long(&mut self, advice: String) {
        self.progress.set_notice(Notice::new(advice));
        self.stores.set_monitor(&self.progress.monitor());
    }

    /// Prints a line for the first batch and one after each other. Then writes the snapshot and the picture. The
    /// snapshot is written even if a signal or a failure ends the batches, and then has the last whole one.
    pub(crate) fn follow(&mut self, results: &[Followed<'_>]) -> Result {
        if self.has_batches && (self.flags.save.is_some() || self.flags.plot.is_some()) {
            signals::catch()?;
            self.stores.set_monitor(&self.progress.monitor());
        }
        self.move_placeholders(EdgeBatch::delete_vertex)?;
        let parts = results.iter().map(|result| result.part.clone()).collect();
        let mut output = Output::new(self.flags, parts, self.has_batches, self.writes_files);
        let ended = self.print_all(results, &mut output).map_err(|failure| signals::check().err().unwrap_or(failure));
        self.feed.windows().inspect(|windows| windows.report_late());
        if let Some(path) = &self.flags.save {
            let saved = self.dataset().and_then(|dataset| Ok(dataset.write(path, Some(Format::Tide))?));
            match (&ended, saved) {
                (Err(_), Ok(_)) => {
                    say("note", format_args!("{} has the state after batch {}", path.display(), self.batch))
                }
                (Err(Failure::Input(cause)), saved) => saved.map(drop).inspect_err(|_| say("error", cause))?,
                (_, saved) => saved.map(drop)?,
            }
        }
        if matches!(ended, Ok(()) | Err(Failure::Interrupted(_))) {
            output.finish(&self.labels)?;
        }
        ended
    }

    fn print_all(&mut self, results: &[Followed<'_>], output: &mut Output<'_>) -> Result {
        if self.flags.is_live() && self.time.is_none() {
            // No event has come, so there is no window.
            return Ok(());
        }
        for line in 0_u64.. {
            self.keep_snapshot()?;
            let describe = |result: &Followed<'_>| (result.describe)(self.stores.get(result.on_graph));
            let reports = results.iter().map(describe).collect::<hypertide::Result<Vec<_>>>();
            let reports = reports.map_err(|error| Failure::explained(error, &self.labels))?;
            reports.iter().flat_map(|report| &report.notes).filter(|_| line == 0).for_each(warn);
            output.print(self.frame(), reports, &self.labels)?;
            self.spent = Duration::ZERO;
            self.forget_ids();
            signals::check()?;
            let Some(record) = self.advance()? else { break };
            self.batch += 1;
            self.state.as_mut().map(|state| state.append(&record)).transpose()?;
        }
        Ok(())
    }

    /// The fields that come before those of the results, and those that come after.
    fn frame(&self) -> [Fields; 2] {
        let (mut before, sizes) = (vec![("batch", self.batch.into())], self.stores.main.sizes());
        if let Some(time) = self.time {
            before.push(("time", time.into()));
            if self.labels.time_decimals() > 0 {
                let fraction = format!("1e-{}", self.labels.time_decimals());
                before.push(("time_unit", self.labels.time_unit().unwrap_or(&fraction).into()));
            }
            before.extend(self.labels.date(time).map(|date| ("date", Value::Text(date))));
        }
        before.push(("vertices", sizes.vertices.into()));
        before.push((if self.kind == Kind::Hypergraph { "hyperedges" } else { "edges" }, sizes.edges.into()));
        let ignored = (self.has_batches && self.time.is_none()).then(|| ("ignored", self.ignored.into()));
        let late = self.feed.windows().filter(|_| self.flags.is_watch()).map(|windows| ("late", windows.late().into()));
        [before, ignored.into_iter().chain(late).chain([("seconds", self.spent.as_secs_f64().into())]).collect()]
    }

    /// Folds the journal into a snapshot, if one is due.
    fn keep_snapshot(&mut self) -> Result {
        if !self.state.as_ref().is_some_and(State::needs_snapshot) {
            return Ok(());
        }
        let (position, datasets) = match self.feed.windows() {
            Some(windows) => windows.contents(&self.labels).map(|(position, both)| (position, Vec::from(both)))?,
            None => (Default::default(), vec![self.dataset()?]),
        };
        let last = (self.batch, self.ignored);
        self.state.as_mut().map_or(Ok(()), |state| state.write_snapshot(last, position, &datasets))
    }

    /// Keeps the labels from growing with a stream of ever new ids. A picture may need any id to the end.
    fn forget_ids(&mut self) {
        let windows = self.feed.windows();
        let is_needed = self.flags.plot.is_some() || windows.is_some_and(|windows| windows.shares_labels);
        if self.sweeps.is_due(self.labels.named()) && !is_needed {
            let awaited = windows.into_iter().flat_map(Windows::awaited).chain(self.remembered.iter().copied());
            let (vertices, keys) = (self.stores.main.vertices(), self.stores.main.keys());
            let visited = vertices.len() + keys.len();
            self.labels.keep_only(vertices.into_iter().chain(awaited), keys.into_iter());
            self.sweeps = Sweeps::after(self.labels.named(), visited);
        }
    }

    /// All that is stored, as the kind that the file was read as.
    fn dataset(&self) -> Result<Dataset> {
        self.as_read(self.stores.main.dataset(self.labels.clone())?)
    }

    /// Makes a graph of a hypergraph of pairs, if the file was read as a graph. A hypergraph gets its ends back.
    pub(crate) fn as_read(&self, mut dataset: Dataset) -> Result<Dataset> {
        if self.kind == Kind::Hypergraph {
            dataset.restore_ends(&self.ends);
        }
        Ok(if dataset.kind == self.kind { dataset } else { Dataset::from_graph(dataset.to_graph()?, dataset.labels) })
    }

    /// Applies the next batch, if there is one, and returns its record.
    fn advance(&mut self) -> Result<Option<Record>> {
        let next = self.feed.next(self.kind, &mut self.labels, self.state.as_mut())?;
        let Some((record, batch)) = next else { return Ok(None) };
        let source = self.flags.updates.as_deref().unwrap_or(self.flags.name());
        let applied = self.timed(|stores| stores.apply(&batch)).map_err(|failure| failure.within(source.display()))?;
        report_loops(applied.self_loops());
        self.ignored = applied.ignored();
        if let Record::Window(end) = record {
            self.time = Some(end);
        }
        Ok(Some(record))
    }

    /// A placeholder is isolated, so a graph's operation on it means the same in a hypergraph.
    fn move_placeholders(&mut self, operation: fn(&mut EdgeBatch, Vertex)) -> Result {
        let mut batch = EdgeBatch::new();
        self.placeholders.iter().for_each(|&vertex| operation(&mut batch, vertex));
        if batch.is_empty() { Ok(()) } else { self.timed(|stores| stores.apply(&AnyBatch::Edges(batch))).map(drop) }
    }

    /// Does work that counts towards the next line's `seconds`, under the progress bar.
    pub(crate) fn timed<T>(&mut self, work: impl FnOnce(&mut Stores) -> hypertide::Result<T>) -> Result<T> {
        let _bar = self.progress.start();
        let start = Instant::now();
        let outcome = work(&mut self.stores);
        self.spent += start.elapsed();
        outcome.map_err(|error| Failure::explained(error, &self.labels))
    }
}

/// Where the batches of an input come from. Windows go on from the past, and take it.
fn feed(input: &mut Input<'_>, past: &mut Option<Past>) -> Result<Feed> {
    let (flags, dataset) = (input.flags, &mut input.dataset);
    let Some(now) = window(&flags.lengths, flags.reading.time_format.as_deref(), &dataset.labels)? else {
        return Ok(Feed::updates(take(&mut dataset.updates), input.updates.take()));
    };
    let is_same_file =
        input.state.as_mut().zip(flags.file.as_ref()).is_some_and(|(state, file)| state.read_events_of(file));
    let mut windows = match past.take() {
        Some(Past { head, datasets, records }) => {
            let then = window(&head.settings.lengths, head.settings.time_format.as_deref(), &dataset.labels)?;
            let (then, datasets) = then.zip(datasets.try_into().ok()).ok_or_else(State::mismatch)?;
            Windows::restore([then, now], (head.position, datasets), records, &mut dataset.labels)?
        }
        None => Windows::new(now, dataset.kind),
    };
    windows.used_until = windows.used_until.filter(|_| is_same_file);
    if let Some(events) = input.events.take() {
        windows.read_from(events);
    } else if !input.is_open_ended {
        windows.read_from(events::of_file(dataset, input.timeline.take(), false)?);
        windows.shares_labels = true;
    }
    Ok(Feed::Windows(windows.into()))
}
