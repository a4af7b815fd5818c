"""The counts of motifs: in total, against chance, and for each hyperedge or candidate."""

import heapq
import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from operator import itemgetter
from typing import Any

from .. import _arrays, _charts
from .._charts import MOST_BARS, Chart
from ._base import Result, brief, first_of

_ESTIMATED = ", estimated, with 95% intervals"


def _profile(significance: list[float]) -> list[float]:
    length = math.hypot(*significance) or 1
    return [value / length for value in significance]


@dataclass(frozen=True, eq=False, repr=False)
class _ByMotif(Result):
    """A count for each motif of one family, from id 1 on."""

    counts: list[int]
    total: int

    def top(self, n: int = 10) -> list[tuple[int, int]]:
        """The ids of the `n` most common motifs, each with its count."""
        return heapq.nlargest(n, enumerate(self.counts, 1), key=itemgetter(1))

    def to_numpy(self) -> Any:
        """The counts, from motif 1 on. They are Python's own integers if one is past 63 bits."""
        return _arrays.numbers(self.counts)

    def _more_numbers(self) -> dict[str, Any]:
        return {f"motif {motif}": count for motif, count in enumerate(self.counts, 1)}


@dataclass(frozen=True, eq=False, repr=False)
class _Counts(_ByMotif):
    """A count for each motif. If they are `estimated`, each lies between its `low` and `high` with 95% confidence."""

    estimated: bool = field(default=False, kw_only=True)
    _bounds: tuple[list[int], list[int]] | None = field(default=None, kw_only=True)

    @property
    def low(self) -> list[int]:
        """The lower end of each count's interval; the count itself if that is exact."""
        return self._bounds[0] if self._bounds else self.counts

    @property
    def high(self) -> list[int]:
        """The upper end of each count's interval; the count itself if that is exact."""
        return self._bounds[1] if self._bounds else self.counts

    def to_pandas(self) -> Any:
        """A frame with the motifs' ids as its index: `count`, and for an estimate `low` and `high`."""
        import pandas

        columns = {name: _arrays.numbers(values) for name, values in self._columns().items()}
        return pandas.DataFrame(columns, index=pandas.RangeIndex(1, len(self.counts) + 1, name="motif"))

    def _columns(self) -> dict[str, Any]:
        return {"count": self.counts} | ({"low": self.low, "high": self.high} if self.estimated else {})

    def _shown(self) -> dict[str, str]:
        counts = {"counts": brief(self.counts)} if len(self.counts) == 26 else {"top": first_of(self.top(5), 96)}
        return super()._shown() | counts | ({"estimated": "True"} if self.estimated else {})

    def _chart(self) -> Chart:
        title = ("h-motifs" if len(self.counts) == 26 else "Temporal motifs") + _ESTIMATED * self.estimated
        return _charts.motifs(title, "triples", self.low, self.counts, self.high)


@dataclass(frozen=True, eq=False, repr=False)
class MotifCounts(_Counts):
    """`counts[0]` is the number of triples of h-motif 1, and `total` their sum. They may be `estimated`.

    >>> from hypertide import Hypergraph
    >>> found = Hypergraph([[1, 2], [2, 3], [3, 1]]).motifs()
    >>> found.total, found.top(1), int(found.to_pandas().loc[23, "count"])
    (1, [(23, 1)], 1)
    """


@dataclass(frozen=True, eq=False, repr=False)
class TemporalCounts(_Counts):
    """`counts[0]` is the number of triples of temporal motif 1, and `total` their sum. They may be `estimated`."""


@dataclass(frozen=True, eq=False, repr=False)
class MotifSignificance(MotifCounts):
    """The counts beside their means over random hypergraphs, which are `expected`.

    `to_pandas` also has the columns `expected`, `significance` and `profile`. The picture is the profile; for an
    estimate it is the significances, since those have intervals.
    """

    expected: list[float]
    _significance_bounds: tuple[list[float], list[float]] | None = field(default=None, kw_only=True)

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
        return _profile(self.significance)

    def _columns(self) -> dict[str, Any]:
        names = ["expected", "significance", *["significance_low", "significance_high"] * self.estimated, "profile"]
        return super()._columns() | {name: getattr(self, name) for name in names}

    def _shown(self) -> dict[str, str]:
        shown = {name: text for name, text in super()._shown().items() if name != "counts"}
        return shown | {"profile": brief([round(value, 2) for value in self.profile])}

    def _chart(self) -> Chart:
        if not self.estimated:
            return _charts.motifs("The profile of h-motifs", "normalised significance", *[self.profile] * 3)
        intervals = self.significance_low, self.significance, self.significance_high
        return _charts.motifs(f"The significance of h-motifs{_ESTIMATED}", "significance", *intervals)


def _highest(rows: Iterable[tuple[Any, list[int]]], n: int, motif: int | None) -> list[tuple[Any, int]]:
    if motif is not None and not 1 <= motif <= 26:
        raise ValueError(f"there is no motif {motif}: h-motifs have the ids 1 to 26")
    counts = ((name, sum(row) if motif is None else row[motif - 1]) for name, row in rows)
    return heapq.nlargest(n, counts, key=itemgetter(1))


@dataclass(frozen=True, eq=False, repr=False)
class HyperedgeMotifCounts(Result):
    """The 26 counts of each hyperedge: `result[name]`. A repeat of a set has that set's row, and an empty one has none.

    >>> from hypertide import Hypergraph
    >>> rows = Hypergraph({"a": [1, 2], "b": [2, 3], "c": [3, 1], "again": [2, 1]}).hyperedge_motifs()
    >>> rows.to_pandas()[23].to_dict(), list(rows.values)
    ({'a': 1, 'b': 1, 'c': 1, 'again': 1}, ['a', 'b', 'c'])
    """

    _values: Callable[[], list[tuple[Any, list[int]]]]
    _places: Callable[[], list[tuple[Any, int]]] | None = field(default=None, kw_only=True)
    """The name of every hyperedge, and the place of its row. The pickles of 0.1.0 lack it."""

    @cached_property
    def values(self) -> dict[Any, list[int]]:
        """The counts of each distinct vertex set, under the name of its first hyperedge."""
        return dict(self._values())

    @cached_property
    def _by_name(self) -> dict[Any, list[int]]:
        rows = list(self.values.values())
        return {name: rows[place] for name, place in self._places()} if self._places else self.values

    def get(self, name: Hashable, default: Any = None) -> Any:
        """The counts of a hyperedge, or `default` if it is empty or unknown."""
        return self._by_name.get(name, default)

    def top(self, n: int = 10, motif: int | None = None) -> list[tuple[Any, int]]:
        """The `n` distinct sets that are in the most triples, of one motif or of all, each with that number."""
        return _highest(self.values.items(), n, motif)

    def to_numpy(self) -> Any:
        """A row for each hyperedge that is not empty, in order of arrival, and a column for each motif."""
        return self._arrays()[1]

    def to_pandas(self) -> Any:
        """A frame with the hyperedges' names as its index, and the motifs' ids as its columns."""
        names, counts = self._arrays()
        return _arrays.motif_frame(counts, _arrays.index(names, "hyperedge"))

    def _arrays(self) -> tuple[Any, Any]:
        names, counts = _arrays.columns(self._values, "id", "number")
        names, places = _arrays.columns(self._places, "id", "number") if self._places else (names, slice(None))
        return names, counts.reshape(-1, 26)[places]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return self.to_numpy() if dtype is None else self.to_numpy().astype(dtype)

    def __getitem__(self, name: Hashable) -> list[int]:
        return self._by_name[name]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    def __contains__(self, name: Hashable) -> bool:
        return name in self._by_name

    def _content(self) -> dict[str, Any]:
        return {"values": self.values}

    def _numbers(self) -> dict[str, Any]:
        return {"sets": len(self.values), "total": sum(map(sum, self.values.values())) // 3}

    def _shown(self) -> dict[str, str]:
        return super()._shown() | {"top": first_of(self.top(3), len(self.values))}

    def _chart(self) -> Chart:
        return _charts.bars("The hyperedges in most triples", "hyperedge", "triples", self.top(MOST_BARS))


@dataclass(frozen=True, eq=False, repr=False)
class CandidateCounts(Result):
    """The 26 counts of each candidate, in their order. `names` has theirs, or else 0, 1, 2, ...."""

    names: list[Any]
    _rows: Callable[[], list[tuple[list[int]]]]

    @cached_property
    def rows(self) -> list[list[int]]:
        """The counts of each candidate."""
        return [row for (row,) in self._rows()]

    def top(self, n: int = 10, motif: int | None = None) -> list[tuple[Any, int]]:
        """The `n` candidates that are in the most triples, of one motif or of all, each with that number."""
        return _highest(zip(self.names, self.rows, strict=True), n, motif)

    def to_numpy(self) -> Any:
        """A row for each candidate and a column for each motif: the features for a classifier."""
        return _arrays.columns(self._rows, "number")[0].reshape(-1, 26)

    def to_pandas(self) -> Any:
        """A frame with the candidates' names as its index, and the motifs' ids as its columns."""
        return _arrays.motif_frame(self.to_numpy(), _arrays.index(self.names, "candidate"))

    def __iter__(self) -> Iterator[list[int]]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, place: int) -> list[int]:
        return self.rows[place]

    def _numbers(self) -> dict[str, Any]:
        return {"candidates": len(self), "triples": sum(map(sum, self.rows))}

    def _shown(self) -> dict[str, str]:
        return super()._shown() | {"top": first_of(self.top(3), len(self))}

    def _chart(self) -> Chart:
        means = [sum(row[motif] for row in self.rows) / (len(self) or 1) for motif in range(26)]
        return _charts.motifs("The h-motifs of the candidates", "mean triples of a candidate", means, means, means)
