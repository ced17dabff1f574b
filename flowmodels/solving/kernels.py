"""Between reduced problems and the compiled kernels. Each is imported on first use, since Numba loads slowly.

`OverflowError` means that 64-bit integers will not do, and `FloatingPointError` that floats found no optimum.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from combinatorial.trace import Trace
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.numbers import ratio
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Array, Mask, Vector, aligned

if TYPE_CHECKING:
    from combinatorial.kernels.imbalance import Engine

_LARGEST = 2**63 - 1
_NO_DENOMINATOR = "the fractions have no common denominator of a useful size"


def pseudoflow(reduced: Problem, trace: Trace, start: Vector | None = None) -> Certificate:
    from combinatorial.kernels.pseudoflow import pseudoflow

    return _max_or_min_flow(pseudoflow, reduced, trace, start)


def push_relabel(reduced: Problem, trace: Trace, start: Vector | None = None) -> Certificate:
    from combinatorial.kernels.push_relabel import push_relabel

    return _max_or_min_flow(push_relabel, reduced, trace, start)


def _max_or_min_flow(engine: "Engine", reduced: Problem, trace: Trace, start: Vector | None) -> Certificate:
    from combinatorial.kernels import max_flow

    net = reduced.network
    given = [] if start is None else [start]
    (capacity, lower, *first), scale = aligned([net.capacity.crisp, net.lower.crisp, *given])
    if not all(map(max_flow.holds_integers, (capacity, lower, *first))):
        raise OverflowError(_NO_DENOMINATOR)
    found = max_flow.solve(
        engine, net.node_count, net.tails, net.heads, capacity, reduced.sources[0], reduced.sinks[0],
        lower=None if net.lower.is_all(0) else lower,
        unlimited=net.capacity.crisp.unlimited,
        minimise=not reduced.maximises,
        start=first[0] if first else None,
        trace=trace,
    )  # fmt: skip
    flows, prices = Vector(found.flows, scale), Vector(found.prices.astype(np.int64))
    if found.value is not None:
        return Certificate(Status.OPTIMAL, ratio(found.value, scale), flows, prices)
    if found.status == "infeasible":
        return Certificate(Status.INFEASIBLE, prices=prices)
    return _unbounded(flows, np.array(found.ray))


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
        return _unbounded(flows, np.array(found.ray))
    return Certificate(Status.OPTIMAL, ratio(flows.dot(costs), 1), flows, Vector(found.prices, costs.scale))


def gain_simplex(reduced: Problem, trace: Trace) -> Certificate:
    from combinatorial.kernels import gain_simplex

    net, objective, sign = reduced.network, reduced.unit_values.floats(), -1 if reduced.maximises else 1
    found = gain_simplex.solve(
        net.tails, net.heads, net.capacity.crisp.floats(), net.gain.floats(), sign * objective,
        net.supply.floats(),
        lower=net.lower.crisp.floats(),
        free=~reduced.is_inner,
        trace=trace,
    )  # fmt: skip
    if found is None:
        raise FloatingPointError("only exact arithmetic can prove why there is no optimum")
    flows, prices = found
    if not reduced.has_costs:
        prices = np.where(reduced.is_sink, 1.0, -sign * prices)
    return Certificate(Status.OPTIMAL, float(flows @ objective), Vector(flows), Vector(prices))


def _unbounded(flows: Vector, ray: Array) -> Certificate:
    return Certificate(Status.UNBOUNDED, flows=flows, ray=Vector.full(len(ray), 1).placed(ray, len(flows)))


def _integers(amounts: Vector, scale: int) -> tuple[Array, Mask | None]:
    """The amounts in units of `1 / scale`, and which of them, if any, are too large and were left at 0."""
    data, factor = amounts.data, scale // amounts.scale
    if data.dtype == object and set(map(type, data.tolist())) - {int}:
        raise OverflowError(_NO_DENOMINATOR)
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
