"""Graphs that NetworkX can save, and on which its own algorithms find the same optimum."""

import itertools
import json
import math
import re
from collections import Counter
from collections.abc import Callable, Hashable
from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np

from flowmodels.core.editing import one_way_nodes
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import to_float
from flowmodels.core.result import Result
from flowmodels.core.text import listed
from flowmodels.interop.arrays import network_of
from flowmodels.interop.given import OURS
from flowmodels.models.table import model_named
from flowmodels.solving.functions import min_cost_flow

ROLES = ("source", "sink", "zones")
# On a larger graph, trying NetworkX's algorithms would take too long.
_TRIED_UP_TO_EDGES = 1000
_STEPS_FOR_AN_EDGE = 500
_AGREEMENT = 1e-12
# A grid coarser than this, beside the smallest number that is moved onto it, is warned of.
_COARSE = 1e-6


def require_floats(network: Network) -> None:
    obstacles = {
        "uncertain numbers": network.uncertainty != "crisp",
        "supplies that are ranges": network.ranges,
        "commodities": network.commodities,
    }
    if found := [name for name, is_there in obstacles.items() if is_there]:
        raise InputError(
            f"plain floats cannot hold {listed(found)}; leave floats out, or save the network with write()"
        )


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


def make_plain(graph: Any, subject: Network | Result, *, for_algorithms: bool) -> tuple[Any, list[str]]:
    """From a graph with exact numbers, which it changes. The second part has any notes."""
    import networkx

    net, notes = network_of(subject), []
    if for_algorithms:
        notes = _differences(subject)
        for *_, data in graph.edges(data=True):
            if data.get("capacity") == math.inf:
                del data["capacity"]
        if not model_named(subject.problem).finds_routes:
            if graph.is_multigraph() and not net.has_supplies:
                graph = _without_parallel_edges(graph)
            if not _are_floats_enough(graph, subject):
                notes += _move_to_grid(graph, net)
    if isinstance(graph.graph.get(OURS), dict):
        _settings_as_text(graph.graph, for_algorithms=for_algorithms)
    for _, data in graph.nodes(data=True):
        if (point := data.get("pos")) is not None and np.shape(point) == (2,) and not {"x", "y"} & set(data):
            data["x"], data["y"] = data.pop("pos")
    for data in (graph.graph, *graph.nodes.values(), *(edge[-1] for edge in graph.edges(data=True))):
        plain = {_gml_key(key): new for key, value in data.items() if (new := _plain(value)) is not None}
        data.clear()
        data.update(plain)
    if odd := {node: name for node in graph if (name := _plain_name(node)) is not node}:
        names = [odd.get(node, node) for node in graph]
        if len(set(names)) < len(names):
            raise InputError(f"two nodes would both be written as {Counter(names).most_common(1)[0][0]!r}")
        graph = networkx.relabel_nodes(graph, odd)
    return graph, notes


def _settings_as_text(attributes: dict[str, Any], *, for_algorithms: bool) -> None:
    settings = dict(attributes[OURS])
    for role in ROLES:
        nodes = settings.get(role, ())
        settings[role] = [str(_plain_name(node)) for node in nodes]
        if role != "zones":
            attributes[role] = nodes[0] if len(nodes) == 1 else None
    for side in settings.keys() & {"on edges", "on nodes"}:
        settings[side] = {_gml_key(key): is_noted for key, is_noted in settings[side].items()}
    if for_algorithms:
        settings |= {"missing capacity": "unlimited", "maximize": False}
    # As attributes of their own, these are understood by `read` too.
    attributes |= {key: settings.get(key) for key in ("problem", "allow", "amount")}
    attributes["maximize"] = settings.get("maximize") or None
    attributes[OURS] = json.dumps(settings, default=str)


def _gml_key(key: Hashable) -> str:
    """GML allows only letters, digits and underscores, and a letter first."""
    text = re.sub(r"[^0-9A-Za-z_]", lambda odd: "_" if odd[0].isascii() else f"u{ord(odd[0]):x}", str(key))
    return text if text[:1].isalpha() else f"key_{text}"


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if value is None or type(value) in (bool, int, str):
        return value
    if not isinstance(value, Real) and not hasattr(value, "as_integer_ratio"):
        return str(value)
    number = to_float(value)
    if isinstance(value, Fraction) and (math.isinf(number) or (value and not number)):
        raise InputError("some numbers are beyond the range of floats; leave floats out to keep them exact")
    return None if math.isnan(number) else number if math.isfinite(number) else str(number)


def _plain_name(node: Any) -> Any:
    if type(node) in (str, int, float) or (type(node) is tuple and all(_plain_name(n) is n for n in node)):
        return node
    if isinstance(node, tuple):
        return tuple(map(_plain_name, node))
    return _plain_name(node.item()) if isinstance(node, np.generic) else str(node)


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
        _plain(number := data[key]) == number and number * 2**20 % 1 == 0 for data, key in _entries(graph)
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
        data[key] = _plain(data[key])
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
