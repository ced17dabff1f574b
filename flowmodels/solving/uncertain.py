"""Interval and fuzzy problems, over any exact crisp method."""

from dataclasses import replace
from functools import partial

from combinatorial.steps import Step, StepKind
from flowmodels.core.certificate import Status
from flowmodels.core.curve import FuzzyValue
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, show
from flowmodels.core.problem import ENDS, End, Problem
from flowmodels.core.result import Result, Stretch
from flowmodels.core.uncertain import Interval
from flowmodels.models.fuzzy import loosest_level
from flowmodels.proof.curves import verify_curve
from flowmodels.proof.parts import verify_scenario
from flowmodels.solving.job import Job
from flowmodels.solving.parametric import Parametric
from flowmodels.solving.pipeline import solve_crisp


def solve_any(problem: Problem, job: Job) -> Result:
    uncertainty = problem.network.uncertainty
    if uncertainty == "crisp":
        return solve_crisp(problem, job)
    if uncertainty == "interval" or job.alpha is not None:
        return _solve_level(problem, job, job.alpha or 0)
    if problem.has_charges:
        raise InputError(
            f"a whole fuzzy value is not supported with {problem.extension}, since it can jump as α rises; "
            "choose one level with --alpha"
        )
    return _solve_fuzzy(problem, replace(job, exact=True))


def join_ends(problem: Problem, low: Result, high: Result, alpha: Number) -> Result:
    """The interval result that two crisp ends make."""
    verify_scenario(problem, low.instance, "low", alpha)
    verify_scenario(problem, high.instance, "high", alpha)
    widest, tightest = (high, low) if problem.widest_end == "high" else (low, high)
    notes = [note for note in low.notes if note in high.notes]
    for name, end in (("Low", low), ("High", high)):
        notes += [f"{name} end: {note}" for note in end.notes if note not in notes]
    if tightest.status == Status.INFEASIBLE and widest.status != Status.INFEASIBLE:
        why = tightest.witness or "no flow exists"
        notes.append(f"Only some scenarios are feasible. With the tightest bounds, {why}.")
    ends = (None if end.certificate is None else end.certificate.value for end in (low, high))
    return Result(
        instance=problem,
        method=widest.method,
        status=Status.FEASIBLE if tightest.bound is not None and widest.value is not None else widest.status,
        value=None if widest.status == Status.INFEASIBLE else Interval(*ends),
        witness=widest.witness or tightest.witness,
        tolerance=low.tolerance or high.tolerance,
        alpha=alpha if problem.network.uncertainty == "fuzzy" else None,
        low=low,
        high=high,
        notes=tuple(notes),
    )


def _solve_level(problem: Problem, job: Job, alpha: Number) -> Result:
    results = []
    for end in ENDS:
        first_step = len(job.trace.steps) + 1
        if job.trace.recording:
            job.trace.record(_opening(problem, end, alpha))
        result = solve_crisp(problem.scenario(end, alpha), job)
        results.append(replace(result, steps=tuple(job.trace.steps[first_step:])))
    return join_ends(problem, results[0], results[1], alpha)


def _opening(problem: Problem, end: End, alpha: Number) -> Step:
    bounds = "widest" if end == problem.widest_end else "tightest"
    where = f" at α = {show(alpha)}" if problem.network.uncertainty == "fuzzy" else ""
    text = f"The {end} end{where}: start again, with the {bounds} bounds."
    return Step(StepKind.PHASE, text, details={"phase": "scenario", "end": end, "alpha": alpha})


def _end_of_value(problem: Problem, end: End, job: Job) -> Parametric:
    loosest = loosest_level(problem, end)
    return Parametric(
        partial(problem.scenario, end), loosest, 1 - loosest, job, f"the {end} end of the α-cuts"
    )


def _solve_fuzzy(problem: Problem, job: Job) -> Result:
    low, high = (_end_of_value(problem, end, job) for end in ENDS)
    widest, tightest = (high, low) if problem.widest_end == "high" else (low, high)
    # Flows are shown at the most likely level that has any.
    alpha = 0 if widest.feasible_range is None else widest.feasible_range[1]
    level = _solve_level(problem, job, alpha)
    value = FuzzyValue.from_corners(low.corners, high.corners)
    verify_curve(problem, value, {"low": low.proof, "high": high.proof}, job.method.name)
    if widest.feasible_range is None:
        return level
    notes, witness = [f"At α = {show(alpha)}: {note}" for note in level.shown.notes], None
    tight_end = "low" if tightest is low else "high"
    if alpha < 1:
        witness = widest.at(1).witness
        notes.append(
            f"No scenario is feasible above α = {show(alpha)}. With the widest bounds at α = 1, {witness}."
        )
    if tightest.feasible_range is None:
        witness = witness or tightest.at(1).witness
        notes.append(
            f"Only some scenarios are feasible, at every level, so the {tight_end} end is left open. "
            f"With the tightest bounds at α = 1, {tightest.at(1).witness}."
        )
    elif threshold := tightest.feasible_range[0]:
        witness = tightest.at(0).witness
        notes.append(
            f"Only some scenarios are feasible below α = {show(threshold)}, "
            f"so the {tight_end} end starts there. With the tightest bounds at α = 0, {witness}."
        )
    stretches = tuple(
        Stretch(end, piece.start, piece.stop, piece.proof)
        for end, traced in zip(ENDS, (low, high), strict=True)
        for piece in traced.pieces
    )
    return replace(level, value=value, witness=witness, stretches=stretches, notes=tuple(notes))
