import copy
import doctest
import pickle
from datetime import date, timedelta
from xml.etree import ElementTree

import hypertide
import pytest
from hypertide import Batch, Graph, Hypergraph

IDS = [7, "7", "007", -1, 2**80, "", "é", (0, 1), 0.5, frozenset({1})]


def sets(hypergraph):
    return {name: set(members) for name, members in hypergraph.to_dict().items()}


def test_the_example_in_the_package_runs():
    assert doctest.testmod(hypertide) == (0, 5)


def test_ids_come_back_as_they_went_in():
    hypergraph = Hypergraph({name: [name, "hub"] for name in IDS})
    for each in [hypergraph, pickle.loads(pickle.dumps(hypergraph)), copy.copy(hypergraph)]:
        assert sets(each) == {name: {name, "hub"} for name in IDS}
        assert [type(name) for name in each.incident("hub")] == list(map(type, IDS))
        assert each.bfs((0, 1)).values == {name: 2 for name in IDS} | {(0, 1): 0, "hub": 1}


def test_every_operation_of_a_batch():
    hypergraph = Hypergraph([[1, 2], [2, 3], [8, 9]])
    batch = Batch().insert(iter([3, 4]), time=5, weight=0.5).add_pins("e", ["a", 1]).remove_pins(1, [2]).delete([2, 1])
    batch.insert_vertex("lone").delete_vertex(8, with_hyperedges=True).delete_vertex(1).delete_hyperedge("absent")
    assert hypergraph.apply(batch) == hypertide.Applied(inserted=[3, "e"], ignored=1, self_loops=0)
    assert sets(hypergraph) == {1: {3}, 3: {3, 4}, "e": {"a"}}
    assert set(hypergraph.vertices()) == {2, 3, 4, 9, "a", "lone"}
    assert (hypergraph.time(3), hypergraph.weight(3), hypergraph.neighbours(3)) == (5, 0.5, [1])


def test_a_failed_batch_changes_nothing():
    graph = Graph([(1, 2)])
    components = graph.track(hypertide.Components())
    with pytest.raises(ValueError, match="finite"):
        graph.apply(Batch().insert((3, 4)).insert((5, 6), weight=float("nan")))
    assert (graph.to_list(), components.result.count) == ([(1, 2)], 1)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: hypertide.read("missing.txt"), FileNotFoundError, "missing.txt"),
        (lambda: hypertide.read(__file__, format="excel"), ValueError, "unknown format"),
        (lambda: Hypergraph([[1, None]]), ValueError, "None is not an id"),
        (lambda: Hypergraph(["ab"]), ValueError, "not the string"),
        (lambda: Hypergraph([[[1]]]), TypeError, "unhashable"),
        (lambda: Hypergraph([[1]], times=[1, 2]), ValueError, "2 times for 1"),
        (lambda: Hypergraph([[1]]).bfs("x"), KeyError, "unknown vertex 'x'"),
        (lambda: Hypergraph([[1]]).members(4), KeyError, "unknown hyperedge 4"),
        (lambda: Hypergraph([[1]]).windows(1, 1), ValueError, "has no time"),
        (lambda: Hypergraph([[1]]).compute(hypertide.Triangles()), TypeError, "runs on a Graph"),
        (lambda: Graph([(1, 2, 3)]), ValueError, "two ends"),
        (lambda: Graph([(1, 2)]).apply(Batch().delete_hyperedge(0)), ValueError, "no names"),
        (lambda: Graph([(1, 2)]).pagerank(damping=1), ValueError, "damping"),
    ],
)
def test_errors_are_ordinary_exceptions(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_tracked_results_follow_an_update_file(tmp_path):
    (tmp_path / "h.txt").write_text("a,b\nc,d\n")
    (tmp_path / "u.txt").write_text("+ b,c\ncommit\n- a,b\n")
    hypergraph = hypertide.read(tmp_path / "h.txt")
    reach = hypergraph.track(hypertide.Bfs("a"))
    first = reach.result
    assert [reach.result.reached for _ in hypergraph.apply_file(tmp_path / "u.txt")] == [4, 1]
    assert pickle.loads(pickle.dumps(first)).values == {"a": 0, "b": 1}
    reach.untrack()
    with pytest.raises(ValueError, match="no longer tracked"):
        _ = reach.result


@pytest.mark.parametrize("kind", [Graph, Hypergraph])
def test_windows_on_dates(kind):
    store = kind([("a", "b"), ("b", "c"), ("c", "d")], times=[date(1970, 1, day) for day in (1, 2, 4)])
    windows = store.windows("2d", timedelta(days=1))
    reach = windows.track(hypertide.Bfs("c"))
    seen = {end // 86400: (windows.current.vertex_count, reach.result.reached) for end in windows}
    assert seen == {0: (2, 0), 1: (3, 3), 2: (2, 2), 3: (2, 2)}


def test_dates_may_come_with_a_batch():
    hypergraph = Hypergraph()
    hypergraph.apply(Batch().insert([1, 2], time=date(1970, 1, 2)))
    assert list(hypergraph.windows("2d", "1d")) == [86400]


def test_attributes_go_when_their_hyperedge_does_and_not_before(tmp_path):
    (tmp_path / "h.json").write_text('{"edges": [{"edge": "e", "attrs": {"colour": "red"}}], "incidences": []}')
    (tmp_path / "u.txt").write_text("- e:\nnonsense\n")
    hypergraph = hypertide.read(tmp_path / "h.json")

    def is_red():
        hypergraph.write(tmp_path / "out.json")
        return "red" in (tmp_path / "out.json").read_text()

    with pytest.raises(ValueError, match="line 2"):
        list(hypergraph.apply_file(tmp_path / "u.txt"))
    assert is_red()
    hypergraph.apply(Batch().delete_hyperedge("e").add_pins("e", [1]))
    assert not is_red()


def test_tracked_seeds_are_those_that_were_given():
    graph, seeds = Graph([(1, 2)]), {1: "left"}
    shares = graph.track(hypertide.Adsorption(seeds))
    seeds[1] = "right"
    assert shares.result.labels == ["left"]


def test_files_warn_of_what_they_drop(tmp_path):
    hypergraph = Hypergraph({"e": [1, "x"]}, vertices=[5], times=[9])
    with pytest.warns(UserWarning, match="cannot keep"):
        hypergraph.write(tmp_path / "h.txt")
    hypergraph.write(tmp_path / "h.tide")
    loaded = hypertide.read(tmp_path / "h.tide")
    assert (sets(loaded), loaded.time("e"), 5 in loaded) == ({"e": {1, "x"}}, 9, True)
    with pytest.warns(UserWarning, match="self-loops dropped: 1"):
        assert Graph([(1, 1)]).vertices() == [1]


def test_results_show_in_a_notebook():
    graph = Graph([("<a>", "b"), ("b", "c")])
    shares = graph.adsorption({"<a>": "left", "c": {"right": 2}})
    assert shares.labels == ["left", "right"] and shares["c"][1] > shares["c"][0]
    results = [graph.pagerank(), graph.components(), graph.cores(), graph.independent_set(), graph.triangles(), shares]
    for shown in [*results, hypertide.plot_course([graph.cores(), graph.cores()])]:
        assert ElementTree.fromstring(shown._repr_svg_()).tag.endswith("svg")
    assert "<a>" in ElementTree.fromstring(graph.pagerank().plot().svg).itertext()
