"""Graphs, and their ways from and to other libraries. Each of those is imported only when used."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterable
from typing import Any, Literal, TypeVar

from ._analyses import GraphAnalyses
from ._convert import Members, Time, build, column, id_array, known_times
from ._store import Store

G = TypeVar("G", bound="GraphBase")


class GraphBase(Store, GraphAnalyses):
    """All of `Graph` that does not need `Hypergraph`."""

    def __init__(
        self,
        edges: Iterable[Members] = (),
        *,
        directed: bool = False,
        vertices: Members = (),
        weights: Iterable[float] | None = None,
        times: Iterable[Time | None] | None = None,
        store: Literal["dcsr", "blocks"] = "dcsr",
    ) -> None:
        kind = "directed" if directed else "graph"
        self._native = build(kind, edges, vertices=vertices, times=times, weights=weights, store=store)
        self._report_loops()

    def _report_loops(self) -> None:
        if loops := self._native.sizes()[4]:
            warnings.warn(f"self-loops dropped: {loops}; their vertices stay", stacklevel=3)

    def __repr__(self) -> str:
        return f"<Graph of {self.vertex_count} vertices and {self.edge_count} edges>"

    @property
    def directed(self) -> bool:
        return self._native.is_directed()

    @property
    def edge_count(self) -> int:
        return self._native.sizes()[1]

    def neighbours(self, vertex: Hashable) -> list[Any]:
        """The vertices that a vertex has an edge to."""
        return self._native.neighbours(vertex)

    def weight(self, tail: Hashable, head: Hashable) -> float | None:
        """The weight of an edge, or None if it is not there."""
        return self._native.edge_weight(tail, head)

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

        return cls(numpy.asarray(edges), **options)

    def to_numpy(self) -> Any:
        """An array with each edge in a row."""
        return id_array([end for ends in self.to_list() for end in ends]).reshape(-1, 2)

    @classmethod
    def from_scipy(cls: type[G], adjacency: Any, *, directed: bool = False) -> G:
        """From a square sparse matrix of weights."""
        import numpy
        from scipy import sparse

        matrix = sparse.coo_array(adjacency, copy=True)
        if matrix.shape[0] != matrix.shape[1]:
            raise ValueError(f"an adjacency matrix must be square, not {matrix.shape}")
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        edges = numpy.column_stack([matrix.row, matrix.col])
        return cls(edges, directed=directed, vertices=range(matrix.shape[0]), weights=matrix.data)

    def to_scipy(self) -> Any:
        """The adjacency matrix of weights. Rows and columns follow `vertices()`."""
        from scipy import sparse

        places, edges = {vertex: place for place, vertex in enumerate(self.vertices())}, self._weighted()
        ends = [places[edge[0]] for edge in edges], [places[edge[1]] for edge in edges]
        matrix = sparse.csr_array(([edge[2] for edge in edges], ends), shape=(len(places), len(places)))
        return matrix if self.directed else matrix + matrix.T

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
    ) -> G:
        """From a row for each edge. Columns called `time` and `weight` are taken unless others are named."""
        if frame[[source, target]].isna().any(axis=None):
            raise ValueError(f"the columns {source!r} and {target!r} must have no missing values")
        time, weight = column(frame, time, "time"), column(frame, weight, "weight")
        return cls(
            zip(frame[source].tolist(), frame[target].tolist(), strict=True),
            directed=directed,
            times=None if time is None else known_times(frame[time]),
            weights=None if weight is None else frame[weight].tolist(),
        )

    def to_pandas(self) -> Any:
        """A row for each edge: `source`, `target` and `weight`."""
        import pandas

        return pandas.DataFrame(self._weighted(), columns=["source", "target", "weight"])

    @classmethod
    def from_networkx(cls: type[G], graph: Any, *, weight: str = "weight") -> G:
        """Parallel edges become one, with the last weight."""
        edges = list(graph.edges(data=weight, default=1.0))
        ends, weights = [edge[:2] for edge in edges], [edge[2] for edge in edges]
        return cls(ends, directed=graph.is_directed(), vertices=graph.nodes, weights=weights)

    def to_networkx(self) -> Any:
        import networkx

        graph = networkx.DiGraph() if self.directed else networkx.Graph()
        graph.add_nodes_from(self.vertices())
        graph.add_weighted_edges_from(self._weighted())
        return graph
