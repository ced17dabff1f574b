"""`check`: is this answer right, and if not, why."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from flowmodels.core.curve import FuzzyValue
from flowmodels.core.display import Displayed
from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, show
from flowmodels.core.problem import ENDS, End, Problem, level
from flowmodels.core.result import Result, Value
from flowmodels.core.uncertain import Interval
from flowmodels.formats.files.source import FilePath
from flowmodels.formats.options import Options
from flowmodels.formats.tables.numerals import looks_numeric
from flowmodels.models.table import state_problem
from flowmodels.solving.run import solve
from flowmodels.validation.answers.answer import NO_OPTIMUM, Answer, Finding
from flowmodels.validation.answers.files import read_answer
from flowmodels.validation.answers.judge import Judgement
from flowmodels.validation.answers.objects import numbers_of, to_answer
from flowmodels.validation.answers.rounding import finite_non_negative, last_place
from flowmodels.validation.answers.uncertain import at_end, value_findings


@dataclass(frozen=True, repr=False)
class Verdict(Displayed):
    """True if the answer is right; else `findings` says why not.

    `status` is "correct", "invalid" (no flow or cut at all), "suboptimal" (one that can be bettered), "wrong"
    (a false value or claim) or, on the command line, "unreadable". `checked` names the parts that the answer
    gave, of "status", "value", "flow", "cut" and "prices". `reference` is the proved result.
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


def check(
    network: Network,
    source: Any,
    sink: Any,
    answer: Any,
    *,
    problem: str | None = None,
    alpha: Any = None,
    end: End | None = None,
    tolerance: Any = 0,
) -> Verdict:
    """Hold an answer against the proved optimum. Any optimal answer passes.

    `answer` is a value; the flows in arc order; `(from, to, flow)` rows, `{(from, to): flow}` or NetworkX's
    nested dictionary; `(nodes, amount)` paths; a cut, as a set of nodes or of `(from, to)` pairs; a pair of
    a value and one of those; "infeasible" or "unbounded"; a `Result`; or the path of an answer file.
    Each of its numbers may be off by `tolerance`. On an uncertain network, a flow or a cut is for the `end`
    ("low" or "high") at level `alpha`.

    >>> check(Network([("s", "a", 5), ("a", "t", 4)]), "s", "t", [5, 4]).findings
    ('node a loses 1: it receives 5 and sends 4',)
    """
    examiner = Examiner(state_problem(network, source, sink, problem), alpha, end, tolerance)
    is_word = isinstance(answer, str) and (answer.strip().lower() in NO_OPTIMUM or looks_numeric(answer))
    if isinstance(answer, str | os.PathLike) and not is_word:
        return examiner.verdict(read_answer(answer, examiner.network))
    given = to_answer(answer, network)
    if not given.parts:
        raise InputError("the answer holds no value, flow or cut")
    return examiner.verdict(given)


class Examiner:
    """Judges any number of answers to one problem, which it solves once."""

    def __init__(
        self, problem: Problem, alpha: Any = None, end: End | None = None, tolerance: Any = 0
    ) -> None:
        if end not in (None, *ENDS):
            raise InputError(f"end must be low or high, not {end!r}")
        self.problem, self.end, self.tolerance = problem, end, finite_non_negative("tolerance", tolerance)
        self.alpha = None if alpha is None else level(alpha)
        self.network = problem.stated_network()
        self._results: dict[Number | None, Result] = {}
        self.reference = self._solved(self.alpha)

    def verdict_on_file(self, path: FilePath, options: Options) -> Verdict:
        try:
            return self.verdict(read_answer(path, self.network, options))
        except InputError as error:
            return Verdict("unreadable", self.reference, findings=(str(error),))

    def verdict(self, answer: Answer) -> Verdict:
        findings, value = self._judged(answer, self.tolerance)
        notes = [*answer.notes, *self._assumptions(answer)]
        place = last_place(_numbers(answer)) if findings else None
        if place is not None and place > self.tolerance and not self._judged(answer, place)[0]:
            notes.append(f"it passes with a tolerance of {show(place)}, so it may only be rounded")
        kinds = {finding.kind for finding in findings}
        status = next((kind for kind in ("invalid", "suboptimal", "wrong") if kind in kinds), "correct")
        texts = tuple(dict.fromkeys(finding.text for finding in findings))
        return Verdict(status, self.reference, value, answer.parts, texts, tuple(notes))

    def _solved(self, alpha: Number | None) -> Result:
        alpha = alpha if self.network.uncertainty == "fuzzy" else None
        if alpha not in self._results:
            self._results[alpha] = solve(self.problem, alpha=alpha)
        return self._results[alpha]

    def _judged(self, answer: Answer, tolerance: Number) -> tuple[list[Finding], Value]:
        if self.network.uncertainty == "crisp":
            if answer.ends:
                raise InputError("the answer has a low and a high end, but the network is not uncertain")
            judgement = Judgement(answer, self.reference, tolerance)
            return judgement.findings, judgement.value
        findings, value = list(self._whole_value(answer, tolerance)), answer.value
        for end, part in self._by_end(answer):
            at = self._level(answer)
            judgement = Judgement(part, getattr(at, end), tolerance)
            findings += at_end(judgement.findings, end, at.alpha)
            value = judgement.value if value is None and len(answer.ends) < 2 else value
        return findings, value

    def _level(self, answer: Answer) -> Result:
        """The result at the level that the answer's flows are for."""
        return self._solved(self.alpha if answer.alpha is None else answer.alpha)

    def _by_end(self, answer: Answer) -> Iterator[tuple[End, Answer]]:
        """The crisp parts of an answer. Without `end`, a flow is for the widest bounds, as a result's is."""
        yield from answer.ends.items()
        is_one_number = isinstance(answer.value, Number) and self.end is not None
        is_about_end = self.end is not None and not answer.ends and answer.status in NO_OPTIMUM
        if answer.has_flow or answer.cut or answer.prices or is_one_number or is_about_end:
            # Beside both ends, as in `solve --json`, the flow at the top is the widest end's.
            end = self.end if self.end is not None and not answer.ends else self.problem.widest_end
            yield end, replace(answer, value=answer.value if is_one_number else None, conflicts=())

    def _whole_value(self, answer: Answer, tolerance: Number) -> Iterator[Finding]:
        """The status, and an interval or a fuzzy value."""
        value, best = answer.value, self._level(answer)
        yield from (Finding("invalid", text) for text in answer.conflicts)
        if isinstance(value, FuzzyValue):
            best = self.reference
        elif None not in (self.alpha, answer.alpha) and self.alpha != answer.alpha:
            yield Finding(
                "wrong", f"the answer is for α = {show(answer.alpha or 0)}, not {show(self.alpha or 0)}"
            )
        if self.end is not None and not isinstance(value, Interval | FuzzyValue):
            return
        yield from value_findings(answer.status, value, best, tolerance)

    def _assumptions(self, answer: Answer) -> Iterator[str]:
        is_crisp_part = answer.has_flow or answer.cut is not None or isinstance(answer.value, Number)
        if self.network.uncertainty == "crisp" or not (is_crisp_part or answer.ends):
            return
        if self.end is None and not answer.ends and not isinstance(answer.value, Number):
            yield f"no end is named, so it is checked at the {self.problem.widest_end} end"
        if self.alpha is None and answer.alpha is None and (alpha := self.reference.alpha) is not None:
            yield f"no level is named, so it is checked at α = {show(alpha)}"


def _numbers(answer: Answer) -> Iterator[Number]:
    yield from numbers_of(answer.value)
    yield from answer.amounts or ()
    yield from (entry.amount for entry in answer.rows or answer.paths or ())
    for part in answer.ends.values():
        yield from _numbers(part)
