"""The generalized network simplex method: the cheapest flow with gains, in floats.

There are three phases: find a feasible flow, make it cheapest, and then remove the flow that is needless.
"""

from math import inf, isqrt

import numpy as np

from combinatorial.kernels import gain_pivots as pivots
from combinatorial.kernels.arrays import INDEX, NONE, Array, require_arcs
from combinatorial.kernels.gain_pivots import ARC, EDGE, LEAST_VIOLATION, NODE, ROUNDING, RUN
from combinatorial.kernels.jit import run_in_slices
from combinatorial.kernels.simplex_start import first_tree_arcs, interleaved
from combinatorial.trace import Trace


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
) -> tuple[Array, Array] | None:
    """The cheapest flow that meets `supply` at every node that is not `free`, and the nodes' prices.

    A free node sends or takes any amount, and is priced 0. An arc's reduced cost is
    `cost + prices[tail] - gain * prices[head]`. `None` means that floats found no optimum: the problem
    seems infeasible or unbounded, or its numbers are too far apart. Either way, check the answer.
    """
    with np.errstate(all="ignore"):
        if not all(np.isfinite(column).all() for column in (gain, 1 / gain, cost, supply, lower)):
            return None
        require_arcs(len(supply), tails, heads, capacity - lower, gain, cost)
        order, root = interleaved(len(tails), len(supply)), len(supply)
        tails, heads = (np.where(free[ends], root, ends)[order] for ends in (tails, heads))
        basis = _Basis(tails, heads, gain[order], lower[order], capacity[order], supply * ~free, trace)
        basis.start_towards_profit(cost[order])
        if not (basis.make_feasible() and basis.minimise(cost[order], "optimising with gains")):
            return None
        prices = basis.prices[:root].copy()
        if not basis.remove_needless_flow():
            return None
        flows = np.empty(len(order))
        flows[order] = basis.flows[: len(order)]
        return np.minimum(flows + lower, capacity), prices


class _Basis:
    """The arcs, then an artificial one from or to the root for each node. Flows count from `lower`."""

    def __init__(
        self,
        tails: Array,
        heads: Array,
        gain: Array,
        lower: Array,
        capacity: Array,
        supply: Array,
        trace: Trace,
    ) -> None:
        root, self._trace = len(supply), trace
        self._arcs = np.zeros(len(tails) + root, ARC)
        self._real, self._artificial = self._arcs[: len(tails)], self._arcs[len(tails) :]
        real, artificial, own = self._real, self._artificial, np.arange(root)
        real["tail"], real["head"], real["gain"], real["capacity"] = tails, heads, gain, capacity - lower
        real["fixed"] = real["capacity"] == 0
        self._supply, self._lower = np.append(supply, 0.0), lower
        excess, sizes = self._imbalance(lower)
        excess = np.where(np.abs(excess) > ROUNDING * sizes, excess, 0)[:root]
        artificial["tail"] = np.where(excess < 0, root, own)
        artificial["head"] = np.where(excess < 0, own, root)
        artificial["gain"], artificial["fixed"] = 1, True
        artificial["capacity"] = np.where(excess == 0, 0, inf)
        self._excess, self._sizes = excess, sizes[:root]
        self._offers, self._nodes = np.zeros(len(self._arcs), EDGE), np.zeros(root + 1, NODE)
        self._nodes["pred"][:root], self._nodes["forward"][:root] = len(tails) + own, excess >= 0
        self._walks = np.zeros((2, root + 1), INDEX)
        self.flows, self.prices = np.zeros(len(self._arcs)), np.zeros(root + 1)

    def start_towards_profit(self, cost: Array) -> None:
        """Where it can, link each balanced node to a deficit, or to the root by an arc that earns."""
        real, nodes = self._real, self._nodes[:-1]
        usable = ~real["fixed"] & ((real["head"] < len(nodes)) | (cost < 0))
        preds = first_tree_arcs(real["tail"], real["head"], usable, np.append(self._excess, -1))[:-1]
        nodes["pred"] = np.where(preds == NONE, nodes["pred"], preds)

    def make_feasible(self) -> bool:
        """Drive the flow off the artificial arcs, and close them."""
        artificial = self._artificial
        artificial["cost"] = artificial["capacity"] > 0
        if artificial["cost"].any() and not self.minimise(0, "finding a feasible flow with gains"):
            return False
        artificial["cost"] = artificial["capacity"] = 0
        return bool((self.flows[len(self._real) :] <= LEAST_VIOLATION * self._sizes).all())

    def minimise(self, cost: Array | float, doing: str) -> bool:
        found = self._pivot(cost, doing)
        self._refresh()
        return found

    def remove_needless_flow(self) -> bool:
        """Lower the flows as far as they go. Only arcs of reduced cost 0 may change."""
        real = self._real
        at_tail, at_head = self.prices[real["tail"]], real["gain"] * self.prices[real["head"]]
        reduced_cost = real["cost"] + at_tail - at_head
        decided = np.abs(reduced_cost) > LEAST_VIOLATION * (np.abs(at_tail) + np.abs(at_head))
        real["capacity"] = self.flows[: len(real)]
        real["fixed"] = decided | (real["capacity"] == 0)
        found = self._pivot(1, "removing needless flow")
        # Most of these pivots move nothing, so the flows that they leave are more accurate than a refresh.
        nodes = self._nodes[:-1]
        self.flows = np.where(self._arcs["at_upper"], self._arcs["capacity"], 0.0)
        self.flows[nodes["pred"]] = np.where(nodes["forward"], nodes["down"], nodes["up"] * nodes["gain"])
        return found

    def _pivot(self, cost: Array | float, doing: str) -> bool:
        self._real["cost"] = cost
        self._refresh()
        run, rates = np.zeros(1, RUN), np.zeros(self._walks.shape)
        run["block"] = max(4 * isqrt(len(self._arcs)), 10)
        state = self._arcs, self._offers, self._nodes, self.prices, *self._walks, *rates, run
        run_in_slices(pivots.advance, *state, trace=self._trace, doing=doing)
        self._trace.counts["pivots"] += int(run["pivots"][0])
        return not run["failed"][0]

    def _imbalance(self, flows: Array) -> tuple[Array, Array]:
        """Each node's excess under these flows on the real arcs, and the size of what makes it up."""
        real, count = self._real, len(self._supply)
        sent = np.bincount(real["tail"], flows, count)
        received = np.bincount(real["head"], flows * real["gain"], count)
        return self._supply + received - sent, np.abs(self._supply) + received + sent

    def _refresh(self) -> None:
        """Work out flows and prices from the basis alone, which drops the rounding that pivots gather."""
        arcs, nodes = self._arcs, self._nodes[:-1]
        pivots.install(arcs, self._offers, self._nodes)
        preds, forward = nodes["pred"], nodes["forward"]
        arcs["at_upper"][preds] = False
        self.flows = np.where(arcs["at_upper"], arcs["capacity"], 0.0)
        sent, sizes = self._imbalance(self._lower + self.flows[: len(self._real)])
        children = np.bincount(nodes["parent"], minlength=len(self._nodes))
        pivots.solve_basis(self._nodes, sent, sizes, self.prices, children, self._walks[0])
        capacity, gain = arcs["capacity"][preds], arcs["gain"][preds]
        flows = self.flows[preds] = np.clip(np.where(forward, sent[:-1], -sent[:-1] / gain), 0, capacity)
        nodes["up"] = np.where(forward, capacity - flows, flows * gain)
        nodes["down"] = np.where(forward, flows, (capacity - flows) * gain)
