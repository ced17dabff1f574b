"""Truemper's algorithm: all highest-gain paths at once, by preflow-push."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import inf

from combinatorial.gains.conclusion import conclude, prices_from, unbounded, upper_bound
from combinatorial.gains.cycles import cancel_generating_cycles
from combinatorial.gains.labels import label_from_sink
from combinatorial.gains.residual import GainResidual
from combinatorial.graph import Graph
from combinatorial.max_flow.preflows.fifo import preflow_fifo
from combinatorial.numbers import Number, number_text, simplest
from combinatorial.outcome import Outcome
from combinatorial.steps import StepKind
from combinatorial.trace import Trace


def gain_preflow(
    graph: Graph, *, tolerance: Number = 0, start: Sequence[Number] | None = None, trace: Trace | None = None
) -> Outcome:
    """A maximum flow with gains, as a series of ordinary maximum flows.

    Once the flow-generating cycles are cancelled, each round measures flow by what it can become at the
    sink. The highest-gain paths then have gain 1, and preflow-push fills them all. Every round lowers the
    label of each node with an excess, so the run ends, though not in polynomial time.

    With a `tolerance` ξ it stops once the prices prove the value to be at least 1 - ξ of the optimum.
    The status is then `feasible`.

    >>> cycle = Graph(3, [0, 1, 1], [1, 0, 2], [5, 9, 8], sink=2, gain=[3, 1, Fraction(1, 2)])
    >>> gain_preflow(cycle).value
    4
    """
    if not 0 <= tolerance < 1:
        raise ValueError("the tolerance must be at least 0 and less than 1")
    share = 1 - Fraction(str(tolerance) if isinstance(tolerance, float) else tolerance)
    residual = GainResidual(graph, "gain_preflow", trace or Trace(), start)
    labels = cancel_generating_cycles(residual)
    if outcome := unbounded(residual):
        return outcome
    while True:
        residual.trace.tick("filling the highest-gain paths")
        labels = label_from_sink(residual, labels).labels
        if not any(map(residual.available, labels)):
            break
        if tolerance and residual.value >= share * upper_bound(graph, prices_from(residual, labels)):
            break
        _fill_best_paths(residual, labels)
    return conclude(residual, labels)


def _fill_best_paths(residual: GainResidual, labels: Mapping[int, Fraction]) -> None:
    edges = [
        edge
        for node, label in labels.items()
        for edge in residual.edges_in(node)
        if residual.gain[edge] * label == labels.get(residual.tail(edge))
    ]
    outcome = preflow_fifo(_relabelled(residual, labels, edges), trace=residual.trace.silent())
    changes: dict[int, Number] = {}
    for edge, flow in zip(edges, outcome.flows, strict=False):
        if flow:
            arc = edge // 2
            change = (-flow if edge % 2 else flow) / labels[residual.graph.tails[arc]]
            changes[arc] = changes.get(arc, 0) + change
    residual.apply(changes)
    residual.trace.counts["rounds"] += 1
    if residual.narrator:
        _tell_round(residual, {arc: change for arc, change in sorted(changes.items()) if change}, outcome)


def _relabelled(residual: GainResidual, labels: Mapping[int, Fraction], edges: list[int]) -> Graph:
    """The ordinary network of these edges, in the sink's units, with a new source for the excesses."""
    source = residual.graph.node_count
    starts = list(filter(residual.available, labels))
    tails, heads = [residual.tail(edge) for edge in edges], [residual.head[edge] for edge in edges]
    amounts = [*(residual.capacity[edge] for edge in edges), *map(residual.available, starts)]
    in_own_units = zip(amounts, tails + starts, strict=True)
    capacity = [inf if amount == inf else amount * labels[node] for amount, node in in_own_units]
    return Graph(source + 1, tails + [source] * len(starts), heads + starts, capacity, source, residual.sink)


def _tell_round(residual: GainResidual, changes: Mapping[int, Number], outcome: Outcome) -> None:
    narrator = residual.narrator
    assert narrator and outcome.value is not None
    listed = ", ".join(
        f"{narrator.walk(residual.nodes_of([2 * arc]))} {'+' if change > 0 else ''}{number_text(change)}"
        for arc, change in changes.items()
    )
    text = f"Preflow-push on the arcs of relabelled gain 1 delivers {number_text(outcome.value)}: {listed}"
    edges = [2 * arc for arc in changes]
    narrator.tell(StepKind.PUSH, text, edges=edges, amount=simplest(outcome.value), changes=changes)
