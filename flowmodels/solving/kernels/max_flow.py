"""Maximum and minimum flow by a kernel."""

from typing import TYPE_CHECKING

import numpy as np

from combinatorial.trace import Trace
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.numbers import ratio
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Vector, aligned
from flowmodels.solving.kernels.outcomes import NO_DENOMINATOR, unbounded

if TYPE_CHECKING:
    from combinatorial.kernels.imbalance import Engine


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
        raise OverflowError(NO_DENOMINATOR)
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
    return unbounded(flows, np.array(found.ray))


def quickest(problem: Problem) -> str:
    # With unit capacities pseudoflow's trees grow deep, and push-relabel is up to twice as fast.
    return "preflow-highest" if problem.network.capacity.is_all(1) else "pseudoflow"
