"""Charts: what a picture shows, as the dicts that the native module and `_matplotlib` both draw."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

from . import _native

Chart: TypeAlias = dict[str, Any]

MOST_BARS = 20


def label(value: object) -> str:
    """An id as text that any renderer takes."""
    return "".join(
        each if each.isprintable() or each.isspace() else "\ufffd" for each in " ".join(str(value).split("\n"))
    )


def bars(title: str, y: str, x: str, heights: Iterable[tuple[object, float]]) -> Chart:
    return dict(kind="bars", title=title, x=x, y=y, bars=[(label(name), float(height)) for name, height in heights])


def histogram(title: str, x: str, y: str, counts: Mapping[int, int]) -> Chart:
    return dict(kind="histogram", title=title, x=x, y=y, counts=sorted(counts.items()))


def shares(title: str, name: str, values: Iterable[float]) -> Chart:
    """A histogram of the vertices by a value from 0 to 1."""
    return histogram(title, f"{name}, %", "vertices", Counter(round(100 * value) for value in values))


def motifs(title: str, y: str, low: Iterable[float], values: Iterable[float], high: Iterable[float]) -> Chart:
    intervals = [list(map(float, interval)) for interval in zip(low, values, high, strict=True)]
    regions = _native.motif_regions() if len(intervals) == 26 else _native.temporal_regions()
    return dict(kind="motifs", title=title, y=y, bars=intervals, regions=regions)


def shapes(title: str, y: str, order: int, lines: Mapping[str, Iterable[float]]) -> Chart:
    """Values for the higher-order motifs. One line without a name is drawn as bars."""
    named = [dict(name=name, values=list(map(float, values))) for name, values in lines.items()]
    return dict(kind="shapes", title=title, y=y, lines=named, shapes=_native.higher_order_shapes(order))


def hypergraph(
    title: str,
    hyperedges: Iterable[tuple[object, Iterable[Hashable]]],
    vertices: Iterable[Hashable] = (),
    marked: Iterable[Hashable] = (),
) -> Chart:
    places = {vertex: place for place, vertex in enumerate(vertices)}
    rows = [(label(name), [places.setdefault(v, len(places)) for v in members]) for name, members in hyperedges]
    check_drawable(len(places), len(rows))
    marks = [places[vertex] for vertex in marked if vertex in places]
    return dict(kind="hypergraph", title=title, vertices=list(map(label, places)), hyperedges=rows, marked=marks)


def check_drawable(vertices: int, hyperedges: int) -> None:
    if vertices > _native.MOST_DRAWN or hyperedges > 10 * _native.MOST_DRAWN:
        raise ValueError(
            f"{vertices} vertices and {hyperedges} hyperedges are too many to draw: the limits are "
            f"{_native.MOST_DRAWN} and {10 * _native.MOST_DRAWN}. Draw a part, such as trussness().around(vertex)"
        )
