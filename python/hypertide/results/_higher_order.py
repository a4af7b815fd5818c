"""The counts of higher-order motifs, alone and against chance."""

import heapq
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

from .. import _charts, _native
from .._charts import Chart
from ._base import first_of
from ._motifs import _ByMotif, _profile


@dataclass(frozen=True, eq=False, repr=False)
class HigherOrderCounts(_ByMotif):
    """`counts[0]` is the number of vertex sets that make higher-order motif 1, and `total` their sum."""

    @property
    def order(self) -> int:
        """The number of vertices in a motif."""
        return 3 if len(self.counts) == 6 else 4

    @property
    def shapes(self) -> list[tuple[tuple[int, ...], ...]]:
        """The hyperedges of each motif, on the vertices from 1 on, as hypergraphx gives them."""
        return [tuple(map(tuple, shape)) for shape in _native.higher_order_shapes(self.order)]

    def to_pandas(self) -> Any:
        """A frame with the motifs' ids as its index: their `hyperedges` as text, such as "12 123", and the `count`."""
        import pandas

        texts = [" ".join("".join(map(str, hyperedge)) for hyperedge in shape) for shape in self.shapes]
        columns = {"hyperedges": texts, "count": self.to_numpy()}
        return pandas.DataFrame(columns, index=pandas.RangeIndex(1, len(self.counts) + 1, name="motif"))

    def _shown(self) -> dict[str, str]:
        return {"order": str(self.order)} | super()._shown() | {"top": first_of(self.top(6), len(self.counts))}

    def _chart(self) -> Chart:
        return _charts.shapes("Higher-order motifs", "vertex sets", self.order, {"": self.counts})


@dataclass(frozen=True, eq=False, repr=False)
class HigherOrderProfile(HigherOrderCounts):
    """The counts beside their means over random hypergraphs, which are `expected`. The picture is the profile."""

    expected: list[float]

    @property
    def significance(self) -> list[float]:
        """(M - R) / (M + R + 4) for each count M and mean R."""
        return [(real - mean) / (real + mean + 4) for real, mean in zip(self.counts, self.expected, strict=True)]

    @property
    def profile(self) -> list[float]:
        """The significances scaled to length 1."""
        return _profile(self.significance)

    def to_pandas(self) -> Any:
        """The frame of the counts, with the columns `expected`, `significance` and `profile`."""
        return super().to_pandas().assign(expected=self.expected, significance=self.significance, profile=self.profile)

    def _shown(self) -> dict[str, str]:
        highest = heapq.nlargest(3, enumerate(self.significance, 1), key=itemgetter(1))
        return super()._shown() | {"most_significant": first_of(highest, len(self.counts))}

    def _chart(self) -> Chart:
        title = "The profile of higher-order motifs"
        return _charts.shapes(title, "normalised significance", self.order, {"": self.profile})
