//! Where events come from: a file, or a pipe that is still being written.

use std::mem::take;
use std::path::Path;
use std::rc::Rc;

use hypertide::Event;
use hypertide::io::{Arrivals, Dataset, Labels, Timeline};

use super::signals::read_ahead;
use crate::failure::{Result, warn_of};

/// A file that is in memory is delivered in parts of this many events.
const PART: usize = 1 << 13;

/// Some events, in the order of their arrival.
pub(super) struct Delivery {
    pub(super) events: Vec<Event>,
    /// Their labels, unless those are the session's.
    pub(super) labels: Option<Rc<Labels>>,
}

pub(super) type Deliveries = Box<dyn Iterator<Item = Result<Delivery>>>;

impl Delivery {
    /// The events of a piece with labels of its own.
    pub(super) fn of(mut piece: Dataset) -> Result<Self> {
        let events = piece.take_events_in(false)?.map(Event::unnamed).collect();
        Ok(Self { events, labels: Some(piece.labels.into()) })
    }
}

/// The events of the timeline, or else those of `dataset`, which it takes out, in order of time. They have the labels of
/// the dataset, which go with them if they are `foreign` to the session.
pub(super) fn of_file(dataset: &mut Dataset, timeline: Option<Timeline>, foreign: bool) -> Result<Deliveries> {
    let Some(timeline) = timeline else {
        let mut events = dataset.take_events()?;
        let labels = foreign.then(|| Rc::new(take(&mut dataset.labels)));
        let part = move || Some(Vec::from_iter(events.by_ref().take(PART))).filter(|part| !part.is_empty());
        return Ok(Box::new(
            std::iter::from_fn(part).map(move |events| Ok(Delivery { events, labels: labels.clone() })),
        ));
    };
    let labels = foreign.then(|| Rc::new(take(&mut dataset.labels)));
    Ok(Box::new(timeline.pieces()?.map(move |piece| Ok(Delivery { labels: labels.clone(), ..Delivery::of(piece?)? }))))
}

/// The events of a pipe as they come, after those of a piece that has been read already.
pub(super) fn of_pipe(first: Option<Dataset>, rest: Arrivals, name: &Path) -> Deliveries {
    let name = name.to_owned();
    Box::new(first.map(Ok).into_iter().chain(read_ahead(rest)).map(move |piece| {
        let piece = piece?;
        piece.notes.iter().for_each(|note| warn_of(&name, note));
        Delivery::of(piece)
    }))
}
