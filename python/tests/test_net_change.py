import dataclasses
import pickle

import pytest
from hypertide import Applied, Batch, Cores, Graph, Hypergraph


def filled(change):
    return {name: value for name, value in dataclasses.asdict(change).items() if value}


@pytest.mark.parametrize("tracked", [False, True])
def test_a_hypergraph_tells_its_net_change_in_the_users_ids(tracked):
    hypergraph = Hypergraph({"soup": ["leek", "salt"], "tea": ["mint", (1, 2)], "jam": ["plum"]})
    if tracked:
        hypergraph.track(Cores())
    batch = Batch().add_pins("soup", ["salt", "dill"]).delete_hyperedge("tea").delete_vertex("mint")
    batch.add_pins("jam", [], weight=2).add_pins("pie", ["plum"])
    batch.add_pins("fad", ["kale"]).delete_vertex("kale", with_hyperedges=True).delete(["never"])
    applied = hypergraph.apply(batch)
    # The next batch reuses the slot of mint before the change is read.
    hypergraph.apply(Batch().insert(["rye", "oat"]))
    assert filled(applied.change) == {
        "added_vertices": ["dill"],
        "removed_vertices": ["mint"],
        "added_hyperedges": ["pie"],
        "removed_hyperedges": ["tea"],
        "reweighted_hyperedges": ["jam"],
        "added_pins": [("soup", "dill"), ("pie", "plum")],
        "removed_pins": [("tea", "mint"), ("tea", (1, 2))],
    }


def test_a_graph_tells_its_edges():
    graph = Graph([(1, 2), (2, 3), (3, 4)])
    applied = graph.apply(Batch().insert((2, 1)).insert((5, 4)).delete((3, 2)).insert((3, 4), weight=2).delete((1, 4)))
    assert filled(applied.change) == {
        "added_vertices": [5],
        "added_edges": [(4, 5)],
        "removed_edges": [(2, 3)],
        "reweighted_edges": [(3, 4)],
    }


def test_an_applied_is_still_plain_data():
    applied = Hypergraph().apply(Batch().insert(["a", "b"]))
    assert applied == Applied([0], 0, 0)
    assert dataclasses.astuple(applied) == ([0], 0, 0)
    assert pickle.loads(pickle.dumps(applied)).change.added_vertices == ["a", "b"]
