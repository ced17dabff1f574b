"""The shortest augmenting path algorithm of Ahuja and Orlin."""

from collections import Counter

from combinatorial.max_flow.labels import Labels
from combinatorial.max_flow.run import Run
from combinatorial.max_flow.two_phase import two_phase
from combinatorial.steps import StepKind


@two_phase
def shortest_augmenting_path(run: Run) -> None:
    """Advance along admissible arcs; at a dead end, relabel the node and retreat. O(n²m).

    The labels carry over from one path to the next, so nothing is searched afresh. It stops when the
    source's label reaches n, or sooner when a label below the source's falls out of use: no path can
    cross that gap. Its former name, `shortest_path`, still works.
    """
    labels = Labels.exact(run)
    label = labels.label
    nodes_with = Counter(label)

    def retreat(node: int) -> None:
        nodes_with[label[node]] -= 1
        if nodes_with[label[node]]:
            labels.relabel(node, StepKind.RETREAT)
            nodes_with[label[node]] += 1
        else:
            _tell_gap(run, node, label[node])
            label[run.source] = len(label)

    for path in labels.admissible_paths(retreat):
        run.augment(path)


def _tell_gap(run: Run, node: int, label: int) -> None:
    if narrator := run.narrator:
        text = f"{narrator.name(node)} is a dead end and the only node with label {label}, so no path is left"
        narrator.tell(StepKind.LABEL, text, [node], gap=label)
