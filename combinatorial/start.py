"""A flow that an algorithm is given to go on from."""

from collections.abc import Sequence

from combinatorial.graph import Graph
from combinatorial.narrator import Narrator
from combinatorial.numbers import Number, number_text
from combinatorial.steps import StepKind


class UselessStartError(Exception):
    """It is quicker to start anew than to go on from an earlier optimum. The message says why."""


def begin_from(graph: Graph, start: Sequence[Number], narrator: Narrator | None) -> None:
    """Tell it as a step. Raises `ValueError` unless it is a feasible flow in exact numbers."""
    graph.require_amounts("start", start)
    excess = list(graph.supply)
    for arc, (lower, flow, capacity) in enumerate(zip(graph.lower, start, graph.capacity, strict=True)):
        if not lower <= flow <= capacity:
            bounds = f"{number_text(lower)} to {number_text(capacity)}"
            raise ValueError(f"start[{arc}] is {number_text(flow)}, outside its arc's bounds, {bounds}")
        excess[graph.tails[arc]] -= flow
        excess[graph.heads[arc]] += flow * graph.gain[arc]
    for node, left in enumerate(excess):
        # On the way to a sink, a node need not send all of its supply.
        may_keep = 0 if graph.sink is None else graph.supply[node]
        if not 0 <= left <= may_keep and node not in (graph.source, graph.sink):
            raise ValueError(
                f"start is not a flow: node {graph.names[node]} has an excess of {number_text(left)}"
            )
    if narrator and any(start):
        edges, changes = [2 * arc for arc, flow in enumerate(start) if flow], dict(enumerate(start))
        narrator.tell(
            StepKind.PHASE, "Start from the given flow", edges=edges, changes=changes, phase="start"
        )
