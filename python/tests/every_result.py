"""One result of each kind, on ids that a careless frame or figure would change."""

from hypertide import Hypergraph

IDS = ["007", 7, "$x^2$", "_under", (1, 2), "<b>&"]


def every_result():
    a, b, c, d, e, f = IDS
    members = {"1e3": [a, b, c], 2: [b, c, d], ("t",): [c, a], "$n$": [d, e, f], "again": [a, c], "_e": [e, b]}
    hypergraph = Hypergraph(members, times=range(6))
    methods = "motifs significance hyperedge_motifs triads trussness pagerank components cores betweenness"
    return {name: getattr(hypergraph, name)() for name in [*methods.split(), "independent_set", "degrees", "sizes"]} | {
        "higher_order": hypergraph.higher_order(4),
        "higher_order_significance": hypergraph.higher_order_significance(),
        "clustering": hypergraph.clustering(),
        "simpliciality": hypergraph.simpliciality(),
        "distances": hypergraph.distances(),
        "sampled betweenness": hypergraph.betweenness(samples=3),
        "estimate": hypergraph.motifs(estimate=0.1),
        "estimated significance": hypergraph.significance(estimate=0.1),
        "temporal": hypergraph.temporal(4),
        "candidates": hypergraph.candidate_motifs([[a, f]]),
        "sample": hypergraph.instances(hypergraph.motifs().top(1)[0][0], sample=3),
        "truss": hypergraph.truss(k_out=0),
        "triangles": Hypergraph(members).dual().line_graph().triangles(),
        "bfs": hypergraph.bfs(a),
        "shortest_paths": hypergraph.shortest_paths(a),
        "adsorption": hypergraph.adsorption({a: "$one$", f: (2,)}),
    }
