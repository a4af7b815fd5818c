"""What a store is built from, whatever the object that it came from."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Set
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias

from . import _native
from ._times import is_missing, moment, ticks
from ._warnings import warn

Duplicates: TypeAlias = Literal["last", "min", "max", "sum"]
Resolution: TypeAlias = Literal["s", "ms", "us", "ns"]


def library_of(value: object) -> str:
    """The first of the libraries that we know which has a class of this value. None is imported to find out."""
    known = (
        "numpy",
        "pandas",
        "polars",
        "pyarrow",
        "scipy",
        "networkx",
        "xgi",
        "hypernetx",
        "hypergraphx",
        "hypertide",
    )
    packages = (str(each.__module__).partition(".")[0] for each in type(value).__mro__)
    return next((package for package in packages if package in known), "")


def is_array(value: object) -> bool:
    return "numpy" in sys.modules and isinstance(value, sys.modules["numpy"].ndarray)


def is_pandas_series(value: object) -> bool:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].Series)


def as_list(values: Any) -> list[Any]:
    """The items of a collection or of a library's series, as Python's own objects."""
    method = {"polars": "to_list", "pyarrow": "to_pylist", "pandas": "tolist"}.get(library_of(values), "")
    return list(getattr(values, method)() if hasattr(values, method) else values)


def column_of(values: Any, *, are_times: bool) -> Any:
    """Weights or times in a form that the native module takes."""
    if is_pandas_series(values) and values.dtype.kind in "iufM":
        if values.dtype.kind == "M":
            values = (values.dt.tz_convert(None) if values.dt.tz else values).to_numpy()
        elif not values.hasnans:
            values = values.to_numpy()
    if is_array(values) and values.ndim == 1 and not hasattr(values, "mask"):
        if values.dtype.kind == "M" and are_times:
            return ticks(values)
        if values.dtype.kind == "i" or (values.dtype.kind == "f" and values.dtype.itemsize == 8):
            return values.astype(f"{values.dtype.kind}8", copy=False)
    if are_times:
        return [moment(time) for time in as_list(values)]
    return [None if not isinstance(each, str) and is_missing(each) else each for each in as_list(values)]


@dataclass
class Contents:
    members: Any = ()
    """Collections of ids, or with `offsets` one flat array of integers."""
    offsets: Any = None
    names: list[Any] | None = None
    table: dict[str, Any] | None = None
    """The columns of a table, in place of the three above."""
    vertices: Any = ()
    times: Any = field(default_factory=list)
    ends: Any = field(default_factory=list)
    weights: Any = field(default_factory=list)
    dated: bool = False
    """Whether times that are numbers are seconds since 1970."""
    directed: bool | None = None
    """For a graph, whether it is directed; None for a hypergraph."""
    needed: frozenset[str] = frozenset()
    """Which of `timed` and `weighted` the user has asked for, so that a value that cannot be read is an error."""
    unread_weights: str | None = None

    def joined(self, vertices: Any, **columns: Any) -> Contents:
        """The same with more vertices, and with the `times`, `ends` and `weights` that are not None."""
        if isinstance(vertices, str | bytes):
            raise ValueError(f"expected a collection of ids, not the string {vertices!r}")
        contents = replace(self, vertices=[*self.vertices, *as_list(vertices)])
        for what, values in columns.items():
            if values is None:
                continue
            if self.table is not None:
                raise TypeError(f"the {what} of a table are one of its columns: name it in from_frame")
            column = column_of(contents._in_order(values, what), are_times=what != "weights")
            if what == "weights" and (None in column if isinstance(column, list) else (column != column).any()):
                raise ValueError("a weight must be a finite number, not a missing value")
            setattr(contents, what, column)
            contents.needed |= {"weighted" if what == "weights" else "timed"}
        return contents

    def _in_order(self, values: Any, what: str) -> Any:
        """Values in the order of the members. A mapping goes by name, and so may a pandas series."""
        if isinstance(values, str | bytes | Set) or getattr(values, "ndim", 1) != 1 or hasattr(type(values), "columns"):
            raise TypeError(f"the {what} must be a sequence or a mapping, not a {type(values).__name__}")
        if is_pandas_series(values) and self._is_labelled(values.index, what):
            values = dict(zip(values.index, values.tolist(), strict=True))
        if not isinstance(values, Mapping):
            return values
        if self.directed is False:
            pairs = {key[::-1]: value for key, value in values.items() if isinstance(key, tuple)}
            values = pairs | dict(values)
        keys = self._keys(next(iter(values), 0))
        for key in keys:
            if key not in values and not hasattr(values, "default_factory"):
                raise ValueError(f"the {what} have no entry for {key!r}")
        return [values[key] for key in keys]

    def _keys(self, example: Any) -> list[Any]:
        """What a mapping with such a key knows each hyperedge or edge by: its name, its members or its place."""
        if self.names is not None:
            return self.names
        if self.offsets is None:
            self.members = rows = [row if isinstance(row, str | bytes) else tuple(row) for row in self.members]
        else:
            rows = [
                self.members[start:end].tolist() for start, end in zip(self.offsets, self.offsets[1:], strict=False)
            ]
        return list(map(type(example), rows) if type(example) in (tuple, frozenset) else range(len(rows)))

    def _is_labelled(self, index: Any, what: str) -> bool:
        """Whether the index of a series names hyperedges. Else it is that of the frame which the series comes from."""
        if self.names is None:
            return len(index) > 0 and isinstance(index[0], tuple) and set(self._keys(())) <= set(index)
        labels = set(index)
        if index.tolist() == self.names or labels.isdisjoint(self.names):
            return False
        if type(index).__name__ == "RangeIndex" and index.name is None:
            if labels.issuperset(self.names):
                warn(f"the {what} were taken in their order, since their index only counts; a dict goes by name")
            return False
        if not index.is_unique:
            raise ValueError(f"the index of the {what} repeats a name")
        return True


def build(kind: str, contents: Contents, *, store: str = "dcsr", **options: Any) -> _native.Store:
    """The native store. `options` are those of reading a file."""
    native, notes = _native.build(kind, store, vars(contents), options | dict.fromkeys(contents.needed, True))
    if contents.unread_weights:
        native.note_unread_weights(contents.unread_weights)
    warn(*notes)
    return native
