"""The generic preflow-push algorithm of Goldberg and Tarjan."""

from heapq import heappop, heappush

from combinatorial.max_flow.preflows.preflow import Preflow
from combinatorial.max_flow.run import Run
from combinatorial.max_flow.two_phase import two_phase


@two_phase
def preflow_generic(run: Run) -> None:
    """While a node v is active, Process(v): push and relabel until it has no excess. O(n²m).

    Labels start at 0. Any active node would do; this takes the lowest-numbered one.
    """
    preflow = Preflow(run, exact_labels=False)
    active = preflow.active_nodes()
    while active:
        node = heappop(active)
        while preflow.excess[node]:
            for activated in preflow.discharge(node):
                heappush(active, activated)
        preflow.relabel_globally_if_due()
