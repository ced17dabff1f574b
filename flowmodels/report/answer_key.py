"""The answer key of some exercises."""

import os
from collections.abc import Iterable, Sequence
from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number
from flowmodels.core.problem import Problem
from flowmodels.core.result import Result
from flowmodels.formats.files.output import write_atomically
from flowmodels.formats.files.source import FilePath, extension_of, name_of
from flowmodels.formats.tables.saving import write_table
from flowmodels.report import words
from flowmodels.report.tables import MOST_ROWS
from flowmodels.report.text import result_text
from flowmodels.solving.run import solve

_MOST_WORKED_ARCS = 100
_AS_PAGE, _AS_TEXT, _AS_TABLE = (".html", ".htm"), (".txt", ".md"), (".csv", ".tsv", ".xlsx")
_HEADER = ("file", "problem", "value", "source side", "why", "paths")


def require_key_apart(path: FilePath, exercises: Iterable[FilePath | None]) -> None:
    """The key's name must tell its format, and be none of the exercises' own files."""
    if extension_of(path) not in (*_AS_PAGE, *_AS_TEXT, *_AS_TABLE):
        raise InputError(f"{name_of(path)}: end the name of the key in .txt, .html, .csv or .xlsx")
    if os.path.realpath(path) in (os.path.realpath(each) for each in exercises if each):
        raise InputError(
            f"{name_of(path)}: the key would overwrite the network or its sheet; choose another name"
        )


def worked(problem: Problem, key: FilePath, **options: Any) -> Result:
    """The result for this key: with its steps, unless the key is a table or the network is large."""
    has_steps = extension_of(key) not in _AS_TABLE and problem.network.arc_count <= _MOST_WORKED_ARCS
    return solve(problem, steps=has_steps, **options)


def write_key(path: FilePath, exercises: Sequence[tuple[str, Result]]) -> None:
    """As a table with a row for each exercise, or as a page or a text that works each one out."""
    if extension_of(path) in _AS_PAGE:
        from flowmodels.report.page.exercises import key_html

        write_atomically(path, key_html(exercises))
    elif extension_of(path) in _AS_TEXT:
        write_atomically(path, "\n\n".join(_text(*exercise) for exercise in exercises) + "\n")
    else:
        write_table(path, _HEADER, [_row(*exercise) for exercise in exercises])


def _text(name: str, result: Result) -> str:
    is_small = result.network.arc_count <= _MOST_WORKED_ARCS
    return "\n".join([name, "=" * len(name), result_text(result, most=None if is_small else MOST_ROWS)])


def _row(name: str, result: Result) -> list[object]:
    side, paths = "", ""
    if result.instance.finds_routes:
        paths = str(result.route or "")
    elif result.network.arc_count <= _MOST_WORKED_ARCS:
        side = "" if result.cut is None else ", ".join(map(str, result.cut.source_side))
        paths = "; ".join(map(words.path_words, result.paths))
    value: object = result.value
    if not isinstance(result.value, Number | None):
        value = words.value_words(result.value)
    return [name, str(result.problem), value, side, words.reason(result.shown), paths]
