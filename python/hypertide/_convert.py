"""Python's and NumPy's values in the forms that the native module takes."""

import math
import operator
import sys
from collections.abc import Hashable, Iterable
from datetime import date, datetime, timedelta, timezone
from typing import Any, TypeAlias

from . import _native

Time: TypeAlias = int | date
Duration: TypeAlias = int | str | timedelta
Members: TypeAlias = Iterable[Hashable]

PLAIN_READING = dict(
    format=None,
    distinct=False,
    dual=False,
    timed=False,
    weighted=False,
    columns=None,
    encoding=None,
    decimal_comma=False,
)


def _numpy_of(value: object) -> Any:
    """NumPy, if `value` is one of its arrays. It is never imported for the sake of asking."""
    numpy = sys.modules.get("numpy")
    return numpy if numpy and isinstance(value, numpy.ndarray) else None


def is_dated(time: object) -> bool:
    return isinstance(time, date) or type(time).__name__ == "datetime64"


def seconds(time: Any) -> int | None:
    """A whole number as it is, and a date as seconds since 1970: in UTC unless it has a zone."""
    if time is None or time != time:
        return None
    if type(time).__name__ == "datetime64":
        return int(time.astype("datetime64[s]").astype("int64"))
    if isinstance(time, date):
        moment = time if isinstance(time, datetime) else datetime(time.year, time.month, time.day)
        return math.floor(moment.replace(tzinfo=moment.tzinfo or timezone.utc).timestamp())
    if isinstance(time, float) and time.is_integer():
        return int(time)
    return operator.index(time)


def duration(length: Duration) -> str:
    return f"{length // timedelta(seconds=1)}s" if isinstance(length, timedelta) else str(length)


def lists(members: Any, offsets: Any = None) -> tuple[Any, Any]:
    """Lists of ids as they are, or an array of integers flat, with the offsets of its rows."""
    numpy = _numpy_of(members)
    if numpy is None:
        return members, None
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


def build(
    kind: str,
    members: Any,
    *,
    offsets: Any = None,
    vertices: Members = (),
    names: Members | None = None,
    times: Iterable[Time | None] | None = None,
    weights: Iterable[float] | None = None,
    store: str = "dcsr",
) -> _native.Store:
    members, offsets = lists(members, offsets)
    moments: Any = () if times is None else times
    if _numpy_of(moments) and moments.dtype.kind in "iu":
        dated, moments = False, moments.tolist()
    else:
        moments = list(moments)
        dated, moments = any(map(is_dated, moments)), list(map(seconds, moments))
    amounts: Any = () if weights is None else weights
    amounts = amounts.tolist() if _numpy_of(amounts) else list(amounts)
    columns = dict(
        members=members, offsets=offsets, vertices=vertices, names=names, times=moments, dated=dated, weights=amounts
    )
    return _native.build(kind, store, columns)


def id_array(ids: list[Any]) -> Any:
    """An array of 64-bit integers if the ids are such, else of objects."""
    import numpy

    whole = all(type(each) is int and -(2**63) <= each < 2**63 for each in ids)
    return numpy.fromiter(ids, numpy.int64 if whole else object, len(ids))


def column(frame: Any, given: Hashable | None, usual: str) -> Hashable | None:
    return usual if given is None and usual in frame else given


def known_times(series: Any) -> list[Any]:
    return [None if missing else time for time, missing in zip(series.tolist(), series.isna(), strict=True)]
