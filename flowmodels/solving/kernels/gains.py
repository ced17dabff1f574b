"""Flows with gains by a kernel, in floats, with the basis from which the exact answer follows."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from combinatorial.trace import Trace
from flowmodels.core import tolerances
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.problem import Problem
from flowmodels.core.rationals import fraction_type
from flowmodels.core.vector import Array, Vector
from flowmodels.proof.checker import faults
from flowmodels.solving import precision
from flowmodels.solving.engines import is_worth_a_kernel
from flowmodels.solving.job import Attempt, Job
from flowmodels.solving.kernels.calling import reduced_start
from flowmodels.solving.kernels.gain_basis import GainBasis
from flowmodels.solving.kernels.gain_forest import has_faded
from flowmodels.solving.reduction import Reduction

if TYPE_CHECKING:
    from combinatorial.kernels.gains.driver import Infeasible, Unbounded


@dataclass(frozen=True, eq=False, kw_only=True)
class FloatOptimum(Certificate):
    """`for_proof` gives the same flow, with prices whose bound allows for rounding."""

    basis: GainBasis
    for_proof: Callable[[], Certificate]

    @property
    def digits(self) -> float:
        """About how many digits the exact flows and prices would have in all."""
        assert self.flows is not None and self.prices is not None
        return self.basis.forest.digits(self.flows.floats(), self.prices.floats())


class _NoOptimumError(FloatingPointError):
    def __init__(self, found: "Infeasible | Unbounded") -> None:
        super().__init__("floats found no optimum")
        self.found = found


def gain_simplex(reduction: Reduction, job: Job) -> Attempt:
    """The exact optimum of the kernel's basis, unless `precision` lets its floats stand."""
    problem, earlier = reduction.original, reduced_start(reduction, job)
    run = partial(
        in_floats, reduction.problem, job.trace, *earlier, is_maximum=problem.first_stage is not None
    )

    def proved(found: FloatOptimum) -> Certificate | None:
        return precision.proved_in_floats(problem, reduction.lift(found.for_proof()))

    try:
        if precision.floats_will_do(problem, job) and (rough := proved(run(is_rough=True))):
            return Attempt(rough)
        found = run()
    except _NoOptimumError as failure:
        if proof := _without_optimum(reduction, job, failure.found):
            return Attempt(proof)
        raise
    if not job.exact and (short := precision.instead_of_long_fractions(found.digits, partial(proved, found))):
        return short
    job.trace.tick("solving the basis in exact arithmetic")
    if not found.basis.optimise():
        raise FloatingPointError("in exact arithmetic there is no optimum")
    return Attempt(reduction.lift(found.basis.certificate()))


def in_floats(
    reduced: Problem,
    trace: Trace,
    start: Vector | None = None,
    prices: Vector | None = None,
    *,
    is_maximum: bool = False,
    is_rough: bool = False,
) -> FloatOptimum:
    """`start` and `prices` are an earlier solution, which need not fit. Only the speed depends on them.

    `is_maximum` says that the demand is the most that can be delivered, which floats cannot tell.
    `is_rough` says that only the floats are wanted: the basis may then be far from the exact optimum's.
    """
    from combinatorial.kernels.gains import driver

    # A minimum flow's prices are given with the sign of a maximum flow's.
    net, sign = reduced.network, 1 if reduced.has_costs or reduced.maximises else -1
    known = None if prices is None or is_maximum else np.where(reduced.is_inner, prices.floats() * sign, 0)
    gain, supply = net.gain.floats(), net.supply.floats()

    def less_arrival(is_sink: Array) -> Array:
        return np.asarray(is_sink[net.tails] - np.where(is_sink[net.heads], gain, 0))

    cost = reduced.unit_values.floats() if reduced.has_costs else sign * less_arrival(reduced.is_sink)
    # A demand that can only just be met is left free, and is paid a price at which it gets all it can.
    is_filled = (supply < 0) & is_maximum & (np.count_nonzero(supply) == 1)
    found = driver.solve(
        net.tails, net.heads, net.capacity.crisp.floats(), gain, cost, supply,
        lower=net.lower.crisp.floats(),
        free=~reduced.is_inner | is_filled,
        trace=trace,
        start=None if start is None else driver.Earlier(start.floats(), known),
        is_rough=is_rough,
        first_cost=less_arrival(is_filled) if is_filled.any() else None,
    )  # fmt: skip
    if isinstance(found, driver.Infeasible | driver.Unbounded):
        raise _NoOptimumError(found)
    if found is None or not np.isfinite(found.weight):
        raise FloatingPointError("the numbers are too far apart for floats")
    paid = Context(prec=7, rounding=ROUND_CEILING).create_decimal(found.weight * (1 + tolerances.SEARCH_GAP))
    anchors = dict.fromkeys(np.flatnonzero(is_filled).tolist(), fraction_type()(Fraction(paid)))
    with np.errstate(all="ignore"):
        value = float(found.flows @ cost) * (1 if reduced.has_costs else -sign) + 0.0
    arcs = found.basis
    if not is_rough and has_faded(found.prices) and reduced.maximises and not reduced.forces_flow:
        columns = net.tails, net.heads, net.capacity.crisp.floats(), gain, reduced.is_source, reduced.is_sink
        arcs = driver.maximum_flow_basis(*columns, trace) or arcs
    flows, basis = Vector(found.flows), GainBasis(reduced, arcs, trace, anchors)

    def priced(prices: Array) -> Vector:
        return Vector(np.where(reduced.is_sink, 1.0, np.where(is_filled, found.weight, sign * prices)))

    def for_proof() -> Certificate:
        return Certificate(Status.OPTIMAL, value, flows, priced(found.cautious_prices()))

    return FloatOptimum(Status.OPTIMAL, value, flows, priced(found.prices), basis=basis, for_proof=for_proof)


def _without_optimum(reduction: Reduction, job: Job, found: "Infeasible | Unbounded") -> Certificate | None:
    """An exact proof, if the checker accepts what the kernel found."""
    from combinatorial.kernels.gains.driver import Unbounded

    if isinstance(found, Unbounded):
        ray = GainBasis(reduction.problem, found.basis, job.trace).ray(found.entering)
        flows = GainBasis(reduction.problem, found.feasible, job.trace).feasible_flows()
        claim = Certificate(Status.UNBOUNDED, flows=flows, ray=ray)
    # The floats, read as fractions, are short. But the LP's prices show the whole shortfall exactly.
    elif job.exact or not is_worth_a_kernel(reduction.original):
        return None
    elif np.isfinite(prices := found.cautious_prices()).all():
        claim = Certificate(Status.INFEASIBLE, prices=Vector.of(map(Fraction, prices.tolist())))
    else:
        return None
    claim = reduction.lift(claim)
    return claim if next(faults(reduction.original, claim), None) is None else None
