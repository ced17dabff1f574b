"""Networks and results as NetworkX graphs."""

import math
import warnings
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from flowmodels.core.network import Network
from flowmodels.core.result import Result
from flowmodels.formats.network_columns import arc_data, commodity_names, question, states_only_zeros
from flowmodels.interop import plain_graphs
from flowmodels.interop.arrays import flow_columns, needing, network_of
from flowmodels.interop.given import (
    ABSENT,
    ENDS,
    OURS,
    Kept,
    as_list,
    carried,
    make_way,
    meaning,
    require_given,
)
from flowmodels.interop.solvable_graphs import make_solvable


def to_networkx(subject: Network | Result, *, floats: bool = False, as_given: bool = False) -> Any:
    """A NetworkX graph with an edge for each arc, and for a result its "flow".

    Costs are "weight" and supplies negative "demand", as NetworkX's algorithms expect. Each edge has its
    position as "arc". Coal has "cost:coal", "demand:coal" and "flow:coal". If the network came from
    `from_networkx` or `from_pandas`, your other attributes or columns are there too.

    Parameters
    ----------
    subject
        A network, or a result that has a flow.
    floats
        Give plain numbers and text, so that NetworkX can save the graph as GraphML, GML or JSON, and can
        solve it. A warning says if its algorithms would answer another question. Otherwise numbers stay
        exact, as integers and `Fraction`s.
    as_given
        Give a copy of your own graph, of the same kind, with only the flow added. An undirected edge then
        has "flow_from", which names the node that its flow leaves.

    Returns
    -------
    networkx.Graph
        A `DiGraph`, or a `MultiDiGraph` if any arcs are parallel.

    Raises
    ------
    InputError
        If the result has no flow. With `floats`, if the network has uncertain numbers, ranges or
        commodities. With `as_given`, if it did not come from `from_networkx`.

    Examples
    --------
    >>> import networkx as nx
    >>> from flowmodels import from_networkx, max_flow
    >>> pipes = nx.DiGraph([("s", "t", {"capacity": 0.5, "owner": "city"})])
    >>> to_networkx(max_flow(from_networkx(pipes)), floats=True).edges["s", "t"]
    {'capacity': 0.5, 'owner': 'city', 'arc': 0, 'flow': 0.5}
    """
    with needing("networkx"):
        import networkx
    network, flows = network_of(subject), flow_columns(subject)
    kept = Kept(network, as_given=as_given, flows=flows.get("flow"))
    require_given(kept, of_graph=True)
    if floats:
        plain_graphs.require_floats(network)
    for_algorithms = floats and not as_given
    nodes, on_nodes = _node_attributes(kept, for_algorithms=for_algorithms)
    edges, on_edges = _edge_attributes(kept, flows, for_algorithms=for_algorithms)

    ends = [side[kept.arcs] for side in (network.tails, network.heads)]
    if as_given:
        ends = [np.where(kept.is_twin, ends[1 - side], ends[side]) for side in (0, 1)]
    tails, heads = (list(map(network.nodes.__getitem__, side.tolist())) for side in ends)
    is_parallel = len(set(zip(tails, heads, strict=True))) < len(tails)
    kind = kept.given.graph_type if as_given else networkx.MultiDiGraph if is_parallel else networkx.DiGraph
    graph = kind()
    graph.graph.update(kept.given.attributes if kept.given.graph_type else {})
    if not as_given:
        graph.graph |= {"name": network.name, OURS: _written_settings(network, on_edges, on_nodes)}
    graph.add_nodes_from(zip(network.nodes, _records(nodes, network.node_count), strict=True))
    records, keys = _records(edges, len(tails)), kept.given.keys
    if graph.is_multigraph() and keys is not None:
        keys = list(map(plain_graphs.plain_value, keys)) if floats else keys
        for tail, head, row, data in zip(tails, heads, kept.rows.tolist(), records, strict=True):
            key = graph.add_edge(tail, head, None if graph.has_edge(tail, head, keys[row]) else keys[row])
            graph.edges[tail, head, key].update(data)
    else:
        graph.add_edges_from(zip(tails, heads, records, strict=True))
    if floats:
        graph, differences = make_solvable(graph, subject) if for_algorithms else (graph, [])
        graph, notes = plain_graphs.make_plain(graph, for_algorithms=for_algorithms)
        for note in (*differences, *notes):
            warnings.warn(note, stacklevel=2)
    return graph


def _written_settings(
    network: Network, on_edges: Mapping[str, bool], on_nodes: Mapping[str, bool]
) -> dict[str, Any]:
    settings = {
        "source": list(network.sources),
        "sink": list(network.sinks),
        "zones": list(network.zones),
        "problem": network.problem and str(network.problem),
    }
    settings |= {key: getattr(network, key) for key in question(network).keys() - {"problem"}}
    more = {"commodities": list(commodity_names(network)), "on edges": on_edges, "on nodes": on_nodes}
    return settings | {key: value for key, value in more.items() if value}


def _edge_attributes(
    kept: Kept, flows: Mapping[str, Any], *, for_algorithms: bool
) -> tuple[dict[Hashable, Any], dict[str, bool]]:
    """The columns, and which of them only come along."""
    net, table = kept.network, kept.given.arcs
    costs = ("cost", "length") if for_algorithms else ("cost",)
    ours = {"weight" if name in costs else name: column for name, column in arc_data(net).items()}
    if for_algorithms and net.maximize and "weight" in ours:
        ours["weight"] = -net.cost
    columns = kept.arc_columns(ours)
    for key in list(columns):
        if table.fields.get(key) in ENDS:
            del columns[key]
        elif for_algorithms and key not in ours and meaning(key) not in ("", table.fields.get(key)):
            make_way(columns, key)
    if not kept.as_given:
        if not all(type(place) is int for place in columns.get("arc", ())):
            make_way(columns, "arc")
        columns["arc"] = range(net.arc_count)
    columns |= kept.answer_columns(flows)
    if kept.is_undirected and flows:
        columns["flow_from"] = list(map(net.nodes.__getitem__, net.tails[kept.arcs].tolist()))
    return columns, carried([key for key in columns if key not in (*ours, *flows, "arc")], table)


def _node_attributes(kept: Kept, *, for_algorithms: bool) -> tuple[dict[Hashable, Any], dict[str, bool]]:
    net, table, columns = kept.network, kept.given.nodes, kept.node_columns()
    demands = [-net.ranges.get(node, supply) for node, supply in zip(net.nodes, net.supply, strict=True)]
    ours: dict[str, tuple[Any, Any]] = {"demand": (demands, 0), "capacity": (net.node_capacity, math.inf)}
    for commodity, name in commodity_names(net).items():
        own = net.commodities[commodity]
        ours[f"demand:{name}"] = [-own[node] if node in own else None for node in net.nodes], None
    for key in list(columns):
        if key in table.fields and for_algorithms and key not in ours:
            del columns[key]
        elif key not in table.fields and not kept.as_given and meaning(key, of_nodes=True):
            make_way(columns, key)
    stated = []
    for name, (values, usual) in ours.items():
        read_as = "node-capacity" if name == "capacity" else name
        theirs = columns[name] if table.fields.get(name) == read_as else [ABSENT] * net.node_count
        is_needed = [value != usual for value in values]
        if name == "demand" and net.nodes and states_only_zeros(net):
            is_needed[0] = True
        if kept.as_given:
            is_needed = (kept.replaced_nodes(read_as) & np.array(is_needed, bool)).tolist()
        if any(is_needed) or table.fields.get(name) == read_as:
            if table.fields.get(name) != read_as:
                make_way(columns, name)
            columns[name] = [
                value if needed or (old is not ABSENT and not kept.as_given) else old
                for value, needed, old in zip(values, is_needed, theirs, strict=True)
            ]
            stated.append(name)
    if net.positions and not kept.as_given:
        theirs = columns.get("pos", [ABSENT] * net.node_count)
        columns["pos"] = list(map(net.positions.get, net.nodes, theirs))
    others = [key for key in columns if key not in (*stated, "pos")]
    return columns, carried(others, table, of_nodes=True)


def _records(columns: Mapping[Hashable, Any], size: int) -> list[dict[Hashable, Any]]:
    records: list[dict[Hashable, Any]] = [{} for _ in range(size)]
    for key, column in columns.items():
        for record, value in zip(records, as_list(column), strict=True):
            if value is not ABSENT:
                record[key] = value
    return records
