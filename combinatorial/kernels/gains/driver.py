"""The generalized network simplex method: the cheapest flow with gains, in floats.

There are three phases: find a feasible flow, make it cheapest, and then remove the flow that is needless.
"""

import sys
from collections.abc import Callable
from functools import partial
from math import inf, isqrt
from typing import NamedTuple

import numpy as np

from combinatorial.kernels.arrays import INDEX, Array, require_arcs, require_one_for_each
from combinatorial.kernels.gains import pivots
from combinatorial.kernels.gains.paths import balanced, imbalance, level_paths, level_units
from combinatorial.kernels.gains.pivots import ARC, EDGE, LEAST_VIOLATION, NODE, ROUNDING, RUN
from combinatorial.kernels.gains.start import NO_ARC, basis_near
from combinatorial.kernels.jit import run_in_slices
from combinatorial.trace import Trace

# Rounding can make pivots go round in circles.
_MOST_PIVOTS_PER_ARC = 200
# Each repair reaches flows about twelve digits smaller.
_MOST_REPAIRS = 30
_EPSILON = sys.float_info.epsilon
_MARGIN = 10 * _EPSILON
_WIDEST = 1e100


class Basis(NamedTuple):
    """For each node, the arc that it hangs from, or −1. For each other arc, whether it is at its capacity."""

    arcs: Array
    at_upper: Array


class Earlier(NamedTuple):
    """Flows, which may break any bound or balance, and the prices that went with them, if those are known."""

    flows: Array
    prices: Array | None = None


class Optimum(NamedTuple):
    """The prices are those for `cost + weight * first_cost`. The cautious ones suit a proof in floats."""

    flows: Array
    prices: Array
    basis: Basis
    weight: float
    cautious_prices: Callable[[], Array]


class Infeasible(NamedTuple):
    """Prices for what the best flow still misses, which allow for rounding."""

    cautious_prices: Callable[[], Array]


class Unbounded(NamedTuple):
    """Nothing limits the `entering` arc in `basis`. An earlier basis was `feasible`."""

    basis: Basis
    entering: int
    feasible: Basis


def solve(
    tails: Array,
    heads: Array,
    capacity: Array,
    gain: Array,
    cost: Array,
    supply: Array,
    *,
    lower: Array,
    free: Array,
    trace: Trace,
    start: Earlier | None = None,
    first_cost: Array | None = None,
    is_rough: bool = False,
) -> Optimum | Infeasible | Unbounded | None:
    """The cheapest flow that meets `supply` at every node that is not `free`.

    A free node sends or takes any amount, and is priced 0. An arc's reduced cost is
    `cost + prices[tail] - gain * prices[head]`. With `first_cost`, only the flows that are cheapest by
    that are considered. `None` means that the numbers are too far apart for floats. Any other answer
    may be wrong through rounding, so check it.

    If only the floats are wanted, `is_rough` leaves the basis as it is where it misses by a tiny amount.
    """
    with np.errstate(all="ignore"):
        if not all(np.isfinite(column).all() for column in (gain, 1 / gain, cost, supply, lower)):
            return None
        require_arcs(len(supply), tails, heads, capacity - lower, gain, cost)
        order, root = _interleaved(len(tails), len(supply)), len(supply)
        tails, heads = (np.where(free[ends], root, ends) for ends in (tails, heads))
        leading = cost if first_cost is None else first_cost
        columns = (column[order] for column in (tails, heads, gain, lower, capacity))
        simplex = _Simplex(*columns, supply=supply * ~free, order=order, trace=trace, is_rough=is_rough)
        if start is None:
            simplex.start_towards_profit(leading[order])
        else:
            require_one_for_each(tails, start.flows)
            known = np.full(root, np.nan) if start.prices is None else start.prices
            earlier = start.flows - lower, np.append(known, 0)
            simplex.start_from(Basis(*basis_near(tails, heads, capacity - lower, gain, leading, *earlier)))
        if not simplex.make_feasible():
            return Infeasible(partial(simplex.cautious_prices, np.zeros(len(order)), simplex.prices.copy()))
        feasible = simplex.basis()
        if not simplex.minimise(leading[order], "optimising with gains"):
            return simplex.unbounded(feasible)
        prices, weight = simplex.prices.copy(), 0.0
        first_reduced = simplex.fix_decided_arcs()
        if first_cost is not None:
            feasible = simplex.basis()
            if not simplex.minimise(cost[order], "finding the cheapest of those flows"):
                return simplex.unbounded(feasible)
            ratios = -simplex.fix_decided_arcs() / first_reduced
            weight = float(ratios[first_reduced != 0].max(initial=0))
            prices = simplex.prices + weight * prices
        if not (simplex.lower_flows() if is_rough else simplex.remove_needless_flow()):
            return None
        flows = np.empty(len(order))
        flows[order] = simplex.flows[: len(order)]
        flows = np.minimum(flows + lower, capacity)
        if is_rough:
            flows = balanced(tails, heads, capacity, gain, np.append(supply * ~free, 0), flows, trace)
        cautious = partial(simplex.cautious_prices, (cost + weight * leading)[order], prices)
        return Optimum(flows, prices[:root], simplex.basis(), weight, cautious)


def maximum_flow_basis(
    tails: Array, heads: Array, capacity: Array, gain: Array, is_source: Array, is_sink: Array, trace: Trace
) -> Basis | None:
    """For a flow that fades below the range of floats. Each node gets a unit of its own, so that it does not.

    Other units change no basis. Where numbers must be cut off, this one may be short of the optimum.
    """
    units = np.rint(level_units(tails, heads, gain, capacity > 0, is_source, trace)).astype(np.int64)
    with np.errstate(all="ignore"):
        gain = np.clip(np.ldexp(gain, units[tails] - units[heads]), 1 / _WIDEST, _WIDEST)
        capacity = np.minimum(np.ldexp(capacity, -units[tails]), _WIDEST)
    cost, supply, lower = is_sink[tails] - gain * is_sink[heads], np.zeros(len(units)), np.zeros(len(gain))
    free = is_source | is_sink
    found = solve(tails, heads, capacity, gain, cost, supply, lower=lower, free=free, trace=trace)
    return found.basis if isinstance(found, Optimum) else None


def _interleaved(arc_count: int, node_count: int) -> Array:
    """An order that spreads each node's arcs, which files list together, over different pricing blocks."""
    stride = max(arc_count // max(node_count, 1), 3)
    rows = -(-arc_count // stride)
    order = np.arange(rows * stride).reshape(rows, stride).T.ravel()
    return order[order < arc_count]


class _Simplex:
    """The arcs, then an artificial one from or to the root for each node. Flows count from `lower`."""

    def __init__(self, *columns: Array, supply: Array, order: Array, trace: Trace, is_rough: bool) -> None:
        tails, heads, gain, lower, capacity = columns
        root, self._order, self._trace = len(supply), order, trace
        self._is_rough, self._arcs = is_rough, np.zeros(len(tails) + root, ARC)
        self._real, self._artificial = self._arcs[: len(tails)], self._arcs[len(tails) :]
        real, artificial, own = self._real, self._artificial, np.arange(root)
        real["tail"], real["head"], real["gain"], real["capacity"] = tails, heads, gain, capacity - lower
        real["fixed"] = real["capacity"] == 0
        artificial["tail"], artificial["head"], artificial["gain"], artificial["fixed"] = own, root, 1, True
        self._supply, self._lower = np.append(supply, 0.0), lower
        self._edges, self._nodes = np.zeros(len(self._arcs), EDGE), np.zeros(root + 1, NODE)
        self._nodes["pred"][:root], self._nodes["forward"][:root] = len(tails) + own, True
        self._walks = np.zeros((2, root + 1), INDEX)
        self.flows, self.prices = np.zeros(len(self._arcs)), np.zeros(root + 1)

    def start_towards_profit(self, cost: Array) -> None:
        """Link each balanced node, by gains close to 1, to a deficit or to an arc that earns at the root.

        This saves a pivot for each node, which on a long path is nearly all of the work.
        """
        real, nodes = self._real, self._nodes[:-1]
        excess, sizes = self._imbalance(self._lower)
        signs = np.append(np.where(np.abs(excess) > ROUNDING * sizes, np.sign(excess), 0)[:-1], -1)
        usable = ~real["fixed"] & (signs[real["tail"]] == 0) & ((real["head"] < len(nodes)) | (cost < 0))
        preds = level_paths(real["tail"], real["head"], real["gain"], usable, signs < 0, self._trace)[0][:-1]
        nodes["pred"] = np.where(preds == NO_ARC, nodes["pred"], preds)
        self._refresh()

    def start_from(self, basis: Basis) -> None:
        real, nodes, hung = self._real, self._nodes[:-1], np.flatnonzero(basis.arcs != NO_ARC)
        place = np.empty(len(real), np.intp)
        place[self._order] = np.arange(len(real))
        preds = place[basis.arcs[hung]]
        nodes["pred"][hung], nodes["forward"][hung] = preds, real["tail"][preds] == hung
        real["at_upper"] = basis.at_upper[self._order] & (real["capacity"] < inf)
        self._refresh()

    def basis(self) -> Basis:
        preds, at_upper = self._nodes["pred"][:-1], np.empty(len(self._real), np.bool_)
        at_upper[self._order] = self._real["at_upper"]
        return Basis(np.append(self._order, NO_ARC)[np.minimum(preds, len(at_upper))], at_upper)

    def unbounded(self, feasible: Basis) -> Unbounded:
        """After pivots that failed."""
        return Unbounded(self.basis(), int(self._order[self._entering]), feasible)

    def make_feasible(self) -> bool:
        """Put what the basis cannot carry on artificial arcs, drive it off them, and if so close them."""
        artificial, nodes = self._artificial, self._nodes[:-1]
        while len(broken := np.flatnonzero(self._overflow)):
            self._trace.tick()
            sends = self._overflow[broken] > 0
            self._arcs["at_upper"][nodes["pred"][broken]] = nodes["forward"][broken] == sends
            nodes["pred"][broken], nodes["forward"][broken] = len(self._real) + broken, sends
            artificial["tail"][broken] = np.where(sends, broken, len(nodes))
            artificial["head"][broken] = np.where(sends, len(nodes), broken)
            artificial["capacity"][broken], artificial["cost"][broken] = inf, 1
            self._refresh()
        found = not artificial["cost"].any() or self._pivot(0, "finding a feasible flow with gains")
        if not (found and (self.flows[len(self._real) :] <= LEAST_VIOLATION * self._sizes).all()):
            return False
        artificial["cost"] = artificial["capacity"] = 0
        return True

    def minimise(self, cost: Array | float, doing: str) -> bool:
        """A pivot loses what is left when large flows cancel, so the basis may then need repair."""
        for _ in range(_MOST_REPAIRS):
            if not self._pivot(cost, doing):
                return False
            if self._is_rough or not self._overflow.any():
                return True
            if not self.make_feasible():
                self._artificial["cost"] = self._artificial["capacity"] = 0
                break
        return self._pivot(cost, doing)

    def remove_needless_flow(self) -> bool:
        """Of the flows on the arcs in use that are not fixed, the one with the least sum."""
        is_idle = ~self._arcs["at_upper"]
        is_idle[self._nodes["pred"][:-1]] = False
        self._arcs["fixed"] |= is_idle
        return self.minimise(1, "removing needless flow")

    def lower_flows(self) -> bool:
        """Lower the flows as far as they go, and raise none. That is far quicker, but no basis gives them."""
        arcs, nodes, kept = self._arcs, self._nodes[:-1], (self._arcs.copy(), self._nodes.copy())
        arcs["capacity"] = self.flows
        arcs["fixed"] |= self.flows == 0
        found = self._advance(1, "removing needless flow") is not None
        # Most of these pivots move nothing, so the flows that they leave are more accurate than a refresh.
        self.flows = np.where(arcs["at_upper"], arcs["capacity"], 0.0)
        self.flows[nodes["pred"]] = np.where(nodes["forward"], nodes["down"], nodes["up"] * nodes["gain"])
        self._arcs[:], self._nodes[:] = kept
        return found

    def _pivot(self, cost: Array | float, doing: str, *, is_fine: bool = False) -> bool:
        if (count := self._advance(cost, doing, is_fine=is_fine)) != 0:
            self._refresh()
        return count is not None

    def _advance(self, cost: Array | float, doing: str, *, is_fine: bool = False) -> int | None:
        """The number of pivots to the optimum, if one is found.

        A fine run heeds all but the last digits. Those may be rounding, so it gives up early.
        """
        self._real["cost"] = cost
        self._refresh()
        run, rates = np.zeros(1, RUN), np.zeros(self._walks.shape)
        run["block"] = max(4 * isqrt(len(self._arcs)), 10)
        run["most_pivots"] = len(self._nodes) if is_fine else _MOST_PIVOTS_PER_ARC * len(self._arcs)
        run["least_violation"] = 2 * _EPSILON if is_fine else LEAST_VIOLATION
        state = self._arcs, self._edges, self._nodes, self.prices, *self._walks, *rates, run
        run_in_slices(pivots.advance, *state, trace=self._trace, doing=doing)
        self._trace.counts["pivots"] += int(run["pivots"][0])
        self._entering = run["entering"][0]
        return None if run["failed"][0] else int(run["pivots"][0])

    def fix_decided_arcs(self) -> Array:
        """Fix the arcs whose reduced cost is not 0, so that the flow stays optimal, and give those costs."""
        real = self._real
        at_tail, at_head = self.prices[real["tail"]], real["gain"] * self.prices[real["head"]]
        reduced_cost = real["cost"] + at_tail - at_head
        decided = np.abs(reduced_cost) > LEAST_VIOLATION * (np.abs(at_tail) + np.abs(at_head))
        real["fixed"] |= decided
        return np.where(decided & (real["capacity"] > 0), reduced_cost, 0)

    def cautious_prices(self, cost: Array, prices: Array) -> Array:
        """Prices at which no arc with residual capacity seems to earn anything, even after rounding.

        A bound counts such earnings on the whole capacity, which may be far more than the optimum. These
        are the optimal prices for costs that are a few roundings lower.
        """
        real, flows = self._real, self.flows[: len(self._real)]
        with np.errstate(all="ignore"):
            at_tail, at_head = prices[real["tail"]], real["gain"] * prices[real["head"]]
            margin = _MARGIN * (np.abs(at_tail) + np.abs(at_head) + np.abs(cost))
            margin[(real["gain"] == 1) & (cost == 0)] = 0
            is_close = (cost + at_tail - at_head < margin) & (flows < real["capacity"])
            if margin[is_close] @ real["capacity"][is_close] <= LEAST_VIOLATION * abs(cost @ flows):
                return prices[:-1]
            real["fixed"] = real["capacity"] == 0
            is_found = self._pivot(cost - margin, "preparing the proof in floats", is_fine=True)
        return (self.prices if is_found else prices)[:-1]

    def _imbalance(self, flows: Array) -> tuple[Array, Array]:
        """Each node's excess under these flows on the real arcs, and the size of what makes it up."""
        return imbalance(self._real["tail"], self._real["head"], self._real["gain"], self._supply, flows)

    def _refresh(self) -> None:
        """Work out flows and prices from the basis alone, which drops the rounding that pivots gather.

        `_overflow` is then what each node has to send and its arc cannot take.
        """
        arcs, nodes = self._arcs, self._nodes[:-1]
        pivots.install(arcs, self._edges, self._nodes)
        preds, forward = nodes["pred"], nodes["forward"]
        self.flows = np.where(arcs["at_upper"], arcs["capacity"], 0.0)
        sent, sizes = self._imbalance(self._lower + self.flows[: len(self._real)])
        children = np.bincount(nodes["parent"], minlength=len(self._nodes))
        pivots.solve_basis(self._nodes, sent, sizes, self.prices, children, self._walks[0])
        overflow, self._sizes = sent[:-1] - np.clip(sent[:-1], -nodes["down"], nodes["up"]), sizes[:-1]
        capacity, gain = arcs["capacity"][preds], arcs["gain"][preds]
        flows = self.flows[preds] = np.clip(np.where(forward, sent[:-1], -sent[:-1] / gain), 0, capacity)
        nodes["up"] = np.where(forward, capacity - flows, flows * gain)
        nodes["down"] = np.where(forward, flows, (capacity - flows) * gain)
        self._overflow = np.where(np.abs(overflow) > LEAST_VIOLATION * self._sizes, overflow, 0)
