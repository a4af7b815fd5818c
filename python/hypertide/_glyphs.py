"""The Venn diagrams of motifs, under the axis of a matplotlib chart."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy
from matplotlib.collections import PathCollection
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform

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


def label_axis(ax: Any, regions: Mapping[int, Sequence[bool]], is_temporal: bool) -> None:
    """Put each motif's diagram and id under its place. The circles of a temporal motif are numbered in order."""
    ids = list(regions)
    pitch = 72 * ax.get_position().width * ax.figure.get_figwidth() / (len(ids) + 0.2)
    radius, step = min(0.28 * pitch, 9), 1 if pitch >= 9 else 5
    ax.set(xlim=(ids[0] - 0.6, ids[-1] + 0.6), xlabel="temporal motif" if is_temporal else "h-motif")
    ax.set_xticks([each for each in ids if each % step == 0])
    ax.tick_params(axis="x", length=0, pad=3.2 * radius + 5, labelsize=min(max(0.6 * pitch * step, 6), 9))
    # A size of 1 makes the units of a path points, so a diagram keeps its shape whatever the axes do.
    middle = numpy.array([0, -1.3 * radius - 3])
    places: dict[str, Any] = dict(offsets=[(each, 0) for each in ids], offset_transform=ax.get_xaxis_transform())
    style: dict[str, Any] = dict(sizes=[1], edgecolors="0.2", linewidths=0.4, clip_on=False, in_layout=False)
    for region, circles in enumerate(_REGIONS):
        colours = ["#7fb8d1" if regions[each][region] else "white" for each in ids]
        shapes = PathCollection([Path(radius * _intersection(circles) + middle)], facecolors=colours, **places, **style)
        shapes.set_transform(IdentityTransform())
        ax.add_collection(shapes, autolim=False)
    text = dict(xycoords=ax.get_xaxis_transform(), textcoords="offset points", ha="center", va="center_baseline")
    for number, centre in enumerate(_CENTRES if is_temporal and radius >= 5 else (), 1):
        for each in ids:
            ax.annotate(str(number), (each, 0), 1.95 * radius * centre + middle, fontsize=0.75 * radius, **text)
