"""The shortest augmenting path algorithm of Edmonds and Karp."""

from combinatorial.max_flow.run import Run
from combinatorial.max_flow.two_phase import two_phase

# Up to this width only the source's side grows, so a small network gives the paths found by hand.
_NARROW_LAYER = 16


@two_phase
def edmonds_karp(run: Run) -> None:
    """Augment along a path with the fewest arcs, searching afresh each time. O(nm²).

    Path lengths never fall, so each arc is the bottleneck at most n times.
    """
    while path := _breadth_first(run):
        run.augment(path)


def _breadth_first(run: Run) -> list[int]:
    """A shortest path from the source to the sink, or an empty list.

    Layers grow from both ends, the narrower one first, which visits far fewer nodes of a large network.
    """
    residual = run.residual
    head, capacity, out = residual.head, residual.capacity, residual.out
    reached_by = ({run.source: -1}, {run.sink: -1})
    layers = [[run.source], [run.sink]]
    scans = 0
    try:
        while all(layers):
            backwards = int(len(layers[0]) > max(len(layers[1]), _NARROW_LAYER))
            ours, theirs = reached_by[backwards], reached_by[not backwards]
            layer = []
            for node in layers[backwards]:
                scans += len(out[node])
                for edge in out[node]:
                    if (neighbour := head[edge]) not in ours and capacity[edge ^ backwards]:
                        ours[neighbour] = edge
                        if neighbour in theirs:
                            first, second = (residual.path_to(neighbour, side) for side in reached_by)
                            return first + [edge ^ 1 for edge in reversed(second)]
                        layer.append(neighbour)
            layers[backwards] = layer
        return []
    finally:
        run.trace.counts["arc scans"] += scans
