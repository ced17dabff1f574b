"""How every kernel is called, and what several of them report alike."""

from collections.abc import Callable
from typing import TypeAlias

from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.vector import Array, Vector
from flowmodels.solving.job import Attempt, Job
from flowmodels.solving.reduction import Reduction

# A kernel gives up by raising `OverflowError` if 64-bit integers will not do, or `FloatingPointError` if
# floats led to no optimum. It raises `UselessStartError` to be called again without the job's start.
Kernel: TypeAlias = Callable[[Reduction, Job], Attempt]

NO_DENOMINATOR = "the fractions have no common denominator of a useful size"


def reduced_start(reduction: Reduction, job: Job) -> tuple[Vector | None, Vector | None]:
    """Any earlier flows and prices, on the reduced network. They may break any bound or balance."""
    if job.start is None:
        return None, None
    if reduction.problem is reduction.original:
        return job.start.flows, job.start.prices
    prices = None if job.start.prices is None else reduction.reduced_prices(job.start.prices)
    return reduction.reduced_flows(job.start.flows), prices


def unbounded(flows: Vector, ray: Array) -> Certificate:
    return Certificate(Status.UNBOUNDED, flows=flows, ray=Vector.full(len(ray), 1).placed(ray, len(flows)))
