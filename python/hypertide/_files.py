"""Reading files. The options are the command line's flags of the same names."""

import warnings
from os import PathLike
from typing import Any, Literal

from . import _native
from ._convert import PLAIN_READING
from ._stores import Graph, Hypergraph


def _read(path: str | PathLike[str], kind: str, store: str, **options: Any) -> _native.Store:
    native, notes = _native.read(path, None, kind, store, PLAIN_READING | options, {})
    for note in notes:
        warnings.warn(f"{path}: {note}", stacklevel=3)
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
) -> Hypergraph:
    """Read a hypergraph in any format. A snapshot of a graph gives its pairs."""
    text = dict(format=format, columns=columns, encoding=encoding, decimal_comma=decimal_comma)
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
    store: Literal["dcsr", "blocks"] = "dcsr",
) -> Graph:
    """Read a graph in any format. `weighted` and `timed` take those from a plain edge list's further columns."""
    text = dict(format=format, columns=columns, encoding=encoding, decimal_comma=decimal_comma)
    graph = Graph._of(_read(path, "directed" if directed else "graph", store, weighted=weighted, timed=timed, **text))
    graph._report_loops()
    return graph
