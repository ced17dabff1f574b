"""One maximum flow computation in a residual graph: all that an algorithm sees."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from combinatorial.narrator import Narrator, changes_along
from combinatorial.numbers import number_text
from combinatorial.outcome import Route
from combinatorial.residual import Residual
from combinatorial.steps import StepKind
from combinatorial.trace import Trace


@dataclass
class Run:
    """Send as much as possible from `source` to `sink`. No path between them is unlimited.

    A minimum flow sends as much as possible back, so there `source` is the graph's sink and `decreasing`
    is set: the same moves are then told as decreasing paths and as deficits pulled back.
    `narrator` is `None` unless steps are wanted.
    """

    residual: Residual
    source: int
    sink: int
    trace: Trace
    narrator: Narrator | None
    decreasing: bool = False
    routes: list[Route] = field(default_factory=list)

    def augment(self, path: list[int]) -> None:
        """Send along the edges of `path` as much as its narrowest one allows."""
        residual = self.residual
        capacities = [residual.capacity[edge] for edge in path]
        bottleneck = min(capacities)
        residual.send(path, bottleneck)
        nodes, amount = residual.nodes_of(path), residual.number(bottleneck)
        if self.decreasing:
            nodes, path, capacities, amount = nodes[::-1], path[::-1], capacities[::-1], -amount
        self.routes.append(Route(tuple(nodes), tuple([edge // 2 for edge in path]), amount))
        if self.narrator:
            self._tell_path(self.narrator, nodes, path, capacities)
        self.trace.counts["augmentations"] += 1
        self.trace.tick()

    def quiet(self) -> "Run":
        """The same run, for work that is not to be told in steps."""
        return replace(self, narrator=None)

    def distances_to(self, end: int, delta: int = 0) -> dict[int, int]:
        """The distance to `end` in the Δ-residual graph, from each node that has a path there."""
        residual = self.residual
        distance: dict[int, int] = {}
        for node, edge in residual.search(end, backwards=True, delta=delta).items():
            distance[node] = 0 if node == end else distance[residual.head[edge ^ 1]] + 1
        self.trace.counts["arc scans"] += sum(len(residual.out[node]) for node in distance)
        self.trace.tick()
        return distance

    def scales(self, largest: int, rule: str) -> Iterator[int]:
        """Δ for each phase of a scaling algorithm: the powers of two up to `largest`, falling to one unit."""
        for power in reversed(range(max(largest, 0).bit_length())):
            self.trace.counts["phases"] += 1
            self.trace.tick()
            if self.narrator:
                delta = self.residual.number(1 << power)
                self.narrator.tell(StepKind.SCALE, f"Δ = {number_text(delta)}: {rule}", delta=delta)
            yield 1 << power

    def _tell_path(self, narrator: Narrator, nodes: list[int], path: list[int], units: list[int]) -> None:
        amount = self.residual.number(min(units))
        listed = ", ".join(number_text(self.residual.number(capacity)) for capacity in units)
        text = (
            f"{'Decreasing' if self.decreasing else 'Augmenting'} path "
            f"{narrator.walk(nodes, path, mirrored=self.decreasing)}: "
            f"bottleneck min({listed}) = {number_text(amount)}"
        )
        if self.source in narrator.graph.terminals:
            text += f", value {number_text(narrator.value + (-amount if self.decreasing else amount))}"
        narrator.tell(StepKind.PATH, text, nodes, path, amount, changes_along(path, amount))
