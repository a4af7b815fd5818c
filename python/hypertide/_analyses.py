"""What can be computed once or tracked. Each class holds options, and has an arm in `src/analyses.rs`."""

from collections.abc import Hashable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, ClassVar, Generic, Literal, TypeVar

from . import results
from ._convert import Duration, duration

R = TypeVar("R", bound=results.Result)


class Analysis(Generic[R]):
    """The base of all analyses, for annotations only; `R` is the type of the result."""

    _name: ClassVar[str]
    _result: ClassVar[Any]

    def __init_subclass__(cls, name: str | None = None, result: Any = None) -> None:
        super().__init_subclass__()
        if name is not None:
            cls._name, cls._result = name, result

    def _wrap(self, fields: dict[str, Any]) -> R:
        result: R = self._result(**fields)
        return result


@dataclass(frozen=True, kw_only=True)
class Motifs(Analysis[results.MotifCounts], name="motifs", result=results.MotifCounts):
    """The 26 h-motifs. The shards `(0, n)` to `(n - 1, n)` add up to the whole.

    With `estimate`, such as 0.01 for 1%, the counts come from a sample that `seed` chooses. Each motif that holds at
    least 1% of the triples is then within that relative error, with 95% confidence. A shard cannot be estimated.
    """

    shard: tuple[int, int] = (0, 1)
    estimate: float | None = None
    seed: int = 0


@dataclass(frozen=True)
class Significance(Analysis[results.MotifSignificance], name="significance", result=results.MotifSignificance):
    """The h-motifs against those of random Chung-Lu hypergraphs. `estimate` is as for `Motifs`."""

    samples: int = 5
    _: KW_ONLY
    estimate: float | None = None
    seed: int = 0


@dataclass(frozen=True)
class HyperedgeMotifs(
    Analysis[results.HyperedgeMotifCounts], name="hyperedge_motifs", result=results.HyperedgeMotifCounts
):
    """The h-motifs that each distinct vertex set is in."""


@dataclass(frozen=True)
class Temporal(Analysis[results.TemporalCounts], name="temporal", result=results.TemporalCounts):
    """The 96 temporal motifs within `delta`. `ties` is "order" (by arrival) or "skip".

    `estimate` and `seed` are as for `Motifs`.
    """

    delta: Duration
    _: KW_ONLY
    ties: Literal["order", "skip"] = "order"
    estimate: float | None = None
    seed: int = 0

    @property
    def _delta(self) -> str:
        return duration(self.delta)


@dataclass(frozen=True, kw_only=True)
class Triads(Analysis[results.TriadCounts], name="triads", result=results.TriadCounts):
    """Vertex triads. More than `max_pairs` distinct vertex pairs, by default 50 million, are refused."""

    max_pairs: int | None = None


@dataclass(frozen=True, kw_only=True)
class Truss(Analysis[results.Trussness], name="truss", result=results.Trussness):
    """The trussness of every pin. `max_pairs` counts a pair once for each hyperedge that holds it."""

    k_in: int = 0
    max_pairs: int | None = None


@dataclass(frozen=True, kw_only=True)
class FixedTruss(Analysis[results.TrussPins], name="fixed_truss", result=results.TrussPins):
    """One (k_in, k_out)-truss."""

    k_in: int = 0
    k_out: int
    max_pairs: int | None = None


@dataclass(frozen=True)
class Triangles(Analysis[results.TriangleCounts], name="triangles", result=results.TriangleCounts):
    """A graph's triangles, in total and for each vertex."""


@dataclass(frozen=True)
class Bfs(Analysis[results.Reach[int]], name="bfs", result=results.Reach):
    """The number of steps from a source."""

    source: Hashable


@dataclass(frozen=True)
class ShortestPaths(Analysis[results.Reach[float]], name="shortest_paths", result=results.Reach):
    """The least weight of a path from a source."""

    source: Hashable


@dataclass(frozen=True, kw_only=True)
class PageRank(Analysis[results.Ranking], name="pagerank", result=results.Ranking):
    """PageRank within an L1 error of `tolerance`; personalised if there is a source."""

    damping: float = 0.85
    tolerance: float = 1e-6
    source: Hashable | None = None


@dataclass(frozen=True)
class Components(Analysis[results.Partition], name="components", result=results.Partition):
    """Connected components; weak ones in a directed graph."""


@dataclass(frozen=True)
class Cores(Analysis[results.CoreNumbers], name="cores", result=results.CoreNumbers):
    """Core numbers."""


@dataclass(frozen=True, kw_only=True)
class Betweenness(Analysis[results.PerVertex[float]], name="betweenness", result=results.PerVertex):
    """Brandes' dependencies of one source, or their sum over all."""

    source: Hashable | None = None


@dataclass(frozen=True, kw_only=True)
class IndependentSet(Analysis[results.VertexSet], name="independent_set", result=results.VertexSet):
    """A maximal set of vertices that holds no hyperedge or edge whole."""

    seed: int = 0


@dataclass(frozen=True)
class Adsorption(Analysis[results.LabelShares], name="adsorption", result=results.LabelShares):
    """Labels spread from seeds, which map a vertex to its label, or to a mapping from labels to weights."""

    seeds: Mapping[Any, Any]
    _: KW_ONLY
    damping: float = 0.85
    tolerance: float = 1e-6

    @cached_property
    def _weighted(self) -> list[tuple[Any, Any, float]]:
        """The seeds as they were at the first use, whatever becomes of the mapping."""
        weights = {vertex: given if isinstance(given, Mapping) else {given: 1} for vertex, given in self.seeds.items()}
        return [(vertex, label, weight) for vertex, given in weights.items() for label, weight in given.items()]

    def _labels(self) -> list[Any]:
        return list(dict.fromkeys(label for _, label, _ in self._weighted))

    @property
    def _seeds(self) -> list[tuple[Any, int, float]]:
        numbers = {label: number for number, label in enumerate(self._labels())}
        return [(vertex, numbers[label], weight) for vertex, label, weight in self._weighted]

    def _wrap(self, fields: dict[str, Any]) -> results.LabelShares:
        return super()._wrap(fields | {"labels": self._labels()})
