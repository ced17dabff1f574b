"""The residual graph that the path and preflow algorithms share."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain
from math import inf, lcm
from typing import Self, cast

from combinatorial.graph import Graph, Number
from combinatorial.trace import Trace

_ARCS_BETWEEN_TICKS = 10_000


class _Unlimited(float):
    """Infinity that absorbs any integer, where `math.inf - 10**400` would overflow."""

    def __add__(self, other: float) -> Self:
        return self

    def __sub__(self, other: float) -> Self:
        return self


UNLIMITED = cast(int, _Unlimited(inf))


class Residual:
    """How a flow within its bounds can still change.

    Arc `i` gives edge `2i`, which raises its flow, and edge `2i + 1`, which lowers it. So `edge ^ 1` is
    the opposite edge and `edge // 2` the arc. `room[edge]` is the residual capacity, `head[edge]` the
    node it leads to, and `out[node]` lists the edges leaving a node in input order, without loops.

    Rooms are integers, or `UNLIMITED`: they count units of `1 / scale`, the common denominator of the data.
    """

    def __init__(self, graph: Graph, flows: Sequence[Number], trace: Trace | None = None) -> None:
        self.graph = graph
        numbers = chain(graph.capacity, graph.lower, graph.supply, flows)
        self.scale = lcm(*{number.denominator for number in numbers if not isinstance(number, int | float)})
        self.head: list[int] = []
        self.room: list[int] = []
        self.out: list[list[int]] = [[] for _ in range(graph.node_count)]
        capacities, lowers, amounts = map(self.in_units, (graph.capacity, graph.lower, flows))
        arcs = zip(graph.tails, graph.heads, capacities, lowers, amounts, strict=True)
        for arc, (tail, head, capacity, lower, flow) in enumerate(arcs):
            if trace and not arc % _ARCS_BETWEEN_TICKS:
                trace.tick()
            self.add_arc(tail, head, capacity - flow, flow - lower)

    @property
    def node_count(self) -> int:
        return len(self.out)

    def add_node(self) -> int:
        self.out.append([])
        return len(self.out) - 1

    def add_arc(self, tail: int, head: int, forward: int, backward: int = 0) -> None:
        if tail != head:
            edge = len(self.head)
            self.out[tail].append(edge)
            self.out[head].append(edge + 1)
        self.head += head, tail
        self.room += forward, backward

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

    def tail(self, edge: int) -> int:
        return self.head[edge ^ 1]

    def largest_room(self) -> int:
        """The largest room that has a limit."""
        return max((room for room in self.room if room is not UNLIMITED), default=0)

    def send(self, edges: Iterable[int], amount: int) -> None:
        room = self.room
        for edge in edges:
            room[edge] -= amount
            room[edge ^ 1] += amount

    def flows(self) -> list[Number]:
        """The flow on each of the graph's own arcs."""
        lowers = self.in_units(self.graph.lower)
        return [self.number(lower + above) for lower, above in zip(lowers, self.room[1::2], strict=False)]

    def search(self, start: int, *, backwards: bool = False, least: int = 1) -> dict[int, int]:
        """Breadth first over the edges with at least `least` room, or against them.

        Maps each node reached, nearest first, to the edge of `out` that led to it; `start` maps to -1.
        """
        head, room, out = self.head, self.room, self.out
        reached_by, queue = {start: -1}, [start]
        for node in queue:
            for edge in out[node]:
                if head[edge] not in reached_by and room[edge ^ backwards] >= least:
                    reached_by[head[edge]] = edge
                    queue.append(head[edge])
        return reached_by

    def path_to(self, node: int, reached_by: dict[int, int]) -> list[int]:
        """The edges by which a search came to `node`, in order."""
        path = []
        while (edge := reached_by[node]) >= 0:
            path.append(edge)
            node = self.head[edge ^ 1]
        return path[::-1]


def simplest(number: Number) -> Number:
    """A whole fraction as an `int`."""
    return number.numerator if isinstance(number, Fraction) and number.denominator == 1 else number


def excesses(graph: Graph, flows: Sequence[Number]) -> list[Number]:
    """What arrives at each node less what leaves it. At the sink this is the flow's value."""
    excess: list[Number] = [0] * graph.node_count
    for tail, head, flow in zip(graph.tails, graph.heads, flows, strict=True):
        if flow:
            excess[tail] -= flow
            excess[head] += flow
    return list(map(simplest, excess))
