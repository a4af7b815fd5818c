"""Pictures: SVG as they are, and anything else through matplotlib."""

import dataclasses
import json
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any, overload

from . import _native
from ._charts import Chart


@dataclasses.dataclass(frozen=True)
class Plot:
    """A picture, which a notebook shows. `svg` is its text as an SVG document.

    >>> from hypertide import Hypergraph
    >>> "<svg" in Hypergraph([[1, 2], [2, 3]]).cores().plot().svg
    True
    """

    svg: str = dataclasses.field(repr=False)
    _chart: Chart | None = dataclasses.field(default=None, kw_only=True, repr=False, compare=False)

    def save(self, path: str | PathLike[str], **options: Any) -> None:
        """Write SVG or, if matplotlib is installed, what the name's ending stands for, such as PNG or PDF.

        `options` go to matplotlib's `savefig`, for example `dpi=300`. Without matplotlib, any kind of picture but SVG
        raises `ImportError`.
        """
        if options or _native.names_other_picture(path):
            self.figure().savefig(path, **{"dpi": 150} | options)
        else:
            Path(path).write_text(self.svg, encoding="utf-8")

    def figure(self) -> Any:
        """The picture as a new matplotlib figure of a fitting size, to adjust and save."""
        return _renderer().figure(self._data())

    def _data(self) -> Chart:
        if self._chart is None:
            raise ValueError("a Plot that was made from SVG text can only be saved as SVG")
        return self._chart

    def _repr_svg_(self) -> str:
        return self.svg


def _renderer() -> ModuleType:
    try:
        from . import _matplotlib
    except ImportError as error:
        advice = "pip install matplotlib, or end the name in .svg"
        raise ImportError(f"only SVG is written without matplotlib, and no PNG, PDF or figure: {advice}") from error
    return _matplotlib


def shown(chart: Chart, ax: Any = None) -> Any:
    """A chart as a `Plot` or, if there are matplotlib axes, those with the chart drawn on them."""
    if ax is None:
        return Plot(_native.plot_svg(chart["title"], json.dumps(chart)), _chart=chart)
    _renderer().draw(chart, ax)
    return ax


class Plottable:
    """Something that has a picture."""

    def _chart(self) -> Chart:
        raise NotImplementedError

    @overload
    def plot(self, ax: None = None) -> Plot: ...
    @overload
    def plot(self, ax: Any) -> Any: ...
    def plot(self, ax: Any = None) -> Any:
        """The picture, as a `Plot` to show or save. Given matplotlib's axes, it draws there and returns them."""
        return shown(self._chart(), ax)
