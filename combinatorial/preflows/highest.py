"""The highest-label preflow-push algorithm."""

from collections import defaultdict

from combinatorial.preflows.preflow import Preflow
from combinatorial.run import Run
from combinatorial.two_phase import two_phase


@two_phase
def preflow_highest(run: Run) -> None:
    """Always work on an active node with the highest label. O(n²√m).

    Excess gathers on its way down, so that few pushes carry it.
    """
    preflow = Preflow(run)
    while active := preflow.active_nodes():
        _discharge_from_the_top(preflow, active)


def _discharge_from_the_top(preflow: Preflow, active: list[int]) -> None:
    """Work until no node is active, or all labels change."""
    label = preflow.labels.label
    active_at: defaultdict[int, list[int]] = defaultdict(list)
    for node in reversed(active):
        active_at[label[node]].append(node)
    # The labels that have active nodes, in rising order.
    levels = sorted(active_at)
    while levels and not preflow.refresh_labels():
        level = levels[-1]
        node = active_at[level].pop()
        if not active_at[level]:
            levels.pop()
        if woken := preflow.discharge(node):
            if not active_at[level - 1]:
                levels.insert(len(levels) - bool(active_at[level]), level - 1)
            active_at[level - 1] += woken
        if preflow.excess[node]:
            levels.append(label[node])
            active_at[label[node]].append(node)
