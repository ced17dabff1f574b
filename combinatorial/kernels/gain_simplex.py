"""The generalized network simplex method: the cheapest flow with gains, in floats.

There are three phases: find a feasible flow, make it cheapest, and then remove the flow that is needless.
"""

from math import inf, isqrt

import numpy as np

from combinatorial.kernels.arc_arrays import first_links, interleaved, require_arcs
from combinatorial.kernels.gain_pivots import (
    ARC,
    LEAST_SAVING,
    NODE,
    NOISE,
    OFFER,
    RUN,
    advance,
    install,
    solve_basis,
)
from combinatorial.kernels.jit import INDEX, NONE, Array, run_in_slices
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
        order, ground = interleaved(len(tails), len(supply)), len(supply)
        tails, heads = (np.where(free[ends], ground, ends)[order] for ends in (tails, heads))
        basis = _Basis(tails, heads, gain[order], lower[order], capacity[order], supply * ~free, trace)
        basis.start_towards_profit(cost[order])
        if not (basis.make_feasible() and basis.minimise(cost[order], "optimising with gains")):
            return None
        prices = basis.prices[:ground].copy()
        if not basis.make_lean():
            return None
        flows = np.empty(len(order))
        flows[order] = basis.flows[: len(order)]
        return np.minimum(flows + lower, capacity), prices


class _Basis:
    """The arcs, then an artificial one from or to the ground for each node. Flows count from `lower`."""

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
        ground, self._trace = len(supply), trace
        self._arcs = np.zeros(len(tails) + ground, ARC)
        self._real, self._artificial = self._arcs[: len(tails)], self._arcs[len(tails) :]
        real, artificial, own = self._real, self._artificial, np.arange(ground)
        real["tail"], real["head"], real["gain"], real["capacity"] = tails, heads, gain, capacity - lower
        real["barred"] = real["capacity"] == 0
        self._supply, self._lower = np.append(supply, 0.0), lower
        excess, sizes = self._imbalance(lower)
        excess = np.where(np.abs(excess) > NOISE * sizes, excess, 0)[:ground]
        artificial["tail"] = np.where(excess < 0, ground, own)
        artificial["head"] = np.where(excess < 0, own, ground)
        artificial["gain"], artificial["barred"] = 1, True
        artificial["capacity"] = np.where(excess == 0, 0, inf)
        self._excess, self._sizes = excess, sizes[:ground]
        self._offers, self._nodes = np.zeros(len(self._arcs), OFFER), np.zeros(ground + 1, NODE)
        self._nodes["link"][:ground], self._nodes["forward"][:ground] = len(tails) + own, excess >= 0
        self._walks = np.zeros((2, ground + 1), INDEX)
        self.flows, self.prices = np.zeros(len(self._arcs)), np.zeros(ground + 1)

    def start_towards_profit(self, cost: Array) -> None:
        """Where it can, link each balanced node to a deficit, or to the ground by an arc that earns."""
        real, nodes = self._real, self._nodes[:-1]
        usable = ~real["barred"] & ((real["head"] < len(nodes)) | (cost < 0))
        links = first_links(real["tail"], real["head"], usable, np.append(self._excess, -1))[:-1]
        nodes["link"] = np.where(links == NONE, nodes["link"], links)

    def make_feasible(self) -> bool:
        """Drive the flow off the artificial arcs, and close them."""
        artificial = self._artificial
        artificial["cost"] = artificial["capacity"] > 0
        if artificial["cost"].any() and not self.minimise(0, "finding a feasible flow with gains"):
            return False
        artificial["cost"] = artificial["capacity"] = 0
        return bool((self.flows[len(self._real) :] <= LEAST_SAVING * self._sizes).all())

    def minimise(self, cost: Array | float, doing: str) -> bool:
        found = self._pivot(cost, doing)
        self._refresh()
        return found

    def make_lean(self) -> bool:
        """Lower the flows as far as they go. Only arcs that the prices leave indifferent may change."""
        real = self._real
        given, got = self.prices[real["tail"]], real["gain"] * self.prices[real["head"]]
        decided = np.abs(real["cost"] + given - got) > LEAST_SAVING * (np.abs(given) + np.abs(got))
        real["capacity"] = self.flows[: len(real)]
        real["barred"] = decided | (real["capacity"] == 0)
        found = self._pivot(1, "removing needless flow")
        # Most of these pivots move nothing, so the flows that they leave are more accurate than a refresh.
        nodes = self._nodes[:-1]
        self.flows = np.where(self._arcs["full"], self._arcs["capacity"], 0.0)
        self.flows[nodes["link"]] = np.where(nodes["forward"], nodes["down"], nodes["up"] * nodes["gain"])
        return found

    def _pivot(self, cost: Array | float, doing: str) -> bool:
        self._real["cost"] = cost
        self._refresh()
        run, rates = np.zeros(1, RUN), np.zeros(self._walks.shape)
        run["block"] = max(4 * isqrt(len(self._arcs)), 10)
        state = self._arcs, self._offers, self._nodes, self.prices, self._walks, rates, run
        run_in_slices(advance, *state, trace=self._trace, doing=doing)
        self._trace.counts["pivots"] += int(run["pivots"][0])
        return not run["failed"][0]

    def _imbalance(self, flows: Array) -> tuple[Array, Array]:
        """Each node's excess under these flows on the real arcs, and the size of what makes it up."""
        real, count = self._real, len(self._supply)
        sent, received = (
            np.bincount(real["tail"], flows, count),
            np.bincount(real["head"], flows * real["gain"], count),
        )
        return self._supply + received - sent, np.abs(self._supply) + received + sent

    def _refresh(self) -> None:
        """Work out flows and prices from the basis alone, which drops the rounding that pivots gather."""
        arcs, nodes = self._arcs, self._nodes[:-1]
        install(arcs, self._offers, self._nodes)
        links, forward = nodes["link"], nodes["forward"]
        arcs["full"][links] = False
        self.flows = np.where(arcs["full"], arcs["capacity"], 0.0)
        sent, sizes = self._imbalance(self._lower + self.flows[: len(self._real)])
        children = np.bincount(nodes["parent"], minlength=len(self._nodes))
        solve_basis(self._nodes, sent, sizes, self.prices, children, self._walks[0])
        capacity, gain = arcs["capacity"][links], arcs["gain"][links]
        flows = self.flows[links] = np.clip(np.where(forward, sent[:-1], -sent[:-1] / gain), 0, capacity)
        nodes["up"] = np.where(forward, capacity - flows, flows * gain)
        nodes["down"] = np.where(forward, flows, (capacity - flows) * gain)
