//! Windows over the events of a store, or over events that Python pushes.

use hypertide::frontend::{AnyBatch, Sweeps};
use hypertide::io::{Dataset, Id, Kind, Labels};
use hypertide::{Event, Vertex, Window};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::of_file;
use crate::results::Dict;
use crate::source::{Contents, frame_of, reader};
use crate::store::Store;

/// Events under the ids of a store, and with a unit of time of their own.
#[pyclass(module = "hypertide._native")]
pub(crate) struct Events {
    events: Vec<Event>,
    unit: Labels,
    #[pyo3(get)]
    notes: Vec<String>,
}

#[pymethods]
impl Events {
    #[new]
    fn new(store: &Store, contents: Contents<'_>, options: Dict<'_>) -> PyResult<Self> {
        let (py, kind, mut unit) = (options.py(), store.live.kind(), Labels::default());
        if contents.dated {
            unit.set_dated();
        }
        let mut frame = frame_of(&contents, &mut *store.ids.try_borrow_mut(py)?, kind)?;
        // The checks of a table read its ids, which are not among these labels.
        frame.is_table = false;
        let mut dataset = reader(kind, &options)?.assemble(frame, unit).map_err(of_file)?;
        if let Some(row) = dataset.first_without_time() {
            return Err(PyValueError::new_err(format!("each event needs a time, but event {} has none", row + 1)));
        }
        let events = dataset.take_events().map_err(of_file)?.map(Event::unnamed).collect();
        Ok(Self {
            events,
            notes: dataset.notes.drain(..).map(crate::errors::for_python).collect(),
            unit: dataset.labels,
        })
    }

    /// Gives a store that has had no event the unit of these, as far as its results allow. Returns the earliest time.
    fn settle_unit(&self, py: Python<'_>, store: &Store, may_refine: bool) -> PyResult<Option<i64>> {
        let labels = &mut *store.ids.try_borrow_mut(py)?.labels;
        if self.unit.time_unit().is_some() {
            labels.set_dated();
        }
        if may_refine && !store.has_lengths {
            labels.set_time_decimals(labels.time_decimals().max(self.unit.time_decimals()));
        }
        let Some(mut first) = self.events.first().cloned() else { return Ok(None) };
        labels.adopt_times(&mut first, &self.unit).map_err(of_file).map(|_| Some(first.time))
    }
}

/// The options of a window, as the command line takes them.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Lengths {
    width: String,
    step: Option<String>,
    late: String,
    start: Option<String>,
    until: Option<String>,
}

impl Lengths {
    fn window(&self, labels: &Labels) -> PyResult<Window> {
        let length = |text| labels.length(text).map_err(of_file);
        let window = match &self.step {
            Some(step) => Window::of(length(&self.width)?, length(step)?),
            None => Window::trailing(length(&self.width)?),
        };
        let window = window.map_err(|error| crate::errors::of_store(&error, labels))?;
        let [start, until] = labels.span([&self.start, &self.until].map(Option::as_deref), None).map_err(of_file)?;
        let late = labels.duration(&self.late).map_err(of_file)?.try_into();
        let late = late.map_err(|_| PyValueError::new_err("late must not be negative"))?;
        Ok(if self.start.is_some() { window.start(start) } else { window }.until(until).late(late))
    }
}

/// Leads a store that started empty from window to window.
#[pyclass(module = "hypertide._native")]
pub(crate) struct Slider {
    stream: hypertide::Stream<AnyBatch>,
    /// The events that a replay has yet to push.
    replayed: Option<Box<dyn Iterator<Item = Event> + Send + Sync>>,
    /// When unused ids are forgotten. A replay forgets none.
    sweeps: Option<Sweeps>,
}

#[pymethods]
impl Slider {
    /// A slider in the unit of the store's times. It replays the `events`, or else takes those that are pushed.
    #[new]
    fn new(py: Python<'_>, store: &Store, lengths: Lengths, events: Option<&mut Replay>) -> PyResult<Self> {
        let stream = AnyBatch::stream(lengths.window(&store.ids.try_borrow(py)?.labels)?, store.live.kind());
        let replayed = events.map(|events| events.0.take_events().map_err(of_file)).transpose()?;
        Ok(Self {
            stream,
            sweeps: replayed.is_none().then_some(Sweeps::new(0)),
            replayed: replayed.map(|events| Box::new(events) as _),
        })
    }

    /// Returns how many of the events are late, and whether a time had to be rounded.
    fn push(&mut self, py: Python<'_>, store: &Store, events: &mut Events) -> PyResult<(usize, bool)> {
        let (ids, mut is_rounded) = (store.ids.try_borrow(py)?, false);
        for event in &mut events.events {
            is_rounded |= ids.labels.adopt_times(event, &events.unit).map_err(of_file)?;
        }
        Ok((ids.explained(self.stream.extend(events.events.drain(..)))?, is_rounded))
    }

    fn reach(&mut self, py: Python<'_>, store: &Store, time: &str) -> PyResult<()> {
        let [_, time] = store.ids.try_borrow(py)?.labels.span([None, Some(time)], None).map_err(of_file)?;
        self.stream.reach(time);
        Ok(())
    }

    fn finish(&mut self) {
        self.stream.finish();
    }

    #[getter]
    fn late(&self) -> u64 {
        self.stream.late()
    }

    /// Applies the next window that has closed, if there is one, and returns its end. After an error or Ctrl-C, the
    /// next call tries the same window again.
    fn advance(&mut self, py: Python<'_>, store: &mut Store) -> PyResult<Option<i64>> {
        store.refuse_if_frozen()?;
        store.explained(py, py.detach(|| self.replay()))?;
        let Some((end, batch)) = store.explained(py, self.stream.peek())? else {
            return self.forget_ids(py, store).map(|()| None);
        };
        // A Ctrl-C can come too late to stop the batch, which must then not come again.
        let (end, mut is_applied) = (*end, false);
        let outcome = store.watched(py, None, |live| live.apply(batch).map(|_| is_applied = true));
        if is_applied {
            store.explained(py, self.stream.pop())?;
        }
        outcome.map(|()| Some(end))
    }
}

impl Slider {
    /// Pushes events until a window closes.
    fn replay(&mut self) -> hypertide::Result<()> {
        while let Some(events) = self.replayed.as_mut().filter(|_| !self.stream.is_due()) {
            if let Some(event) = events.next() {
                self.stream.push(event)?;
            } else {
                self.stream.finish();
                self.replayed = None;
            }
        }
        Ok(())
    }

    /// Keeps the ids from growing with a stream of ever new ones. Earlier results name their vertices only when they
    /// are read, so they keep the old table, and the store gets a new one.
    fn forget_ids(&mut self, py: Python<'_>, store: &mut Store) -> PyResult<()> {
        let named = store.ids.try_borrow(py)?.labels.named();
        if !self.sweeps.is_some_and(|sweeps| sweeps.is_due(named)) {
            return Ok(());
        }
        let (mut ids, [_, waiting]) = (store.ids.try_borrow(py)?.copy(py)?, self.stream.events());
        let mut vertices: Vec<Vertex> = [&store.live.vertices()[..], &store.remembered].concat();
        vertices.extend(waiting.flat_map(|event| &event.members));
        let visited = vertices.len() + store.live.sizes().edges;
        ids.labels.keep_only(vertices.into_iter(), store.live.keys().into_iter());
        ids.keep_objects(py, |labels, text| labels.find_vertex(&Id::string(text)).is_some())?;
        self.sweeps = Some(Sweeps::after(ids.labels.named(), visited));
        store.ids = Py::new(py, ids)?;
        Ok(())
    }
}

/// The timed contents of a store.
#[pyclass(module = "hypertide._native")]
pub(crate) struct Replay(pub(crate) Dataset);

#[pymethods]
impl Replay {
    #[new]
    pub(crate) fn new(py: Python<'_>, store: &Store) -> PyResult<Self> {
        let labels = store.ids.try_borrow(py)?.labels.clone();
        let dataset = match (store.live.kind(), &store.events) {
            (Kind::Hypergraph, _) => store.dataset(py, labels)?,
            (_, Some(events)) => {
                let mut events = Dataset::clone(events);
                events.labels = labels;
                events
            }
            _ => return Err(PyValueError::new_err("the edges have no times: give times=, or read with timed=True")),
        };
        if let Some(index) = dataset.first_without_time() {
            let key = dataset.data.keys.get(index).copied().unwrap_or(hypertide::Key(index as u64));
            return store.explained(py, Err(hypertide::Error::MissingTime(key)));
        }
        Ok(Self(dataset))
    }

    #[getter]
    fn earliest(&self) -> Option<i64> {
        self.0.data.times.iter().copied().min().flatten()
    }
}
