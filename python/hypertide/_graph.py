"""Graphs, and their ways from and to other libraries. Each of those is imported only when used."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Any, TypeVar

from . import _libraries, _native
from ._analyses import GraphAnalyses
from ._contents import Contents, Duplicates, Resolution, build
from ._frames import edge_table
from ._sources import Members, edges_of, id_array
from ._store import Backend, Storage, Store
from ._times import Time
from ._warnings import warn

G = TypeVar("G", bound="GraphBase")


class GraphBase(Store, GraphAnalyses):
    """All of `Graph` that does not need `Hypergraph`."""

    def __init__(
        self,
        edges: Iterable[Members] = (),
        *,
        directed: bool = False,
        vertices: Members = (),
        weights: Iterable[float] | Mapping[Any, float] | None = None,
        times: Iterable[Time | None] | Mapping[Any, Time | None] | None = None,
        ends: Iterable[Time | None] | Mapping[Any, Time | None] | None = None,
        store: Storage = "dcsr",
        duplicates: Duplicates | None = None,
        time_resolution: Resolution | None = None,
        backend: Backend = "cpu",
    ) -> None:
        contents = edges_of(edges, directed).joined(vertices, times=times, ends=ends, weights=weights)
        self._build(contents, store=store, duplicates=duplicates, time_resolution=time_resolution, backend=backend)

    def _build(self: G, contents: Contents, **options: Any) -> G:
        self._native = build("directed" if contents.directed else "graph", contents, **options)
        self._report_loops()
        return self

    def _report_loops(self) -> None:
        if loops := self._native.sizes()[4]:
            warn(f"self-loops dropped: {loops}; their vertices stay")

    def __repr__(self) -> str:
        kind = "Frozen view" if self._native.is_view() else "Graph"
        return f"<{kind} of {self.vertex_count} vertices and {self.edge_count} edges>"

    @property
    def directed(self) -> bool:
        """Whether an edge leads from its first end to its second only."""
        return self._native.is_directed()

    @property
    def edge_count(self) -> int:
        """The number of edges."""
        return self._native.sizes()[1]

    def neighbours(self, vertex: Hashable) -> list[Any]:
        """The vertices that a vertex has an edge to."""
        return self._native.neighbours(vertex)

    def weight(self, tail: Hashable, head: Hashable) -> float | None:
        """The weight of an edge, or None if it is not there."""
        return self._native.edge_weights([(tail, head)])[0]

    def weights(self, edges: Iterable[Iterable[Hashable]]) -> list[float | None]:
        """The `weight` of each of many edges, in one call."""
        return self._native.edge_weights([(tail, head) for tail, head in edges])

    # These two never change. Unlike a property, this leaves the names free for a user's own attributes.
    @cached_property
    def store(self) -> Storage:
        """What holds the graph."""
        return self._native.storage()

    @cached_property
    def is_view(self) -> bool:
        """Whether this is a frozen `view`, which takes no batch."""
        return self._native.is_view()

    def view(self: G) -> G:
        """A frozen version of a graph with `store="levels"`, which later batches do not change.

        Taking it copies nothing. Another thread can compute on it while the graph takes batches, and its memory is
        freed when it is dropped. Take it in the thread that applies the batches.

        >>> from hypertide import Batch, Graph
        >>> graph = Graph([(1, 2), (2, 3)], store="levels")
        >>> before = graph.view()
        >>> _ = graph.apply(Batch().insert((3, 1)))
        >>> before.triangles().total, graph.triangles().total
        (0, 1)
        """
        return self._of(self._native.view())

    @classmethod
    def rmat(
        cls: type[G],
        scale: int,
        edges: int,
        *,
        seed: int = 0,
        directed: bool = False,
        store: Storage = "dcsr",
    ) -> G:
        """A random R-MAT graph with skewed degrees, on ids below 2 ** `scale`. Repeats and self-loops are dropped."""
        return cls._of(_native.rmat(scale, edges, seed, directed, store))

    def _weighted(self) -> list[tuple[Any, Any, float]]:
        _, edges, _, weights = self._native.export()
        return [(ends[0], ends[1], weight) for ends, weight in zip(edges, weights or [1.0] * len(edges), strict=True)]

    def to_list(self) -> list[tuple[Any, Any]]:
        """Each edge once."""
        return [(tail, head) for tail, head in self._native.export()[1]]

    @classmethod
    def from_numpy(cls: type[G], edges: Any, **options: Any) -> G:
        """From an array of two columns, with the options of `Graph`."""
        import numpy

        return cls(numpy.asanyarray(edges), **options)

    def to_numpy(self) -> Any:
        """An array with each edge in a row."""
        return id_array([end for ends in self.to_list() for end in ends]).reshape(-1, 2)

    @classmethod
    def from_scipy(cls: type[G], adjacency: Any, *, directed: bool = False) -> G:
        """From a square sparse matrix of weights. As in a Matrix Market file, a stored zero is an edge of weight 0."""
        import numpy
        from scipy import sparse

        matrix = sparse.coo_array(adjacency, copy=True)
        if matrix.shape[0] != matrix.shape[1]:
            raise ValueError(f"an adjacency matrix must be square, not {matrix.shape}")
        matrix.sum_duplicates()
        # `setdiag(0)` leaves zeros behind, which are no self-loops.
        kept = (matrix.data != 0) | (matrix.row != matrix.col)
        edges, weights = numpy.column_stack([matrix.row, matrix.col])[kept], matrix.data[kept]
        if zeros := int((weights == 0).sum()):
            warn(f"stored zeros were read as edges of weight 0 ({zeros} of them); eliminate_zeros() takes them out")
        return cls(edges, directed=directed, vertices=range(matrix.shape[0]), weights=weights)

    def to_scipy(self) -> Any:
        """The adjacency matrix of weights. Rows and columns follow `vertices()`."""
        from scipy import sparse

        places, edges = {vertex: place for place, vertex in enumerate(self.vertices())}, self._weighted()
        edges += [] if self.directed else [(head, tail, weight) for tail, head, weight in edges]
        ends = [places[edge[0]] for edge in edges], [places[edge[1]] for edge in edges]
        return sparse.csr_array(([edge[2] for edge in edges], ends), shape=(len(places), len(places)))

    @classmethod
    def from_frame(
        cls: type[G],
        frame: Any,
        source: Hashable = "source",
        target: Hashable = "target",
        *,
        time: Hashable | None = None,
        end: Hashable | None = None,
        weight: Hashable | None = None,
        directed: bool = False,
        store: Storage = "dcsr",
        missing: str | None = None,
        duplicates: Duplicates | None = None,
        time_format: str | None = None,
        time_resolution: Resolution | None = None,
    ) -> G:
        """From a table of pandas, Polars or Arrow, or a dict of columns, with a row for each edge.

        Columns called `time`, `end` and `weight` are taken unless others are named.
        The other options are those of
        `read_graph`.

        >>> from hypertide import Graph
        >>> Graph.from_frame({"from": ["a"], "to": ["b"], "km": [7]}, "from", "to", weight="km").weight("a", "b")
        7.0
        """
        contents = edge_table(
            frame, source, target, time=time, end=end, weight=weight, missing=missing, directed=directed
        )
        options = dict(duplicates=duplicates, time_format=time_format, time_resolution=time_resolution)
        return cls.__new__(cls)._build(contents, store=store, missing=missing, **options)

    @classmethod
    def from_pandas(
        cls: type[G],
        frame: Any,
        source: Hashable = "source",
        target: Hashable = "target",
        *,
        time: Hashable | None = None,
        weight: Hashable | None = None,
        directed: bool = False,
        **options: Any,
    ) -> G:
        """The same as `from_frame`."""
        return cls.from_frame(frame, source, target, time=time, weight=weight, directed=directed, **options)

    def to_pandas(self) -> Any:
        """A row for each edge: `source`, `target` and `weight`."""
        import pandas

        return pandas.DataFrame(self._weighted(), columns=["source", "target", "weight"])

    @classmethod
    def from_networkx(cls: type[G], graph: Any, *, weight: str = "weight", duplicates: Duplicates | None = None) -> G:
        """Parallel edges become one. Of weights that differ it has the last, with a warning: see `duplicates`."""
        return cls.__new__(cls)._build(_libraries.of_networkx(graph, weight), duplicates=duplicates)

    def to_networkx(self) -> Any:
        """A `Graph` or a `DiGraph` of NetworkX, with the attribute `weight`."""
        import networkx

        graph = networkx.DiGraph() if self.directed else networkx.Graph()
        graph.add_nodes_from(self.vertices())
        graph.add_weighted_edges_from(self._weighted())
        return graph
