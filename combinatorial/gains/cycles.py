"""Cancelling the flow-generating cycles, which turns them into excesses.

Cancelling them in any order can go on for ever, with ever smaller amounts. Here the nodes are admitted
one at a time, and the cycles through the newest are cancelled highest gain first. That leaves none among
the admitted nodes, and it ends: gains only fall, and while they stay the same, lengths only grow.
"""

from fractions import Fraction

from combinatorial.gains.labels import HighestGains
from combinatorial.gains.residual import GainResidual
from combinatorial.numbers import UNLIMITED, number_text
from combinatorial.steps import StepKind


def cancel_generating_cycles(residual: GainResidual) -> dict[int, Fraction]:
    """Return labels under which no edge gains, for the nodes that could reach the sink."""
    residual.trace.tick("cancelling flow-generating cycles")
    reaching_sink = residual.search(residual.sink, backwards=True, dead_ends=residual.sources)
    labels = dict.fromkeys(reaching_sink, Fraction(1))
    rank = {node: position for position, node in enumerate(labels)}
    admitted: set[int] = set()
    for node in labels:
        while node not in residual.sources and (cycle := _best_cycle(residual, node, labels, admitted)):
            _cancel(residual, cycle, rank)
        if node not in residual.sources:
            admitted.add(node)
    return labels


def _best_cycle(
    residual: GainResidual, node: int, labels: dict[int, Fraction], admitted: set[int]
) -> list[int]:
    """Raise labels until no edge out of `node` gains. If one still does, it starts the best cycle."""

    def worth(edge: int) -> Fraction:
        return residual.gain[edge] * labels[residual.head[edge]]

    edges = [edge for edge in residual.edges_out(node) if residual.head[edge] in labels]
    highest = max(map(worth, edges), default=labels[node])
    if highest <= labels[node]:
        return []
    back = HighestGains(residual, node, labels, admitted, worth=highest, rising=True)
    labels.update(back.labels)
    first = max(edges, key=worth)
    return [first, *back.path_from(residual.head[first])] if worth(first) > highest else []


def _cancel(residual: GainResidual, cycle: list[int], rank: dict[int, int]) -> None:
    """Fill the cycle, leaving what it generates at its node nearest the sink, which is of lowest `rank`."""
    residual.trace.counts["cycles"] += 1
    if any(residual.capacity[edge] is not UNLIMITED for edge in cycle):
        first = min(range(len(cycle)), key=lambda position: rank[residual.tail(cycle[position])])
        cycle = cycle[first:] + cycle[:first]
        residual.send(StepKind.CYCLE, "Flow-generating cycle", cycle, residual.bottleneck(cycle))
        return
    node = residual.tail(cycle[0])
    residual.sources[node] = cycle
    if narrator := residual.narrator:
        nodes = residual.nodes_of(cycle)
        text = (
            f"Flow-generating cycle {narrator.walk(nodes, cycle)}, gain "
            f"{number_text(residual.gain_of(cycle))}, has no limit: {narrator.name(node)} acts as a source"
        )
        narrator.tell(StepKind.CYCLE, text, nodes, cycle)
