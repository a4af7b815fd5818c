"""Programs and pickles made for 0.1.0 keep working.

These tests and the files in `release/` are only ever added to. When one fails, mend the package.
"""

import copy
import dataclasses
import math
import pickle
from pathlib import Path

import hypertide
import pytest
from dask.distributed import Client, LocalCluster
from hypertide import Batch, Graph, Hypergraph, distributed, results
from pinned import FOLDER, assert_kept, names_in
from pytest import approx

SAMPLES = Path(__file__).parents[2] / "tests" / "release"
MEMBERS = {"a": [1, 2, 3], "b": [2, 3, 4], "c": [3, 4, 5], "d": [1, 5]}
EDGES = [(1, 2), (1, 3), (2, 3), (3, 4)]


def hypergraph():
    return Hypergraph(MEMBERS, vertices=[9], times=[1, 2, 3, 9], weights=[1, 2, 0.5, 4])


def graph():
    return Graph(EDGES, weights=[1, 4, 2, 0.5])


def counts(length, by_motif):
    return [by_motif.get(motif, 0) for motif in range(1, length + 1)]


def close(values):
    return approx(values, abs=2e-6)


def sets(members):
    return {name: set(each) for name, each in members.items()}


MOTIFS = counts(26, {11: 1, 21: 2, 25: 1})
SIGNIFICANCE = counts(26, {8: -1 / 3, 11: 1 / 2, 21: 2 / 3, 25: 1 / 2})

# By the store's method: its arguments, the analysis that does the same, the class of the result, and its fields.
ANALYSES = {
    "motifs": ({}, hypertide.Motifs, results.MotifCounts, dict(counts=MOTIFS, total=4)),
    "significance": (
        dict(samples=2, seed=1),
        hypertide.Significance,
        results.MotifSignificance,
        dict(
            counts=MOTIFS,
            total=4,
            expected=counts(26, {8: 0.5}),
            significance=close(SIGNIFICANCE),
            profile=close([value / math.hypot(*SIGNIFICANCE) for value in SIGNIFICANCE]),
        ),
    ),
    "hyperedge_motifs": (
        {},
        hypertide.HyperedgeMotifs,
        results.HyperedgeMotifCounts,
        dict(
            values={
                "a": counts(26, {11: 1, 21: 1, 25: 1}),
                "b": counts(26, {11: 1, 21: 2}),
                "c": counts(26, {11: 1, 21: 1, 25: 1}),
                "d": counts(26, {21: 2, 25: 1}),
            }
        ),
    ),
    "temporal": (dict(delta=5), hypertide.Temporal, results.TemporalCounts, dict(counts=counts(96, {41: 1}), total=1)),
    "triads": ({}, hypertide.Triads, results.TriadCounts, dict(type1=3, type2=4, type3=2, closed=3, open=1)),
    "trussness": (
        {},
        hypertide.Truss,
        results.Trussness,
        dict(histogram={1: 11}, values={name: dict.fromkeys(each, 1) for name, each in MEMBERS.items()}),
    ),
    "truss": (
        dict(k_out=1),
        hypertide.FixedTruss,
        results.TrussPins,
        dict(pin_count=11, hyperedge_count=4, vertex_count=5, hyperedges=MEMBERS, entered=[], left=[]),
    ),
    "triangles": ({}, hypertide.Triangles, results.TriangleCounts, dict(total=1, values={1: 1, 2: 1, 3: 1, 4: 0})),
    "bfs": (
        dict(source=1),
        hypertide.Bfs,
        results.Reach,
        dict(reached=5, farthest=2, values={1: 0, 2: 1, 3: 1, 4: 2, 5: 1}),
    ),
    "shortest_paths": (
        dict(source=1),
        hypertide.ShortestPaths,
        results.Reach,
        dict(reached=5, farthest=1.5, values={1: 0, 2: 1, 3: 1, 4: 1.5, 5: 1.5}),
    ),
    "pagerank": (
        {},
        hypertide.PageRank,
        results.Ranking,
        dict(values=close({1: 0.1806446, 2: 0.1782801, 3: 0.2530245, 4: 0.1782801, 5: 0.1806446, 9: 0.0291262})),
    ),
    "components": (
        {},
        hypertide.Components,
        results.Partition,
        dict(count=2, largest=5, values={1: 1, 2: 1, 3: 1, 4: 1, 5: 1, 9: 9}),
    ),
    "cores": ({}, hypertide.Cores, results.CoreNumbers, dict(max=2, values={1: 2, 2: 2, 3: 2, 4: 2, 5: 2, 9: 0})),
    "betweenness": (
        {},
        hypertide.Betweenness,
        results.PerVertex,
        dict(values=close({1: 0.5, 2: 0.5, 3: 2, 4: 0.5, 5: 0.5, 9: 0})),
    ),
    "independent_set": (
        {},
        hypertide.IndependentSet,
        results.VertexSet,
        dict(size=4, members=[2, 3, 5, 9], values={1: False, 2: True, 3: True, 4: False, 5: True, 9: True}),
    ),
    "adsorption": (
        dict(seeds={1: "x", 4: {"y": 2}}),
        hypertide.Adsorption,
        results.LabelShares,
        dict(
            labels=["x", "y"],
            values={
                vertex: approx([share, 1 - share], abs=1e-4)
                for vertex, share in {1: 0.59775, 2: 0.32454, 3: 0.29855, 4: 0.15070, 5: 0.36788}.items()
            },
        ),
    ),
}


def unpickled(name):
    """What 0.1.0 pickled, with protocol 4."""
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("line", names_in("0.1.0.txt"))
def test_each_name_takes_the_calls_that_it_took(line):
    assert_kept(line)


@pytest.mark.parametrize("method", ANALYSES)
def test_each_result_has_its_fields_whether_computed_tracked_or_unpickled(method):
    options, analysis_class, result_class, fields = ANALYSES[method]
    store, analysis = graph() if method == "triangles" else hypergraph(), analysis_class(**options)
    assert isinstance(store, hypertide.Store) and isinstance(analysis, hypertide.Analysis)
    assert {name: getattr(analysis, name) for name in options} == options
    assert dataclasses.replace(analysis) == analysis

    once = getattr(store, method)(**options)
    for result in once, store.compute(analysis), store.track(analysis).result, unpickled("results")[method]:
        assert isinstance(result, result_class) and isinstance(result, results.Result)
        assert {name: getattr(result, name) for name in fields} == fields
        assert "<svg" in result.plot().svg and "<svg" in result._repr_svg_()
        assert method not in ("pagerank", "adsorption") or result.iterations > 0


def test_results_answer_queries():
    reach, trussness = hypergraph().bfs(1), hypergraph().trussness()
    assert (reach[4], 4 in reach, 9 in reach, sorted(reach)) == (2, True, False, [1, 2, 3, 4, 5])
    assert [trussness.pin("a", 1), trussness.pair("a", 1, 2), trussness.vertex(1), trussness.hyperedge("a")] == [1] * 4
    assert {trussness.pin("a", 5), trussness.pair("a", 1, 5), trussness.vertex(9), trussness.hyperedge("z")} == {None}
    assert isinstance(hypergraph().significance(1), results.MotifCounts)
    by_vertex = ["CoreNumbers", "LabelShares", "Partition", "Ranking", "Reach", "TriangleCounts", "VertexSet"]
    assert all(issubclass(getattr(results, name), results.PerVertex) for name in by_vertex)


def test_a_hypergraph_answers_queries_whether_built_copied_or_unpickled():
    laid_out = hypergraph()
    laid_out.lay_out(min_weight=1, max_depth=4)
    for store in hypergraph(), copy.copy(hypergraph()), unpickled("stores")["hypergraph"], laid_out:
        assert (store.vertex_count, store.hyperedge_count, store.pin_count) == (6, 4, 11) and store.bytes > 0
        assert (sorted(store.vertices()), 9 in store, 8 in store) == ([1, 2, 3, 4, 5, 9], True, False)
        assert sets(store.to_dict()) == sets(MEMBERS) and list(map(sorted, store.to_list())) == list(MEMBERS.values())
        assert [(store.time(name), store.weight(name)) for name in MEMBERS] == [(1, 1), (2, 2), (3, 0.5), (9, 4)]
        assert (sorted(store.members("d")), sorted(store.neighbours("d"))) == ([1, 5], ["a", "c"])
        assert (store.degree(3), sorted(store.incident(3))) == (3, ["a", "b", "c"])
        assert sorted(store.line_graph(2).to_list()) == [("a", "b"), ("b", "c")]


def test_a_graph_answers_queries_whether_built_copied_or_unpickled():
    for store in graph(), copy.deepcopy(graph()), unpickled("stores")["graph"]:
        assert (store.vertex_count, store.edge_count, store.directed, sorted(store.to_list())) == (4, 4, False, EDGES)
        assert (store.degree(3), sorted(store.neighbours(3))) == (3, [1, 2, 4])
        assert (store.weight(3, 1), store.weight(1, 4)) == (4, None)
        assert sorted(tuple(sorted(pair)) for pair in store.to_hypergraph().to_list()) == EDGES


def test_pickles_keep_directions_unusual_ids_and_numbering():
    stores = unpickled("stores")
    assert (stores["directed"].directed, stores["directed"].to_list()) == (True, [("x", "y")])
    assert sets(stores["odd_ids"].to_dict()) == {0: {(0, 1), "s"}}
    assert stores["odd_ids"].apply(Batch().insert(["s"])).inserted == [2]


def test_each_step_of_a_batch():
    store = hypergraph()
    store.set_strategy("incremental")
    cores = store.track(hypertide.Cores())
    batch = Batch().insert([6, 7], time=10, weight=3).insert_many([[7, 8], [1, 8], [2, 6]])
    batch.delete([1, 5]).delete_many([[1, 8], [1, 9]]).delete_hyperedge("c")
    batch.add_pins("e", [1, 4], time=11, weight=2).remove_pins("a", [3]).insert_vertex(10)
    applied = store.apply(batch.delete_vertex(2).delete_vertex(8, with_hyperedges=True))
    assert isinstance(applied, hypertide.Applied) and isinstance(cores, hypertide.Tracked)
    assert (applied.inserted, applied.ignored, applied.self_loops) == ([0, 3, "e"], 1, 0)
    assert sets(store.to_dict()) == {"a": {1}, "b": {3, 4}, 0: {6, 7}, 3: {6}, "e": {1, 4}}
    assert [(store.time(name), store.weight(name)) for name in (0, "e")] == [(10, 3), (11, 2)]
    assert cores.result.values == store.cores().values and 10 in cores.result
    cores.untrack()
    assert graph().apply(Batch().insert([1, 1])).self_loops == 1


def test_windows_and_their_picture(tmp_path):
    windows = hypergraph().windows(3, 4)
    assert isinstance(windows, hypertide.Windows)
    components = windows.track(hypertide.Components())
    seen = {end: (list(windows.current.to_dict()), components.result) for end in windows}
    assert {end: (names, result.largest) for end, (names, result) in seen.items()} == {
        1: (["a"], 3),
        5: (["c"], 3),
        9: (["d"], 2),
    }
    plot = hypertide.plot_course([result for _, result in seen.values()], title="Groups")
    plot.save(tmp_path / "groups.svg")
    assert isinstance(plot, hypertide.Plot) and "Groups" in plot.svg
    assert (tmp_path / "groups.svg").read_text(encoding="utf-8") == plot.svg == plot._repr_svg_()


def test_files(tmp_path):
    hypergraph().write(tmp_path / "h", format="tide")
    assert sets(hypertide.read(tmp_path / "h").to_dict()) == sets(MEMBERS)
    graph().write(tmp_path / "g.csv")
    assert hypertide.read_graph(tmp_path / "g.csv", weighted=True, store="blocks").weight(4, 3) == 0.5
    recipes = hypertide.read(SAMPLES / "examples/recipes.txt")
    assert [recipes.motifs().total for _ in recipes.apply_file(SAMPLES / "examples/recipe-changes.txt")] == [1414, 968]


def test_other_libraries():
    named, lists = Hypergraph(MEMBERS), list(MEMBERS.values())
    for library in "pandas", "xgi", "hypernetx":
        back = getattr(Hypergraph, f"from_{library}")(getattr(named, f"to_{library}")())
        assert sets(back.to_dict()) == sets(MEMBERS)
    assert [array.tolist() for array in named.to_numpy()] == [sum(lists, []), [0, 3, 6, 9, 11]]
    assert Hypergraph.from_numpy(*named.to_numpy()).to_list() == lists
    assert Hypergraph.from_scipy(named.to_scipy()).to_list() == [[vertex - 1 for vertex in each] for each in lists]
    assert list(named.to_pandas()) == ["edge", "node"] and list(graph().to_pandas()) == ["source", "target", "weight"]

    for library in "numpy", "pandas", "networkx":
        assert sorted(getattr(Graph, f"from_{library}")(getattr(graph(), f"to_{library}")()).to_list()) == EDGES
    assert Graph.from_numpy(graph().to_numpy(), directed=True).directed
    assert Graph.from_scipy(graph().to_scipy()).weight(2, 3) == 0.5


@pytest.mark.parametrize(
    ("error", "call"),
    [
        (KeyError, "h.degree(77)"),
        (KeyError, "h.incident(77)"),
        (KeyError, "h.members('z')"),
        (KeyError, "g.neighbours(77)"),
        (KeyError, "h.bfs(77)"),
        (KeyError, "h.bfs(1)[9]"),
        (KeyError, "h.adsorption({77: 'x'})"),
        (ValueError, "h.pagerank(damping=2)"),
        (ValueError, "h.pagerank(tolerance=0)"),
        (ValueError, "h.motifs(shard=(3, 2))"),
        (ValueError, "h.significance(0)"),
        (ValueError, "h.temporal(1, ties='x')"),
        (ValueError, "h.temporal('7d')"),
        (ValueError, "h.triads(max_pairs=1)"),
        (ValueError, "h.line_graph(0)"),
        (ValueError, "h.line_graph(limit=1)"),
        (ValueError, "h.set_strategy('x')"),
        (ValueError, "h.windows(0, 1)"),
        (ValueError, "h.apply(Batch().insert([1], weight=math.nan))"),
        (ValueError, "g.apply(Batch().insert([1, 2, 3]))"),
        (ValueError, "Hypergraph([[None]])"),
        (ValueError, "Hypergraph([[math.nan]])"),
        (ValueError, "Hypergraph([[1]], weights=[1, 2])"),
        (ValueError, "Hypergraph([[1]]).temporal(1)"),
        (ValueError, "Hypergraph([[1, 2]], weights=[-1]).shortest_paths(1)"),
        (ValueError, "Graph([(1, 2, 3)])"),
        (ValueError, "Graph(store='x')"),
        (ValueError, "hypertide.read(SAMPLES / 'examples/recipes.txt', format='x')"),
        (ValueError, "hypertide.read(SAMPLES / 'examples/recipes.txt', format='tide')"),
        (ValueError, "distributed.motifs(h, None, shards=0)"),
        (ValueError, "distributed.significance(h, None, 0)"),
        (TypeError, "h.compute(hypertide.Triangles())"),
        (TypeError, "g.compute(hypertide.Motifs())"),
        (TypeError, "g.track(hypertide.Truss())"),
        (TypeError, "Hypergraph([1])"),
        (TypeError, "Hypergraph([[[1]]])"),
        (OverflowError, "h.trussness(k_in=-1)"),
        (OverflowError, "hypertide.set_threads(-1)"),
        (FileNotFoundError, "hypertide.read(SAMPLES / 'missing.txt')"),
        (FileNotFoundError, "hypertide.read_graph(SAMPLES / 'missing.txt')"),
        (FileNotFoundError, "h.write(SAMPLES / 'missing/h.json')"),
    ],
)
def test_bad_arguments_raise_what_they_raised(error, call):
    with pytest.raises(error):
        eval(call, globals(), {"h": hypergraph(), "g": graph()})


def test_the_samples_of_the_docs(monkeypatch):
    monkeypatch.chdir(SAMPLES)
    hypergraph = hypertide.read("examples/recipes.txt")
    assert sum(hypergraph.motifs().counts) == 1134

    motifs = hypergraph.track(hypertide.Motifs())
    hypergraph.apply(hypertide.Batch().insert(["lemon", "milk"]).delete(["egg", "flour"]))
    assert motifs.result.total == hypergraph.motifs().total != 1134

    windows = hypertide.read("examples/mail.csv").windows("7d", "1d")
    motifs = windows.track(hypertide.Motifs())
    assert "<svg" in hypertide.plot_course({end: motifs.result for end in windows}).svg


def test_the_sample_for_a_cluster():
    store = hypergraph()
    loopback = dict(host="127.0.0.1", dashboard_address="127.0.0.1:0", worker_dashboard_address="127.0.0.1:0")
    with LocalCluster(n_workers=1, threads_per_worker=1, **loopback) as cluster, Client(cluster) as client:
        assert distributed.motifs(store, client).counts == MOTIFS
        assert distributed.significance(store, client, samples=20).profile == store.significance(20).profile
