"""Maximum and minimum flow by the compiled kernels. `OverflowError` leaves a problem to the readable ones."""

import numpy as np

from combinatorial.kernels import max_flow
from combinatorial.kernels.imbalance import Engine
from combinatorial.kernels.pseudoflow import pseudoflow as pseudoflow_engine
from combinatorial.kernels.push_relabel import push_relabel
from combinatorial.trace import Trace
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.numbers import ratio
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Vector, aligned


def pseudoflow(plain: Problem, trace: Trace) -> Certificate:
    return _solve(pseudoflow_engine, plain, trace)


def preflow_highest(plain: Problem, trace: Trace) -> Certificate:
    return _solve(push_relabel, plain, trace)


def _solve(engine: Engine, plain: Problem, trace: Trace) -> Certificate:
    net = plain.network
    (capacity, lower), scale = aligned([net.capacity.crisp, net.lower.crisp])
    if not (max_flow.holds_integers(capacity) and max_flow.holds_integers(lower)):
        raise OverflowError("the fractions have no common denominator of a useful size")
    found = max_flow.solve(
        engine, net.node_count, net.tails, net.heads, capacity, plain.sources[0], plain.sinks[0],
        lower=None if net.lower.is_all(0) else lower,
        unlimited=net.capacity.crisp.unlimited,
        minimise=not plain.maximises,
        trace=trace,
    )  # fmt: skip
    flows, prices = Vector(found.flows, scale), Vector(found.prices.astype(np.int64))
    if found.value is not None:
        return Certificate(Status.OPTIMAL, ratio(found.value, scale), flows, prices)
    if found.status == "infeasible":
        return Certificate(Status.INFEASIBLE, prices=prices)
    ray = Vector.full(len(found.ray), 1).placed(np.array(found.ray), net.arc_count)
    return Certificate(Status.UNBOUNDED, flows=flows, ray=ray)
