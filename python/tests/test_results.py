"""Every result as a frame, an array and a `repr`; and the stores' own conveniences."""

import dataclasses
import pickle
import tracemalloc

import hypertide
import numpy
import pandas
import pytest
from every_result import IDS, every_result
from hypertide import Batch, Graph, Hypergraph, HypertideWarning, results


@pytest.mark.parametrize("name", every_result())
def test_a_result_gives_the_same_after_a_pickle(name):
    result, again = every_result()[name], every_result()[name]
    for other in (again, pickle.loads(pickle.dumps(result))):
        assert other == result and hash(other) == hash(result) and repr(other) == repr(result)
        assert other.to_pandas().equals(result.to_pandas()) and other.to_pandas().index.equals(result.to_pandas().index)
        assert numpy.array_equal(other.to_numpy(), result.to_numpy())
    assert len(result.to_numpy()) == len(result.to_pandas()) > 0
    assert any(map(str.isdigit, repr(result))) and len(repr(result)) < 300


@pytest.mark.parametrize("name", [name for name, each in every_result().items() if isinstance(each, results.PerVertex)])
def test_a_result_by_vertex_has_the_users_ids_as_its_index(name):
    result = every_result()[name]
    frame = result.to_pandas()
    assert [(vertex, type(vertex)) for vertex in frame.index] == [(vertex, type(vertex)) for vertex in result]
    assert set(frame.index) == set(IDS) and frame.index.name == "vertex"
    assert frame.to_numpy().tolist() == result.to_numpy().tolist() == list(result.values.values())
    assert pandas.Series(result).tolist() == list(result.values.values())


def test_the_highest_come_first():
    graph = Graph([("hub", 1), ("hub", 2), ("hub", 3), (2, 3), (8, 9)])
    assert graph.degrees().top(1) == [("hub", 3)] and "'hub': 3" in repr(graph.degrees())
    assert [size for _, size in graph.components().top(5)] == [4, 2]
    assert graph.adsorption({8: "far", "hub": "near"}).top(2, "far") == [(8, [1, 0]), (9, [1, 0])]


def test_results_of_nothing_are_true_and_have_empty_frames():
    empty = Hypergraph()
    for result in (empty.cores(), empty.sizes(), empty.hyperedge_motifs(), empty.candidate_motifs([])):
        assert result and len(result) == 0 == len(result.to_pandas()) == len(result.to_numpy()) and repr(result)
    for result in (empty.trussness(), empty.truss(k_out=1)):
        assert result and result.to_pandas().empty and result.to_numpy().size == 0 and result.plot().svg
    assert empty and len(empty) == 0 and empty in {empty} and empty.trussness().max is None


def test_a_result_has_no_fields_but_its_own():
    triads = Hypergraph([[1, 2, 3]], times=["2024-01-01"]).triads()
    assert dataclasses.asdict(triads) == vars(triads) == dict(type1=1, type2=0, type3=0, closed=1, open=0)


def test_a_count_past_63_bits_stays_exact():
    for large in (2**63, 2**70):
        found = results.MotifCounts([large, *[1] * 25], large + 25)
        assert found.to_numpy().tolist() == found.to_pandas()["count"].tolist() == found.counts


def test_no_number_becomes_a_python_object():
    ranks = Graph(numpy.arange(400_000).reshape(-1, 2) + 1000).pagerank()
    tracemalloc.start()
    series, array = ranks.to_pandas(), ranks.to_numpy()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (series.index.dtype, array.dtype, len(series)) == (numpy.int64, numpy.float64, 400_000)
    assert peak < 16 * len(series)


def test_a_copy_changes_on_its_own():
    graph = Graph([((0, 0), "b"), ("b", "c")], directed=True, times=[1, 2], weights=[2, 3], store="blocks")
    copy = graph.copy()
    graph.apply(Batch().delete_vertex("b"))
    assert (len(graph), len(copy), copy.directed, copy.weight((0, 0), "b")) == (2, 3, True, 2)
    assert list(copy.windows(1, 1)) == [1, 2]


def test_the_dual_swaps_degrees_and_sizes():
    hypergraph = Hypergraph({"p": [1, (0, 0)], ("q",): [(0, 0)], "empty": []}, vertices=["alone"], times=[1, 2, 3])
    with pytest.warns(HypertideWarning, match="the dual has no times"):
        dual = hypergraph.dual()
    assert dual.sizes().values == hypergraph.degrees().values == {1: 1, (0, 0): 2, "alone": 0}
    assert dual.degrees().values == hypergraph.sizes().values == {"p": 2, ("q",): 1, "empty": 0}


def test_the_generators_follow_their_seeds():
    like = Hypergraph({f"e{at}": [f"v{at % 7}", f"v{at % 5}", (at % 3,)] for at in range(40)})
    makers = [lambda seed: Graph.rmat(6, 200, seed=seed), lambda seed: Hypergraph.power_law(50, 40, seed=seed)]
    for make in [*makers, lambda seed: like.chung_lu(seed=seed)]:
        assert make(1).to_list() == make(1).to_list() != make(2).to_list()
    assert (like.chung_lu().vertices(), like.chung_lu().hyperedge_count) == (like.vertices(), 40)
    assert Graph.rmat(4, 20, directed=True).directed
    with pytest.raises(ValueError, match="scale"):
        Graph.rmat(40, 1)


def test_betweenness_is_the_same_to_the_last_bit_on_any_threads():
    graph, found = Graph.rmat(8, 1500), []
    try:
        for threads in (1, 2, 4, 4):
            hypertide.set_threads(threads)
            found.append(graph.betweenness())
    finally:
        hypertide.set_threads(0)
    assert found == found[:1] * 4
