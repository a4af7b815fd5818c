//! A store under the user's ids: the class on which Python's `Hypergraph` and `Graph` stand.

use std::mem::take;
use std::path::PathBuf;
use std::sync::Arc;

use hypertide::frontend::{AnyBackend, AnyBatch, AnyLive, Notice, STORAGES, STRATEGIES, Ticket, meaning};
use hypertide::io::{Caveats, Dataset, Kind, Labels, UpdateText};
use hypertide::{Chains, Cpu, Hyperedge, Hypergraph, SLineGraph, Vertex};
use pyo3::exceptions::{PyKeyError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::backend::Home;
use crate::batch::{self, Step};
use crate::ids::Ids;
use crate::options::BoundJob;
use crate::results::{self, Dict, Rows};
use crate::work::Crew;
use crate::{errors, options, work};

type Object = Py<PyAny>;
/// The names of the hyperedges that came, the deletions ignored, the self-loops dropped, and the net change.
pub(crate) type Applied = (Vec<Object>, usize, usize, Rows);
/// Names, members, times and weights.
type Export = (Vec<Object>, Vec<Vec<Object>>, Vec<Option<i64>>, Vec<f64>);

#[pyclass(module = "hypertide._native")]
pub(crate) struct Store {
    pub(crate) live: AnyLive,
    pub(crate) home: Home,
    /// A store whose work is for [`Crew::Views`] is a view, and takes no batch.
    crew: Crew,
    /// The tracked results, by the numbers that Python holds. One that is no longer tracked is `None`.
    tickets: Vec<Option<Ticket>>,
    pub(crate) ids: Py<Ids>,
    /// A graph's edges as they were given, if they had times: the store keeps none.
    pub(crate) events: Option<Arc<Dataset>>,
    /// The ends of hyperedges by their arrivals, which the store does not keep either.
    ends: Vec<(u64, i64)>,
    /// Whether a result has been tracked that holds a length of time, and the vertices that such results know by
    /// number.
    pub(crate) has_lengths: bool,
    pub(crate) remembered: Vec<Vertex>,
    /// What the data has that some results go without.
    pub(crate) caveats: Caveats,
    /// Warnings about batches, until Python takes them.
    pub(crate) notes: Vec<String>,
}

fn only_on_cpu() -> PyErr {
    PyValueError::new_err("this runs only on the CPU: call copy(backend='cpu') first")
}

impl Store {
    pub(crate) fn new(mut dataset: Dataset, home: Home, stand_ins: Dict<'_>) -> PyResult<Self> {
        let py = stand_ins.py();
        let graph =
            (dataset.kind != Kind::Hypergraph).then(|| dataset.to_graph()).transpose().map_err(errors::of_file)?;
        let caveats = dataset.caveats();
        let ids = Ids::new(take(&mut dataset.labels), stand_ins)?;
        let (updates, ends) =
            (take(&mut dataset.updates), if graph.is_none() { dataset.ends_by_arrival() } else { Vec::new() });
        let Home { backend, storage } = home.clone();
        let (live, events) = work::run_apart(py, move |pool| {
            let live = pool.install(|| match &graph {
                Some(graph) => backend.graph(graph, storage),
                None => backend.hypergraph(&dataset.data),
            });
            (live, graph.is_some_and(|graph| !graph.times.is_empty()).then(|| Arc::new(dataset)))
        })?;
        let mut store = Self { events, ends, caveats, ..Self::around(py, ids.explained(live)?, home, ids)? };
        for text in &updates {
            store.change(py, &store.parse(py, text)?)?;
        }
        Ok(store)
    }

    fn around(py: Python<'_>, live: AnyLive, home: Home, ids: Ids) -> PyResult<Self> {
        Ok(Self {
            live,
            home,
            crew: Crew::Stores,
            tickets: Vec::new(),
            ids: Py::new(py, ids)?,
            events: None,
            ends: Vec::new(),
            has_lengths: false,
            remembered: Vec::new(),
            caveats: Caveats::default(),
            notes: Vec::new(),
        })
    }

    pub(crate) fn refuse_if_frozen(&self) -> PyResult<()> {
        let refusal = "a view is frozen: apply the batch to its graph, or to a copy() of the view";
        if self.is_view() { Err(PyTypeError::new_err(refusal)) } else { Ok(()) }
    }

    pub(crate) fn hypergraph_on_cpu(&self) -> PyResult<&Hypergraph<Cpu>> {
        match &self.live {
            AnyLive::Hypergraph(live) => Ok(live.store()),
            AnyLive::CudaHypergraph(_) => Err(only_on_cpu()),
            _ => Err(self.wrong_kind()),
        }
    }

    fn wrong_kind(&self) -> PyErr {
        PyTypeError::new_err(if self.is_graph() {
            "this runs on a Hypergraph: call to_hypergraph() first"
        } else {
            "this runs on a Graph, not a Hypergraph"
        })
    }

    /// Does long work that changes the store or its results, and that Ctrl-C cancels.
    pub(crate) fn watched<T: Send>(
        &mut self,
        py: Python<'_>,
        notice: Option<Notice>,
        work: impl FnOnce(&mut AnyLive) -> hypertide::Result<T> + Send,
    ) -> PyResult<T> {
        let outcome = work::run_noticed(py, self.crew, notice, |monitor| {
            self.live.set_monitor(monitor.clone());
            work(&mut self.live)
        });
        self.explained(py, outcome?)
    }

    pub(crate) fn dataset(&self, py: Python<'_>, labels: Labels) -> PyResult<Dataset> {
        let mut dataset = self.explained(py, work::run_noticed(py, self.crew, None, |_| self.live.dataset(labels))?)?;
        dataset.restore_ends(&self.ends);
        Ok(dataset)
    }

    pub(crate) fn parse(&self, py: Python<'_>, text: &UpdateText) -> PyResult<AnyBatch> {
        AnyBatch::parse(text, self.live.kind(), &mut self.ids.try_borrow_mut(py)?.labels).map_err(errors::of_file)
    }

    pub(crate) fn change(&mut self, py: Python<'_>, batch: &AnyBatch) -> PyResult<Applied> {
        self.refuse_if_frozen()?;
        let applied = self.watched(py, None, |live| live.apply(batch))?;
        let names = if applied.inserted().is_empty() { Vec::new() } else { self.names(py, applied.inserted())? };
        Ok((names, applied.ignored(), applied.self_loops(), results::net_change(&applied, self.ids.clone_ref(py))))
    }

    pub(crate) fn explained<T>(&self, py: Python<'_>, outcome: hypertide::Result<T>) -> PyResult<T> {
        self.ids.try_borrow(py)?.explained(outcome)
    }

    /// The names of those of the hyperedges that are still there.
    fn names(&self, py: Python<'_>, handles: &[Hyperedge]) -> PyResult<Vec<Object>> {
        let keys =
            on_hypergraph!(self, |store| Vec::from_iter(handles.iter().filter_map(|&handle| store.key(handle).ok())))?;
        let ids = self.ids.try_borrow(py)?;
        keys.into_iter().map(|key| ids.key_object(py, key)).collect()
    }

    fn handle(&self, name: &Bound<'_, PyAny>) -> PyResult<Hyperedge> {
        let found = on_hypergraph!(self, |store| self
            .ids
            .try_borrow(name.py())?
            .find_key(name)?
            .and_then(|key| store.find(key)))?;
        found.ok_or_else(|| PyKeyError::new_err(format!("unknown hyperedge {name:?}")))
    }

    fn bind(&self, name: &str, options: &Dict<'_>, is_tracked: bool) -> PyResult<BoundJob> {
        let stranger = || (!is_tracked).then(|| (0..=Vertex::MAX).rfind(|&v| self.live.degree(v).is_err())).flatten();
        let bound = options::bind(name, options, self.ids.bind(options.py()), &stranger)?;
        if !bound.0.takes(self.is_graph()) {
            return Err(self.wrong_kind());
        }
        if bound.0.has_cuda || self.backend() == "cpu" { Ok(bound) } else { Err(only_on_cpu()) }
    }
}

#[pymethods]
impl Store {
    fn is_graph(&self) -> bool {
        self.live.kind() != Kind::Hypergraph
    }

    fn backend(&self) -> &'static str {
        if matches!(self.home.backend, AnyBackend::Cpu(_)) { "cpu" } else { "cuda" }
    }

    /// The word for what holds a graph.
    fn storage(&self) -> Option<&'static str> {
        STORAGES.iter().find(|(_, storage)| *storage == self.home.storage).map(|&(word, _)| word)
    }

    fn is_view(&self) -> bool {
        self.crew == Crew::Views
    }

    /// A frozen version of a graph in levels, which shares its memory.
    fn view(&self, py: Python<'_>) -> PyResult<Self> {
        let ids = self.ids.try_borrow(py)?.share(py);
        let view = Self::around(py, ids.explained(self.live.frozen())?, self.home.clone(), ids)?;
        Ok(Self { crew: Crew::Views, events: self.events.clone(), caveats: self.caveats.clone(), ..view })
    }

    /// The names of the hyperedges, and the edges of the s-line graph between their places, with weights.
    #[expect(clippy::type_complexity, reason = "a tuple for Python")]
    fn line_graph(&self, py: Python<'_>, s: u32, limit: usize) -> PyResult<(Vec<Object>, Vec<[u32; 2]>, Vec<f64>)> {
        let store = self.hypergraph_on_cpu()?;
        let line =
            self.explained(py, work::run(py, |monitor| store.compute_with(SLineGraph::new(s).limit(limit), monitor))?)?;
        Ok((self.names(py, &line.hyperedges)?, line.graph.edges, line.graph.weights))
    }

    fn lay_out(&mut self, py: Python<'_>, min_weight: u32, max_depth: u32) -> PyResult<()> {
        let chains = Chains::new().min_weight(min_weight).max_depth(max_depth);
        self.hypergraph_on_cpu()?;
        self.watched(py, None, |live| if let AnyLive::Hypergraph(live) = live { live.lay_out(chains) } else { Ok(()) })
    }

    fn is_directed(&self) -> bool {
        self.live.kind() == Kind::DirectedGraph
    }

    /// Vertices, hyperedges or edges, pins, bytes, and the self-loops dropped while building.
    fn sizes(&self) -> [usize; 5] {
        let (sizes, loops) = (self.live.sizes(), on_graph!(self, |graph| graph.self_loops_dropped()).unwrap_or(0));
        [sizes.vertices, sizes.edges, sizes.pins, self.live.bytes(), loops]
    }

    fn vertices(&self, py: Python<'_>) -> PyResult<Vec<Object>> {
        self.ids.try_borrow(py)?.vertex_objects(py, &self.live.vertices())
    }

    fn degree(&self, id: &Bound<'_, PyAny>) -> PyResult<usize> {
        let ids = self.ids.try_borrow(id.py())?;
        ids.explained(self.live.degree(ids.find_vertex(id)?))
    }

    /// A hyperedge's members, time and weight.
    fn hyperedge(&self, name: &Bound<'_, PyAny>) -> PyResult<(Vec<Object>, Option<i64>, f64)> {
        let (handle, ids) = (self.handle(name)?, self.ids.try_borrow(name.py())?);
        let (members, time, weight) =
            on_hypergraph!(self, |store| (store.members(handle), store.time(handle), store.weight(handle)))?;
        Ok((ids.vertex_objects(name.py(), &ids.explained(members)?)?, ids.explained(time)?, ids.explained(weight)?))
    }

    fn incident(&self, id: &Bound<'_, PyAny>) -> PyResult<Vec<Object>> {
        let ids = self.ids.try_borrow(id.py())?;
        self.names(id.py(), &ids.explained(on_hypergraph!(self, |store| store.incident(ids.find_vertex(id)?))?)?)
    }

    /// The neighbours of a hyperedge, or of a graph's vertex.
    fn neighbours(&self, id: &Bound<'_, PyAny>) -> PyResult<Vec<Object>> {
        let (py, ids) = (id.py(), self.ids.try_borrow(id.py())?);
        if self.is_graph() {
            ids.vertex_objects(py, &ids.explained(on_graph!(self, |graph| graph.neighbours(ids.find_vertex(id)?))?)?)
        } else {
            self.names(py, &ids.explained(on_hypergraph!(self, |store| store.neighbours(self.handle(id)?))?)?)
        }
    }

    /// The weight of each of some edges that is there.
    fn edge_weights(&self, py: Python<'_>, edges: Vec<[Bound<'_, PyAny>; 2]>) -> PyResult<Vec<Option<f64>>> {
        let ids = self.ids.try_borrow(py)?;
        // A self-loop is never there, and so stands for an edge with an unknown end.
        let vertices = |[from, to]: &[Bound<'_, PyAny>; 2]| match (ids.find_vertex(from), ids.find_vertex(to)) {
            (Ok(from), Ok(to)) => [from, to],
            _ => [0, 0],
        };
        let edges = Vec::from_iter(edges.iter().map(vertices));
        ids.explained(on_graph!(self, |graph| graph.weights(&edges))?)
    }

    fn export(&self, py: Python<'_>) -> PyResult<Export> {
        let (data, ids) = (self.dataset(py, Labels::default())?.data, self.ids.try_borrow(py)?);
        let names = data.keys.iter().map(|&key| ids.key_object(py, key)).collect::<PyResult<_>>()?;
        let members = data.members.iter().map(|list| ids.vertex_objects(py, list)).collect::<PyResult<_>>()?;
        Ok((names, members, data.times, data.weights))
    }

    /// Returns what the format could not keep.
    fn write(&self, py: Python<'_>, path: PathBuf, format: Option<&str>) -> PyResult<Vec<String>> {
        let (dataset, format) = (
            self.dataset(py, self.ids.try_borrow(py)?.plain_labels(py))?,
            format.map(str::parse).transpose().map_err(errors::of_file)?,
        );
        let mut losses =
            work::run_noticed(py, self.crew, None, |_| dataset.write(path, format))?.map_err(errors::of_file)?;
        if !self.ids.try_borrow(py)?.stand_ins.bind(py).is_empty() {
            losses.push("files hold only strings and integers: other ids were written as text".into());
        }
        Ok(losses)
    }

    /// A snapshot, and the ids that it cannot hold.
    fn snapshot<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyBytes>, Dict<'py>)> {
        let bytes =
            self.dataset(py, self.ids.try_borrow(py)?.labels.clone())?.to_snapshot().map_err(errors::of_file)?;
        Ok((PyBytes::new(py, &bytes), self.ids.try_borrow(py)?.stand_ins.bind(py).copy()?))
    }

    /// A store of the same kind with the same ids, and nothing in it.
    fn emptied(&self, py: Python<'_>) -> PyResult<Self> {
        let ids = self.ids.try_borrow(py)?.copy(py)?;
        let mut dataset = Dataset::from_hypergraph(Default::default(), ids.labels.into_inner());
        dataset.kind = self.live.kind();
        let empty = Self::new(dataset, self.home.clone(), ids.stand_ins.into_bound(py))?;
        Ok(Self { caveats: self.caveats.clone(), ..empty })
    }

    fn apply(&mut self, py: Python<'_>, steps: Vec<Step<'_>>) -> PyResult<Applied> {
        self.refuse_if_frozen()?;
        let (moments, dated) = batch::moments(&steps)?;
        let (applied, rounded) = if self.is_graph() {
            // A graph keeps no times. Leaving their unit alone also leaves the labels shared with any view.
            let (batch, _) = batch::batch_of(&steps, &moments, &mut *self.ids.try_borrow_mut(py)?, true)?;
            (self.change(py, &batch)?, 0)
        } else {
            // While nothing depends on the unit of time, the first times choose it.
            let is_blank = self.live.sizes().edges == 0 && self.tickets.iter().all(Option::is_none);
            let first_times = Vec::from_iter(moments.iter().flatten().copied().take_while(|_| is_blank));
            let decimals = self.ids.try_borrow_mut(py)?.labels.fit_times(&first_times);
            let batch = batch::batch_of(&steps, &moments, &mut *self.ids.try_borrow_mut(py)?, false);
            let outcome = batch.and_then(|(batch, rounded)| Ok((self.change(py, &batch)?, rounded)));
            let labels = &mut *self.ids.try_borrow_mut(py)?.labels;
            outcome.inspect_err(|_| labels.set_time_decimals(decimals))?
        };
        if dated {
            self.ids.try_borrow_mut(py)?.labels.set_dated();
        }
        if rounded > 0 {
            self.notes.push(format!(
                "{rounded} of the batch's times are finer than the store keeps, and were rounded down; build or read \
                 the store with time_resolution='ms', 'us' or 'ns'"
            ));
        }
        if steps.iter().any(|step| step.weight.is_some_and(|weight| weight != 1.0)) {
            self.caveats
                .weights
                .get_or_insert_with(|| "this result ignores the weights that batches have given".into());
        }
        Ok(applied)
    }

    /// The warnings about batches since the last call.
    fn take_notes(&mut self) -> Vec<String> {
        take(&mut self.notes)
    }

    /// Keeps a note on numbers that were not read as weights, for the results that weights would change.
    fn note_unread_weights(&mut self, note: String) {
        self.caveats.unread_weights = Some(note);
    }

    /// The warnings on what the data has and an analysis with these options goes without.
    fn warnings(&self, name: &str, options: &Dict<'_>) -> PyResult<Vec<String>> {
        options::warnings(name, options, &self.caveats)
    }

    /// What the times count if they are dates, and how many decimals of the data's own unit they keep.
    fn time_unit(&self, py: Python<'_>) -> PyResult<(Option<&'static str>, u32)> {
        let labels = &self.ids.try_borrow(py)?.labels;
        Ok((labels.time_unit(), labels.time_decimals()))
    }

    /// Times as a file would hold them.
    fn time_texts(&self, py: Python<'_>, times: Vec<Option<i64>>) -> PyResult<Vec<Option<String>>> {
        let labels = &self.ids.try_borrow(py)?.labels;
        Ok(times.into_iter().map(|time| time.map(|time| labels.time_in_updates(time))).collect())
    }

    /// Makes the unit of a store that has had no times fit these lengths, of which one with a unit stands for dates.
    fn expect_lengths(&self, py: Python<'_>, lengths: Vec<String>, decimals: u32) -> PyResult<()> {
        let labels = &mut *self.ids.try_borrow_mut(py)?.labels;
        if lengths.iter().any(|length| length != "all" && length.ends_with(char::is_alphabetic)) {
            labels.set_dated();
        }
        if !self.has_lengths {
            labels.set_time_decimals(labels.time_decimals().max(decimals));
            labels.fit_lengths(lengths.iter().map(String::as_str));
        }
        Ok(())
    }

    fn set_strategy(&mut self, name: &str) -> PyResult<()> {
        self.live.set_strategy(meaning("the strategy", name, STRATEGIES).map_err(PyValueError::new_err)?);
        Ok(())
    }

    /// The fields of a result, and the tables that are `wanted`.
    fn compute<'py>(&self, name: &str, options: &Dict<'py>, wanted: Vec<String>) -> PyResult<Dict<'py>> {
        let (py, (job, notice, _)) = (options.py(), self.bind(name, options, false)?);
        let output =
            self.explained(py, work::run_noticed(py, self.crew, notice, |monitor| self.live.compute(&job, monitor))?)?;
        results::report(self.live.describe(&job, &*output), &wanted, self.ids.bind(py))
    }

    /// Returns the number of the tracked result.
    fn track(&mut self, name: &str, options: &Dict<'_>) -> PyResult<usize> {
        let ((job, notice, arguments), number, mut ticket) =
            (self.bind(name, options, true)?, self.tickets.len(), None);
        self.has_lengths |= arguments.has("delta");
        self.remembered.extend(arguments.vertices(options::described(name)?));
        let outcome = self.watched(options.py(), notice, |live| live.track(&job).map(|new| ticket = Some(new)));
        self.tickets.push(ticket);
        // After a Ctrl-C that came too late to stop the work, nobody gets the number.
        outcome.inspect_err(|_| self.untrack(number)).map(|()| number)
    }

    fn result<'py>(&self, py: Python<'py>, number: usize, wanted: Vec<String>) -> PyResult<Dict<'py>> {
        let ticket = self.tickets.get(number).and_then(Option::as_ref);
        let ticket = ticket.ok_or_else(|| PyValueError::new_err("this result is no longer tracked"))?;
        results::report(self.explained(py, self.live.report(ticket))?, &wanted, self.ids.bind(py))
    }

    fn untrack(&mut self, number: usize) {
        if let Some(ticket) = self.tickets.get_mut(number).and_then(Option::take) {
            self.live.untrack(ticket);
        }
    }
}
