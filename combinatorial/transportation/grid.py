"""A tableau as it is written down. It is a table of text, and keeps its cells' parts for a page to draw."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from combinatorial.steps import Table

Margins: TypeAlias = Mapping[str, Sequence[str]]

_MOST_ROWS, _MOST_COLUMNS = 20, 12


class Entry(NamedTuple):
    """`lines` has n, e, s or w for each side to which a line runs from the middle of the cell."""

    cost: str
    amount: str = ""
    improvement: str = ""
    sign: str = ""
    lines: str = ""
    is_chosen: bool = False
    is_closed: bool = False


@dataclass(frozen=True)
class Grid(Table):
    """A matrix has one number in a cell, and a box where a pair is made. The footer explains the text."""

    entries: Sequence[Sequence[Entry]] = field(default=(), repr=False)
    is_matrix: bool = field(default=False, repr=False)


def fits(rows: int, columns: int) -> bool:
    """A larger tableau is worked all the same, but is not written down."""
    return 0 < rows <= _MOST_ROWS and 0 < columns <= _MOST_COLUMNS


def grid(
    rows: Sequence[str],
    columns: Sequence[str],
    entries: Sequence[Sequence[Entry]],
    right: Margins,
    below: Margins,
    *,
    is_matrix: bool = False,
    footer: str = "",
) -> Grid:
    """A margin that is too short is blank at its end."""
    texts = [_column_text(column, is_matrix) for column in zip(*entries, strict=True)]
    texts += [[*margin, *[""] * (len(rows) - len(margin))] for margin in right.values()]
    lines = [list(line) for line in zip(rows, *texts, strict=True)]
    lines += [[name, *margin, *[""] * (len(texts) - len(margin))] for name, margin in below.items()]
    return Grid(["", *columns, *right], lines, 1, footer, entries, is_matrix)


def _column_text(entries: Sequence[Entry], is_matrix: bool) -> list[str]:
    if is_matrix:
        return [f"[{entry.cost}]" if entry.amount else entry.cost for entry in entries]
    marks = [
        (f"[{entry.amount}]" if entry.amount else f"({entry.improvement})" if entry.improvement else "")
        + entry.sign
        for entry in entries
    ]
    width = max(map(len, marks))
    return [f"{e.cost} {mark:<{width}}" if width else e.cost for e, mark in zip(entries, marks, strict=True)]
