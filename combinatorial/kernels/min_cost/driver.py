"""Minimum-cost flow on arrays of integers, with lower bounds and unlimited arcs.

The network simplex method always finishes the work. Where its pivots make slow progress, cost scaling finds
a nearly optimal flow for it to go on from. Work is counted, not timed, so every run takes the same way.
"""

import numpy as np

from combinatorial.kernels.adjacency import search
from combinatorial.kernels.arrays import INDEX, Array, as_indices, read_only, require_arcs
from combinatorial.kernels.min_cost.cost_scaling import refinements
from combinatorial.kernels.min_cost.network_simplex import DENSE, Simplex
from combinatorial.kernels.min_cost.shortest_forest import LIMIT, UNLIMITED, Arcs, shortest_forest
from combinatorial.kernels.outcome import ArrayOutcome
from combinatorial.kernels.recovery import cancel_cycles
from combinatorial.trace import Trace

# The most that a path may cost. Potentials reach three times this, and reduced costs seven times.
_LONGEST = 2**60
# After so much work for each arc, cost scaling joins in if this share of the supply is still unmet.
_MILESTONES = (60, 0.95), (240, 0.5), (1000, 0.05), (3000, 0)
# A relabel, with its share of the rest of cost scaling, takes about as long as this much work on the tree.
_RELABEL = 100
# The work for each arc that is spent on a start that should be near the optimum.
_PATIENCE = 600
# A smaller network gets as much patience as one of this many arcs.
_FEW_ARCS = 20_000


def solve(
    tails: Array,
    heads: Array,
    capacity: Array,
    cost: Array,
    supply: Array,
    *,
    lower: Array,
    unlimited: Array,
    trace: Trace,
    start: Array | None = None,
    prices: Array | None = None,
    by_scaling: bool = False,
) -> ArrayOutcome:
    """The cheapest flow that meets `supply`, free of needless cycles. Its cost is left to the caller.

    `capacity` is ignored where `unlimited` is set. The ray is a cycle. `start` and `prices` are hints, such
    as the solution of a similar problem, and may break any rule. With `by_scaling`, cost scaling comes first.

    Raises `OverflowError` before it starts, and never wraps, if 64 bits might not be enough. Costs fit if
    the largest times the number of nodes, or else the sum of all, is below 2⁶⁰.
    """
    capacity, cost, supply, lower = (
        column.astype(np.int64, casting="safe", copy=False) for column in (capacity, cost, supply, lower)
    )
    arcs, excess = _without_lower_bounds(tails, heads, capacity, cost, supply, lower, unlimited)
    solver = _Solver(arcs, excess, trace)
    simplex = None if start is None and prices is None else solver.resumed(start, lower, prices)
    simplex = simplex or solver.anew(by_scaling=by_scaling)
    if ray := simplex.ray:
        solver = solver.without_costs()
        simplex = solver.anew(by_scaling=by_scaling)
    prices = simplex.prices
    if (unmet := simplex.unmet).any():
        # Nodes that send to the artificial root are priced far below it, and the others far above.
        witness = -(prices < 0).astype(np.int8) if (unmet > 0).any() else (prices > 0).astype(np.int8)
        return ArrayOutcome("infeasible", prices=witness)
    flows = _without_free_cycles(solver.arcs, simplex.flows, prices, trace)
    if lower.any():
        flows += lower
    if ray:
        return ArrayOutcome("unbounded", flows=flows, ray=tuple(ray))
    return ArrayOutcome("optimal", flows=flows, prices=prices - prices.min(initial=UNLIMITED))


class _Solver:
    def __init__(self, arcs: Arcs, supply: Array, trace: Trace) -> None:
        self.arcs, self._supply, self._trace = arcs, supply, trace
        self._size = max(len(arcs.tails), _FEW_ARCS)
        self._penalty = (_largest(arcs.cost) + 1) * len(supply)
        if self._penalty > _LONGEST:
            # The margin covers the rounding of the sum.
            self._penalty = int(_size(arcs.cost) * 1.001) + 1
        _require_fit(self._penalty, _LONGEST)

    def without_costs(self) -> "_Solver":
        nothing = read_only(np.zeros_like(self.arcs.cost), np.int64)
        return _Solver(self.arcs._replace(cost=nothing), self._supply, self._trace)

    def resumed(self, start: Array | None, lower: Array, prices: Array | None) -> Simplex | None:
        """None if the hints turn out to be of little use."""
        tails, heads, capacity, cost = self.arcs
        if (start is not None and start.shape != tails.shape) or (
            prices is not None and prices.shape != self._supply.shape
        ):
            raise ValueError("a start needs a flow for each arc, and a price for each node")
        if prices is not None:
            prices = np.clip(prices, -_LONGEST // 2, _LONGEST // 2).astype(np.int64)
        if start is not None:
            flows = np.minimum(np.clip(start, lower, LIMIT).astype(np.int64, copy=False) - lower, capacity)
        else:
            assert prices is not None
            flows = np.where((cost + prices[tails] < prices[heads]) & (capacity < LIMIT), capacity, 0)
        if _size(flows) > LIMIT:
            return None
        simplex = self._simplex(flows, prices)
        return simplex if simplex.pivot(self._trace, _PATIENCE * self._size) else None

    def anew(self, *, by_scaling: bool) -> Simplex:
        simplex = self._simplex(self._first_flows(), usable=self._first_arcs())
        for work, share in () if by_scaling else _MILESTONES:
            if simplex.pivot(self._trace, work * self._size - simplex.work):
                return simplex
            if self._unmet_share(simplex) >= share:
                break
        return self._by_scaling(simplex, is_rival=not by_scaling)

    def _by_scaling(self, simplex: Simplex, *, is_rival: bool) -> Simplex:
        """Pivots take over once a refinement changes few flows, and hand back if they do not end soon.

        Neither method is always the quicker, so a rival `simplex` gets turns, as long as its progress earns.
        """
        before, has_costs = None, self.arcs.cost.any()
        for flows, prices, relabels in refinements(self.arcs, self._supply, self._trace):
            if prices is None:
                # Costs play no part in a proof that there is no flow.
                fullest = self.without_costs()._simplex(flows)
                if fullest.pivot(self._trace) and fullest.unmet.any():
                    return fullest
            elif not has_costs or (before is not None and (flows != before).sum() < 1.5 * len(prices)):
                simplex, is_rival = self._simplex(flows.copy(), prices), False
                if simplex.pivot(self._trace, _PATIENCE * self._size):
                    return simplex
            elif is_rival:
                turn = int(_RELABEL * relabels * (1 - self._unmet_share(simplex)))
                if simplex.pivot(self._trace, turn):
                    return simplex
            before = flows
        simplex.pivot(self._trace)
        return simplex

    def _unmet_share(self, simplex: Simplex) -> float:
        return min(_size(simplex.unmet) / (_size(self._supply) or 2 * _size(self._first_flows()) or 1), 1)

    def _simplex(self, flows: Array, prices: Array | None = None, usable: Array | None = None) -> Simplex:
        forest = shortest_forest(self.arcs, self._supply, flows, prices, usable, self._trace)
        return Simplex(self.arcs, forest, self._penalty)

    def _first_flows(self) -> Array:
        """Filling the arcs that pay gives a circulation excesses to send, and so a measure of progress."""
        _, _, capacity, cost = self.arcs
        if self._supply.any() or len(cost) > DENSE * len(self._supply):
            return np.zeros(len(cost), np.int64)
        return np.where((cost < 0) & (capacity < LIMIT), capacity, 0)

    def _first_arcs(self) -> Array | None:
        """The arcs that the first forest may use, if not all."""
        (tails, heads, capacity, _), supply = self.arcs, self._supply
        count = len(supply)
        if len(tails) > DENSE * count and 4 * np.count_nonzero(supply) > count:
            return np.zeros(len(tails), np.bool_)
        # A tree of arcs that can carry everything is feasible at once, which is worth more than being cheap.
        is_wide: Array = capacity >= supply[supply > 0].sum()
        if supply.any() and count - 1 <= np.count_nonzero(is_wide) < len(tails):
            reached = search(count, heads, tails, is_wide, int(supply.argmin()))[0]
            return is_wide if reached.all() else None
        return None


def _without_lower_bounds(
    tails: Array, heads: Array, capacity: Array, cost: Array, supply: Array, lower: Array, unlimited: Array
) -> tuple[Arcs, Array]:
    """The arcs with what they can carry above their lower bounds, and the supplies that are then left."""
    has_lower, excess = lower.any(), supply.copy()
    _require_fit(_size(supply) + (_size(lower) if has_lower else 0))
    residual = np.maximum(np.minimum(capacity, UNLIMITED), lower - 1) - lower if has_lower else capacity
    residual = np.where(unlimited, 0, residual) if unlimited.any() else residual
    require_arcs(len(supply), tails, heads, residual, cost, lower, unlimited)
    if has_lower:
        np.add.at(excess, heads, lower)
        np.subtract.at(excess, tails, lower)
    if _size(excess) + _largest(residual) * len(residual) > LIMIT / 2:
        # Drop each limit that no cheapest flow needs to reach, such as a huge stand-in for infinity.
        if not unlimited[cost < 0].any():
            unlimited = unlimited | (residual > 2 * (_size(excess) + _size(residual[cost < 0])))
        _require_fit(_size(excess) + _size(residual[~unlimited]))
    residual = np.where(unlimited, UNLIMITED, residual) if unlimited.any() else residual
    tails, heads = (read_only(as_indices(side), INDEX) for side in (tails, heads))
    return Arcs(tails, heads, read_only(residual, np.int64), read_only(cost, np.int64)), excess


def _without_free_cycles(arcs: Arcs, flows: Array, prices: Array, trace: Trace) -> Array:
    used = np.flatnonzero(flows > 0)
    free = used[arcs.cost[used] + prices[arcs.tails[used]] == prices[arcs.heads[used]]]
    amounts = flows[free]
    cancel_cycles(len(prices), arcs.tails[free], arcs.heads[free], amounts, trace)
    flows[free] = amounts
    return flows


def _largest(amounts: Array) -> int:
    return max(int(amounts.max(initial=0)), -int(amounts.min(initial=0)))


def _size(amounts: Array) -> float:
    return float(np.abs(amounts, dtype=np.float64).sum())


def _require_fit(size: float, limit: int = LIMIT // 2) -> None:
    if size > limit:
        raise OverflowError("the flows or the prices might not fit in 64 bits")
