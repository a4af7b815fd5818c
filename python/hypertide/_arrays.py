"""The tables of results as NumPy arrays and pandas objects. Both libraries are imported only when used."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ._sources import id_array


def numbers(values: Any) -> Any:
    """An array of numbers, or of rows of them. It holds Python's own integers if one is past 63 bits."""
    import numpy

    array = numpy.array(values)
    if array.dtype.kind in "uf" and all(type(each) is int for each in numpy.array(values, object).flat):
        return numpy.array(values, object if array.size else numpy.int64)
    return array


def columns(table: Callable[[], Any], *kinds: str, only: int | None = None) -> list[Any]:
    """A flat array for each column of a table, whose `kinds` are "id" or "number"; or for `only` one.

    A native table makes them without an object for each number. One that was pickled is a dict, or a list of rows.
    """
    places = list(range(len(kinds))) if only is None else [only]
    if hasattr(table, "columns"):
        return list(table.columns(places))
    rows = table()
    rows = list(rows.items()) if isinstance(rows, Mapping) else rows
    return [(id_array if kinds[at] == "id" else numbers)([row[at] for row in rows]).ravel() for at in places]


def index(ids: Any, name: str) -> Any:
    """An index that has each id as it is, even a tuple."""
    import pandas

    return pandas.Index(id_array(ids) if isinstance(ids, list) else ids, name=name, tupleize_cols=False, copy=False)


def motif_frame(counts: Any, rows: Any) -> Any:
    """A frame with a column for each h-motif, named by its id."""
    import pandas

    return pandas.DataFrame(counts, index=rows, columns=pandas.RangeIndex(1, 27, name="motif"))


def times(ticks: Sequence[int | None], unit: str | None, decimals: int) -> Any:
    """Times as dates if they are such, and otherwise as numbers in the data's own unit."""
    import numpy
    import pandas

    if unit:
        return numpy.array(ticks, f"datetime64[{unit}]")
    whole = pandas.array(ticks, dtype="Int64")
    return whole / 10**decimals if decimals else whole
