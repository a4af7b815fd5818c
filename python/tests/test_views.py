"""The stores of a graph, and frozen views."""

import gc
import pickle
import random
import threading

import hypertide
import pytest
from hypertide import Batch, Graph

STORES = ["dcsr", "blocks", "hashed", "levels"]


def contents(graph):
    return {frozenset(edge): graph.weight(*edge) for edge in graph.to_list()}, set(graph.vertices())


@pytest.mark.parametrize("store", STORES)
def test_every_store_follows_batches_and_survives_a_pickle(store):
    graph = Graph([("a", "b"), ("b", "c"), ("c", "d")], weights=[2, 3, 4], store=store)
    triangles, paths = graph.track(hypertide.Triangles()), graph.track(hypertide.ShortestPaths("a"))
    graph.apply(Batch().insert(("a", "c"), weight=0.5).delete(("c", "d")))
    assert (triangles.result.total, paths.result["c"], graph.neighbours("c")) == (1, 0.5, ["a", "b"])
    assert graph.weights([("c", "a"), ("c", "d"), ("a", "stranger")]) == [0.5, None, None]
    for twin in (graph.copy(), pickle.loads(pickle.dumps(graph))):
        assert (twin.store, contents(twin)) == (store, contents(graph))


def test_a_view_keeps_its_edges_and_ids():
    graph = Graph([("a", (0, 1)), ((0, 1), 7)], store="levels")
    before, view = contents(graph), graph.view()
    graph.apply(Batch().delete_vertex("a").insert(("new", (2, 3))).insert(((0, 1), 7), weight=5))
    assert (contents(view), view.is_view, graph.is_view) == (before, True, False)
    assert "new" not in view
    assert (2, 3) not in view
    assert (graph.weight("new", (2, 3)), graph.weight((0, 1), 7)) == (1, 5)
    del graph
    gc.collect()
    assert (view.bfs("a")[7], contents(view.view())) == (2, before)


def test_a_view_takes_no_batch_but_its_copy_does(tmp_path):
    view = Graph([(1, 2)], store="levels").view()
    (tmp_path / "changes.txt").write_text("+ 2 3\n")
    for change in (lambda: view.apply(Batch().insert((2, 3))), lambda: list(view.apply_file(tmp_path / "changes.txt"))):
        with pytest.raises(TypeError, match="frozen"):
            change()
    copy = view.copy()
    copy.apply(Batch().insert((2, 3)))
    assert (view.edge_count, copy.edge_count, copy.is_view) == (1, 2, False)


def test_only_levels_have_views():
    with pytest.raises(ValueError, match="'levels'"):
        Graph([(1, 2)]).view()
    with pytest.raises(ValueError, match="graph=True"):
        hypertide.Stream(2, store="levels")


def test_a_graph_may_have_attributes_of_the_same_names():
    graph = Graph([(1, 2)])
    graph.store, graph.is_view = "my database", True
    assert (graph.store, graph.copy().store, repr(graph)[:6]) == ("my database", "dcsr", "<Graph")


def test_a_stream_has_a_view_of_each_window():
    stream, views = hypertide.Stream(2, graph=True, store="levels"), []
    for time in range(5):
        stream.push([f"v{time}", f"v{time + 1}"], time)
        views.append(stream.current.view())
    assert [view.edge_count for view in views] == [1, 2, 2, 2, 2]
    assert sorted(views[2].vertices()) == ["v1", "v2", "v3"]


def test_a_view_gives_the_same_results_while_a_thousand_batches_pass():
    rng, graph = random.Random(1), Graph.rmat(8, 2000, store="levels")
    view, done, seen = graph.view(), threading.Event(), []

    def results():
        return view.triangles().total, dict(view.cores()), dict(view.pagerank())

    def read():
        while not done.is_set():
            seen.append(results())

    expected, reader = results(), threading.Thread(target=read)
    reader.start()
    try:
        for step in range(1000):
            ends = rng.sample(range(256), 3)
            graph.apply(Batch().insert((ends[0], f"new{step}")).insert(ends[:2]).delete_vertex(ends[2]))
    finally:
        done.set()
        reader.join()
    assert seen
    assert all(each == expected for each in [*seen, results()])
    assert graph.triangles().total != expected[0]
