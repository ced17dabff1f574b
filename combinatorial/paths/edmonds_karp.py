"""The shortest augmenting path algorithm of Edmonds and Karp."""

from combinatorial.paths.breadth_first import fewest_edges
from combinatorial.run import Run
from combinatorial.two_phase import two_phase


@two_phase
def edmonds_karp(run: Run) -> None:
    """Augment along a path with the fewest arcs, searching afresh each time. O(nm²).

    Path lengths never fall, so each arc is the bottleneck at most n times.
    """
    while path := fewest_edges(run):
        run.augment(path)
