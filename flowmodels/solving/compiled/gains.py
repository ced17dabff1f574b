"""Any problem with gains by the compiled generalized network simplex, in floats."""

import numpy as np

from combinatorial.kernels import gain_simplex as kernel
from combinatorial.trace import Trace
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Vector


def gain_simplex(plain: Problem, trace: Trace) -> Certificate:
    """Raises `OverflowError` if floats find no optimum, since only exact arithmetic can prove why."""
    net = plain.network
    gain, sign = net.gain.floats(), -1 if plain.maximises else 1
    if plain.has_costs:
        objective = net.cost.floats()
    else:
        objective = np.where(plain.is_sink[net.heads], gain, 0) - plain.is_sink[net.tails]
    found = kernel.solve(
        net.tails,
        net.heads,
        net.capacity.crisp.floats(),
        gain,
        sign * objective,
        net.supply.floats(),
        lower=net.lower.crisp.floats(),
        free=~plain.is_inner,
        trace=trace,
    )
    if found is None:
        raise OverflowError("floats found no optimum")
    flows, prices = found
    if not plain.has_costs:
        prices = np.where(plain.is_sink, 1.0, -sign * prices)
    return Certificate(Status.OPTIMAL, float(flows @ objective), Vector(flows), Vector(prices))
