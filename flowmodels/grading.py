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
    """Check anyone's answer against the proved optimum, and say what is wrong with it.

    Every optimal answer is correct, and not only the one that `solve` finds. If an answer has several
    parts, such as a value and a flow, then each part must be right.

    Parameters
    ----------
    network, source, sink
        The question, as for `solve`. Give None for a source or a sink that the network already knows.
    answer
        The path of an answer file, or one of these:

        - a value, "infeasible" or "unbounded";
        - a list of the flows, in the order of the arcs;
        - `(from, to, flow)` rows, a dictionary `{(from, to): flow}`, a matrix or a DataFrame;
        - a list of `(nodes, amount)` paths;
        - a cut, as a set of nodes or a set of `(from, to)` arcs;
        - a value and one of the above as a pair, or the pair `(flow, cost)`;
        - a `Result`, or what the flow functions of NetworkX and SciPy return.
    problem, allow, amount, maximize
        The rest of the question, as for `solve`.
    alpha
        For a fuzzy network, the level that the answer is for.
    end
        For an interval or fuzzy network, the end of the value that the answer is for: "low" or "high".
    tolerance
        By how much each number in the answer may be off.
    points
        The points for any of the parts "feasible", "optimal", "cut" and "value", as a dictionary. The
        verdict then also has `score`, `out_of` and `marks`.

    Returns
    -------
    Verdict
        It is true if the answer is correct.

    Raises
    ------
    InputError
        If the answer is not understood, or if the question is not valid.

    Examples
    --------
    >>> import flowmodels as fm
    >>> network = fm.Network([("s", "a", 5), ("a", "t", 4)])
    >>> fm.check(network, "s", "t", [4, 4]).status
    'correct'
    >>> fm.check(network, "s", "t", [5, 4]).findings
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
