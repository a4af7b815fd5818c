"""Hypergraphs, and their ways from and to other libraries. Each of those is imported only when used."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from datetime import datetime
from typing import Any, TypeVar

from ._analyses import HypergraphAnalyses
from ._convert import Members, Time, build, column, id_array, known_times
from ._store import Store

H = TypeVar("H", bound="HypergraphBase")


def _timestamp(attributes: Mapping[str, Any]) -> Any:
    time = attributes.get("timestamp")
    return datetime.fromisoformat(time.replace("Z", "+00:00")) if isinstance(time, str) else time


class HypergraphBase(Store, HypergraphAnalyses):
    """All of `Hypergraph` that does not need `Graph`."""

    def __init__(
        self,
        hyperedges: Iterable[Members] | Mapping[Any, Members] = (),
        *,
        vertices: Members = (),
        times: Iterable[Time | None] | None = None,
        weights: Iterable[float] | None = None,
    ) -> None:
        names = list(hyperedges) if isinstance(hyperedges, Mapping) else None
        members = hyperedges.values() if isinstance(hyperedges, Mapping) else hyperedges
        self._native = build("hypergraph", members, vertices=vertices, names=names, times=times, weights=weights)

    def __repr__(self) -> str:
        return f"<Hypergraph of {self.vertex_count} vertices and {self.hyperedge_count} hyperedges>"

    @property
    def hyperedge_count(self) -> int:
        return self._native.sizes()[1]

    @property
    def pin_count(self) -> int:
        return self._native.sizes()[2]

    def members(self, name: Hashable) -> list[Any]:
        return self._native.hyperedge(name)[0]

    def time(self, name: Hashable) -> int | None:
        return self._native.hyperedge(name)[1]

    def weight(self, name: Hashable) -> float:
        return self._native.hyperedge(name)[2]

    def incident(self, vertex: Hashable) -> list[Any]:
        """The names of the hyperedges that hold a vertex."""
        return self._native.incident(vertex)

    def neighbours(self, name: Hashable) -> list[Any]:
        """The names of the other hyperedges that share a vertex with this one."""
        return self._native.neighbours(name)

    def lay_out(self, *, min_weight: int = 3, max_depth: int = 16) -> None:
        """Store the hyperedges in chain order, which speeds traversals of a large hypergraph up."""
        self._native.lay_out(min_weight, max_depth)
        self._changes += 1

    def to_list(self) -> list[list[Any]]:
        """The members of each hyperedge, in order of arrival."""
        return self._native.export()[1]

    def to_dict(self) -> dict[Any, list[Any]]:
        """The members of each hyperedge by its name, in order of arrival."""
        names, members, _, _ = self._native.export()
        return dict(zip(names, members, strict=True))

    @classmethod
    def from_numpy(cls: type[H], members: Any, offsets: Any = None, *, times: Any = None, weights: Any = None) -> H:
        """From an array with a hyperedge in each row, or a flat one in which hyperedge i starts at `offsets[i]`."""
        import numpy

        return cls._of(build("hypergraph", numpy.asarray(members), offsets=offsets, times=times, weights=weights))

    def to_numpy(self) -> tuple[Any, Any]:
        """The flat members and the offsets that `from_numpy` takes."""
        import numpy

        members = self.to_list()
        return id_array([vertex for each in members for vertex in each]), numpy.cumsum([0, *map(len, members)])

    @classmethod
    def from_scipy(cls: type[H], incidence: Any) -> H:
        """From a sparse matrix with a row for each vertex and a column for each hyperedge."""
        from scipy import sparse

        matrix = sparse.csc_array(incidence, copy=True)
        matrix.eliminate_zeros()
        return cls._of(build("hypergraph", matrix.indices, offsets=matrix.indptr, vertices=range(matrix.shape[0])))

    def to_scipy(self) -> Any:
        """The incidence matrix: rows follow `vertices()`, and columns `to_dict()`."""
        import numpy
        from scipy import sparse

        rows, members = {vertex: row for row, vertex in enumerate(self.vertices())}, self.to_list()
        indices, offsets = [rows[vertex] for each in members for vertex in each], numpy.cumsum([0, *map(len, members)])
        return sparse.csc_array((numpy.ones(len(indices), int), indices, offsets), shape=(len(rows), len(members)))

    @classmethod
    def from_pandas(
        cls: type[H],
        frame: Any,
        edge: Hashable = "edge",
        node: Hashable = "node",
        *,
        time: Hashable | None = None,
        weight: Hashable | None = None,
    ) -> H:
        """From a row for each pin. Columns called `time` and `weight` are taken unless others are named."""
        if frame[[edge, node]].isna().any(axis=None):
            raise ValueError(f"the columns {edge!r} and {node!r} must have no missing values")
        hyperedges: dict[Any, list[Any]] = {}
        for name, vertex in zip(frame[edge].tolist(), frame[node].tolist(), strict=True):
            hyperedges.setdefault(name, []).append(vertex)
        groups = frame.groupby(edge, sort=False, observed=True)
        time, weight = column(frame, time, "time"), column(frame, weight, "weight")
        times = None if time is None else known_times(groups[time].first())
        return cls(hyperedges, times=times, weights=None if weight is None else groups[weight].last().tolist())

    def to_pandas(self) -> Any:
        """A row for each pin: `edge`, `node`, and `time` and `weight` if there are any."""
        import pandas

        names, members, times, weights = self._native.export()
        owners = [index for index, each in enumerate(members) for _ in each]
        frame = pandas.DataFrame({"edge": [names[at] for at in owners], "node": [v for each in members for v in each]})
        if times:
            frame["time"] = pandas.array([times[at] for at in owners], dtype="Int64")
        if weights:
            frame["weight"] = [weights[at] for at in owners]
        return frame

    @classmethod
    def _from_attributed(
        cls: type[H], hyperedges: Mapping[Any, Members], vertices: Members, attributes: list[Any]
    ) -> H:
        times, weights = list(map(_timestamp, attributes)), [each.get("weight", 1.0) for each in attributes]
        return cls(hyperedges, vertices=vertices, times=times, weights=weights)

    def _attributed(self) -> list[tuple[list[Any], Any, dict[str, Any]]]:
        """The members, the name and the attributes of each hyperedge."""
        names, members, times, weights = self._native.export()
        rows: list[tuple[list[Any], Any, dict[str, Any]]] = [(m, n, {}) for m, n in zip(members, names, strict=True)]
        columns: dict[str, list[Any]] = {"timestamp": times, "weight": weights}
        for key, values in columns.items():
            for row, value in zip(rows, values, strict=False):
                if value is not None:
                    row[2][key] = value
        return rows

    @classmethod
    def from_xgi(cls: type[H], hypergraph: Any) -> H:
        """With the edge attributes `timestamp` and `weight`. Directions are dropped."""
        members = hypergraph.edges.members(dtype=dict)
        return cls._from_attributed(members, hypergraph.nodes, [hypergraph.edges[name] for name in members])

    def to_xgi(self) -> Any:
        import xgi

        hypergraph = xgi.Hypergraph()
        hypergraph.add_nodes_from((vertex, {}) for vertex in self.vertices())
        for members, name, attributes in self._attributed():
            hypergraph.add_edge(members, idx=name, **attributes)
        return hypergraph

    @classmethod
    def from_hypernetx(cls: type[H], hypergraph: Any) -> H:
        """With the edge properties `timestamp` and `weight`."""
        members = hypergraph.incidence_dict
        properties = [hypergraph.get_properties(name, level=0) for name in members]
        return cls._from_attributed(members, hypergraph.nodes, properties)

    def to_hypernetx(self) -> Any:
        """HyperNetX holds neither isolated vertices nor empty hyperedges."""
        import hypernetx

        rows = [row for row in self._attributed() if row[0]]
        properties = {name: attributes for _, name, attributes in rows if attributes}
        return hypernetx.Hypergraph({name: members for members, name, _ in rows}, edge_properties=properties or None)
