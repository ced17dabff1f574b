"""A flow with gains under way: its residual graph, its excesses and the steps that changed them."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import inf, prod

from combinatorial.graph import Graph, Number
from combinatorial.narrator import Narrator
from combinatorial.residual import simplest
from combinatorial.steps import StepKind
from combinatorial.text import number_text
from combinatorial.trace import Trace


def require_gain_problem(graph: Graph, name: str) -> int:
    """Return the sink, or raise `ValueError` if this is no maximum flow problem that `name` takes."""
    if graph.sink is None:
        raise ValueError(f"{name} needs a graph with a sink")
    if any(graph.lower):
        raise ValueError(f"{name} cannot handle lower bounds")
    if any(supply < 0 for supply in graph.supply):
        raise ValueError(f"{name} cannot handle demands: a supply is an initial excess")
    return graph.sink


class GainResidual:
    """Edge `2i` raises the flow on arc `i`. Edge `2i + 1` lowers it, and has the reciprocal gain.

    An amount on an edge is what enters it. A well is a node that has as much flow as it wants, so that
    no edge into it is of use: the source, or a node on an unlimited flow-generating cycle. `wells` maps
    each to that cycle.
    """

    def __init__(self, graph: Graph, name: str, trace: Trace) -> None:
        self.graph, self.trace = graph, trace
        self.sink = require_gain_problem(graph, name)
        self.narrator = Narrator(graph, trace) if trace.recording else None
        self.wells: dict[int, list[int]] = {} if graph.source is None else {graph.source: []}
        self.flows: list[Number] = [0] * graph.arc_count
        self.excess = list(graph.supply)
        self.head = [node for ends in zip(graph.heads, graph.tails, strict=True) for node in ends]
        self.gain = [factor for gain in graph.gain for factor in (Fraction(gain), 1 / Fraction(gain))]
        self.out: list[list[int]] = [[] for _ in range(graph.node_count)]
        for edge in range(len(self.head)):
            self.out[self.tail(edge)].append(edge)

    @property
    def value(self) -> Number:
        return simplest(self.excess[self.sink] - self.graph.supply[self.sink])

    def tail(self, edge: int) -> int:
        return self.head[edge ^ 1]

    def is_unlimited(self, edge: int) -> bool:
        return edge % 2 == 0 and isinstance(self.graph.capacity[edge // 2], float)

    def is_open(self, edge: int) -> bool:
        bound = 0 if edge % 2 else self.graph.capacity[edge // 2]
        return self.flows[edge // 2] != bound and self.head[edge] not in self.wells

    def edges_out(self, node: int) -> Iterator[int]:
        return filter(self.is_open, self.out[node])

    def edges_in(self, node: int) -> Iterator[int]:
        return filter(self.is_open, (edge ^ 1 for edge in self.out[node]))

    def room(self, edge: int) -> Number:
        flow = self.flows[edge // 2]
        if edge % 2:
            return flow * self.gain[edge ^ 1]
        return inf if self.is_unlimited(edge) else self.graph.capacity[edge // 2] - flow

    def available(self, node: int) -> Number:
        """How much a node has to send to the sink."""
        if node == self.sink:
            return 0
        return inf if node in self.wells else self.excess[node]

    def gain_of(self, walk: Sequence[int]) -> Fraction:
        return prod((self.gain[edge] for edge in walk), start=Fraction(1))

    def nodes_of(self, walk: Sequence[int]) -> list[int]:
        return [self.tail(walk[0]), *(self.head[edge] for edge in walk)]

    def bottleneck(self, walk: Sequence[int]) -> Number:
        """The most that can enter a walk: each room counts for less by the gain before it."""
        most: Number = inf
        gain = Fraction(1)
        for edge in walk:
            if not self.is_unlimited(edge):
                most = min(most, self.room(edge) / gain)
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
            self.flows[arc] += change
            self.excess[self.graph.tails[arc]] -= change
            self.excess[self.graph.heads[arc]] += change * self.graph.gain[arc]

    def send(self, kind: StepKind, title: str, walk: Sequence[int], amount: Number) -> None:
        """Let `amount` enter a path or a cycle, as one step."""
        changes = self.changes_along(walk, amount)
        self.apply(changes)
        if self.narrator:
            nodes, gain = self.nodes_of(walk), self.gain_of(walk)
            text = (
                f"{title} {self.narrator.walk(nodes, walk)}, gain {number_text(gain)}: "
                f"send {number_text(amount)}, and {number_text(amount * gain)} arrives"
            )
            self.narrator.tell(
                kind,
                text,
                nodes=nodes,
                edges=walk,
                amount=simplest(amount),
                changes=changes,
                gain=simplest(gain),
            )
