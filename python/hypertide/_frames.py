"""Tables of pandas, Polars and Arrow. Their numbers and strings reach the native module without Python objects."""

import re
import sys
from collections.abc import Hashable, Mapping
from typing import Any

from . import _native
from ._contents import Contents, as_list, column_of, is_array, library_of
from ._times import UNIT_KEY


def is_table(value: object) -> bool:
    # The class is asked, since a pandas series answers with its items, and a lazy frame warns.
    return hasattr(type(value), "columns") or hasattr(type(value), "schema")


class Table:
    """The columns of a table, by their headings."""

    def __init__(self, frame: Any) -> None:
        library = library_of(frame)
        if library == "polars" and hasattr(frame, "collect"):
            frame = frame.collect()
        elif not isinstance(frame, Mapping) and not (library in ("pandas", "polars") and is_table(frame)):
            if not hasattr(frame, "__arrow_c_stream__") or not is_table(frame):
                raise TypeError(f"expected a table of pandas, Polars or Arrow, not a {type(frame).__name__}")
            import pyarrow

            frame, library = pyarrow.table(frame), "pyarrow"
        self._frame = frame
        self.headings: list[Hashable] = list(
            frame if isinstance(frame, Mapping) else frame.column_names if library == "pyarrow" else frame.columns
        )
        self.is_dated = library == "pandas" and frame.attrs.get(UNIT_KEY) == "s"

    def find(self, heading: Hashable) -> Hashable | None:
        """This heading, or the only one that is like it, as `Edge ID` is like `edge`."""

        def plain(each: Hashable) -> Hashable:
            return re.sub(r"[\W_]*id$", "", each.strip().lower()) if isinstance(each, str) else each

        alike = [each for each in self.headings if plain(each) == heading]
        return heading if heading in self.headings else alike[0] if len(alike) == 1 else None

    def _series(self, heading: Hashable) -> Any:
        found = self.find(heading)
        if found is None:
            raise KeyError(f"the table has no column {heading!r}; its columns are {self.headings}")
        if self.headings.count(found) > 1:
            raise ValueError(f"the table has several columns {found!r}")
        return self._frame[found]

    def _in_place(self, series: Any, *, ids: bool) -> Any:
        """The column through the Arrow interface, if it lies in Arrow's memory in a type that is read there."""
        library = library_of(series)
        if library == "pandas" and getattr(series.dtype, "storage", "").startswith("pyarrow"):
            series, library = sys.modules["pyarrow"].array(series.array), "pyarrow"
        if library not in ("polars", "pyarrow") or str(getattr(series, "dtype", "")) in ("Object", "Int128", "UInt128"):
            return None
        table = series.to_frame() if library == "polars" else sys.modules["pyarrow"].table({"cells": series})
        column = _native.ArrowColumn(table)
        return column if column.is_readable(ids) else None

    def ids(self, heading: Hashable) -> tuple[str, Any]:
        series = self._series(heading)
        column = self._in_place(series, ids=True)
        if column is None and library_of(series) == "pandas":
            if series.dtype.kind in "iuf" and not series.hasnans:
                series = series.to_numpy()
            elif series.hasnans:
                series = series.astype(object).where(series.notna(), None)
        if column is None and is_array(series) and series.ndim == 1:
            fits = series.dtype.kind == "i" or (series.dtype.kind == "u" and series.max(initial=0) < 2**63)
            column = (
                series.astype("i8", copy=False) if fits else series.astype("f8") if series.dtype.kind == "f" else None
            )
        return repr(heading), as_list(series) if column is None else column

    def compound_ids(self, headings: list[Any]) -> tuple[str, Any]:
        """The tuple of several cells in each row, or None where one is missing."""
        columns = [column_of(as_list(self._series(heading)), are_times=False) for heading in headings]
        return repr(headings), [None if None in cells else cells for cells in zip(*columns, strict=True)]

    def values(self, heading: Hashable, *, are_times: bool) -> Any:
        series = self._series(heading)
        return self._in_place(series, ids=False) or column_of(series, are_times=are_times)

    def measure(self, used: list[Any]) -> Hashable | None:
        """The first column of numbers that is not used and could be a weight."""
        for heading in self.headings:
            is_label = re.search(r"^unnamed|(id|index|key|year|month|day|time|date)$", str(heading).lower())
            if heading not in used and not is_label and self.headings.count(heading) == 1:
                series = self._frame[heading]
                if re.match(
                    r"u?int(?!erval)|float|double", str(getattr(series, "dtype", getattr(series, "type", ""))).lower()
                ):
                    return heading
        return None


def _with_values(
    table: Table, contents: Contents, used: list[Any], time: Hashable, end: Hashable, weight: Hashable
) -> Contents:
    """Adds the times, the ends and the weights. A column that the user has not named never stops the building."""
    usual_end = next((each for each in ("end", "end_time") if each in table.headings and each not in used), None)
    starts = ("start", "start_time") if end is not None or usual_end else ()
    usual_time = next(
        (each for each in ("time", *starts) if each in table.headings and (each == "time" or each not in used)), None
    )
    if time is None and usual_time is None:
        usual_end = None
    for what, given, usual in ("times", time, usual_time), ("ends", end, usual_end), ("weights", weight, "weight"):
        if given is not None:
            contents.needed |= {"weighted" if what == "weights" else "timed"}
            setattr(contents, what, table.values(given, are_times=what != "weights"))
        elif usual is not None and usual in table.headings and usual != time:
            try:
                values = table.values(usual, are_times=what != "weights")
            except TypeError:
                values = [str(each) for each in as_list(table._series(usual))]
            setattr(contents, what, values)
    if weight is None and "weight" not in table.headings:
        heading = table.measure([*map(table.find, used), time or usual_time, end or usual_end])
        if heading is not None:
            contents.unread_weights = (
                f"the column {heading!r} holds numbers, which were not read as weights; "
                f"weight={heading!r} in from_frame reads them"
            )
    contents.dated = table.is_dated and time in (None, "time")
    return contents


def pin_table(
    frame: Any,
    edge: Any = "edge",
    node: Any = "node",
    *,
    time: Hashable = None,
    end: Hashable = None,
    weight: Hashable = None,
    split: str | None = None,
    missing: str | None = None,
) -> Contents:
    table = frame if isinstance(frame, Table) else Table(frame)
    edges, nodes = (each if isinstance(each, list) else [each] for each in (edge, node))
    names = None if edge is None else table.compound_ids(edge) if len(edges) > 1 else table.ids(edges[0])
    columns = dict(edge=names, nodes=list(map(table.ids, nodes)), split=split, missing=missing)
    return _with_values(table, Contents(table=columns), [*edges, *nodes], time, end, weight)


def edge_table(
    frame: Any,
    source: Hashable = "source",
    target: Hashable = "target",
    *,
    time: Hashable = None,
    end: Hashable = None,
    weight: Hashable = None,
    missing: str | None = None,
    directed: bool = False,
) -> Contents:
    table = frame if isinstance(frame, Table) else Table(frame)
    columns = dict(edge=None, nodes=[table.ids(source), table.ids(target)], split=None, missing=missing)
    return _with_values(table, Contents(table=columns, directed=directed), [source, target], time, end, weight)
