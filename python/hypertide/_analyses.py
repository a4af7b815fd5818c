"""What can be computed once or tracked: the typed face of each analysis that the native module describes.

A class holds options, under the names of the description. Its result takes the fields and tables of the same names.
The classes at the end give the stores a method for each analysis.
"""

import inspect
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, fields
from functools import cached_property
from typing import Any, ClassVar, Concatenate, Generic, Literal, ParamSpec, TypeAlias, TypeVar

from . import results
from ._contents import is_array, is_pandas_series
from ._sources import Members, collections_of
from ._times import Duration, duration
from ._warnings import warn

__all__ = [
    "Adsorption",
    "Analysis",
    "Betweenness",
    "Bfs",
    "CandidateMotifs",
    "Clustering",
    "Components",
    "Cores",
    "Distances",
    "FixedTruss",
    "HigherOrder",
    "HigherOrderSignificance",
    "HyperedgeMotifs",
    "IndependentSet",
    "Motifs",
    "PageRank",
    "ShortestPaths",
    "Significance",
    "Simpliciality",
    "Temporal",
    "Triads",
    "Triangles",
    "Truss",
]

R = TypeVar("R", bound=results.Result)
P = ParamSpec("P")

NullModel: TypeAlias = Literal["chung-lu", "shuffle"]


class Analysis(Generic[R]):
    """The base of all analyses, for annotations only; `R` is the type of the result."""

    _name: ClassVar[str]
    _result: ClassVar[Any]
    _sources: ClassVar[dict[str, str]]
    """For each field of the result, the field or table of the native report that fills it."""

    def __init_subclass__(cls, name: str | None = None, result: Any = None, **renamed: str) -> None:
        super().__init_subclass__()
        if name is not None:
            cls._name, cls._result = name, result
            cls._sources = {field.name: field.name.lstrip("_") for field in fields(result)} | renamed

    def _options(self) -> dict[str, Any]:
        # Natively, saying yes and saying no are two switches, each of which is off while it is None.
        weighted, directed = getattr(self, "weighted", None), getattr(self, "directed", None)
        if directed:
            raise ValueError("directions belong to the store: build or read it with directed=True")
        if weighted and self._name != "pagerank":
            raise ValueError(f"{type(self).__name__} has no weighted form")
        switches = {"weighted": weighted, "unweighted": weighted is False, "undirected": directed is False}
        switches |= {name: getattr(self, name) for name in ("local", "simple") if hasattr(self, name)}
        return vars(self) | {name: is_on or None for name, is_on in switches.items()}

    def _wanted(self) -> list[str]:
        return list(self._sources.values())

    def _wrap(self, report: dict[str, Any]) -> R:
        warn(*report.get("notes", ()))
        for prefix in ("", "significance_"):
            if f"{prefix}low" in report:
                report[f"{prefix}bounds"] = report[f"{prefix}low"], report[f"{prefix}high"]
        result: R = self._result(**{name: report[source] for name, source in self._sources.items() if source in report})
        return result


@dataclass(frozen=True, kw_only=True)
class Motifs(Analysis[results.MotifCounts], name="motifs", result=results.MotifCounts):
    """The 26 h-motifs. The shards `(0, n)` to `(n - 1, n)` add up to the whole.

    With `estimate`, such as 0.01 for 1%, the counts come from a sample that `seed` chooses. Each motif that holds at
    least 1% of the triples is then within that relative error, with 95% confidence. A shard cannot be estimated.
    With `around`, only the triples in which some set holds that vertex are counted.

    >>> from hypertide import Hypergraph
    >>> chain = Hypergraph([["a", "b"], ["b", "c"], ["c", "d"], ["d", "e"]])
    >>> chain.motifs().total, chain.motifs(around="a").total
    (2, 1)
    """

    shard: tuple[int, int] = (0, 1)
    estimate: float | None = None
    seed: int = 0
    around: Hashable | None = None

    def _options(self) -> dict[str, Any]:
        return vars(self) | ({"shard": None} if self.shard == (0, 1) else {})


@dataclass(frozen=True)
class Significance(Analysis[results.MotifSignificance], name="motifs", result=results.MotifSignificance):
    """The h-motifs against those of random hypergraphs. `estimate` is as for `Motifs`.

    The `null` model "chung-lu" keeps the degrees and sizes on average, and "shuffle" keeps them exactly.

    >>> from hypertide import Hypergraph
    >>> list(Hypergraph.power_law(30, 40).significance(10).to_pandas())
    ['count', 'expected', 'significance', 'profile']
    """

    samples: int = 5
    _: KW_ONLY
    estimate: float | None = None
    seed: int = 0
    null: NullModel = "chung-lu"

    def _options(self) -> dict[str, Any]:
        return vars(self) | {"significance": self.samples}


@dataclass(frozen=True)
class HyperedgeMotifs(
    Analysis[results.HyperedgeMotifCounts], name="motifs", result=results.HyperedgeMotifCounts, _values="per_hyperedge"
):
    """The h-motifs that each distinct vertex set is in."""

    def _options(self) -> dict[str, Any]:
        return {"per_hyperedge": True}


@dataclass(frozen=True, eq=False)
class CandidateMotifs(
    Analysis[results.CandidateCounts], name="motifs", result=results.CandidateCounts, _rows="candidates"
):
    """For each candidate set, the h-motifs that it forms with two other sets, whether or not the store holds it.

    These are the features of link prediction. `candidates` are collections of ids, the rows of an array, or a mapping
    or a pandas series of them by name. An unknown id counts as a new vertex, with a warning. The store does not change.

    >>> from hypertide import Hypergraph
    >>> found = Hypergraph([[1, 2], [2, 3]]).candidate_motifs({"ring": [3, 1], "there": [1, 2]})
    >>> found.to_pandas()[23].to_dict()
    {'ring': 1, 'there': 0}
    """

    candidates: Iterable[Members] | Mapping[Any, Members]

    @cached_property
    def _named(self) -> tuple[list[Any], list[list[Any]]]:
        """The names and the sets as they were at the first use, whatever becomes of the argument."""
        given: Any = self.candidates
        names = list(given.keys()) if isinstance(given, Mapping) or is_pandas_series(given) else None
        rows = collections_of(list(given.values()) if isinstance(given, Mapping) else given)
        sets = []
        for row in rows.tolist() if is_array(rows) else rows:
            if isinstance(row, str | bytes) or not isinstance(row, Iterable):
                raise ValueError(f"a candidate is a collection of ids, not {row!r}: give a list of candidates")
            sets.append(list(row))
        return names or list(range(len(sets))), sets

    def _options(self) -> dict[str, Any]:
        return {"candidates": self._named[1]}

    def _wrap(self, report: dict[str, Any]) -> results.CandidateCounts:
        return super()._wrap(report | {"names": list(self._named[0])})


@dataclass(frozen=True)
class Temporal(Analysis[results.TemporalCounts], name="temporal", result=results.TemporalCounts):
    """The 96 temporal motifs within `delta`. `ties` is "order" (by arrival) or "skip".

    `estimate`, `seed` and `around` are as for `Motifs`.

    >>> from hypertide import Hypergraph
    >>> mails = Hypergraph([[1, 2], [2, 3], [3, 1]], times=["2024-01-01", "2024-01-02", "2024-01-05"])
    >>> mails.temporal("3d").total, mails.temporal("4d").total
    (0, 1)
    """

    delta: Duration
    _: KW_ONLY
    ties: Literal["order", "skip"] = "order"
    estimate: float | None = None
    seed: int = 0
    around: Hashable | None = None

    def _options(self) -> dict[str, Any]:
        return vars(self) | {"delta": duration(self.delta)}


@dataclass(frozen=True)
class HigherOrder(Analysis[results.HigherOrderCounts], name="higher-order", result=results.HigherOrderCounts):
    """The higher-order motifs: the sets of `order` vertices, 3 or 4, by the shape of the hyperedges inside them.

    The 6 or 171 shapes have the ids of hypergraphx. On a graph these are the counts of its graphlets.

    >>> from hypertide import Hypergraph
    >>> found = Hypergraph([[1, 2, 3], [1, 2], [2, 4]]).higher_order(3)
    >>> found.counts, found.shapes[0]
    ([1, 0, 0, 1, 0, 0], ((1, 2), (1, 2, 3)))
    """

    order: int = 3


@dataclass(frozen=True)
class HigherOrderSignificance(
    Analysis[results.HigherOrderProfile], name="higher-order", result=results.HigherOrderProfile
):
    """The higher-order motifs against those of random hypergraphs. `null` is as for `Significance`.

    >>> from hypertide import Hypergraph
    >>> list(Hypergraph.power_law(30, 40).higher_order_significance(10, order=4).to_pandas())
    ['hyperedges', 'count', 'expected', 'significance', 'profile']
    """

    samples: int = 5
    _: KW_ONLY
    order: int = 3
    seed: int = 0
    null: NullModel = "shuffle"

    def _options(self) -> dict[str, Any]:
        return vars(self) | {"significance": self.samples}


@dataclass(frozen=True, kw_only=True)
class Clustering(Analysis[results.Coefficients], name="clustering", result=results.Coefficients):
    """For each vertex, the share of the pairs of its neighbours that are neighbours. `max_pairs` is as for `Triads`.

    With `local=True` it is Zhou and Nakhleh's coefficient, which is a mean over the pairs of the vertex's hyperedges.

    >>> from hypertide import Hypergraph
    >>> found = Hypergraph([[1, 2, 3], [3, 4]]).clustering()
    >>> found[1], found[4], round(found.mean, 3)
    (1.0, 0.0, 0.583)
    """

    local: bool = False
    max_pairs: int | None = None


@dataclass(frozen=True)
class Simpliciality(Analysis[results.SimplicialityScores], name="simpliciality", result=results.SimplicialityScores):
    """How far the subsets of hyperedges are hyperedges too.

    >>> from hypertide import Hypergraph
    >>> Hypergraph([[1, 2, 3], [1, 2], [1, 3], [2, 3], [4, 5, 6]]).simpliciality()
    SimplicialityScores(fraction=0.5, face_edit=0.5)
    """


@dataclass(frozen=True, kw_only=True)
class Distances(Analysis[results.DistanceSummary], name="distances", result=results.DistanceSummary):
    """The distances between all pairs of vertices, of which two are a step apart if they share `s` hyperedges.

    `measure` chooses the value of each vertex. For the distances between hyperedges, take the `dual()`. Paths count
    steps, not weights. `weighted=False` and `directed=False` are as for `PageRank`.

    >>> from hypertide import Hypergraph
    >>> found = Hypergraph([[1, 2, 3], [3, 4]]).distances()
    >>> found.diameter, found[4], found.eccentricity[3]
    (2, 2.0, 1)
    """

    s: int = 1
    measure: Literal["harmonic", "closeness", "eccentricity"] = "harmonic"
    weighted: Literal[False] | None = None
    directed: Literal[False] | None = None


@dataclass(frozen=True, kw_only=True)
class Triads(Analysis[results.TriadCounts], name="triads", result=results.TriadCounts):
    """Vertex triads. More distinct vertex pairs than `max_pairs`, or by default than fit in memory, are refused."""

    max_pairs: int | None = None


@dataclass(frozen=True, kw_only=True)
class Truss(Analysis[results.Trussness], name="truss", result=results.Trussness):
    """The trussness of every pin. `max_pairs` counts a pair once for each hyperedge that holds it.

    >>> from hypertide import Hypergraph
    >>> Hypergraph([[1, 2], [2, 3], [3, 1], [3, 4]]).trussness().histogram
    {0: 2, 1: 6}
    """

    k_in: int = 0
    max_pairs: int | None = None


@dataclass(frozen=True, kw_only=True)
class FixedTruss(
    Analysis[results.TrussPins],
    name="truss",
    result=results.TrussPins,
    pin_count="truss_pins",
    hyperedge_count="truss_hyperedges",
    vertex_count="truss_vertices",
):
    """One (k_in, k_out)-truss."""

    k_in: int = 0
    k_out: int
    max_pairs: int | None = None


@dataclass(frozen=True)
class Triangles(Analysis[results.TriangleCounts], name="triangles", result=results.TriangleCounts, total="triangles"):
    """A graph's triangles, in total and for each vertex."""


@dataclass(frozen=True)
class Bfs(Analysis[results.Reach[int]], name="bfs", result=results.Reach, farthest="depth"):
    """The number of steps from a source. `directed` is as for `PageRank`."""

    source: Hashable
    _: KW_ONLY
    directed: Literal[False] | None = None


@dataclass(frozen=True)
class ShortestPaths(Analysis[results.Reach[float]], name="sssp", result=results.Reach):
    """The least weight of a path from a source. `directed` is as for `PageRank`."""

    source: Hashable
    _: KW_ONLY
    directed: Literal[False] | None = None


@dataclass(frozen=True, kw_only=True)
class PageRank(Analysis[results.Ranking], name="pagerank", result=results.Ranking):
    """PageRank within an L1 error of `tolerance`; personalised if there is a source.

    With `weighted=True` the walk follows each edge or hyperedge in proportion to its weight. By default it ignores the
    weights, with a warning if they differ; `weighted=False` says that this is meant. Likewise `directed=False` says
    that a file which declares directions is meant to be read without them.

    >>> from hypertide import Graph
    >>> Graph([("hub", 1), ("hub", 2), ("hub", 3)]).pagerank().top(1)[0][0]
    'hub'
    """

    damping: float = 0.85
    tolerance: float = 1e-6
    source: Hashable | None = None
    weighted: bool | None = None
    directed: Literal[False] | None = None


@dataclass(frozen=True, kw_only=True)
class Components(Analysis[results.Partition], name="components", result=results.Partition, count="components"):
    """Connected components; weak ones in a directed graph. A step joins two vertices that share `s` hyperedges.

    >>> from hypertide import Hypergraph
    >>> Hypergraph([[1, 2, 3], [2, 3, 4], [4, 5]]).dual().components(s=2)
    Partition(count=2, largest=2)
    """

    s: int = 1


@dataclass(frozen=True)
class Cores(Analysis[results.CoreNumbers], name="cores", result=results.CoreNumbers):
    """Core numbers."""


@dataclass(frozen=True, kw_only=True)
class Betweenness(Analysis[results.PerVertex[float]], name="betweenness", result=results.PerVertex):
    """Brandes' dependencies of one source, or their sum over all. `samples` estimates that from so many sources.

    Paths through different hyperedges differ, unless `simple` is set. With an `s` above 1, a step joins two vertices
    that share so many hyperedges, and always counts once.

    Paths count steps, not weights. `weighted=False` and `directed=False` are as for `PageRank`.
    """

    source: Hashable | None = None
    samples: int | None = None
    seed: int = 0
    s: int = 1
    simple: bool = False
    weighted: Literal[False] | None = None
    directed: Literal[False] | None = None

    def _wrap(self, report: dict[str, Any]) -> results.PerVertex[float]:
        exact = super()._wrap(report)
        return results.EstimatedShares(**vars(exact)) if "estimated" in report else exact


@dataclass(frozen=True, kw_only=True)
class IndependentSet(Analysis[results.VertexSet], name="mis", result=results.VertexSet):
    """A maximal set of vertices that holds no hyperedge or edge whole."""

    seed: int = 0


@dataclass(frozen=True)
class Adsorption(Analysis[results.LabelShares], name="adsorption", result=results.LabelShares):
    """Labels spread from seeds, which map a vertex to its label, or to a mapping from labels to weights.

    The walk ignores the weights of edges. `weighted=False` and `directed=False` are as for `PageRank`.
    """

    seeds: Mapping[Any, Any]
    _: KW_ONLY
    damping: float = 0.85
    tolerance: float = 1e-6
    weighted: Literal[False] | None = None
    directed: Literal[False] | None = None

    @cached_property
    def _weighted(self) -> list[tuple[Any, Any, float]]:
        """The seeds as they were at the first use, whatever becomes of the mapping."""
        weights = {vertex: given if isinstance(given, Mapping) else {given: 1} for vertex, given in self.seeds.items()}
        return [(vertex, label, weight) for vertex, given in weights.items() for label, weight in given.items()]

    def _labels(self) -> list[Any]:
        return list(dict.fromkeys(label for _, label, _ in self._weighted))

    def _options(self) -> dict[str, Any]:
        numbers = {label: number for number, label in enumerate(self._labels())}
        seeds = [(vertex, numbers[label], weight) for vertex, label, weight in self._weighted]
        return super()._options() | {"labels": seeds}

    def _wrap(self, report: dict[str, Any]) -> results.LabelShares:
        return super()._wrap(report | {"values": _Shares(report["values"]), "labels": self._labels()})


class _Shares:
    """A native table of shares by the numbers of labels, as one of lists."""

    def __init__(self, table: Any) -> None:
        self._table, self.columns = table, table.columns

    def __call__(self) -> dict[Any, list[float]]:
        return {vertex: list(shares.values()) for vertex, shares in self._table().items()}


@dataclass(frozen=True)
class _Degrees(Analysis[results.Degrees], name="degrees", result=results.Degrees):
    """The `degree` of every vertex at once, as a result by vertex."""


@dataclass(frozen=True)
class _Sizes(Analysis[results.Sizes], name="sizes", result=results.Sizes):
    """The number of vertices of every hyperedge at once, by name."""


def _method(name: str, analysis: Callable[P, Analysis[R]]) -> Callable[Concatenate[Any, P], R]:
    """A method of a store that takes the options of an analysis and computes it."""

    def method(self: Any, /, *args: P.args, **kwargs: P.kwargs) -> R:
        result: R = self.compute(analysis(*args, **kwargs))
        return result

    options = inspect.signature(analysis).parameters.values()
    store = inspect.Parameter("self", inspect.Parameter.POSITIONAL_OR_KEYWORD)
    vars(method)["__signature__"] = inspect.Signature([store, *options], return_annotation=vars(analysis)["_result"])
    method.__name__, method.__qualname__, method.__doc__ = name, name, analysis.__doc__
    return method


class SharedAnalyses:
    degrees = _method("degrees", _Degrees)
    bfs = _method("bfs", Bfs)
    shortest_paths = _method("shortest_paths", ShortestPaths)
    pagerank = _method("pagerank", PageRank)
    components = _method("components", Components)
    cores = _method("cores", Cores)
    betweenness = _method("betweenness", Betweenness)
    independent_set = _method("independent_set", IndependentSet)
    adsorption = _method("adsorption", Adsorption)
    higher_order = _method("higher_order", HigherOrder)
    higher_order_significance = _method("higher_order_significance", HigherOrderSignificance)
    clustering = _method("clustering", Clustering)
    distances = _method("distances", Distances)


class HypergraphAnalyses:
    sizes = _method("sizes", _Sizes)
    motifs = _method("motifs", Motifs)
    significance = _method("significance", Significance)
    hyperedge_motifs = _method("hyperedge_motifs", HyperedgeMotifs)
    candidate_motifs = _method("candidate_motifs", CandidateMotifs)
    temporal = _method("temporal", Temporal)
    triads = _method("triads", Triads)
    simpliciality = _method("simpliciality", Simpliciality)
    trussness = _method("trussness", Truss)
    truss = _method("truss", FixedTruss)


class GraphAnalyses:
    triangles = _method("triangles", Triangles)
