"""Networks from NetworkX graphs: directed or not, with parallel edges or not."""

import json
import math
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.question import Question
from flowmodels.core.uncertain import Bounds
from flowmodels.formats.intake.commodities.matching import names_in, with_commodities
from flowmodels.formats.intake.commodities.tables import with_commodity_names
from flowmodels.formats.intake.nodes.fields import holds_roles, node_fields
from flowmodels.formats.intake.nodes.reader import NodeTables
from flowmodels.formats.intake.nodes.supplies import by_commodity, is_amount
from flowmodels.formats.intake.vocabulary import NODE_WORDS
from flowmodels.formats.options import Options
from flowmodels.formats.tables.numerals import Numerals
from flowmodels.interop import plain_graphs
from flowmodels.interop.arrays import needing
from flowmodels.interop.edges import edge_list
from flowmodels.interop.given import ABSENT, OURS, Given, Table, meaning
from flowmodels.interop.intake import Ends, Entries, Values, ignored_keys, read_arcs, with_notes

_SETTINGS = ("positions", "sources", "sinks", "zones", "problem", "allow", "amount", "name")
_ANYTHING = ("node", "x", "y", "problem", "allow", "maximize")


class _Edges(Values):
    """NetworkX lists edges by node; those from `to_networkx` remember their places."""

    def __init__(self, graph: Any, *, may_be_unlimited: bool) -> None:
        edges = edge_list(graph)
        if all(type(data.get("arc")) is int for data in edges.attributes):
            places = list(map(itemgetter("arc"), edges.attributes))
            edges = edges.in_order(sorted(range(len(places)), key=places.__getitem__))
        self.edges = edges
        self.copies, columns = _columns(edges.attributes)
        if may_be_unlimited:
            columns["capacity"] = [data.get("capacity", math.inf) for data in edges.attributes]
        origin = Entries(
            "the graph", unit="arc", describe=lambda row: "edge {} → {}".format(*edges.ends(row))
        )
        super().__init__(origin, columns, len(edges.tails), "attribute")
        self.add("from", ())
        self.add("to", ())

    def ends(self, tail: int, head: int) -> Ends:
        return self.edges.nodes, self.edges.tails, self.edges.heads

    def bounds(self, column: int, field: str, numerals: Numerals, default: Number | None = None) -> Bounds:
        try:
            return super().bounds(column, field, numerals, default)
        except InputError:
            key = self.keys[column]
            for row, data in enumerate(self.edges.attributes if default is None else ()):
                if self.columns[column][row] is None and key not in data:
                    cause = (
                        f"the edge {self.edges.ends(row)!r} has no {key!r}; for no limit, set it to math.inf"
                    )
                    raise InputError(cause) from None
            raise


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
    edges. With no "cost", the cost is "weight", as in NetworkX. The network keeps a copy of the other
    attributes, for `to_networkx`.

    Parameters
    ----------
    graph
        A graph, directed or not, with parallel edges or not.
    capacity
        The attribute that every edge must have, or one number for all.
    lower, gain, cost, fixed_cost, min_if_used
        Attributes of edges, or one number for all. Left alone, they find the usual names. `None` leaves
        one out.
    bounds_at
        "head" if bounds and costs apply to what arrives.
    commodities
        As for `Network`.
    supply, demand, node_capacity
        Attributes of nodes. A cost, a supply or a demand may map commodities to their own.
    ignore
        An attribute, or a list of them, to leave out.
    problem
        The problem to keep with the network. For a path problem, a "weight" or a "length" is enough.

    Returns
    -------
    Network
        Its nodes are those of the graph, in the same order.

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
    ours = _our_settings(graph)
    arcs = _Edges(graph, may_be_unlimited="missing capacity" in ours)
    names = arcs.edges.nodes
    asked = {"capacity": capacity if len(arcs) else 0, "lower": lower, "gain": gain, "cost": cost}
    asked |= {"fixed-cost": fixed_cost, "min-if-used": min_if_used}
    copies, columns = _columns(list(map(dict(graph.nodes(data=True)).__getitem__, names)))
    ignore = ignored_keys(ignore, [*arcs.keys, *arcs.copies, *columns, *copies], "attribute")
    arcs.ignore_keys(ignore)
    arcs.choose_all(asked, {field: field.replace("-", "_") for field in asked}, ours.get("on edges", {}))

    of_nodes = Entries("the graph", arcs.origin.notes, "node", describe=lambda row: f"node {names[row]}")
    nodes = Values(of_nodes, columns, len(names), "attribute")
    nodes.ignore_keys([*ignore, "pos"])
    asked = {"supply": supply, "demand": demand, "node-capacity": node_capacity}
    nodes.choose_all(asked, {field: field.removeprefix("node-") for field in asked}, ours.get("on nodes", {}))
    settings = _settings(graph, ours, names, columns.get("pos", ()))
    settings = settings.altered(problem=problem or settings.problem)
    fields = _node_fields(nodes, settings)

    # An attribute's name is text, which a commodity's need not be.
    kept = {str(name): name for name in ours.get("commodities", ())}
    options = Options(undirected=not graph.is_directed(), bounds_at=bounds_at, problem=settings.problem)
    options = with_commodity_names(replace(options, commodity_names=(*kept, *names_in(commodities))), [nodes])
    network = read_arcs(arcs, options, states_supplies=any(map(is_amount, fields)) or bool(commodities))
    network = network.altered(
        **{key: getattr(settings, key) for key in _SETTINGS}, maximize=network.maximize or settings.maximize
    )
    network = NodeTables(network, Options()).add_rows(nodes, fields, np.arange(len(names)))
    found: dict[Hashable, Mapping[Hashable, Any]] = {name: {} for name in kept.values()}
    found |= {kept.get(str(name), name): own for name, own in network.commodities.items()}
    network = with_notes(with_commodities(network.altered(commodities=found), commodities), of_nodes)

    # A mapping by commodity was read as several columns.
    node_keys = {key: name for key in copies.keys() - columns.keys() if (name := meaning(key, of_nodes=True))}
    node_keys |= {nodes.keys[column]: field for field, column in fields.items()}
    kinds = (networkx.MultiDiGraph, networkx.MultiGraph, networkx.DiGraph, networkx.Graph)
    return Given(
        network,
        arcs.arc_table(arcs.copies, network),
        Table(copies, node_keys),
        names,
        dict(graph.graph),
        next(kind for kind in kinds if isinstance(graph, kind)),
        arcs.edges.keys,
    ).attached()


def _columns(
    records: Sequence[Mapping[Hashable, Any]],
) -> tuple[dict[Hashable, list[Any]], dict[Hashable, list[Any]]]:
    """A copy of each attribute as it is, and the columns to read."""
    copies: dict[Hashable, list[Any]] = {}
    with suppress(KeyError):
        # Usually all have the same attributes, and finding that out is quick.
        if len(set(map(len, records))) == 1:
            copies = {key: list(map(itemgetter(key), records)) for key in records[0]}
    if not (columns := dict(copies)):
        for key in dict.fromkeys(chain.from_iterable(records)):
            copies[key] = [record.get(key, ABSENT) for record in records]
            columns[key] = [record.get(key) for record in records]
    if any(dict in set(map(type, column)) for column in columns.values()):
        records = list(map(by_commodity, records))
        keys = dict.fromkeys(chain.from_iterable(records))
        columns = {key: [record.get(key) for record in records] for key in keys}
    return copies, columns


def _node_fields(nodes: Values, network: Network) -> dict[str, int]:
    """A graph knows its nodes, so attributes such as "id", "x" and "role" may mean anything."""
    found = NODE_WORDS.fields(nodes.headings)
    nodes.ignore([column for field in _ANYTHING for column in found.get(field, ())])
    nodes.ignore([column for column in found.get("role", ()) if not holds_roles(nodes, column)])
    return node_fields(nodes, nodes.chosen | {"node": []}, network)


def _is_point(value: Any) -> bool:
    return not isinstance(value, str) and hasattr(value, "__len__") and len(value) == 2


def _our_settings(graph: Any) -> Mapping[str, Any]:
    """What `to_networkx` wrote. For a file it is text, in which the nodes are text too."""
    ours = graph.graph.get(
        OURS, {role: [graph.graph[role]] for role in ("source", "sink") if role in graph.graph}
    )
    if not isinstance(ours, str):
        return dict(ours)
    node_of = {str(node): node for node in graph}
    try:
        read = json.loads(ours)
        return dict(read, **{role: list(map(node_of.get, read[role])) for role in plain_graphs.ROLES})
    except (ValueError, LookupError, TypeError):
        raise InputError(
            f"the graph's attribute {OURS!r} is not what to_networkx writes; remove it"
        ) from None


def _settings(graph: Any, ours: Mapping[str, Any], nodes: list[Hashable], points: Sequence[Any]) -> Network:
    """A network with no arcs, and without the terminals and zones that have since left the graph."""
    terminals: dict[str, Any] = {
        role: [node for node in ours.get(role, ()) if node in graph] for role in plain_graphs.ROLES
    }
    return Network(
        [],
        nodes=nodes,
        positions={node: point for node, point in zip(nodes, points, strict=False) if _is_point(point)},
        problem=ours.get("problem"),
        name=str(graph.name),
        **{key: ours[key] for key in Question.__annotations__ if key in ours},
        **terminals,
    )
