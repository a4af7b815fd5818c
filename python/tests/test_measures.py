"""Higher-order motifs, clustering, simpliciality, distances and s-walks, against hypergraphx, XGI and HyperNetX."""

import random

import hypertide
import networkx
import pytest
from hypertide import Batch, Graph, Hypergraph


@pytest.fixture(params=[1, 2])
def sets(request):
    """Distinct sets that nest and overlap."""
    draw = random.Random(request.param)
    found = {tuple(sorted(draw.sample(range(18), draw.choice([2, 2, 3, 3, 4, 5])))) for _ in range(45)}
    return sorted(
        found
        | {each[1:] for each in found if len(each) > 2 and draw.random() < 0.5}
        | {(0, 1, 2), (0, 1), (0, 2), (1, 2)}
    )


@pytest.mark.parametrize("order", [3, 4])
def test_higher_order_motifs_are_those_of_hypergraphx(sets, order):
    import hypergraphx
    from hypergraphx.motifs import compute_motifs

    theirs = compute_motifs(hypergraphx.Hypergraph(sets), order, runs_config_model=0)["observed"]
    ours = Hypergraph(sets).higher_order(order)
    assert list(zip(ours.shapes, ours.counts, strict=True)) == [tuple(each) for each in theirs] and ours.total > 0


def test_clustering_simpliciality_and_path_length_are_those_of_xgi(sets):
    import xgi

    ours, theirs = Hypergraph(sets), xgi.Hypergraph(sets)
    assert ours.clustering().values == pytest.approx(xgi.clustering_coefficient(theirs))
    assert ours.clustering(local=True).values == pytest.approx(xgi.local_clustering_coefficient(theirs))
    scores = ours.simpliciality()
    assert scores.fraction == pytest.approx(xgi.simplicial_fraction(theirs)) and scores.fraction > 0
    assert scores.face_edit == pytest.approx(xgi.face_edit_simpliciality(theirs))
    lengths = [d for _, row in xgi.shortest_path_length(theirs) for d in row.values() if d]
    assert ours.distances().mean == pytest.approx(sum(lengths) / len(lengths))


@pytest.mark.parametrize("s", [1, 2, 3])
@pytest.mark.parametrize("edges", [False, True])
def test_s_walks_are_those_of_hypernetx(sets, s, edges):
    import hypernetx

    named = {f"e{at}": [f"v{vertex}" for vertex in each] for at, each in enumerate(sets)}
    theirs, ours = hypernetx.Hypergraph(named), Hypergraph(named).dual() if edges else Hypergraph(named)
    parts, distances = ours.components(s=s), ours.distances(s=s)
    joined = {frozenset(vertex for vertex in parts if parts[vertex] == name) for name in parts.values.values()}
    expected = theirs.s_connected_components(s=s, edges=edges, return_singletons=False)
    assert {part for part in joined if len(part) > 1} == {frozenset(part) for part in expected if len(part) > 1}

    options = dict(s=s, edges=edges, return_singletons=False)
    halves = {vertex: share / 2 for vertex, share in ours.betweenness(s=s, simple=True).items()}
    for found, expected in [
        (distances.harmonic, hypernetx.s_harmonic_centrality(theirs, normalized=False, **options)),
        (distances.closeness, hypernetx.s_closeness_centrality(theirs, **options)),
        (halves, hypernetx.s_betweenness_centrality(theirs, normalized=False, **options)),
    ]:
        assert expected and {vertex: found[vertex] for vertex in expected} == pytest.approx(expected)
    if parts.count == 1:
        assert distances.eccentricity.values == hypernetx.s_eccentricity(theirs, **options)


def test_s_centralities_are_those_of_hypergraphx_but_for_their_scale(sets):
    import hypergraphx
    from hypergraphx.measures.s_centralities import s_betweenness, s_closeness

    theirs, ours, others = hypergraphx.Hypergraph(sets), Hypergraph({each: each for each in sets}).dual(), len(sets) - 1
    shares = {name: share / others / (others - 1) for name, share in ours.betweenness(s=2).items()}
    assert shares == pytest.approx(s_betweenness(theirs, 2))
    parts = ours.components(s=2)
    reached = {name: list(parts.values.values()).count(parts[name]) - 1 for name in parts}
    closeness = {name: value * reached[name] / others for name, value in ours.distances(s=2).closeness.items()}
    assert closeness == pytest.approx(s_closeness(theirs, 2))


def test_a_graph_has_the_values_of_networkx():
    theirs = networkx.gnm_random_graph(40, 90, seed=1, directed=True)
    ours, plain = Graph(theirs, directed=True), theirs.to_undirected()
    assert ours.clustering().values == pytest.approx(networkx.clustering(plain))
    assert ours.distances().values == pytest.approx(networkx.harmonic_centrality(theirs.reverse()))
    assert ours.betweenness().values == pytest.approx(networkx.betweenness_centrality(theirs, normalized=False))
    assert ours.higher_order().counts[4] == sum(networkx.triangles(plain).values()) // 3


def test_tracked_measures_follow_batches_and_windows():
    hypergraph = Hypergraph([[1, 2], [2, 3], [1, 3], [1, 2, 3]], times=[1, 2, 3, 4])
    analyses = hypertide.HigherOrder(), hypertide.Clustering(), hypertide.Simpliciality(), hypertide.Distances()
    frame = hypergraph.windows(9, 1).to_pandas(*analyses)
    assert frame["clustering_mean"].tolist() == [0, 0, 1, 1] and frame["simpliciality_fraction"].count() == 1
    tracked = [hypergraph.track(analysis) for analysis in analyses]
    hypergraph.apply(Batch().delete([1, 2]).insert([3, 4]))
    assert [each.result for each in tracked] == [hypergraph.compute(analysis) for analysis in analyses]
    assert tracked[2].result.face_edit == 2 / 3


def test_nothing_gives_zeros_or_none():
    empty = Hypergraph()
    assert (empty.clustering().mean, empty.distances().mean, empty.higher_order(4).total) == (0, 0, 0)
    scores = empty.simpliciality()
    assert scores.to_pandas().tolist() == [None, None] and "fraction=None" in repr(scores) and scores.plot().svg


def test_only_sampled_betweenness_says_that_it_is_estimated():
    graph = Graph.rmat(6, 200)
    assert graph.betweenness(samples=5).estimated and not graph.betweenness().estimated
    assert graph.betweenness(samples=5) == graph.betweenness(samples=5) != graph.betweenness(samples=5, seed=1)


def test_profiles_of_one_order_share_a_figure():
    like = Hypergraph.power_law(30, 60)
    profiles = {"data": like.higher_order_significance(), "shuffled": like.shuffle().higher_order_significance()}
    plot = hypertide.plot_profiles(profiles)
    assert "shuffled" in plot.svg and len(plot.figure().axes[0].lines) == 2
    with pytest.raises(ValueError, match="same motifs"):
        hypertide.plot_profiles([profiles["data"], like.significance()])


@pytest.mark.parametrize(
    ("method", "options", "words"),
    [
        ("higher_order", dict(order=5), "3 or 4"),
        ("significance", dict(null="other"), "'chung-lu' or 'shuffle'"),
        ("distances", dict(measure="degree"), "'harmonic'"),
        ("components", dict(s=0), "at least 1"),
        ("betweenness", dict(samples=2, source=1), "source"),
    ],
)
def test_a_bad_option_is_named(method, options, words):
    with pytest.raises(ValueError, match=words):
        getattr(Hypergraph([[1, 2]]), method)(**options)
