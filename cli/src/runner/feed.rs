//! Where batches come from: an update file, a dynamic file, or a sliding window.

use hypertide::frontend::AnyBatch;
use hypertide::io::{Kind, Labels, UpdateText, Updates};

use super::signals::read_ahead;
use super::state::{Record, State};
use super::windows::Windows;
use crate::failure::{Result, warn};

pub(super) enum Feed {
    /// The flag says whether the user has been told of times that were rounded.
    Updates(Box<dyn Iterator<Item = Result<UpdateText>>>, bool),
    Windows(Box<Windows>),
}

impl Feed {
    /// The file's own batches, and then those of `updates`.
    pub(super) fn updates(own: Vec<UpdateText>, updates: Option<Updates>) -> Self {
        Self::Updates(Box::new(own.into_iter().map(Ok).chain(updates.map(read_ahead).into_iter().flatten())), false)
    }

    /// The next batch with its record. Events go into the state as they are read.
    pub(super) fn next(
        &mut self,
        kind: Kind,
        labels: &mut Labels,
        state: Option<&mut State>,
    ) -> Result<Option<(Record, AnyBatch)>> {
        match self {
            Self::Windows(windows) => Ok(windows.next(labels, state)?.map(|(end, batch)| (Record::Window(end), batch))),
            Self::Updates(texts, has_warned) => {
                let Some(text) = texts.next().transpose()? else { return Ok(None) };
                if let Some(note) = (kind == Kind::Hypergraph && !*has_warned).then(|| text.note(labels)).flatten() {
                    *has_warned = true;
                    warn(note);
                }
                let batch = AnyBatch::parse(&text, kind, labels)?;
                Ok(Some((Record::Lines(text), batch)))
            }
        }
    }

    pub(super) fn windows(&self) -> Option<&Windows> {
        if let Self::Windows(windows) = self { Some(windows) } else { None }
    }
}
