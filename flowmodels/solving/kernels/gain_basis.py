"""A basis of a flow problem with gains, solved and improved in exact arithmetic.

A basis gives a node either one of its arcs, or none. Every other arc rests at one of its bounds. The flows
and the prices then follow by substitution, in time that is linear in the nodes: see `Forest`.

The problem is a reduced one (`Reduction.problem`), and so are the arcs and nodes of everything here.
"""

import math
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from combinatorial.trace import Trace
from flowmodels.core import tolerances
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.problem import Problem
from flowmodels.core.rationals import (
    Rational,
    are_equal,
    as_number,
    as_vector,
    fraction_type,
    nearest_floats,
    rationals,
    total,
)
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.solving.kernels.gain_forest import NO_ARC, Forest

if TYPE_CHECKING:
    from combinatorial.kernels.gains.driver import Basis

# After this many pivots without progress, Bland's rule takes over: it cannot cycle.
_PATIENCE = 30


class _Stop(NamedTuple):
    """Where a pivot would end: the arc, which belongs to this node, is then full or at its lower bound."""

    arc: int
    node: int | None
    is_full: bool
    slack: Rational
    rate: Rational

    @property
    def step(self) -> Rational:
        return fraction_type()(self.slack) / self.rate

    @property
    def bits(self) -> float:
        """The binary logarithm of `step`, to within 2."""
        slack, rate = (x.numerator.bit_length() - x.denominator.bit_length() for x in (self.slack, self.rate))
        return slack - rate if self.slack else -math.inf


class GainBasis:
    """A node without an arc is a terminal, or has a price of 0 and must come out balanced by itself.

    `anchors` gives such nodes other prices. Nothing is worked out until it is needed.
    """

    def __init__(
        self, reduced: Problem, basis: "Basis", trace: Trace, anchors: dict[int, Rational] | None = None
    ) -> None:
        self._problem, self._net, self._trace, self._given = reduced, reduced.network, trace, basis
        self._lower, self._capacity = self._net.lower.crisp, self._net.capacity.crisp
        self._at_upper = basis.at_upper.copy()
        # The objective is minimised. Without costs, it is the price of the sink that draws flow.
        self._sign = -1 if not reduced.has_costs and not reduced.maximises else 1
        self._costs = reduced.unit_values if reduced.has_costs else Vector.full(self._net.arc_count, 0)
        self._anchors = dict.fromkeys(reduced.sinks, self._sign) | (anchors or {})

    @cached_property
    def forest(self) -> Forest:
        return Forest(self._net, self._given.arcs, self._trace)

    def optimise(self) -> bool:
        """Pivot until the basis is optimal. False means that the problem is infeasible or unbounded."""
        self._amounts = self._solved()
        before, movable = self._trace.counts["pivots"], self._capacity.differs(self._lower)
        if (prices := self._minimise(self._costs, self._anchors, movable)) is None:
            return False
        self._prices = prices
        if self._trace.counts["pivots"] > before:
            # The pivots may have left needless flow. Arcs of reduced cost 0 can shed it.
            free = movable & (self._at_upper | self._is_basic())
            free &= self._reduced_signs(self._costs, prices, free)[0] == 0
            self._minimise(Vector.full(len(free), 1), {}, free)
        return True

    def certificate(self) -> Certificate:
        """After `optimise`."""
        nonbasic, amounts = self._nonbasic_flows(), self._amounts
        if self._problem.has_costs:
            costs = self.forest.by_node(rationals(self._costs[self.forest.basic]))
            value = total(
                amount * cost for amount, cost in zip(amounts, costs, strict=True) if amount and cost
            )
            used = np.flatnonzero(nonbasic.differs(0))
            value += fraction_type()(nonbasic[used].dot(self._costs[used]))
        else:
            value = sum(amounts[sink] - self._net.supply[sink] for sink in self._problem.sinks)
        prices = as_vector(self._prices if self._sign == 1 else (-price for price in self._prices))
        return Certificate(Status.OPTIMAL, as_number(value), self._flows(nonbasic, amounts), prices)

    def feasible_flows(self) -> Vector | None:
        """Pivot only until the flows keep their limits."""
        self._amounts, nothing = self._solved(), Vector.full(self._net.arc_count, 0)
        if self._minimise(nothing, {}, self._capacity.differs(self._lower)) is None:
            return None
        return self._flows(self._nonbasic_flows(), self._amounts)

    def ray(self, entering: int) -> Vector:
        """How the flows change for each unit more on this arc."""
        unit = Vector.full(1, 1).placed(np.array([entering]), self._net.arc_count)
        return self._flows(unit, self._rates(entering, 1))

    def _nonbasic_flows(self) -> Vector:
        """The flows outside the basis, and 0 within it."""
        return Vector.where(self._is_basic(), 0, Vector.where(self._at_upper, self._capacity, self._lower))

    def _is_basic(self) -> Mask:
        is_basic = np.zeros(self._net.arc_count, bool)
        is_basic[self.forest.basic] = True
        return is_basic

    def _solved(self) -> list[Rational]:
        """The flow on each node's arc, or the excess of a node that has no arc."""
        net, nonbasic = self._net, self._nonbasic_flows()
        used = np.flatnonzero(nonbasic.differs(0))
        received = (nonbasic[used] * net.gain[used]).sum_by(net.heads[used], net.node_count)
        excess = received - nonbasic[used].sum_by(net.tails[used], net.node_count) + net.supply
        amounts, unbalanced = [0] * net.node_count, np.flatnonzero(excess.differs(0))
        for v, amount in zip(unbalanced.tolist(), rationals(excess[unbalanced]), strict=True):
            amounts[v] = amount
        return self.forest.flows(amounts)

    def _rates(self, entering: int, direction: int) -> list[Rational]:
        """How each node's amount changes as this arc's flow moves by one unit."""
        net, change = self._net, [0] * self._net.node_count
        change[net.tails[entering]] -= direction
        change[net.heads[entering]] += direction * next(rationals(net.gain[entering : entering + 1]))
        return self.forest.flows(change)

    def _flows(self, nonbasic: Vector, amounts: list[Rational]) -> Vector:
        nodes = [v for v, parent in enumerate(self.forest.parents) if parent != NO_ARC and amounts[v]]
        data = nonbasic.data.astype(object)
        data[self.forest.arcs[nodes]] = [
            as_number(amounts[v] if nonbasic.scale == 1 else amounts[v] * nonbasic.scale) for v in nodes
        ]
        return Vector(data, nonbasic.scale)

    def _minimise(self, costs: Vector, anchors: dict[int, Rational], movable: Mask) -> list[Rational] | None:
        """The optimal prices. While any amount is outside its limits, the cost is how far they all are."""
        stalled, nothing = 0, Vector.full(len(costs), 0)
        while True:
            limits = self._limits()
            breaks = [
                -1 if amount < low else 1 if amount > high else 0
                for amount, low, high in zip(self._amounts, *limits, strict=True)
            ]
            is_feasible = not any(breaks)
            own = self.forest.by_node(rationals(costs[self.forest.basic])) if is_feasible else list(breaks)
            for v in np.flatnonzero(self.forest.arcs == NO_ARC).tolist():
                own[v] = anchors.get(v, 0) if is_feasible else -breaks[v]
            prices = self.forest.prices(own)
            signs, sizes = self._reduced_signs(costs if is_feasible else nothing, prices, movable)
            eligible = np.flatnonzero(signs == np.where(self._at_upper, 1, -1))
            if not len(eligible):
                return prices if is_feasible else None
            del prices
            self._trace.tick("pivoting in exact arithmetic")
            self._trace.counts["pivots"] += 1
            entering = eligible[0 if stalled > _PATIENCE else np.argmax(sizes[eligible])]
            if (step := self._pivot(int(entering), breaks, limits)) is None:
                return None
            stalled = 0 if step else stalled + 1

    def _limits(self) -> tuple[list[Rational], list[Rational]]:
        """For each node's amount."""
        forest = self.forest
        lows, highs = (
            forest.by_node(rationals(side[forest.basic])) for side in (self._lower, self._capacity)
        )
        for v in (*self._problem.sources, *self._problem.sinks):
            lows[v], highs[v] = -math.inf, math.inf
        return lows, highs

    @cached_property
    def _float_gains(self) -> Array:
        return self._net.gain.floats()

    def _reduced_signs(self, costs: Vector, prices: list[Rational], movable: Mask) -> tuple[Array, Array]:
        """The exact sign of each movable arc's reduced cost, and its rough size. Floats decide most."""
        net, gain, cost, price = self._net, self._float_gains, costs.floats(), nearest_floats(prices)
        with np.errstate(all="ignore"):
            paid, at_head = price[net.tails], price[net.heads]
            reduced = cost + paid - gain * at_head
            doubt = tolerances.ROUNDING * (np.abs(cost) + np.abs(paid) + gain * np.abs(at_head))
            is_clear = np.abs(reduced) > doubt + tolerances.UNDERFLOW * (1 + gain + np.abs(at_head))
        is_priced, counts = np.fromiter(map(bool, prices), bool, len(prices)), movable & ~self._is_basic()
        signs = np.where(counts & is_clear, np.sign(reduced), 0)
        close = np.flatnonzero(
            counts & ~is_clear & (is_priced[net.tails] | is_priced[net.heads] | costs.differs(0))
        )
        ends = net.tails[close].tolist(), net.heads[close].tolist()
        for arc, tail, head, factor, charge in zip(
            close.tolist(), *ends, rationals(net.gain[close]), rationals(costs[close]), strict=True
        ):
            self._trace.tick()
            spent, earned = prices[tail] + charge, prices[head] * factor
            signs[arc] = 0 if are_equal(spent, earned) else 1 if spent > earned else -1
        return signs, np.where(is_clear, np.abs(reduced), 0)

    def _pivot(
        self, entering: int, breaks: list[int], limits: tuple[list[Rational], list[Rational]]
    ) -> Rational | None:
        """Move `entering` as far as possible, and say how far that was."""
        net, forest = self._net, self.forest
        tail, head = int(net.tails[entering]), int(net.heads[entering])
        lower, capacity = (
            next(rationals(column[entering : entering + 1])) for column in (self._lower, self._capacity)
        )
        direction = -1 if self._at_upper[entering] else 1
        stops = [] if capacity == math.inf else [_Stop(entering, None, direction > 0, capacity - lower, 1)]
        for v, rate in enumerate(self._rates(entering, direction)):
            if rate and breaks[v] != (1 if rate > 0 else -1):
                self._trace.tick()
                is_full = breaks[v] > 0 or (breaks[v] == 0 and rate > 0)
                if not isinstance(limit := limits[is_full][v], float):
                    stops.append(_Stop(int(forest.arcs[v]), v, is_full, limit - self._amounts[v], rate))
        if not stops:
            return None
        # Dividing long fractions is slow, and most stops are plainly further than the nearest.
        reach = min(stop.bits for stop in stops) + 4
        first = min((stop for stop in stops if stop.bits <= reach), key=lambda stop: (stop.step, stop.arc))
        del stops
        if first.arc != NO_ARC:
            self._at_upper[first.arc] = first.is_full
        if first.node is not None:
            arcs, arc = forest.arcs.copy(), entering
            for v in forest.path(tail, first.node) or forest.path(head, first.node):
                arcs[v], arc = arc, arcs[v]
            self._at_upper[entering], self.forest = False, Forest(net, arcs, self._trace)
        self._amounts = self._solved()
        return first.step
