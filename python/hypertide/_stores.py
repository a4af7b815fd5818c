"""`Hypergraph` and `Graph`. Each converts to the other, so they meet here; all else is in their base classes."""

from __future__ import annotations

from . import _graph, _hypergraph


class Hypergraph(_hypergraph.HypergraphBase):
    """Vertices, and named hyperedges that may repeat. Ids are any hashable values.

    `hyperedges` is an iterable of collections, named 0, 1, 2, ...; a mapping from names to collections;
    or an array with a hyperedge in each row.
    """

    def line_graph(self, s: int = 1, *, limit: int = 100_000_000) -> Graph:
        """The graph on the hyperedges' names that joins those which share s vertices or more, weighted by how many."""
        names, edges, weights = self._native.line_graph(s, limit)
        return Graph([(names[a], names[b]) for a, b in edges], vertices=names, weights=weights)


class Graph(_graph.GraphBase):
    """A simple graph, from pairs of ids or an array of two columns. Self-loops are dropped with a warning.

    `times` serve `windows`, which replays the edges as given here.
    """

    def to_hypergraph(self) -> Hypergraph:
        """A hyperedge for each pair of neighbours, whatever the direction: for the truss and the triads."""
        pairs = {frozenset((tail, head)): weight for tail, head, weight in self._weighted()}
        return Hypergraph(list(pairs), vertices=self.vertices(), weights=pairs.values())


# Pickles of earlier releases look the classes up in these modules.
vars(_hypergraph)["Hypergraph"], vars(_graph)["Graph"] = Hypergraph, Graph
