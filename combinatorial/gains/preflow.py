"""Truemper's algorithm: all highest-gain paths at once, by preflow-push."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import inf

from combinatorial.gains.conclusion import conclude, prices_from, unbounded, upper_bound
from combinatorial.gains.cycles import cancel_generating_cycles
from combinatorial.gains.feasibility import meet_lower_bounds
from combinatorial.gains.labels import label_from_sink
from combinatorial.gains.residual import GainResidual
from combinatorial.graph import Graph
from combinatorial.max_flow.preflows.fifo import preflow_fifo
from combinatorial.numbers import Number, number_text, simplest
from combinatorial.outcome import Outcome
from combinatorial.steps import Step, StepKind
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

    Parameters
    ----------
    graph
        A `Graph` with a sink. It may have gains, lower bounds and supplies.
    tolerance
        The share ξ of the optimum that may be missing, from 0 up to but not including 1.
    start
        A feasible flow to go on from, with an amount for each arc.
    trace
        A `Trace`, to collect the steps and counts, or to set a time limit.

    Returns
    -------
    Outcome
        Its `value` is what arrives at the sink. It has the `flows`, and the node `prices`.

    Raises
    ------
    ValueError
        If the graph has no sink or has demands, or `tolerance` or `start` is wrong.
    TimeoutError
        If the time limit of the trace is reached.

    Examples
    --------
    >>> from combinatorial import Graph, gain_preflow
    >>> from fractions import Fraction
    >>> graph = Graph(3, [0, 1], [1, 2], [80, 100], source=0, sink=2, gain=[Fraction(3, 4), Fraction(1, 2)])
    >>> gain_preflow(graph).value
    30
    """
    if not 0 <= tolerance < 1:
        raise ValueError("the tolerance must be at least 0 and less than 1")
    share = 1 - Fraction(str(tolerance) if isinstance(tolerance, float) else tolerance)
    residual = GainResidual(graph, "gain_preflow", trace or Trace(), start)
    if infeasible := meet_lower_bounds(residual, gain_preflow):
        return infeasible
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
    inner = residual.trace.silent()
    inner.recording = residual.trace.recording
    graph = _relabelled(residual, labels, edges)
    outcome = preflow_fifo(graph, trace=inner)
    flows = zip(edges, outcome.flows, strict=False)
    changes = residual.changes_from(
        (edge, flow / labels[residual.tail(edge)]) for edge, flow in flows if flow
    )
    residual.apply(changes)
    residual.trace.counts["rounds"] += 1
    if narrator := residual.narrator:
        assert outcome.value is not None
        _tell_pushes(residual, labels, edges, graph, inner.steps)
        text = f"Preflow-push on the highest-gain paths delivers {number_text(outcome.value)}"
        text, changed = f"{text}: {residual.written(changes)}", [2 * arc for arc in changes]
        number = residual.trace.counts["rounds"]
        narrator.tell(StepKind.PUSH, text, edges=changed, amount=simplest(outcome.value), round=number)


def _relabelled(residual: GainResidual, labels: Mapping[int, Fraction], edges: list[int]) -> Graph:
    """The ordinary network of these edges, in the sink's units, with a new source for the excesses."""
    source = residual.graph.node_count
    starts = list(filter(residual.available, labels))
    tails, heads = [residual.tail(edge) for edge in edges], [residual.head[edge] for edge in edges]
    amounts = [*(residual.capacity[edge] for edge in edges), *map(residual.available, starts)]
    in_own_units = zip(amounts, tails + starts, strict=True)
    capacity = [inf if amount == inf else amount * labels[node] for amount, node in in_own_units]
    tails, heads, names = tails + [source] * len(starts), heads + starts, [*residual.graph.names, "s′"]
    return Graph(source + 1, tails, heads, capacity, source, residual.sink, names=names)


def _tell_pushes(
    residual: GainResidual, labels: Mapping[int, Fraction], edges: list[int], graph: Graph, steps: list[Step]
) -> None:
    """Tell the `steps` in the relabelled `graph` as pushes on the real arcs, and their relabels."""
    narrator = residual.narrator
    assert narrator
    flows: list[Number] = [0] * graph.arc_count
    for step in steps:
        if step.kind in (StepKind.LABEL, StepKind.RELABEL):
            residual.trace.record(Step(StepKind.RELABEL, step.text, step.nodes))
        if step.kind != StepKind.PUSH:
            continue
        ((arc, flow),) = step.flows.items()
        is_back, flows[arc] = flow < flows[arc], flow
        if arc < len(edges):
            walk = [edges[arc] ^ is_back]
            assert step.amount is not None
            nodes = residual.nodes_of(walk)
            sent, arriving = (simplest(step.amount / labels[node]) for node in nodes)
            text = (
                f"Push {number_text(sent)} along {narrator.walk(nodes, walk)}, and {number_text(arriving)} "
                f"arrives: it is worth {number_text(step.amount)} at the sink"
            )
            narrator.tell(StepKind.PUSH, text, nodes, walk, sent, residual.changes_along(walk, sent))
