"""The labelling algorithm of Ford and Fulkerson."""

from combinatorial.max_flow.run import Run
from combinatorial.max_flow.two_phase import two_phase
from combinatorial.narrator import Narrator
from combinatorial.numbers import UNLIMITED, number_text
from combinatorial.steps import StepKind


@two_phase
def ford_fulkerson(run: Run) -> None:
    """Label nodes until the sink has a label, augment, erase the labels and repeat. O(nmU).

    The label `(a+, 4)` says that 4 can arrive by raising the flow on an arc from a, and `(a-, 4)` by
    lowering it on an arc to a. Scanning a node labels all its neighbours that it can; the node labelled
    last is scanned next. When the sink stays unlabelled, the labelled nodes are one side of the cut.
    """
    while path := run.residual.path_to(run.sink, _label(run)):
        run.augment(path)


def _label(run: Run) -> dict[int, int]:
    head, capacity, out = run.residual.head, run.residual.capacity, run.residual.out
    reached_by = {run.source: -1}
    unscanned = [run.source]
    scans = 0
    while unscanned and run.sink not in reached_by:
        edges = out[unscanned.pop()]
        scans += len(edges)
        for edge in edges:
            if capacity[edge] and head[edge] not in reached_by:
                reached_by[head[edge]] = edge
                unscanned.append(head[edge])
    run.trace.counts.update({"arc scans": scans, "labels": len(reached_by)})
    if run.narrator:
        _tell_labels(run, run.narrator, reached_by)
    return reached_by


def _tell_labels(run: Run, narrator: Narrator, reached_by: dict[int, int]) -> None:
    residual = run.residual
    can_arrive = {run.source: UNLIMITED}
    labels = {run.source: "(-, ∞)"}
    for node, edge in list(reached_by.items())[1:]:
        before = residual.tail(edge)
        can_arrive[node] = min(can_arrive[before], residual.capacity[edge])
        amount = number_text(residual.number(can_arrive[node]))
        labels[node] = f"({narrator.name(before)}{'-' if edge % 2 else '+'}, {amount})"
    text = "Label " + ", ".join(f"{narrator.name(node)} {label}" for node, label in labels.items())
    if run.sink not in labels:
        text += f"; {narrator.name(run.sink)} cannot be labelled"
    edges = [edge for edge in reached_by.values() if edge >= 0]
    narrator.tell(StepKind.LABEL, text, list(labels), edges, labels=narrator.only_labels(labels))
