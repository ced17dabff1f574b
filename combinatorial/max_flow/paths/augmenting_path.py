"""The generic augmenting path algorithm."""

from combinatorial.max_flow.run import Run
from combinatorial.max_flow.two_phase import two_phase


@two_phase
def augmenting_path(run: Run) -> None:
    """Augment along the first path that a depth-first search finds, trying arcs in input order. O(nmU).

    Each path adds at least one unit, and that is all that bounds their number.
    """
    while path := _depth_first(run):
        run.augment(path)


def _depth_first(run: Run) -> list[int]:
    head, capacity, out = run.residual.head, run.residual.capacity, run.residual.out
    reached_by = {run.source: -1}
    untried = [iter(out[run.source])]
    scans = 0
    while untried and run.sink not in reached_by:
        for edge in untried[-1]:
            scans += 1
            if capacity[edge] and head[edge] not in reached_by:
                reached_by[head[edge]] = edge
                untried.append(iter(out[head[edge]]))
                break
        else:
            untried.pop()
    run.trace.counts["arc scans"] += scans
    return run.residual.path_to(run.sink, reached_by)
