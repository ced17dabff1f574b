"""The primal network simplex method for minimum cost, with block pricing and strongly feasible trees.

This file chooses the arcs that are priced, and `pivots.py` keeps the tree.
Arcs and nodes have positions of their own here: `sides` and `places` relate them to the caller's.
"""

from math import gcd, isqrt

import numpy as np

from combinatorial.kernels.arrays import INDEX, NONE, Array, Records, zeroed_records
from combinatorial.kernels.jit import kernel, run_in_slices
from combinatorial.kernels.min_cost import pivots
from combinatorial.kernels.min_cost.shortest_forest import LIMIT, UNLIMITED, Arcs, Forest
from combinatorial.trace import Trace

# With more arcs a node than this, most are not worth pricing for each pivot.
DENSE = 32
_LANES = 4
# If so many rounds of admitting do not meet half the supply, all nodes want the same few partners.
_TRIAL_ROUNDS = 3


class Simplex:
    """Unmet supply travels to or from an artificial root, at a cost of `penalty` or more, which no path has.

    Of a dense network, it admits only the arcs that prove useful.
    """

    def __init__(self, arcs: Arcs, forest: Forest, penalty: int) -> None:
        count, root = len(arcs.tails), len(forest.order)
        self._given, self._flows, self._is_out = arcs, forest.flows, np.ones(count, np.bool_)
        self._arcs, self._sides = np.empty(count, pivots.ARC), np.empty(count, pivots.SIDE)
        self._nodes, self._potentials = zeroed_records(root + 1, pivots.NODE), np.zeros(root + 1, np.int64)
        thread, rev_thread = np.full((2, root + 1), root, INDEX)
        self._tree = self._nodes, thread, rev_thread, self._potentials
        self._places, self._runs = np.arange(root, dtype=INDEX), np.zeros(1, pivots.RUN)
        self._run = self._runs[0]
        self._unmet_before: list[float] = []
        self._run["ray_arc"] = -1
        if count > DENSE * root:
            self._admit(np.union1d(np.flatnonzero(forest.flows > 0), forest.preds[forest.preds != NONE]))
        else:
            self._admit(np.arange(count))
        # The trees keep the differences between their prices, so that an optimal basis needs no pivot.
        prices = forest.prices
        above, below = prices - prices.min(initial=UNLIMITED), prices.max(initial=-UNLIMITED) - prices
        tolls = penalty + np.minimum(np.where(forest.excess < 0, above, below), penalty)
        self._potentials[:root] = np.where(forest.excess < 0, tolls, -tolls)
        admitted = self._arcs[: self._run["count"]]
        pivots.plant(
            admitted, self._sides, *self._tree, forest.preds, forest.order, forest.flows, forest.excess
        )

    def pivot(self, trace: Trace, work: int = UNLIMITED) -> bool:
        """Pivot until no arc is eligible or there is a ray. False if that takes more than this `work`."""
        run, before, size = self._run, int(self._run["pivots"]), len(self._nodes)
        run["patience"] = patience = self.work + work
        spare = np.empty(size, INDEX), np.empty(size, pivots.NODE), np.empty(size, np.int64)
        state = self._arcs, self._sides, *self._tree, self._places, *spare, self._runs
        while True:
            run_in_slices(pivots.advance, *state, trace=trace, doing="network simplex")
            if run["ray_arc"] >= 0 or run["work"] >= patience or not len(chosen := self._sifted()):
                trace.counts["pivots"] += int(run["pivots"]) - before
                return bool(run["ray_arc"] >= 0 or run["work"] < patience)
            self._admit(chosen)
            run["work"] += len(self._arcs)

    @property
    def work(self) -> int:
        return int(self._run["work"])

    @property
    def prices(self) -> Array:
        prices: Array = self._potentials[self._places] - self._potentials[-1]
        return prices

    @property
    def unmet(self) -> Array:
        """The supply, or below 0 the demand, that each node leaves to the root."""
        nodes = self._nodes
        amounts = np.where(nodes["up"] < LIMIT, -nodes["up"], nodes["down"])
        return np.take(np.where(nodes["pred"] == NONE, amounts, 0), self._places)

    @property
    def flows(self) -> Array:
        """In the forest's own array."""
        pivots.read_flows(self._arcs, self._sides[: self._run["count"]], self._nodes, self._flows)
        return self._flows

    @property
    def ray(self) -> list[int]:
        """An unlimited cycle of negative cost, if one was found."""
        if (entering := int(self._run["ray_arc"])) < 0:
            return []
        cycle, nodes = [entering], self._nodes
        one, other = self._arcs["start"][entering], self._arcs["end"][entering]
        while one != other:
            if nodes["size"][one] > nodes["size"][other]:
                one, other = other, one
            cycle.append(nodes["pred"][one])
            one = nodes["parent"][one]
        return list(self._sides["arc"][cycle].tolist())

    def _sifted(self) -> Array:
        """A few of the most eligible arcs at each node, of those that are left out. All of them are empty."""
        if self._run["count"] == len(self._arcs):
            return np.zeros(0, np.int64)
        self._unmet_before.append(np.abs(self.unmet).sum(dtype=np.float64))
        if len(self._unmet_before) > _TRIAL_ROUNDS and 2 * self._unmet_before[-1] > self._unmet_before[0]:
            return np.flatnonzero(self._is_out)
        lowest, best = np.zeros((2, 2 * _LANES * len(self._places)), np.int64)
        tails, heads, _, cost = self._given
        _sift(tails, heads, cost, self._is_out, self.prices, lowest, best)
        chosen = np.sort(best[lowest < 0])
        return chosen[np.diff(chosen, prepend=-1) > 0]

    def _admit(self, chosen: Array) -> None:
        run, first = self._run, int(self._run["count"])
        places = self._places, self._arcs[first:], self._sides[first:]
        _copy_arcs(*self._given, self._flows, self._is_out, chosen, _spreading_step(len(chosen)), *places)
        run["position"], run["count"], run["side"] = first, first + len(chosen), isqrt(first + len(chosen))


def _spreading_step(count: int) -> int:
    """With arcs placed this far apart, each block is an even sample of them all, which halves the pivots."""
    golden = (isqrt(5 * count**2) - count) // 2
    while gcd(golden, count) != 1:
        golden += 1
    return pow(golden, -1, max(count, 1))


@kernel
def _sift(
    tails: Array, heads: Array, cost: Array, is_out: Array, prices: Array, lowest: Array, best: Array
) -> None:  # fmt: skip
    """The best arc in each lane. A node has `_LANES` of them for its arcs out, and as many for those in."""
    for arc in range(len(tails)):
        tail, head = tails[arc], heads[arc]
        reduced = cost[arc] + prices[tail] - prices[head]
        if reduced < 0:
            out, into = (
                INDEX(2 * _LANES * tail + head % _LANES),
                INDEX(2 * _LANES * head + _LANES + tail % _LANES),
            )
            if reduced < max(lowest[out], lowest[into]) and is_out[arc]:
                if reduced < lowest[out]:
                    lowest[out], best[out] = reduced, arc
                if reduced < lowest[into]:
                    lowest[into], best[into] = reduced, arc


@kernel
def _copy_arcs(
    tails: Array, heads: Array, capacity: Array, cost: Array, flows: Array, is_out: Array,
    chosen: Array, step: int, places: Array, arcs: Records, sides: Records,
) -> None:  # fmt: skip
    position = 0
    for number in chosen:
        given, arc, side = INDEX(number), arcs[position], sides[position]
        position += step if position + step < len(chosen) else step - len(chosen)
        is_out[given], is_full = False, flows[given] > 0
        start, end = places[tails[given]], places[heads[given]]
        arc.start, arc.end, arc.cost = (end, start, -cost[given]) if is_full else (start, end, cost[given])
        side.capacity, side.arc, side.is_flipped = capacity[given], given, is_full
