"""The layered network algorithm of Ahuja and Orlin."""

from collections.abc import Iterator

from combinatorial.max_flow.labels import Labels
from combinatorial.max_flow.run import Run
from combinatorial.max_flow.two_phase import two_phase
from combinatorial.steps import StepKind


@two_phase
def layered(run: Run) -> None:
    """Advance along admissible arcs; block a dead end; when the source is blocked, label afresh. O(n²m).

    Exact distances to the sink stand for the layered network, which unlike Dinic's is never built.
    """
    for path in layered_paths(run):
        run.augment(path)


def layered_paths(run: Run, delta: int = 1) -> Iterator[list[int]]:
    """Shortest paths in the Δ-residual graph, each to be augmented before the next is asked for."""
    size = run.residual.node_count

    def block(node: int) -> None:
        # No edge into a node this high is admissible.
        labels.label[node] = size
        run.trace.counts["retreats"] += 1
        if narrator := run.narrator:
            text = f"Block {narrator.name(node)}: no admissible arc is left"
            narrator.tell(StepKind.RETREAT, text, [node], labels={node: "blocked"})

    while (labels := Labels.exact(run, delta)).label[run.source] < size:
        run.trace.counts["layered networks"] += 1
        yield from labels.admissible_paths(block)
