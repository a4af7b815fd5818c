"""`Hypergraph` and `Graph`. Each converts to the other, so they meet here; all else is in their base classes."""

from __future__ import annotations

from . import _graph, _hypergraph


class Hypergraph(_hypergraph.HypergraphBase):
    """Vertices, and named hyperedges that may repeat. Ids are any hashable values.

    `hyperedges` is an iterable of collections, named 0, 1, 2, ...; a mapping from names to collections;
    an array with a hyperedge in each row; a pandas, Polars or Arrow series of lists; a table with the columns `edge`
    and `node`; or a hypergraph of XGI, HyperNetX or hypergraphx. Other tables go through `from_frame`.

    `times` and `weights` are in the order of the hyperedges, or are mappings or pandas series by their names. A time is
    a number, a date, or a date's text in ISO 8601. Times are kept as finely as they need, or as `time_resolution` says:
    "s", "ms", "us" or "ns". With `ends`, each hyperedge lasts from its time to its end, or for ever if that is missing,
    which matters to `windows` and `during`. `backend="cuda"` puts the store on a GPU, on which it has never been run.

    >>> from hypertide import Hypergraph
    >>> Hypergraph({"soup": ["leek", "salt"], "tea": ["mint"]}, weights={"tea": 2, "soup": 5}).weight("soup")
    5.0
    """

    def line_graph(self, s: int = 1, *, limit: int = 100_000_000) -> Graph:
        """The graph on the hyperedges' names that joins those which share s vertices or more, weighted by how many."""
        names, edges, weights = self._native.line_graph(s, limit)
        return Graph([(names[a], names[b]) for a, b in edges], vertices=names, weights=weights)


class Graph(_graph.GraphBase):
    """A simple graph. Self-loops are dropped with a warning.

    `edges` is pairs of ids; a mapping from pairs to weights; an array of two columns; a table with the columns `source`
    and `target`; or a NetworkX graph. `weights` and `times` are in the order of the edges, or are mappings by their
    pairs. `duplicates` says which weight a repeated edge gets: "last", "min", "max" or "sum". `times` and `ends`
    serve `windows` and `during`, which take the edges as given here. `backend` is "cpu" or "cuda".

    `store` is what holds the graph: "dcsr" suits most uses, "blocks" is for traversals, "hashed" for the fastest
    updates and look-ups, and "levels" for frozen views. The results are the same in each.

    >>> from hypertide import Graph
    >>> Graph([("a", "b"), ("b", "a")], weights=[2, 9], duplicates="min").weight("a", "b")
    2.0
    """

    def to_hypergraph(self) -> Hypergraph:
        """A hyperedge for each pair of neighbours, whatever the direction: for the truss and the triads."""
        pairs = {frozenset((tail, head)): weight for tail, head, weight in self._weighted()}
        return Hypergraph(list(pairs), vertices=self.vertices(), weights=list(pairs.values()), backend=self.backend)


# Pickles of earlier releases look the classes up in these modules.
vars(_hypergraph)["Hypergraph"], vars(_graph)["Graph"] = Hypergraph, Graph
