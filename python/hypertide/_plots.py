"""Pictures, which a notebook shows and `save` writes as SVG."""

import dataclasses
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from . import _native


@dataclasses.dataclass(frozen=True)
class Plot:
    """An SVG document."""

    svg: str = dataclasses.field(repr=False)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the SVG. A name that promises another kind of picture, such as `.png`, is a `ValueError`."""
        _native.check_picture_name(path)
        Path(path).write_text(self.svg, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg


def numbers(result: Any) -> dict[str, float]:
    """The fields of a result that are one number each."""
    fields = {field.name: getattr(result, field.name) for field in dataclasses.fields(result)}
    return {name: value for name, value in fields.items() if isinstance(value, int | float) and name != "estimated"}


def bars(title: str, heights: Iterable[tuple[object, float]]) -> Plot:
    return Plot(_native.plot_bars(title, [(str(label), height) for label, height in heights]))


def plot_course(results: Mapping[int, Any] | Iterable[Any], *, title: str = "") -> Plot:
    """The time series of a result: from a list with one for each batch, or a mapping from the ends of windows."""
    unit = "time" if isinstance(results, Mapping) else "batch"
    steps = dict(results) if isinstance(results, Mapping) else dict(enumerate(results))
    rows = [numbers(result) for result in steps.values()]
    series = [(name, [row[name] for row in rows]) for name in (rows[0] if rows else ())]
    if any(getattr(result, "estimated", False) for result in steps.values()):
        title = f"{title}, estimated" if title else "Estimated"
    return Plot(_native.plot_course(title, unit, list(steps), series))
