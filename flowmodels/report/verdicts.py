"""Verdicts on answers, as text, as a table and as data."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from combinatorial.steps import Table
from flowmodels.core.curve import FuzzyValue
from flowmodels.core.result import Value
from flowmodels.report import words
from flowmodels.report.data import both_ways
from flowmodels.report.terminal import aligned, lines_of
from flowmodels.report.text import bullets
from flowmodels.validation.answers.examiner import Verdict

# Each answer's name, and the verdict on it.
Graded = Sequence[tuple[str, Verdict]]

TABLE_HEADER = ("answer", "verdict", "value", "optimum", "checked", "findings", "notes")
_STATUSES = ("correct", "suboptimal", "wrong", "invalid", "unreadable")


def verdict_text(verdict: Verdict, name: str = "The answer") -> str:
    return lines_of([words.headline(verdict.reference), *_verdict_lines(name, verdict)])


def graded_text(graded: Graded) -> str:
    """A table with a row for each answer, and then the reasons."""
    if len(graded) == 1:
        return verdict_text(graded[0][1], graded[0][0])
    rows = [[name, verdict.status, _parts(verdict), _value(verdict)] for name, verdict in graded]
    lines = [words.headline(graded[0][1].reference), ""]
    lines += aligned(Table(["answer", "verdict", "gives", "value"], rows, labels=3))
    for name, verdict in graded:
        if verdict.findings or verdict.notes:
            lines += ["", *_verdict_lines(name, verdict)]
    counts = Counter(verdict.status for _, verdict in graded)
    tally = ", ".join(f"{counts[status]} {status}" for status in _STATUSES if counts[status])
    return lines_of([*lines, "", f"{len(graded)} answers: {tally}."])


def graded_rows(graded: Graded) -> Iterator[list[object]]:
    """The rows under `TABLE_HEADER`."""
    for name, verdict in graded:
        best = verdict.reference
        optimum = str(best.status) if best.value is None else _value_cell(best.value)
        texts = ["; ".join(part) for part in (verdict.findings, verdict.notes)]
        yield [name, verdict.status, _value_cell(verdict.value), optimum, _parts(verdict), *texts]


def verdict_data(verdict: Verdict) -> dict[str, Any]:
    return {
        "status": verdict.status,
        "correct": verdict.correct,
        **both_ways(verdict.value),
        "checked": list(verdict.checked),
        "findings": list(verdict.findings),
        "notes": list(verdict.notes),
    }


def graded_data(graded: Graded) -> dict[str, Any]:
    best = graded[0][1].reference
    answers = [{"answer": name, **verdict_data(verdict)} for name, verdict in graded]
    optimum = {"status": str(best.status), **both_ways(best.value, best.tolerance is None)}
    correct = all(verdict for _, verdict in graded)
    return {"problem": str(best.problem), "correct": correct, "optimum": optimum, "answers": answers}


def _value_cell(value: Value) -> object:
    """For a spreadsheet: a number stays one."""
    return words.value_words(value) if isinstance(value, FuzzyValue) else value


def _verdict_lines(name: str, verdict: Verdict) -> Iterator[str]:
    checked = f" (checked: {_parts(verdict)})" if verdict.correct else ""
    yield f"{name} is {verdict.status}{checked}{':' if verdict.findings else '.'}"
    yield from bullets(verdict.findings)
    yield from bullets(verdict.notes, "Note:")


def _parts(verdict: Verdict) -> str:
    return ", ".join(verdict.checked)


def _value(verdict: Verdict) -> str:
    return "" if verdict.value is None else words.value_words(verdict.value)
