"""Reading files. The options are the command line's flags of the same names."""

from os import PathLike
from typing import Any

from . import _native
from ._contents import Duplicates, Resolution
from ._store import Backend, Storage
from ._stores import Graph, Hypergraph
from ._times import Time, time_text
from ._warnings import warn


def _read(path: str | PathLike[str], kind: str, store: str, **options: Any) -> _native.Store:
    native, notes = _native.read(path, None, kind, store, options, {})
    warn(*(f"{path}: {note}" for note in notes))
    return native


def read(
    path: str | PathLike[str],
    *,
    format: str | None = None,
    distinct: bool = False,
    dual: bool = False,
    columns: str | None = None,
    encoding: str | None = None,
    decimal_comma: bool = False,
    split: str | None = None,
    comments: str | None = None,
    missing: str | None = None,
    duplicates: Duplicates | None = None,
    time_format: str | None = None,
    time_resolution: Resolution | None = None,
    start: Time | None = None,
    until: Time | None = None,
    backend: Backend = "cpu",
) -> Hypergraph:
    """Read a hypergraph in any format. A snapshot of a graph gives its pairs.

    What may have been misread comes as a `HypertideWarning` that names the option which settles it.

    - `columns`: the roles of a table's columns, such as "edge=paper,node=author" or "time,from,to".
    - `split`: what separates the vertices in a cell, such as ";".
    - `comments`: the characters that start a comment, or "none".
    - `missing`: the words that stand for an empty cell, such as "NA,null", or "none".
    - `duplicates`: which weight holds where rows differ: "last", "min", "max" or "sum".
    - `time_format`: how dates are written, such as "%d/%m/%Y".
    - `time_resolution`: how finely times are kept: "s", "ms", "us" or "ns".
    - `start`, `until`: the span of time that is kept, both ends included.
    - `backend`: "cuda" puts the store on a GPU.
    """
    text = dict(format=format, columns=columns, encoding=encoding, decimal_comma=decimal_comma, split=split)
    text |= dict(comments=comments, missing=missing, duplicates=duplicates)
    text |= dict(time_format=time_format, time_resolution=time_resolution)
    text |= dict(start=time_text(start), until=time_text(until), backend=backend)
    native = _read(path, "hypergraph", "dcsr", distinct=distinct, dual=dual, **text)
    return Graph._of(native).to_hypergraph() if native.is_graph() else Hypergraph._of(native)


def read_graph(
    path: str | PathLike[str],
    *,
    format: str | None = None,
    directed: bool = False,
    weighted: bool = False,
    timed: bool = False,
    columns: str | None = None,
    encoding: str | None = None,
    decimal_comma: bool = False,
    split: str | None = None,
    comments: str | None = None,
    missing: str | None = None,
    duplicates: Duplicates | None = None,
    time_format: str | None = None,
    time_resolution: Resolution | None = None,
    start: Time | None = None,
    until: Time | None = None,
    store: Storage = "dcsr",
    backend: Backend = "cpu",
) -> Graph:
    """Read a graph in any format. `weighted` and `timed` take those from a plain edge list's further columns.

    The other options are those of `read`.
    """
    text = dict(format=format, columns=columns, encoding=encoding, decimal_comma=decimal_comma, split=split)
    text |= dict(comments=comments, missing=missing, duplicates=duplicates)
    text |= dict(time_format=time_format, time_resolution=time_resolution)
    text |= dict(start=time_text(start), until=time_text(until), backend=backend)
    graph = Graph._of(_read(path, "directed" if directed else "graph", store, weighted=weighted, timed=timed, **text))
    graph._report_loops()
    return graph
