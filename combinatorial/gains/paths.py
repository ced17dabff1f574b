"""Onaga's algorithm: one highest-gain path at a time."""

from collections.abc import Sequence

from combinatorial.gains.conclusion import conclude, unbounded
from combinatorial.gains.cycles import cancel_generating_cycles
from combinatorial.gains.feasibility import meet_lower_bounds
from combinatorial.gains.labels import label_from_sink
from combinatorial.gains.residual import GainResidual
from combinatorial.graph import Graph
from combinatorial.numbers import Number, simplest
from combinatorial.outcome import Outcome, Route
from combinatorial.steps import StepKind
from combinatorial.trace import Trace


def gain_paths(graph: Graph, *, start: Sequence[Number] | None = None, trace: Trace | None = None) -> Outcome:
    """A maximum flow with gains, sent along one highest-gain path at a time.

    A generalized augmenting path takes two steps: its cycle is cancelled first, which leaves an excess,
    and that excess later follows a path to the sink. Highest-gain paths create no new flow-generating
    cycle. Ties go to the path with the fewest arcs, so the run ends, though not in polynomial time.

    Parameters
    ----------
    graph
        A `Graph` with a sink. It may have gains, lower bounds and supplies.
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
        If the graph has no sink or has demands, or `start` is not a feasible flow.
    TimeoutError
        If the time limit of the trace is reached.

    Examples
    --------
    >>> from combinatorial import Graph, gain_paths
    >>> from fractions import Fraction
    >>> graph = Graph(3, [0, 1], [1, 2], [80, 100], source=0, sink=2, gain=[Fraction(3, 4), Fraction(1, 2)])
    >>> gain_paths(graph).value
    30
    """
    residual = GainResidual(graph, "gain_paths", trace or Trace(), start)
    if infeasible := meet_lower_bounds(residual, gain_paths):
        return infeasible
    labels = cancel_generating_cycles(residual)
    if outcome := unbounded(residual):
        return outcome
    is_sum_of_paths = not any(residual.flows) and not any(residual.sources.values())
    routes: list[Route] = []
    while True:
        residual.trace.tick("sending along highest-gain paths")
        best = label_from_sink(residual, labels)
        labels = best.labels
        starts = [(-labels[node], best.lengths[node], node) for node in labels if residual.available(node)]
        if not starts:
            return conclude(residual, labels, routes if is_sum_of_paths else ())
        origin = min(starts)[2]
        path = best.path_from(origin)
        amount = simplest(min(residual.available(origin), residual.bottleneck(path)))
        residual.send(StepKind.PATH, "Highest-gain path", path, amount)
        residual.trace.counts["augmentations"] += 1
        routes.append(Route(tuple(residual.nodes_of(path)), tuple(edge // 2 for edge in path), amount))
