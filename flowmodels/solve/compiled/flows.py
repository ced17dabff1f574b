"""Maximum and minimum flow by the compiled kernels. `OverflowError` means that 64 bits will not do."""

import math

import numpy as np

from combinatorial.kernels import max_flow
from combinatorial.kernels.imbalance import Engine
from combinatorial.kernels.pseudoflow import pseudoflow as pseudoflow_engine
from combinatorial.kernels.push_relabel import push_relabel
from combinatorial.trace import Trace
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.numbers import ratio
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Vector
from flowmodels.solve.compiled.integers import integers


def pseudoflow(plain: Problem, trace: Trace) -> Certificate:
    return _solve(pseudoflow_engine, plain, trace)


def preflow_highest(plain: Problem, trace: Trace) -> Certificate:
    return _solve(push_relabel, plain, trace)


def _solve(engine: Engine, plain: Problem, trace: Trace) -> Certificate:
    net = plain.network
    capacity, lower = net.capacity.crisp, net.lower.crisp
    scale = math.lcm(capacity.scale, lower.scale)
    # No flow that a kernel finds can fill an arc past 64 bits, so such an arc is as good as unlimited.
    limits, vast = integers(capacity, scale)
    least, too_large = (None, None) if lower.is_all(0) else integers(lower, scale)
    if too_large is not None:
        raise OverflowError("a lower bound does not fit in 64 bits")
    found = max_flow.solve(
        engine, net.node_count, net.tails, net.heads, limits, plain.sources[0], plain.sinks[0],
        lower=least,
        unlimited=capacity.unlimited if vast is None else vast | capacity.is_unlimited(),
        minimise=not plain.maximises,
        trace=trace,
    )  # fmt: skip
    flows, prices = Vector(found.flows, scale), Vector(found.prices.astype(np.int64))
    if found.value is not None:
        return Certificate(Status.OPTIMAL, ratio(found.value, scale), flows, prices)
    if found.status == "infeasible":
        return Certificate(Status.INFEASIBLE, prices=prices)
    path = np.array(found.ray)
    if not capacity.is_unlimited()[path].all():
        raise OverflowError("the flow does not fit in 64 bits")
    return Certificate(
        Status.UNBOUNDED, flows=flows, ray=Vector.full(len(path), 1).placed(path, net.arc_count)
    )
