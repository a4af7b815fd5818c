"""Each object is taken for what it is, or refused with the call that takes it."""

import collections
import copy
import datetime
import decimal
import itertools
import multiprocessing
import pickle
import sys

import hypertide
import networkx
import numpy
import pandas
import polars
import pyarrow
import pytest
import scipy.sparse
from hypertide import Batch, Graph, Hypergraph, HypertideWarning

pytestmark = pytest.mark.filterwarnings("error::hypertide.HypertideWarning")

NAMED = {"z": [1, 2], "a": [2, 3]}
PINS = {"edge": ["z", "z", "a", "a"], "node": [1, 2, 2, 3]}


def weights(store):
    return [store.weight(name) for name in store.to_dict()]


@pytest.mark.parametrize(
    ("hyperedges", "given"),
    [
        ([[1, 2], [2, 3]], {1: 7, 0: 5}),
        ([(1, 2), (2, 3)], {(2, 3): 7, (1, 2): 5}),
        (numpy.array([[1, 2], [2, 3]]), {frozenset([3, 2]): 7, frozenset([1, 2]): 5}),
        (NAMED, {"a": 7, "z": 5, "other": 1}),
        (NAMED, pandas.Series({"a": 7, "z": 5})),
        (pandas.Series(NAMED), pandas.Series({"a": 7, "z": 5})),
        (NAMED, pandas.Series([5, 7])),
        ([[1, 2], [2, 3]], pandas.Series([5, 7], index=[1, 0])),
        (NAMED, polars.Series([5, 7])),
        (NAMED, pyarrow.chunked_array([[5], [7]])),
        (NAMED, numpy.array([5, 7], "float32")),
    ],
)
def test_weights_and_times_find_their_hyperedges(hyperedges, given):
    store = Hypergraph(hyperedges, weights=given, times=given)
    assert weights(store) == [store.time(name) for name in store.to_dict()] == [5, 7]


def test_weights_that_do_not_fit_are_refused():
    for given in {"z": 5}, pandas.Series({"z": 5, "b": 7}), [5, None], numpy.array([5, numpy.nan]):
        with pytest.raises(ValueError, match="no entry for 'a'|missing value"):
            Hypergraph(NAMED, weights=given)
    for given in {5, 7}, "57", pandas.DataFrame({5: [1, 1], 7: [1, 1]}):
        with pytest.raises(TypeError, match="a sequence or a mapping"):
            Hypergraph(NAMED, weights=given)


@pytest.mark.parametrize(
    "value",
    [
        pandas.DataFrame(PINS).groupby("edge", sort=False).node.apply(list),
        pandas.DataFrame(PINS),
        polars.DataFrame(PINS),
        polars.DataFrame(PINS).lazy(),
        pyarrow.table(PINS),
        pyarrow.table(PINS).to_reader(),
        PINS,
        {name: tuple(members) for name, members in NAMED.items()}.items(),
        {name: dict.fromkeys(members, 1.0) for name, members in NAMED.items()},
    ],
)
def test_names_are_kept(value):
    assert Hypergraph(value).to_dict() == NAMED


def test_series_of_lists_give_their_lists():
    lists = list(NAMED.values())
    for value in polars.Series(lists), pyarrow.array(lists), iter(lists), networkx.Graph(lists).edges:
        assert Hypergraph(value).to_list() == lists
    groups = (group for _, group in itertools.groupby([1, 2, 11], lambda vertex: vertex // 10))
    assert Hypergraph(groups).to_list() == [[1, 2], [11]]
    assert Hypergraph([pyarrow.array(["a", "b"]), ["b"]]).to_list() == [["a", "b"], ["b"]]


class OtherGraph:
    nodes = [(0, 0), (0, 1)]

    def __iter__(self):
        return iter(self.nodes)


@pytest.mark.parametrize(
    ("value", "advice"),
    [
        (polars.DataFrame({"paper": [1], "author": [2]}), "from_frame"),
        (pandas.DataFrame({(0, 1): [1], (1, 2): [2]}), "from_frame"),
        (pyarrow.table({"paper": [1], "author": [2]}), "from_frame"),
        (pandas.DataFrame(PINS).to_dict("records"), "from_frame"),
        (list(pandas.DataFrame(PINS).itertuples()), "from_frame"),
        (scipy.sparse.eye_array(2), "from_scipy"),
        (networkx.grid_2d_graph(2, 2).nodes, "whole graph"),
        (networkx.path_graph(3).edges(data="weight", default=1), "whole graph"),
        (OtherGraph(), "as lists"),
    ],
)
def test_what_only_iterates_like_lists_is_refused(value, advice):
    for take in Hypergraph, Graph, Batch().insert_many:
        with pytest.raises(TypeError, match=advice):
            take(value)


def test_graphs_of_networkx_and_mappings():
    grid = Graph(networkx.grid_2d_graph(2, 3))
    assert (grid.vertex_count, grid.edge_count) == (6, 7)
    assert Graph(networkx.DiGraph([(1, 2)])).directed
    assert Graph(networkx.Graph([(1, 2)]), directed=True).edge_count == 2
    counts = collections.Counter([(1, 2), (1, 2), (2, 3)])
    for graph in Graph(counts), Graph([(2, 1), (2, 3)], weights=counts), Graph(pandas.Series(counts)):
        assert (graph.weight(1, 2), graph.weight(2, 3)) == (2, 1)
    with pytest.raises(TypeError, match="networkx.Graph"):
        Graph({(0, 0): [(0, 1)], (0, 1): [(0, 0)]})
    with pytest.raises(TypeError, match="to_hypergraph"):
        Hypergraph(networkx.grid_2d_graph(2, 3))


@pytest.mark.parametrize(
    "gap", [pandas.NA, pandas.NaT, numpy.float32("nan"), numpy.datetime64("NaT"), decimal.Decimal("NaN")]
)
def test_no_missing_value_is_an_id(gap):
    with pytest.raises(ValueError, match="is not an id"):
        Hypergraph([[1, gap], [2, gap]])


def test_equal_numbers_are_one_id():
    assert Hypergraph([numpy.array([1, 2], "float32"), [decimal.Decimal(2), 3.0, numpy.True_]]).vertices() == [1, 2, 3]


def test_weights_in_conflict_are_named():
    parallel = networkx.MultiGraph([(1, 2, {"weight": 2}), (1, 2, {"weight": 9})])
    with pytest.warns(HypertideWarning, match="duplicates=") as caught:
        assert Graph(parallel).weight(1, 2) == 9
    assert caught[0].filename == __file__
    assert Graph.from_networkx(parallel, duplicates="sum").weight(1, 2) == 11


def test_unused_weights_and_directions_are_named(tmp_path):
    theirs = networkx.karate_club_graph()
    graph = Graph(theirs)
    with pytest.warns(HypertideWarning, match="weighted=True"):
        assert graph.pagerank() == graph.pagerank(weighted=False)
    ranks = graph.track(hypertide.PageRank(weighted=True))
    graph.apply(Batch().insert((0, 33), weight=20))
    theirs.add_edge(0, 33, weight=20)
    assert ranks.result.values == pytest.approx(networkx.pagerank(theirs, tol=1e-10), abs=1e-6)
    with pytest.warns(HypertideWarning, match="'km'"):
        Graph(networkx.Graph([(1, 2, {"km": 5})])).shortest_paths(1)

    (tmp_path / "g.txt").write_text("# Directed graph\n1 2\n3 2\n")
    cites = hypertide.read_graph(tmp_path / "g.txt")
    with pytest.warns(HypertideWarning, match="directed=True"):
        assert cites.bfs(1) == cites.bfs(1, directed=False)


def test_a_stored_zero_is_an_edge_as_in_a_file():
    graph = Graph([(0, 1), (1, 2)], weights=[0, 2])
    with pytest.warns(HypertideWarning, match="eliminate_zeros"):
        assert Graph.from_scipy(graph.to_scipy()).weight(0, 1) == 0


def test_a_matrix_is_not_taken_for_ids_in_silence():
    with pytest.warns(HypertideWarning, match="from_scipy"):
        Hypergraph(numpy.array([[1, 0, 1], [0, 1, 1]]))


def test_other_ids_are_written_as_plain_text(tmp_path):
    with pytest.warns(HypertideWarning, match="written as text"):
        Hypergraph({datetime.date(2024, 1, 31): [(0, 0), "(0, 0)"]}).write(tmp_path / "h.csv")
    assert (tmp_path / "h.csv").read_text() == 'edge,node\n2024-01-31,"(0, 0)\'"\n2024-01-31,"(0, 0)"\n'


def test_results_compare_and_convert_by_their_values():
    store, other = Hypergraph(NAMED | {"c": [1, 3]}), Hypergraph({"z": [1, 2, 3, 4]})
    ranks = store.pagerank()
    assert pandas.Series(ranks).to_dict() == dict(ranks) == ranks.values
    assert numpy.asarray(ranks).tolist() == list(ranks.values.values())
    assert pickle.loads(pickle.dumps(ranks)) == copy.copy(ranks) == ranks and Hypergraph().cores()
    for method in "motifs", "hyperedge_motifs", "triads", "trussness", "cores", "components":
        one, again = getattr(store, method)(), getattr(store, method)()
        assert one == again and hash(one) == hash(again) and one != getattr(other, method)()


def query(store):
    assert len(store.incident(0)) == len(store.neighbours(0)) + 1 == len(store.members("wide")) == 50_000
    assert len(store.vertices()) == len(store.cores().values) == 50_001


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_no_call_hangs_in_a_forked_child():
    store = Hypergraph({leaf - 1: [0, leaf] for leaf in range(1, 50_001)} | {"wide": range(1, 50_001)})
    store.apply(Batch().remove_pins("wide", [1]).add_pins("wide", [0]).delete_hyperedge(1).insert_vertex(2))
    query(store)
    child = multiprocessing.get_context("fork").Process(target=query, args=(store,))
    child.start()
    child.join(60)
    child.kill()
    assert child.exitcode == 0
