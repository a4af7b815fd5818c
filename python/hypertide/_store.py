"""What hypergraphs and graphs have in common: batches, tracked results and files."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from os import PathLike
from typing import Any, Generic, Literal, TypeAlias, TypeVar

from . import _charts, _native
from ._analyses import Analysis, R, SharedAnalyses
from ._batch import Applied, Batch
from ._charts import Chart
from ._plots import Plottable
from ._times import Duration, Time, time_text
from ._warnings import warn
from ._windows import Windows
from .results._base import Origin

Backend: TypeAlias = Literal["cpu", "cuda"]
Storage: TypeAlias = Literal["dcsr", "blocks", "hashed", "levels"]

S = TypeVar("S", bound="Store")


class Tracked(Generic[R]):
    """A result that its store keeps current until `untrack`. `Store.track` makes it."""

    def __init__(self, store: Store, analysis: Analysis[R]) -> None:
        self._store, self._analysis = store, analysis
        self._number = store._native.track(analysis._name, store._options(analysis))
        self._is_tracked = True
        self._cached: tuple[int, R] | None = None

    @property
    def result(self) -> R:
        """The result after the last batch."""
        if self._cached is None or self._cached[0] != self._store._changes:
            report = self._store._native.result(self._number, self._analysis._wanted())
            self._cached = self._store._changes, self._store._wrap(self._analysis, report)
        return self._cached[1]

    def untrack(self) -> None:
        """Stop keeping it current."""
        self._store._native.untrack(self._number)
        self._is_tracked, self._cached = False, None

    def __repr__(self) -> str:
        return f"<Tracked {self._analysis!r}>"


class Store(SharedAnalyses, Plottable):
    """The base of `Hypergraph` and `Graph`. `len` and `in` go by the vertices, and `plot` draws a small store."""

    _native: _native.Store
    _changes = 0
    _window_end: int | None = None

    @classmethod
    def _of(cls: type[S], native: Any) -> S:
        store = cls.__new__(cls)
        store._native = native
        return store

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (type(self), *self._native.snapshot(), self._native.storage())

    def __contains__(self, vertex: Hashable) -> bool:
        try:
            self._native.degree(vertex)
        except (KeyError, ValueError):
            return False
        return True

    def __len__(self) -> int:
        return self.vertex_count

    def __bool__(self) -> bool:
        return True

    def copy(self: S, *, backend: Backend | None = None) -> S:
        """A store with the same contents that changes on its own, on another back end if one is named.

        It has no tracked results.
        """
        return self._of(_native.copy(self._native, backend))

    @property
    def backend(self) -> Backend:
        """Where the store lies and its results are computed. The CUDA kernels have never run on a GPU."""
        return self._native.backend()

    @property
    def vertex_count(self) -> int:
        """The number of vertices, isolated ones too."""
        return self._native.sizes()[0]

    @property
    def bytes(self) -> int:
        """The memory that the store holds."""
        return self._native.sizes()[3]

    @property
    def time_unit(self) -> str | None:
        """What times count from 1970 on, if they are dates: "s", or "ms", "us" or "ns" for dates with fractions."""
        return self._native.time_unit()[0]

    @property
    def time_decimals(self) -> int:
        """How many decimals of the data's own unit the times keep. With 3, a time given as 1.5 comes back as 1500."""
        return self._native.time_unit()[1]

    def vertices(self) -> list[Any]:
        """Every vertex, isolated ones too. Arrays and matrices of vertices follow this order."""
        return self._native.vertices()

    def degree(self, vertex: Hashable) -> int:
        """The number of hyperedges that hold a vertex, or of the edges that leave it."""
        return self._native.degree(vertex)

    def write(self, path: str | PathLike[str], *, format: str | None = None) -> None:
        """Write a file in the format that its name stands for, and warn of what that cannot keep."""
        warn(*self._native.write(path, format))

    def apply(self, batch: Batch) -> Applied:
        """Apply a batch and bring every tracked result up to date; after an error, nothing has changed."""
        self._changes += 1
        applied = Applied._of(*self._native.apply(batch._steps))
        warn(*self._native.take_notes())
        return applied

    def apply_file(self, path: str | PathLike[str]) -> Iterator[Applied]:
        """Iterate over the batches of an update file, applying one at each step."""
        feed = _native.Feed(path)
        return (Applied._of(*outcome) for outcome in iter(lambda: self._advance(feed), None))

    def _advance(self, feed: Any) -> Any:
        self._changes += 1
        step = feed.advance(self._native)
        warn(*self._native.take_notes())
        return step

    def windows(
        self: S, width: Duration, step: Duration, *, start: Time | None = None, until: Time | None = None
    ) -> Windows[S]:
        """Replay the timed contents as a sliding window. One that lasts is in each window that its span meets.

        On dates, lengths may be like `"7d"`, `"1mo"` or `"2y"`, a timedelta, or an offset of pandas. Windows of the
        width `"all"` only grow. The first ends at `start`, or else at the earliest time, and what comes after `until`
        is left out. A step like `MonthEnd()` makes the windows end with the months of the calendar.
        """
        return Windows(self, width, step, start=start, until=until)

    def during(self: S, start: Time | None = None, until: Time | None = None) -> S:
        """A store of what is there at some time in this span, both ends included. `during(t, t)` is the state at t.

        >>> from hypertide import Hypergraph
        >>> boards = Hypergraph({"a": [1, 2], "b": [2, 3]}, times=[1990, 2001], ends=[2003, None])
        >>> [list(boards.during(year, year).to_dict()) for year in (1995, 2002, 2020)]
        [['a'], ['a', 'b'], ['b']]
        """
        return self._of(_native.during(self._native, time_text(start), time_text(until)))

    def set_strategy(self, strategy: Literal["auto", "incremental", "recompute"]) -> None:
        """Set how tracked results follow a batch. The answers are the same."""
        self._native.set_strategy(strategy)

    def compute(self, analysis: Analysis[R]) -> R:
        """Compute a result once."""
        return self._wrap(analysis, self._native.compute(analysis._name, self._options(analysis), analysis._wanted()))

    def _wrap(self, analysis: Analysis[R], report: dict[str, Any]) -> R:
        return analysis._wrap(report)._from(self._origin())

    def _origin(self) -> Origin:
        # A user's subclass may have another constructor, or not be found by a pickle.
        kind = next(each for each in type(self).__mro__ if each.__module__.startswith("hypertide."))
        return Origin(*self._native.time_unit(), self._window_end, kind)

    def _chart(self) -> Chart:
        _charts.check_drawable(*self._native.sizes()[:2])
        names, members, _, _ = self._native.export()
        names = [f"{ends[0]}, {ends[1]}" for ends in members] if self._native.is_graph() else names
        return _charts.hypergraph("", zip(names, members, strict=True), self.vertices())

    def _options(self, analysis: Analysis[R]) -> dict[str, Any]:
        """The options of an analysis, after a warning on any weights or directions that it leaves unused."""
        options = analysis._options()
        warn(*self._native.warnings(analysis._name, options))
        return options

    def track(self, analysis: Analysis[R]) -> Tracked[R]:
        """Compute a result, and keep it current from now on.

        >>> from hypertide import Batch, Hypergraph, Motifs
        >>> hypergraph = Hypergraph([[1, 2], [2, 3]])
        >>> motifs = hypergraph.track(Motifs())
        >>> _ = hypergraph.apply(Batch().insert([3, 1]))
        >>> motifs.result.total
        1
        """
        return Tracked(self, analysis)


def _restore(cls: type[S], snapshot: bytes, stand_ins: dict[Any, str], store: Storage = "dcsr") -> S:
    return cls._of(_native.read("a pickle", snapshot, "hypergraph", store, {}, stand_ins)[0])
