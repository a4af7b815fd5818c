//! Where batches come from: an update file, a dynamic file, or a sliding window.

use std::cell::Cell;
use std::rc::Rc;
use std::thread;

use hypertide::io::{Dataset, Kind, Labels, Timeline, UpdateText, Updates};
use hypertide::{Batch, EdgeBatch, Event, Window};

use crate::failure::{Failure, Result};

type Events = Box<dyn Iterator<Item = Event>>;

/// A batch for whichever the file was read as.
pub(crate) enum Change {
    Hyperedges(Batch),
    Edges(EdgeBatch),
}

pub(super) enum Feed {
    Updates(Box<dyn Iterator<Item = hypertide::io::Result<UpdateText>>>),
    /// With what cut the events short, if a file changed while it was replayed.
    Windows(Box<dyn Iterator<Item = hypertide::Result<(i64, Change)>>>, Rc<Cell<Option<Failure>>>),
}

impl Feed {
    /// The file's own batches and then those of `updates`, each read while the one before is applied.
    pub(super) fn updates(own: Vec<UpdateText>, updates: Option<Updates>) -> Self {
        let (sender, receiver) = crossbeam_channel::bounded(0);
        if let Some(mut updates) = updates {
            thread::spawn(move || updates.try_for_each(|batch| sender.send(batch)));
        }
        Self::Updates(Box::new(own.into_iter().map(Ok).chain(receiver)))
    }

    /// Replays the timeline, or else the hyperedges of `dataset`, which it takes out.
    pub(super) fn windows(window: Window, dataset: &mut Dataset, timeline: Option<Timeline>) -> Result<Self> {
        let failure = Rc::new(Cell::new(None));
        let events: Events = match timeline {
            None => events(dataset)?,
            Some(timeline) => {
                let failure = Rc::clone(&failure);
                let pieces = timeline.pieces()?.map(|piece| events(&mut piece?));
                Box::new(
                    pieces
                        .map_while(move |piece| piece.map_err(|error| failure.set(Some(error))).ok())
                        .flatten()
                        .map(Event::unnamed),
                )
            }
        };
        let changes: Box<dyn Iterator<Item = _>> = match dataset.kind {
            Kind::Hypergraph => Box::new(
                window.hyperedges(events).map(|next| next.map(|(end, batch)| (end, Change::Hyperedges(batch)))),
            ),
            kind => {
                let windows = window.edges(events, kind == Kind::DirectedGraph);
                Box::new(windows.map(|next| next.map(|(end, batch)| (end, Change::Edges(batch)))))
            }
        };
        Ok(Self::Windows(changes, failure))
    }

    /// The next batch, with the end of its window.
    pub(super) fn next(&mut self, kind: Kind, labels: &mut Labels) -> Result<Option<(Option<i64>, Change)>> {
        Ok(match self {
            Self::Windows(windows, failure) => {
                let next = windows.next().transpose()?.map(|(end, change)| (Some(end), change));
                failure.take().map_or(Ok(next), Err)?
            }
            Self::Updates(texts) => match texts.next().transpose()? {
                Some(text) if kind == Kind::Hypergraph => Some((None, Change::Hyperedges(text.to_batch(labels)?))),
                Some(text) => Some((None, Change::Edges(text.to_edge_batch(labels)?))),
                None => None,
            },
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
