"""NetworkX graphs: directed or not, with parallel edges or not."""

import math
from collections.abc import Hashable, Mapping, Sequence
from numbers import Number as AnyNumber
from typing import Any

from flowmodels.core.arcs import Arc
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, exact_argument
from flowmodels.core.result import Result
from flowmodels.interop.common import USUAL, arc_columns, library, located, network_of

# The key under which `to_networkx` keeps what belongs to the whole network.
_OURS = "flowmodels"
_NETWORKX_NAMES = {"cost": "weight"}


def from_networkx(
    graph: Any,
    *,
    capacity: Any = "capacity",
    lower: Hashable = "lower",
    gain: Hashable = "gain",
    cost: Hashable = "cost",
    supply: Hashable = "supply",
    demand: Hashable = "demand",
    node_capacity: Hashable = "capacity",
) -> Network:
    """Each argument names an attribute, or is `None` to leave it out. Arcs follow the order of `graph.edges`.

    Every edge must have its capacity; or give one number for all. With no "cost", the cost is "weight", as
    in NetworkX. An undirected edge becomes two arcs, the second after all the edges.
    """
    if not isinstance(graph, library("networkx").Graph):
        raise InputError(f"expected a NetworkX graph, not {type(graph).__name__}")
    edges = _in_order(list(graph.edges(data=True)))
    present = dict.fromkeys(key for *_, data in edges for key in data)
    capacities = _capacities(edges, capacity, present)
    present.pop(capacity, None)
    if cost == "cost" and cost not in present and "weight" in present:
        cost = "weight"
    asked = {"lower": lower, "gain": gain, "cost": cost}
    keys = {field: located(field, key, present, "edges", default=field) for field, key in asked.items()}
    arcs = [
        Arc(
            tail,
            head,
            most,
            two_way=not graph.is_directed(),
            **{field: data.get(key, USUAL[field]) for field, key in keys.items() if key is not None},
        )
        for (tail, head, data), most in zip(edges, capacities, strict=True)
    ]
    return Network(
        arcs,
        nodes=graph.nodes,
        supply=_supplies(graph, supply, demand),
        node_capacity=_of_nodes(graph, "node_capacity", node_capacity, "capacity"),
        positions={node: point for node, point in graph.nodes(data="pos") if _is_point(point)},
        name=str(graph.name),
        **_settings(graph),
    )


def _in_order(edges: list[tuple[Any, Any, Any]]) -> list[tuple[Any, Any, Any]]:
    """NetworkX lists edges by node; those from `to_networkx` remember their places."""
    if all(type(data.get("arc")) is int for *_, data in edges):
        return sorted(edges, key=lambda edge: edge[2]["arc"])
    return edges


def _capacities(
    edges: Sequence[tuple[Any, Any, Any]], key: Any, present: Mapping[Hashable, None]
) -> list[Any]:
    if isinstance(key, AnyNumber) or not edges:
        return [key] * len(edges)
    if located("capacity", key, present, "edges") is None:
        raise InputError("capacity must name an attribute, or be one number for every edge")
    for tail, head, data in edges:
        if key not in data:
            raise InputError(
                f"the edge ({tail!r}, {head!r}) has no {key!r}; for no limit, set it to math.inf"
            )
    return [data[key] for *_, data in edges]


def _of_nodes(graph: Any, argument: str, key: Hashable, default: str) -> dict[Hashable, Any]:
    present = dict.fromkeys(name for _, data in graph.nodes(data=True) for name in data)
    key = located(argument, key, present, "nodes", default=default)
    return {node: data[key] for node, data in graph.nodes(data=True) if key is not None and key in data}


def _supplies(graph: Any, supply: Hashable, demand: Hashable) -> dict[Hashable, Number]:
    totals: dict[Hashable, Number] = {}
    for argument, key, sign in (("supply", supply, 1), ("demand", demand, -1)):
        for node, amount in _of_nodes(graph, argument, key, argument).items():
            number = exact_argument(f"node {node}: {argument}", amount)
            if number == math.inf:
                raise InputError(f"node {node}: {argument} must be finite")
            totals[node] = totals.get(node, 0) + sign * number
    return totals


def _is_point(value: Any) -> bool:
    return not isinstance(value, str) and hasattr(value, "__len__") and len(value) == 2


def _settings(graph: Any) -> dict[str, Any]:
    """Without the terminals and zones that have since been taken out of the graph."""
    kept = graph.graph.get(_OURS, {})
    nodes = {
        role: [node for node in kept.get(role, ()) if node in graph] for role in ("source", "sink", "zones")
    }
    return {**nodes, "problem": kept.get("problem")}


def to_networkx(subject: Network | Result) -> Any:
    """A `DiGraph`, or a `MultiDiGraph` if any arcs are parallel. Numbers stay exact.

    Costs are "weight" and supplies negative "demand", as NetworkX's algorithms expect. Each edge has its
    position as "arc", and for a result its "flow".
    """
    networkx, network, columns = library("networkx"), network_of(subject), arc_columns(subject)
    ends = list(zip(network.tails.tolist(), network.heads.tolist(), strict=True))
    graph = (networkx.MultiDiGraph if len(set(ends)) < len(ends) else networkx.DiGraph)(name=network.name)
    graph.graph[_OURS] = {
        "source": list(network.sources),
        "sink": list(network.sinks),
        "zones": list(network.zones),
        "problem": network.problem and str(network.problem),
    }
    for node, supply, limit in zip(network.nodes, network.supply, network.node_capacity, strict=True):
        data = {
            "demand": (-supply, 0),
            "capacity": (limit, math.inf),
            "pos": (network.positions.get(node), None),
        }
        graph.add_node(node, **{key: value for key, (value, usual) in data.items() if value != usual})
    keys = ["arc", *(_NETWORKX_NAMES.get(name, name) for name in columns)]
    for (tail, head), *values in zip(ends, range(len(ends)), *columns.values(), strict=True):
        graph.add_edge(network.nodes[tail], network.nodes[head], **dict(zip(keys, values, strict=True)))
    return graph
