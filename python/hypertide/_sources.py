"""Telling what the object is that a constructor or a batch is given.

Almost anything can be iterated, but a table then gives its columns, and a graph its vertices. So an object is taken for
collections of ids only after it has been found to be nothing else.
"""

import itertools
import numbers
from collections.abc import Hashable, ItemsView, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from . import _libraries
from ._contents import Contents, as_list, is_array, is_pandas_series, library_of
from ._frames import Table, edge_table, is_table, pin_table
from ._warnings import warn

Members: TypeAlias = Iterable[Hashable]

_STRUCTURE = ("nodes", "edges", "vs", "vertices", "get_edges", "num_edges", "incidence", "__dataframe__", "groups")
"""Attributes that show an object of an unknown library to be a network or a table."""

_ADVICE = {
    "scipy": "give a sparse matrix to from_scipy",
    "networkx": "give the whole graph to Graph, whose to_hypergraph() has its pairs",
    "xgi": "give the whole hypergraph to Hypergraph",
    "hypernetx": "give the whole hypergraph to Hypergraph",
    "hypergraphx": "give the whole hypergraph to Hypergraph",
    "hypertide": "a store has copy(), and Graph has to_hypergraph()",
}


def _refusal(value: object, advice: str) -> TypeError:
    return TypeError(f"a {type(value).__name__} is not taken for collections of ids: {advice}")


def lists(members: Any, offsets: Any = None) -> tuple[Any, Any]:
    """Lists of ids as they are, or an array of integers flat, with the offsets of its rows."""
    if not is_array(members):
        return members, None
    import numpy

    if numpy.ma.is_masked(members):
        raise ValueError("a masked entry is not an id: give each row without them, as its compressed() is")
    members = numpy.asarray(members)
    if offsets is None and members.ndim == 2:
        offsets = numpy.arange(len(members) + 1) * members.shape[1]
    if offsets is None:
        return members.tolist(), None
    if members.dtype.kind in "iu" and (members.dtype != numpy.uint64 or members.max(initial=0) < 2**63):
        return numpy.ascontiguousarray(members, numpy.int64).ravel(), numpy.ascontiguousarray(offsets, numpy.uintp)
    flat = members.ravel().tolist()
    if offsets[0] != 0 or offsets[-1] != len(flat) or (numpy.diff(offsets) < 0).any():
        raise ValueError("the offsets must ascend from 0 to the number of members")
    return [flat[start:end] for start, end in zip(offsets[:-1], offsets[1:], strict=True)], None


def array_of(members: Any, offsets: Any = None) -> Contents:
    """The rows of an array, or a flat one with offsets."""
    if offsets is None and members.ndim == 2 and members.dtype.kind in "biuf" and members.size:
        head, (rows, width) = members[:64], members.shape
        is_binary = ((head == 0) | (head == 1)).all() and (width > 2 or members.dtype.kind == "b")
        if is_binary or (rows == width > 2 and not members.diagonal().any()):
            warn("the array looks like a matrix, but its entries were read as ids; from_scipy takes a dense matrix too")
    return Contents(*lists(members, offsets))


def id_array(ids: list[Any]) -> Any:
    """An array of 64-bit integers if the ids are such, else of objects."""
    import numpy

    whole = all(type(each) is int and -(2**63) <= each < 2**63 for each in ids)
    return numpy.fromiter(ids, numpy.int64 if whole else object, len(ids))


def collections_of(value: Any) -> Any:
    """An array, or an iterable of collections of ids. Anything that only iterates like one is a `TypeError`."""
    library = library_of(value)
    if is_array(value):
        return value
    if is_table(value):
        raise _refusal(value, "name its columns in from_frame")
    if library == "networkx" and type(value).__name__.endswith("EdgeView"):
        return [edge[:2] for edge in value]
    if library == "xgi" and hasattr(value, "members"):
        return value.members()
    if library == "hypergraphx" and type(value).__name__ == "EdgeView":
        value = list(value)
    elif library in _ADVICE:
        raise _refusal(value, _ADVICE[library])
    if not library and not isinstance(value, Sequence) and any(hasattr(value, name) for name in _STRUCTURE):
        raise _refusal(value, "give the ids in each of its edges as lists, or a table of them to from_frame")
    if library:
        value = as_list(value)
    if isinstance(value, list | tuple | str):
        _check_rows(value)
        return value
    # An iterator's items may be spoilt by the next, as the groups of `itertools.groupby` are, so only one is looked at.
    rest = iter(value)
    rows = list(itertools.islice(rest, 1))
    if rows and isinstance(rows[0], Mapping):
        rows += rest
    _check_rows(rows)
    return itertools.chain(rows, rest)


def _check_rows(rows: Sequence[Any]) -> None:
    """Refuses the rows of a table, whose headings or index would be taken for ids."""
    first = rows[0] if rows else ()
    if getattr(first, "_fields", ("",))[:1] == ("Index",) or is_table(first):
        raise _refusal(first, "give the table itself to from_frame")
    if isinstance(first, Mapping) and len(rows) > 1 and all(isinstance(row, Mapping) for row in rows):
        keys = first.keys()
        holds_weights = all(isinstance(each, Mapping | numbers.Real) for each in first.values())
        is_records = not holds_weights or {"edge", "node"} <= keys or {"source", "target"} <= keys
        if is_records and all(row.keys() == keys for row in rows):
            raise _refusal(first, "these are the records of a table; give the table to from_frame")


def _table_of(value: Any, first: str, second: str) -> Table | None:
    """The table that this is, if it is one with these columns. Any other table is refused."""
    if (
        isinstance(value, dict)
        and first in value
        and second in value
        and set(value) <= {first, second, "time", "weight"}
    ):
        return Table(value) if len({len(column) for column in value.values()}) == 1 else None
    if not is_table(value):
        return None
    table = Table(value)
    if table.find(first) is None or table.find(second) is None:
        raise _refusal(value, f"it has no columns {first!r} and {second!r}, so name its columns in from_frame")
    return table


def hyperedges_of(value: Any) -> Contents:
    library = library_of(value)
    if library == "xgi" and hasattr(value, "edges"):
        return _libraries.of_xgi(value)
    if library == "xgi" and hasattr(value, "members"):
        return _libraries.of_xgi_edges(value)
    if library == "hypernetx" and hasattr(value, "nodes"):
        return _libraries.of_hypernetx(value)
    if library == "hypergraphx" and hasattr(value, "get_edges"):
        return _libraries.of_hypergraphx(value)
    if table := _table_of(value, "edge", "node"):
        return pin_table(table)
    if is_array(value):
        return array_of(value)
    if isinstance(value, ItemsView):
        value = dict(value)
    if isinstance(value, Mapping) and library not in _ADVICE:
        return Contents(collections_of(list(value.values())), names=list(value))
    if is_pandas_series(value) and value.index.is_unique:
        return Contents(collections_of(value), names=value.index.tolist())
    if is_pandas_series(value):
        warn("the index of the series repeats a name, so the hyperedges are named 0, 1, 2, ...")
    return Contents(collections_of(value))


def edges_of(value: Any, directed: bool) -> Contents:
    if library_of(value) == "networkx" and hasattr(value, "is_directed"):
        return _libraries.of_networkx(value.to_directed(as_view=True) if directed else value)
    if table := _table_of(value, "source", "target"):
        return edge_table(table, directed=directed)
    if is_array(value):
        return replace(array_of(value), directed=directed)
    if is_pandas_series(value) and value.index.nlevels == 2 and value.dtype.kind in "iuf":
        return Contents(value.index.tolist(), directed=directed).joined((), weights=value.to_numpy())
    if isinstance(value, Mapping) and not library_of(value):
        if all(isinstance(weight, numbers.Real) for weight in value.values()):
            return Contents(list(value), directed=directed).joined((), weights=list(value.values()))
        if any(isinstance(each, list | set | tuple | Mapping) for each in value.values()):
            raise _refusal(value, "for a mapping from each vertex to its neighbours, give networkx.Graph(mapping)")
    return Contents(collections_of(value), directed=directed)
