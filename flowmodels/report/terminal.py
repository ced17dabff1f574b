"""Text that is safe to print, in aligned columns."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

# Control characters, line separators, and the marks that reorder text on the screen.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


class Grid(NamedTuple):
    """A table of text. Its first `labels` columns are names; the rest are mostly numbers."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1
    footer: str = ""


def plain(text: object) -> str:
    """One line in which nothing can act as a command: such characters are spelt out."""
    return _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), str(text))


def lines_of(lines: Iterable[object]) -> str:
    return "\n".join(map(plain, lines))


def aligned(grid: Grid) -> list[str]:
    """Names to the left, numbers to the right. A last column with no heading is for remarks."""
    table = [[plain(cell) for cell in row] for row in (grid.header, *grid.rows)]
    widths = [max(map(_width, column)) for column in zip(*table, strict=True)]
    lines = []
    for row in table:
        cells = []
        for column, (cell, width) in enumerate(zip(row, widths, strict=True)):
            padding = " " * (width - _width(cell))
            cells.append(
                cell + padding if column < grid.labels or not grid.header[column] else padding + cell
            )
        lines.append(("  " + "  ".join(cells)).rstrip())
    return [*lines, *([f"  {grid.footer}"] if grid.footer else [])]


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.combining(char) else 1 + (unicodedata.east_asian_width(char) in "WF")
        for char in text
    )
