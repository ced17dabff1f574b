"""The sets and the data that `commodities.py` is written in."""

import math
from dataclasses import replace

import numpy as np

from flowmodels.core.vector import Mask, Vector
from flowmodels.lp.expressions import Expression, total
from flowmodels.lp.indexing import Index, Parameter, Set, Subset, product
from flowmodels.lp.program import Program
from flowmodels.models.commodity_data import OwnRanges
from flowmodels.models.notation import Notation
from flowmodels.models.supplies import LEAST_SENT, MOST_SENT


class CommodityNotation:
    """`pairs` are those of a commodity and an arc, and `places` those of a commodity and a node."""

    def __init__(self, single: Notation, ranges: list[OwnRanges]) -> None:
        net, problem = single.network, single.problem
        self.single, self.arcs, names = single, single.arcs, list(net.commodities)
        self.commodities = Set("commodities", "K", "the set of commodities", "commodity", "k", members=names)
        self.pairs = product(self.commodities, single.arcs)
        self.places = product(self.commodities, single.nodes)
        self._tail, self._head = (end.lifted(self.pairs, self.places) for end in (single.tail, single.head))

        least, most = (self._by_place(ranges, side) for side in (0, 1))
        takes, gives = (least < 0) | least.is_unlimited(), most > 0
        counts_deliveries = not problem.meets_supplies or net.allow == "shortage"
        self.demands = self._places("demands", "D", "has a demand for", takes & ~gives & counts_deliveries)
        is_ranged = least.differs(most) | most.is_unlimited() | self.demands.mask
        ranged = self._places("ranged", "R", "has a range for", is_ranged)
        self.balanced: Index = self.places
        if len(ranged):
            self.balanced = self.places.without(
                [ranged], "balanced", "I", "the set of pairs that must balance"
            )
        self.with_most = self._places(
            "with_most", "M", "has an upper limit on what it sends of", is_ranged & ~most.is_unlimited()
        )
        self.with_least = self._places(
            "with_least", "L", "has a lower limit on what it sends of", is_ranged & ~least.is_unlimited()
        )

        is_zone = np.isin(self.places.parts[1].positions, net.indices(list(net.zones)))
        is_closed = (is_zone & ~gives)[self._tail.positions] | (is_zone & ~takes)[self._head.positions]
        meaning = "the set of pairs in which a zone closes the arc to the commodity"
        self.closed = Subset(self.pairs, "closed", "Z", meaning, np.flatnonzero(is_closed))

        def amounts(name: str, symbol: str, meaning: str, over: Index, values: Vector) -> Parameter:
            return Parameter(name, symbol, meaning, "supply or demand", over, values.finite())

        meaning = "what a node supplies of a commodity, or demands if it is negative"
        self.supply = replace(amounts("supply", "b", meaning, self.balanced, most), default=0)
        self.most = amounts("most_sent", "s", MOST_SENT, self.with_most, most)
        self.least = amounts("least_sent", "r", LEAST_SENT, self.with_least, least)

    @property
    def cost(self) -> Parameter:
        net, worth = self.single.network, self.single.cost.noun
        costs = Vector.join([net.commodity_costs.get(name, net.cost) for name in net.commodities])
        meaning = f"the {worth} of each unit of a commodity that enters an arc"
        return Parameter("cost", "c", meaning, worth, self.pairs, costs)

    def program(self, name: str, title: str) -> Program:
        net = self.single
        data = (net.nodes, net.arcs, self.commodities, net.capacity, net.lower, net.gain)
        return Program(name.replace("-", "_"), title, data)

    def flows(self, lp: Program) -> tuple[Expression, Expression]:
        """Adds the variables l_a ≤ f_a ≤ u_a and x_ka ≥ 0."""
        f, meaning = self.single.flows(lp), "the flow of one commodity that enters an arc"
        return f, lp.variables("commodity_flow", self.pairs, symbol="x", meaning=meaning)

    def outflow(self, x: Expression) -> Expression:
        """Σ[a ∈ out(v)] x_ka, for each commodity k and node v."""
        return x.grouped(self._tail, "outflow")

    def inflow(self, x: Expression) -> Expression:
        """Σ[a ∈ in(v)] g_a x_ka, for each commodity k and node v."""
        return (self.single.gain * x).grouped(self._head, "inflow")

    def together(self, x: Expression) -> Expression:
        """Σ[k ∈ K] x_ka, for each arc a."""
        return x.grouped(self.pairs.parts[1], "carried")

    def delivered(self, x: Expression) -> Expression:
        return total(self.inflow(x) - self.outflow(x), self.demands)

    def _places(self, name: str, symbol: str, has: str, mask: Mask) -> Subset:
        meaning = f"the set of pairs in which the node {has} the commodity"
        return Subset(self.places, name, symbol, meaning, np.flatnonzero(mask))

    def _by_place(self, ranges: list[OwnRanges], side: int) -> Vector:
        size = len(self.single.nodes)
        places = [place * size + node for place, own in enumerate(ranges) for node in own]
        ends = (ends[side] for own in ranges for ends in own.values())
        values = Vector.of(math.inf if end == -math.inf else end for end in ends)
        return values.placed(np.array(places, dtype=np.intp), len(self.places))
