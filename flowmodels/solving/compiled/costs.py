"""Minimum cost by the compiled network simplex. `OverflowError` means that 64 bits will not do."""

import math

import numpy as np

from combinatorial.kernels import min_cost
from combinatorial.trace import Trace
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.numbers import ratio
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Array, Vector
from flowmodels.solving.compiled.integers import integers


def network_simplex(plain: Problem, trace: Trace) -> Certificate:
    net = plain.network
    capacity, lower = net.capacity.crisp, net.lower.crisp
    scale = math.lcm(capacity.scale, lower.scale, net.supply.scale)
    limits, vast = integers(capacity, scale)
    if vast is not None:
        # The kernel either shows that a limit this large cannot bind, or refuses the problem.
        limits = np.where(vast, np.iinfo(np.int64).max, limits)
    found = min_cost.solve(
        net.tails,
        net.heads,
        limits,
        _all_fitting(net.cost, net.cost.scale),
        _all_fitting(net.supply, scale),
        lower=_all_fitting(lower, scale),
        unlimited=capacity.is_unlimited(),
        trace=trace,
    )
    if found.status == "infeasible":
        return Certificate(Status.INFEASIBLE, prices=Vector(found.prices.astype(np.int64)))
    flows = Vector(found.flows, scale)
    if found.status == "unbounded":
        ray = Vector.full(len(found.ray), 1).placed(np.array(found.ray), net.arc_count)
        return Certificate(Status.UNBOUNDED, flows=flows, ray=ray)
    value = ratio(flows.dot(net.cost), 1)
    return Certificate(Status.OPTIMAL, value, flows, Vector(found.prices, net.cost.scale))


def _all_fitting(amounts: Vector, scale: int) -> Array:
    data, vast = integers(amounts, scale)
    if vast is not None:
        raise OverflowError("a cost, a supply or a lower bound does not fit in 64 bits")
    return data
