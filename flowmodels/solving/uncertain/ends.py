"""Interval and fuzzy problems, over any exact crisp method."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from combinatorial.steps import Step, StepKind
from flowmodels.core import tolerances
from flowmodels.core.certificate import Status
from flowmodels.core.curve import FuzzyValue
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, exact, show
from flowmodels.core.problem import ENDS, End, Problem
from flowmodels.core.result import Result
from flowmodels.core.uncertain import Interval
from flowmodels.models.fuzzy import fuzzy_fields, loosest_level
from flowmodels.models.intervals import data_words
from flowmodels.proof.curves import Proofs, has_straight_limits, verify_curve
from flowmodels.proof.parts import verify_scenario
from flowmodels.solving.job import Job
from flowmodels.solving.pipeline import solve_crisp
from flowmodels.solving.uncertain.parametric import CostParametric, Parametric, Sampled
from flowmodels.solving.uncertain.single_walk import Walked

Way: TypeAlias = Callable[[Problem, Job], Result]

# Below this a curve has few bends, and each is found sooner by a solve.
WALKED_FROM_ARCS = 60


def solve_any(problem: Problem, job: Job, way: Way = solve_crisp) -> Result:
    """`way` solves each scenario."""
    uncertainty = problem.network.uncertainty
    if uncertainty == "crisp":
        return way(problem, job)
    if uncertainty == "interval" or job.alpha is not None:
        return _solve_level(problem, job, job.alpha or 0, way)
    if problem.has_charges:
        raise InputError(
            f"a whole fuzzy value is not supported with {problem.extension}, since it can jump as α rises; "
            "choose one level with --alpha"
        )
    return _solve_fuzzy(problem, replace(job, exact=True), way)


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
        notes.append(f"Only some scenarios are feasible. With {data_words(problem, tight=True)}, {why}.")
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
        labelled=widest.labelled,
        unbounded_at={
            name: (0, 1)
            for name, end in zip(ENDS, (low, high), strict=True)
            if end.status == Status.UNBOUNDED
        },
        notes=tuple(notes),
    )


def _solve_level(problem: Problem, job: Job, alpha: Number, way: Way) -> Result:
    results = []
    for end in ENDS:
        first_step = len(job.trace.steps) + 1
        if job.trace.recording:
            job.trace.record(_opening(problem, end, alpha))
        result = way(problem.scenario(end, alpha), job)
        results.append(replace(result, steps=tuple(job.trace.steps[first_step:])))
    return join_ends(problem, results[0], results[1], alpha)


def _opening(problem: Problem, end: End, alpha: Number) -> Step:
    where = f" at α = {show(alpha)}" if problem.network.uncertainty == "fuzzy" else ""
    text = f"The {end} end{where}: start again, with {data_words(problem, tight=end != problem.widest_end)}."
    return Step(StepKind.PHASE, text, details={"phase": "scenario", "end": end, "alpha": alpha})


def _end_of_value(problem: Problem, end: End, job: Job, way: Way) -> Parametric:
    loosest, moving = loosest_level(problem, end), fuzzy_fields(problem)
    kind = CostParametric if moving == {"cost"} else Sampled if moving & {"cost", "gain"} else Parametric
    if kind is Parametric and _may_walk(problem, job, way):
        kind = Walked
    series = f"the {end} end of the α-cuts"
    return kind(partial(problem.scenario, end), loosest, 1 - loosest, job, series, way)


def _may_walk(problem: Problem, job: Job, way: Way) -> bool:
    """A method that was asked for solves every level itself, so that comparing methods tests each."""
    is_usual = way is solve_crisp and job.via is None and job.method is job.choose(problem, "auto")
    return (
        is_usual
        and not job.trace.recording
        and problem.network.arc_count >= WALKED_FROM_ARCS
        and has_straight_limits(problem)
    )


def _curve(low: Parametric, high: Parametric) -> tuple[FuzzyValue, Proofs]:
    if not (isinstance(low, Sampled) and isinstance(high, Sampled)):
        return FuzzyValue.from_corners(low.corners, high.corners), {"low": low.proof, "high": high.proof}
    extremes = [end.value(alpha) for end in (low, high) for alpha in end.bounded_range] or [0]
    tolerance = exact(tolerances.SAMPLING)
    error = tolerance * (max(extremes) - min(extremes))
    levels = tuple(sorted({0, 1, *low.refined(error), *high.refined(error)}))
    (lows, low_proof), (highs, high_proof) = low.sample(levels), high.sample(levels)
    value = FuzzyValue(
        levels, tuple(map(lows.get, levels)), tuple(map(highs.get, levels)), tolerance=tolerance
    )
    return value, {"low": low_proof, "high": high_proof}


def _solve_fuzzy(problem: Problem, job: Job, way: Way) -> Result:
    level, traced_problem = None, problem
    if problem.first_stage is not None:
        # Only costs are uncertain, so the amount that one level proves is that of all.
        level = _solve_level(problem, job, 1, way)
        if level.shown.instance.amount is None:
            return level
        traced_problem = replace(problem, amount=level.shown.instance.amount)
    low, high = (_end_of_value(traced_problem, end, job, way) for end in ENDS)
    widest, tightest = (high, low) if problem.widest_end == "high" else (low, high)
    if isinstance(low, Walked) and level is None:
        # A walk needs so few solves that it pays not to repeat these two.
        likeliest = _solve_level(problem, job, 1, way)
        assert likeliest.low is not None and likeliest.high is not None
        low.results[1], high.results[1] = likeliest.low, likeliest.high
        level = None if likeliest.status == Status.INFEASIBLE else likeliest
    # Flows are shown at the most likely level that has any.
    alpha = 0 if widest.feasible_range is None else widest.feasible_range[1]
    level = level or _solve_level(problem, job, alpha, way)
    value, proofs = _curve(low, high)
    verify_curve(traced_problem, value, proofs, job.method.name, job.trace.tick)
    if widest.feasible_range is None:
        return level
    notes, witness = [f"At α = {show(alpha)}: {note}" for note in level.shown.notes], None
    tight_end = "low" if tightest is low else "high"
    wide, tight = data_words(problem, tight=False), data_words(problem, tight=True)
    if alpha < 1:
        witness = widest.at(1).witness
        notes.append(f"No scenario is feasible above α = {show(alpha)}. With {wide} at α = 1, {witness}.")
    if tightest.feasible_range is None:
        witness = witness or tightest.at(1).witness
        notes.append(
            f"Only some scenarios are feasible, at every level, so the {tight_end} end is left open. "
            f"With {tight} at α = 1, {tightest.at(1).witness}."
        )
    elif threshold := tightest.feasible_range[0]:
        witness = tightest.at(0).witness
        notes.append(
            f"Only some scenarios are feasible below α = {show(threshold)}, "
            f"so the {tight_end} end starts there. With {tight} at α = 0, {witness}."
        )
    stretches = (*low.stretches("low"), *high.stretches("high"))
    unbounded = {
        end: levels
        for end, traced in zip(ENDS, (low, high), strict=True)
        if (levels := traced.feasible_range) and traced.is_unbounded
    }
    return replace(
        level, value=value, witness=witness, stretches=stretches, unbounded_at=unbounded, notes=tuple(notes)
    )
