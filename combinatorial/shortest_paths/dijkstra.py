"""Dijkstra's label-setting algorithm."""

from heapq import heappop, heappush

from combinatorial.graph import Graph
from combinatorial.outcome import Outcome
from combinatorial.shortest_paths.labels import Labels
from combinatorial.steps import StepKind
from combinatorial.trace import Trace


def dijkstra(graph: Graph, *, trace: Trace | None = None) -> Outcome:
    """The distance from the source to every node, where no length is negative. O(m log n).

    The least temporary label cannot fall any further, so it becomes permanent.

    Parameters
    ----------
    graph
        A `Graph` with a source, whose costs are the lengths. The sink is optional.
    trace
        A `Trace`, to collect the steps and counts, or to set a time limit.

    Returns
    -------
    Outcome
        It has the `distances`, and for each node the arc that it is `reached_by`.

    Raises
    ------
    ValueError
        If a length is negative, or the graph has lower bounds, supplies or gains.
    TimeoutError
        If the time limit of the trace is reached.

    Examples
    --------
    >>> from combinatorial import Graph, dijkstra
    >>> graph = Graph(3, tails=[0, 0, 1], heads=[1, 2, 2], capacity=[1, 1, 1], source=0, cost=[2, 9, 3])
    >>> dijkstra(graph).distances
    [0, 2, 5]
    """
    labels = Labels(graph, "dijkstra", trace := trace or Trace())
    if any(labels.length[arc] < 0 for arcs in labels.out for arc in arcs):
        raise ValueError("dijkstra cannot handle negative lengths: use bellman_ford")
    distance, permanent = labels.distance, set[int]()
    if labels.narrator:
        text = f"Label {labels.name(labels.source)} with 0, and every other node with ∞"
        first = {node: labels.cell(node) for node in range(graph.node_count)}
        labels.narrator.tell(StepKind.PHASE, text, [labels.source], labels=first)
    heap = [(0, labels.source)]
    while heap:
        least, node = heappop(heap)
        if node in permanent:
            continue
        trace.tick()
        permanent.add(node)
        offers = [(arc, graph.heads[arc]) for arc in labels.out[node] if graph.heads[arc] not in permanent]
        working, lowered = [], []
        for arc, head in offers:
            if labels.narrator:
                working.append(labels.offer_text(least, arc, distance.get(head)))
            if head not in distance or least + labels.length[arc] < distance[head]:
                distance[head], labels.reached_by[head] = least + labels.length[arc], arc
                heappush(heap, (distance[head], head))
                lowered.append(arc)
        trace.counts["permanent labels"] += 1
        trace.counts["label updates"] += len(lowered)
        if labels.narrator:
            _tell(labels, permanent, node, working, lowered)
    return labels.conclude("Shortest", labels.whole_table("permanent (*)"))


def _tell(labels: Labels, permanent: set[int], node: int, working: list[str], lowered: list[int]) -> None:
    def cell(each: int) -> str:
        return labels.cell(each, "*" if each in permanent else "")

    assert labels.narrator is not None
    graph, least = labels.graph, labels.distance[node]
    text = f"Make {labels.name(node)} permanent at {labels.text(least)}"
    labels.narrator.record(
        StepKind.LABEL,
        f"{text}, and update {'; '.join(working)}" if working else text,
        [node],
        arcs=tuple(lowered),
        amount=labels.number(least),
        labels={graph.names[each]: cell(each) for each in (node, *(graph.heads[arc] for arc in lowered))},
        table=labels.table_row("permanent (*)", labels.name(node), map(cell, range(graph.node_count))),
    )
