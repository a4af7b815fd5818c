"""Charts on matplotlib's axes. Importing this module fails where matplotlib is not installed."""

import math
from collections.abc import Callable
from typing import Any

import numpy
from matplotlib import dates, patheffects, ticker
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from . import _glyphs, _native
from ._charts import Chart

_PLAIN = {"parse_math": False}
"""Ids stay text, even with dollar signs in them."""

_ROW = 24
"""The temporal motifs in one row of a figure."""

_SHAPES_IN_A_ROW = 29


def figure(chart: Chart) -> Any:
    """A new figure of a fitting size. It does not go through pyplot, so it needs no display and is not kept."""
    rows, columns, size = 1, 1, (7.0, 4.0)
    if chart["kind"] in ("motifs", "profiles"):
        rows = math.ceil(len(chart["regions"]) / _ROW) if len(chart["regions"]) > 26 else 1
        size = (12.0, 0.8 + 3.0 * rows)
    elif chart["kind"] == "shapes":
        rows = math.ceil(len(chart["shapes"]) / _SHAPES_IN_A_ROW)
        size = (13.0, 0.8 + 2.1 * rows) if rows > 1 else size
    elif chart["kind"] == "series":
        columns = 1 if len(chart["panels"]) <= 4 else 3
        rows = max(math.ceil(len(chart["panels"]) / columns), 1)
        size = (4.0 + 4.0 * columns, 1.0 + 2.2 * rows)
    elif chart["kind"] == "bars":
        size = (7.0, 1.6 + 0.24 * len(chart["bars"]))
    elif chart["kind"] == "hypergraph":
        side = 3.5 + 0.6 * math.sqrt(len(chart["vertices"]))
        size = (1.6 * side, side)
    made = Figure(figsize=size, layout="constrained")
    axes = list(made.subplots(rows, columns, squeeze=False, sharey=chart["kind"] in ("motifs", "shapes")).flat)
    draw(chart, axes)
    for unused in axes[len(chart["panels"]) :] if chart["kind"] == "series" else ():
        unused.remove()
    return made


def draw(chart: Chart, ax: Any) -> None:
    """Draw on axes. Panels, and long rows of motifs, are spread over a sequence of them."""
    axes = list(numpy.ravel(ax))
    if not axes or not all(hasattr(each, "set_title") for each in axes):
        raise TypeError(f"ax must be matplotlib's axes, as pyplot.subplots() gives them, not a {type(ax).__name__}")
    _KINDS[chart["kind"]](chart, axes)
    axes[0].set_title(chart["title"], **_PLAIN)


def _short(label: str) -> str:
    return label if len(label) <= 32 else f"{label[:31]}…"


def _needs_log(values: Any) -> bool:
    """Whether most bars would be unseen on a linear scale."""
    filled = [value for value in values if value]
    return bool(filled) and min(filled) >= 1 and max(filled) > 200 * min(filled)


def _whole_ticks(axis: Any, values: Any) -> None:
    if all(float(value).is_integer() for value in values):
        axis.set_major_locator(ticker.MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def _legend(ax: Any, handles: list[Any], names: list[str]) -> None:
    # matplotlib would leave out a name that starts with an underscore.
    legend = ax.legend(handles, ["name"] * len(names), loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=_short(name), **_PLAIN)


def _bars(chart: Chart, axes: list[Any]) -> None:
    ax, values = axes[0], [value for _, value in chart["bars"]]
    ax.barh(range(len(values)), values, log=_needs_log(values))
    ax.set_yticks(range(len(values)), [_short(name) for name, _ in chart["bars"]], **_PLAIN)
    if not _needs_log(values):
        _whole_ticks(ax.xaxis, values)
    ax.set(xlabel=chart["x"], ylabel=chart["y"], ylim=(max(len(values), 1) - 0.4, -0.6))


def _histogram(chart: Chart, axes: list[Any]) -> None:
    ax, (start, width, counts) = axes[0], _native.plot_bins(chart["counts"], 80)
    # A bar of one number stands over it, and a wider one over its range.
    middles = [start + width * (at + (width > 1) / 2) for at in range(len(counts))]
    ax.bar(middles, counts, 0.84 * width, log=_needs_log(counts))
    _whole_ticks(ax.xaxis, ())
    if not _needs_log(counts):
        _whole_ticks(ax.yaxis, ())
    ax.set(xlabel=chart["x"] + (f", in ranges of {width}" if width > 1 else ""), ylabel=chart["y"])


def _motifs(chart: Chart, axes: list[Any]) -> None:
    low, values, high = numpy.array(chart["bars"]).T
    is_temporal = len(values) > 26
    for ax, places in zip(axes, numpy.array_split(range(len(values)), len(axes) if is_temporal else 1), strict=False):
        whiskers = [(values - low)[places].clip(0), (high - values)[places].clip(0)] if (low < high).any() else None
        colours = ["C1" if value < 0 else "C0" for value in values[places]]
        ax.bar(places + 1, values[places], color=colours, yerr=whiskers, capsize=2, log=_needs_log(values))
        ax.set_ylabel(chart["y"])
        _glyphs.label_axis(ax, {int(place) + 1: chart["regions"][place] for place in places}, is_temporal)


def _profiles(chart: Chart, axes: list[Any]) -> None:
    ax, markers = axes[0], "osD^vP*X<>"
    lines = [
        ax.plot(range(1, 27), line["values"], marker=markers[nth % len(markers)], markersize=4)[0]
        for nth, line in enumerate(chart["lines"])
    ]
    ax.grid(axis="y", color="0.9")
    ax.set_ylabel(chart["y"])
    _legend(ax, lines, [line["name"] for line in chart["lines"]])
    _glyphs.label_axis(ax, dict(enumerate(chart["regions"], 1)), False)


def _shapes(chart: Chart, axes: list[Any]) -> None:
    names, values = [line["name"] for line in chart["lines"]], numpy.array([line["values"] for line in chart["lines"]])
    for ax, places in zip(axes, numpy.array_split(range(len(chart["shapes"])), len(axes)), strict=True):
        if names == [""]:
            colours = ["C1" if value < 0 else "C0" for value in values[0, places]]
            ax.bar(places + 1, values[0, places], color=colours, log=_needs_log(values[0]))
        else:
            lines = ax.plot(places + 1, values[:, places].T, marker="o", markersize=4)
            ax.grid(axis="y", color="0.9")
            if ax is axes[0]:
                _legend(ax, lines, names)
        ax.set_ylabel(chart["y"])
        _glyphs.label_shapes(ax, {int(place) + 1: chart["shapes"][place] for place in places})
    axes[-1].set_xlabel("higher-order motif")


def _series(chart: Chart, axes: list[Any]) -> None:
    steps = numpy.array(chart["steps"], "int64")
    if chart["dated"]:
        steps = steps.astype(f"datetime64[{('s', 'ms', 'us', 'ns')[chart['decimals'] // 3]}]")
    elif chart["decimals"]:
        steps = steps / 10 ** chart["decimals"]
    style = {"marker": "o", "markersize": 3} if len(steps) <= 40 else {}
    for ax, panel in zip(axes, chart["panels"], strict=False):
        lines = [ax.plot(steps, numpy.array(line["values"], float), **style)[0] for line in panel["lines"]]
        if chart["dated"]:
            ax.xaxis.set_major_locator(locator := dates.AutoDateLocator(minticks=3, maxticks=9))
            ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
        elif not chart["decimals"]:
            _whole_ticks(ax.xaxis, ())
        values = [value for line in panel["lines"] for value in line["values"] if value is not None]
        # The first windows hold few vertices, whose scores dwarf later ones.
        if len(lines) > 1 and 0 < 10 * min(values, default=0) < max(values):
            ax.set_yscale("log")
        else:
            _whole_ticks(ax.yaxis, values)
        ax.set(xlabel=chart["x"], ylabel=panel["y"])
        if any(names := [line["name"] for line in panel["lines"]]):
            _legend(ax, lines, names)


def _hypergraph(chart: Chart, axes: list[Any]) -> None:
    ax, hyperedges = axes[0], chart["hyperedges"]
    (width, height), places, outlines = _native.plot_layout(len(chart["vertices"]), [row[1] for row in hyperedges])
    points, shapes, names = numpy.array(places).reshape(-1, 2), [], []
    # With more hyperedges than colours, a legend would not tell them apart.
    is_named, tint = len(hyperedges) <= 10, min(max(1.2 / max(len(hyperedges), 1), 0.01), 0.18)
    for nth, ((name, members), outline) in enumerate(zip(hyperedges, outlines, strict=True)):
        if not members:
            continue
        shapes.append(ax.add_patch(Polygon(outline, color=f"C{nth}", alpha=tint, linewidth=0)))
        names.append(name)
        ax.add_patch(Polygon(outline, fill=False, edgecolor=f"C{nth}", alpha=0.7, linewidth=0.8))
        # An outline may enclose a vertex that is no member, so spokes lead to those that are.
        for point in points[members] if is_named else ():
            ax.plot(*numpy.column_stack([points[members].mean(axis=0), point]), color=f"C{nth}", linewidth=0.8)
    ax.scatter(*points.T, s=22, color="0.15", zorder=3)
    ax.scatter(*points[chart["marked"]].T, s=70, color="#c1121f", zorder=3)
    style = dict(ha="center", fontsize=9, path_effects=[patheffects.withStroke(linewidth=2.5, foreground="white")])
    for name, point in zip(chart["vertices"], points, strict=True):
        ax.annotate(_short(name), point, (0, 6), textcoords="offset points", **style, **_PLAIN)
    ax.set(xlim=(0, width), ylim=(height, 0), aspect="equal")
    ax.set_axis_off()
    if is_named and names:
        _legend(ax, shapes, names)


_KINDS: dict[str, Callable[[Chart, list[Any]], None]] = {
    "bars": _bars,
    "histogram": _histogram,
    "motifs": _motifs,
    "profiles": _profiles,
    "shapes": _shapes,
    "series": _series,
    "hypergraph": _hypergraph,
}
