"""Windows over events that are pushed as they happen."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from . import _native
from ._analyses import Analysis, R
from ._contents import Contents, Resolution
from ._frames import is_table
from ._sources import Members, edges_of, hyperedges_of
from ._store import Backend, Storage, Tracked
from ._stores import Graph, Hypergraph
from ._times import Duration, Time, duration, moment, time_text
from ._warnings import warn
from ._windows import Sliding, WindowResults

_DECIMALS = {None: 0, "s": 0, "ms": 3, "us": 6, "ns": 9}


class Stream(Sliding[Any]):
    """A window over events that are pushed as they happen. Old ones expire, and a vertex leaves with its last.

    `current` is the `Hypergraph` that holds the window, or with `graph` or `directed` the `Graph` in that `store`.
    `width`, `step` and `start` are those of `Store.windows`. Each call that takes events or time returns the
    `WindowResults` of the windows that it has closed.

    A window closes when an event lies more than `late` after its end. An event whose window has closed is counted in
    the property `late`, and left out with a warning. Without a step there is nothing to wait for: the window ends at
    the latest time, and follows each call.

    Times are kept as finely as the first ones need, or as `time_resolution` says.

    >>> from hypertide import Components, Stream
    >>> stream = Stream("10m", "5m")
    >>> parts = stream.track(Components())
    >>> stream.push(["ann", "bob"], "2024-05-01 09:00")
    []
    >>> closed = stream.extend([["bob", "cy"], ["dee", "eve"]], times=["2024-05-01 09:04", "2024-05-01 09:07"])
    >>> [(f"{window.date:%H:%M}", window["components"].largest) for window in closed]
    [('09:00', 2), ('09:05', 3)]
    >>> len(stream.finish()), stream.current.vertices(), parts.result.count
    (1, ['bob', 'cy', 'dee', 'eve'], 2)
    """

    def __init__(
        self,
        width: Duration,
        step: Duration | None = None,
        *,
        late: Duration = 0,
        start: Time | None = None,
        graph: bool = False,
        directed: bool = False,
        time_resolution: Resolution | None = None,
        backend: Backend = "cpu",
        store: Storage = "dcsr",
    ) -> None:
        if time_resolution not in _DECIMALS:
            raise ValueError(f"the resolution of times is 's', 'ms', 'us' or 'ns', not {time_resolution!r}")
        is_graph = graph or directed
        if store != "dcsr" and not is_graph:
            raise ValueError(f"store={store!r} is for graphs: give graph=True or directed=True")
        current = Graph(directed=directed, store=store, backend=backend) if is_graph else Hypergraph(backend=backend)
        super().__init__(current, width, step, late=late, start=start)
        self._resolution, self._has_rounded = time_resolution, False
        self._expect(*(self._lengths[name] for name in ("width", "step", "late")))
        # The slider is made with the first event, which settles the unit of time. This one only checks the options.
        self._slider(None)
        self._native: _native.Slider | None = None
        self._closed: list[WindowResults] = []

    def __repr__(self) -> str:
        return f"<Stream with a window of {self._lengths['width']} that holds {self.current!r}>"

    @property
    def late(self) -> int:
        """How many events came too late, and were left out."""
        return self._native.late if self._native else 0

    def _expect(self, *lengths: str | None) -> None:
        self.current._native.expect_lengths([each for each in lengths if each], _DECIMALS[self._resolution])

    def track(self, analysis: Analysis[R], name: str | None = None) -> Tracked[R]:
        """Keep a result current from window to window, as `Windows.track` does."""
        if self._native is None and hasattr(analysis, "delta"):
            self._expect(duration(analysis.delta))
        return super().track(analysis, name)

    def push(self, members: Members, time: Time, *, end: Time | None = None, weight: float = 1) -> list[WindowResults]:
        """Take one event: the vertices of a hyperedge, or the two ends of an edge. With an `end`, it lasts."""
        ends = [] if end is None else [moment(end)]
        return self._take(Contents([members], times=[moment(time)], ends=ends, weights=[weight]))

    def extend(
        self,
        events: Any,
        *,
        times: Iterable[Time] | Mapping[Any, Time] | None = None,
        ends: Iterable[Time | None] | Mapping[Any, Time | None] | None = None,
        weights: Iterable[float] | Mapping[Any, float] | None = None,
    ) -> list[WindowResults]:
        """Take events that arrive together, in any order: whatever `Hypergraph` or `Graph` takes, such as an array.

        A table has its times in the column `time`. After an error in the events, none is taken.
        """
        is_graph = isinstance(self.current, Graph)
        contents = edges_of(events, self.current.directed) if is_graph else hyperedges_of(events)
        if times is None and not is_table(events) and len(contents.times) == 0:
            raise ValueError("the events need times")
        return self._take(contents.joined((), times=times, ends=ends, weights=weights))

    def reach(self, time: Time) -> list[WindowResults]:
        """Say that the clock has reached this time, which closes the windows up to it even while no events come."""
        if self._native:
            self._native.reach(self.current._native, str(time_text(time)))
        return self._close()

    def finish(self) -> list[WindowResults]:
        """Close the windows up to the first that ends at or past all events so far. Later events may still follow."""
        if self._native:
            self._native.finish()
        return self._close()

    def _take(self, contents: Contents) -> list[WindowResults]:
        store = self.current._native
        events = _native.Events(store, vars(contents), dict(timed=True, weighted=True, duplicates="last"))
        warn(*events.notes)
        if self._native is None:
            if (earliest := events.settle_unit(store, self._resolution is None)) is None:
                return []
            self._native = self._slider(earliest)
        late, is_rounded = self._native.push(store, events)
        if late and late == self.late:
            warn("events came after their window had closed, and were left out; `late` counts them, and late= waits")
        if is_rounded and not self._has_rounded:
            self._has_rounded = True
            warn("some times are finer than the first, and are rounded up; time_resolution= keeps them")
        return self._close()

    def _close(self) -> list[WindowResults]:
        # After an error or Ctrl-C, the windows that were done come with the next call.
        while self._native and (end := self._advance(self._native)) is not None:
            self._closed.append(self._results(end))
        closed, self._closed = self._closed, []
        return closed
