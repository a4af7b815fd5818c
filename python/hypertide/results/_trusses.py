"""The trussness of every pin, and single trusses."""

import heapq
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property, partial
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from .. import _arrays, _charts
from .._charts import Chart
from .._times import as_given, resolution
from .._warnings import warn
from ._base import Result, _same

if TYPE_CHECKING:
    from .._stores import Hypergraph

_Pins = list[tuple[Any, Any]]

_MOST_DRAWN = (100, 300)
"""A truss with more vertices or hyperedges is shown by its sizes."""


@dataclass(frozen=True, eq=False, repr=False)
class _OfPins(Result):
    _details: Callable[[], list[tuple[Any, ...]]] = field(default=list, kw_only=True)
    """The name, the weight and perhaps the time of each hyperedge that has more than the defaults."""

    def _truss(self, pins: _Pins, marked: tuple[Any, ...] = ()) -> "TrussPins":
        """The truss of some of these pins."""
        sizes = len(pins), len({name for name, _ in pins}), len({vertex for _, vertex in pins})
        truss = TrussPins(*sizes, partial(_same, pins), list, list, _details=self._details, _marked=marked)
        return truss._from(self._origin)


@dataclass(frozen=True, eq=False, repr=False)
class Trussness(_OfPins):
    """The trussness of each pin that has one; `histogram` has the number of pins with each.

    >>> from hypertide import Hypergraph
    >>> trussness = Hypergraph([[1, 2, 3, 4], [1, 2, 4], [1, 5], [3, 5, 6]]).trussness()
    >>> trussness.max, trussness.vertex(3), trussness.truss(2).vertices
    (3, 2, [1, 2, 3, 4])
    >>> trussness.around(1).hyperedges
    {0: [1, 2, 4], 1: [1, 2, 4]}
    """

    histogram: dict[int, int]
    _pins: Callable[[], list[tuple[Any, Any, int]]]

    @cached_property
    def values(self) -> dict[Any, dict[Any, int]]:
        """By the name of the hyperedge, and then by vertex."""
        values: dict[Any, dict[Any, int]] = {}
        for name, vertex, value in self.pins:
            values.setdefault(name, {})[vertex] = value
        return values

    @cached_property
    def pins(self) -> list[tuple[Any, Any, int]]:
        """Each pin as a hyperedge's name, a vertex and its trussness."""
        return self._pins()

    @property
    def max(self) -> int | None:
        """The highest trussness, or None if no pin has one."""
        return max(self.histogram, default=None)

    @cached_property
    def _by_vertex(self) -> dict[Any, int]:
        return {vertex: value for _, vertex, value in sorted(self.pins, key=itemgetter(2))}

    def pin(self, name: Hashable, vertex: Hashable) -> int | None:
        """The trussness of a vertex in a hyperedge."""
        return self.values.get(name, {}).get(vertex)

    def pair(self, name: Hashable, one: Hashable, other: Hashable) -> int | None:
        """The lower trussness of two pins of a hyperedge."""
        first, second = self.pin(name, one), self.pin(name, other)
        return None if first is None or second is None else min(first, second)

    def vertex(self, vertex: Hashable) -> int | None:
        """The highest trussness among a vertex's pins."""
        return self._by_vertex.get(vertex)

    def hyperedge(self, name: Hashable) -> int | None:
        """The highest trussness among a hyperedge's pins."""
        return max(self.values.get(name, {}).values(), default=None)

    def top(self, n: int = 10) -> list[tuple[Any, int]]:
        """The `n` vertices with the highest trussness, each with that."""
        return heapq.nlargest(n, self._by_vertex.items(), key=itemgetter(1))

    def truss(self, k_out: int) -> "TrussPins":
        """The (k_in, k_out)-truss: the pins whose trussness is at least `k_out`."""
        return self._truss([(name, vertex) for name, vertex, value in self.pins if value >= k_out])

    def around(self, vertex: Hashable) -> "TrussPins":
        """The community of a vertex: its connected part of the highest truss that holds it.

        A vertex that is unknown, or that no truss holds, is a `KeyError`.
        """
        if vertex not in self._by_vertex:
            raise KeyError(f"the vertex {vertex!r} is in no truss: it is unknown, or its hyperedges are too small")
        return self.truss(self._by_vertex[vertex]).around(vertex)

    def to_numpy(self) -> Any:
        """The trussness of each of `pins`."""
        return _arrays.columns(self._pins, "id", "id", "number", only=2)[0]

    def to_pandas(self) -> Any:
        """A series of the trussness of each pin, with the levels `hyperedge` and `vertex` in its index."""
        import pandas

        names, vertices, values = _arrays.columns(self._pins, "id", "id", "number")
        index = pandas.MultiIndex.from_arrays([_arrays.index(names, "hyperedge"), _arrays.index(vertices, "vertex")])
        return pandas.Series(values, index=index, name="trussness")

    def _content(self) -> dict[str, Any]:
        return {"values": self.values}

    def _numbers(self) -> dict[str, Any]:
        return {"max": self.max, "pins": sum(self.histogram.values())}

    def _chart(self) -> Chart:
        return _charts.histogram("Pins by trussness", "trussness", "pins", self.histogram)


@dataclass(frozen=True, eq=False, repr=False)
class TrussPins(_OfPins):
    """One truss, of `pin_count` pins in `hyperedge_count` hyperedges on `vertex_count` vertices.

    Its picture is a drawing if it is small, and otherwise shows those sizes.

    >>> from hypertide import Hypergraph
    >>> truss = Hypergraph([[1, 2], [2, 3], [3, 1], [7, 8], [8, 9], [9, 7], [9, 0]]).truss(k_out=1)
    >>> truss.vertices, truss.around(8).to_hypergraph().to_list()
    ([1, 2, 3, 7, 8, 9], [[7, 8], [8, 9], [7, 9]])
    """

    pin_count: int
    hyperedge_count: int
    vertex_count: int
    _pins: Callable[[], _Pins]
    _entered: Callable[[], _Pins]
    _left: Callable[[], _Pins]
    _marked: tuple[Any, ...] = field(default=(), kw_only=True)
    """The vertex that it is the community of, if any."""

    @cached_property
    def pins(self) -> _Pins:
        """Each pin as a hyperedge's name and a vertex."""
        return self._pins()

    @cached_property
    def vertices(self) -> list[Any]:
        """The vertices that have pins in it."""
        return list(dict.fromkeys(vertex for _, vertex in self.pins))

    @cached_property
    def hyperedges(self) -> dict[Any, list[Any]]:
        """The truss's part of each hyperedge, by name."""
        hyperedges: dict[Any, list[Any]] = {}
        for name, vertex in self.pins:
            hyperedges.setdefault(name, []).append(vertex)
        return hyperedges

    @cached_property
    def entered(self) -> _Pins:
        """The pins that the last batch brought in."""
        return self._entered()

    @cached_property
    def left(self) -> _Pins:
        """The pins that the last batch took out or deleted."""
        return self._left()

    def contains(self, name: Hashable, vertex: Hashable) -> bool:
        """Whether it holds a vertex in a hyperedge."""
        return vertex in self.members(name)

    def members(self, name: Hashable) -> list[Any]:
        """The truss's part of a hyperedge, which may be empty."""
        return self.hyperedges.get(name, [])

    def around(self, vertex: Hashable) -> "TrussPins":
        """The community of a vertex: the part that the truss's own pins connect to it.

        It is empty, with a warning, if the vertex has no pin in the truss.
        """
        holders: dict[Any, list[Any]] = {}
        for name, member in self.pins:
            holders.setdefault(member, []).append(name)
        if vertex not in holders:
            warn(f"the vertex {vertex!r} is unknown or has no pin in this truss, so its community is empty")
        reached, pending = set(), holders.pop(vertex, [])
        while pending:
            if (name := pending.pop()) not in reached:
                reached.add(name)
                pending += (other for member in self.hyperedges[name] for other in holders.pop(member, ()))
        return self._truss([pin for pin in self.pins if pin[0] in reached], (vertex,))

    def to_hypergraph(self) -> "Hypergraph":
        """The truss as a hypergraph of its own, with the names, times and weights of its hyperedges."""
        unit, decimals, _, kind = self._origin
        if kind is None:
            raise ValueError("this truss comes from an old pickle: give its `hyperedges` to Hypergraph")
        details = {name: rest for name, *rest in self._details()}
        rows = [details.get(name, [1.0]) for name in self.hyperedges]
        times = [as_given(row[1], unit, decimals) if row[1:] else None for row in rows]
        weights = [row[0] for row in rows]
        made: Hypergraph = kind(
            self.hyperedges,
            times=times if any(row[1:] for row in rows) else None,
            weights=weights if any(weight != 1 for weight in weights) else None,
            time_resolution=resolution(decimals),
        )
        return made

    def to_numpy(self) -> Any:
        """A row for each pin: the name of its hyperedge, and its vertex."""
        import numpy

        return numpy.column_stack(_arrays.columns(self._pins, "id", "id"))

    def to_pandas(self) -> Any:
        """A frame with a row for each pin: the name of its hyperedge as the index, and the column `vertex`."""
        import pandas

        names, vertices = _arrays.columns(self._pins, "id", "id")
        return pandas.DataFrame({"vertex": vertices}, index=_arrays.index(names, "hyperedge"))

    def _content(self) -> dict[str, Any]:
        return {"pins": set(self.pins)}

    def _chart(self) -> Chart:
        title = "".join(f"The community of {_charts.label(vertex)}" for vertex in self._marked) or "The truss"
        if 0 < self.vertex_count <= _MOST_DRAWN[0] and self.hyperedge_count <= _MOST_DRAWN[1]:
            return _charts.hypergraph(title, self.hyperedges.items(), marked=self._marked)
        sizes = [("pins", self.pin_count), ("hyperedges", self.hyperedge_count), ("vertices", self.vertex_count)]
        return _charts.bars(title, "it holds", "count", sizes)
