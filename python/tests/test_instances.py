"""Instances, counts around a vertex, candidates and communities, under the user's ids."""

import itertools
import pickle
from collections import Counter

import hypertide
import numpy
import pandas
import pytest
from hypertide import Batch, Hypergraph, HypertideWarning
from scipy import stats

RING = {"p": ["007", 7], "q": [7, (1, 2)], "r": [(1, 2), "007"], "again": [7, "007"], "s": [(1, 2), "x"]}


def random_hypergraph():
    members = Hypergraph.power_law(14, 30, 110, seed=3).to_list()
    return Hypergraph([[f"v{vertex}" for vertex in each] for each in members], times=range(30))


@pytest.mark.filterwarnings("ignore:.*has no instance")
@pytest.mark.parametrize("options", [{}, {"around": "v9"}, {"delta": 9}, {"delta": 9, "around": "v9"}])
def test_a_listing_has_as_many_triples_as_the_count(options):
    hypergraph = random_hypergraph()
    counts = (hypergraph.temporal if "delta" in options else hypergraph.motifs)(**options).counts
    for motif, count in enumerate(counts, 1):
        listed = list(hypergraph.instances(motif, **options))
        assert len(listed) == len({frozenset(each.hyperedges) for each in listed}) == count
        assert all(list(each.members) == [hypergraph.members(name) for name in each.hyperedges] for each in listed)
    assert sum(counts) > 50


def test_a_sample_is_uniform_and_repeatable():
    hypergraph = random_hypergraph()
    motif, count = hypergraph.motifs().top(1)[0]
    sample = hypergraph.instances(motif, sample=20 * count, seed=1)
    hits = Counter(frozenset(each.hyperedges) for each in sample)
    assert len(hits) == count and stats.chisquare(list(hits.values())).pvalue > 1e-4
    assert sample == hypergraph.instances(motif, sample=20 * count, seed=1) == pickle.loads(pickle.dumps(sample))
    assert sample != hypergraph.instances(motif, sample=20 * count, seed=2)


def test_a_listing_is_lazy_stops_at_its_limit_and_outlives_a_change():
    star = Hypergraph([0, leaf] for leaf in range(1, 50_000))
    listing, limited = star.instances(2), star.instances(2, limit=11)
    star.apply(Batch().delete_vertex(0))
    assert next(listing) == next(limited)
    assert limited.to_numpy().tolist() == [list(each.hyperedges) for each in itertools.islice(listing, 10)]
    assert list(limited) == []


def test_instances_have_the_users_ids_and_dates():
    hypergraph = Hypergraph(RING, times=[f"2024-01-0{day}" for day in (3, 1, 2, 9, 9)])
    (ring,) = hypergraph.instances(23)
    assert sorted(ring.hyperedges) == ["p", "q", "r"] and {*sum(ring.members, [])} == {"007", 7, (1, 2)}
    (row,) = hypergraph.instances(79, delta="2d").to_pandas().itertuples()
    assert (row.a, row.b, row.c, row.a_time) == ("q", "r", "p", pandas.Timestamp("2024-01-01"))


def test_what_has_no_instances_is_named():
    hypergraph = Hypergraph(RING)
    for motif in (-1, 0, 27):
        with pytest.raises(ValueError, match="1 to 26"):
            hypergraph.instances(motif)
    for call in (lambda: hypergraph.instances(23, around="nobody"), lambda: hypergraph.motifs(around="nobody")):
        with pytest.raises(KeyError, match="unknown vertex 'nobody'"):
            call()
    with pytest.warns(HypertideWarning, match="h-motif 5 has no instance"):
        assert hypergraph.instances(5).to_pandas().empty
    with pytest.raises(ValueError, match="h-motif 5 has no instance"):
        hypergraph.instances(5, sample=1)
    with pytest.raises(ValueError, match="around cannot go with estimate"):
        hypergraph.motifs(around=7, estimate=0.1)


def test_candidates_equal_inserting_each_and_leave_the_store_alone():
    hypergraph = random_hypergraph()
    before, candidates = pickle.dumps(hypergraph), [["v0", "v5"], hypergraph.members(3), ["v1", "new", (0,)], []]
    with pytest.warns(HypertideWarning, match="1 of the 4 candidates, first in number 3"):
        found = hypergraph.candidate_motifs(iter(candidates))
    assert pickle.dumps(hypergraph) == before
    for candidate, row in zip(candidates, found.to_numpy(), strict=True):
        changed = hypergraph.copy()
        (name,) = changed.apply(Batch().insert(candidate)).inserted
        assert row.tolist() == changed.hyperedge_motifs().get(name, [0] * 26)
    with pytest.raises(ValueError, match="a list of candidates"):
        hypergraph.candidate_motifs(["v0", "v5"])


@pytest.mark.filterwarnings("ignore:unknown vertices")
def test_a_tracked_candidate_sees_a_vertex_that_comes_later():
    hypergraph = Hypergraph([["a", "b"]])
    tracked = hypergraph.track(hypertide.CandidateMotifs(pandas.Series({"ring": ["a", "later"]})))
    hypergraph.apply(Batch().insert(["b", "later"]))
    assert tracked.result.top(1, motif=23) == [("ring", 1)]
    assert Hypergraph([[1, 2], [2, 3]]).candidate_motifs(numpy.array([[1, 3]]))[0][22] == 1


@pytest.mark.parametrize("first", [5, 0.25, "2024-01-01", "1969-12-31T23:59:59.000000001"])
def test_a_community_becomes_a_hypergraph_with_its_names_times_and_weights(first):
    members = {"p": [1, 2], "q": [2, 3], "r": [3, 1, 4], "tail": [4, 5], "s": [7, 8], "t": [8, 9], "u": [9, 7]}
    hypergraph = Hypergraph(members, times=[first, None, *[first] * 5], weights=[2, 1, 1, 1, 1, 1, 1])
    trussness, truss = hypergraph.trussness(), hypergraph.truss(k_out=1)
    time = hypergraph.time("p"), hypergraph.time_unit, hypergraph.time_decimals
    hypergraph.apply(Batch().delete_hyperedge("p"))
    assert (trussness.max, trussness.truss(1), truss.vertices) == (1, truss, [1, 2, 3, 7, 8, 9])
    assert trussness.around(2) == truss.around(2)
    with pytest.warns(HypertideWarning, match="5 is unknown or has no pin"):
        assert truss.around(5).pin_count == 0
    assert truss.contains("r", 1) and not truss.contains("r", 4)
    for community in (trussness.around(2), pickle.loads(pickle.dumps(truss)).around(2)):
        group = community.to_hypergraph()
        assert group.to_dict() == {"p": [1, 2], "q": [2, 3], "r": [1, 3]}
        assert (group.time("p"), group.time_unit, group.time_decimals) == time
        assert (group.time("q"), group.weight("p")) == (None, 2)
    with pytest.raises(KeyError, match="'nobody' is in no truss"):
        trussness.around("nobody")
