"""Minimum cost by a kernel."""

import math
from typing import TYPE_CHECKING

import numpy as np

from combinatorial.trace import Trace
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.numbers import ratio
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.solving.kernels.outcomes import NO_DENOMINATOR, unbounded

if TYPE_CHECKING:
    pass

_LARGEST = 2**63 - 1


def network_simplex(reduced: Problem, trace: Trace) -> Certificate:
    from combinatorial.kernels import min_cost

    net, costs = reduced.network, reduced.unit_values
    capacity, lower = net.capacity.crisp, net.lower.crisp
    scale = math.lcm(capacity.scale, lower.scale, net.supply.scale)
    limits, too_large = _integers(capacity, scale)
    if too_large is not None:
        # The kernel either shows that a limit this large cannot bind, or refuses the problem.
        limits = np.where(too_large, _LARGEST, limits)
    found = min_cost.solve(
        net.tails, net.heads, limits, _all_fitting(costs, costs.scale), _all_fitting(net.supply, scale),
        lower=_all_fitting(lower, scale),
        unlimited=capacity.is_unlimited(),
        trace=trace,
    )  # fmt: skip
    if found.status == "infeasible":
        return Certificate(Status.INFEASIBLE, prices=Vector(found.prices.astype(np.int64)))
    flows = Vector(found.flows, scale)
    if found.status == "unbounded":
        return unbounded(flows, np.array(found.ray))
    return Certificate(Status.OPTIMAL, ratio(flows.dot(costs), 1), flows, Vector(found.prices, costs.scale))


def _integers(amounts: Vector, scale: int) -> tuple[Array, Mask | None]:
    """The amounts in units of `1 / scale`, and which of them, if any, are too large and were left at 0."""
    data, factor = amounts.data, scale // amounts.scale
    if data.dtype == object and set(map(type, data.tolist())) - {int}:
        raise OverflowError(NO_DENOMINATOR)
    too_large = None
    if amounts.magnitude * factor > _LARGEST:
        too_large = data > _LARGEST // factor
        data = np.where(too_large, 0, data)
    data = data.astype(np.int64, copy=False)
    return (data if factor == 1 or not data.any() else data * factor), too_large


def _all_fitting(amounts: Vector, scale: int) -> Array:
    data, too_large = _integers(amounts, scale)
    if too_large is not None:
        raise OverflowError("a cost, a supply or a lower bound does not fit in 64 bits")
    return data
