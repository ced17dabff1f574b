"""The cut of theorem 4.3, and whether it is one."""

from collections.abc import Sequence
from dataclasses import replace

from combinatorial.graph import Graph, Number
from combinatorial.papers.common import cut_prices, total
from combinatorial.papers.path_reduction.loading import Loading
from combinatorial.steps import Step, StepKind
from combinatorial.text import number_text


def cut_step(graph: Graph, loading: Loading, prices: Sequence[Number]) -> Step:
    """`prices` are 0 on the nodes that augmenting paths reach."""
    chosen = _one_saturated_arc_a_path(graph, loading)
    value = total(route.amount for route in loading.routes)
    text = f"Theorem 4.3: a saturated arc from each path gives {_written(graph, chosen)}"
    sink = graph.terminals[1]
    if not prices[sink]:
        text += (
            f". It is no cut of capacity {number_text(value)}, and there is none: the flow is not a maximum"
        )
        return Step(StepKind.CUT, text, arcs=chosen, details={"minimum": False})
    nearest = tuple(
        arc
        for arc, flow in enumerate(loading.flows)
        if flow and prices[graph.tails[arc]] < prices[graph.heads[arc]]
    )
    without = list(graph.capacity)
    for arc in chosen:
        without[arc] = 0
    beyond = cut_prices(replace(graph, capacity=without), [0] * graph.arc_count)
    if beyond[sink] and sum(graph.capacity[arc] for arc in chosen) == value:
        text += f", a minimum cut of capacity {number_text(value)}"
        text += f"; so is {_written(graph, nearest)}" if set(nearest) != set(chosen) else ""
        prices = beyond
    else:
        text += (
            f", which is no minimum cut; {_written(graph, nearest)} is one, of capacity {number_text(value)}"
        )
        chosen = nearest
    side = tuple(name for name, price in zip(graph.names, prices, strict=True) if not price)
    return Step(StepKind.CUT, text, side, chosen, value, details={"minimum": True})


def _one_saturated_arc_a_path(graph: Graph, loading: Loading) -> tuple[int, ...]:
    """An arc that the path fills alone (P2) if there is one, else one that it fills with others (P1)."""
    chosen: dict[int, None] = {}
    for route in loading.routes:
        saturated = [arc for arc in route.arcs if loading.flows[arc] == graph.capacity[arc]]
        if not any(arc in chosen for arc in saturated):
            chosen[min(saturated, key=graph.capacity.__getitem__)] = None
    return tuple(chosen)


def _written(graph: Graph, arcs: Sequence[int]) -> str:
    pairs = (f"({graph.names[graph.tails[arc]]}, {graph.names[graph.heads[arc]]})" for arc in arcs)
    return "{" + ", ".join(pairs) + "}"
