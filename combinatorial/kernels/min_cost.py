"""Minimum-cost flow on arrays of integers, with lower bounds and unlimited arcs."""

import numpy as np

from combinatorial.kernels.arrays import INDEX, Array, require_arcs
from combinatorial.kernels.max_flow import ArrayOutcome
from combinatorial.kernels.network_simplex import LIMIT, UNLIMITED, pivot_to_optimum
from combinatorial.kernels.recovery import cancel_cycles
from combinatorial.trace import Trace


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
) -> ArrayOutcome:
    """The cheapest flow that meets `supply`, free of needless cycles. Its cost is left to the caller.

    `capacity` is ignored where `unlimited` is set. The ray is a cycle. Raises `OverflowError` before it
    starts, and never wraps, if 64 bits might not be enough.
    """
    capacity, cost, supply, lower = (
        column.astype(np.int64, casting="safe", copy=False) for column in (capacity, cost, supply, lower)
    )
    _require_fit(_size(lower) + _size(supply))
    _require_fit((_size(cost.min(initial=0)) + _size(cost.max(initial=0)) + 1) * len(supply))
    residual = np.where(unlimited, UNLIMITED, np.maximum(capacity, lower - 1) - lower)
    require_arcs(len(supply), tails, heads, residual, cost)
    excess = supply.copy()
    np.add.at(excess, heads, lower)
    np.subtract.at(excess, tails, lower)
    residual = _without_slack_limits(residual, unlimited, cost, excess)

    flows, prices, unmet, ray = pivot_to_optimum(tails, heads, residual, cost, excess, trace)
    if ray:
        cost = np.zeros_like(cost)
        flows, prices, unmet, _ = pivot_to_optimum(tails, heads, residual, cost, excess, trace)
    if unmet.any():
        # Nodes that send to the artificial root are priced far below it, and the others far above.
        witness = -(prices < 0).astype(np.int8) if (unmet > 0).any() else (prices > 0).astype(np.int8)
        return ArrayOutcome("infeasible", prices=witness)
    cost_free = np.where(cost + prices[tails] == prices[heads], flows, 0)
    flows += lower - cost_free
    cancel_cycles(len(supply), tails.astype(INDEX), heads.astype(INDEX), cost_free, trace)
    flows += cost_free
    if ray:
        return ArrayOutcome("unbounded", flows=flows, ray=tuple(ray))
    return ArrayOutcome("optimal", flows=flows, prices=prices - prices.min(initial=LIMIT))


def _without_slack_limits(residual: Array, unlimited: Array, cost: Array, excess: Array) -> Array:
    """Drop each limit that no cheapest flow needs to reach, such as a huge stand-in for infinity."""
    if not unlimited[cost < 0].any():
        unlimited = unlimited | (residual > 2 * (_size(excess) + _size(residual[cost < 0])))
    _require_fit(_size(excess) + _size(residual[~unlimited]))
    return np.where(unlimited, UNLIMITED, residual)


def _size(amounts: Array) -> float:
    return float(np.abs(amounts, dtype=np.float64).sum())


def _require_fit(size: float) -> None:
    if size > LIMIT / 2:
        raise OverflowError("the flows or the prices might not fit in 64 bits")
