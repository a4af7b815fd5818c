"""Sliding windows over the timed contents of a store, and what they share with live streams."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from . import _arrays, _native
from ._analyses import Analysis, R
from ._batch import Batch
from ._offsets import first_end, length_text
from ._times import Duration, Time, as_date, duration, time_text
from ._warnings import warn
from .results import PerVertex

if TYPE_CHECKING:
    from ._store import Store, Tracked

S = TypeVar("S", bound="Store")


@dataclass(frozen=True)
class WindowResults:
    """The tracked results of one window, by their names. They stay as they are when the window moves on.

    `end` is the window's end as a whole number in the unit of the times, and `date` is the same in UTC if they are
    dates. `edge_count` counts the hyperedges of a hypergraph.
    """

    end: int
    date: datetime | None
    vertex_count: int
    edge_count: int
    results: dict[str, Any]
    _edge_name: str = field(default="hyperedges", repr=False)

    def __getitem__(self, name: str) -> Any:
        return self.results[name]

    def row(self) -> dict[str, Any]:
        """The end, the sizes and the main numbers of each result, such as `motifs_total` and `motifs_22`.

        A result that has only a score for each vertex gives the highest, as in `pagerank_top` and `pagerank_max`.
        """
        row: dict[str, Any] = {"time": self.end} if self.date is None else {"date": self.date}
        row |= {"vertices": self.vertex_count, self._edge_name: self.edge_count}
        for name, result in self.results.items():
            numbers = result._numbers() | result._more_numbers()
            if isinstance(result, PerVertex) and not numbers:
                numbers = dict(zip(("top", "max"), next(iter(result.top(1)), (None, None)), strict=True))
            row |= {f"{name}_{what.removeprefix('motif ')}": number for what, number in numbers.items()}
        return row


class Sliding(Generic[S]):
    """A store that holds one window after another."""

    current: S
    """The contents of the current window."""

    def __init__(self, current: S, width: Any, step: Any, **times: Any) -> None:
        self.current, self._step = current, step
        self._lengths: dict[str, Any] = {name: time_text(times.get(name)) for name in ("start", "until")}
        self._lengths |= dict(width=length_text(width), step=None if step is None else length_text(step))
        self._lengths["late"] = duration(times.get("late", 0))
        self._tracked: dict[str, Tracked[Any]] = {}

    def _slider(self, earliest: int | None, replay: _native.Replay | None = None) -> _native.Slider:
        start = self._lengths["start"] or first_end(self._step, earliest, *self.current._native.time_unit())
        return _native.Slider(self.current._native, self._lengths | dict(start=start), replay)

    def _may_come(self, vertex: Any) -> bool:
        return vertex is not None

    def track(self, analysis: Analysis[R], name: str | None = None) -> Tracked[R]:
        """Keep a result current from window to window. Its source and seeds need not be in each.

        Its `name` in rows and frames is by default that of its command, such as "motifs", and then "motifs_2".
        """
        self._tracked = {known: each for known, each in self._tracked.items() if each._is_tracked}
        if name in self._tracked:
            raise ValueError(f"a result is already called {name!r}")
        names = [analysis._name, *(f"{analysis._name}_{count + 2}" for count in range(len(self._tracked)))]
        named = [getattr(analysis, "source", None), *getattr(analysis, "seeds", ())]
        placeholders = [vertex for vertex in named if self._may_come(vertex) and vertex not in self.current]
        come, go = Batch(), Batch()
        for vertex in placeholders:
            come.insert_vertex(vertex)
            go.delete_vertex(vertex)
        if placeholders:
            self.current.apply(come)
        try:
            tracked = self.current.track(analysis)
        finally:
            if placeholders:
                self.current.apply(go)
        self._tracked[name or next(free for free in names if free not in self._tracked)] = tracked
        return tracked

    @property
    def date(self) -> datetime | None:
        """The end of the current window in UTC, to the microsecond, if the times are dates."""
        (unit, decimals), end = self.current._native.time_unit(), self.current._window_end
        return None if unit is None or end is None else as_date(end, decimals)

    def _advance(self, slider: _native.Slider) -> int | None:
        self.current._changes += 1
        end = slider.advance(self.current._native)
        if end is not None:
            self.current._window_end = end
        return end

    def _results(self, end: int) -> WindowResults:
        results = {name: each.result for name, each in self._tracked.items() if each._is_tracked}
        vertices, edges, *_ = self.current._native.sizes()
        edge_name = "edges" if self.current._native.is_graph() else "hyperedges"
        return WindowResults(end, self.date, vertices, edges, results, edge_name)


class Windows(Sliding[S]):
    """Iterates over the ends of sliding windows, as whole numbers. Meanwhile `current` holds the window's contents.

    `Store.windows` makes it. It can be gone through once.

    >>> from hypertide import Components, Graph
    >>> windows = Graph([(1, 2), (2, 3), (4, 5)], times=[0, 1, 2]).windows(2, 1)
    >>> parts = windows.track(Components())
    >>> [(end, parts.result.largest) for end in windows]
    [(0, 2), (1, 3), (2, 2)]
    """

    def __init__(
        self, source: S, width: Duration, step: Duration, *, start: Time | None = None, until: Time | None = None
    ) -> None:
        if step is None:
            raise ValueError("a replay needs a step")
        super().__init__(source._of(source._native.emptied()), width, step, start=start, until=until)
        replay = _native.Replay(source._native)
        self._source, self._native, self._is_used_up = source, self._slider(replay.earliest, replay), False

    def _may_come(self, vertex: Any) -> bool:
        return vertex in self._source

    def __iter__(self) -> Windows[S]:
        if self._is_used_up:
            warn("these windows are used up, so this loop is empty; call windows() again for another")
        return self

    def __next__(self) -> int:
        end = self._advance(self._native)
        if end is None:
            self._is_used_up = True
            raise StopIteration
        return end

    def to_pandas(self, *analyses: Analysis[Any], **named: Analysis[Any]) -> Any:
        """A frame with a row for each window that is left, and the main numbers of these and all tracked results.

        The index has the ends: as dates if the times are dates, and otherwise as numbers in the data's own unit.

        >>> from hypertide import Cores, Hypergraph, Motifs
        >>> mails = Hypergraph([[1, 2], [2, 3], [3, 1]], times=["2024-01-01", "2024-01-20", "2024-02-09"])
        >>> frame = mails.windows("2mo", "1mo").to_pandas(Motifs(), Cores())
        >>> frame[["hyperedges", "motifs_total", "cores_max"]]  # doctest: +NORMALIZE_WHITESPACE
                    hyperedges  motifs_total  cores_max
        date
        2024-01-01           1             0          1
        2024-02-01           2             0          1
        2024-03-01           2             0          1
        """
        import pandas

        for name, analysis in [*((None, each) for each in analyses), *named.items()]:
            self.track(analysis, name)
        rows = {end: self._results(end).row() for end in self}
        unit, decimals = self.current._native.time_unit()
        ends = _arrays.times(list(rows), unit, decimals)
        index = pandas.Index(ends if unit else ends.to_numpy(ends.dtype.numpy_dtype), name="date" if unit else "time")
        return pandas.DataFrame(list(rows.values()), index=index).drop(columns=index.name, errors="ignore")
