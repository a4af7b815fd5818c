"""What the analyses give. A result stays as it is when its store changes.

Only stores make results: later releases may add fields, and so change the constructors.
"""

import heapq
import math
from collections import Counter
from collections.abc import Callable, Hashable, ItemsView, KeysView, Mapping, ValuesView
from dataclasses import dataclass, field, fields
from functools import cached_property, partial
from typing import Any, Generic, TypeVar

from . import _native
from ._plots import Plot, bars, numbers

__all__ = [
    "CoreNumbers",
    "HyperedgeMotifCounts",
    "LabelShares",
    "MotifCounts",
    "MotifSignificance",
    "Partition",
    "PerVertex",
    "Ranking",
    "Reach",
    "Result",
    "TemporalCounts",
    "TriadCounts",
    "TriangleCounts",
    "TrussPins",
    "Trussness",
    "VertexSet",
]

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Result:
    """The base of all results. A notebook shows each as its picture."""

    def plot(self) -> Plot:
        return bars(type(self).__name__, numbers(self).items())

    def _repr_svg_(self) -> str:
        return self.plot().svg

    def __getstate__(self) -> dict[str, Any]:
        # A field that is filled on demand holds native memory, which cannot be pickled.
        state = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: partial(_same, value()) if callable(value) else value for name, value in state.items()}

    def _content(self) -> dict[str, Any]:
        """What equal results share. The number of iterations tells of the work, not of the answer."""
        state = {field.name: getattr(self, field.name) for field in fields(self) if field.name != "iterations"}
        return {name: value() if callable(value) else value for name, value in state.items()}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Result) or type(other) is not type(self):
            return NotImplemented
        return self is other or self._content() == other._content()

    def __hash__(self) -> int:
        return hash((type(self), *(value for name, value in numbers(self).items() if name != "iterations")))


def _same(value: T) -> T:
    return value


class _Values(dict[Any, T]):
    """The dict that a result's `values` is. It can also be called, as a mapping's `values` must."""

    def __call__(self) -> ValuesView[T]:
        return self.values()

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


@Mapping.register
@dataclass(frozen=True, eq=False)
class PerVertex(Result, Generic[T]):
    """A mapping from each vertex to its value: `result[vertex]`, or all of them in the dict `values`."""

    _values: Callable[[], dict[Any, T]] = field(repr=False)

    @cached_property
    def values(self) -> dict[Any, T]:
        return _Values(self._values())

    def keys(self) -> KeysView[Any]:
        """The vertices."""
        return self.values.keys()

    def items(self) -> ItemsView[Any, T]:
        """Each vertex with its value."""
        return self.values.items()

    def get(self, vertex: Hashable, default: Any = None) -> Any:
        """The value of a vertex, or `default` if it has none."""
        return self.values.get(vertex, default)

    def __len__(self) -> int:
        return len(self.values)

    def __bool__(self) -> bool:
        return True

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        import numpy

        return numpy.array(list(self.values.values()), dtype)

    def __getitem__(self, vertex: Hashable) -> T:
        return self.values[vertex]

    def __contains__(self, vertex: Hashable) -> bool:
        return vertex in self.values

    def __iter__(self) -> Any:
        return iter(self.values)

    def plot(self) -> Plot:
        values: dict[Any, Any] = self.values
        counts = Counter(values.values())
        if len(counts) > 200 or any(isinstance(value, float) for value in counts):
            return bars("The highest vertices", heapq.nlargest(20, values.items(), key=lambda item: item[1]))
        return bars("Vertices by value", sorted(counts.items()))


@dataclass(frozen=True, eq=False)
class TriangleCounts(PerVertex[int]):
    total: int


@dataclass(frozen=True, eq=False)
class Reach(PerVertex[T]):
    """Distances from a source. Vertices that it does not reach are left out."""

    reached: int
    farthest: T


@dataclass(frozen=True, eq=False)
class Ranking(PerVertex[float]):
    iterations: int


@dataclass(frozen=True, eq=False)
class Partition(PerVertex[Any]):
    """Each vertex's value is the vertex that stands for its component."""

    count: int
    largest: int

    def plot(self) -> Plot:
        return bars("The largest components", Counter(self.values.values()).most_common(20))


@dataclass(frozen=True, eq=False)
class CoreNumbers(PerVertex[int]):
    max: int


@dataclass(frozen=True, eq=False)
class VertexSet(PerVertex[bool]):
    """Each vertex's value says whether it is a member."""

    size: int

    @property
    def members(self) -> list[Any]:
        return [vertex for vertex, member in self.values.items() if member]


@dataclass(frozen=True, eq=False)
class LabelShares(PerVertex[list[float]]):
    """For each vertex that a seed reaches, its share of each of `labels`."""

    labels: list[Any]
    iterations: int

    def plot(self) -> Plot:
        strongest = Counter(self.labels[shares.index(max(shares))] for shares in self.values.values())
        return bars("Vertices by strongest label", strongest.most_common(20))


@dataclass(frozen=True, eq=False)
class _Counts(Result):
    """A count for each motif. If they are `estimated`, each lies between its `low` and `high` with 95% confidence."""

    counts: list[int]
    total: int
    estimated: bool = field(default=False, kw_only=True)
    _bounds: tuple[list[int], list[int]] | None = field(default=None, kw_only=True, repr=False)

    @property
    def low(self) -> list[int]:
        """The lower end of each count's interval; the count itself if that is exact."""
        return self._bounds[0] if self._bounds else self.counts

    @property
    def high(self) -> list[int]:
        """The upper end of each count's interval; the count itself if that is exact."""
        return self._bounds[1] if self._bounds else self.counts

    def _plot(self, title: str, regions: list[list[bool]]) -> Plot:
        if not self.estimated:
            return Plot(_native.plot_motifs(title, self.counts, regions))
        intervals = list(zip(self.low, self.counts, self.high, strict=True))
        return Plot(_native.plot_estimated_motifs(title, intervals, regions))


@dataclass(frozen=True, eq=False)
class MotifCounts(_Counts):
    """`counts[0]` is the number of triples of h-motif 1. `estimated` says whether an estimate was asked for."""

    def plot(self) -> Plot:
        return self._plot("h-motifs", _native.motif_regions())


@dataclass(frozen=True, eq=False)
class MotifSignificance(MotifCounts):
    """The counts beside their means over random hypergraphs."""

    expected: list[float]
    _significance_bounds: tuple[list[float], list[float]] | None = field(default=None, kw_only=True, repr=False)

    @property
    def significance(self) -> list[float]:
        """(M - R) / (M + R + 1) for each count M and mean R."""
        return [(real - mean) / (real + mean + 1) for real, mean in zip(self.counts, self.expected, strict=True)]

    @property
    def significance_low(self) -> list[float]:
        """The lower end of each significance's 95% interval, which allows for the error of estimating."""
        return self._significance_bounds[0] if self._significance_bounds else self.significance

    @property
    def significance_high(self) -> list[float]:
        """The upper end of each significance's 95% interval."""
        return self._significance_bounds[1] if self._significance_bounds else self.significance

    @property
    def profile(self) -> list[float]:
        """The significances scaled to length 1."""
        length = math.hypot(*self.significance) or 1
        return [value / length for value in self.significance]

    def plot(self) -> Plot:
        """The profile; for an estimate the significances, since those have intervals."""
        if not self.estimated:
            return Plot(_native.plot_motifs("The profile of h-motifs", self.profile, _native.motif_regions()))
        intervals = list(zip(self.significance_low, self.significance, self.significance_high, strict=True))
        return Plot(_native.plot_estimated_motifs("The significance of h-motifs", intervals, _native.motif_regions()))


@dataclass(frozen=True, eq=False)
class HyperedgeMotifCounts(Result):
    """The 26 counts of each distinct vertex set, under the name of its first hyperedge."""

    _values: Callable[[], list[tuple[Any, list[int]]]] = field(repr=False)

    @cached_property
    def values(self) -> dict[Any, list[int]]:
        return dict(self._values())

    def _content(self) -> dict[str, Any]:
        return {"values": self.values}

    def plot(self) -> Plot:
        totals = Counter({name: sum(counts) for name, counts in self.values.items()})
        return bars("The hyperedges in most triples", totals.most_common(20))


@dataclass(frozen=True, eq=False)
class TemporalCounts(_Counts):
    """`counts[0]` is the number of triples of temporal motif 1. `estimated` says whether an estimate was asked for."""

    def plot(self) -> Plot:
        return self._plot("Temporal motifs", _native.temporal_regions())


@dataclass(frozen=True, eq=False)
class TriadCounts(Result):
    """Triangles made of one, two and three hyperedges; and vertex triples that lie in a hyperedge, or only meet."""

    type1: int
    type2: int
    type3: int
    closed: int
    open: int


@dataclass(frozen=True, eq=False)
class Trussness(Result):
    """The trussness of each pin that has one; `histogram` has the number of pins with each."""

    histogram: dict[int, int] = field(repr=False)
    _pins: Callable[[], list[tuple[Any, Any, int]]] = field(repr=False)

    @cached_property
    def values(self) -> dict[Any, dict[Any, int]]:
        """By the name of the hyperedge, and then by vertex."""
        values: dict[Any, dict[Any, int]] = {}
        for name, vertex, value in self._pins():
            values.setdefault(name, {})[vertex] = value
        return values

    @cached_property
    def _by_vertex(self) -> dict[Any, int]:
        return {vertex: value for _, vertex, value in sorted(self._pins(), key=lambda pin: pin[2])}

    def _content(self) -> dict[str, Any]:
        return {"values": self.values}

    def pin(self, name: Hashable, vertex: Hashable) -> int | None:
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

    def plot(self) -> Plot:
        return bars("Pins by trussness", sorted(self.histogram.items()))


@dataclass(frozen=True, eq=False)
class TrussPins(Result):
    """One truss. `entered` and `left` have the pins that the last batch moved, each a name and a vertex."""

    pin_count: int
    hyperedge_count: int
    vertex_count: int
    _pins: Callable[[], list[tuple[Any, Any]]] = field(repr=False)
    _entered: Callable[[], list[tuple[Any, Any]]] = field(repr=False)
    _left: Callable[[], list[tuple[Any, Any]]] = field(repr=False)

    @cached_property
    def hyperedges(self) -> dict[Any, list[Any]]:
        """The truss's part of each hyperedge, by name: what `Hypergraph` takes."""
        hyperedges: dict[Any, list[Any]] = {}
        for name, vertex in self._pins():
            hyperedges.setdefault(name, []).append(vertex)
        return hyperedges

    def _content(self) -> dict[str, Any]:
        return {"pins": set(self._pins())}

    @cached_property
    def entered(self) -> list[tuple[Any, Any]]:
        return self._entered()

    @cached_property
    def left(self) -> list[tuple[Any, Any]]:
        return self._left()
