"""Minimum cost by a kernel."""

import math
from contextlib import suppress

import numpy as np

from combinatorial.trace import Trace
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.decimals import FloatVector
from flowmodels.core.numbers import ratio
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.solving.job import Attempt, Job
from flowmodels.solving.kernels.calling import reduced_start, unbounded
from flowmodels.solving.reduction import Reduction

_LARGEST = 2**63 - 1


def network_simplex(reduction: Reduction, job: Job, *, by_scaling: bool = False) -> Attempt:
    found = _cheapest_flow(reduction.problem, job.trace, *reduced_start(reduction, job), by_scaling)
    return Attempt(reduction.lift(found), is_canonical=True)


def cost_scaling(reduction: Reduction, job: Job) -> Attempt:
    return network_simplex(reduction, job, by_scaling=True)


def _cheapest_flow(
    reduced: Problem, trace: Trace, start: Vector | None, prices: Vector | None, by_scaling: bool
) -> Certificate:
    net = reduced.network
    columns = net.cost, net.capacity.crisp, net.lower.crisp, net.supply
    if not any(isinstance(column, FloatVector) or column.data.dtype == object for column in columns):
        with suppress(OverflowError):
            return _in_64_bits(reduced, trace, start, prices, by_scaling)
    from flowmodels.solving.kernels.min_cost_rounds import solve_in_rounds

    return solve_in_rounds(reduced, trace, start, prices, by_scaling)


def _in_64_bits(
    reduced: Problem, trace: Trace, start: Vector | None, prices: Vector | None, by_scaling: bool
) -> Certificate:
    from combinatorial.kernels.min_cost import driver

    net, costs = reduced.network, reduced.unit_values
    capacity, lower = net.capacity.crisp, net.lower.crisp
    scale = math.lcm(capacity.scale, lower.scale, net.supply.scale)
    limits, too_large = _integers(capacity, scale)
    if too_large is not None:
        # The kernel either shows that a limit this large cannot bind, or refuses the problem.
        limits = np.where(too_large, _LARGEST, limits)
    found = driver.solve(
        net.tails, net.heads, limits, _all_fitting(costs, costs.scale), _all_fitting(net.supply, scale),
        lower=_all_fitting(lower, scale),
        unlimited=capacity.is_unlimited(),
        trace=trace,
        start=_nearly(start, scale),
        prices=_nearly(prices, costs.scale),
        by_scaling=by_scaling,
    )  # fmt: skip
    if found.status == "infeasible":
        return Certificate(Status.INFEASIBLE, prices=Vector(found.prices.astype(np.int64)))
    flows = Vector(found.flows, scale)
    if found.status == "unbounded":
        return unbounded(flows, np.array(found.ray))
    return Certificate(Status.OPTIMAL, ratio(flows.dot(costs), 1), flows, Vector(found.prices, costs.scale))


def _nearly(hint: Vector | None, scale: int) -> Array | None:
    """In units of `1 / scale`, rounded down and cut off where it must be."""
    if hint is None:
        return None
    if hint.scale == scale and hint.data.dtype == np.int64:
        return hint.data
    hint *= scale
    data = hint.data if hint.scale <= _LARGEST else hint.data.astype(object)
    whole: Array = np.clip(data // hint.scale, -_LARGEST // 2, _LARGEST // 2).astype(np.int64)
    return whole


def _integers(amounts: Vector, scale: int) -> tuple[Array, Mask | None]:
    """The amounts in units of `1 / scale`, and which of them, if any, are too large and were left at 0."""
    data, factor = amounts.data, scale // amounts.scale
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
