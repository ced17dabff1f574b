"""The excess scaling algorithm of Ahuja and Orlin, which for a minimum flow is deficit scaling."""

from heapq import heappop, heappush

from combinatorial.max_flow.preflows.preflow import Preflow
from combinatorial.max_flow.run import Run
from combinatorial.max_flow.two_phase import two_phase


@two_phase
def preflow_scaling(run: Run) -> None:
    """Keep every excess within Δ, move those above Δ/2, lowest label first, then halve Δ. O(nm + n² log U).

    The node pushed to has a lower label and so at most Δ/2. A push therefore fills its arc or moves at
    least Δ/2. The bound counts pushes and relabels; a heap finds the node.
    """
    preflow = Preflow(run)
    largest = max((preflow.excess[node] for node in preflow.active_nodes()), default=0)
    moving = "deficits" if run.decreasing else "excesses"
    # The first Δ is the least power of two that is at least `largest`.
    for delta in run.scales(2 * largest - 1, f"move the {moving} larger than Δ/2"):
        while large := [node for node in preflow.active_nodes() if preflow.excess[node] > delta // 2]:
            _move_large_excesses(run, preflow, large, delta)


def _move_large_excesses(run: Run, preflow: Preflow, large: list[int], delta: int) -> None:
    """Work until no excess is above Δ/2, or all labels change."""
    head, capacity, excess, labels = run.residual.head, run.residual.capacity, preflow.excess, preflow.labels
    lowest_first = sorted((labels.label[node], node) for node in large)
    while lowest_first and not preflow.relabel_globally_if_due():
        _, node = heappop(lowest_first)
        edge = labels.admissible_edge(node)
        if edge is None:
            labels.relabel(node)
        elif (neighbour := head[edge]) in preflow.terminals:
            preflow.push(edge, min(excess[node], capacity[edge]))
        else:
            preflow.push(edge, min(excess[node], capacity[edge], delta - excess[neighbour]))
            if excess[neighbour] > delta // 2:
                heappush(lowest_first, (labels.label[neighbour], neighbour))
        if excess[node] > delta // 2:
            heappush(lowest_first, (labels.label[node], node))
