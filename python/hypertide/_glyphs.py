"""The Venn diagrams and the shapes of motifs, under the axis of a matplotlib chart."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy
from matplotlib.collections import PathCollection
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform

from . import _native

_CENTRES = numpy.array([[-0.5, 0.289], [0.5, 0.289], [0, -0.577]])
"""Those of the circles a, b and c, whose radius is 1. The diagram is 3 wide."""

_REGIONS = [(0,), (1,), (2,), (0, 1), (1, 2), (2, 0), (0, 1, 2)]
"""The circles of each region. In this order, each intersection is painted over the larger ones."""


def _intersection(circles: Sequence[int]) -> Any:
    """The outline of what some circles share. It is convex, so its points are in order of their angles."""
    angles, centres = numpy.linspace(0, 2 * numpy.pi, 60, endpoint=False), _CENTRES[list(circles)]
    points = (centres[:, None] + numpy.column_stack([numpy.cos(angles), numpy.sin(angles)])).reshape(-1, 2)
    points = points[(numpy.linalg.norm(points[:, None] - centres, axis=2) < 1.001).all(axis=1)]
    offsets = points - centres.mean(axis=0)
    ordered = points[numpy.argsort(numpy.arctan2(offsets[:, 1], offsets[:, 0]))]
    return numpy.vstack([ordered, ordered[:1]])


def _make_room(ax: Any, ids: list[int], share: float, most: float, height: float) -> float:
    """Put the ids under the axis, below drawings of a `height` in radii. Return the radius, in points."""
    pitch = 72 * ax.get_position().width * ax.figure.get_figwidth() / (len(ids) + 0.2)
    radius, step = min(share * pitch, most), 1 if pitch >= 9 else 5
    ax.set_xlim(ids[0] - 0.6, ids[-1] + 0.6)
    ax.set_xticks([each for each in ids if each % step == 0])
    ax.tick_params(axis="x", length=0, pad=height * radius + 5, labelsize=min(max(0.6 * pitch * step, 6), 9))
    return float(radius)


def _paint(ax: Any, outlines: Sequence[Any], ids: Sequence[int], **style: Any) -> None:
    """Draw outlines at places on the axis. A size of 1 makes their units points, whatever the axes do."""
    places: dict[str, Any] = dict(offsets=[(each, 0) for each in ids], offset_transform=ax.get_xaxis_transform())
    shapes = PathCollection(list(map(Path, outlines)), sizes=[1], clip_on=False, in_layout=False, **places, **style)
    shapes.set_transform(IdentityTransform())
    ax.add_collection(shapes, autolim=False)


def label_axis(ax: Any, regions: Mapping[int, Sequence[bool]], is_temporal: bool) -> None:
    """Put each motif's diagram and id under its place. The circles of a temporal motif are numbered in order."""
    ids = list(regions)
    radius = _make_room(ax, ids, 0.28, 9, 3.2)
    ax.set_xlabel("temporal motif" if is_temporal else "h-motif")
    middle = numpy.array([0, -1.3 * radius - 3])
    for region, circles in enumerate(_REGIONS):
        colours = ["#7fb8d1" if regions[each][region] else "white" for each in ids]
        _paint(
            ax, [radius * _intersection(circles) + middle], ids, facecolors=colours, edgecolors="0.2", linewidths=0.4
        )
    text = dict(xycoords=ax.get_xaxis_transform(), textcoords="offset points", ha="center", va="center_baseline")
    for number, centre in enumerate(_CENTRES if is_temporal and radius >= 5 else (), 1):
        for each in ids:
            ax.annotate(str(number), (each, 0), 1.95 * radius * centre + middle, fontsize=0.75 * radius, **text)


def label_shapes(ax: Any, shapes: Mapping[int, list[list[int]]]) -> None:
    """Put the drawing of each higher-order motif's hyperedges, and its id, under its place."""
    radius = _make_room(ax, list(shapes), 0.48, 16, 2.2)
    parts = [(each, *part) for each, shape in shapes.items() for part in _native.plot_glyph(shape)]
    outlines = [radius * numpy.array(corners) * [1, -1] - [0, 1.15 * radius + 2] for _, corners, _ in parts]
    _paint(ax, outlines, [part[0] for part in parts], facecolors=[part[2] for part in parts], linewidths=0)
