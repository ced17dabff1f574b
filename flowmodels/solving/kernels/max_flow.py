"""Maximum and minimum flow by a kernel."""

from typing import TYPE_CHECKING

import numpy as np

from combinatorial.trace import Trace
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.numbers import ratio
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Vector, aligned
from flowmodels.solving.job import Attempt, Job
from flowmodels.solving.kernels.calling import NO_DENOMINATOR, reduced_start, unbounded
from flowmodels.solving.reduction import Reduction

if TYPE_CHECKING:
    from combinatorial.kernels.max_flow.imbalance import Engine


def pseudoflow(reduction: Reduction, job: Job) -> Attempt:
    from combinatorial.kernels.max_flow.pseudoflow import pseudoflow

    return _attempt(pseudoflow, reduction, job)


def push_relabel(reduction: Reduction, job: Job) -> Attempt:
    from combinatorial.kernels.max_flow.push_relabel import push_relabel

    return _attempt(push_relabel, reduction, job)


def _attempt(engine: "Engine", reduction: Reduction, job: Job) -> Attempt:
    found = _max_or_min_flow(engine, reduction.problem, job.trace, *reduced_start(reduction, job))
    return Attempt(reduction.lift(found), is_canonical=True)


def _max_or_min_flow(
    engine: "Engine", reduced: Problem, trace: Trace, start: Vector | None, cut: Vector | None
) -> Certificate:
    from combinatorial.kernels.arrays import holds_integers
    from combinatorial.kernels.max_flow import driver

    net = reduced.network
    given = [] if start is None else [start]
    (capacity, lower, *first), scale = aligned([net.capacity.crisp, net.lower.crisp, *given])
    if not all(map(holds_integers, (capacity, lower, *first))):
        raise OverflowError(NO_DENOMINATOR)
    found = driver.solve(
        engine, net.node_count, net.tails, net.heads, capacity, reduced.sources[0], reduced.sinks[0],
        lower=None if net.lower.is_all(0) else lower,
        unlimited=net.capacity.crisp.unlimited,
        minimise=not reduced.maximises,
        start=first[0] if first else None,
        source_side=None if cut is None else cut < 1,
        trace=trace,
    )  # fmt: skip
    flows, prices = Vector(found.flows, scale), Vector(found.prices.astype(np.int64))
    if found.value is not None:
        return Certificate(Status.OPTIMAL, ratio(found.value, scale), flows, prices)
    if found.status == "infeasible":
        return Certificate(Status.INFEASIBLE, prices=prices)
    return unbounded(flows, np.array(found.ray))


def quickest(problem: Problem) -> str:
    """Long one-way routes of unit arcs make pseudoflow's trees deep. There, push-relabel is twice as fast."""
    from combinatorial.kernels.max_flow.features import are_few, is_like_roads

    net = problem.network
    if not net.capacity.is_all(1):
        return "pseudoflow"
    inner = problem.is_inner.take(net.tails) & problem.is_inner.take(net.heads)
    arcs = (net.tails, net.heads, net.capacity.crisp.data, inner)
    is_deep = are_few(~inner, net.node_count) and not is_like_roads(net.node_count, *arcs)
    return "preflow-highest" if is_deep else "pseudoflow"
