"""What all results share."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import partial
from typing import Any, NamedTuple, TypeVar

from .. import _arrays, _charts
from .._charts import Chart
from .._plots import Plottable

R = TypeVar("R", bound="Result")
T = TypeVar("T")


class Origin(NamedTuple):
    """What a result needs to know of the store that it came from, as that was then."""

    time_unit: str | None = None
    time_decimals: int = 0
    window_end: int | None = None
    kind: Any = None
    """The class of the store."""


@dataclass(frozen=True, eq=False, repr=False)
class Result(Plottable):
    """The base of all results. A notebook shows each as its picture."""

    # The origin is in a slot, so that neither `dataclasses.asdict` nor `vars` shows it among the fields.
    __slots__ = ("_known_origin",)

    @property
    def _origin(self) -> Origin:
        return getattr(self, "_known_origin", Origin())

    def _from(self: R, origin: Origin) -> R:
        """The result itself, which from now on has this origin."""
        object.__setattr__(self, "_known_origin", origin)
        return self

    def to_pandas(self) -> Any:
        """The result as a pandas series, by the names of its numbers."""
        import pandas

        return pandas.Series(self.to_numpy(), index=list(self._numbers()), name=type(self).__name__)

    def to_numpy(self) -> Any:
        """The values of `to_pandas`, without pandas."""
        return _arrays.numbers(list(self._numbers().values()))

    def _numbers(self) -> dict[str, Any]:
        """The main numbers, each of which gets a panel in a time series. The iterations tell only of the work."""
        state = {each.name: getattr(self, each.name) for each in fields(self) if each.name != "iterations"}
        return {name: value for name, value in state.items() if type(value) in (int, float)}

    def _more_numbers(self) -> dict[str, Any]:
        """More numbers, which get a panel on request."""
        return {}

    def _shown(self) -> dict[str, str]:
        """What the `repr` shows."""
        return {name: brief(value) for name, value in self._numbers().items()}

    def _chart(self) -> Chart:
        return _charts.bars(type(self).__name__, "field", "count", self._numbers().items())

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={text}' for name, text in self._shown().items())})"

    def _repr_svg_(self) -> str:
        return self.plot().svg

    def __bool__(self) -> bool:
        return True

    def __getstate__(self) -> dict[str, Any]:
        # A field that is filled on demand holds native memory, which cannot be pickled.
        state = {each.name: getattr(self, each.name) for each in fields(self)}
        state = {name: partial(_same, value()) if callable(value) else value for name, value in state.items()}
        return state | {"_origin": tuple(self._origin)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._from(Origin(*vars(self).pop("_origin", ())))

    def _content(self) -> dict[str, Any]:
        """What equal results share."""
        names = [each.name for each in fields(self) if each.name != "iterations"]
        return {name: value() if callable(value := getattr(self, name)) else value for name in names}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Result) or type(other) is not type(self):
            return NotImplemented
        return self is other or self._content() == other._content()

    def __hash__(self) -> int:
        return hash((type(self), *self._numbers().values()))


def _same(value: T) -> T:
    return value


def brief(value: Any) -> str:
    """A value as a `repr` shows it, with real numbers rounded."""
    if isinstance(value, list):
        return f"[{', '.join(map(brief, value))}]"
    if isinstance(value, float):
        return f"{value:.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}"
    return repr(value)


def first_of(pairs: Iterable[tuple[Any, Any]], total: int) -> str:
    """Some entries of a mapping that has `total` of them, as a `repr` shows them."""
    entries = [f"{key!r}: {brief(value)}" for key, value in pairs]
    return f"{{{', '.join(entries + ['...'] * (total > len(entries)))}}}"


@dataclass(frozen=True, eq=False, repr=False)
class TriadCounts(Result):
    """Triangles made of one, two and three hyperedges; and vertex triples that lie in a hyperedge, or only meet.

    Those are the fields `type1`, `type2` and `type3`; and `closed` and `open`.
    """

    type1: int
    type2: int
    type3: int
    closed: int
    open: int

    def _chart(self) -> Chart:
        return _charts.bars("Vertex triads", "kind", "triads", self._numbers().items())
