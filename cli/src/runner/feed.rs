//! Where batches come from: an update file, a dynamic file, or a sliding window.

use std::thread;

use hypertide::io::{Dataset, Kind, Labels, UpdateText, Updates};
use hypertide::{Batch, EdgeBatch, Event, Window};

use crate::failure::Result;

/// A batch for whichever the file was read as.
pub(crate) enum Change {
    Hyperedges(Batch),
    Edges(EdgeBatch),
}

pub(super) enum Feed {
    Updates(Box<dyn Iterator<Item = hypertide::io::Result<UpdateText>>>),
    Windows(Box<dyn Iterator<Item = hypertide::Result<(i64, Change)>>>),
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

    /// Takes the hyperedges out of `dataset`, to replay them.
    pub(super) fn windows(window: Window, dataset: &mut Dataset) -> Result<Self> {
        let graph = (dataset.kind != Kind::Hypergraph).then(|| dataset.to_graph()).transpose()?;
        let data = std::mem::take(&mut dataset.data);
        Ok(Self::Windows(match graph {
            Some(graph) => {
                let windows = window.edges(Event::from_graph(graph)?, dataset.kind == Kind::DirectedGraph);
                Box::new(windows.map(|next| next.map(|(end, batch)| (end, Change::Edges(batch)))))
            }
            None => {
                let windows = window.hyperedges(Event::from_hypergraph(data)?);
                Box::new(windows.map(|next| next.map(|(end, batch)| (end, Change::Hyperedges(batch)))))
            }
        }))
    }

    /// The next batch, with the end of its window.
    pub(super) fn next(&mut self, kind: Kind, labels: &mut Labels) -> Result<Option<(Option<i64>, Change)>> {
        Ok(match self {
            Self::Windows(windows) => windows.next().transpose()?.map(|(end, change)| (Some(end), change)),
            Self::Updates(texts) => match texts.next().transpose()? {
                Some(text) if kind == Kind::Hypergraph => Some((None, Change::Hyperedges(text.to_batch(labels)?))),
                Some(text) => Some((None, Change::Edges(text.to_edge_batch(labels)?))),
                None => None,
            },
        })
    }
}
