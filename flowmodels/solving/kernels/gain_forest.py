"""The linear equations of a basis with gains, solved exactly by following its arcs."""

import math
from collections.abc import Iterator

import numpy as np

from combinatorial.trace import Trace
from flowmodels.core.network import Network
from flowmodels.core.rationals import Rational, fraction_type, rationals
from flowmodels.core.vector import Array

NO_ARC = -1
# Nodes between two looks at the clock.
_STRIDE = 256
_FADING = 1e-290


def has_faded(prices: Array) -> bool:
    """Whether some floats are so small that those further on have become 0, and no longer show what is."""
    return bool(((np.abs(prices) < _FADING) & (prices != 0)).any())


class Forest:
    """Node `v` hangs from the other end of `arcs[v]`. Going up leads to a root, with `NO_ARC`, or a cycle.

    A cycle whose gain is exactly 1 can balance nothing, so one of its nodes is made a root.
    """

    def __init__(self, net: Network, arcs: Array, trace: Trace) -> None:
        self.arcs, self._trace = arcs.copy(), trace
        self._nodes = np.flatnonzero(arcs != NO_ARC)
        tails, heads = net.tails[arcs[self._nodes]], net.heads[arcs[self._nodes]]
        forward, parents = np.ones(len(arcs), bool), np.full(len(arcs), NO_ARC)
        forward[self._nodes], parents[self._nodes] = tails == self._nodes, tails + heads - self._nodes
        self.forward, self.parents = forward.tolist(), parents.tolist()
        self._gains = self.by_node(map(fraction_type(), rationals(net.gain[arcs[self._nodes]])), 1)
        self._arrange()
        if flat := [cycle[0] for cycle in self._cycles if self._gain_round(cycle) == 1]:
            self.arcs[flat] = NO_ARC
            for v in flat:
                self.parents[v] = NO_ARC
            self._nodes = np.flatnonzero(self.arcs != NO_ARC)
            self._arrange()

    @property
    def basic(self) -> Array:
        """The arcs, in the order of their nodes."""
        return self.arcs[self._nodes]

    def by_node(self, entries: Iterator[Rational], at_roots: Rational = 0) -> list[Rational]:
        """From an entry for each of `basic`."""
        return [at_roots if parent == NO_ARC else next(entries) for parent in self.parents]

    def flows(self, excess: list[Rational]) -> list[Rational]:
        """The flow on each node's arc that carries off these excesses, and at each root what is left."""
        amounts = list(excess)
        for v in self._ticking(self._upward):
            if amounts[v]:
                amounts[v], passed = self._pass_up(v, amounts[v])
                amounts[self.parents[v]] += passed
        for cycle in self._cycles:
            if any(amounts[v] for v in cycle):
                passed = 0
                for v in self._ticking(cycle):
                    passed = self._pass_up(v, amounts[v] + passed)[1]
                passed /= 1 - self._gain_round(cycle)
                for v in self._ticking(cycle):
                    amounts[v], passed = self._pass_up(v, amounts[v] + passed)
        return amounts

    def prices(self, costs: list[Rational]) -> list[Rational]:
        """The prices at which each node's arc has reduced cost 0. A root's entry in `costs` is its price."""
        prices = list(costs)
        for cycle in self._cycles:
            if any(costs[v] for v in cycle):
                price = 0
                for v in self._ticking(cycle[::-1]):
                    price = self._price_below(v, price, costs[v])
                price /= 1 - self._gain_round(cycle)
                for v in self._ticking(cycle[::-1]):
                    prices[v] = price = self._price_below(v, price, costs[v])
        for v in self._ticking(self._upward[::-1]):
            if (above := prices[self.parents[v]]) or costs[v]:
                prices[v] = self._price_below(v, above, costs[v])
        return prices

    def path(self, v: int, top: int) -> list[int]:
        """The nodes from `v` up to `top`, or none if `top` is not above it."""
        nodes: dict[int, None] = {}
        while v != NO_ARC and v not in nodes and top not in nodes:
            nodes[v], v = None, self.parents[v]
        return list(nodes) if top in nodes else []

    def digits(self, flows: Array, prices: Array) -> float:
        """About how many digits the exact flows and prices have in all, given those in floats.

        Each gain on the way up adds its digits to a price, and each on the longest way down to a flow.
        """
        has_flow, has_price = (self.arcs != NO_ARC) & (np.append(flows, 0)[self.arcs] != 0), prices != 0
        if has_faded(prices):
            has_flow = has_price = self.arcs != NO_ARC
        lengths = [(gain.numerator * gain.denominator).bit_length() - 1 for gain in self._gains]
        above, below, carries = [0] * len(lengths), [0] * len(lengths), has_flow.tolist()
        for v in self._upward:
            if carries[v]:
                below[self.parents[v]] = max(below[self.parents[v]], below[v] + lengths[v])
        for cycle in self._cycles:
            lap, deepest = sum(lengths[v] for v in cycle), max(below[v] for v in cycle)
            for v in cycle:
                above[v], below[v] = lap, lap + deepest
        for v in reversed(self._upward):
            above[v] = above[self.parents[v]] + lengths[v]
        return float(np.array(above, float) @ has_price + np.array(below, float) @ has_flow) * math.log10(2)

    def _pass_up(self, v: int, excess: Rational) -> tuple[Rational, Rational]:
        """The flow that takes this excess from `v`, and the excess that it makes at the parent."""
        if self.forward[v]:
            return excess, excess * self._gains[v]
        passed = excess / self._gains[v]
        return -passed, passed

    def _price_below(self, v: int, above: Rational, cost: Rational) -> Rational:
        if self.forward[v]:
            return above * self._gains[v] - cost if cost else above * self._gains[v]
        return (above + cost if cost else above) / self._gains[v]

    def _gain_round(self, cycle: list[int]) -> Rational:
        return math.prod(self._gains[v] if self.forward[v] else 1 / self._gains[v] for v in cycle)

    def _arrange(self) -> None:
        """List the nodes of the trees, each before its parent, and then the cycles, which remain."""
        parents = self.parents
        waiting = np.bincount(np.array(parents)[self._nodes], minlength=len(parents))
        waiting[self.arcs == NO_ARC] = -1
        self._upward: list[int] = np.flatnonzero(waiting == 0).tolist()
        children = waiting.tolist()
        for v in self._upward:
            children[parents[v]] -= 1
            if children[parents[v]] == 0:
                self._upward.append(parents[v])
        self._cycles: list[list[int]] = []
        for v in np.flatnonzero(np.array(children) > 0).tolist():
            if children[v]:
                self._cycles.append([])
            while children[v]:
                self._cycles[-1].append(v)
                children[v], v = 0, parents[v]

    def _ticking(self, nodes: list[int]) -> Iterator[int]:
        for first in range(0, len(nodes), _STRIDE):
            self._trace.tick()
            yield from nodes[first : first + _STRIDE]
