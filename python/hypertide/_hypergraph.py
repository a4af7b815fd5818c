"""Hypergraphs, and their ways from and to other libraries. Each of those is imported only when used."""

from __future__ import annotations

import contextlib
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeVar

from . import _libraries
from ._analyses import HypergraphAnalyses
from ._contents import Contents, Duplicates, Resolution, build
from ._frames import pin_table
from ._sources import Members, array_of, hyperedges_of, id_array
from ._store import Store
from ._times import UNIT_KEY, Time

H = TypeVar("H", bound="HypergraphBase")


class HypergraphBase(Store, HypergraphAnalyses):
    """All of `Hypergraph` that does not need `Graph`."""

    def __init__(
        self,
        hyperedges: Iterable[Members] | Mapping[Any, Members] = (),
        *,
        vertices: Members = (),
        times: Iterable[Time | None] | Mapping[Any, Time | None] | None = None,
        weights: Iterable[float] | Mapping[Any, float] | None = None,
        time_resolution: Resolution | None = None,
    ) -> None:
        contents = hyperedges_of(hyperedges).joined(vertices, times=times, weights=weights)
        self._native = build("hypergraph", contents, time_resolution=time_resolution)

    @classmethod
    def _built(cls: type[H], contents: Contents, **options: Any) -> H:
        return cls._of(build("hypergraph", contents, **options))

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
        """The time of a hyperedge, as a whole number: see `time_unit` and `time_decimals`."""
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

        return cls._built(array_of(numpy.asanyarray(members), offsets).joined((), times=times, weights=weights))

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
        return cls._built(array_of(matrix.indices, matrix.indptr).joined(range(matrix.shape[0])))

    def to_scipy(self) -> Any:
        """The incidence matrix: rows follow `vertices()`, and columns `to_dict()`."""
        import numpy
        from scipy import sparse

        rows, members = {vertex: row for row, vertex in enumerate(self.vertices())}, self.to_list()
        indices, offsets = [rows[vertex] for each in members for vertex in each], numpy.cumsum([0, *map(len, members)])
        return sparse.csc_array((numpy.ones(len(indices), int), indices, offsets), shape=(len(rows), len(members)))

    @classmethod
    def from_frame(
        cls: type[H],
        frame: Any,
        edge: Hashable | list[Any] | None = "edge",
        node: Hashable | list[Any] = "node",
        *,
        time: Hashable | None = None,
        weight: Hashable | None = None,
        split: str | None = None,
        missing: str | None = None,
        duplicates: Duplicates | None = None,
        time_format: str | None = None,
        time_resolution: Resolution | None = None,
    ) -> H:
        """From a table of pandas, Polars or Arrow, or a dict of columns, with a row for each pin.

        Columns called `time` and `weight` are taken unless others are named. With a list of columns as `edge`, the
        tuple of their cells names a hyperedge; with `None`, each row is a hyperedge. `node` may be a list of columns
        too, and their cells may be lists, or text that `split` divides. The other options are those of `read`.

        >>> from hypertide import Hypergraph
        >>> papers = {"title": ["Tides"], "authors": ["Lee A.; Kim B."]}
        >>> Hypergraph.from_frame(papers, "title", "authors", split=";").to_dict()
        {'Tides': ['Lee A.', 'Kim B.']}
        """
        contents = pin_table(frame, edge, node, time=time, weight=weight, split=split, missing=missing)
        options = dict(duplicates=duplicates, time_format=time_format, time_resolution=time_resolution)
        return cls._built(contents, split=split, missing=missing, **options)

    @classmethod
    def from_pandas(
        cls: type[H],
        frame: Any,
        edge: Hashable = "edge",
        node: Hashable = "node",
        *,
        time: Hashable | None = None,
        weight: Hashable | None = None,
        **options: Any,
    ) -> H:
        """The same as `from_frame`."""
        return cls.from_frame(frame, edge, node, time=time, weight=weight, **options)

    def to_pandas(self) -> Any:
        """A row for each pin: `edge`, `node`, and `time` and `weight` if there are any.

        Whole times are integers, and `attrs["time-unit"]` is "s" if they are dates. Finer ones are dates or floats.
        """
        import pandas

        names, members, times, weights = self._native.export()
        owners = [index for index, each in enumerate(members) for _ in each]
        frame = pandas.DataFrame({"edge": [names[at] for at in owners], "node": [v for each in members for v in each]})
        if times:
            ticks = [times[at] for at in owners]
            if not self.time_decimals:
                frame["time"] = pandas.array(ticks, dtype="Int64")
                frame.attrs.update(self._unit_of_numbers())
            elif self.time_unit:
                import numpy

                frame["time"] = numpy.array(ticks, f"datetime64[{self.time_unit}]")
            else:
                frame["time"] = pandas.array(ticks, dtype="Int64") / 10**self.time_decimals
        if weights:
            frame["weight"] = [weights[at] for at in owners]
        return frame

    def _unit_of_numbers(self) -> dict[str, str]:
        """What tells, in another library, that times which are given as integers are dates."""
        return {UNIT_KEY: "s"} if self.time_unit == "s" else {}

    def _attributed(self) -> list[tuple[list[Any], Any, dict[str, Any]]]:
        """The members, the name and the attributes of each hyperedge. Dates with fractions are text in ISO 8601."""
        names, members, ticks, weights = self._native.export()
        times: list[Any] = ticks
        if self.time_decimals:
            times = [text and (text if self.time_unit else float(text)) for text in self._native.time_texts(ticks)]
        rows: list[tuple[list[Any], Any, dict[str, Any]]] = [(m, n, {}) for m, n in zip(members, names, strict=True)]
        columns: dict[str, list[Any]] = {"timestamp": times, "weight": weights}
        for key, values in columns.items():
            for row, value in zip(rows, values, strict=False):
                if value is not None:
                    row[2][key] = value
        return rows

    @classmethod
    def from_xgi(cls: type[H], hypergraph: Any) -> H:
        """With the edge attributes `timestamp` and `weight`. Directions are dropped with a warning."""
        return cls._built(_libraries.of_xgi(hypergraph))

    def to_xgi(self) -> Any:
        """With the edge attributes `timestamp` and `weight`."""
        import xgi

        hypergraph = xgi.Hypergraph(**self._unit_of_numbers())
        hypergraph.add_nodes_from((vertex, {}) for vertex in self.vertices())
        for members, name, attributes in self._attributed():
            # XGI adds the edge, and then fails to take a name such as a date for a number.
            with contextlib.suppress(TypeError, ValueError):
                hypergraph.add_edge(members, idx=name, **attributes)
        if hypergraph.num_edges != self.hyperedge_count:
            raise ValueError("XGI has refused some of the hyperedges")
        return hypergraph

    @classmethod
    def from_hypernetx(cls: type[H], hypergraph: Any) -> H:
        """With the edge properties `timestamp` and `weight`."""
        return cls._built(_libraries.of_hypernetx(hypergraph))

    def to_hypernetx(self) -> Any:
        """HyperNetX holds neither isolated vertices nor empty hyperedges."""
        import hypernetx

        rows, unit = [row for row in self._attributed() if row[0]], self._unit_of_numbers()
        properties = {name: each | (unit if "timestamp" in each else {}) for _, name, each in rows if each}
        return hypernetx.Hypergraph({name: members for members, name, _ in rows}, edge_properties=properties or None)

    @classmethod
    def from_hypergraphx(cls: type[H], hypergraph: Any) -> H:
        """With its weights and times. Directions and layers are dropped with a warning."""
        return cls._built(_libraries.of_hypergraphx(hypergraph))
