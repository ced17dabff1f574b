"""Highest-gain paths, by Dijkstra's algorithm with products in place of sums."""

from collections.abc import Container, Mapping
from fractions import Fraction
from heapq import heappop, heappush

from combinatorial.gains.residual import GainResidual
from combinatorial.numbers import number_text, simplest
from combinatorial.steps import StepKind


class HighestGains:
    """For the nodes in `among`, the best paths to `target`: highest in gain, then fewest in edges.

    `labels[v]` is the gain of v's path times the target's own label, `worth`. The search needs `earlier`
    labels under which no edge gains: `gain * earlier[head] <= earlier[tail]`. With `rising`, it visits
    only the nodes whose label rises.
    """

    def __init__(
        self,
        residual: GainResidual,
        target: int,
        earlier: Mapping[int, Fraction],
        among: Container[int],
        *,
        worth: Fraction = Fraction(1),
        rising: bool = False,
    ) -> None:
        self._residual = residual
        self._reached_by: dict[int, int] = {}
        self.labels, self.lengths = {target: worth}, {target: 0}
        heap, permanent = [(Fraction(0), 0, target)], set()
        while heap:
            node = heappop(heap)[2]
            if node in permanent:
                continue
            permanent.add(node)
            residual.trace.tick()
            residual.trace.counts["arc scans"] += len(residual.out[node])
            for edge in residual.edges_in(node):
                tail = residual.tail(edge)
                if tail in permanent or tail not in among:
                    continue
                label = residual.gain[edge] * self.labels[node]
                if rising and label <= earlier[tail]:
                    continue
                if self._improve(edge, label) and tail not in residual.sources:
                    heappush(heap, (earlier[tail] / label, self.lengths[tail], tail))
        residual.trace.counts["searches"] += 1

    def path_from(self, node: int) -> list[int]:
        return [edge ^ 1 for edge in reversed(self._residual.path_to(node, self._reached_by))]

    def _improve(self, edge: int, label: Fraction) -> bool:
        tail, length = self._residual.tail(edge), self.lengths[self._residual.head[edge]] + 1
        if tail in self.labels and (label, -length) <= (self.labels[tail], -self.lengths[tail]):
            return False
        self.labels[tail], self.lengths[tail], self._reached_by[tail] = label, length, edge ^ 1
        return True


def label_from_sink(residual: GainResidual, earlier: Mapping[int, Fraction]) -> HighestGains:
    """Label each node with what one unit there can still become at the sink."""
    best = HighestGains(residual, residual.sink, earlier, earlier)
    if narrator := residual.narrator:
        labels = {node: simplest(label) for node, label in sorted(best.labels.items())}
        listed = ", ".join(f"μ({narrator.name(node)}) = {number_text(labels[node])}" for node in labels)
        text = f"Highest gains to {narrator.name(residual.sink)}: {listed}"
        narrator.tell(StepKind.LABEL, text, labels=narrator.only_labels(labels))
    return best
