"""Phase 1 with gains: a flow that meets the lower bounds, or prices which show that there is none.

With every arc at its lower bound, some nodes are short and some have a surplus. Gains do not keep the two
totals equal, so they are mended one after the other. A maximum flow in the residual network fills the
shortages, from the terminals, the excesses and the flow-generating cycles. The same in the mirrored network,
where every edge runs backwards, passes the surpluses on. Neither makes a new shortage or surplus.
"""

from collections.abc import Callable, Sequence
from math import inf

from combinatorial.gains.residual import GainResidual
from combinatorial.graph import Graph
from combinatorial.numbers import Number, number_text, simplest
from combinatorial.outcome import Outcome
from combinatorial.steps import StepKind


def meet_lower_bounds(residual: GainResidual, maximise: Callable[..., Outcome]) -> Outcome | None:
    """Make the flow feasible, with the algorithm `maximise`; or else return the `infeasible` outcome."""
    if not any(residual.graph.lower):
        return None
    for mirrored in (False, True):
        if infeasible := _restore_balance(residual, maximise, mirrored=mirrored):
            return infeasible
    residual.base = list(residual.flows)
    return None


def _restore_balance(
    residual: GainResidual, maximise: Callable[..., Outcome], *, mirrored: bool
) -> Outcome | None:
    graph = residual.graph
    # A node may end with any excess from 0 up to its supply.
    spare = [
        0 if node in (graph.source, graph.sink) else graph.supply[node] - excess if mirrored else excess
        for node, excess in enumerate(residual.excess)
    ]
    if not (needs := {node: -amount for node, amount in enumerate(spare) if amount < 0}):
        return None
    residual.trace.tick("finding a feasible flow")
    edges = [edge for edge, capacity in enumerate(residual.capacity) if capacity]
    outcome = maximise(_auxiliary(residual, edges, spare, mirrored), trace=residual.trace.silent())
    flows = zip(edges, outcome.flows, strict=False)
    changes = residual.changes_from(
        (edge, flow / residual.gain[edge] if mirrored else flow) for edge, flow in flows
    )
    residual.apply(changes)
    what = "pass on the surplus" if mirrored else "fill the shortage"
    if narrator := residual.narrator:
        listed = ", ".join(f"{narrator.name(node)} ({number_text(need)})" for node, need in needs.items())
        text = f"Find a feasible flow: {what} at {listed}. The change: {residual.written(changes) or 'none'}"
        changed = [2 * arc for arc in changes]
        narrator.tell(StepKind.PHASE, text, needs, changed, changes=changes, phase="feasibility")
    assert outcome.value is not None
    if not (missing := sum(needs.values()) - outcome.value):
        return None
    prices = [-price if mirrored else price for price in outcome.prices[: graph.node_count]]
    if narrator:
        text = f"Infeasible: no flow can {what}, and at least {number_text(missing)} of it remains"
        labels = {node: price for node, price in enumerate(prices) if price}
        narrator.tell(StepKind.RESULT, text, labels, amount=simplest(missing), labels=labels)
    return Outcome("infeasible", prices=prices)


def _auxiliary(residual: GainResidual, edges: list[int], spare: Sequence[Number], mirrored: bool) -> Graph:
    """These edges, with the two terminals as one source, and an arc from each node in need to a new sink."""
    source, sink = residual.sink, residual.node_count
    merged = [source if node == residual.graph.source else node for node in range(sink)]
    arcs: list[tuple[int, int, Number, Number]] = []
    for edge in edges:
        capacity = residual.capacity[edge]
        if mirrored and capacity != inf:
            capacity *= residual.gain[edge]
        way = edge ^ mirrored
        arcs.append((merged[residual.tail(way)], merged[residual.head[way]], capacity, residual.gain[way]))
    arcs += [(node, sink, -amount, 1) for node, amount in enumerate(spare) if amount < 0]
    tails, heads, limits, gains = zip(*arcs, strict=True)
    supply = [*(max(amount, 0) for amount in spare), 0]
    return Graph(sink + 1, tails, heads, limits, source, sink, gain=gains, supply=supply)
