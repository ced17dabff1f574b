"""The first-in, first-out preflow-push algorithm."""

from collections import deque

from combinatorial.max_flow.preflows.preflow import Preflow
from combinatorial.max_flow.run import Run
from combinatorial.max_flow.two_phase import two_phase


@two_phase
def preflow_fifo(run: Run) -> None:
    """Take active nodes from a queue. One that is relabelled goes to the back. O(n³)."""
    preflow = Preflow(run)
    queue = deque(preflow.active_nodes())
    while queue:
        node = queue.popleft()
        queue += preflow.discharge(node)
        if preflow.excess[node]:
            queue.append(node)
        preflow.relabel_globally_if_due()
