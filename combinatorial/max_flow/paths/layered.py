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


def layered_paths(run: Run, least: int = 1) -> Iterator[list[int]]:
    """Shortest paths with at least `least` room, each to be augmented before the next is asked for."""
    while (labels := Labels.exact(run, least)).label[run.source] < run.residual.node_count:
        run.trace.counts["layered networks"] += 1
        yield from _blocking_paths(run, labels)


def _blocking_paths(run: Run, labels: Labels) -> Iterator[list[int]]:
    head, label = run.residual.head, labels.label
    blocked = run.residual.node_count
    path: list[int] = []
    node = run.source
    while label[run.source] != blocked:
        if node == run.sink:
            yield path
            path, node = [], run.source
        elif (edge := labels.admissible_edge(node)) is not None:
            path.append(edge)
            node = head[edge]
        else:
            # No edge into a node this high is admissible.
            label[node] = blocked
            run.trace.counts["retreats"] += 1
            if narrator := run.narrator:
                text = f"Block {narrator.name(node)}: no admissible arc is left"
                narrator.tell(StepKind.RETREAT, text, nodes=[node], labels={node: "blocked"})
            if path:
                node = head[path.pop() ^ 1]
