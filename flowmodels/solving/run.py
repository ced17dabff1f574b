"""The one entry to solving: options checked, method chosen, clock started."""

from dataclasses import replace
from time import perf_counter
from typing import Any, TypedDict, Unpack

from combinatorial.kernels import jit
from flowmodels.core import hooks
from flowmodels.core.certificate import Status
from flowmodels.core.errors import InputError, MethodError
from flowmodels.core.numbers import non_negative, show
from flowmodels.core.problem import Problem, level
from flowmodels.core.result import Result
from flowmodels.export import LIBRARIES
from flowmodels.models.supplies import unequal_totals
from flowmodels.solving.engines import is_worth_a_kernel
from flowmodels.solving.hints import dead_end_notes, other_sign_notes
from flowmodels.solving.job import Algorithm, CannotHandleError, Job, clocked, new_trace
from flowmodels.solving.methods import (
    FLOWS,
    METHODS,
    ROUTE_METHODS,
    TABLEAU_METHODS,
    Method,
    method_for,
    method_named,
    refusal,
    renaming_notes,
)
from flowmodels.solving.pipeline import solve_crisp
from flowmodels.solving.uncertain.ends import Way, solve_any


class Options(TypedDict, total=False):
    """These keywords are described at `flowmodels.solve`."""

    method: str
    alpha: Any
    steps: bool
    start: Any
    time_limit: float | None
    tolerance: Any
    inner: str | None
    via: str | None
    exact: bool


def solve(problem: Problem, **options: Unpack[Options]) -> Result:
    method, job = _job(problem, options)
    _load(method)
    jit.expect_another_solve()
    way = _way(problem, is_on_tableau=method.is_on_tableau)
    started = perf_counter()
    try:
        with clocked(method.name):
            result = method.adapter(problem, job) if method.adapter else solve_any(problem, job, way)
            hints = [*other_sign_notes(problem, result, job), *dead_end_notes(problem)]
    except CannotHandleError as error:
        raise refusal(method, str(error), problem) from error
    cause = unequal_totals(problem) if result.status == Status.INFEASIBLE else ""
    notes = [*filter(None, [cause]), *problem.notes, *result.notes, *hints]
    notes += renaming_notes(options.get("method"), options.get("inner"))
    if options.get("start") is not None and job.start is None:
        advice = (
            f"; {able} can" if METHODS[able := _teaching_method(problem, is_started=True)].takes_start else ""
        )
        notes.append(f"{method.name} cannot begin from a given flow, so the start was not used{advice}.")
    if job.trace.recording and not method.readable:
        advice = (
            f"choose an algorithm, such as {teacher}"
            if (teacher := _teaching_method(problem)) != "lp"
            else ""
        )
        notes.append(
            f"{method.name} has no steps to show: {advice or 'no method with steps solves this problem'}."
        )
    notes += _compiler_notes(problem, method, is_chosen=options.get("method", "auto") != "auto")
    if problem.unranked is not None:
        result, remark = _beside_ranks(result, problem.unranked, job)
        notes += remark
    return replace(
        result,
        method=result.method if job.via is None else f"lp-{job.via}",
        steps=tuple(job.trace.steps),
        counts=dict(job.trace.counts),
        notes=tuple(notes),
        cause=cause,
        start=None if job.start is None else job.start.flows,
        seconds=perf_counter() - started,
    )


def _compiler_notes(problem: Problem, method: Method, *, is_chosen: bool) -> list[str]:
    stands_in = method.name == "lp" and not is_chosen and problem.extension is None
    if not is_worth_a_kernel(problem) or not (method.kernel or stands_in) or jit.can_compile():
        return []
    instead = "the linear program was solved" if stands_in else f"{method.name} ran in plain Python"
    return [f"Numba is not available, so {instead}. The answer is as good, but large networks take longer."]


def _beside_ranks(result: Result, unranked: Problem | str, job: Job) -> tuple[Result, list[str]]:
    if isinstance(unranked, Problem):
        try:
            return replace(result, unranked=solve_any(unranked, job.subproblem(unranked), _way(unranked))), []
        except InputError as error:
            unranked = str(error)
        except TimeoutError:
            unranked = "it reached the time limit"
    return result, [f"The range of optima was not computed: {unranked}."]


def _way(problem: Problem, *, is_on_tableau: bool = False) -> Way:
    """How a crisp scenario is solved."""
    if problem.finds_routes:
        from flowmodels.solving.routes import solve_routes

        return solve_routes
    if is_on_tableau:
        from flowmodels.solving.tableaux import solve_tableau

        return solve_tableau
    return solve_crisp


def _job(problem: Problem, options: Options) -> tuple[Method, Job]:
    if unknown := set(options) - set(Options.__annotations__):
        raise InputError(f"{min(unknown)} is not an option; these are: {', '.join(Options.__annotations__)}")
    name, via, steps = options.get("method", "auto"), options.get("via"), options.get("steps", False)
    tolerance, inner, alpha = options.get("tolerance"), options.get("inner"), options.get("alpha")
    tolerance = 0 if tolerance is None else non_negative("tolerance", tolerance)
    start = None if options.get("start") is None else hooks.read_start(options["start"], problem)
    outer = "modi" if problem.is_tableau else "maxmin"
    if name == "auto":
        implied = "lp" if via else "gain-preflow" if tolerance else outer if inner else None
        name = implied or (_teaching_method(problem, is_started=start is not None) if steps else name)
    if name == "auto" and start is not None and not method_for(problem, name).takes_start:
        # The LP cannot use a start. With gains it is still the choice, as the others can take far longer.
        name = next((m for m in ("dinic", "network-simplex") if METHODS[m].obstacle(problem) is None), name)
    method = method_for(problem, name)
    for option, value, owner in (
        ("via", via, "lp"),
        ("tolerance", tolerance, "gain-preflow"),
        ("inner", inner, outer),
    ):
        if value and method.name != owner:
            raise MethodError(f"{option} belongs to the method {owner}, not to {method.name}")
    if inner and start is not None and problem.is_tableau:
        raise MethodError("modi begins from either a start or an inner method, so give only one")
    if via is not None and via not in LIBRARIES:
        raise InputError(f"via must be {' or '.join(LIBRARIES)}, not {via!r}")
    if via is not None and problem.has_charges:
        raise MethodError(f"via is not supported with {problem.extension}: use Model.solve, or leave via out")
    if tolerance >= 1:
        raise InputError(f"tolerance must be below 1, not {show(tolerance)}")
    if tolerance and problem.network.uncertainty != "crisp":
        raise MethodError("tolerance cannot be used with intervals or fuzzy numbers, which need exact optima")
    return method, Job(
        method,
        method_for,
        new_trace(steps=steps, time_limit=options.get("time_limit")),
        alpha=None if alpha is None else level(alpha),
        tolerance=tolerance,
        inner=None if inner is None else _inner_algorithm(inner, method),
        via=via,
        exact=options.get("exact", False),
        start=start if method.takes_start else None,
    )


def _inner_algorithm(name: str, outer: Method) -> Algorithm:
    inner = method_named(name)
    if outer.is_on_tableau:
        if not inner.is_on_tableau or inner.guarantee == "exact" or inner.algorithm is None:
            raise MethodError(f"modi begins with north-west, least-cost or vogel, not with {name}")
        return inner.algorithm()
    if inner.models != FLOWS or inner.algorithm is None or name == "maxmin":
        raise MethodError(f"inner must be a path or preflow method for maxmin, such as dinic, not {name}")
    return inner.algorithm()


def _load(method: Method) -> None:
    """Imports what the method needs, so that this is not counted as time spent solving."""
    if method.algorithm is not None:
        method.algorithm()
    elif method.kernel is None:
        import highspy  # noqa: F401


def _teaching_method(problem: Problem, *, is_started: bool = False) -> str:
    """What `auto` runs when steps are asked for, since the LP has none."""
    usual = ("edmonds-karp", "gain-paths", "cycle-cancelling" if is_started else "successive-shortest-path")
    by_hand = (
        [name for name in TABLEAU_METHODS if not is_started or METHODS[name].takes_start]
        if problem.is_tableau
        else []
    )
    return next(
        (name for name in (*ROUTE_METHODS, *by_hand, *usual) if METHODS[name].obstacle(problem) is None), "lp"
    )
