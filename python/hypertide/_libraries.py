"""The contents of other libraries' hypergraphs and graphs. None of them is imported."""

import numbers
from collections.abc import Mapping
from typing import Any

from ._contents import Contents, column_of
from ._times import UNIT_KEY, is_missing
from ._warnings import warn

_DIRECTIONS = "the pins have directions, which results ignore"


def _time(attributes: Mapping[str, Any]) -> Any:
    times = (attributes.get(key) for key in ("timestamp", "time", "date"))
    return next((time for time in times if isinstance(time, str) or not is_missing(time)), None)


def _attributed(members: Mapping[Any, Any], vertices: Any, attributes: list[Any], unit: object) -> Contents:
    """Named hyperedges with the weights and times among their attributes, as a HIF file's are read."""
    weights = [1.0 if each.get("weight") is None else each["weight"] for each in attributes]
    return Contents(
        list(members.values()),
        names=list(members),
        vertices=list(vertices),
        times=column_of(list(map(_time, attributes)), are_times=True),
        weights=column_of(weights, are_times=False),
        dated=unit == "s",
    )


def of_xgi(hypergraph: Any) -> Contents:
    members = hypergraph.edges.members(dtype=dict)
    if hasattr(hypergraph.edges, "dimembers"):
        warn(_DIRECTIONS)
    try:
        unit = hypergraph[UNIT_KEY]
    except Exception:  # XGI has its own error for an attribute that is not set.
        unit = None
    return _attributed(members, hypergraph.nodes, [hypergraph.edges[name] for name in members], unit)


def of_xgi_edges(view: Any) -> Contents:
    """The hyperedges in a view such as `H.edges.filterby(...)`."""
    members = view.members(dtype=dict)
    if hasattr(view, "dimembers"):
        warn(_DIRECTIONS)
    return _attributed(members, (), [view[name] for name in members], None)


def of_hypernetx(hypergraph: Any) -> Contents:
    members = hypergraph.incidence_dict
    properties = [hypergraph.get_properties(name, level=0) for name in members]
    unit = next((each[UNIT_KEY] for each in properties if isinstance(each.get(UNIT_KEY), str)), None)
    return _attributed(members, hypergraph.nodes, properties, unit)


def of_hypergraphx(hypergraph: Any) -> Contents:
    kinds = {each.__name__ for each in type(hypergraph).__mro__}
    edges = hypergraph.get_edges(metadata=True)
    # The key of an edge is its members, its two sides, or its time or layer with its members.
    is_labelled = bool(kinds & {"TemporalHypergraph", "MultiplexHypergraph"})
    members, attributes = [], []
    for key, metadata in edges.items():
        label, edge = sorted(key, key=lambda part: isinstance(part, tuple)) if is_labelled else (None, key)
        members.append([*edge[0], *edge[1]] if "DirectedHypergraph" in kinds else edge)
        weight = hypergraph.get_weight(edge, label) if is_labelled else hypergraph.get_weight(edge)
        attributes.append(
            {**metadata, "weight": weight} | ({"timestamp": label} if "TemporalHypergraph" in kinds else {})
        )
    if "DirectedHypergraph" in kinds:
        warn(_DIRECTIONS)
    if "MultiplexHypergraph" in kinds:
        warn("the layers were merged: a set that is in several is a repeated hyperedge")
    unit = hypergraph.get_hypergraph_metadata().get(UNIT_KEY)
    return _attributed(dict(enumerate(members)), hypergraph.get_nodes(), attributes, unit)


def of_networkx(graph: Any, weight: str = "weight") -> Contents:
    edges = list(graph.edges(data=True))
    contents = Contents([edge[:2] for edge in edges], vertices=list(graph.nodes), directed=graph.is_directed())
    if any(weight in edge[2] for edge in edges):
        return contents.joined((), weights=[edge[2].get(weight, 1.0) for edge in edges])
    for key, value in edges[0][2].items() if edges and weight is not None else ():
        if isinstance(value, numbers.Real) and not isinstance(value, bool):
            contents.unread_weights = (
                f"the attribute {key!r} holds numbers, which were not read as weights; "
                f"from_networkx(graph, weight={key!r}) reads them"
            )
    return contents
