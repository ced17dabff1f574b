"""Problems with arcs to open or close."""

from dataclasses import replace

from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Vector
from flowmodels.models.base import as_model, program_of
from flowmodels.models.fixed_charges import linking_bounds
from flowmodels.proof.checker import faults
from flowmodels.proof.flows import value_of
from flowmodels.solving.job import Job


def without_charges(problem: Problem) -> Problem:
    nothing = Vector.full(problem.stated.arc_count, 0)
    return replace(problem, stated=problem.stated.altered(fixed_cost=nothing, min_if_used=nothing))


def choose_arcs(problem: Problem, uncharged: Certificate, job: Job) -> Certificate:
    """`uncharged` is the proved answer `without_charges`."""
    if uncharged.status == Status.INFEASIBLE:
        return uncharged
    lp = program_of(problem)
    program = lp.matrix_form
    if uncharged.status == Status.UNBOUNDED:
        # Far enough along the ray, every charge is outweighed and every minimum met. Any flow will do.
        program = replace(program, objective=program.objective * 0)
    solution = job.lp_solver.solve(program)
    found = replace(as_model(problem).certificate(lp, solution), linking_bounds=linking_bounds(problem))
    if found.flows is None:
        return Certificate(Status.INFEASIBLE, linking_bounds=found.linking_bounds, rests_on_search=True)
    if uncharged.status == Status.UNBOUNDED:
        return replace(uncharged, flows=found.flows)
    # An arc that was opened in vain is not paid for.
    found = replace(found, value=value_of(problem, found.flows))
    if found.prices is not None and next(faults(problem, found), None) is None:
        return found
    return replace(
        found, prices=None, tolls=None, amount_price=None, bound=solution.bound, rests_on_search=True
    )
