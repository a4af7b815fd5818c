"""Hypergraphs, and their ways from and to other libraries. Each of those is imported only when used."""

from __future__ import annotations

import contextlib
import operator
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal, TypeAlias, TypeVar, overload

from . import _libraries, _native
from ._analyses import HypergraphAnalyses
from ._contents import Contents, Duplicates, Resolution, build
from ._frames import pin_table
from ._sources import Members, array_of, hyperedges_of, id_array
from ._store import Backend, Store
from ._times import UNIT_KEY, Duration, Time, duration
from ._warnings import warn
from .results import InstanceListing, InstanceSample

Ties: TypeAlias = Literal["order", "skip"]

H = TypeVar("H", bound="HypergraphBase")


class HypergraphBase(Store, HypergraphAnalyses):
    """All of `Hypergraph` that does not need `Graph`."""

    def __init__(
        self,
        hyperedges: Iterable[Members] | Mapping[Any, Members] = (),
        *,
        vertices: Members = (),
        times: Iterable[Time | None] | Mapping[Any, Time | None] | None = None,
        ends: Iterable[Time | None] | Mapping[Any, Time | None] | None = None,
        weights: Iterable[float] | Mapping[Any, float] | None = None,
        time_resolution: Resolution | None = None,
        backend: Backend = "cpu",
    ) -> None:
        contents = hyperedges_of(hyperedges).joined(vertices, times=times, ends=ends, weights=weights)
        self._native = build("hypergraph", contents, time_resolution=time_resolution, backend=backend)

    @classmethod
    def _built(cls: type[H], contents: Contents, **options: Any) -> H:
        return cls._of(build("hypergraph", contents, **options))

    def __repr__(self) -> str:
        return f"<Hypergraph of {self.vertex_count} vertices and {self.hyperedge_count} hyperedges>"

    @property
    def hyperedge_count(self) -> int:
        """The number of hyperedges, empty ones and repeats too."""
        return self._native.sizes()[1]

    @property
    def pin_count(self) -> int:
        """The sum of the sizes of the hyperedges."""
        return self._native.sizes()[2]

    def members(self, name: Hashable) -> list[Any]:
        """The vertices of a hyperedge."""
        return self._native.hyperedge(name)[0]

    def time(self, name: Hashable) -> int | None:
        """The time of a hyperedge, as a whole number: see `time_unit` and `time_decimals`."""
        return self._native.hyperedge(name)[1]

    def weight(self, name: Hashable) -> float:
        """The weight of a hyperedge, which is 1 unless it was given another."""
        return self._native.hyperedge(name)[2]

    def incident(self, vertex: Hashable) -> list[Any]:
        """The names of the hyperedges that hold a vertex."""
        return self._native.incident(vertex)

    def neighbours(self, name: Hashable) -> list[Any]:
        """The names of the other hyperedges that share a vertex with this one."""
        return self._native.neighbours(name)

    @overload
    def instances(
        self, motif: int, *, sample: int, seed: int = 0, around: Any = None, delta: Any = None, ties: Ties = "order"
    ) -> InstanceSample: ...
    @overload
    def instances(
        self, motif: int, *, limit: int | None = None, around: Any = None, delta: Any = None, ties: Ties = "order"
    ) -> InstanceListing: ...
    def instances(
        self,
        motif: int,
        *,
        limit: int | None = None,
        sample: int | None = None,
        seed: int = 0,
        around: Hashable | None = None,
        delta: Duration | None = None,
        ties: Ties = "order",
    ) -> InstanceListing | InstanceSample:
        """The triples of the h-motif with this id or, with `delta`, of the temporal motif.

        It returns an `InstanceListing`, which finds them one at a time, up to `limit`. With `sample` it returns an
        `InstanceSample` of that many, drawn uniformly and with replacement. `around` keeps the triples in which some
        hyperedge holds that vertex. If there is none, a listing warns and a sample raises `ValueError`.

        >>> from hypertide import Hypergraph
        >>> hypergraph = Hypergraph({"p": [1, 2], "q": [2, 3], "r": [3, 1], "s": [3, 4]})
        >>> [sorted(instance.hyperedges) for instance in hypergraph.instances(23)]
        [['p', 'q', 'r']]
        >>> len(hypergraph.instances(21, around=4, sample=100).to_pandas())
        100
        """
        if limit is not None and sample is not None:
            raise ValueError("limit cannot go with sample, which has its own size")
        if (motif := operator.index(motif)) < 0:
            raise ValueError(f"there is no motif {motif}: the ids are 1 to 26, or with a delta 1 to 96")
        if min(limit or 0, sample or 0) < 0:
            raise ValueError("a limit or the size of a sample cannot be negative")
        query = dict(motif=motif, around=around, sample=sample, seed=seed, ties=ties)
        native = _native.Listing(self._native, query | dict(delta=None if delta is None else duration(delta)))
        warn(*filter(None, [native.absence]))
        listing = InstanceListing(native, motif, delta is not None, limit, self._origin())
        return listing if sample is None else InstanceSample(motif, list(listing))._from(self._origin())

    def dual(self: H) -> H:
        """The hypergraph with a vertex for each hyperedge of this one, and a hyperedge for each vertex.

        >>> from hypertide import Hypergraph
        >>> Hypergraph({"soup": ["leek", "salt"], "bread": ["salt"]}).dual().to_dict()
        {'leek': ['soup'], 'salt': ['soup', 'bread']}
        """
        native, notes = _native.dual(self._native)
        warn(*notes)
        return self._of(native)

    def chung_lu(self: H, *, seed: int = 0) -> H:
        """A random hypergraph on the same vertices, with about the same degrees and sizes, as in `significance`.

        Once for each pin, a vertex drawn by degree joins a hyperedge drawn by size. The hyperedges are named 0, 1,
        2, ... in the order of those that they imitate, and some may stay empty.
        """
        return self._of(_native.chung_lu(self._native, seed))

    def shuffle(self: H, *, seed: int = 0) -> H:
        """A random hypergraph in which every vertex keeps its degree, and every hyperedge its name and size.

        Ten times for each hyperedge, two of one size keep the vertices that they share and deal out the rest anew.

        >>> from hypertide import Hypergraph
        >>> like = Hypergraph.power_law(30, 40)
        >>> like.shuffle().degrees() == like.degrees() and like.shuffle().to_list() != like.to_list()
        True
        """
        return self._of(_native.shuffle(self._native, seed))

    @classmethod
    def power_law(cls: type[H], vertices: int, hyperedges: int, pins: int | None = None, *, seed: int = 0) -> H:
        """A random hypergraph on ids below `vertices`, whose degrees follow a power law with the exponent 3.

        It draws `pins`, by default three for each hyperedge. A vertex that is drawn twice for one is there once.
        """
        return cls._of(_native.power_law(vertices, hyperedges, 3 * hyperedges if pins is None else pins, seed))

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
        end: Hashable | None = None,
        weight: Hashable | None = None,
        split: str | None = None,
        missing: str | None = None,
        duplicates: Duplicates | None = None,
        time_format: str | None = None,
        time_resolution: Resolution | None = None,
    ) -> H:
        """From a table of pandas, Polars or Arrow, or a dict of columns, with a row for each pin.

        Columns called `time`, `end` and `weight` are taken unless others are named.
        With a list of columns as `edge`, the
        tuple of their cells names a hyperedge; with `None`, each row is a hyperedge. `node` may be a list of columns
        too, and their cells may be lists, or text that `split` divides. The other options are those of `read`.

        >>> from hypertide import Hypergraph
        >>> papers = {"title": ["Tides"], "authors": ["Lee A.; Kim B."]}
        >>> Hypergraph.from_frame(papers, "title", "authors", split=";").to_dict()
        {'Tides': ['Lee A.', 'Kim B.']}
        """
        contents = pin_table(frame, edge, node, time=time, end=end, weight=weight, split=split, missing=missing)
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
