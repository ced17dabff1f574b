"""One maximum flow computation in a residual graph: all that an algorithm sees."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from combinatorial.narrator import Narrator, changes_along
from combinatorial.outcome import Route
from combinatorial.residual import Residual
from combinatorial.steps import StepKind
from combinatorial.text import number_text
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
        rooms = [residual.room[edge] for edge in path]
        bottleneck = min(rooms)
        residual.send(path, bottleneck)
        nodes = [self.source, *[residual.head[edge] for edge in path]]
        amount = residual.number(bottleneck)
        if self.decreasing:
            nodes, path, rooms, amount = nodes[::-1], path[::-1], rooms[::-1], -amount
        self.routes.append(Route(tuple(nodes), tuple([edge // 2 for edge in path]), amount))
        if self.narrator:
            self._tell_path(self.narrator, nodes, path, rooms)
        self.trace.counts["augmentations"] += 1
        self.trace.tick()

    def quiet(self) -> "Run":
        """The same run, for work that is not to be told in steps."""
        return replace(self, narrator=None)

    def distances_to(self, end: int, least: int = 1) -> dict[int, int]:
        """The fewest edges with at least `least` room to `end`, from each node that has such a path."""
        residual = self.residual
        distance: dict[int, int] = {}
        for node, edge in residual.search(end, backwards=True, least=least).items():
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

    def _tell_path(self, narrator: Narrator, nodes: list[int], path: list[int], rooms: list[int]) -> None:
        amount = self.residual.number(min(rooms))
        listed = ", ".join(number_text(self.residual.number(room)) for room in rooms)
        text = (
            f"{'Decreasing' if self.decreasing else 'Augmenting'} path "
            f"{narrator.walk(nodes, path, mirrored=self.decreasing)}: "
            f"bottleneck min({listed}) = {number_text(amount)}"
        )
        if self.source in narrator.graph.terminals:
            text += f", value {number_text(narrator.value + (-amount if self.decreasing else amount))}"
        changes = changes_along(path, amount)
        narrator.tell(StepKind.PATH, text, nodes=nodes, edges=path, amount=amount, changes=changes)
