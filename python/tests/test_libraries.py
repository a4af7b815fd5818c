"""From and to the real libraries."""

import datetime
import json
import subprocess
import sys

import hypergraphx
import hypernetx
import hypertide
import jsonschema
import networkx
import numpy
import pandas
import pytest
import xgi
from hypergraphx.readwrite import load_hypergraph, save_hypergraph
from hypertide import Batch, Graph, Hypergraph, HypertideWarning

NAMED = {"p": {"a", "b"}, "q": {"b", "c", "d"}}


def sets(members):
    return {name: set(each) for name, each in members.items()}


def test_none_of_them_is_imported_unasked():
    script = "import sys, hypertide as h; h.Graph([(1, 2)]).apply(h.Batch().insert((2, 3))); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert {"numpy", "scipy", "pandas", "xgi", "networkx", "dask"}.isdisjoint(loaded)


@pytest.mark.parametrize("dtype", ["int8", "uint64", "float64", "object"])
def test_numpy(dtype):
    rows = numpy.array([[1, 3, 5], [2, 4, 6]], dtype).T
    assert Hypergraph(rows).to_list() == [[1, 2], [3, 4], [5, 6]]
    graph = Graph(rows)
    graph.apply(Batch().delete_many(rows[:2]).insert_many(rows[:1]))
    assert graph.to_numpy().tolist() == [[1, 2], [5, 6]]
    members, offsets = Hypergraph.from_numpy(rows.ravel(), [0, 1, 1, 6]).to_numpy()
    assert (members.tolist(), offsets.tolist()) == ([1, 2, 3, 4, 5, 6], [0, 1, 1, 6])
    with pytest.raises(ValueError, match="offsets"):
        Hypergraph.from_numpy(rows.ravel(), [0, 9])


def test_numpy_ids_of_any_size():
    assert Hypergraph(numpy.array([[2**64 - 1]], "uint64")).to_list() == [[2**64 - 1]]
    assert set(Hypergraph(numpy.array([[-5, 2**40]])).vertices()) == {-5, 2**40}


def test_scipy():
    matrix = Hypergraph([[0, 2], [], [2]], vertices=[1]).to_scipy()
    assert matrix.toarray().tolist() == [[1, 0, 0], [0, 0, 0], [1, 0, 1]]
    assert (Hypergraph.from_scipy(matrix.tocoo()).to_scipy() != matrix).nnz == 0
    adjacency = networkx.to_scipy_sparse_array(networkx.karate_club_graph())
    assert (Graph.from_scipy(adjacency).to_scipy() != adjacency).nnz == 0


def test_pandas():
    days = pandas.to_datetime(["1970-01-02", "1970-01-03", "1970-01-02"])
    frame = pandas.DataFrame({"paper": ["q", "p", "q"], "author": [1, 2, 3], "day": days, "weight": [2, 0.5, 2]})
    back = Hypergraph.from_pandas(frame, "paper", "author", time="day").to_pandas()
    assert back.values.tolist() == [["q", 1, 86400, 2], ["q", 3, 86400, 2], ["p", 2, 172800, 0.5]]
    assert Hypergraph.from_pandas(back).to_pandas().equals(back)
    edges = pandas.DataFrame({"source": ["b"], "target": ["a"], "weight": [2.0]})
    assert Graph.from_pandas(edges, directed=True).to_pandas().equals(edges)


def test_xgi():
    theirs = Hypergraph(NAMED | {"empty": []}, vertices=[(0, 1)], times=[5, None, None], weights=[1, 2, 1]).to_xgi()
    assert theirs.edges.members(dtype=dict) == NAMED | {"empty": set()}
    ours = Hypergraph.from_xgi(theirs)
    assert (sets(ours.to_dict()), ours.degree((0, 1))) == (NAMED | {"empty": set()}, 0)
    assert (ours.time("p"), ours.time("q"), ours.weight("q")) == (5, None, 2)
    dated = xgi.Hypergraph([([1, 2], {"timestamp": "1970-01-02T00:00:00"})])
    assert Hypergraph.from_xgi(dated).time(0) == 86400


def test_hypernetx():
    assert sets(Hypergraph.from_hypernetx(hypernetx.Hypergraph(NAMED)).to_dict()) == NAMED
    theirs = Hypergraph(NAMED, times=[5, 6], weights=[1, 2]).to_hypernetx()
    assert sets(theirs.incidence_dict) == NAMED
    ours = Hypergraph.from_hypernetx(theirs)
    assert (ours.time("q"), ours.weight("q")) == (6, 2)


def test_the_constructor_knows_their_objects():
    theirs = xgi.Hypergraph(NAMED)
    for value in theirs, theirs.edges, hypernetx.Hypergraph(NAMED):
        assert sets(Hypergraph(value).to_dict()) == NAMED
    for value in theirs.nodes, hypernetx.Hypergraph(NAMED).edges:
        with pytest.raises(TypeError, match="whole hypergraph"):
            Hypergraph(value)
    with pytest.warns(HypertideWarning, match="directions"):
        assert Hypergraph(xgi.DiHypergraph([([1], [2, 3])])).to_list() == [[1, 2, 3]]
    day = datetime.date(2024, 1, 31)
    assert Hypergraph({day: [1, 2]}, weights=[3]).to_xgi().edges[day] == {"weight": 3}


def test_hypergraphx(tmp_path):
    theirs = hypergraphx.TemporalHypergraph(weighted=True)
    theirs.add_edge((1, 2), 5, weight=2.5)
    theirs.add_node(9)
    save_hypergraph(theirs, str(tmp_path / "theirs.json"), fmt="json")
    for ours in Hypergraph(theirs), hypertide.read(tmp_path / "theirs.json"):
        assert (ours.to_list(), ours.time(0), ours.weight(0), ours.vertex_count) == ([[1, 2]], 5, 2.5, 3)
    ours.write(tmp_path / "ours.hgx.json")
    back = load_hypergraph(str(tmp_path / "ours.hgx.json"))
    assert (back.get_edges(), back.get_weight((1, 2), 5), back.num_nodes()) == ([(5, (1, 2))], 2.5, 3)
    assert Hypergraph(hypergraphx.Hypergraph([(1, 2), (2, 3, 4)])).to_list() == [[1, 2], [2, 3, 4]]
    with pytest.warns(HypertideWarning, match="directions"):
        assert Hypergraph(hypergraphx.DirectedHypergraph([((1,), (2, 3))])).to_list() == [[1, 2, 3]]
    with pytest.warns(HypertideWarning, match="layers"):
        assert Hypergraph(hypergraphx.MultiplexHypergraph([(1, 2)], ["work"])).to_list() == [[1, 2]]


def test_networkx_agrees_on_the_results():
    theirs = networkx.relabel_nodes(networkx.karate_club_graph(), lambda node: ("member", node))
    ours, source = Graph.from_networkx(theirs), ("member", 0)
    assert networkx.utils.edges_equal(ours.to_networkx().edges(data="weight"), theirs.edges(data="weight"))
    assert ours.triangles().values == networkx.triangles(theirs)
    assert ours.cores().values == networkx.core_number(theirs)
    assert ours.shortest_paths(source).values == networkx.single_source_dijkstra_path_length(theirs, source)
    assert ours.pagerank(weighted=False).values == pytest.approx(
        networkx.pagerank(theirs, weight=None, tol=1e-10), abs=1e-6
    )
    halves = {vertex: value / 2 for vertex, value in ours.betweenness(weighted=False).values.items()}
    assert halves == pytest.approx(networkx.betweenness_centrality(theirs, normalized=False))


def read_xgi_json(path):
    return xgi.from_hypergraph_dict(json.loads(path.read_text()))


def test_what_we_write_loads_in_xgi(tmp_path):
    ours = Hypergraph(NAMED, vertices=["lone"], times=[1, 2], weights=[1, 2.5])
    for name, load in [("h.json", xgi.read_hif), ("h.xgi.json", read_xgi_json)]:
        ours.write(tmp_path / name)
        theirs = load(tmp_path / name)
        assert (theirs.edges.members(dtype=dict), theirs.num_nodes, theirs.edges["q"]["weight"]) == (NAMED, 5, 2.5)
    xgi.write_hif(theirs, tmp_path / "theirs.json")
    assert sets(hypertide.read(tmp_path / "theirs.json").to_dict()) == NAMED


@pytest.mark.filterwarnings("ignore")
def test_the_hif_that_we_write_passes_the_schema(data, tmp_path):
    schema = json.loads((data / "hif/hif_schema.json").read_text())
    samples = [*data.glob("hif/compliant/*.json"), *data.glob("hif/examples/*.json")]
    assert len(samples) == 18
    for sample in samples:
        ours = hypertide.read(sample)
        ours.write(tmp_path / "h.json")
        jsonschema.validate(json.loads((tmp_path / "h.json").read_text()), schema)
        assert sets(hypertide.read(tmp_path / "h.json").to_dict()) == sets(ours.to_dict())
        if sample.parent.name == "examples":
            theirs = xgi.read_hif(tmp_path / "h.json")
            assert (theirs.num_nodes, theirs.num_edges) == (ours.vertex_count, ours.hyperedge_count)
