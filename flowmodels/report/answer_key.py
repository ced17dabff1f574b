"""The answer key of generated exercises."""

from collections.abc import Sequence

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.formats.files.output import write_atomically
from flowmodels.formats.files.source import extension_of
from flowmodels.formats.tables.saving import write_table
from flowmodels.models.table import state_problem
from flowmodels.report import words
from flowmodels.report.tables import MOST_ROWS
from flowmodels.report.text import result_text
from flowmodels.solving.run import solve

_MOST_WORKED_ARCS = 100
_AS_TEXT, _AS_TABLE = (".txt", ".md"), (".csv", ".tsv", ".xlsx")
_HEADER = ("file", "problem", "value", "source side", "why", "paths")


def require_key_format(path: str) -> None:
    if extension_of(path) not in (*_AS_TEXT, *_AS_TABLE):
        raise InputError(f"{path}: end the name of the key in .txt, .csv or .xlsx")


def write_key(path: str, exercises: Sequence[tuple[str, Network]], method: str = "auto") -> None:
    """As a table with a row for each exercise, or as text that works each one out step by step."""
    if extension_of(path) in _AS_TEXT:
        write_atomically(path, "\n\n".join(_worked(*exercise, method) for exercise in exercises) + "\n")
    else:
        write_table(path, _HEADER, [_row(*exercise) for exercise in exercises])


def _worked(name: str, network: Network, method: str) -> str:
    is_small = network.arc_count <= _MOST_WORKED_ARCS
    result = solve(state_problem(network), method=method if is_small else "auto", steps=is_small)
    return "\n".join([name, "=" * len(name), result_text(result, most=None if is_small else MOST_ROWS)])


def _row(name: str, network: Network) -> list[object]:
    result = solve(state_problem(network))
    side, paths = "", ""
    if network.arc_count <= _MOST_WORKED_ARCS:
        side = "" if result.cut is None else ", ".join(map(str, result.cut.source_side))
        paths = "; ".join(map(words.path_words, result.paths))
    return [name, str(result.problem), result.value, side, words.reason(result), paths]
