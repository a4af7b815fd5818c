//! A store with its tracked results, followed through the batches.

use std::mem::take;
use std::time::{Duration, Instant};

use hypertide::io::{Format, Kind, Labels};
use hypertide::{Analysis, Applied, Batch, Cpu, EdgeBatch, Graph, Hypergraph, Live, Strategy, Tracked, Vertex};

use super::Job;
use super::feed::{Change, Feed};
use super::notice::Notice;
use super::output::Output;
use super::progress::Progress;
use super::report::Report;
use super::subject::{Subject, report_loops};
use crate::failure::{Failure, Result};
use crate::flags::{self, Shared};

pub(crate) struct Session<'a, S: Subject> {
    pub(crate) live: Live<S>,
    pub(crate) labels: Labels,
    flags: &'a Shared,
    kind: Kind,
    feed: Feed,
    /// Whether there may be batches after batch 0.
    pub(crate) changes: bool,
    writes_files: bool,
    /// Vertices that flags name but the first window lacks. They are in the store only until results start.
    guests: Vec<Vertex>,
    progress: Progress,
    /// The end of the current window.
    time: Option<i64>,
    /// The work on the store and the results since the last line.
    spent: Duration,
}

impl<'a, S: Subject> Session<'a, S> {
    /// Builds the store of batch 0.
    pub(crate) fn open(backend: S::Backend, job: Job<'a>) -> Result<Self> {
        let Job { flags, mut dataset, writes_files, timeline, updates, window, named } = job;
        dataset.kind = S::kind(dataset.kind);
        let in_file = |failure: Failure| failure.within(flags.file.display());
        let changes = window.is_some() || updates.is_some() || !dataset.updates.is_empty();
        let feed = match window {
            Some(window) => Feed::windows(window, &mut dataset, timeline).map_err(in_file)?,
            None => Feed::updates(take(&mut dataset.updates), updates),
        };
        let data = S::data(&dataset).map_err(in_file)?;
        let start = Instant::now();
        let store =
            S::build(backend, &data, flags).map_err(|error| in_file(Failure::explained(error, &dataset.labels)))?;
        let (mut live, spent, progress) = (Live::new(store), start.elapsed(), Progress::new());
        drop(data);
        live.set_monitor(progress.monitor());
        live.set_strategy(match flags.strategy {
            flags::Strategy::Auto if changes => Strategy::Auto,
            flags::Strategy::Incremental if changes => Strategy::Incremental,
            // Without batches, nothing need be prepared for a repair.
            _ => Strategy::Recompute,
        });
        let (kind, labels) = (dataset.kind, dataset.labels);
        let mut session =
            Self { live, labels, flags, kind, feed, changes, writes_files, guests: named, progress, time: None, spent };
        if window.is_some() {
            session.advance()?;
        }
        session.guests.retain(|&vertex| !session.live.store().holds(vertex));
        session.move_guests(Batch::insert_vertex, EdgeBatch::insert_vertex)?;
        Ok(session)
    }

    /// Gives this advice once, with the expected time, if an exact count from now on is going to be long.
    pub(crate) fn advise_if_long(&mut self, advice: String) {
        self.progress.set_notice(Notice::new(advice));
        self.live.set_monitor(self.progress.monitor());
    }

    /// Computes a result, and keeps it current.
    pub(crate) fn track<A: Analysis<S>>(&mut self, analysis: A) -> Result<Tracked<A::Output>> {
        self.timed(|live| live.track(analysis))
    }

    /// Prints a line for batch 0 and one after each batch, with the fields that `describe` adds.
    /// Then writes the picture and the snapshot.
    pub(crate) fn follow(&mut self, mut describe: impl FnMut(&Live<S>, &mut Report<'_>) -> Result) -> Result {
        self.follow_with(&mut describe)
    }

    /// Compiled once for each store, not for each command.
    fn follow_with(&mut self, describe: &mut dyn FnMut(&Live<S>, &mut Report<'_>) -> Result) -> Result {
        self.move_guests(Batch::delete_vertex, EdgeBatch::delete_vertex)?;
        let (mut output, mut ignored) = (Output::new(self.flags, self.changes, self.writes_files), 0);
        for batch in 0_u64.. {
            let mut report = Report::new(self.flags, &self.labels, self.changes);
            let [vertices, edges] = self.live.store().sizes();
            report.field("batch", batch);
            self.time.into_iter().for_each(|time| report.field("time", time));
            report.field("vertices", vertices);
            report.field(if self.kind == Kind::Hypergraph { "hyperedges" } else { "edges" }, edges);
            describe(&self.live, &mut report)?;
            if self.changes && self.time.is_none() {
                report.field("ignored", ignored);
            }
            report.field("seconds", take(&mut self.spent).as_secs_f64());
            output.print(report.finish())?;
            let Some(applied) = self.advance()? else { break };
            ignored = applied.ignored();
        }
        if let Some(path) = &self.flags.save {
            self.live.store().dataset(self.kind, self.labels.clone())?.write(path, Some(Format::Tide))?;
        }
        output.finish()
    }

    /// Applies the next batch, if there is one.
    fn advance(&mut self) -> Result<Option<Applied>> {
        let Some((time, change)) = self.feed.next(self.kind, &mut self.labels)? else { return Ok(None) };
        self.time = time;
        let (batch, source) = (S::batch(change), self.flags.updates.as_ref().unwrap_or(&self.flags.file));
        let applied = self.timed(|live| live.apply(&batch)).map_err(|failure| failure.within(source.display()))?;
        report_loops(applied.self_loops());
        Ok(Some(applied))
    }

    fn move_guests(&mut self, in_hypergraph: fn(&mut Batch, Vertex), in_graph: fn(&mut EdgeBatch, Vertex)) -> Result {
        if self.guests.is_empty() {
            return Ok(());
        }
        let (mut batch, mut edges) = (Batch::new(), EdgeBatch::new());
        for &guest in &self.guests {
            in_hypergraph(&mut batch, guest);
            in_graph(&mut edges, guest);
        }
        let batch =
            S::batch(if self.kind == Kind::Hypergraph { Change::Hyperedges(batch) } else { Change::Edges(edges) });
        self.timed(|live| live.apply(&batch)).map(drop)
    }

    /// Does work that counts towards the next line's `seconds`, under the progress bar.
    pub(crate) fn timed<T>(&mut self, work: impl FnOnce(&mut Live<S>) -> hypertide::Result<T>) -> Result<T> {
        let _bar = self.progress.start();
        let start = Instant::now();
        let outcome = work(&mut self.live);
        self.spent += start.elapsed();
        outcome.map_err(|error| Failure::explained(error, &self.labels))
    }
}

impl Session<'_, Hypergraph<Cpu>> {
    /// Lays the store out along chains, or has traversals follow them, if the flags say so.
    pub(crate) fn arrange(&mut self) -> Result {
        let (flags, chains) = (self.flags, self.flags.chains());
        if flags.layout == flags::Layout::Chains {
            self.timed(|live| live.lay_out(chains))?;
        }
        if flags.follow_chains { self.timed(|live| live.schedule(Some(chains))) } else { Ok(()) }
    }
}

impl Session<'_, Graph<Cpu>> {
    pub(crate) fn arrange(&mut self) -> Result {
        if self.flags.wants_chains() {
            return Err(Failure::usage("--layout chains and --follow-chains are for hypergraphs, not graphs"));
        }
        Ok(())
    }
}
