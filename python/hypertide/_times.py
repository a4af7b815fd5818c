"""Python's and NumPy's times and lengths of time, in the forms that the native module takes."""

import contextlib
import numbers
import operator
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from typing import Any, Protocol, TypeAlias

Time: TypeAlias = int | float | str | date


class Offset(Protocol):
    """An offset of pandas, such as `DateOffset(months=1)`."""

    def rollforward(self, dt: Any, /) -> Any: ...


Duration: TypeAlias = int | float | str | timedelta | Offset

UNIT_KEY = "time-unit"
"""The attribute by which a frame, another library's hypergraph or a HIF file says that its integers are seconds."""

BILLION = 10**9
_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
_BILLIONTHS = {"s": BILLION, "ms": 10**6, "us": 10**3, "ns": 1}


def is_missing(value: Any) -> bool:
    """Whether it is None, NaN, NaT or pandas' NA."""
    return value is None or type(value).__name__ == "NAType" or bool(value != value)


def ticks(dates: Any) -> tuple[Any, int]:
    """NumPy's dates or lengths as integers, with the billionths of a second in each."""
    import numpy

    unit, step = numpy.datetime_data(dates.dtype)
    unit = unit if unit in _BILLIONTHS and step == 1 else "ns" if unit[-1] == "s" else "s"
    return dates.astype(f"{dates.dtype.kind}8[{unit}]").astype("int64"), _BILLIONTHS[unit]


def _billionths(length: Any) -> int:
    if type(length).__name__ in ("datetime64", "timedelta64"):
        count, size = ticks(length)
        return int(count) * size
    # Only pandas' lengths have nanoseconds.
    return int(length // timedelta(microseconds=1)) * 1000 + int(getattr(length, "nanoseconds", 0))


def moment(time: Any) -> Any:
    """A number or a text as it is, and a date as a tuple of its billionths since 1970: in UTC unless it has a zone."""
    if isinstance(time, str) or is_missing(time):
        return time if isinstance(time, str) else None
    if type(time).__name__ == "datetime64":
        return (_billionths(time),)
    if isinstance(time, date):
        exact = time if isinstance(time, datetime) else datetime(time.year, time.month, time.day)
        return (_billionths(exact.replace(tzinfo=exact.tzinfo or timezone.utc) - _EPOCH),)
    if isinstance(time, timedelta) or type(time).__name__ == "timedelta64":
        raise TypeError(f"a time is a number or a date, not the length {time!r}: add it to a date")
    if isinstance(time, Decimal | numbers.Real) and not isinstance(time, numbers.Integral):
        return str(time) if isinstance(time, Decimal) else float(time)
    return operator.index(time)


def as_given(time: int, unit: str | None, decimals: int) -> Time:
    """A store's time in a form that gives another store the same: a date's text, or a number in the data's own unit."""
    if unit is None:
        return f"{Decimal(time).scaleb(-decimals):f}" if decimals else time
    seconds, fraction = divmod(time, 10**decimals)
    date = (_EPOCH + timedelta(seconds=seconds)).replace(tzinfo=None).isoformat()
    return f"{date}.{fraction:0{decimals}}" if decimals else date


def as_date(time: int, decimals: int) -> datetime:
    """A store's time as a date in UTC that has no zone, as those of its frames have none."""
    return _EPOCH.replace(tzinfo=None) + timedelta(microseconds=time * 10**6 // 10**decimals)


def ticks_of(date: datetime, decimals: int) -> int:
    return int(moment(date)[0] * 10**decimals // BILLION)


def time_text(time: Time | None) -> str | None:
    """A time as the command line takes it."""
    exact = moment(time)
    return None if exact is None else str(as_given(exact[0], "ns", 9) if isinstance(exact, tuple) else exact)


def resolution(decimals: int) -> str | None:
    """The `time_resolution` that keeps this many decimals, where that is not the default."""
    return list(_BILLIONTHS)[decimals // 3] if decimals else None


def duration(length: Duration) -> str:
    """A length of time as the command line takes it."""
    if isinstance(length, timedelta) or type(length).__name__ == "timedelta64":
        return f"{Decimal(_billionths(length)).scaleb(-9):f}s"
    if hasattr(length, "rollforward"):
        with contextlib.suppress(ValueError):
            return f"{length.nanos}ns"  # type: ignore[union-attr]
    return str(length)
