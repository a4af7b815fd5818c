"""Exact motifs, trusses and analytics on hypergraphs and graphs that change.

>>> import hypertide
>>> graph = hypertide.Graph([(1, 2), (2, 3)])
>>> triangles = graph.track(hypertide.Triangles())
>>> _ = graph.apply(hypertide.Batch().insert((1, 3)))
>>> triangles.result.total
1
"""

from . import results
from ._analyses import (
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
from ._batch import Applied, Batch
from ._files import read, read_graph
from ._graph import Graph
from ._hypergraph import Hypergraph
from ._native import VERSION as __version__
from ._native import set_threads
from ._plots import Plot, plot_course
from ._store import Store, Tracked, Windows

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
    "Store",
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
    "results",
    "set_threads",
]
