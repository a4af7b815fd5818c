"""Clustering, simpliciality, the distances between all pairs, and sampled betweenness."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .. import _charts
from .._charts import Chart
from ._base import Result
from ._by_id import PerVertex


@dataclass(frozen=True, eq=False, repr=False)
class Coefficients(PerVertex[float]):
    """The clustering coefficient of each vertex, and their `mean`."""

    mean: float

    def _has_scores(self) -> bool:
        # Many vertices of a low degree have the highest value, so their names tell little.
        return False

    def _chart(self) -> Chart:
        return _charts.shares("Vertices by clustering", "clustering", self.values.values())


@dataclass(frozen=True, eq=False, repr=False)
class SimplicialityScores(Result):
    """The simplicial `fraction` and the `face_edit` simpliciality. Both are `None` without a set of three or more."""

    fraction: float | None
    face_edit: float | None

    def _numbers(self) -> dict[str, Any]:
        return {"fraction": self.fraction, "face_edit": self.face_edit}

    def _chart(self) -> Chart:
        known = [(name, value) for name, value in self._numbers().items() if value is not None]
        return _charts.bars("Simpliciality", "measure", "simpliciality", known)


@dataclass(frozen=True, eq=False, repr=False)
class DistanceSummary(PerVertex[float]):
    """The number of ordered `pairs` that a path joins, and the `diameter` and the `mean` of their distances.

    Each vertex's value is the measure that was asked for. All three are there as properties.
    """

    pairs: int
    diameter: int
    mean: float
    _harmonic: Callable[[], dict[Any, float]]
    _closeness: Callable[[], dict[Any, float]]
    _eccentricity: Callable[[], dict[Any, int]]

    @property
    def harmonic(self) -> PerVertex[float]:
        """For each vertex, the sum of 1 / d over its distances d to the others."""
        return PerVertex(self._harmonic, _value_name="harmonic centrality")

    @property
    def closeness(self) -> PerVertex[float]:
        """For each vertex, the number of others that it reaches over the sum of its distances to them."""
        return PerVertex(self._closeness, _value_name="closeness")

    @property
    def eccentricity(self) -> PerVertex[int]:
        """For each vertex, its largest distance."""
        return PerVertex(self._eccentricity, _value_name="eccentricity")


@dataclass(frozen=True, eq=False, repr=False)
class EstimatedShares(PerVertex[float]):
    """The betweenness of each vertex, as estimated from a sample of the sources."""

    @property
    def estimated(self) -> bool:
        """Whether the values come from a sample."""
        return True

    def _name(self) -> str:
        return f"estimated {super()._name()}"

    def _shown(self) -> dict[str, str]:
        return super()._shown() | {"estimated": "True"}
