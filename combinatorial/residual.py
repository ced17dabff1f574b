"""The residual graph, in which every readable algorithm works."""

from collections.abc import Container, Iterable, Sequence
from fractions import Fraction
from itertools import chain
from math import inf, lcm
from typing import Generic, TypeVar

from combinatorial.graph import Graph
from combinatorial.numbers import UNLIMITED, Number, simplest
from combinatorial.trace import Trace

_ARCS_BETWEEN_TICKS = 10_000
_Amount = TypeVar("_Amount", bound=Number)


class ResidualGraph(Generic[_Amount]):
    """How a flow within its bounds can still change.

    Arc `i` gives edge `2i`, which raises its flow, and edge `2i + 1`, which lowers it. So `edge ^ 1` is
    the opposite edge and `edge // 2` the arc. `capacity[edge]` is the residual capacity or `UNLIMITED`,
    `head[edge]` the node it leads to, and `out[node]` lists the edges leaving a node in input order.
    """

    # Without gains, no search has a use for a loop.
    lists_loops = False

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.head: list[int] = []
        self.capacity: list[_Amount] = []
        self.out: list[list[int]] = [[] for _ in range(graph.node_count)]

    @property
    def node_count(self) -> int:
        return len(self.out)

    def add_node(self) -> int:
        self.out.append([])
        return len(self.out) - 1

    def add_arc(self, tail: int, head: int, forward: _Amount, backward: _Amount) -> None:
        if tail != head or self.lists_loops:
            edge = len(self.head)
            self.out[tail].append(edge)
            self.out[head].append(edge + 1)
        self.head += head, tail
        self.capacity += forward, backward

    def tail(self, edge: int) -> int:
        return self.head[edge ^ 1]

    def nodes_of(self, walk: Sequence[int]) -> list[int]:
        return [self.head[walk[0] ^ 1], *[self.head[edge] for edge in walk]]

    def search(
        self, *starts: int, backwards: bool = False, delta: int = 0, dead_ends: Container[int] = ()
    ) -> dict[int, int]:
        """Breadth first over the edges that have residual capacity, at least `delta`, or against them.

        Maps each node reached, nearest first, to the edge of `out` that led to it. A start maps to -1.
        """
        head, capacity, out = self.head, self.capacity, self.out
        reached_by, queue = dict.fromkeys(starts, -1), list(starts)
        for node in queue:
            for edge in () if node in dead_ends else out[node]:
                if head[edge] not in reached_by and (most := capacity[edge ^ backwards]) and most >= delta:
                    reached_by[head[edge]] = edge
                    queue.append(head[edge])
        return reached_by

    def path_to(self, node: int, reached_by: dict[int, int]) -> list[int]:
        """The edges by which a search came to `node`, in order. There are none if it did not."""
        path = []
        while (edge := reached_by.get(node, -1)) >= 0:
            path.append(edge)
            node = self.head[edge ^ 1]
        return path[::-1]

    def unlimited_path(self, start: int, end: int) -> list[int]:
        return self.path_to(end, self.search(start, delta=UNLIMITED))


class Residual(ResidualGraph[int]):
    """For a flow without gains. Amounts count units of `1 / scale`, the common denominator of the data."""

    def __init__(self, graph: Graph, flows: Sequence[Number], trace: Trace | None = None) -> None:
        super().__init__(graph)
        self._counts = (trace or Trace()).counts
        numbers = chain(graph.capacity, graph.lower, graph.supply, flows)
        self.scale = lcm(*{number.denominator for number in numbers if not isinstance(number, int | float)})
        capacities, lowers, amounts = map(self.in_units, (graph.capacity, graph.lower, flows))
        arcs = zip(graph.tails, graph.heads, capacities, lowers, amounts, strict=True)
        for arc, (tail, head, capacity, lower, flow) in enumerate(arcs):
            if trace and not arc % _ARCS_BETWEEN_TICKS:
                trace.tick()
            self.add_arc(tail, head, capacity - flow, flow - lower)

    def in_units(self, numbers: Iterable[Number]) -> list[int]:
        scale = self.scale
        return [
            UNLIMITED if isinstance(number, float) else number.numerator * (scale // number.denominator)
            for number in numbers
        ]

    def number(self, units: int) -> Number:
        """The amount that so many units stand for."""
        if units is UNLIMITED:
            return inf
        return units if self.scale == 1 else simplest(Fraction(units, self.scale))

    def largest_capacity(self) -> int:
        """The largest residual capacity that is finite."""
        return max((capacity for capacity in self.capacity if capacity is not UNLIMITED), default=0)

    def send(self, edges: Sequence[int], amount: int) -> None:
        capacity = self.capacity
        self._counts["advances"] += len(edges)
        for edge in edges:
            capacity[edge] -= amount
            capacity[edge ^ 1] += amount

    def flows(self) -> list[Number]:
        """The flow on each of the graph's own arcs."""
        lowers, above = self.in_units(self.graph.lower), self.capacity[1::2]
        return [self.number(lower + more) for lower, more in zip(lowers, above, strict=False)]

    def cut_prices(self, *, minimise: bool = False) -> list[int]:
        """0 at each node that the source reaches, else 1. The flow is optimal if the sink has 1."""
        source_side = self.search(self.graph.terminals[0], backwards=minimise)
        return [0 if node in source_side else 1 for node in range(self.node_count)]


def excesses(graph: Graph, flows: Sequence[Number]) -> list[Number]:
    """What arrives at each node less what leaves it. At the sink this is the flow's value."""
    excess: list[Number] = [0] * graph.node_count
    for tail, head, flow in zip(graph.tails, graph.heads, flows, strict=True):
        if flow:
            excess[tail] -= flow
            excess[head] += flow
    return list(map(simplest, excess))
