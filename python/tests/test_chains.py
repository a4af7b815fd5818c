import pytest
from hypertide import Hypergraph

GROUPS = {"a": [1, 2, 3], "b": [7, 8], "c": [2, 3, 4], "d": [4, 7]}


def test_the_line_graph_is_on_the_names():
    line = Hypergraph(GROUPS).line_graph(2)
    assert (line.vertex_count, line.edge_count, line.neighbours("a")) == (4, 1, ["c"])
    with pytest.raises(ValueError, match="over 2 edges"):
        Hypergraph(GROUPS).line_graph(limit=2)


def test_a_layout_changes_nothing_that_can_be_seen():
    hypergraph = Hypergraph(GROUPS)
    hypergraph.lay_out(min_weight=1)
    assert hypergraph.to_dict() == GROUPS
    assert hypergraph.line_graph().edge_count == 3
