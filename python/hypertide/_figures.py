"""Pictures of several results: a time series, and profiles side by side."""

import math
import operator
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from . import _charts, _native
from ._plots import shown
from ._times import moment
from .results import HigherOrderProfile, MotifSignificance, PerVertex, Result

_LEADERS = 5

_Profile: TypeAlias = MotifSignificance | HigherOrderProfile


def plot_course(
    results: Mapping[Any, Any] | Iterable[Any], *, title: str = "", fields: Sequence[str] | None = None, ax: Any = None
) -> Any:
    """The time series of a result: from a list with one for each batch, or a mapping from the ends of windows.

    Each main number gets a panel, and so do the highest vertices of a score such as PageRank. `fields` chooses other
    panels, among those and such as "motif 22". Windows over dates get an axis of dates, as do keys that are dates.

    It returns a `Plot`. Given `ax`, which is matplotlib's axes or a sequence of them, it draws the first panels there.

    >>> from hypertide import Hypergraph, Motifs, plot_course
    >>> mails = Hypergraph([[1, 2], [2, 3], [3, 1]], times=["2024-01-01", "2024-01-02", "2024-01-09"])
    >>> windows = mails.windows("9d", "4d")
    >>> motifs = windows.track(Motifs())
    >>> "2024-01" in plot_course({end: motifs.result for end in windows}, fields=["total", "motif 23"]).svg
    True
    """
    steps = dict(results) if isinstance(results, Mapping) else dict(enumerate(results))
    each: list[Result] = list(steps.values())
    rows = [result._numbers() | (result._more_numbers() if fields else {}) for result in each]
    panels = _leaders(each) | {name: [("", [row.get(name) for row in rows])] for row in rows[:1] for name in row}
    if unknown := [name for name in fields or () if name not in panels and each]:
        raise ValueError(f"these results have no field {unknown[0]!r}; they have {', '.join(map(repr, panels))}")
    if any(getattr(result, "estimated", False) for result in each):
        title = f"{title}, estimated" if title else "Estimated"
    chosen = [_panel(name, panels.get(name, [])) for name in fields or panels]
    axis = _axis(steps) if isinstance(results, Mapping) else dict(x="batch", steps=list(steps))
    return shown(dict(kind="series", title=title, panels=chosen, dated=False, decimals=0) | axis, ax)


def _panel(name: str, lines: list[tuple[str, list[Any]]]) -> dict[str, Any]:
    def number(value: float | None) -> float | None:
        return None if value is None or not math.isfinite(value) else float(value)

    return dict(y=name.replace("_", " "), lines=[dict(name=who, values=list(map(number, line))) for who, line in lines])


def _leaders(results: list[Result]) -> dict[str, list[tuple[str, list[Any]]]]:
    """A line for each of the vertices that are most often among the highest, if the values are scores."""
    scores = [result for result in results if isinstance(result, PerVertex)]
    if not any(result._has_scores() for result in scores):
        return {}
    leaders = Counter(vertex for result in scores for vertex, _ in result.top(_LEADERS)).most_common(_LEADERS)
    return {scores[0]._name(): [(_charts.label(v), [result.get(v) for result in scores]) for v, _ in leaders]}


def _axis(steps: Mapping[Any, Result]) -> dict[str, Any]:
    """The steps of a mapping, with the unit that they have as dates or as the ends of their results' windows."""
    moments = [moment(step) for step in steps]
    if moments and all(isinstance(each, tuple) for each in moments):
        return dict(x="date, UTC", steps=[billionths // 1000 for (billionths,) in moments], dated=True, decimals=6)
    origins = {result._origin._replace(window_end=result._origin.window_end == end) for end, result in steps.items()}
    axis: dict[str, Any] = dict(x="time", steps=list(map(operator.index, steps)))
    if len(origins) == 1 and (origin := origins.pop()).window_end:
        name = "end of the window, UTC" if origin.time_unit else "end of the window"
        axis |= dict(x=name, dated=origin.time_unit is not None, decimals=origin.time_decimals)
    return axis


def plot_profiles(results: Mapping[Any, _Profile] | Iterable[_Profile], *, title: str = "", ax: Any = None) -> Any:
    """The profiles of several hypergraphs in one figure, from a mapping from their names to their `significance()`.

    It also takes results of `higher_order_significance()`, all of one order. It returns a `Plot`, or draws on
    matplotlib's axes `ax` and returns those.

    >>> from hypertide import Hypergraph, plot_profiles
    >>> stores = {f"seed {seed}": Hypergraph.power_law(30, 40, seed=seed) for seed in (1, 2)}
    >>> "seed 2" in plot_profiles({name: store.significance() for name, store in stores.items()}).svg
    True
    """
    named = dict(results) if isinstance(results, Mapping) else dict(enumerate(results, 1))
    if wrong := [result for result in named.values() if not isinstance(result, _Profile)]:
        raise TypeError(f"a profile comes from significance(), and a {type(wrong[0]).__name__} has none")
    if len(orders := {getattr(result, "order", None) for result in named.values()}) > 1:
        raise ValueError("the profiles in one figure must be of the same motifs")
    if order := next(iter(orders), None):
        profiles = {_charts.label(name): result.profile for name, result in named.items()}
        return shown(
            _charts.shapes(title or "Profiles of higher-order motifs", "normalised significance", order, profiles), ax
        )
    lines = [dict(name=_charts.label(name), values=result.profile) for name, result in named.items()]
    title = (title or "Profiles of h-motifs") + ", estimated" * any(
        getattr(result, "estimated", 0) for result in named.values()
    )
    chart = dict(kind="profiles", title=title, y="normalised significance", lines=lines)
    return shown(chart | dict(regions=_native.motif_regions()), ax)
