"""The shrinking network: links between nodes, with a capacity each way."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from combinatorial.numbers import Number, minus, plus


@dataclass(eq=False, repr=False, slots=True)
class Link:
    """One direction of a connection. `reverse` is the other direction.

    A link is either an `arc` of the graph, or stands for the `routes` that were merged into it.
    """

    tail: int
    head: int
    capacity: Number
    arc: int | None = None
    routes: Sequence[Sequence["Link"]] = ()
    flow: Number = 0
    reverse: "Link" = field(init=False)


def with_reverse(link: Link, reverse_capacity: Number) -> Link:
    """Gives `link` its other direction, in which the same routes run backwards."""
    routes = [[part.reverse for part in reversed(route)] for route in link.routes]
    link.reverse = Link(link.head, link.tail, reverse_capacity, routes=routes)
    link.reverse.reverse = link
    return link


@dataclass(frozen=True)
class TriangleRoute:
    """Triangle rule 1 at a junction j: the links `ij`, `jk` and `ik` became the two of `route`."""

    ij: Link
    jk: Link
    ik: Link
    route: Sequence[Link]

    def undo(self) -> None:
        """Takes from the route onto i-k as little as brings i-j and j-k within their capacities."""
        ij, jk, ik = self.ij, self.jk, self.ik
        first, second = (link.flow - link.reverse.flow for link in self.route)
        least = -min(minus(ij.capacity, first), minus(jk.capacity, second))
        most = min(plus(ij.reverse.capacity, first), plus(jk.reverse.capacity, second))
        direct = max(least, min(0, most))
        for link, amount in ((ij, minus(first, direct)), (jk, minus(second, direct)), (ik, direct)):
            link.flow, link.reverse.flow = max(amount, 0), max(-amount, 0)


def both_directions(links: Iterable[Link]) -> list[Link]:
    return [direction for link in links for direction in (link, link.reverse)]


class Links:
    """`around[i][j]` lists the links from node `i` to node `j`: just one, once parallel links are merged."""

    def __init__(self, source: int, sink: int) -> None:
        self.source, self.sink = source, sink
        self.around: dict[int, dict[int, list[Link]]] = {source: {}, sink: {}}
        self.count = 0

    def __iter__(self) -> Iterator[Link]:
        """Every connection once, in its forward direction."""
        for tail, bundles in self.around.items():
            for link in (link for head, bundle in bundles.items() if tail < head for link in bundle):
                backwards = self.is_backwards(tail, link.head, link.capacity, link.reverse.capacity)
                yield link.reverse if backwards else link

    def add(self, link: Link) -> None:
        for each in (link, link.reverse):
            self.around.setdefault(each.tail, {}).setdefault(each.head, []).append(each)
        self.count += 1

    def remove(self, links: Sequence[Link]) -> None:
        for link in both_directions(links):
            bundles = self.around[link.tail]
            bundles[link.head].remove(link)
            if not bundles[link.head]:
                del bundles[link.head]
            if not bundles and self.is_inner(link.tail):
                del self.around[link.tail]
        self.count -= len(links)

    def along(self, *nodes: int) -> list[Link]:
        return [self.around[tail][head][0] for tail, head in pairwise(nodes)]

    def at(self, node: int) -> list[Link]:
        """The links from a node, once parallel links are merged."""
        return [bundle[0] for bundle in self.around[node].values()]

    def is_inner(self, node: int) -> bool:
        return node not in (self.source, self.sink)

    def is_inner_with(self, node: int, neighbours: int) -> bool:
        return self.is_inner(node) and len(self.around.get(node, ())) == neighbours

    def is_backwards(self, tail: int, head: int, capacity: Number, reverse_capacity: Number) -> bool:
        """A connection is written from the source, or to the sink, or else in its wider direction."""
        if tail == self.source or head == self.sink:
            return False
        return head == self.source or tail == self.sink or capacity < reverse_capacity
