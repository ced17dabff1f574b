"""A crisp problem, through any method and the checker, to a result."""

from dataclasses import replace

import numpy as np

from flowmodels.core import tolerances
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.proof.checker import verify
from flowmodels.proof.witness import witness
from flowmodels.solving.engines import Attempt, attempt
from flowmodels.solving.job import Job
from flowmodels.solving.reduction import Reduction
from flowmodels.solving.tidy import tidy


def solve_crisp(problem: Problem, job: Job, series: object = None) -> Result:
    net = problem.network
    if not net.lower.is_all(0) and (crossed := net.lower.crisp > net.capacity.crisp).any():
        return checked(problem, job, Certificate(Status.INFEASIBLE, crossed_arc=int(np.argmax(crossed))))
    if problem.first_stage is not None and problem.amount is None:
        return _cheapest_maximum(problem, job)
    reduction = Reduction(problem)
    return settled(reduction, job, attempt(reduction, job, series))


def settled(reduction: Reduction, job: Job, found: Attempt) -> Result:
    """The attempt checked, in standard form, and beside the optimum if it does not claim to be that."""
    problem, certificate = reduction.original, found.certificate
    optimum = None
    if certificate.status in (Status.FEASIBLE, Status.ESTIMATE):
        best = solve_crisp(problem, job.aside(problem))
        if certificate.status == Status.FEASIBLE and best.certificate and certificate.value == best.value:
            certificate = replace(best.certificate, flows=certificate.flows)
        else:
            optimum = best
    if not found.is_tidy and not problem.network.has_gains:
        verify(problem, certificate, job.method.name)
        certificate = tidy(reduction, certificate, lean=job.lean)
    result = replace(checked(problem, job, certificate), routes=found.routes, notes=found.notes)
    if found.stand_in not in (None, result.method):
        note = f"{result.method} found no optimum that it could prove, so {found.stand_in} gave the proof."
        result = replace(result, notes=(*result.notes, note))
    return result if optimum is None else beside_optimum(result, optimum)


def checked(problem: Problem, job: Job, certificate: Certificate) -> Result:
    """The only way from a certificate to a result."""
    verify(problem, certificate, job.method.name)
    return Result(
        instance=problem,
        method=job.method.name,
        status=certificate.status,
        value=certificate.value,
        certificate=certificate,
        witness=witness(problem, certificate) if certificate.status == Status.INFEASIBLE else None,
        tolerance=None if certificate.is_exact else tolerances.PROOF,
    )


def beside_optimum(result: Result, best: Result) -> Result:
    notes = () if best.status == Status.OPTIMAL else (f"There is no optimum: the problem is {best.status}.",)
    return replace(result, optimum=best.value, notes=(*result.notes, *notes))


def _cheapest_maximum(problem: Problem, job: Job) -> Result:
    maximum = problem.first_stage
    assert maximum is not None
    most = solve_crisp(maximum, job.aside(maximum, "lp" if job.method.name == "lp" else "auto"))
    if most.certificate is None or most.certificate.value is None:
        note = f"The maximum flow is {most.status}, so there is no cheapest one."
        return replace(most, instance=problem, method=job.method.name, max_flow=most, notes=(note,))
    return replace(solve_crisp(replace(problem, amount=most.certificate.value), job), max_flow=most)
