"""The triples behind a count."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from .. import _arrays, _charts, _native
from .._charts import Chart
from .._plots import Plottable
from .._sources import id_array
from ._base import Origin, Result

_LARGEST_STEP = 1024
"""The most instances that are fetched at once."""


@dataclass(frozen=True)
class Instance(Plottable):
    """One triple of a `motif`: the names of its three `hyperedges`, their `members`, and their `times` or None.

    They are in the order a, b, c of the motif's diagram, which for a temporal motif is the order of time. In an
    h-motif, the first hyperedge to have arrived with a set stands for its repeats. A notebook shows it as a drawing.
    """

    motif: int
    hyperedges: tuple[Any, ...]
    members: tuple[list[Any], ...] = field(hash=False)
    times: tuple[int | None, ...] = field(repr=False)
    _is_temporal: bool = field(repr=False)

    def _chart(self) -> Chart:
        roles, kind = ("1st 2nd 3rd", "temporal motif") if self._is_temporal else ("a b c", "h-motif")
        names = [f"{role}: {name}" for role, name in zip(roles.split(), self.hyperedges, strict=True)]
        return _charts.hypergraph(f"An instance of {kind} {self.motif}", zip(names, self.members, strict=True))

    def _is_drawable(self) -> bool:
        return len({vertex for members in self.members for vertex in members}) <= _native.MOST_DRAWN

    def _repr_svg_(self) -> str | None:
        return self.plot().svg if self._is_drawable() else None


def _names(instances: Iterable[Instance]) -> Any:
    return id_array([name for instance in instances for name in instance.hyperedges]).reshape(-1, 3)


def _frame(instances: Sequence[Instance], origin: Origin) -> Any:
    import pandas

    columns: dict[str, Any] = dict(zip("abc", _names(instances).T, strict=True))
    for at, role in enumerate("abc"):
        columns[f"{role}_members"] = pandas.Series([instance.members[at] for instance in instances], dtype=object)
    for at, role in enumerate("abc" if instances and instances[0]._is_temporal else ""):
        times = [instance.times[at] for instance in instances]
        columns[f"{role}_time"] = _arrays.times(times, origin.time_unit, origin.time_decimals)
    return pandas.DataFrame(columns).rename_axis("instance")


class InstanceListing(Iterator[Instance]):
    """An iterator that finds each `Instance` of a motif when it is asked for. The store may change meanwhile."""

    def __init__(self, native: _native.Listing, motif: int, is_temporal: bool, limit: int | None, origin: Origin):
        self._native, self._motif, self._is_temporal, self._origin = native, motif, is_temporal, origin
        self._left, self._step = limit, 1
        self._fetched: deque[Instance] = deque()

    def __next__(self) -> Instance:
        if not self._fetched:
            rows = self._native.take(self._step if self._left is None else min(self._step, self._left))
            self._left = self._left and self._left - len(rows)
            self._step = min(2 * self._step, _LARGEST_STEP)
            for names, members, times in rows:
                self._fetched.append(Instance(self._motif, (*names,), (*members,), (*times,), self._is_temporal))
        if not self._fetched:
            raise StopIteration
        return self._fetched.popleft()

    def to_numpy(self) -> Any:
        """All that are left, as `InstanceSample.to_numpy` gives them. This uses the listing up."""
        return _names(self)

    def to_pandas(self) -> Any:
        """All that are left, as `InstanceSample.to_pandas` gives them. This uses the listing up."""
        return _frame(list(self), self._origin)

    def __repr__(self) -> str:
        kind = "temporal motif" if self._is_temporal else "h-motif"
        return f"<InstanceListing of {kind} {self._motif}: iterate over it, or call to_pandas()>"


@Sequence.register
@dataclass(frozen=True, eq=False, repr=False)
class InstanceSample(Result):
    """A sequence of `Instance`s of one `motif`, drawn uniformly and with replacement. Its picture is the first."""

    motif: int
    _instances: list[Instance]

    def to_numpy(self) -> Any:
        """A row for each instance, with the names of its three hyperedges."""
        return _names(self._instances)

    def to_pandas(self) -> Any:
        """A frame with a row for each instance: the names `a`, `b` and `c`, `a_members` and so on, and the times."""
        return _frame(self._instances, self._origin)

    def __len__(self) -> int:
        return len(self._instances)

    def __getitem__(self, place: Any) -> Any:
        return self._instances[place]

    def __iter__(self) -> Iterator[Instance]:
        return iter(self._instances)

    def _numbers(self) -> dict[str, Any]:
        return {"motif": self.motif, "instances": len(self)}

    def _chart(self) -> Chart:
        if not self._instances or not self._instances[0]._is_drawable():
            return super()._chart()
        chart = self._instances[0]._chart()
        return chart | {"title": f"{chart['title']}, the first of {len(self)}"}
