"""The width and the step of a window, which may be offsets of pandas. That is not imported here."""

from datetime import timedelta
from typing import Any

from ._times import as_date, as_given, duration, ticks_of

_FIXED = dict(Week="w", Day="d", Hour="h", Minute="m", Second="s", Milli="ms", Micro="us", Nano="ns")
_MONTHS = dict(Month=1, Quarter=3, HalfYear=6, Year=12)


def _is_offset(length: Any) -> bool:
    return hasattr(length, "rollforward")


def length_text(length: Any) -> str:
    """A width or a step as the command line takes it."""
    if not _is_offset(length):
        return duration(length)
    name = type(length).__name__
    if name in _FIXED:
        return f"{length.n}{_FIXED[name]}"
    if months := _MONTHS.get(name.removesuffix("Begin").removesuffix("End")):
        return f"{length.n * months}mo"
    parts = (length.kwds or dict(days=1)) if name == "DateOffset" else {}
    if parts and parts.keys() <= {"years", "months"}:
        return f"{length.n * (12 * parts.get('years', 0) + parts.get('months', 0))}mo"
    if parts and parts.keys() <= {"weeks", "days", "hours", "minutes", "seconds", "milliseconds", "microseconds"}:
        return duration(length.n * timedelta(**parts))
    raise ValueError(f"a window's length is fixed or a whole number of months, and {length!r} is neither")


def first_end(step: Any, earliest: int | None, unit: str | None, decimals: int) -> str | None:
    """Where the first window ends, if the step is tied to the calendar as `MonthEnd` and `Week(weekday=6)` are.

    A window ends with the first moment of a beginning, and with the last moment of any other day.
    """
    name = type(step).__name__
    is_tied = _is_offset(step) and (name.endswith(("Begin", "End")) or getattr(step, "weekday", None) is not None)
    if not is_tied or earliest is None or unit is None:
        return None
    midnight = as_date(earliest, decimals).replace(hour=0, minute=0, second=0, microsecond=0)
    if name.endswith("Begin"):
        day = midnight if ticks_of(midnight, decimals) == earliest else midnight + timedelta(days=1)
        return str(as_given(ticks_of(step.rollforward(day), decimals), unit, decimals))
    return str(as_given(ticks_of(step.rollforward(midnight) + timedelta(days=1), decimals) - 1, unit, decimals))
