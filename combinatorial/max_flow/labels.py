"""Distance labels, on which the preflow algorithms and half of the path algorithms steer."""

from collections.abc import Callable, Iterator

from combinatorial.max_flow.run import Run
from combinatorial.steps import StepKind


class Labels:
    """A label per node that is *valid*: no residual edge goes down by more than one, and the sink has 0.

    A label is then at most the node's distance to the sink. A residual edge that goes down by exactly
    one is *admissible*. A residual capacity below `delta` counts as none.
    """

    def __init__(self, run: Run, label: list[int], title: str, delta: int = 1) -> None:
        self._run, self._delta = run, delta
        self._head, self._capacity, self._out = run.residual.head, run.residual.capacity, run.residual.out
        self._counts = run.trace.counts
        self.label = label
        # Edges before a node's current one cannot become admissible until the node is relabelled.
        self._current = [0] * len(label)
        if narrator := run.narrator:
            listed = ", ".join(f"d({narrator.name(node)}) = {height}" for node, height in enumerate(label))
            narrator.tell(StepKind.LABEL, f"{title}: {listed}", labels=dict(enumerate(label)))

    @classmethod
    def exact(cls, run: Run, delta: int = 1) -> "Labels":
        """Each node's distance to the sink, or n if it has no path there."""
        size = run.residual.node_count
        distance = run.distances_to(run.sink, delta)
        return cls(run, [distance.get(node, size) for node in range(size)], "Exact distance labels", delta)

    def admissible_edge(self, node: int) -> int | None:
        head, capacity, label = self._head, self._capacity, self.label
        edges, below = self._out[node], label[node] - 1
        position, end = self._current[node], len(edges)
        while position < end:
            edge = edges[position]
            if label[head[edge]] == below and capacity[edge] >= self._delta:
                self._current[node] = position
                return edge
            position += 1
        self._current[node] = end
        return None

    def admissible_paths(self, at_dead_end: Callable[[int], None]) -> Iterator[list[int]]:
        """Advance from the source and retreat from dead ends, until the source's label is n.

        `at_dead_end` must raise a label. Each path is to be augmented before the next is asked for.
        """
        source, sink, head, label = self._run.source, self._run.sink, self._head, self.label
        path: list[int] = []
        node, size = source, len(label)
        while label[source] < size:
            if node == sink:
                yield path
                path, node = [], source
            elif (edge := self.admissible_edge(node)) is not None:
                path.append(edge)
                node = head[edge]
            else:
                at_dead_end(node)
                if path:
                    node = head[path.pop() ^ 1]

    def relabel(self, node: int, kind: StepKind = StepKind.RELABEL, *, to: int | None = None) -> None:
        """Raise a node with no admissible edge, by default to one above its lowest residual neighbour."""
        head, capacity, label, edges = self._head, self._capacity, self.label, self._out[node]
        # The search for an admissible edge has scanned the edges once.
        old, scans = label[node], len(edges)
        if to is None:
            neighbours = [label[head[edge]] for edge in edges if capacity[edge] >= self._delta]
            to, scans = min(neighbours) + 1 if neighbours else len(label), 2 * scans
        label[node], self._current[node] = to, 0
        self._counts["relabels"] += 1
        self._counts["arc scans"] += scans
        self._run.trace.tick()
        if narrator := self._run.narrator:
            name = narrator.name(node)
            verb = "Retreat from" if kind is StepKind.RETREAT else "Relabel"
            text = f"{verb} {name}: d({name}) rises from {old} to {to}"
            narrator.tell(kind, text, [node], labels={node: to})
