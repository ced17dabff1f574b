"""The highest-label preflow-push algorithm."""

from bisect import insort
from collections import defaultdict
from math import inf

from combinatorial.max_flow.preflows.preflow import Preflow
from combinatorial.max_flow.run import Run
from combinatorial.max_flow.two_phase import two_phase


@two_phase
def preflow_highest(run: Run) -> None:
    """Always work on an active node with the highest label. O(n²√m).

    Excess gathers on its way down, so that few pushes carry it. In a long run, nodes at label n or more,
    whose excess can only go back, wait until no other is active, so that it gathers on its way back too.
    """
    preflow = Preflow(run)
    while active := preflow.active_nodes():
        label = preflow.labels.label
        onward = [node for node in active if label[node] < len(label)]
        if onward and preflow.uses_heuristics:
            _discharge_from_the_top(preflow, onward, ceiling=len(label))
        else:
            _discharge_from_the_top(preflow, active, ceiling=inf)


def _discharge_from_the_top(preflow: Preflow, active: list[int], ceiling: float) -> None:
    """Work until no node with a label below `ceiling` is active, or all labels change."""
    label = preflow.labels.label
    active_at: defaultdict[int, list[int]] = defaultdict(list)
    for node in reversed(active):
        active_at[label[node]].append(node)
    # The labels that have active nodes, in rising order.
    levels = sorted(active_at)
    while levels and not preflow.relabel_globally_if_due():
        level = levels[-1]
        node = active_at[level].pop()
        if not active_at[level]:
            levels.pop()
        if activated := preflow.discharge(node):
            if not active_at[level - 1]:
                insort(levels, level - 1)
            active_at[level - 1] += activated
        if preflow.excess[node] and label[node] < ceiling:
            levels.append(label[node])
            active_at[label[node]].append(node)
