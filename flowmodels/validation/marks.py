"""Marks by a rubric. Each part of an answer is judged alone, so that one mistake costs one part."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, simplest
from flowmodels.core.result import Result
from flowmodels.core.text import excerpt
from flowmodels.validation.answers.claims import (
    NO_OPTIMUM,
    Answer,
    Claim,
    Flows,
    NamedCut,
    OneOf,
    Outcome,
    Part,
    Paths,
    Total,
)
from flowmodels.validation.answers.examiner import Examiner, Verdict
from flowmodels.validation.answers.judging.problems.route_marks import route_part, value_part
from flowmodels.validation.answers.rounding import finite_non_negative

# Twelve points can also be shared equally among three parts.
USUAL_POINTS = {"feasible": 3, "optimal": 3, "cut": 3, "value": 3}


class Mark(NamedTuple):
    """`reason` says why the points were not given."""

    score: Number
    out_of: Number
    reason: str = ""


@dataclass(frozen=True, repr=False, kw_only=True)
class MarkedVerdict(Verdict):
    """`marks` has each part of the rubric that this problem has."""

    marks: Mapping[str, Mark]

    @property
    def score(self) -> Number:
        return simplest(Fraction(sum(mark.score for mark in self.marks.values())))

    @property
    def out_of(self) -> Number:
        return simplest(Fraction(sum(mark.out_of for mark in self.marks.values())))


def read_points(points: Any) -> dict[str, Number]:
    """A part that is not named, or has no points, is not marked."""
    if not isinstance(points, Mapping):
        raise InputError("points must be a mapping, such as {'optimal': 2, 'value': 1}")
    for part in points:
        if part not in USUAL_POINTS:
            known = ", ".join(USUAL_POINTS)
            raise InputError(f"{excerpt(repr(part))} is not a part of the rubric; choose {known}")
    given = {
        part: finite_non_negative(f"the points for {part}", points.get(part, 0)) for part in USUAL_POINTS
    }
    if not any(given.values()):
        raise InputError("the rubric has no points; give some to at least one part")
    return {part: worth for part, worth in given.items() if worth}


def marked(
    verdict: Verdict, answer: Answer | None, examiner: Examiner, points: Mapping[str, Number]
) -> Verdict:
    """`answer` is None if it is missing, or could not be read."""
    faults = {} if answer is None else _faults(answer, examiner, verdict)
    marks = {}
    for part, worth in _shares(points, examiner.reference).items():
        fault = faults.get(part, f"the answer is {verdict.status}")
        marks[part] = Mark(0 if fault else worth, worth, fault)
    return MarkedVerdict(**vars(verdict), marks=marks)


def _shares(points: Mapping[str, Number], best: Result) -> dict[str, Number]:
    """The points of the parts that the problem lacks go to the others, so the total stays the same."""
    has_flow = best.shown.status not in NO_OPTIMUM and (best.labelled is None or best.route is not None)
    has = {"feasible": has_flow, "optimal": has_flow, "cut": best.shown.cut is not None, "value": True}
    kept = {part: worth for part, worth in points.items() if has[part]} or {"value": 1}
    scale = Fraction(sum(points.values())) / Fraction(sum(kept.values()))
    return {part: simplest(Fraction(worth) * scale) for part, worth in kept.items()}


def _faults(answer: Answer, examiner: Examiner, whole: Verdict) -> dict[str, str]:
    """What is wrong with each part, or "" if nothing is."""

    def alone(name: str, is_wanted: Callable[[Claim], bool]) -> Verdict:
        return part(name, list(_only(answer.claims, is_wanted)))

    def part(name: str, claims: Sequence[Claim]) -> Verdict:
        if not claims:
            return Verdict("missing", whole.reference, findings=(f"no {name} is given",))
        try:
            return (
                whole
                if whole.correct and not examiner.problem.finds_routes
                else examiner.verdict(Answer(claims))
            )
        except InputError as error:
            return Verdict("unreadable", whole.reference, findings=(str(error),))

    def is_value(claim: Claim) -> bool:
        if isinstance(claim, Total):
            return claim.of in ("value", "defuzzified", "cost" if examiner.problem.has_costs else "flow")
        return isinstance(claim, Outcome) and claim.status in NO_OPTIMUM

    if examiner.problem.finds_routes:
        flow = part("route", route_part(answer.claims, examiner.problem))
        value = part("value", value_part(answer.claims, examiner.problem))
        # Any other false statement costs the points for the value.
        value = whole if value.correct and (flow.correct or flow.status == "missing") else value
    else:
        flow = alone(
            "flow", lambda claim: isinstance(claim, Flows) or (isinstance(claim, Paths) and not claim.is_ray)
        )
        value = alone("value", is_value)
    cut = alone("cut", lambda claim: isinstance(claim, NamedCut) and claim.is_optimal)
    verdicts = {"feasible": flow, "optimal": flow, "cut": cut, "value": value}
    faults = {part: "; ".join(verdict.findings) for part, verdict in verdicts.items()}
    return faults | {"feasible": ""} if flow.status in ("suboptimal", "wrong") else faults


def _only(claims: Sequence[Claim], is_wanted: Callable[[Claim], bool]) -> Iterator[Claim]:
    """Each wanted claim, still inside the end, the level or the readings that it belongs to."""
    for claim in claims:
        if isinstance(claim, Part):
            if inner := list(_only(claim.claims, is_wanted)):
                yield replace(claim, claims=inner)
        elif isinstance(claim, OneOf):
            if readings := [kept for reading in claim.readings if (kept := list(_only(reading, is_wanted)))]:
                yield replace(claim, readings=readings)
        elif is_wanted(claim):
            yield claim
