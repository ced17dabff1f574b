"""Verdicts on answers, as text, as a table and as data."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from combinatorial.steps import Table
from flowmodels.core.curve import FuzzyValue
from flowmodels.core.numbers import Number, show, simplest
from flowmodels.core.result import Result, Value
from flowmodels.core.text import counted, printable
from flowmodels.report import words
from flowmodels.report.data import both_ways
from flowmodels.report.terminal import aligned, lines_of
from flowmodels.report.text import bullets
from flowmodels.validation.answers.examiner import Verdict
from flowmodels.validation.marks import USUAL_POINTS, MarkedVerdict

_STATUSES = ("correct", "suboptimal", "wrong", "invalid", "unreadable", "missing")


@dataclass(frozen=True)
class Graded:
    """The verdict on each answer, by its name. `strays` says why each of the other answers has none."""

    verdicts: Mapping[str, Verdict]
    has_own_networks: bool = False
    strays: Mapping[str, str] = field(default_factory=dict)

    @property
    def first(self) -> Verdict:
        return next(iter(self.verdicts.values()))

    @property
    def mark_header(self) -> list[str]:
        marks = [verdict.marks for verdict in self.verdicts.values() if isinstance(verdict, MarkedVerdict)]
        parts = [part for part in USUAL_POINTS if any(part in own for own in marks)]
        return ["score", "out of", *parts] if marks else []

    @property
    def who(self) -> str:
        return "student" if self.has_own_networks else "answer"


def verdict_text(verdict: Verdict, name: str = "The answer") -> str:
    lines = [words.headline(verdict.reference), *_verdict_lines(name, verdict)]
    if isinstance(verdict, MarkedVerdict):
        parts = (f"{part} {_share(mark.score, mark.out_of)}" for part, mark in verdict.marks.items())
        lines.append(f"Marks: {_share(verdict.score, verdict.out_of)} ({', '.join(parts)}).")
    return lines_of(lines)


def graded_text(graded: Graded) -> str:
    """A table with a row for each answer, and then the reasons."""
    verdicts, marks = graded.verdicts, graded.mark_header[:2]
    if len(verdicts) == 1 and not graded.has_own_networks:
        return verdict_text(graded.first, *verdicts)
    header = [graded.who, "verdict", "gives", "value"]
    rows = [[name, verdict.status, _parts(verdict), _value(verdict)] for name, verdict in verdicts.items()]
    lines = []
    if graded.has_own_networks:
        header.append("optimum")
    else:
        lines += [words.headline(graded.first.reference), ""]
    for row, verdict in zip(rows, verdicts.values(), strict=True):
        if graded.has_own_networks:
            best = verdict.reference
            row.append(str(best.status) if best.value is None else words.value_words(best.value))
        row += ["" if cell is None else show(cell) for cell in _mark_cells(verdict, marks)]
    lines += aligned(Table([*header, *marks], rows, labels=3))
    for name, verdict in verdicts.items():
        if verdict.findings or verdict.notes:
            lines += ["", *_verdict_lines(name, verdict)]
    for name, why in graded.strays.items():
        lines += ["", f"{name} was not checked:", *bullets([why])]
    counts = Counter(verdict.status for verdict in verdicts.values())
    tally = ", ".join(f"{counts[status]} {status}" for status in _STATUSES if counts[status])
    return lines_of([*lines, "", f"{counted(len(verdicts), graded.who)}: {tally}."])


def graded_table(graded: Graded) -> tuple[list[str], list[list[object]]]:
    """For a spreadsheet."""
    marks = graded.mark_header
    # The points for the value must not be taken for the value.
    titles = [f"for {title}" if title in USUAL_POINTS else title for title in marks]
    header = [graded.who, "verdict", *titles, "value", "optimum", "checked", "findings", "notes"]
    rows: list[list[object]] = []
    for name, verdict in graded.verdicts.items():
        best = verdict.reference
        optimum = str(best.status) if best.value is None else _value_cell(best.value)
        texts = [_parts(verdict), *("; ".join(part) for part in (verdict.findings, verdict.notes))]
        rows.append(
            [name, verdict.status, *_mark_cells(verdict, marks), _value_cell(verdict.value), optimum, *texts]
        )
    rows += [
        [name, "no network", *[None] * (len(header) - 4), why, None] for name, why in graded.strays.items()
    ]
    return header, rows


def verdict_data(verdict: Verdict) -> dict[str, Any]:
    data = {
        "status": verdict.status,
        "correct": verdict.correct,
        **both_ways(verdict.value),
        "checked": list(verdict.checked),
        "findings": list(verdict.findings),
        "notes": list(verdict.notes),
    }
    if isinstance(verdict, MarkedVerdict):
        data |= {"score": _float(verdict.score), "out_of": _float(verdict.out_of)}
        data["marks"] = {
            part: {"score": _float(score), "out_of": _float(out_of), "reason": reason}
            for part, (score, out_of, reason) in verdict.marks.items()
        }
    return data


def graded_data(graded: Graded) -> dict[str, Any]:
    correct = all(graded.verdicts.values()) and not graded.strays
    if graded.has_own_networks:
        students = [
            {"student": name, **verdict_data(verdict), "optimum": _optimum_data(verdict.reference)}
            for name, verdict in graded.verdicts.items()
        ]
        return {"correct": correct, "students": students, "no_network": list(graded.strays)}
    best = graded.first.reference
    answers = [{"answer": name, **verdict_data(verdict)} for name, verdict in graded.verdicts.items()]
    return {
        "problem": str(best.problem),
        "correct": correct,
        "optimum": _optimum_data(best),
        "answers": answers,
    }


def gradescope_data(verdict: Verdict) -> dict[str, Any]:
    """One student's results.json. The reasons give the optimum away, so they wait for the grades."""
    assert isinstance(verdict, MarkedVerdict)
    tests = [
        {
            "name": part,
            "score": _float(score),
            "max_score": _float(out_of),
            "status": "failed" if reason else "passed",
            "output": printable(reason),
        }
        for part, (score, out_of, reason) in verdict.marks.items()
    ]
    return {
        "score": _float(verdict.score),
        "output": verdict_text(verdict),
        "output_format": "text",
        "test_output_format": "text",
        "visibility": "after_published",
        "tests": tests,
    }


def _optimum_data(best: Result) -> dict[str, Any]:
    return {"status": str(best.status), **both_ways(best.value, best.tolerance is None)}


def _mark_cells(verdict: Verdict, header: Sequence[str]) -> list[Number | None]:
    if not isinstance(verdict, MarkedVerdict):
        return []
    cells = {part: mark.score for part, mark in verdict.marks.items()}
    cells |= {"score": verdict.score, "out of": verdict.out_of}
    return [_rounded(cells[title]) if title in cells else None for title in header]


def _rounded(points: Number) -> Number:
    """A spreadsheet would take 4/3 for a date."""
    return simplest(round(Fraction(points), 2))


def _float(points: Number) -> float:
    return float(_rounded(points))


def _share(score: Number, out_of: Number) -> str:
    return f"{show(_rounded(score))} of {show(_rounded(out_of))}"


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
