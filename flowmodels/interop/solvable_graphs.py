"""Graphs on which NetworkX's own algorithms find the same optimum."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Hashable
from fractions import Fraction
from typing import Any

from flowmodels.core.editing import one_way_nodes
from flowmodels.core.network import Network
from flowmodels.core.result import Result
from flowmodels.core.text import listed
from flowmodels.interop.arrays import network_of
from flowmodels.interop.plain_graphs import plain_value
from flowmodels.models.table import model_named
from flowmodels.solving.functions import min_cost_flow

# On a larger graph, trying NetworkX's algorithms would take too long.
_TRIED_UP_TO_EDGES = 1000
_STEPS_FOR_AN_EDGE = 500
_AGREEMENT = 1e-12
# A grid coarser than this, beside the smallest number that is moved onto it, is warned of.
_COARSE = 1e-6


def _differences(subject: Network | Result) -> list[str]:
    """Why NetworkX's algorithms would answer another question on the graph."""
    net = network_of(subject)
    model = subject.instance if isinstance(subject, Result) else model_named(net.problem or "min-cost")
    unknown = {
        "lower bounds": not net.lower.is_all(0),
        "gains": net.has_gains,
        "fixed costs or minimum loads": net.has_charges,
        "node capacities": net.node_capacity.is_limited().any(),
        "zones": net.zones,
        "supplies or demands that are only limits": net.has_supplies
        and (net.allow or not model.meets_supplies or (model.is_tableau and net.supply.total() != 0)),
        "an amount to deliver": net.amount is not None,
        "several sources or sinks": not net.has_supplies
        and max(len(subject.sources), len(subject.sinks)) > 1,
    }
    notes = []
    if found := [name for name, is_there in unknown.items() if is_there]:
        notes.append(f"NetworkX's algorithms do not know of {listed(found)}, so their optimum may differ.")
    if net.maximize:
        notes.append("NetworkX minimises, so each weight is minus the profit, and so is its optimum.")
    return notes


def make_solvable(graph: Any, subject: Network | Result) -> tuple[Any, list[str]]:
    """From a graph with exact numbers, which it changes. The second part has any notes."""
    net, notes = network_of(subject), _differences(subject)
    for *_, data in graph.edges(data=True):
        if data.get("capacity") == math.inf:
            del data["capacity"]
    if not model_named(subject.problem).finds_routes:
        if graph.is_multigraph() and not net.has_supplies:
            graph = _without_parallel_edges(graph)
        if not _are_floats_enough(graph, subject):
            notes += _move_to_grid(graph, net)
    return graph, notes


def _without_parallel_edges(multigraph: Any) -> Any:
    """NetworkX's maximum flows refuse them, so each but the first passes through a node of its own."""
    import networkx

    graph = networkx.DiGraph()
    graph.graph.update(multigraph.graph)
    graph.add_nodes_from(multigraph.nodes(data=True))
    for tail, head, data in multigraph.edges(data=True):
        if graph.has_edge(tail, head):
            middle = f"arc {data['arc']}"
            while middle in graph:
                middle += "'"
            onward = {"flow": data["flow"] * data.get("gain", 1)} if "flow" in data else {}
            graph.add_edges_from([(tail, middle, data), (middle, head, onward)])
        else:
            graph.add_edges_from([(tail, head, data)])
    return graph


def _entries(graph: Any) -> list[tuple[dict[Hashable, Any], str]]:
    """Where the numbers are that NetworkX's algorithms read."""
    edges = [(data, key) for *_, data in graph.edges(data=True) for key in ("capacity", "weight")]
    nodes = [(data, "demand") for data in graph.nodes.values()]
    return [(data, key) for data, key in (*edges, *nodes) if key in data]


def _are_floats_enough(graph: Any, subject: Network | Result) -> bool:
    """NetworkX compares floats exactly. Rounding can make it miss the optimum, or pivot for ever."""
    import networkx

    if all(
        plain_value(number := data[key]) == number and number * 2**20 % 1 == 0
        for data, key in _entries(graph)
    ):
        return True
    net = network_of(subject)
    ends = subject.sources or one_way_nodes(net, "source"), subject.sinks or one_way_nodes(net, "sink")
    has_costs = subject.instance.has_costs if isinstance(subject, Result) else not net.cost.is_all(0)
    balances = net.has_supplies or net.problem == "circulation"
    balances |= isinstance(subject, Result) and not subject.sinks
    if graph.number_of_edges() > _TRIED_UP_TO_EDGES or not (balances or all(ends)):
        return False
    trial, steps = graph.copy(), itertools.count(-_STEPS_FOR_AN_EDGE * (graph.number_of_edges() + 1))

    class Counted(float):
        """Pricing an arc subtracts from its weight."""

        def __sub__(self, other: float) -> float:
            if next(steps) > 0:
                raise TimeoutError
            return float(self) - other

    def optimum(of: Any) -> Any:
        try:
            if balances:
                return networkx.min_cost_flow_cost(of)
            if has_costs:
                return networkx.cost_of_flow(of, networkx.max_flow_min_cost(of, ends[0][0], ends[1][0]))
            return networkx.maximum_flow(of, ends[0][0], ends[1][0])[0]
        except networkx.NetworkXException:
            return None

    for data, key in _entries(trial):
        data[key] = plain_value(data[key])
    for *_, data in trial.edges(data=True):
        data["weight"] = Counted(data.get("weight", 0))
    try:
        rounded, exact = optimum(trial), optimum(graph)
    except (TimeoutError, ValueError, LookupError):
        return False
    return rounded is exact if None in (rounded, exact) else math.isclose(rounded, exact, rel_tol=_AGREEMENT)


def _move_to_grid(graph: Any, net: Network) -> list[str]:
    """Onto multiples of a power of two, so fine that NetworkX's sums of floats are exact.

    Capacities and weights go up, which loses no flow and makes no cycle negative. Demands follow the paths
    of a feasible flow, each rounded down, so that they balance and can still be met.
    """
    entries = _entries(graph)
    largest = 16 * sum(abs(data[key]) for data, key in entries)
    step = Fraction(2) ** min(math.ceil(largest).bit_length() - 53, 0)

    def on_grid(number: Any, rounding: Callable[[Any], int]) -> Any:
        return number if type(number) is int else rounding(number / step) * step

    moved = [(data, key) for data, key in entries if data[key] % step]
    smallest = min((abs(data[key]) for data, key in moved), default=math.inf)
    for data, key in moved:
        data[key] = data[key] if key == "demand" else on_grid(data[key], math.ceil)
    if any(key == "demand" for _, key in moved):
        nodes = range(net.node_count)
        bare = Network.from_arrays(net.tails, net.heads, net.capacity, nodes=nodes, supply=net.supply)
        found = min_cost_flow(bare.altered(supply_is_float=net.supply_is_float))
        demands: Counter[Any] = Counter()
        for path in found.paths:
            demands[path.nodes[0]] -= on_grid(path.flow, math.floor)
            demands[path.nodes[-1]] += on_grid(path.flow, math.floor)
        for node, demand in demands.items():
            graph.nodes[net.nodes[node]]["demand"] = demand
    if step <= _COARSE * smallest:
        return []
    return [f"So that NetworkX adds them exactly, decimals were moved to multiples of {float(step):.2g}."]
