"""The cut of theorem 4.3, and whether it is one."""

from collections.abc import Sequence
from dataclasses import replace

from combinatorial.graph import Graph
from combinatorial.narrator import Narrator
from combinatorial.numbers import Number, number_text
from combinatorial.papers.path_reduction.path_flows import PathFlows
from combinatorial.residual import Residual
from combinatorial.steps import StepKind


def tell_cut(narrator: Narrator, path_flows: PathFlows, prices: Sequence[Number]) -> None:
    """`prices` are 0 on the nodes that augmenting paths reach."""
    graph, value = narrator.graph, path_flows.value
    chosen, sink = _one_saturated_arc_a_path(graph, path_flows), graph.terminals[1]
    text = f"Theorem 4.3: a saturated arc from each path gives {_written(graph, chosen)}"
    of_value = f"of capacity {number_text(value)}"
    if not prices[sink]:
        text += f". This is not a cut {of_value}. No such cut exists, so the flow is not a maximum"
        narrator.record(StepKind.CUT, text, arcs=chosen, details={"minimum": False})
        return
    leaving, _ = graph.crossing({node for node, price in enumerate(prices) if not price})
    nearest = tuple(arc for arc in leaving if path_flows.flows[arc])
    without = list(graph.capacity)
    for arc in chosen:
        without[arc] = 0
    beyond = Residual(replace(graph, capacity=without), graph.lower).cut_prices()
    if beyond[sink] and sum(graph.capacity[arc] for arc in chosen) == value:
        text += f", a minimum cut {of_value}"
        text += f"; so is {_written(graph, nearest)}" if set(nearest) != set(chosen) else ""
        prices = beyond
    else:
        text += f", which is not a minimum cut; {_written(graph, nearest)} is a minimum cut {of_value}"
        chosen = nearest
    side = [node for node, price in enumerate(prices) if not price]
    narrator.record(StepKind.CUT, text, side, arcs=chosen, amount=value, details={"minimum": True})


def _one_saturated_arc_a_path(graph: Graph, path_flows: PathFlows) -> tuple[int, ...]:
    """An arc that the path fills alone (P2) if there is one, else one that it fills with others (P1)."""
    chosen: dict[int, None] = {}
    for route in path_flows.routes:
        saturated = [arc for arc in route.arcs if path_flows.flows[arc] == graph.capacity[arc]]
        if not any(arc in chosen for arc in saturated):
            chosen[min(saturated, key=graph.capacity.__getitem__)] = None
    return tuple(chosen)


def _written(graph: Graph, arcs: Sequence[int]) -> str:
    pairs = (f"({graph.names[graph.tails[arc]]}, {graph.names[graph.heads[arc]]})" for arc in arcs)
    return "{" + ", ".join(pairs) + "}"
