"""Runs one method on one crisp problem. Nothing that comes back is trusted yet."""

import pkgutil
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import combinatorial
from flowmodels.core.certificate import Certificate
from flowmodels.core.evidence import Path
from flowmodels.core.problem import Problem
from flowmodels.proof.checker import faults
from flowmodels.proof.rounding import fits_floats
from flowmodels.solving.bridge import to_certificate, to_graph, to_paths
from flowmodels.solving.job import Job
from flowmodels.solving.methods import COMPILED_FROM_ARCS, Method, refusal
from flowmodels.solving.reduction import Reduction

# Fractions grow with each gain along a path; above this size the answer is given in floats.
EXACT_GAINS_UP_TO_ARCS = 20_000


@dataclass(frozen=True)
class Attempt:
    """`is_tidy`: the evidence already has the standard form. `stand_in`: the method that ran instead."""

    certificate: Certificate
    is_tidy: bool = False
    routes: tuple[Path, ...] = ()
    notes: tuple[str, ...] = ()
    stand_in: str | None = None


def load(method: Method) -> None:
    """Import what the method needs, so that its time is not counted as solving."""
    if method.readable:
        _algorithm(method.name)
    elif not method.compiled:
        import_module("highspy")


def attempt(reduction: Reduction, job: Job, series: object) -> Attempt:
    method, problem = job.method, reduction.original
    large = problem.network.arc_count >= COMPILED_FROM_ARCS and not job.trace.recording
    if method.compiled and (large or not method.readable):
        try:
            return _compiled(reduction, job, series)
        except OverflowError:
            job.trace.tick("the numbers need more than 64 bits: going on in exact arithmetic")
    if method.readable:
        return _readable(reduction, job)
    return Attempt(_by_lp(problem, job, series), stand_in="lp")


def _by_lp(problem: Problem, job: Job, series: object) -> Certificate:
    solver = job.lp(series)
    before = solver.iterations
    found = None
    if job.via is not None:
        from flowmodels.solving.via import solve_via

        found = solve_via(problem, job.via, solver)
    elif _floats_will_do(problem, job):
        found = solver.in_floats(problem)
        found = found if found is not None and _holds(problem, found) else None
    certificate = found or solver.exactly(problem)
    job.trace.counts["iterations"] += solver.iterations - before
    return certificate


def _compiled(reduction: Reduction, job: Job, series: object) -> Attempt:
    problem = reduction.original
    found = reduction.lift(pkgutil.resolve_name(job.method.compiled)(reduction.problem, job.trace))
    if found.is_exact:
        return Attempt(found, is_tidy=True)
    if _floats_will_do(problem, job) and _holds(problem, found):
        return Attempt(found)
    assert found.flows is not None
    return Attempt(job.lp(series).from_floats(problem, found.flows, found.prices))


def _readable(reduction: Reduction, job: Job) -> Attempt:
    plain = reduction.problem
    options: dict[str, Any] = {"minimise": True} if not (plain.maximises or plain.has_costs) else {}
    if job.inner is not None:
        options["inner"] = _algorithm(job.inner)
    if job.tolerance:
        options["tolerance"] = job.tolerance
    try:
        outcome = _algorithm(job.method.name)(to_graph(plain), trace=job.trace, **options)
    except ValueError as error:
        raise refusal(job.method, f"this network ({error})", reduction.original) from error
    found = reduction.lift(to_certificate(outcome, plain.network.arc_count))
    return Attempt(found, routes=to_paths(reduction, outcome), notes=tuple(outcome.notes))


def _algorithm(name: str) -> Any:
    return getattr(combinatorial, name.replace("-", "_"))


def _floats_will_do(problem: Problem, job: Job) -> bool:
    net = problem.network
    return not job.exact and net.arc_count > EXACT_GAINS_UP_TO_ARCS and net.has_gains and fits_floats(problem)


def _holds(problem: Problem, certificate: Certificate) -> bool:
    return next(faults(problem, certificate), None) is None
