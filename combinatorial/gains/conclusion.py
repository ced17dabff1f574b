"""The evidence with which a run ends: prices, or a ray."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from combinatorial.gains.proper import make_proper
from combinatorial.gains.residual import GainResidual
from combinatorial.graph import Graph, Number
from combinatorial.outcome import Outcome, Route
from combinatorial.residual import simplest
from combinatorial.steps import StepKind
from combinatorial.text import number_text


def flooded_nodes(residual: GainResidual) -> dict[int, int | None]:
    """The nodes that can get any amount, each with the unlimited edge by which it comes from a well."""
    reached_by: dict[int, int | None] = dict.fromkeys(residual.wells)
    queue = list(reached_by)
    for node in queue:
        for edge in filter(residual.is_unlimited, residual.out[node]):
            if residual.head[edge] not in reached_by:
                reached_by[residual.head[edge]] = edge
                queue.append(residual.head[edge])
    return reached_by


def prices_from(residual: GainResidual, labels: Mapping[int, Fraction]) -> list[Number]:
    """A unit is worth its highest gain to the sink, and nothing where any amount is to be had."""
    flooded = flooded_nodes(residual)
    nodes = range(residual.graph.node_count)
    return [0 if node in flooded else simplest(labels.get(node, 0)) for node in nodes]


def upper_bound(graph: Graph, prices: Sequence[Number]) -> Number:
    """What no flow's value exceeds: the worth of the supplies, and of every profitable arc when full."""
    bound = sum(graph.supply[node] * price for node, price in enumerate(prices) if node != graph.sink)
    for tail, head, gain, capacity in zip(graph.tails, graph.heads, graph.gain, graph.capacity, strict=True):
        if (profit := gain * prices[head] - prices[tail]) > 0:
            bound += capacity * profit
    return simplest(bound)


def conclude(residual: GainResidual, labels: Mapping[int, Fraction], routes: Sequence[Route] = ()) -> Outcome:
    make_proper(residual)
    prices, value = prices_from(residual, labels), residual.value
    bound = upper_bound(residual.graph, prices)
    flows = list(map(simplest, residual.flows))
    notes = [] if value == bound else [f"The prices prove that no flow exceeds {number_text(bound)}."]
    if narrator := residual.narrator:
        text = f"flow into {narrator.name(residual.sink)}: {number_text(value)}"
        text = f"Feasible {text}. {notes[0]}" if notes else f"Maximum {text}"
        narrator.tell(StepKind.RESULT, text, amount=value, labels=dict(enumerate(prices)), bound=bound)
    return Outcome("feasible" if notes else "optimal", value, flows, prices, routes=routes, notes=notes)


def unbounded(residual: GainResidual) -> Outcome | None:
    """The outcome if unlimited arcs lead from a well to the sink."""
    reached_by = flooded_nodes(residual)
    if residual.sink not in reached_by:
        return None
    node, path = residual.sink, []
    while (edge := reached_by[node]) is not None:
        path.append(edge)
        node = residual.tail(edge)
    path.reverse()
    cycle = residual.wells[node]
    ray = residual.changes_along(path, residual.gain_of(cycle) - 1 if cycle else 1)
    for arc, amount in residual.changes_along(cycle, 1).items():
        ray[arc] = ray.get(arc, 0) + amount
    make_proper(residual)
    if narrator := residual.narrator:
        walk = cycle + path
        nodes = residual.nodes_of(walk)
        text = f"Unbounded: no arc of {narrator.walk(nodes, walk)} has a limit"
        narrator.tell(StepKind.RESULT, text, nodes=nodes, edges=walk)
    flows = list(map(simplest, residual.flows))
    return Outcome("unbounded", flows=flows, ray={arc: simplest(amount) for arc, amount in ray.items()})
