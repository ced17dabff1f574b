"""NetworkX's flow functions, as it calls them for `backend="flowmodels"`.

The names, arguments, answers and exceptions are NetworkX's, and so is the way in which a graph is read:
a missing capacity is no limit, and only the attributes that the call names count.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from decimal import Decimal
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
from networkx.algorithms import flow as algorithms

from flowmodels.core.certificate import Status
from flowmodels.core.errors import EntryError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, exact_argument
from flowmodels.core.result import Result
from flowmodels.core.vector import Vector
from flowmodels.interop.edges import EdgeList, edge_list
from flowmodels.solving import functions

Flows: TypeAlias = dict[Hashable, dict[Hashable, Any]]
FlowFunction: TypeAlias = Callable[..., Any] | None

# On fewer arcs, plain Python is done before the LP is built.
_LP_FROM_ARCS = 200
# The arguments of each of NetworkX's algorithms. Only `residual` and `cutoff` can change the answer.
_ARGUMENTS = {
    algorithms.boykov_kolmogorov: {"residual", "cutoff"},
    algorithms.dinitz: {"residual", "cutoff"},
    algorithms.edmonds_karp: {"residual", "cutoff"},
    algorithms.preflow_push: {"residual", "global_relabel_freq"},
    algorithms.shortest_augmenting_path: {"residual", "cutoff", "two_phase"},
}
# NetworkX's tests that demand one particular optimal flow, where there are several.
_OTHER_OPTIMUM = dict.fromkeys(
    ("test_mincost.py::TestMinCostFlow::test_digraph1", "test_networksimplex.py::test_digraph1"),
    "several flows have the least cost of 150, and the test demands the one that NetworkX finds",
)


def convert_from_nx(graph: Any, **_: Any) -> Any:
    """Each call reads the graph afresh, so NetworkX has nothing to cache and no stale copy to warn of."""
    (getattr(graph, "__networkx_cache__", None) or {}).get("backends", {}).pop("flowmodels", None)
    return graph


def convert_to_nx(answer: Any, **_: Any) -> Any:
    return answer


def can_run(name: str, args: tuple[Any, ...], kwargs: Mapping[str, Any]) -> bool | str:
    given = (*args[4:5], kwargs.get("flow_func"))
    is_foreign = any(callable(function) and function not in _ARGUMENTS for function in given)
    return "only NetworkX can run a flow_func of your own" if is_foreign else True


def on_start_tests(items: Iterable[Any]) -> None:
    """NetworkX calls this when it runs its own tests on the backend."""
    import pytest

    for item in items:
        for test, reason in _OTHER_OPTIMUM.items():
            if item.nodeid.endswith(test):
                item.add_marker(pytest.mark.xfail(reason=reason, raises=AssertionError))


def maximum_flow(
    flowG: Any, _s: Any, _t: Any, capacity: Any = "capacity", flow_func: FlowFunction = None, **kwargs: Any
) -> tuple[Any, Flows]:
    found = _MaxFlow(flowG, _s, _t, capacity, **_options(flow_func, kwargs))
    flows = found.flows()
    return found.value, {u: {v: flows[u].get(v, 0) for v in heads} for u, heads in flowG.adjacency()}


def maximum_flow_value(
    flowG: Any, _s: Any, _t: Any, capacity: Any = "capacity", flow_func: FlowFunction = None, **kwargs: Any
) -> Any:
    return _MaxFlow(flowG, _s, _t, capacity, **_options(flow_func, kwargs)).value


def minimum_cut(
    flowG: Any, _s: Any, _t: Any, capacity: Any = "capacity", flow_func: FlowFunction = None, **kwargs: Any
) -> tuple[Any, tuple[set[Hashable], set[Hashable]]]:
    """A flow that stops at a cutoff shows no cut, so here the flow always goes on to its maximum."""
    options = _options(flow_func, kwargs, is_cut=True) | {"cutoff": None}
    found = _MaxFlow(flowG, _s, _t, capacity, is_reversed=True, **options)
    assert found.result.cut is not None
    sink_side = set(map(found.edges.nodes.__getitem__, found.result.cut.source_side))  # type: ignore[arg-type]
    return found.value, (set(flowG) - sink_side, sink_side)


def minimum_cut_value(
    flowG: Any, _s: Any, _t: Any, capacity: Any = "capacity", flow_func: FlowFunction = None, **kwargs: Any
) -> Any:
    return _MaxFlow(flowG, _s, _t, capacity, **_options(flow_func, kwargs, is_cut=True)).value


def network_simplex(
    G: Any, demand: Any = "demand", capacity: Any = "capacity", weight: Any = "weight"
) -> tuple[Any, Flows]:
    if not G.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for undirected type")
    if not len(G):
        raise nx.NetworkXError("graph has no nodes")
    return _min_cost(G, demand, capacity, weight, {})


def min_cost_flow(
    G: Any, demand: Any = "demand", capacity: Any = "capacity", weight: Any = "weight"
) -> Flows:
    return network_simplex(G, demand, capacity, weight)[1]


def min_cost_flow_cost(
    G: Any, demand: Any = "demand", capacity: Any = "capacity", weight: Any = "weight"
) -> Any:
    return network_simplex(G, demand, capacity, weight)[0]


def max_flow_min_cost(G: Any, s: Any, t: Any, capacity: Any = "capacity", weight: Any = "weight") -> Flows:
    """As in NetworkX, the other nodes keep their demands."""
    most = _MaxFlow(G, s, t, capacity).amount
    return _min_cost(G, "demand", capacity, weight, {s: -most, t: most})[1]


def _options(flow_func: FlowFunction, kwargs: Mapping[str, Any], *, is_cut: bool = False) -> dict[str, Any]:
    if flow_func is None:
        if kwargs:
            raise nx.NetworkXError(f"{min(kwargs)} is an argument of a flow_func, so name one")
        return {}
    if not callable(flow_func):
        raise nx.NetworkXError("flow_func has to be callable.")
    if is_cut and flow_func is algorithms.preflow_push and kwargs.get("cutoff") is not None:
        raise nx.NetworkXError("cutoff should not be specified.")
    if unknown := kwargs.keys() - _ARGUMENTS[flow_func]:
        raise TypeError(f"{flow_func.__name__}() got an unexpected keyword argument {min(unknown)!r}")
    if (kwargs.get("global_relabel_freq") or 0) < 0:
        raise nx.NetworkXError("global_relabel_freq must be nonnegative.")
    return {name: kwargs.get(name) for name in ("residual", "cutoff")}


class _MaxFlow:
    """NetworkX's cut has the smallest sink side, which is the smallest source side of the reversed graph."""

    def __init__(
        self,
        graph: Any,
        source: Any,
        sink: Any,
        capacity: Any,
        *,
        residual: Any = None,
        cutoff: Any = None,
        is_reversed: bool = False,
    ) -> None:
        for node in (source, sink):
            if node not in graph:
                raise nx.NetworkXError(f"node {node} not in graph")
        if source == sink:
            raise nx.NetworkXError("source and sink are the same node")
        if graph.is_multigraph():
            raise nx.NetworkXError("MultiGraph and MultiDiGraph not supported (yet).")
        edges = self.edges = edge_list(graph if residual is None else residual, both_ways=True)
        if residual is None:
            limits = _attribute(edges.attributes, capacity, math.inf)
        else:
            limits = _attribute(edges.attributes, "capacity", math.inf)
            limits = [math.inf if limit == residual.graph["inf"] else limit for limit in limits]
        self._type = _number_type(limits)
        tails, heads, terminals = edges.tails, edges.heads, list(map(edges.nodes.index, (source, sink)))
        if is_reversed:
            tails, heads, terminals = heads, tails, terminals[::-1]
        network = _network(edges, tails, heads, [0 if limit < 0 else limit for limit in limits])
        method = "preflow-highest" if network.arc_count < _LP_FROM_ARCS else "auto"
        self.result = functions.max_flow(network, *terminals, method=method)
        if self.result.status == Status.UNBOUNDED:
            raise nx.NetworkXUnbounded("Infinite capacity path, flow unbounded above.")
        if cutoff is not None and cutoff < self.amount:
            enough = max(math.ceil(cutoff) if self._type is int else cutoff, 0)
            self.result = functions.max_flow(
                network.replace(node_capacity={terminals[0]: enough}), *terminals
            )
        self.value = _as_type(Vector.of([self.amount]), self._type)[0]
        if residual is not None:
            self._write_on(residual)

    @property
    def amount(self) -> Number:
        return exact_argument("the value", self.result.value)

    def flows(self) -> Flows:
        return _flow_dict(self.edges, self.result, self._type)

    def _write_on(self, residual: Any) -> None:
        flows = self.flows()
        for tail, head, attributes in residual.edges(data=True):
            attributes["flow"] = flows[tail][head] - flows[head].get(tail, 0)
        residual.graph["flow_value"] = self.value


def _min_cost(
    graph: Any, demand: Any, capacity: Any, weight: Any, fixed: Mapping[Hashable, Number]
) -> tuple[Any, Flows]:
    """`fixed` demands take the place of the graph's own."""
    edges = edge_list(graph, both_ways=True)
    demands = _attribute(({} if node in fixed else graph.nodes[node] for node in edges.nodes), demand, 0)
    limits, costs = _attribute(edges.attributes, capacity, math.inf), _attribute(edges.attributes, weight, 0)
    amounts = _number_type([*demands, *limits])
    for node, own in fixed.items():
        demands[edges.nodes.index(node)] = own
    for infinity in (math.inf, -math.inf):
        if infinity in demands:
            raise nx.NetworkXError(f"node {edges.nodes[demands.index(infinity)]!r} has infinite demand")
        if infinity in costs:
            raise nx.NetworkXError(f"edge {edges.ends(costs.index(infinity))!r} has infinite weight")
    if (least := min(limits, default=0)) < 0:
        raise nx.NetworkXUnfeasible(f"edge {edges.ends(limits.index(least))!r} has negative capacity")
    supplies = [-own for own in demands]
    network = _network(edges, edges.tails, edges.heads, limits, cost=costs, supply=supplies)
    result = functions.min_cost_flow(network)
    if result.status == Status.INFEASIBLE:
        raise nx.NetworkXUnfeasible(
            "total node demand is not zero" if result.cause else "no flow satisfies all node demands"
        )
    if result.status == Status.UNBOUNDED:
        raise nx.NetworkXUnbounded("negative cycle with infinite capacity found")
    total = Vector.of([exact_argument("the cost", result.value)])
    return _as_type(total, _number_type([amounts(1), *costs]))[0], _flow_dict(edges, result, amounts)


def _attribute(records: Iterable[Mapping[Hashable, Any]], key: Any, default: float) -> list[Any]:
    """As Python's own numbers. NetworkX adds True as 1, and a float32 as the float that it equals."""
    values = [record.get(key, default) for record in records]
    if any(issubclass(kind, np.generic | bool) for kind in set(map(type, values))):
        values = [value.item() if isinstance(value, np.generic) else value for value in values]
        values = [int(value) if isinstance(value, bool) else value for value in values]
    return values


def _network(edges: EdgeList, tails: Any, heads: Any, capacity: list[Any], **more: Any) -> Network:
    try:
        return Network.from_arrays(tails, heads, capacity, nodes=range(len(edges.nodes)), **more)
    except EntryError as error:
        is_node = error.kind == "node"
        place = f"node {edges.nodes[error.position]!r}" if is_node else f"edge {edges.ends(error.position)!r}"
        raise nx.NetworkXError(f"{place}: {error.cause}") from None


def _number_type(numbers: list[Any]) -> type:
    """The type that sums of these numbers have. An infinity is never added."""
    kinds = set(map(type, numbers))
    if float in kinds and any(type(number) is float and math.isfinite(number) for number in numbers):
        return float
    return min(kinds - {int, float}, key=str, default=int)


def _as_type(numbers: Vector, kind: type) -> list[Any]:
    if issubclass(kind, float):
        return list(numbers.floats().tolist())
    if kind is Decimal:
        return [Decimal(above) / below for above, below in (n.as_integer_ratio() for n in numbers)]
    return numbers.tolist()


def _flow_dict(edges: EdgeList, result: Result, kind: type) -> Flows:
    assert result.flows is not None
    nodes, flows = edges.nodes, _as_type(result.flows, kind)
    found: Flows = {node: {} for node in nodes}
    rows, ends = list(found.values()), (edges.tails.tolist(), edges.heads.tolist())
    if edges.keys is None:
        for tail, head, flow in zip(*ends, flows, strict=True):
            rows[tail][nodes[head]] = flow
    else:
        for tail, head, key, flow in zip(*ends, edges.keys, flows, strict=True):
            rows[tail].setdefault(nodes[head], {})[key] = flow
    return found
