"""A flow with gains under way: its residual graph, its excesses and the steps that changed them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import inf, prod

from combinatorial.graph import Graph
from combinatorial.max_flow.two_phase import tell_lower_bounds
from combinatorial.narrator import Narrator
from combinatorial.numbers import UNLIMITED, Number, number_text, simplest
from combinatorial.residual import ResidualGraph
from combinatorial.start import begin_from
from combinatorial.steps import StepKind
from combinatorial.trace import Trace


class GainResidual(ResidualGraph[Number]):
    """An amount on an edge is what enters it. An edge that lowers a flow has the reciprocal gain.

    `sources` are the nodes that have as much flow as they want, so that no edge into them is of use:
    the graph's source, and nodes on unlimited flow-generating cycles. It maps each to that cycle.
    `base` is a feasible flow, towards which excess is returned: zero, unless there are lower bounds.
    """

    lists_loops = True

    def __init__(self, graph: Graph, name: str, trace: Trace, start: Sequence[Number] | None = None) -> None:
        if graph.sink is None:
            raise ValueError(f"{name} needs a graph with a sink")
        if any(supply < 0 for supply in graph.supply):
            raise ValueError(f"{name} cannot handle demands: a supply is an initial excess")
        super().__init__(graph)
        for arc, capacity in enumerate(graph.capacity):
            # The flow starts at 0, which is this far below the lower bound.
            backward = -graph.lower[arc] * graph.gain[arc]
            forward = UNLIMITED if isinstance(capacity, float) else capacity
            self.add_arc(graph.tails[arc], graph.heads[arc], forward, backward)
        self.sink, self.trace, self.narrator = graph.sink, trace, Narrator.if_recording(graph, trace)
        self.sources: dict[int, list[int]] = {} if graph.source is None else {graph.source: []}
        self.flows: list[Number] = [0] * graph.arc_count
        self.excess = list(graph.supply)
        self.gain = [factor for gain in graph.gain for factor in (Fraction(gain), 1 / Fraction(gain))]
        if start is not None:
            begin_from(graph, start, self.narrator)
            self.apply(dict(enumerate(start)))
        elif any(graph.lower):
            self.apply(dict(enumerate(graph.lower)))
            if self.narrator:
                tell_lower_bounds(self.narrator)
        self.base: Sequence[Number] = [0] * graph.arc_count

    @property
    def value(self) -> Number:
        return simplest(self.excess[self.sink] - self.graph.supply[self.sink])

    def is_open(self, edge: int) -> bool:
        return bool(self.capacity[edge]) and self.head[edge] not in self.sources

    def edges_out(self, node: int) -> Iterator[int]:
        return filter(self.is_open, self.out[node])

    def edges_in(self, node: int) -> Iterator[int]:
        return filter(self.is_open, (edge ^ 1 for edge in self.out[node]))

    def available(self, node: int) -> Number:
        """How much a node has to send to the sink."""
        if node == self.sink:
            return 0
        return inf if node in self.sources else self.excess[node]

    def undoable(self, edge: int) -> Number:
        """How much can enter an edge before its arc's flow is back at the base."""
        change = self.flows[edge // 2] - self.base[edge // 2]
        return max(change * self.graph.gain[edge // 2] if edge % 2 else -change, 0)

    def gain_of(self, walk: Sequence[int]) -> Fraction:
        return prod((self.gain[edge] for edge in walk), start=Fraction(1))

    def bottleneck(self, walk: Sequence[int], *, undoing: bool = False) -> Number:
        """The most that can enter a walk: each residual capacity counts for less by the gain before it."""
        most: Number = inf
        gain = Fraction(1)
        for edge in walk:
            if (capacity := self.undoable(edge) if undoing else self.capacity[edge]) is not UNLIMITED:
                most = min(most, capacity / gain)
            gain *= self.gain[edge]
        return most

    def changes_along(self, walk: Sequence[int], amount: Number) -> dict[int, Number]:
        """How the flow on each arc changes when `amount` enters a walk."""
        changes: dict[int, Number] = {}
        for edge in walk:
            arriving = amount * self.gain[edge]
            changes[edge // 2] = -arriving if edge % 2 else amount
            amount = arriving
        return changes

    def apply(self, changes: Mapping[int, Number]) -> None:
        for arc, change in changes.items():
            arriving = change * self.graph.gain[arc]
            self.flows[arc] += change
            self.capacity[2 * arc] -= change
            self.capacity[2 * arc + 1] += arriving
            self.excess[self.graph.tails[arc]] -= change
            self.excess[self.graph.heads[arc]] += arriving

    def written(self, changes: Mapping[int, Number]) -> str:
        """Each arc, with the change in its flow."""
        assert self.narrator
        return ", ".join(
            f"{self.narrator.walk(self.nodes_of([2 * arc]))} {'+' if change > 0 else ''}{number_text(change)}"
            for arc, change in changes.items()
        )

    def changes_from(self, amounts: Iterable[tuple[int, Number]]) -> dict[int, Number]:
        """How the flow on each arc changes when these amounts enter these edges."""
        changes: dict[int, Number] = {}
        for edge, amount in amounts:
            changes[edge // 2] = changes.get(edge // 2, 0) + self.changes_along([edge], amount)[edge // 2]
        return {arc: change for arc, change in sorted(changes.items()) if change}

    def send(self, kind: StepKind, title: str, walk: Sequence[int], amount: Number) -> None:
        """Let `amount` enter a path or a cycle, as one step."""
        changes = self.changes_along(walk, amount)
        self.apply(changes)
        self.trace.counts["advances"] += len(walk)
        if self.narrator:
            nodes, gain = self.nodes_of(walk), self.gain_of(walk)
            text = (
                f"{title} {self.narrator.walk(nodes, walk)}, gain {number_text(gain)}: "
                f"send {number_text(amount)}, and {number_text(amount * gain)} arrives"
            )
            self.narrator.tell(kind, text, nodes, walk, simplest(amount), changes, gain=simplest(gain))
