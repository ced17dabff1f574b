"""Distance labels, on which the preflow algorithms and half of the path algorithms steer."""

from combinatorial.max_flow.run import Run
from combinatorial.steps import StepKind


class Labels:
    """A label per node that is *valid*: no edge with room goes down by more than one, and the sink has 0.

    A label is then at most the node's distance to the sink. An edge with room that goes down by exactly
    one is *admissible*. Less room than `least` counts as none.
    """

    def __init__(self, run: Run, label: list[int], title: str, least: int = 1) -> None:
        self._run, self._least = run, least
        self._head, self._room, self._out = run.residual.head, run.residual.room, run.residual.out
        self._counts = run.trace.counts
        self.label = label
        # Edges before a node's current one cannot become admissible until the node is relabelled.
        self._current = [0] * len(label)
        if narrator := run.narrator:
            listed = ", ".join(f"d({narrator.name(node)}) = {height}" for node, height in enumerate(label))
            narrator.tell(StepKind.LABEL, f"{title}: {listed}", labels=dict(enumerate(label)))

    @classmethod
    def exact(cls, run: Run, least: int = 1) -> "Labels":
        """Each node's distance to the sink, or n if it has no path there."""
        size = run.residual.node_count
        distance = run.distances_to(run.sink, least)
        return cls(run, [distance.get(node, size) for node in range(size)], "Exact distance labels", least)

    def admissible_edge(self, node: int) -> int | None:
        head, room, label = self._head, self._room, self.label
        edges, below = self._out[node], label[node] - 1
        position, end = self._current[node], len(edges)
        while position < end:
            edge = edges[position]
            if label[head[edge]] == below and room[edge] >= self._least:
                self._current[node] = position
                return edge
            position += 1
        return None

    def relabel(self, node: int, kind: StepKind = StepKind.RELABEL) -> None:
        """Raise a node with no admissible edge to one above the lowest neighbour that it has room to."""
        head, room, label, edges = self._head, self._room, self.label, self._out[node]
        old = label[node]
        neighbours = [label[head[edge]] for edge in edges if room[edge] >= self._least]
        label[node] = min(neighbours) + 1 if neighbours else len(label)
        self._current[node] = 0
        self._counts["relabels"] += 1
        # Once in the search for an admissible edge, and once here.
        self._counts["arc scans"] += 2 * len(edges)
        self._run.trace.tick()
        if narrator := self._run.narrator:
            name = narrator.name(node)
            verb = "Retreat from" if kind is StepKind.RETREAT else "Relabel"
            text = f"{verb} {name}: d({name}) rises from {old} to {label[node]}"
            narrator.tell(kind, text, nodes=[node], labels={node: label[node]})
