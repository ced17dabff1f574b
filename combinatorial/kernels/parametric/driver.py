"""A cheapest circulation, followed from an optimum as some bounds move along lines."""

from collections.abc import Iterator
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

import numpy as np

from combinatorial.kernels.arrays import Array, require_nodes
from combinatorial.kernels.jit import run_in_slices
from combinatorial.kernels.parametric import pivots
from combinatorial.trace import Trace

_INDEX = np.int32
# Pivots in fractions between two looks at the clock, counted as the kernel counts its work.
_EXACT_SLICE = 5_000
_FEW_NODES = 200


class Bend(NamedTuple):
    """Up to `level`, an optimum has these changes to the lines of the flows, and these rises in prices."""

    level: Any
    arcs: Array
    changes: Array
    nodes: Array
    rises: Array


class ParametricFlow:
    """The last node is the root, which need not balance. The last arcs lead from it to each other node.

    Those are fixed at 0, with a reduced cost of 0. `flows` and `prices` must be optimal within `bounds`,
    which has a lower and an upper bound for each arc. Numbers are all fractions, or else all int64 with
    gains of 1 and sums that floats hold exactly.
    """

    def __init__(
        self, tails: Array, heads: Array, gain: Array, cost: Array,
        bounds: Array, is_limited: Array, flows: Array, prices: Array,
    ) -> None:  # fmt: skip
        size, count, self._type = len(prices), len(tails), flows.dtype
        require_nodes(size, tails, heads)
        self._is_exact = flows.dtype == object
        number = object if self._is_exact else np.float64
        real = count - size + 1
        ends = np.append(tails[:real], heads[:real])
        order = np.argsort(ends.astype(np.uint16) if size <= 2**16 else ends, kind="stable")
        starts = np.append(0, np.bincount(ends, minlength=size).cumsum()).astype(_INDEX)
        neighbours = np.append(heads[:real], tails[:real])[order].astype(_INDEX)
        graph = starts, (order % real).astype(_INDEX), neighbours

        # A tree of arcs that are free both ways lets most changes pass without a pivot.
        lies_on = is_limited & (bounds == flows[:, None])
        held = lies_on[:, 0].astype(np.int8) + lies_on[:, 1]
        held[cost + prices[tails] != gain * prices[heads]] = 2
        pred = np.append(np.arange(real, count), -1).astype(_INDEX)
        pivots.first_basis(*graph, held, pred, np.zeros(size, bool), np.zeros(size, _INDEX))

        self._first = _lines(flows, number), lies_on, prices.astype(number), pred
        self._flows, self._lies_on, self._prices, self._pred = (part.copy() for part in self._first)
        self._reported, self._reported_prices = self._flows.copy(), self._prices.copy()
        self._node_type = np.min_scalar_type(size)
        self._bounds, self._is_limited = _lines(bounds, number), is_limited.copy()
        self._due, self._due_side = np.full(count, inf, number), np.zeros(count, np.int8)
        self._below, self._weights = np.zeros(size, _INDEX), np.zeros(size, number)
        self._rates = np.zeros(count, number)
        self._moved, self._changed, self._repriced = (np.zeros(n, _INDEX) for n in (count, count, size))
        self._is_changed, self._is_repriced = np.zeros(count, bool), np.zeros(size, bool)
        self._run, self._clock = np.zeros(pivots.WORK + 1, np.int64), np.zeros(pivots.RATIO + 1, number)
        self._run[pivots.HAS_GAINS] = (gain != 1).any()
        state = (
            tails.astype(_INDEX), heads.astype(_INDEX), *graph, gain.astype(number), cost.astype(number),
            self._bounds.ravel(), self._is_limited.ravel(), self._lies_on.ravel(),
            self._flows.ravel(), self._prices, self._pred,
            self._due, self._due_side, _tournament(count), np.zeros(count, np.int64),
            self._below, self._weights, np.zeros(size, np.int64), np.zeros(4 * size + 1, _INDEX),
            self._rates, np.zeros(size, number),
            self._moved, self._changed, self._is_changed, self._repriced, self._is_repriced,
            self._run, self._clock,
        )  # fmt: skip
        # Python reads an integer several times as fast from a memoryview as from an array.
        self._state: tuple[Any, ...] = tuple(
            a.data if self._is_exact and a.dtype != object else a for a in state
        )

    def walk(
        self, arcs: Array, lines: Array, is_limited: Array, stop: Any, most: float, trace: Trace, doing: str
    ) -> tuple[list[Bend], tuple[Array, Array] | None]:
        """Give `arcs` these bounds, which must not cross before `stop`, and find the first `most` bends.

        If no flow is feasible after the last, the nodes and prices that prove it come too.
        Every walk starts from the first optimum.
        """
        run, before = self._run, (self._bounds[arcs], self._is_limited[arcs])
        self._bounds[arcs], self._is_limited[arcs], self._moved[: len(arcs)] = lines, is_limited, arcs
        run[pivots.MOVED], run[pivots.LEAVING] = len(arcs), -1
        run[pivots.ROUND] += 1
        self._clock[:] = 0, 0, stop, 0
        bends: list[Bend] = []
        blocked = None
        try:
            for state in self._states(trace, doing):
                if state == pivots.BLOCKED:
                    nodes = self._below[: run[pivots.BELOW]].copy()
                    blocked = nodes, (self._weights[nodes] * int(run[pivots.SIGN])).astype(self._type)
                else:
                    bends.append(self._bend(stop if state == pivots.STOPPED else self._now()))
                if state != pivots.BENT or len(bends) >= most:
                    break
        except BaseException:
            # Ctrl-C may come in the middle of a pivot.
            self._rates[:] = 0
            self._go_back(np.arange(len(self._due)))
            raise
        finally:
            self._bounds[arcs], self._is_limited[arcs] = before
        unreported = self._changed[: run[pivots.CHANGED]]
        self._go_back(np.concatenate([arcs, unreported, *(bend.arcs for bend in bends)]))
        return bends, blocked

    def _states(self, trace: Trace, doing: str) -> Iterator[int]:
        while True:
            if self._is_exact:
                arguments: Any = (*self._state, _EXACT_SLICE)
                trace.tick(doing)
                while not pivots.advance(*arguments):
                    trace.tick(doing)
            else:
                run_in_slices(pivots.advance_in_floats, *self._state, trace=trace, doing=doing)
            yield int(self._run[pivots.STATE])

    def _now(self) -> Any:
        if self._is_exact:
            return self._clock[pivots.NOW]
        arc = self._run[pivots.LEAVING]
        start, slope = map(int, (self._bounds[arc, self._due_side[arc]] - self._flows[arc]).tolist())
        return Fraction(-start, slope) if start % slope else -start // slope

    def _bend(self, level: Any) -> Bend:
        run = self._run
        arcs, nodes = np.sort(self._changed[: run[pivots.CHANGED]]), self._repriced[: run[pivots.REPRICED]]
        self._is_changed[arcs] = self._is_repriced[nodes] = False
        run[pivots.CHANGED] = run[pivots.REPRICED] = 0
        lines = self._flows.take(arcs, axis=0)
        changes = (lines - self._reported.take(arcs, axis=0)).astype(self._type, copy=False)
        self._reported[arcs] = lines
        prices = self._prices.take(nodes)
        rises = (prices - self._reported_prices.take(nodes)).astype(self._type, copy=False)
        self._reported_prices[nodes] = prices
        # Thousands of bends may each move half of all prices, and without gains mostly by one amount.
        if len(rises) > _FEW_NODES and not self._is_exact and rises.min() == rises.max():
            rises = np.broadcast_to(rises[0], len(rises))
        return Bend(level, arcs, changes, nodes.astype(self._node_type), rises)

    def _go_back(self, arcs: Array) -> None:
        flows, self._lies_on[:], self._prices[:], self._pred[:] = self._first
        self._flows[arcs] = self._reported[arcs] = flows.take(arcs, axis=0)
        self._reported_prices[:] = self._prices
        self._due[arcs], self._is_changed[arcs], self._is_repriced[:] = inf, False, False
        self._run[pivots.CHANGED] = self._run[pivots.REPRICED] = 0


def _lines(starts: Array, number: type) -> Array:
    return np.stack([starts, starts * 0], axis=-1).astype(number, copy=False)


def _tournament(count: int) -> Array:
    """Entry `k` is the winner of entries `2k` and `2k + 1`. While no arc is due, either will do."""
    places = np.arange(2 * count)
    leaves = places << np.maximum(np.frexp(count)[1] - np.frexp(places)[1], 0)
    return np.array(np.where(leaves < count, 2 * leaves, leaves) - count, _INDEX)
