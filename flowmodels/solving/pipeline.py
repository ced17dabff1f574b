"""How every crisp problem is solved: by a method, whose answer is checked and then becomes a result."""

from dataclasses import replace

import numpy as np

from flowmodels.core import tolerances
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.proof.checker import verify
from flowmodels.proof.parts import verify_amount
from flowmodels.proof.witness import witness
from flowmodels.solving.canonical import canonical
from flowmodels.solving.charges import choose_arcs, without_charges
from flowmodels.solving.commodities.aggregation import route_commodities
from flowmodels.solving.job import Attempt, Job, Start
from flowmodels.solving.reduction import Reduction


def solve_crisp(problem: Problem, job: Job) -> Result:
    net = problem.network
    if not net.lower.is_all(0) and (crossed := net.lower.crisp > net.capacity.crisp).any():
        return checked(problem, job, Certificate(Status.INFEASIBLE, crossed_arc=int(np.argmax(crossed))))
    if problem.amount is None and (first_stage := problem.first_stage) is not None:
        return _in_two_stages(problem, first_stage, job)
    if problem.has_charges:
        plain = without_charges(problem)
        uncharged = solve_crisp(plain, job.subproblem(plain)).certificate
        assert uncharged is not None
        return checked(problem, job, choose_arcs(problem, uncharged, job))
    if net.commodities:
        return checked(problem, job, route_commodities(problem, job))
    reduction = Reduction(problem)
    return conclude(reduction, job, job.method.attempt(reduction, job))


def conclude(reduction: Reduction, job: Job, found: Attempt) -> Result:
    """The attempt checked, in canonical form, and beside the optimum if it does not claim to be that."""
    problem, certificate, notes = reduction.original, found.certificate, list(found.notes)
    if found.stand_in not in (None, job.method.name):
        notes.append(
            f"{job.method.name} found no optimum that it could prove, so {found.stand_in} gave the proof."
        )
    optimum = None
    if certificate.status in (Status.FEASIBLE, Status.ESTIMATE):
        best = solve_crisp(problem, job.subproblem(problem))
        if certificate.status == Status.FEASIBLE and best.certificate and certificate.value == best.value:
            certificate = replace(best.certificate, flows=certificate.flows)
        elif (optimum := best.value) is None:
            notes.append(f"There is no optimum: the problem is {best.status}.")
    if not found.is_canonical and not problem.network.has_gains:
        # The canonical form replaces the method's prices, so they must be checked before it.
        # Those of an optimal LP have been, as its duals.
        if found.stand_in != "lp" or certificate.status != Status.OPTIMAL:
            verify(problem, certificate, job.method.name)
        certificate = canonical(reduction, certificate, acyclic=job.shows_flows)
    return replace(
        checked(problem, job, certificate), optimum=optimum, routes=found.routes, notes=tuple(notes)
    )


def checked(problem: Problem, job: Job, certificate: Certificate) -> Result:
    """The only way from a certificate to a result."""
    verify(problem, certificate, job.method.name)
    has_witness = certificate.status == Status.INFEASIBLE and not certificate.rests_on_search
    return Result(
        instance=problem,
        method=job.method.name,
        status=certificate.status,
        value=certificate.value,
        certificate=certificate,
        witness=witness(problem, certificate) if has_witness else None,
        tolerance=None if certificate.is_exact else tolerances.PROOF,
    )


def _in_two_stages(problem: Problem, first_stage: Problem, job: Job) -> Result:
    """One optimum is held while another is sought, so neither may be off by a tolerance."""
    first_job = job.subproblem(first_stage, "lp" if job.method.name == "lp" else "auto")
    first = solve_crisp(first_stage, replace(first_job, start=job.start and Start(job.start.flows)))
    assert first.certificate is not None
    if first.status == Status.FEASIBLE:
        raise TimeoutError
    second_stage = replace(problem, amount=first.certificate.value)
    verify_amount(second_stage, first_stage, first.certificate)
    if second_stage.amount is None:
        note = f"The {first_stage.title.lower()} is {first.status}, so there is no cheapest one."
        return replace(first, instance=problem, method=job.method.name, max_flow=first, notes=(note,))
    return replace(solve_crisp(second_stage, replace(job, exact=True)), max_flow=first)
