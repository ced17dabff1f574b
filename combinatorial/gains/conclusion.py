"""The evidence with which a run ends: prices, or a ray."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from combinatorial.gains.recovery import recover_flow
from combinatorial.gains.residual import GainResidual
from combinatorial.graph import Graph
from combinatorial.numbers import UNLIMITED, Number, number_text, simplest
from combinatorial.outcome import Outcome, Route
from combinatorial.steps import StepKind


def prices_from(residual: GainResidual, labels: Mapping[int, Fraction]) -> list[Number]:
    """A unit is worth its highest gain to the sink, and nothing where any amount is to be had."""
    unlimited = residual.search(*residual.sources, delta=UNLIMITED)
    nodes = range(residual.graph.node_count)
    return [0 if node in unlimited else simplest(labels.get(node, 0)) for node in nodes]


def upper_bound(graph: Graph, prices: Sequence[Number]) -> Number:
    """What no flow's value exceeds: the worth of the supplies, and of every arc at its better bound."""
    bound = sum(graph.supply[node] * price for node, price in enumerate(prices) if node != graph.sink)
    for arc, (tail, head, gain) in enumerate(zip(graph.tails, graph.heads, graph.gain, strict=True)):
        profit = gain * prices[head] - prices[tail]
        bound += (graph.capacity if profit > 0 else graph.lower)[arc] * profit
    return simplest(bound)


def conclude(residual: GainResidual, labels: Mapping[int, Fraction], routes: Sequence[Route] = ()) -> Outcome:
    recover_flow(residual)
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
    """The outcome if unlimited arcs lead from a source to the sink."""
    reached_by = residual.search(*residual.sources, delta=UNLIMITED)
    if residual.sink not in reached_by:
        return None
    path = residual.path_to(residual.sink, reached_by)
    cycle = residual.sources[residual.tail(path[0]) if path else residual.sink]
    ray = residual.changes_along(path, residual.gain_of(cycle) - 1 if cycle else 1)
    for arc, amount in residual.changes_along(cycle, 1).items():
        ray[arc] = ray.get(arc, 0) + amount
    recover_flow(residual)
    if residual.narrator:
        residual.narrator.tell_unbounded(residual.nodes_of(cycle + path), cycle + path)
    flows = list(map(simplest, residual.flows))
    return Outcome("unbounded", flows=flows, ray={arc: simplest(amount) for arc, amount in ray.items()})
