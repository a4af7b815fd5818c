//! Where batches come from: an update file, a dynamic file, or a sliding window.

use std::sync::mpsc::{Receiver, channel};
use std::thread;

use hypertide::frontend::AnyBatch;
use hypertide::io::{Dataset, Kind, Labels, Timeline, UpdateText, Updates};
use hypertide::{Event, Window};

use crate::failure::{Failure, Result, warn};

type Events = Box<dyn Iterator<Item = Event> + Send>;

pub(super) enum Feed {
    /// The flag says whether the user has been told of times that were rounded.
    Updates(Box<dyn Iterator<Item = hypertide::io::Result<UpdateText>>>, bool),
    /// The receiver has the failure that cut the events short, if a file changed while it was replayed.
    Windows(Box<dyn Iterator<Item = hypertide::Result<(i64, AnyBatch)>>>, Receiver<Failure>),
}

impl Feed {
    /// The file's own batches and then those of `updates`, each read while the one before is applied.
    pub(super) fn updates(own: Vec<UpdateText>, updates: Option<Updates>) -> Self {
        let (sender, receiver) = crossbeam_channel::bounded(0);
        if let Some(mut updates) = updates {
            thread::spawn(move || updates.try_for_each(|batch| sender.send(batch)));
        }
        Self::Updates(Box::new(own.into_iter().map(Ok).chain(receiver)), false)
    }

    /// Replays the timeline, or else the hyperedges of `dataset`, which it takes out.
    pub(super) fn windows(window: Window, dataset: &mut Dataset, timeline: Option<Timeline>) -> Result<Self> {
        let (report, failure) = channel();
        let events: Events = match timeline {
            None => events(dataset)?,
            Some(timeline) => {
                let pieces = timeline.pieces()?.map(|piece| events(&mut piece?));
                Box::new(
                    pieces
                        .map_while(move |piece| piece.map_err(|error| report.send(error)).ok())
                        .flatten()
                        .map(Event::unnamed),
                )
            }
        };
        Ok(Self::Windows(AnyBatch::windows(window, events, dataset.kind), failure))
    }

    /// The next batch, with the end of its window.
    pub(super) fn next(&mut self, kind: Kind, labels: &mut Labels) -> Result<Option<(Option<i64>, AnyBatch)>> {
        Ok(match self {
            Self::Windows(windows, failure) => {
                let next = windows.next().transpose()?.map(|(end, batch)| (Some(end), batch));
                failure.try_recv().map_or(Ok(next), Err)?
            }
            Self::Updates(texts, has_warned) => {
                let Some(text) = texts.next().transpose()? else { return Ok(None) };
                if let Some(note) = (kind == Kind::Hypergraph && !*has_warned).then(|| text.note(labels)).flatten() {
                    *has_warned = true;
                    warn(note);
                }
                Some((None, AnyBatch::parse(&text, kind, labels)?))
            }
        })
    }
}

/// Takes the hyperedges or edges out of a dataset, in order of time.
fn events(dataset: &mut Dataset) -> Result<Events> {
    let graph = (dataset.kind != Kind::Hypergraph).then(|| dataset.to_graph()).transpose()?;
    let data = std::mem::take(&mut dataset.data);
    Ok(match graph {
        Some(graph) => Box::new(Event::from_graph(graph)?),
        None => Box::new(Event::from_hypergraph(data)?),
    })
}
