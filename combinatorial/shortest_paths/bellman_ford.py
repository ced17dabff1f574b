"""The algorithm of Bellman and Ford: in passes, as it is done by hand, and with a queue for any label."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from combinatorial.graph import Graph
from combinatorial.outcome import Outcome
from combinatorial.shortest_paths.labels import Labels
from combinatorial.steps import StepKind
from combinatorial.trace import Trace

_Label = TypeVar("_Label", bound=Any)

# On a large graph, a negative cycle shows among the predecessors long before pass n.
_PASSES_BETWEEN_SEARCHES = 64


def bellman_ford(graph: Graph, *, trace: Trace | None = None) -> Outcome:
    """The distance from the source to every node, or a negative cycle on the way to the sink. O(nm).

    Each pass uses only the labels of the pass before. So after pass k, a label is the length of a shortest
    route of at most k arcs, whatever the order of the arcs.

    Parameters
    ----------
    graph
        A `Graph` with a source, whose costs are the lengths. The sink is optional.
    trace
        A `Trace`, to collect the steps and counts, or to set a time limit.

    Returns
    -------
    Outcome
        It has the `distances`, and for each node the arc that it is `reached_by`. A negative cycle
        makes it "unbounded".

    Raises
    ------
    ValueError
        If the graph has no source, or has lower bounds, supplies or gains.
    TimeoutError
        If the time limit of the trace is reached.

    Examples
    --------
    >>> from combinatorial import Graph, bellman_ford
    >>> graph = Graph(3, tails=[0, 0, 1], heads=[1, 2, 2], capacity=[1, 1, 1], source=0, cost=[4, 2, -3])
    >>> bellman_ford(graph).distances
    [0, 4, 1]
    """
    labels = Labels(graph, "bellman_ford", trace or Trace())
    cycle = _passes(labels)
    if cycle and graph.sink is not None:
        leading = labels.search(graph.sink, backwards=True)
        if graph.tails[cycle[0]] not in leading:
            if labels.narrator:
                text = f"The cycle does not lead to {labels.name(graph.sink)}: use only the nodes that do"
                labels.narrator.record(StepKind.RETREAT, text)
            labels.out = [[arc for arc in arcs if graph.heads[arc] in leading] for arcs in labels.out]
            labels.distance, labels.reached_by = {labels.source: 0}, {}
            cycle = _passes(labels)
    if not cycle:
        return labels.conclude("Shortest", labels.whole_table("pass"))
    if labels.narrator:
        text = "Unbounded: each turn round the cycle makes a route shorter"
        labels.narrator.record(StepKind.RESULT, text, arcs=tuple(cycle))
    return labels.unbounded(cycle)


def _passes(labels: Labels) -> list[int]:
    """Until no label changes. Returns the arcs of a negative cycle, if that never happens."""
    graph, distance, trace = labels.graph, labels.distance, labels.trace
    if labels.narrator:
        text = f"Label {labels.name(labels.source)} with 0, and every other node with ∞"
        _tell(labels, StepKind.PHASE, text, 0, list(range(graph.node_count)))
    # Only a label that has just changed has anything new to offer.
    changed, number = [labels.source], 0
    while changed:
        trace.tick("correcting labels")
        number, before = number + 1, {node: distance[node] for node in changed}
        lowered: dict[int, int | None] = {}
        for node, start in before.items():
            for arc in labels.out[node]:
                head, offer = graph.heads[arc], start + labels.length[arc]
                if head not in distance or offer < distance[head]:
                    lowered.setdefault(head, distance.get(head))
                    distance[head], labels.reached_by[head] = offer, arc
        changed = sorted(lowered)
        trace.counts.update({"passes": 1, "label updates": len(changed)})
        if labels.narrator:
            arcs = ((labels.reached_by[node], lowered[node]) for node in changed)
            working = "; ".join(labels.offer_text(before[graph.tails[arc]], arc, old) for arc, old in arcs)
            _tell(labels, StepKind.LABEL, f"Pass {number}: {working or 'no label changes'}", number, changed)
        is_due = number >= graph.node_count or number % _PASSES_BETWEEN_SEARCHES == 0
        if changed and is_due and (cycle := _negative_cycle(labels, number)):
            return cycle
    return []


def _negative_cycle(labels: Labels, passes: int) -> list[int]:
    graph = labels.graph
    cycle = _cycle_among({node: (graph.tails[arc], arc) for node, arc in labels.reached_by.items()})
    if cycle and labels.narrator:
        nodes = [graph.tails[arc] for arc in (*cycle, cycle[0])]
        length = sum(labels.length[arc] for arc in cycle)
        text = (
            f"Pass {passes} still lowers a label. The predecessors form the negative cycle "
            f"{labels.narrator.walk(nodes)}, of length {labels.text(length)}"
        )
        fields = {"arcs": tuple(cycle), "amount": labels.number(length), "table": labels.whole_table("pass")}
        labels.narrator.record(StepKind.CYCLE, text, nodes, **fields)
    return cycle


def _tell(labels: Labels, kind: StepKind, text: str, number: int, changed: list[int]) -> None:
    assert labels.narrator is not None
    labels.narrator.record(
        kind,
        text,
        changed if number else [labels.source],
        arcs=tuple(labels.reached_by[node] for node in changed if number),
        labels={labels.graph.names[node]: labels.cell(node) for node in changed},
        table=labels.table_row("pass", str(number), map(labels.cell, range(labels.graph.node_count))),
    )


def correct_labels(
    labels: dict[int, _Label],
    extensions: Callable[[int, _Label], Iterable[tuple[int, int, _Label]]],
    trace: Trace,
) -> list[int]:
    """Lower `labels` as far as they go. Return the edges of a cycle that lowers them for ever, if any.

    `extensions(node, label)` gives each edge out of a node, its head, and the label that it offers.
    """
    queue, waiting = deque(labels), set(labels)
    reached_by: dict[int, tuple[int, int]] = {}
    scans = 0
    while queue:
        node = queue.popleft()
        waiting.remove(node)
        for edge, head, label in extensions(node, labels[node]):
            if label < labels[head]:
                labels[head], reached_by[head] = label, (node, edge)
                if head not in waiting:
                    waiting.add(head)
                    queue.append(head)
        scans += 1
        if scans % len(labels) == 0:
            trace.tick()
            if cycle := _cycle_among(reached_by):
                return cycle
    return []


def _cycle_among(reached_by: Mapping[int, tuple[int, int]]) -> list[int]:
    visitor: dict[int, int] = {}
    for start in reached_by:
        node = start
        while node in reached_by and node not in visitor:
            visitor[node] = start
            node = reached_by[node][0]
        cycle = []
        while visitor.get(node) == start:
            del visitor[node]
            node, edge = reached_by[node]
            cycle.append(edge)
        if cycle:
            return cycle[::-1]
    return []
