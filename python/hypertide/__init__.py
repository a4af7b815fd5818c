"""Exact motifs, trusses and analytics on hypergraphs and graphs that change.

>>> import hypertide
>>> graph = hypertide.Graph([(1, 2), (2, 3)])
>>> triangles = graph.track(hypertide.Triangles())
>>> _ = graph.apply(hypertide.Batch().insert((1, 3)))
>>> triangles.result.total
1
"""

from ._native import VERSION as __version__
from ._native import set_threads
from .analyses import (
    Adsorption,
    Analysis,
    Betweenness,
    Bfs,
    Components,
    Cores,
    FixedTruss,
    HyperedgeMotifs,
    IndependentSet,
    Motifs,
    PageRank,
    ShortestPaths,
    Significance,
    Temporal,
    Triads,
    Triangles,
    Truss,
)
from .batch import Applied, Batch
from .files import read, read_graph
from .graph import Graph
from .hypergraph import Hypergraph
from .plots import Plot, plot_course
from .store import Tracked, Windows

__all__ = [
    "Adsorption",
    "Analysis",
    "Applied",
    "Batch",
    "Betweenness",
    "Bfs",
    "Components",
    "Cores",
    "FixedTruss",
    "Graph",
    "HyperedgeMotifs",
    "Hypergraph",
    "IndependentSet",
    "Motifs",
    "PageRank",
    "Plot",
    "ShortestPaths",
    "Significance",
    "Temporal",
    "Tracked",
    "Triads",
    "Triangles",
    "Truss",
    "Windows",
    "__version__",
    "plot_course",
    "read",
    "read_graph",
    "set_threads",
]
