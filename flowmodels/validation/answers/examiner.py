"""The verdict on an answer: whether it is right, and if not, why."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from flowmodels.core.display import Displayed
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, show
from flowmodels.core.problem import ENDS, End, Problem, level
from flowmodels.core.result import Result, Value
from flowmodels.solving.run import solve
from flowmodels.validation.answers.claims import (
    Answer,
    Claim,
    Finding,
    Flows,
    Mistake,
    Paths,
    Total,
    every_claim,
)
from flowmodels.validation.answers.judging.flows import Flow, flow_of_rows
from flowmodels.validation.answers.judging.paths import PathSum
from flowmodels.validation.answers.judging.problems.choice import judged
from flowmodels.validation.answers.judging.problems.uncertain import UncertainJudge
from flowmodels.validation.answers.names import Names
from flowmodels.validation.answers.rounding import finite_non_negative, last_place, numbers_of


@dataclass(frozen=True, repr=False)
class Verdict(Displayed):
    """What `check` found. It is true if the answer is correct, and printing it shows the reasons.

    Attributes
    ----------
    status
        "correct", or why the answer is not. An "invalid" answer breaks a rule, so it is not a flow or a cut.
        A "suboptimal" one is a flow or a cut, but a better one exists. A "wrong" one states a false value
        or another false fact.
    correct
        Whether the status is "correct".
    findings
        A sentence for each mistake.
    value
        The value that the answer states. If it states none, this is the value of its flow or its cut.
    checked
        The parts that the answer has, among "status", "value", "flow", "cut", "prices", "witness", "ray",
        "route" and "labels".
    notes
        What was assumed in reading the answer.
    reference
        The proved `Result` that the answer was compared with.
    score, out_of, marks
        Only if `check` was given `points`. They are the points earned, the points possible, and a
        dictionary with the `score`, `out_of` and `reason` of each part.
    """

    status: str
    reference: Result
    value: Value = None
    checked: tuple[str, ...] = ()
    findings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def correct(self) -> bool:
        return self.status == "correct"

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return f"<Verdict: {': '.join((self.status, *self.findings[:1]))}>"


class Examiner:
    """Judges any number of answers to one problem, which it solves once."""

    def __init__(
        self, problem: Problem, alpha: Any = None, end: End | None = None, tolerance: Any = 0
    ) -> None:
        if end not in (None, *ENDS):
            raise InputError(f"end must be low or high, not {end!r}")
        self.problem, self.end, self.tolerance = problem, end, finite_non_negative("tolerance", tolerance)
        self.alpha = None if alpha is None else level(alpha)
        self._results: dict[Number | None, Result] = {}
        self.reference = self._solved(self.alpha)

    def verdict(self, answer: Answer) -> Verdict:
        findings, value, notes = self._judged(answer.claims, self.tolerance)
        place = last_place(_numbers(answer.claims)) if findings else None
        if place is not None and place > self.tolerance and not self._judged(answer.claims, place)[0]:
            notes.append(
                f"the answer passes with a tolerance of {show(place)}, so perhaps it was only rounded"
            )
        if self.reference.proof == "solver" and not any(finding.kind == "invalid" for finding in findings):
            what = "the claim that no flow exists" if self.reference.flows is None else "the optimum"
            notes.append(f"{what} rests on HiGHS's branch and bound, and not on a proof in exact arithmetic")
        kinds = {finding.kind for finding in findings}
        status = next((kind for kind in ("invalid", "suboptimal", "wrong") if kind in kinds), "correct")
        texts = tuple(dict.fromkeys(finding.text for finding in findings))
        return Verdict(
            status, self.reference, value, answer.parts, texts, tuple(dict.fromkeys([*answer.notes, *notes]))
        )

    def _solved(self, alpha: Number | None) -> Result:
        alpha = alpha if self.problem.network.uncertainty == "fuzzy" else None
        if alpha not in self._results:
            self._results[alpha] = solve(self.problem, alpha=alpha)
        return self._results[alpha]

    def _judged(self, claims: Sequence[Claim], tolerance: Number) -> tuple[list[Finding], Value, list[str]]:
        if self.problem.network.uncertainty == "crisp":
            judge = judged(claims, self.reference, tolerance)
            return judge.concluded(), judge.value, []
        whole = UncertainJudge(claims, self._solved, self.alpha, self.end, tolerance)
        return whole.findings, whole.value, whole.notes


def first_flow(claims: Sequence[Claim], problem: Problem) -> Flow:
    """The first flow that an answer gives for a crisp problem, whether it is right or not."""
    names, count = Names(problem.network), problem.network.arc_count
    for claim in every_claim(claims):
        if isinstance(claim, Flows) and claim.amounts is not None and len(claim.amounts) != count:
            raise InputError(f"there are {len(claim.amounts)} flows for {count} arcs")
        try:
            if isinstance(claim, Flows):
                return flow_of_rows(claim, names, 0)
            if isinstance(claim, Paths) and not claim.is_ray:
                return PathSum(claim.entries, names, 0).flow
        except Mistake as mistake:
            raise InputError(str(mistake)) from None
    raise InputError(
        "no flow is given; give an amount for each arc, (from, to, flow) rows, a mapping or paths"
    )


def _numbers(claims: Sequence[Claim]) -> Iterator[Number]:
    for claim in every_claim(claims):
        if isinstance(claim, Total):
            yield from (number for number in numbers_of(claim.value) if number is not None)
        elif isinstance(claim, Flows):
            yield from claim.amounts or (row.amount for row in claim.rows)
        elif isinstance(claim, Paths):
            yield from (path.amount for path in claim.entries)
