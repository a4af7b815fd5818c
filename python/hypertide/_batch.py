"""Changes to a hypergraph or a graph."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ._sources import Members, collections_of, lists
from ._times import Time, moment


class _Step(NamedTuple):
    operation: str
    members: Any
    offsets: Any = None
    name: Hashable | None = None
    time: Any = None
    dated: bool = False
    weight: float | None = None


@dataclass(frozen=True)
class NetChange:
    """What differs between a store before a batch and after it. What came and went again is not in it.

    Hyperedges go by their names, a pin is a name and a vertex, and an edge is its two ends. A name is among both the
    removed and the added hyperedges if its hyperedge was deleted and another took the name.
    Only `Applied.change` makes one: later releases may add fields.

    >>> from hypertide import Batch, Hypergraph
    >>> hypergraph = Hypergraph({"soup": ["leek", "salt"]})
    >>> change = hypergraph.apply(Batch().add_pins("soup", ["salt", "dill"]).delete_vertex("leek")).change
    >>> change.added_pins, change.removed_vertices
    ([('soup', 'dill')], ['leek'])
    """

    added_vertices: list[Any]
    removed_vertices: list[Any]
    added_hyperedges: list[Any]
    removed_hyperedges: list[Any]
    reweighted_hyperedges: list[Any]
    added_pins: list[tuple[Any, Any]]
    removed_pins: list[tuple[Any, Any]]
    added_edges: list[tuple[Any, Any]]
    removed_edges: list[tuple[Any, Any]]
    reweighted_edges: list[tuple[Any, Any]]


@dataclass(frozen=True)
class Applied:
    """What a batch did."""

    inserted: list[Any]
    """The names of the hyperedges that it created and did not delete again."""
    ignored: int
    """How many of the things to delete were absent."""
    self_loops: int
    """How many self-loops a graph dropped."""

    @classmethod
    def _of(cls, inserted: list[Any], ignored: int, self_loops: int, change: Callable[[], list[Any]]) -> Applied:
        applied = cls(inserted, ignored, self_loops)
        vars(applied)["_change"] = change
        return applied

    @cached_property
    def change(self) -> NetChange:
        """The vertices, hyperedges, pins and edges that came and went. They are worked out only if this is read."""
        if "_change" not in vars(self):
            raise AttributeError("only an Applied that a store has returned knows its change")
        lists: list[Any] = list(vars(self)["_change"]()[0])
        # The first five lists hold ids, and the others pairs.
        lists[5:] = [list(map(tuple, pairs)) for pairs in lists[5:]]
        return NetChange(*lists)

    def __getstate__(self) -> dict[str, Any]:
        # An unread change is native memory, which cannot be pickled.
        state = dict(vars(self))
        return state if state.pop("_change", None) is None else state | {"change": self.change}


def _kept(members: Members) -> Members:
    """A copy that outlasts an iterator. A string stays one, to be refused."""
    return members if isinstance(members, str | bytes) else tuple(members)


class Batch:
    """Operations that take effect one after another, and apply whole or not at all.

    Each method returns the batch. On a graph, members are the two ends of an edge.

    >>> from hypertide import Batch, Hypergraph
    >>> hypergraph = Hypergraph([[1, 2]])
    >>> _ = hypergraph.apply(Batch().insert([2, 3]).delete([1, 2]))
    >>> hypergraph.to_list()
    [[2, 3]]
    """

    def __init__(self) -> None:
        self._steps: list[_Step] = []

    def __repr__(self) -> str:
        return f"<Batch of {len(self._steps)} steps>"

    def _add(self, operation: str, members: Members, time: Time | None = None, **details: Any) -> Batch:
        self._steps.append(_Step(operation, [_kept(members)], time=moment(time), **details))
        return self

    def _add_many(self, operation: str, edges: Iterable[Members]) -> Batch:
        members, offsets = lists(collections_of(edges))
        self._steps.append(_Step(operation, list(map(_kept, members)) if offsets is None else members.copy(), offsets))
        return self

    def insert(self, members: Members, *, time: Time | None = None, weight: float | None = None) -> Batch:
        """Insert a hyperedge or an edge. On an edge that is there, a weight replaces the old one."""
        return self._add("insert", members, time=time, weight=weight)

    def insert_many(self, edges: Iterable[Members]) -> Batch:
        """Insert each of these, or each row of an array."""
        return self._add_many("insert", edges)

    def delete(self, members: Members) -> Batch:
        """Delete an edge, or the first to arrive of the hyperedges with exactly these vertices."""
        return self._add("delete", members)

    def delete_many(self, edges: Iterable[Members]) -> Batch:
        """Delete each of these, or each row of an array."""
        return self._add_many("delete", edges)

    def delete_hyperedge(self, name: Hashable) -> Batch:
        """Delete the hyperedge of this name."""
        return self._add("delete_hyperedge", (), name=name)

    def add_pins(
        self, name: Hashable, members: Members, *, time: Time | None = None, weight: float | None = None
    ) -> Batch:
        """Add vertices to the hyperedge of this name, creating it if there is none."""
        return self._add("add_pins", members, name=name, time=time, weight=weight)

    def remove_pins(self, name: Hashable, members: Members) -> Batch:
        """Take vertices out of a hyperedge, which stays even when it becomes empty."""
        return self._add("remove_pins", members, name=name)

    def insert_vertex(self, vertex: Hashable) -> Batch:
        """Insert an isolated vertex, unless it is there."""
        return self._add("insert_vertex", [vertex])

    def delete_vertex(self, vertex: Hashable, *, with_hyperedges: bool = False) -> Batch:
        """Delete a vertex: from each hyperedge, or with them all. A graph loses its edges."""
        return self._add("delete_star" if with_hyperedges else "delete_vertex", [vertex])
