"""`check`. It stands above the reports because an answer may quote them."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.problem import End
from flowmodels.core.question import Allowance
from flowmodels.formats.files.source import FilePath, load
from flowmodels.formats.options import Options
from flowmodels.formats.tables.numerals import looks_numeric
from flowmodels.models.table import state_problem
from flowmodels.report.own_output import OwnOutput
from flowmodels.validation.answers.claims import NO_OPTIMUM, Answer
from flowmodels.validation.answers.examiner import Examiner, Verdict
from flowmodels.validation.answers.reading.files import parse_answer
from flowmodels.validation.answers.reading.objects import claims_in
from flowmodels.validation.marks import marked, read_points


def check(
    network: Network,
    source: Any,
    sink: Any,
    answer: Any,
    *,
    problem: str | None = None,
    allow: Allowance | None = None,
    amount: Any = None,
    maximize: bool = False,
    alpha: Any = None,
    end: End | None = None,
    tolerance: Any = 0,
    points: Mapping[str, Any] | None = None,
) -> Verdict:
    """Hold every claim of an answer against the proved optimum. Any optimal answer passes.

    Parameters
    ----------
    network, source, sink, problem, allow, amount, maximize
        The question, as for `solve`.
    answer
        A value; the flows in arc order; `(from, to, flow)` rows, `{(from, to): flow}` or a matrix;
        `(nodes, amount)` paths; a cut, as a set of nodes or of `(from, to)` pairs; a value beside one of
        those; `(flow, cost)`; "infeasible" or "unbounded"; a `Result`; what the flow functions of NetworkX
        and SciPy return; or the path of an answer file.
    alpha, end
        On an uncertain network, the level and the end ("low" or "high") that a flow or a cut is for.
    tolerance
        By how much each number that the answer gives may be off.
    points
        A rubric: the points for any of "feasible", "optimal", "cut" and "value". The verdict then also
        has `score`, `out_of` and `marks`.

    Returns
    -------
    Verdict
        True if the answer is correct.

    Raises
    ------
    InputError
        If the answer is not understood.

    Examples
    --------
    >>> check(Network([("s", "a", 5), ("a", "t", 4)]), "s", "t", [5, 4]).findings
    ('node a loses 1: it receives 5 and sends 4',)
    """
    stated = state_problem(network, source, sink, problem, allow=allow, amount=amount, maximize=maximize)
    rubric = None if points is None else read_points(points)
    examiner = Examiner(stated, alpha, end, tolerance)
    is_word = isinstance(answer, str) and (answer.strip().lower() in NO_OPTIMUM or looks_numeric(answer))
    if isinstance(answer, str | os.PathLike) and not is_word:
        given = _read([answer], examiner, Options())
    else:
        if isinstance(answer, Mapping):
            answer = OwnOutput(examiner).sift_document(answer)
        if not (given := Answer(claims_in(answer, examiner.problem))).parts:
            raise InputError("the answer holds no value, flow or cut")
    verdict = examiner.verdict(given)
    return verdict if rubric is None else marked(verdict, given, examiner, rubric)


def verdict_on_files(
    paths: Sequence[FilePath] | None,
    examiner: Examiner,
    options: Options,
    points: Mapping[str, Number] | None = None,
) -> Verdict:
    """On the files of one student, which together are one answer. `None` stands for no answer."""
    answer, verdict = None, Verdict("missing", examiner.reference)
    if paths is not None:
        try:
            answer = _read(paths, examiner, options)
            verdict = examiner.verdict(answer)
        except InputError as error:
            verdict = Verdict("unreadable", examiner.reference, findings=(str(error),))
    return verdict if points is None else marked(verdict, answer, examiner, points)


def _read(paths: Sequence[FilePath], examiner: Examiner, options: Options) -> Answer:
    if not paths:
        raise InputError("the folder holds no files")
    return parse_answer(list(map(load, paths)), examiner.problem, options, OwnOutput(examiner))
