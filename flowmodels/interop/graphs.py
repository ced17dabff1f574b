"""NetworkX graphs: directed or not, with parallel edges or not."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from numbers import Number as AnyNumber
from typing import Any

import numpy as np

from flowmodels.core.columns import name_nodes
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.question import Question
from flowmodels.core.result import Result
from flowmodels.core.uncertain import Bounds
from flowmodels.formats.intake.commodities import names_in, with_commodities, with_commodity_names
from flowmodels.formats.intake.node_fields import holds_roles, node_fields
from flowmodels.formats.intake.node_list import NodeTables
from flowmodels.formats.intake.supplies import by_commodity, is_amount
from flowmodels.formats.intake.vocabulary import NODE_WORDS
from flowmodels.formats.network_columns import commodity_names, question, states_only_zeros
from flowmodels.formats.options import Options
from flowmodels.formats.tables.numerals import Numerals
from flowmodels.interop.arrays import arc_columns, needing, network_of
from flowmodels.interop.intake import Ends, Entries, Values, listed_keys, read_arcs, with_notes

# The key under which `to_networkx` keeps what belongs to the whole network.
_OURS = "flowmodels"
_NETWORKX_NAMES = {"cost": "weight"}
_SETTINGS = ("positions", "sources", "sinks", "zones", "problem", "allow", "amount", "name")
_ANYTHING = ("node", "x", "y", "problem", "allow", "maximize")


class _Edges(Values):
    def __init__(self, graph: Any) -> None:
        edges = self._edges = _in_order(list(graph.edges(data=True)))
        self._nodes = list(graph.nodes)
        origin = Entries("the graph", unit="arc", describe=lambda row: "edge {} → {}".format(*edges[row]))
        super().__init__(origin, _columns([data for *_, data in edges]), len(edges), "attribute")
        self.add("from", ())
        self.add("to", ())

    def ends(self, tail: int, head: int) -> Ends:
        return name_nodes([edge[0] for edge in self._edges], [edge[1] for edge in self._edges], self._nodes)

    def bounds(self, column: int, field: str, numerals: Numerals, default: Number | None = None) -> Bounds:
        key = self.keys[column]
        for tail, head, data in self._edges if default is None and self.headings[column] else ():
            if key not in data:
                raise InputError(
                    f"the edge ({tail!r}, {head!r}) has no {key!r}; for no limit, set it to math.inf"
                )
        return super().bounds(column, field, numerals, default)


def from_networkx(
    graph: Any,
    *,
    capacity: Any = "capacity",
    lower: Hashable = "lower",
    gain: Hashable = "gain",
    cost: Hashable = "cost",
    fixed_cost: Hashable = "fixed_cost",
    min_if_used: Hashable = "min_if_used",
    bounds_at: str | None = None,
    commodities: Mapping[Any, Mapping[Any, Any]] | None = None,
    supply: Hashable = "supply",
    demand: Hashable = "demand",
    node_capacity: Hashable = "capacity",
    ignore: Any = None,
    problem: str | None = None,
) -> Network:
    """The network in a NetworkX graph. Attributes are read as the columns of a file are.

    Arcs follow the order of `graph.edges`. An undirected edge becomes two arcs, the second after all the
    edges. With no "cost", the cost is "weight", as in NetworkX.

    Parameters
    ----------
    graph
        A graph, directed or not, with parallel edges or not.
    capacity
        The attribute that every edge must have, or one number for all.
    lower, gain, cost, fixed_cost, min_if_used
        Attributes of edges; left alone, they find the usual names. `None` leaves one out.
    supply, demand, node_capacity
        The same for attributes of nodes. A cost, a supply or a demand may map commodities to their own.
    bounds_at
        "head" if bounds and costs apply to what arrives.
    commodities
        As for `Network`.
    ignore
        An attribute, or a list of them, to leave out.
    problem
        The problem to keep with the network. For a path problem, a "weight" or a "length" is enough.

    Raises
    ------
    InputError
        If a value is wrong, or an attribute that could change the answer is not understood.

    Examples
    --------
    >>> import networkx as nx
    >>> from_networkx(nx.DiGraph([("s", "t", {"lanes": 2})]), capacity="lanes").capacity
    [2]
    """
    with needing("networkx"):
        import networkx
    if not isinstance(graph, networkx.Graph):
        raise InputError(f"expected a NetworkX graph, not {type(graph).__name__}")
    if capacity is None:
        raise InputError("capacity must name an attribute, or be one number for every edge")
    arcs, names = _Edges(graph), list(graph.nodes)
    asked = {"capacity": capacity, "lower": lower, "gain": gain, "cost": cost}
    asked |= {"fixed-cost": fixed_cost, "min-if-used": min_if_used}
    if isinstance(capacity, AnyNumber) or not len(arcs):
        arcs.choose("capacity", None)
        arcs.add("capacity", [asked.pop("capacity")] * len(arcs))
    arcs.ignore_keys(listed_keys(ignore))
    arcs.choose_all(asked, {field: field.replace("-", "_") for field in asked})

    of_nodes = Entries("the graph", arcs.origin.notes, "node", describe=lambda row: f"node {names[row]}")
    nodes = Values(of_nodes, _columns([data for _, data in graph.nodes(data=True)]), len(names), "attribute")
    nodes.ignore_keys([*listed_keys(ignore), "pos"])
    asked = {"supply": supply, "demand": demand, "node-capacity": node_capacity}
    nodes.choose_all(asked, {field: field.removeprefix("node-") for field in asked})
    settings = _settings(graph)
    settings = settings.altered(problem=problem or settings.problem)
    fields = _node_fields(nodes, settings)

    # An attribute's name is text, which a commodity's need not be.
    kept = {str(name): name for name in graph.graph.get(_OURS, {}).get("commodities", ())}
    options = Options(undirected=not graph.is_directed(), bounds_at=bounds_at, problem=settings.problem)
    options = with_commodity_names(replace(options, commodity_names=(*kept, *names_in(commodities))), [nodes])
    network = read_arcs(arcs, options, states_supplies=any(map(is_amount, fields)) or bool(commodities))
    network = network.altered(
        **{key: getattr(settings, key) for key in _SETTINGS}, maximize=network.maximize or settings.maximize
    )
    network = NodeTables(network, Options()).add_rows(nodes, fields, np.arange(len(names)))
    found: dict[Hashable, Mapping[Hashable, Any]] = {name: {} for name in kept.values()}
    found |= {kept.get(str(name), name): own for name, own in network.commodities.items()}
    return with_notes(with_commodities(network.altered(commodities=found), commodities), of_nodes)


def _columns(records: Sequence[Mapping[Hashable, Any]]) -> dict[Hashable, list[Any]]:
    records = list(map(by_commodity, records))
    keys = dict.fromkeys(key for record in records for key in record)
    return {key: [record.get(key) for record in records] for key in keys}


def _node_fields(nodes: Values, network: Network) -> dict[str, int]:
    """A graph knows its nodes, so attributes such as "id", "x" and "role" may mean anything."""
    found = NODE_WORDS.fields(nodes.headings)
    nodes.ignore([column for field in _ANYTHING for column in found.get(field, ())])
    nodes.ignore([column for column in found.get("role", ()) if not holds_roles(nodes, column)])
    return node_fields(nodes, nodes.chosen | {"node": []}, network)


def _in_order(edges: list[tuple[Any, Any, Any]]) -> list[tuple[Any, Any, Any]]:
    """NetworkX lists edges by node; those from `to_networkx` remember their places."""
    if all(type(data.get("arc")) is int for *_, data in edges):
        return sorted(edges, key=lambda edge: edge[2]["arc"])
    return edges


def _is_point(value: Any) -> bool:
    return not isinstance(value, str) and hasattr(value, "__len__") and len(value) == 2


def _settings(graph: Any) -> Network:
    """A network with no arcs, and without the terminals and zones that have since left the graph."""
    stated = {role: [graph.graph[role]] for role in ("source", "sink") if role in graph.graph}
    kept = graph.graph.get(_OURS, stated)
    terminals: dict[str, Any] = {
        role: [node for node in kept.get(role, ()) if node in graph] for role in ("source", "sink", "zones")
    }
    return Network(
        [],
        nodes=graph.nodes,
        positions={node: point for node, point in graph.nodes(data="pos") if _is_point(point)},
        problem=kept.get("problem"),
        name=str(graph.name),
        **{key: kept[key] for key in Question.__annotations__ if key in kept},
        **terminals,
    )


def to_networkx(subject: Network | Result) -> Any:
    """A `DiGraph`, or a `MultiDiGraph` if any arcs are parallel. Numbers stay exact.

    Costs are "weight" and supplies negative "demand", as NetworkX's algorithms expect. Each edge has its
    position as "arc", and for a result its "flow". Coal has "cost:coal", "demand:coal" and "flow:coal".
    """
    with needing("networkx"):
        import networkx
    network, columns = network_of(subject), arc_columns(subject)
    ends = list(zip(network.tails.tolist(), network.heads.tolist(), strict=True))
    graph = (networkx.MultiDiGraph if len(set(ends)) < len(ends) else networkx.DiGraph)(name=network.name)
    graph.graph[_OURS] = {
        "source": list(network.sources),
        "sink": list(network.sinks),
        "zones": list(network.zones),
        "problem": network.problem and str(network.problem),
    }
    names = commodity_names(network)
    asked = {key: getattr(network, key) for key in question(network).keys() - {"problem"}}
    graph.graph[_OURS] |= asked | ({"commodities": list(names)} if names else {})
    for node, supply, limit in zip(network.nodes, network.supply, network.node_capacity, strict=True):
        data = {
            "demand": (-network.ranges.get(node, supply), 0),
            "capacity": (limit, math.inf),
            "pos": (network.positions.get(node), None),
        }
        graph.add_node(node, **{key: value for key, (value, usual) in data.items() if value != usual})
    for commodity, supplies in network.commodities.items():
        for node, own in supplies.items():
            graph.nodes[node][f"demand:{names[commodity]}"] = -own
    if network.nodes and states_only_zeros(network):
        graph.nodes[network.nodes[0]]["demand"] = 0
    keys = ["arc", *(_NETWORKX_NAMES.get(name, name) for name in columns)]
    for (tail, head), *values in zip(ends, range(len(ends)), *columns.values(), strict=True):
        graph.add_edge(network.nodes[tail], network.nodes[head], **dict(zip(keys, values, strict=True)))
    return graph
