//! A store with its tracked results, followed through the batches.

use std::mem::take;
use std::time::{Duration, Instant};

use hypertide::frontend::{AnyBatch, AnyLive, Notice, Report, Value};
use hypertide::io::{Dataset, Format, Kind, Labels};
use hypertide::{Applied, EdgeBatch, Strategy, Vertex};

use super::feed::Feed;
use super::input::Input;
use super::output::Output;
use super::progress::Progress;
use super::store::{Data, Device, report_loops};
use crate::failure::{Failure, Result, warn};
use crate::flags::{Layout, Shared};

pub(crate) struct Session<'a> {
    pub(crate) live: AnyLive,
    pub(crate) labels: Labels,
    flags: &'a Shared,
    /// What the file was read as. A graph may be stored as a hypergraph of pairs.
    kind: Kind,
    feed: Feed,
    has_batches: bool,
    writes_files: bool,
    /// Vertices that flags name but the first window lacks. They are in the store only until results start.
    placeholders: Vec<Vertex>,
    progress: Progress,
    /// The end of the current window.
    time: Option<i64>,
    /// The work on the store and the results since the last line.
    spent: Duration,
}

impl<'a> Session<'a> {
    /// Builds the store of batch 0: a graph if `as_graph`, and otherwise a hypergraph.
    pub(crate) fn open(input: Input<'a>, as_graph: bool) -> Result<Self> {
        let (has_batches, device) = (input.has_batches(), Device::open(input.flags)?);
        let Input { flags, mut dataset, writes_files, timeline, updates, window, named } = input;
        if dataset.kind == Kind::DirectedGraph && !as_graph {
            warn("this command takes the graph as undirected, in its updates and snapshots too");
            dataset.kind = Kind::Graph;
        }
        let in_file = |failure: Failure| failure.within(flags.file.display());
        let feed = match window {
            Some(window) => Feed::windows(window, &mut dataset, timeline).map_err(in_file)?,
            None => Feed::updates(take(&mut dataset.updates), updates),
        };
        let (data, start) = (Data::take(&mut dataset, as_graph).map_err(in_file)?, Instant::now());
        let mut live =
            device.build(&data, flags.store).map_err(|error| in_file(Failure::explained(error, &dataset.labels)))?;
        let (spent, progress) = (start.elapsed(), Progress::new());
        drop(data);
        live.set_monitor(progress.monitor());
        // Without batches, nothing need be prepared for a repair.
        live.set_strategy(if has_batches { flags.strategy } else { Strategy::Recompute });
        let (kind, labels, placeholders) = (dataset.kind, dataset.labels, named);
        let mut session = Self {
            live,
            labels,
            flags,
            kind,
            feed,
            has_batches,
            writes_files,
            placeholders,
            progress,
            time: None,
            spent,
        };
        if window.is_some() {
            session.advance()?;
        }
        session.placeholders.retain(|&vertex| session.live.degree(vertex).is_err());
        session.move_placeholders(EdgeBatch::insert_vertex)?;
        session.arrange().map(|()| session)
    }

    /// Lays the store out along chains, or has traversals follow them, if the flags say so.
    fn arrange(&mut self) -> Result {
        let (flags, chains) = (self.flags, self.flags.chains());
        if flags.wants_chains() && self.live.kind() != Kind::Hypergraph {
            return Err(Failure::usage("--layout chains and --follow-chains are for hypergraphs, not graphs"));
        }
        self.timed(|live| {
            let AnyLive::Hypergraph(live) = live else { return Ok(()) };
            if flags.layout == Layout::Chains {
                live.lay_out(chains)?;
            }
            if flags.follow_chains { live.schedule(Some(chains)) } else { Ok(()) }
        })
    }

    /// Gives this advice once, with the expected time, if an exact count from now on is going to be long.
    pub(crate) fn advise_if_long(&mut self, advice: String) {
        self.progress.set_notice(Notice::new(advice));
        self.live.set_monitor(self.progress.monitor());
    }

    /// Prints a line for batch 0 and one after each batch, with what `describe` reports.
    /// Then writes the picture and the snapshot.
    pub(crate) fn follow(&mut self, describe: &dyn Fn(&AnyLive) -> hypertide::Result<Report<'_>>) -> Result {
        self.move_placeholders(EdgeBatch::delete_vertex)?;
        let (mut output, mut ignored) = (Output::new(self.flags, self.has_batches, self.writes_files), 0);
        for batch in 0_u64.. {
            let mut report = describe(&self.live).map_err(|error| Failure::explained(error, &self.labels))?;
            let (sizes, own_fields) = (self.live.sizes(), take(&mut report.fields));
            report.field("batch", batch);
            report.fields.extend(self.time.map(|time| ("time", Value::from(time))));
            if self.time.is_some() && self.labels.time_decimals() > 0 {
                let fraction = format!("1e-{}", self.labels.time_decimals());
                report.field("time_unit", self.labels.time_unit().unwrap_or(&fraction));
            }
            report
                .fields
                .extend(self.time.and_then(|time| self.labels.date(time)).map(|date| ("date", Value::Text(date))));
            report.notes.iter().filter(|_| batch == 0).for_each(warn);
            report.field("vertices", sizes.vertices);
            report.field(if self.kind == Kind::Hypergraph { "hyperedges" } else { "edges" }, sizes.edges);
            report.fields.extend(own_fields);
            if self.has_batches && self.time.is_none() {
                report.field("ignored", ignored);
            }
            report.field("seconds", take(&mut self.spent).as_secs_f64());
            output.print(report, &self.labels)?;
            let Some(applied) = self.advance()? else { break };
            ignored = applied.ignored();
        }
        if let Some(path) = &self.flags.save {
            self.as_read(self.live.dataset(self.labels.clone())?)?.write(path, Some(Format::Tide))?;
        }
        output.finish(&self.labels)
    }

    /// Makes a graph of a hypergraph of pairs, if the file was read as a graph.
    pub(crate) fn as_read(&self, dataset: Dataset) -> Result<Dataset> {
        Ok(if dataset.kind == self.kind { dataset } else { Dataset::from_graph(dataset.to_graph()?, dataset.labels) })
    }

    /// Applies the next batch, if there is one.
    fn advance(&mut self) -> Result<Option<Applied>> {
        let Some((time, batch)) = self.feed.next(self.kind, &mut self.labels)? else { return Ok(None) };
        self.time = time;
        let source = self.flags.updates.as_ref().unwrap_or(&self.flags.file);
        let applied = self.apply(batch).map_err(|failure| failure.within(source.display()))?;
        report_loops(applied.self_loops());
        Ok(Some(applied))
    }

    fn apply(&mut self, batch: AnyBatch) -> Result<Applied> {
        let batch = match batch {
            AnyBatch::Edges(edges) if self.live.kind() == Kind::Hypergraph => AnyBatch::Hyperedges(edges.to_pairs()),
            batch => batch,
        };
        self.timed(|live| live.apply(&batch))
    }

    /// A placeholder is isolated, so a graph's operation on it means the same in a hypergraph.
    fn move_placeholders(&mut self, operation: fn(&mut EdgeBatch, Vertex)) -> Result {
        let mut batch = EdgeBatch::new();
        self.placeholders.iter().for_each(|&vertex| operation(&mut batch, vertex));
        if batch.is_empty() { Ok(()) } else { self.apply(AnyBatch::Edges(batch)).map(drop) }
    }

    /// Does work that counts towards the next line's `seconds`, under the progress bar.
    pub(crate) fn timed<T>(&mut self, work: impl FnOnce(&mut AnyLive) -> hypertide::Result<T>) -> Result<T> {
        let _bar = self.progress.start();
        let start = Instant::now();
        let outcome = work(&mut self.live);
        self.spent += start.elapsed();
        outcome.map_err(|error| Failure::explained(error, &self.labels))
    }
}
