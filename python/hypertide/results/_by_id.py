"""Results that have a value for each vertex, or for each hyperedge."""

import heapq
from collections import Counter
from collections.abc import Callable, Hashable, ItemsView, KeysView, Mapping, ValuesView
from dataclasses import dataclass, field
from functools import cached_property
from operator import itemgetter
from typing import Any, ClassVar, Generic, TypeVar

from .. import _arrays, _charts
from .._charts import MOST_BARS, Chart
from ._base import Result, first_of

T = TypeVar("T")


class _Values(dict[Any, T]):
    """The dict that a result's `values` is. It can also be called, as a mapping's `values` must."""

    def __call__(self) -> ValuesView[T]:
        return self.values()

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


@Mapping.register
@dataclass(frozen=True, eq=False, repr=False)
class _ById(Result, Generic[T]):
    _values: Callable[[], dict[Any, T]]
    _value_name: str | None = field(default=None, kw_only=True)

    _KEY: ClassVar[tuple[str, str]] = ("vertex", "vertices")
    _KIND: ClassVar[str] = "number"

    @cached_property
    def values(self) -> dict[Any, T]:
        """A dict from each id to its value. It is built when it is first read."""
        return _Values(self._values())

    def keys(self) -> KeysView[Any]:
        """The ids, in the order of `to_numpy`."""
        return self.values.keys()

    def items(self) -> ItemsView[Any, T]:
        """Each id with its value."""
        return self.values.items()

    def get(self, vertex: Hashable, default: Any = None) -> Any:
        """The value of an id, or `default` if it has none."""
        return self.values.get(vertex, default)

    def top(self, n: int = 10) -> list[tuple[Any, Any]]:
        """The `n` ids with the highest values, each with its value, from the highest down."""
        return heapq.nlargest(n, self.items(), key=itemgetter(1))

    def to_numpy(self) -> Any:
        """The values, in the order of `keys`."""
        return _arrays.columns(self._values, "id", self._KIND, only=1)[0]

    def to_pandas(self) -> Any:
        """A series of the values, with the ids as its index."""
        import pandas

        ids, values = _arrays.columns(self._values, "id", self._KIND)
        return pandas.Series(values, index=_arrays.index(ids, self._KEY[0]), name=self._name(), copy=False)

    def __len__(self) -> int:
        return len(self.values)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return self.to_numpy() if dtype is None else self.to_numpy().astype(dtype)

    def __getitem__(self, vertex: Hashable) -> T:
        return self.values[vertex]

    def __contains__(self, vertex: Hashable) -> bool:
        return vertex in self.values

    def __iter__(self) -> Any:
        return iter(self.values)

    def _name(self) -> str:
        return self._value_name or "value"

    def _has_scores(self) -> bool:
        """Whether the values are real numbers, of which the highest matter, and not levels or labels."""
        return isinstance(next(iter(self.values.values()), None), float)

    def _content(self) -> dict[str, Any]:
        return {name: value for name, value in super()._content().items() if name != "_value_name"}

    def _shown(self) -> dict[str, str]:
        return super()._shown() | {self._KEY[1]: str(len(self)), "top": first_of(self.top(3), len(self))}

    def _chart(self) -> Chart:
        name, (key, keys) = self._name(), self._KEY
        if self._has_scores():
            return _charts.bars(f"The {keys} with the highest {name}", key, name, self.top(MOST_BARS))
        counts: Counter[Any] = Counter(self.values.values())
        return _charts.histogram(f"{keys.capitalize()} by {name}", name, keys, counts)


@dataclass(frozen=True, eq=False, repr=False)
class PerVertex(_ById[T]):
    """A mapping from each vertex to its value: `result[vertex]`, or all of them in the dict `values`.

    >>> from hypertide import Graph
    >>> shares = Graph([("a", "b"), ("b", "c")]).betweenness()
    >>> shares["b"], shares.top(1)
    (2.0, [('b', 2.0)])
    >>> shares.to_pandas().to_dict()
    {'a': 0.0, 'b': 2.0, 'c': 0.0}
    """

    @property
    def estimated(self) -> bool:
        """Whether the values come from a sample."""
        return False


@dataclass(frozen=True, eq=False, repr=False)
class Degrees(PerVertex[int]):
    """The degree of each vertex."""


@dataclass(frozen=True, eq=False, repr=False)
class Sizes(_ById[int]):
    """A mapping from the name of each hyperedge to the number of its vertices, with the methods of `PerVertex`."""

    _KEY = ("hyperedge", "hyperedges")

    def _name(self) -> str:
        return "size"


@dataclass(frozen=True, eq=False, repr=False)
class TriangleCounts(PerVertex[int]):
    """The number of triangles at each vertex, and their `total`."""

    total: int


@dataclass(frozen=True, eq=False, repr=False)
class Reach(PerVertex[T]):
    """Distances from a source to the vertices `reached`, up to the `farthest`. The others are left out."""

    reached: int
    farthest: T


@dataclass(frozen=True, eq=False, repr=False)
class Ranking(PerVertex[float]):
    """The PageRank of each vertex, and the `iterations` that it took. The ranks sum to 1."""

    iterations: int


@dataclass(frozen=True, eq=False, repr=False)
class Partition(PerVertex[Any]):
    """Each vertex's value is the vertex that stands for its component. There are `count`, of up to `largest` each."""

    count: int
    largest: int

    _KIND = "id"

    def top(self, n: int = 10) -> list[tuple[Any, Any]]:
        """The `n` largest components, each as the vertex that stands for it and its size."""
        return Counter(self.values.values()).most_common(n)

    def _has_scores(self) -> bool:
        return False

    def _shown(self) -> dict[str, str]:
        return Result._shown(self)

    def _chart(self) -> Chart:
        return _charts.bars("The largest components", "component", "vertices", self.top(MOST_BARS))


@dataclass(frozen=True, eq=False, repr=False)
class CoreNumbers(PerVertex[int]):
    """The core number of each vertex, and the highest as `max`."""

    max: int


@dataclass(frozen=True, eq=False, repr=False)
class VertexSet(PerVertex[bool]):
    """Each vertex's value says whether it is one of the `size` members."""

    size: int

    @property
    def members(self) -> list[Any]:
        """The vertices in the set."""
        return [vertex for vertex, member in self.values.items() if member]

    def _shown(self) -> dict[str, str]:
        return Result._shown(self) | {"vertices": str(len(self))}

    def _chart(self) -> Chart:
        sizes = [("yes", self.size), ("no", len(self) - self.size)]
        return _charts.bars("The independent set", "in the set", "vertices", sizes)


@dataclass(frozen=True, eq=False, repr=False)
class LabelShares(PerVertex[list[float]]):
    """For each vertex that a seed reaches, its share of each of `labels`; and the `iterations` that it took."""

    labels: list[Any]
    iterations: int

    def top(self, n: int = 10, label: Hashable | None = None) -> list[tuple[Any, Any]]:
        """The `n` vertices with the highest share of a label, or of any one, each with all its shares."""
        if label is not None and label not in self.labels:
            raise KeyError(f"unknown label {label!r}")
        share = max if label is None else itemgetter(self.labels.index(label))
        return heapq.nlargest(n, self.items(), key=lambda item: share(item[1]))

    def to_numpy(self) -> Any:
        """A row for each vertex in the order of `keys`, and a column for each label."""
        return super().to_numpy().reshape(-1, len(self.labels) or 1)

    def to_pandas(self) -> Any:
        """A frame with the vertices as its index, and a column for each label."""
        import pandas

        ids, shares = _arrays.columns(self._values, "id", "number")
        rows, columns = _arrays.index(ids, "vertex"), _arrays.index(self.labels, "label")
        return pandas.DataFrame(shares.reshape(len(ids), len(self.labels)), index=rows, columns=columns)

    def _numbers(self) -> dict[str, Any]:
        return {"vertices": len(self)}

    def _shown(self) -> dict[str, str]:
        return {"labels": repr(self.labels)} | Result._shown(self)

    def _chart(self) -> Chart:
        strongest = Counter(self.labels[shares.index(max(shares))] for shares in self.values.values())
        return _charts.bars("Vertices by strongest label", "label", "vertices", strongest.most_common(MOST_BARS))
