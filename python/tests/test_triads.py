import pickle

import hypertide
import pytest
from hypertide import Batch, Hypergraph

PAPER = {"a": [1, 2, 3, 4], "b": [1, 2, 4], "c": [1, 5], "d": [3, 5, 6]}


def test_temporal_motifs_under_both_rules_for_ties():
    hypergraph = Hypergraph([[1, 2], [2, 3], [3, 1]], times=[10, 10, 12])
    assert [hypergraph.temporal(2).total, hypergraph.temporal(1).total] == [1, 0]
    assert hypergraph.temporal(2, ties="skip").total == 0
    assert hypergraph.temporal(2)._repr_svg_().count("<g transform") == 96
    with pytest.raises(ValueError, match="negative"):
        hypergraph.temporal(-1)
    with pytest.raises(ValueError, match="ties"):
        hypergraph.temporal(1, ties="random")


def test_vertex_triads():
    triads = Hypergraph(PAPER).triads()
    assert (triads.type1, triads.type2, triads.closed, triads.open) == (6, 9, 5, 1)
    with pytest.raises(ValueError, match="largest hyperedge, a,"):
        Hypergraph(PAPER).triads(max_pairs=3)


def test_trussness():
    trussness = pickle.loads(pickle.dumps(Hypergraph(PAPER).trussness()))
    assert trussness.histogram == {0: 1, 1: 4, 2: 1, 3: 6}
    assert trussness.values["d"] == {3: 1, 5: 1, 6: 0}
    assert [trussness.pin("a", 3), trussness.pair("d", 5, 6), trussness.vertex(3)] == [2, 0, 2]
    assert [trussness.hyperedge("d"), trussness.pin("b", 3)] == [1, None]


def test_a_tracked_truss_names_the_pins_that_left():
    hypergraph = Hypergraph(PAPER)
    truss = hypergraph.track(hypertide.FixedTruss(k_out=3))
    assert truss.result.hyperedges == {"a": [1, 2, 4], "b": [1, 2, 4]}
    hypergraph.apply(Batch().delete_hyperedge("b"))
    assert (truss.result.pin_count, truss.result.entered) == (0, [])
    assert truss.result.left == [(name, vertex) for name in "ab" for vertex in (1, 2, 4)]
