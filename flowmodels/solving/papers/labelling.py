"""The two fuzzy labelling methods, as estimates beside the α-cut answer."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import combinatorial
from combinatorial.outcome import Outcome
from combinatorial.papers.common import written_path
from flowmodels.core.certificate import Status
from flowmodels.core.curve import FuzzyValue
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result, Value
from flowmodels.solving.conversion import to_graph
from flowmodels.solving.job import CannotHandleError, Job
from flowmodels.solving.papers.ends import level_result, paths_note
from flowmodels.solving.reduction import Reduction
from flowmodels.solving.uncertain.ends import solve_any

if TYPE_CHECKING:
    from combinatorial.papers.fuzzy_labelling.algorithm import FuzzyEstimate

_RANKING_MISLEADS = (
    "This is not the α-cut answer. Each path takes the whole triangle of lowest rank, "
    "though at a given level another arc may be the narrowest."
)


def kumar_kaur(problem: Problem, job: Job) -> Result:
    return _estimate(problem, job, combinatorial.kumar_kaur)


def kumar_2009(problem: Problem, job: Job) -> Result:
    return _estimate(problem, job, combinatorial.kumar_2009)


def _estimate(problem: Problem, job: Job, method: Callable[..., "FuzzyEstimate"]) -> Result:
    reduction = Reduction(problem)
    graph = to_graph(reduction.problem.scenario("high"))
    estimate = method(graph, _triangles(reduction), trace=job.trace)
    if estimate.value is None:
        assert estimate.unbounded is not None
        return _unbounded(reduction, job, estimate.unbounded)
    a, b, c = estimate.value.a, estimate.value.b, estimate.value.c
    value = _shaped(problem, job, FuzzyValue.from_corners([(0, a), (1, b)], [(0, c), (1, b)]))
    optimum = solve_any(problem, job.subproblem(problem)).value
    paths = [f"{written_path(graph, path)} with {amount}" for path, amount in estimate.paths]
    notes = [*paths_note(paths), *estimate.notes]
    if value != optimum and estimate.is_finished:
        notes.append(_RANKING_MISLEADS)
    alpha = job.alpha if problem.network.uncertainty == "fuzzy" else None
    return Result(
        instance=problem,
        method=job.method.name,
        status=Status.ESTIMATE,
        value=value,
        optimum=optimum,
        alpha=alpha,
        notes=tuple(notes),
    )


def _triangles(reduction: Reduction) -> "list[combinatorial.Triangle]":
    a, b, shoulder, c = reduction.problem.network.capacity.corners
    if b != shoulder:
        raise CannotHandleError("intervals or trapezoids, only triangles")
    return [combinatorial.Triangle(*points) for points in zip(a, b, c, strict=True)]


def _shaped(problem: Problem, job: Job, value: FuzzyValue) -> Value:
    """In the form that an exact method's value has for this problem."""
    if problem.network.uncertainty == "crisp":
        return value.low[0]
    return (
        value if problem.network.uncertainty == "fuzzy" and job.alpha is None else value.cut(job.alpha or 0)
    )


def _unbounded(reduction: Reduction, job: Job, outcome: Outcome) -> Result:
    problem = reduction.original
    result = level_result(
        reduction, job, 1 if job.alpha is None else job.alpha, {"low": outcome, "high": outcome}
    )
    if problem.network.uncertainty == "crisp":
        return replace(result.shown, instance=problem)
    return replace(result, value=_shaped(problem, job, FuzzyValue.from_corners([], [])))
