"""Turns amounts on paths of nodes into flows on arcs."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from combinatorial.graph import Graph
from combinatorial.numbers import Number, minus, plus, total
from combinatorial.outcome import Route
from combinatorial.residual import excesses


class PathFlows:
    """One entry of the matrix may stand for several parallel arcs. They are filled in input order."""

    def __init__(self, graph: Graph, start: Sequence[Number] | None = None) -> None:
        self.flows: list[Number] = [0] * graph.arc_count if start is None else list(start)
        self.first_value = excesses(graph, self.flows)[graph.terminals[1]]
        self.routes: list[Route] = []
        self._capacity = graph.capacity
        self._open_arcs: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        for arc in reversed(range(graph.arc_count)):
            if graph.capacity[arc] != self.flows[arc]:
                self._open_arcs[graph.tails[arc], graph.heads[arc]].append(arc)

    @property
    def value(self) -> Number:
        return total([self.first_value, *(route.amount for route in self.routes)])

    def send(self, path: Sequence[int], amount: Number) -> dict[int, Number]:
        """Gives the new flow of each arc that it changed."""
        changed = {}
        bundles = [self._open_arcs[cell] for cell in pairwise(path)]
        while amount:
            arcs = tuple(bundle[-1] for bundle in bundles)
            part = min(amount, *(minus(self._capacity[arc], self.flows[arc]) for arc in arcs))
            for arc, bundle in zip(arcs, bundles, strict=True):
                changed[arc] = self.flows[arc] = plus(self.flows[arc], part)
                if self.flows[arc] == self._capacity[arc]:
                    bundle.pop()
            self.routes.append(Route(tuple(path), arcs, part))
            amount = minus(amount, part)
        return changed
