"""Text that is safe to print, in aligned columns."""

import unicodedata
from collections.abc import Iterable
from itertools import starmap

from combinatorial.steps import Table
from flowmodels.core.text import printable


def lines_of(lines: Iterable[object]) -> str:
    return "\n".join(map(printable, lines))


def aligned(table: Table) -> list[str]:
    """Names to the left, numbers to the right. A last column with no heading is for remarks."""
    rows = [[printable(cell) for cell in row] for row in (table.header, *table.rows)]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]

    def padded(column: int, cell: str) -> str:
        padding = " " * (widths[column] - _width(cell))
        return cell + padding if column < table.labels or not table.header[column] else padding + cell

    lines = [("  " + "  ".join(starmap(padded, enumerate(row)))).rstrip() for row in rows]
    return [*lines, f"  {table.footer}"] if table.footer else lines


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    spaced = (char for char in text if not unicodedata.combining(char))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in spaced)
