"""Turning a preflow into a flow, with nothing on useless paths and cycles."""

from collections.abc import Iterator
from fractions import Fraction
from math import inf

from combinatorial.gains.residual import GainResidual
from combinatorial.numbers import Number
from combinatorial.shortest_paths.bellman_ford import correct_labels
from combinatorial.steps import StepKind


def recover_flow(residual: GainResidual) -> None:
    """Balance every inner node. The value does not fall."""
    residual.trace.tick("removing useless flow")
    for source, cycle in residual.sources.items():
        if cycle and residual.excess[source] < 0:
            amount = -residual.excess[source] / (residual.gain_of(cycle) - 1)
            residual.send(StepKind.CYCLE, "Generate the flow that was used, on the cycle", cycle, amount)
    while cycle := _useless_cycle(residual):
        residual.trace.counts["returns"] += 1
        residual.send(
            StepKind.RETREAT, "Undo the useless cycle", cycle, residual.bottleneck(cycle, undoing=True)
        )
    for node in range(residual.graph.node_count):
        while _supply_sent(residual, node) < 0:
            _return_surplus(residual, node)


def _reverse_edges(residual: GainResidual, node: int) -> list[int]:
    """The edges that take back what arrives at `node` beyond the base flow."""
    return [edge for edge in residual.out[node] if residual.undoable(edge)]


def _supply_sent(residual: GainResidual, node: int) -> Number:
    """How much of its own supply a node has sent. It is negative if the node keeps what others sent."""
    graph = residual.graph
    return inf if node in (graph.source, graph.sink) else graph.supply[node] - residual.excess[node]


def _return_surplus(residual: GainResidual, start: int) -> None:
    """Follow flow backwards to where it came from: a supply, or a cycle that generated it."""
    residual.trace.tick()
    residual.trace.counts["returns"] += 1
    walk: list[int] = []
    node, position = start, {}
    while node not in position and _supply_sent(residual, node) <= 0:
        position[node] = len(walk)
        walk.append(_reverse_edges(residual, node)[0])
        node = residual.head[walk[-1]]
    split = position.get(node, len(walk))
    path, cycle = walk[:split], walk[split:]
    absorbed = 1 - residual.gain_of(cycle)
    limit = residual.bottleneck(cycle, undoing=True) * absorbed if cycle else _supply_sent(residual, node)
    amount = min(-_supply_sent(residual, start), residual.bottleneck(path, undoing=True))
    gain = residual.gain_of(path)
    if amount * gain > limit:
        amount = limit / gain
    if path:
        residual.send(StepKind.RETREAT, "Return excess along", path, amount)
    if cycle:
        residual.send(StepKind.RETREAT, "Return excess round", cycle, amount * gain / absorbed)


def _useless_cycle(residual: GainResidual) -> list[int]:
    """The edges that undo a cycle of flow whose gain is at most 1, if there is one.

    Of two walks with the same gain the longer counts as better, which exposes a cycle of gain 1 too.
    """

    def extensions(node: int, label: tuple[Fraction, int]) -> Iterator[tuple[int, int, tuple[Fraction, int]]]:
        for edge in _reverse_edges(residual, node):
            yield edge, residual.head[edge], (label[0] / residual.gain[edge], label[1] - 1)

    labels = dict.fromkeys(_upstream_of_cycles(residual), (Fraction(1), 0))
    return correct_labels(labels, extensions, residual.trace)


def _upstream_of_cycles(residual: GainResidual) -> list[int]:
    """The nodes from which flow leads to a cycle of flow."""
    leaving = [0] * residual.graph.node_count
    for edge, head in enumerate(residual.head):
        leaving[head] += residual.undoable(edge) > 0
    ends = [node for node, count in enumerate(leaving) if not count]
    for node in ends:
        for edge in _reverse_edges(residual, node):
            leaving[residual.head[edge]] -= 1
            if not leaving[residual.head[edge]]:
                ends.append(residual.head[edge])
    return [node for node, count in enumerate(leaving) if count]
