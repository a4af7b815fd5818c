"""What the analyses give. A result stays as it is when its store changes.

Every result has `to_pandas`, `to_numpy` and `plot`, and equals another that has the same answer. Only stores make
results: later releases may add fields, and so change the constructors.
"""

from ._base import Result, TriadCounts
from ._base import _same as _same
from ._by_id import (
    CoreNumbers,
    Degrees,
    LabelShares,
    Partition,
    PerVertex,
    Ranking,
    Reach,
    Sizes,
    TriangleCounts,
    VertexSet,
)
from ._higher_order import HigherOrderCounts, HigherOrderProfile
from ._instances import Instance, InstanceListing, InstanceSample
from ._measures import Coefficients, DistanceSummary, EstimatedShares, SimplicialityScores
from ._motifs import CandidateCounts, HyperedgeMotifCounts, MotifCounts, MotifSignificance, TemporalCounts
from ._trusses import Trussness, TrussPins

__all__ = [
    "CandidateCounts",
    "Coefficients",
    "CoreNumbers",
    "Degrees",
    "DistanceSummary",
    "EstimatedShares",
    "HigherOrderCounts",
    "HigherOrderProfile",
    "HyperedgeMotifCounts",
    "Instance",
    "InstanceListing",
    "InstanceSample",
    "LabelShares",
    "MotifCounts",
    "MotifSignificance",
    "Partition",
    "PerVertex",
    "Ranking",
    "Reach",
    "Result",
    "SimplicialityScores",
    "Sizes",
    "TemporalCounts",
    "TriadCounts",
    "TriangleCounts",
    "TrussPins",
    "Trussness",
    "VertexSet",
]

# Pickles look these up here, whichever file they are in.
for _name in [*__all__, "_same"]:
    globals()[_name].__module__ = __name__
