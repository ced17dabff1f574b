"""Minimum cost with numbers of any length, such as floats, from a kernel that counts in 64 bits.

The kernel solves the problem on the leading bits. Its prices then settle nearly every arc, so what the
rounding left open is a much smaller problem, in the residual network of the other arcs.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from combinatorial.kernels.adjacency import search
from combinatorial.kernels.arrays import INDEX, holds_integers
from combinatorial.kernels.max_flow.arcs import Arcs
from combinatorial.kernels.max_flow.rounds import without_cycles
from combinatorial.kernels.min_cost import driver
from combinatorial.trace import Trace
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.components import weak_components
from flowmodels.core.decimals import FloatVector
from flowmodels.core.numbers import Number, ratio
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Array, Vector, aligned
from flowmodels.solving.kernels.calling import NO_DENOMINATOR, unbounded

# The kernel holds so many bits of the largest cost times the number of nodes, and of all amounts together.
_BITS = 56


@dataclass(frozen=True)
class _IntegerProblem:
    """A problem with whole amounts, and without lower bounds."""

    tails: Array
    heads: Array
    capacity: Vector
    cost: Vector
    supply: Vector
    # For the kernel's first run.
    start: Vector | None = None
    prices: Vector | None = None
    by_scaling: bool = False

    def of_arcs(self, arcs: Array) -> "_IntegerProblem":
        return _IntegerProblem(
            self.tails[arcs], self.heads[arcs], self.capacity[arcs], self.cost[arcs], self.supply
        )

    def at_prices(self, prices: Vector) -> "_IntegerProblem":
        """With the reduced costs, which have the same cheapest flows."""
        return replace(self, cost=self.cost + prices[self.tails] - prices[self.heads])

    def excess(self, flows: Vector) -> Vector:
        used, size = np.flatnonzero(flows.differs(0)), len(self.supply)
        sent, received = (flows[used].sum_by(ends[used], size) for ends in (self.tails, self.heads))
        return self.supply - sent + received

    def with_root(self, tails: Array, heads: Array, capacity: Number, cost: Number) -> "_IntegerProblem":
        """With one more node, which balances the supplies, and these arcs after the others."""
        return _IntegerProblem(
            np.concatenate([self.tails, tails], dtype=np.int32),
            np.concatenate([self.heads, heads], dtype=np.int32),
            Vector.join([self.capacity, Vector.full(len(tails), capacity)]),
            Vector.join([self.cost, _repeated(len(tails), cost)]),
            Vector.join([self.supply, Vector.of([-self.supply.total()])]),
            self.start and Vector.join([self.start, Vector.full(len(tails), 0)]),
            self.prices and Vector.join([self.prices, Vector.full(1, 0)]),
            self.by_scaling,
        )


@dataclass(frozen=True)
class _Found:
    """A flow has no needless cycles. Without one, the prices prove that there is none."""

    prices: Vector
    flows: Vector | None = None
    ray: Array | None = None


class _Residual:
    """What may still change in `flows`, as a `problem` with the reduced costs of `priced`.

    With a `radius`, it has only the arcs whose reduced cost is within twice that. Each node may also trade
    with a root at a cost of `radius`. So no price can move further, and the arcs left out stay settled.
    """

    def __init__(self, priced: _IntegerProblem, flows: Vector, supply: Vector, radius: Number | None) -> None:
        near = (
            np.arange(len(flows))
            if radius is None
            else np.flatnonzero(~(abs(priced.cost) > _repeated(len(flows), 2 * radius)))
        )
        self._flows = flows
        self._rising, self._falling = near[flows[near] < priced.capacity[near]], near[flows[near] > 0]
        self.arcs = np.append(self._rising, self._falling)
        up, down = priced.of_arcs(self._rising), priced.of_arcs(self._falling)
        self.problem = _IntegerProblem(
            np.append(up.tails, down.heads),
            np.append(up.heads, down.tails),
            Vector.join([up.capacity - flows[self._rising], flows[self._falling]]),
            Vector.join([up.cost, -down.cost]),
            supply,
        )
        if radius is not None:
            nodes, root = np.arange(len(supply)), np.full(len(supply), len(supply))
            ends = np.append(nodes, root), np.append(root, nodes)
            self.problem = self.problem.with_root(*ends, math.inf, radius)

    def changed_by(self, change: Vector) -> Vector:
        signed = Vector.join([change[: len(self._rising)], -change[len(self._rising) : len(self.arcs)]])
        return self._flows + signed.sum_by(self.arcs, len(self._flows))


def solve_in_rounds(
    reduced: Problem, trace: Trace, start: Vector | None, prices: Vector | None, by_scaling: bool
) -> Certificate:
    net, costs = reduced.network, reduced.unit_values
    limits = net.capacity.crisp - net.lower.crisp
    (capacity, lower, supply), scale = aligned([limits, net.lower.crisp, net.supply])
    numbers = capacity, lower, supply, *([] if isinstance(costs, FloatVector) else [costs.data])
    if not all(map(holds_integers, numbers)):
        raise OverflowError(NO_DENOMINATOR)
    whole = _IntegerProblem(
        net.tails, net.heads, Vector(capacity, 1, limits.unlimited), costs, Vector(supply)
    )
    start = start and (start - net.lower.crisp) * scale
    whole = replace(
        whole, supply=whole.excess(Vector(lower)), start=start, prices=prices, by_scaling=by_scaling
    )
    found = _solve(whole, trace)
    if found.flows is None:
        return Certificate(Status.INFEASIBLE, prices=found.prices)
    flows = Vector(found.flows.data, scale) + net.lower.crisp
    if found.ray is not None:
        return unbounded(flows, found.ray)
    prices = found.prices - _repeated(net.node_count, ratio(int(found.prices.data.min()), found.prices.scale))
    return Certificate(Status.OPTIMAL, ratio(flows.dot(costs), 1), flows, prices)


def _solve(whole: _IntegerProblem, trace: Trace) -> _Found:
    if (coarse := _leading_bits(whole.cost, _BITS - len(whole.supply).bit_length())) is not None:
        return _with_long_costs(whole, *coarse, trace)
    needed, shift = _without_idle_limits(whole)
    # One spare bit holds what rounding up adds.
    return _with_long_amounts(whole, trace) if shift > 1 else _by_kernel(needed, trace)


def _by_kernel(whole: _IntegerProblem, trace: Trace) -> _Found:
    found = driver.solve(
        whole.tails, whole.heads,
        *(column.data.astype(np.int64, copy=False) for column in (whole.capacity, whole.cost, whole.supply)),
        lower=np.zeros(len(whole.tails), np.int64),
        unlimited=whole.capacity.is_unlimited(),
        trace=trace,
        start=_nearly(whole.start),
        prices=_nearly(whole.prices and whole.prices * whole.cost.scale),
        by_scaling=whole.by_scaling,
    )  # fmt: skip
    if found.status == "infeasible":
        return _Found(Vector(found.prices.astype(np.int64)))
    prices = Vector(found.prices.astype(np.int64), whole.cost.scale)
    return _Found(prices, Vector(found.flows), np.array(found.ray) if found.ray else None)


def _nearly(hint: Vector | None) -> Array | None:
    return np.rint(np.clip(hint.floats(), -(2**61), 2**61)).astype(np.int64) if hint else None


def _leading_bits(costs: Vector, bits: int) -> tuple[Vector, Fraction] | None:
    """Costs that are too long, in whole units; and the unit. Each rises, by less than two units.

    So the rounding invents no cycle of negative cost.
    """
    if isinstance(costs, FloatVector):
        floats = costs.floats()
        # With these bits, every whole number of units is a float, and the next one is above the decimal.
        shift = math.frexp(max(floats.max(initial=0), -floats.min(initial=0)))[1] - min(bits, 52)
        if shift < -1000:
            return _leading_bits(Vector(costs.data, costs.scale), bits)
        units = np.floor(floats * 2.0**-shift).astype(np.int64) + (floats != 0)
        return Vector(units), Fraction(2) ** shift
    shift = costs.magnitude.bit_length() - bits
    return (_rounded_up(costs, shift), Fraction(2**shift, costs.scale)) if shift > 0 else None


def _with_long_costs(whole: _IntegerProblem, units: Vector, unit: Fraction, trace: Trace) -> _Found:
    size = len(whole.supply)
    rounded = replace(whole, cost=units, prices=whole.prices and whole.prices * _repeated(size, 1 / unit))
    found = _solve(rounded, trace)
    if found.flows is None or found.ray is not None:
        return found
    # A path hides under 2 · size units. The forest moves prices apart by that, and the rest by twice that.
    rough = rounded.at_prices(found.prices).cost
    doubtful = np.flatnonzero(abs(rough) < 6 * size + 2)
    part, flows, prices = whole.of_arcs(doubtful), found.flows[doubtful], found.prices * _repeated(size, unit)
    priced = part.at_prices(prices)
    levelled = prices + _along_forest(priced.of_arcs(np.flatnonzero(~rough[doubtful].differs(0))))
    if not (radius := _most_saved(part.at_prices(levelled), flows)):
        return _Found(levelled, found.flows)
    if radius < (before := _most_saved(priced, flows)):
        prices = levelled
    elif before:
        radius = before
    else:
        return _Found(prices, found.flows)
    # No cycle through the root can pay, since a path saves less than the two arcs there cost.
    residual = _Residual(part.at_prices(prices), flows, Vector.full(size, 0), radius)
    rest = _solve(residual.problem, trace)
    assert rest.flows is not None
    if rest.ray is not None:
        return replace(found, ray=doubtful[residual.arcs[rest.ray]])
    prices += rest.prices[:size]
    change = _without_cycles(part, residual.changed_by(rest.flows), prices, trace) - flows
    return _Found(prices, found.flows + change.placed(doubtful, len(found.flows)))


def _along_forest(whole: _IntegerProblem) -> Vector:
    """Prices at which the arcs of a spanning forest cost nothing."""
    root = len(whole.supply)
    tops = np.flatnonzero(weak_components(root, whole.tails, whole.heads) == np.arange(root))
    starts = np.concatenate([whole.tails, whole.heads, np.full(len(tops) + 1, root)])
    ends = np.concatenate([whole.heads, whole.tails, tops, [root]])
    links = search(root + 1, starts, ends, np.ones(len(ends), bool), root)[1]
    links[root] = len(ends) - 1
    rises, parents = (
        Vector.join([whole.cost, -whole.cost, Vector.full(len(tops) + 1, 0)])[links],
        starts[links],
    )
    while (parents != root).any():
        rises, parents = rises + rises[parents], parents[parents]
    return rises[:root]


def _most_saved(priced: _IntegerProblem, flows: Vector) -> Number:
    """A bound on what a unit can save along any path of the residual network."""
    cost = priced.cost
    savings = abs(cost[((cost < 0) & (flows < priced.capacity)) | ((cost > 0) & (flows > 0))])
    return min(savings.total(), ratio(savings.magnitude * len(priced.supply), savings.scale))


def _with_long_amounts(whole: _IntegerProblem, trace: Trace) -> _Found:
    """Each round keeps the flow cheapest at the prices, and leaves less excess at the nodes."""
    size = len(whole.supply)
    if surplus := whole.supply.total():
        return _Found(Vector.full(size, -1 if surplus > 0 else 1))
    found = _nearly_balanced(whole, trace)
    if found.ray is not None:
        return replace(_solve(replace(whole, cost=whole.cost * 0), trace), ray=found.ray)
    flows, prices = found.flows, found.prices
    if flows is None:
        return found
    while not (excess := whole.excess(flows)).is_all(0):
        priced = whole.at_prices(prices)
        for radius in _radii(priced):
            residual = _Residual(priced, flows, excess, radius)
            found = _nearly_balanced(residual.problem, trace)
            if found.flows is None:
                return found
            if found.flows[len(residual.arcs) :].is_all(0):
                flows = residual.changed_by(found.flows)
                if found.flows.dot(residual.problem.cost):
                    prices += found.prices[:size]
                break
    return _Found(prices, _without_cycles(whole, flows, prices, trace))


def _radii(priced: _IntegerProblem) -> Iterator[Number | None]:
    """The arcs that cost nothing at the prices are usually enough."""
    yield ratio(1, priced.cost.scale)
    count = 4 * len(priced.supply)
    while 4 * count < len(priced.cost):
        yield ratio(max(int(np.partition(abs(priced.cost).data, count)[count]), 1), priced.cost.scale)
        count *= 8
    yield None


def _nearly_balanced(whole: _IntegerProblem, trace: Trace) -> _Found:
    """Solves for the leading bits of the amounts. Capacities are rounded up, so that no flow is hidden."""
    needed, shift = _without_idle_limits(whole)
    if shift <= 0:
        return _solve(whole, trace)
    supply, size = Vector(whole.supply.data >> shift), len(whole.supply)
    short = np.flatnonzero(whole.supply.differs(supply * 2**shift))
    start = whole.start and Vector(whole.start.data, whole.start.scale << shift)
    rounded = replace(whole, capacity=_rounded_up(needed.capacity, shift), supply=supply, start=start)
    # Any of these supplies may be rounded up to keep the balance. If ours leave no flow, the kernel chooses.
    raised = short[: -int(supply.total())]
    found = _solve(replace(rounded, supply=supply + Vector.full(len(raised), 1).placed(raised, size)), trace)
    if found.flows is None:
        found = _solve(rounded.with_root(np.full(len(short), size), short, 1, 0), trace)
    if found.flows is None:
        return _Found(found.prices[:size] - found.prices[size])
    used = np.flatnonzero(found.flows[: len(whole.tails)] > 0)
    flows, capacity = found.flows[used] * 2**shift, whole.capacity[used]
    flows = Vector.where(flows > capacity, capacity, flows).placed(used, len(whole.tails))
    return _Found(found.prices[:size], flows, found.ray)


def _without_idle_limits(whole: _IntegerProblem) -> tuple[_IntegerProblem, int]:
    """Drops the limits that no cheapest flow reaches. Also gives how many bits the amounts are too long."""
    supplied, capacity = abs(whole.supply).total(), whole.capacity
    if (most := supplied + capacity[whole.cost < 0].total()) < capacity.magnitude:
        capacity = Vector.where(capacity > most, math.inf, capacity)
    return replace(whole, capacity=capacity), int(supplied + capacity.finite().total()).bit_length() - _BITS


def _without_cycles(whole: _IntegerProblem, flows: Vector, prices: Vector, trace: Trace) -> Vector:
    used = np.flatnonzero(flows > 0)
    free = used[~whole.of_arcs(used).at_prices(prices).cost.differs(0)]
    tails, heads, amounts = whole.tails[free].astype(INDEX), whole.heads[free].astype(INDEX), flows[free]
    arcs = Arcs(len(whole.supply), tails, heads, amounts.data, amounts.is_unlimited(), 0, 0)
    cancelled = amounts - Vector(without_cycles(arcs, amounts.data.copy(), trace))
    return flows if cancelled.is_all(0) else flows - cancelled.placed(free, len(flows))


def _repeated(size: int, number: Number) -> Vector:
    """Over its own denominator, however long that is, so that all data stays whole."""
    numerator, denominator = number.as_integer_ratio()
    return Vector(Vector.full(size, numerator).data, denominator)


def _rounded_up(numbers: Vector, shift: int) -> Vector:
    return Vector(-(-numbers.data >> shift), 1, numbers.unlimited)
