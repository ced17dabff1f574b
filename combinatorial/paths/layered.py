"""The layered network algorithm of Ahuja and Orlin."""

from combinatorial.labels import Labels
from combinatorial.run import Run
from combinatorial.steps import StepKind
from combinatorial.two_phase import two_phase


@two_phase
def layered(run: Run) -> None:
    """Advance along admissible arcs; block a dead end; when the source is blocked, label afresh. O(n²m).

    Exact distances to the sink stand for the layered network, which unlike Dinic's is never built.
    """
    while (labels := Labels.exact(run)).label[run.source] < run.residual.node_count:
        run.trace.counts["phases"] += 1
        _block(run, labels)


def _block(run: Run, labels: Labels) -> None:
    head, label = run.residual.head, labels.label
    blocked = run.residual.node_count
    path: list[int] = []
    node = run.source
    while label[run.source] != blocked:
        if node == run.sink:
            run.augment(path)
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
