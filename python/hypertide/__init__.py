"""Exact motifs, trusses and analytics on hypergraphs and graphs that change.

>>> import hypertide
>>> graph = hypertide.Graph([(1, 2), (2, 3)])
>>> triangles = graph.track(hypertide.Triangles())
>>> _ = graph.apply(hypertide.Batch().insert((1, 3)))
>>> triangles.result.total
1
"""

from typing import TYPE_CHECKING

from . import _analyses, _native
from . import results as results
from ._analyses import *  # noqa: F403
from ._batch import Applied as Applied
from ._batch import Batch as Batch
from ._batch import NetChange as NetChange
from ._figures import plot_course as plot_course
from ._figures import plot_profiles as plot_profiles
from ._files import read as read
from ._files import read_graph as read_graph
from ._native import set_threads as set_threads
from ._plots import Plot as Plot
from ._progress import set_progress as set_progress
from ._store import Store as Store
from ._store import Tracked as Tracked
from ._stores import Graph as Graph
from ._stores import Hypergraph as Hypergraph
from ._stream import Stream as Stream
from ._warnings import HypertideWarning as HypertideWarning
from ._windows import WindowResults as WindowResults
from ._windows import Windows as Windows

__version__: str = _native.VERSION

# Type checkers cannot follow a computed list, and go by the imports above.
if not TYPE_CHECKING:
    __all__ = ["Applied", "Batch", "Graph", "Hypergraph", "NetChange", "Plot", "Store", "Tracked", "Windows"]
    __all__ += ["HypertideWarning", "Stream", "WindowResults", "plot_profiles", "set_progress"]
    __all__ += ["__version__", "plot_course", "read", "read_graph", "results", "set_threads", *_analyses.__all__]
