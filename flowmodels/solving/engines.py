"""The three ways to run a method on a crisp problem. Nothing that comes back is trusted yet."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any, TypeAlias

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
from flowmodels.proof.checker import faults, reject
from flowmodels.proof.linear import solution_faults
from flowmodels.proof.prices import supply_weights
from flowmodels.proof.rounding import fits_floats
from flowmodels.solving.conversion import to_certificate, to_graph, to_paths
from flowmodels.solving.job import Algorithm, Attempt, CannotHandleError, Job
from flowmodels.solving.kernels.gains import FloatOptimum
from flowmodels.solving.reduction import Reduction
from flowmodels.solving.start import repair_notes, with_feasible_start

Kernel: TypeAlias = Callable[..., Certificate]

# From here on the LP takes tenths of a second, as loading the compiled kernels does once in a process.
COMPILED_FROM_ARCS = 4_000
# Fuzzy bounds take up to ten solves.
_COMPILED_FROM_FUZZY_ARCS = 500
# Fractions grow with each gain along a path; above this size the answer is given in floats.
EXACT_GAINS_UP_TO_ARCS = 20_000
# So it is where the exact flows and prices would have more digits than this in all.
EXACT_GAINS_UP_TO_DIGITS = 60_000_000
# More digits than this fill gigabytes, so they are worked out only on request.
MOST_DIGITS_UNASKED = 2_000_000_000
_INSIST = "exact=True (--exact) works them out"


def attempt(algorithm: Algorithm | None, kernel: Kernel | None, reduction: Reduction, job: Job) -> Attempt:
    """The kernel if it pays, else the readable algorithm, else the LP."""
    is_large = is_worth_a_kernel(reduction.original) and not job.trace.recording
    if (
        kernel is not None
        and (is_large or algorithm is None)
        and (found := _by_kernel(kernel, reduction, job))
    ):
        if job.start is None or takes_start(kernel):
            return found
        note = f"The starting flow was not used: at this size {job.method.name} is compiled, and starts anew."
        return replace(found, notes=(note,))
    if algorithm is not None:
        job, repairs = with_feasible_start(reduction, job)
        found = _by_algorithm(algorithm, reduction, job)
        return replace(found, notes=(*repairs, *found.notes))
    return Attempt(by_lp(reduction.original, job), stand_in="lp")


@lru_cache
def is_worth_a_kernel(problem: Problem) -> bool:
    net = problem.stated
    is_curve = net.has_uncertain_bounds and net.uncertainty == "fuzzy"
    return net.arc_count >= (_COMPILED_FROM_FUZZY_ARCS if is_curve else COMPILED_FROM_ARCS)


def takes_start(function: Callable[..., object]) -> bool:
    """An algorithm or a kernel joins in by having the parameter: a flow on the reduced arcs.

    An algorithm's is feasible and exact. A kernel's may break any bound or balance, and with gains may be in
    floats. A kernel with the parameter `prices` also gets any earlier prices of the reduced nodes, as a hint.
    """
    return "start" in inspect.signature(function).parameters


def by_lp(problem: Problem, job: Job) -> Certificate:
    solver, lp = job.lp_solver, program_of(problem)
    before = solver.iterations
    try:
        if job.via is not None:
            return _certificate(problem, lp, _via_library(lp, job.via, job), job)
        if _floats_will_do(problem, job) and (rough := solver.solve_in_floats(lp.matrix_form)) is not None:
            found = _within_ranges(
                problem, as_model(problem).certificate(lp, solver.smallest(lp.matrix_form, rough))
            )
            if _holds(problem, found):
                return found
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


def _by_kernel(kernel: Kernel, reduction: Reduction, job: Job) -> Attempt | None:
    if job.start is None or not takes_start(kernel):
        return _run_kernel(kernel, reduction, job)
    if job.start_proof is not None and job.start_proof.flows is job.start:
        return Attempt(job.start_proof, is_canonical=True)
    try:
        found = _run_kernel(kernel, reduction, job)
        notes = () if found is None else repair_notes(reduction.original, job, found.certificate)
    except UselessStartError as reason:
        found = _run_kernel(kernel, reduction, replace(job, start=None))
        notes = (f"The starting flow was not used: {reason}.",)
    return found and replace(found, notes=(*notes, *found.notes))


def _run_kernel(kernel: Kernel, reduction: Reduction, job: Job) -> Attempt | None:
    options: dict[str, Any] = {}
    parameters = inspect.signature(kernel).parameters
    if job.start is not None and takes_start(kernel):
        options["start"] = reduction.reduced_flows(job.start)
        if job.start_prices is not None and "prices" in parameters:
            options["prices"] = reduction.reduced_prices(job.start_prices)
    if "is_maximum" in parameters:
        options["is_maximum"] = reduction.original.first_stage is not None
    try:
        if "is_rough" in parameters and _floats_will_do(reduction.original, job):
            found = kernel(reduction.problem, job.trace, is_rough=True, **options)
            if rough := _proved_in_floats(found, reduction):
                return Attempt(rough)
        found = kernel(reduction.problem, job.trace, **options)
    except (OverflowError, FloatingPointError):
        job.trace.tick("64 bits are not enough: going on in exact arithmetic")
        return None
    if isinstance(found, FloatOptimum):
        return _from_floats(found, reduction, job)
    return Attempt(reduction.lift(found), is_canonical=True)


def _proved_in_floats(found: Certificate, reduction: Reduction) -> Certificate | None:
    assert isinstance(found, FloatOptimum)
    rough = _within_ranges(reduction.original, reduction.lift(found.for_proof()))
    return rough if _holds(reduction.original, rough) else None


def _from_floats(found: FloatOptimum, reduction: Reduction, job: Job) -> Attempt | None:
    """The exact optimum of the kernel's basis, or its own where that holds and fractions would be long."""
    if not job.exact and (digits := found.digits) > EXACT_GAINS_UP_TO_DIGITS:
        size = f"about {float(f'{digits / 1e6:.2g}'):,.0f} million digits"
        if rough := _proved_in_floats(found, reduction):
            note = f"The exact flows and prices would have {size}, so the proof is in floats; {_INSIST}."
            return Attempt(rough, notes=(note,))
        if digits > MOST_DIGITS_UNASKED:
            raise MethodError(
                f"floats cannot prove this optimum, and the exact flows and prices would have {size}, "
                f"which need gigabytes of memory; {_INSIST}"
            )
    job.trace.tick("solving the basis in exact arithmetic")
    return Attempt(reduction.lift(found.basis.certificate())) if found.basis.optimise() else None


def _by_algorithm(algorithm: Algorithm, reduction: Reduction, job: Job) -> Attempt:
    reduced = reduction.problem
    options: dict[str, Any] = {} if reduced.maximises or reduced.has_costs else {"minimise": True}
    if job.inner is not None:
        options["inner"] = job.inner
    if job.start is not None:
        options["start"] = reduction.reduced_flows(job.start).tolist()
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
        notes=tuple(outcome.notes),
    )


def _within_ranges(problem: Problem, found: Certificate) -> Certificate:
    """In floats, a price of 0 may come out on the side where a node's range has no end."""
    nodes, least, most = problem.ranges
    if found.is_exact or found.prices is None or not len(nodes) or problem.extension is not None:
        return found
    weights = supply_weights(problem, found)[nodes]
    is_wrong = ((weights > 0) & most.is_unlimited()) | ((weights < 0) & least.is_unlimited())
    wrong = np.isin(np.arange(len(found.prices)), nodes[is_wrong]) & ~problem.is_sink
    return replace(found, prices=Vector.where(wrong, 0, found.prices))


def _floats_will_do(problem: Problem, job: Job) -> bool:
    net = problem.network
    return not job.exact and net.arc_count > EXACT_GAINS_UP_TO_ARCS and net.has_gains and fits_floats(problem)


def _holds(problem: Problem, certificate: Certificate) -> bool:
    return next(faults(problem, certificate), None) is None
