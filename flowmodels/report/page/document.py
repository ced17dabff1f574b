"""The report, put together and written."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.formats.files.output import write_atomically
from flowmodels.formats.files.source import FilePath
from flowmodels.models.table import state_problem
from flowmodels.report import words
from flowmodels.report.answer_key import require_key_apart, worked, write_key
from flowmodels.report.drawing.draw import draw
from flowmodels.report.drawing.picture import PICTURE_FORMATS, format_of, picture_of
from flowmodels.report.drawing.scene import scene_of
from flowmodels.report.drawing.view import level_asked, question_view
from flowmodels.report.page import sections
from flowmodels.report.page.blocks import page_html
from flowmodels.report.page.exercises import sheet_html

Exercise: TypeAlias = Network | Result

REPORT_FORMATS = ("html", "htm", *PICTURE_FORMATS)

_SECTIONS = (
    ("problem", "The problem", sections.problem_section),
    ("answer", "The answer", sections.answer_section),
    ("proof", "The proof", sections.proof_section),
    ("levels", "Level by level", sections.level_section),
    ("steps", "Step by step", sections.steps_section),
    ("model", "The linear program", sections.model_section),
    ("sensitivity", "Sensitivity", sections.sensitivity_section),
    ("methods", "Methods compared", sections.methods_section),
)


def write_report(
    result: Exercise | Sequence[Exercise] | Mapping[str, Exercise],
    path: FilePath,
    *,
    question: bool = False,
    key: FilePath | None = None,
) -> None:
    """Write a worked solution, or a sheet of exercises, as one web page that works offline.

    If the result was solved with `steps=True`, the page shows those steps. Otherwise an algorithm is run
    to get some.

    Parameters
    ----------
    result
        The result to explain. With `question`, it may also be a network, a list of networks or results,
        or a mapping from titles to them.
    path
        The file to write. A name that ends in .html gives the page. With .svg, .png or .pdf, only the
        drawing is written.
    question
        If true, the file is a sheet of exercises without their answers.
    key
        With `question`, a second file for the answers: .html, .txt, .csv or .xlsx.

    Raises
    ------
    InputError
        If a file has another ending or cannot be written, or an exercise is too large to draw whole.

    Examples
    --------
    >>> import flowmodels as fm
    >>> net = fm.Network([("s", "a", 5), ("a", "t", 4)], source="s", sink="t")
    >>> fm.write_report(fm.max_flow(net), "solution.html")
    >>> fm.write_report({"Week 1": net}, "sheet.html", question=True, key="key.txt")
    """
    if question:
        _write_exercises(result, path, key)
        return
    if key is not None:
        raise InputError("a key belongs to a sheet of exercises, so add question=True")
    if not isinstance(result, Result):
        found = type(result).__name__
        raise InputError(f"a report is made of a Result, not {found}: solve the network first")
    if format_of(path, REPORT_FORMATS) in PICTURE_FORMATS:
        draw(result).save(path)
    else:
        write_atomically(path, report_html(result))


def write_questions(
    path: FilePath, problems: Sequence[tuple[str, Problem]], alpha: Number | None, start: Any = None
) -> None:
    if format_of(path, REPORT_FORMATS) not in PICTURE_FORMATS:
        write_atomically(path, sheet_html(problems, alpha, start))
    elif len(problems) == 1:
        picture_of(scene_of(question_view(problems[0][1], alpha, start))).save(path)
    else:
        raise InputError("a picture holds one exercise; write the sheet as .html, and print that")


def _write_exercises(given: object, path: FilePath, key: FilePath | None) -> None:
    if isinstance(given, Mapping):
        named = [(str(name), each) for name, each in given.items()]
    else:
        listed = given if isinstance(given, list | tuple) else [given]
        named = [(f"Exercise {number}", each) for number, each in enumerate(listed, start=1)]
    if not named or not all(isinstance(each, Network | Result) for _, each in named):
        raise InputError("a sheet is made of one or more networks or results, in a list or a mapping")
    levels = {level_asked(each) if isinstance(each, Result) else None for _, each in named}
    if len(levels) > 1:
        raise InputError("the exercises of one sheet must all be at the same level α")
    if key is not None:
        require_key_apart(key, [path])
    problems = [
        (name, each.instance if isinstance(each, Result) else state_problem(each)) for name, each in named
    ]
    write_questions(path, problems, levels.pop())
    if key is not None:
        answers = [
            (name, each if isinstance(each, Result) else worked(problem, key))
            for (name, each), (_, problem) in zip(named, problems, strict=True)
        ]
        write_key(key, answers)


def report_html(result: Result) -> str:
    filled = [(name, title, list(sections.within_time(fill(result)))) for name, title, fill in _SECTIONS]
    title = result.network.name or words.question(result)
    return page_html(title, words.headline(result), [section for section in filled if section[2]])
