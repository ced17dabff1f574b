"""Flows with gains by a kernel, in floats."""

from typing import TYPE_CHECKING

import numpy as np

from combinatorial.trace import Trace
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Vector

if TYPE_CHECKING:
    pass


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
