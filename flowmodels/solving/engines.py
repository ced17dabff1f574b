"""The three ways to run a method on a crisp problem. Nothing that comes back is trusted yet."""

from dataclasses import replace
from typing import Any

import numpy as np

from combinatorial.start import UselessStartError
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.errors import InputError, MethodError
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Vector
from flowmodels.lp.matrix import Solution
from flowmodels.lp.program import Program
from flowmodels.lp.solver import Solver
from flowmodels.models.base import as_model, program_of
from flowmodels.proof.checker import reject
from flowmodels.proof.linear import solution_faults
from flowmodels.solving.conversion import to_certificate, to_graph, to_paths
from flowmodels.solving.job import Algorithm, Attempt, CannotHandleError, Job
from flowmodels.solving.kernels.calling import Kernel
from flowmodels.solving.precision import floats_will_do, proved_in_floats
from flowmodels.solving.reduction import Reduction
from flowmodels.solving.start import repair_notes, with_feasible_start

# Below this size the LP is quick too. So `auto` takes it, and a named method runs its readable algorithm.
COMPILED_FROM_ARCS = 4_000
# A fuzzy value takes about this many solves, so a kernel pays on a smaller network.
_SOLVES_FOR_A_CURVE = 8


def attempt(algorithm: Algorithm | None, kernel: Kernel | None, reduction: Reduction, job: Job) -> Attempt:
    """The kernel if it pays, else the readable algorithm, else the LP."""
    if kernel and (algorithm is None or (is_worth_a_kernel(reduction.original) and not job.trace.recording)):
        try:
            return _by_kernel(kernel, reduction, job)
        except (OverflowError, FloatingPointError):
            job.trace.tick("64 bits are not enough: going on in exact arithmetic")
    if algorithm is not None:
        return _by_algorithm(algorithm, reduction, job)
    return Attempt(by_lp(reduction.original, job), stand_in="lp")


def is_worth_a_kernel(problem: Problem) -> bool:
    net = problem.stated
    solves = _SOLVES_FOR_A_CURVE if net.has_uncertain_bounds and net.uncertainty == "fuzzy" else 1
    return net.arc_count * solves >= COMPILED_FROM_ARCS


def by_lp(problem: Problem, job: Job) -> Certificate:
    solver, lp = job.lp_solver, program_of(problem)
    before = solver.iterations
    try:
        if job.via is not None:
            return _certificate(problem, lp, _via_library(lp, job.via, job), job)
        if floats_will_do(problem, job) and (rough := solver.solve_in_floats(lp.matrix_form)) is not None:
            found = as_model(problem).certificate(lp, solver.smallest(lp.matrix_form, rough))
            if proved := proved_in_floats(problem, found):
                return proved
        return _certificate(problem, lp, solver.solve(lp.matrix_form), job)
    finally:
        job.trace.counts["iterations"] += solver.iterations - before


def _via_library(lp: Program, name: str, job: Job) -> Solution:
    """Where the library finds no optimum it has no proof to give, so that comes from our own solver."""
    from flowmodels.export.floats import FloatProgram
    from flowmodels.export.libraries import solve_in

    try:
        x = solve_in(name, FloatProgram(lp)) if lp.column_count else None
    except InputError as error:
        raise MethodError(f"this network cannot be solved via {name}: {error}") from None
    if x is None:
        return job.lp_solver.solve(lp.matrix_form)
    return job.lp_solver.solve_from(lp.matrix_form, Vector(np.array(x, dtype=np.float64)))


def _certificate(problem: Problem, lp: Program, solution: Solution, job: Job) -> Certificate:
    # With gains, needless flow is more than cycles: it may also be generated and burnt, or sent in vain.
    # With commodities, it includes detours.
    net = problem.network
    if solution.status == Status.OPTIMAL and job.shows_flows and (net.has_gains or net.commodities):
        # Measured on road networks: for commodities, the last basis is a far worse start than none.
        solver = Solver(job.trace) if net.commodities else job.lp_solver
        solution = solver.smallest(lp.matrix_form, solution)
    reject(solution_faults(lp.matrix_form, solution), f"the {solution.status} solution of the linear program")
    return as_model(problem).certificate(lp, solution)


def _by_kernel(kernel: Kernel, reduction: Reduction, job: Job) -> Attempt:
    if job.start is None:
        return kernel(reduction, job)
    if job.start.proof is not None:
        return Attempt(job.start.proof, is_canonical=True)
    try:
        found = kernel(reduction, job)
        notes = (
            repair_notes(reduction.original, job.start.flows, found.certificate) if job.shows_flows else ()
        )
    except UselessStartError as reason:
        found = kernel(reduction, replace(job, start=None))
        notes = (f"The starting flow was not used: {reason}.",)
    return replace(found, notes=(*notes, *found.notes))


def _by_algorithm(algorithm: Algorithm, reduction: Reduction, job: Job) -> Attempt:
    job, repairs = with_feasible_start(reduction, job)
    reduced = reduction.problem
    options: dict[str, Any] = {} if reduced.maximises or reduced.has_costs else {"minimise": True}
    if job.inner is not None:
        options["inner"] = job.inner
    if job.start is not None:
        options["start"] = reduction.reduced_flows(job.start.flows).tolist()
    if job.tolerance:
        options["tolerance"] = job.tolerance
    try:
        outcome = algorithm(to_graph(reduced), trace=job.trace, **options)
    except ValueError as error:
        raise CannotHandleError(f"this network ({error})") from error
    found = reduction.lift(to_certificate(outcome, reduced.network.arc_count))
    return Attempt(
        found,
        routes=to_paths(reduction, outcome, is_started=job.start is not None),
        notes=(*repairs, *outcome.notes),
    )
