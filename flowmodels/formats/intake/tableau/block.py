"""Finding a tableau's block of numbers and its header, among titles, comments and remarks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from flowmodels.core.text import excerpt
from flowmodels.formats.files import limits
from flowmodels.formats.intake.tableau.words import is_forbidden, margin_named
from flowmodels.formats.tables.numerals import is_blank, looks_numeric
from flowmodels.formats.tables.splitting import COMMENT_MARKS
from flowmodels.formats.tables.table import HEADER_DEPTH, Table

CORNER = re.compile(
    r"(?i).*[/\\].*|(?:from|to|source|origin|plant|factory|worker|person|job|task|machine|operator|name|row"
    r"|cost|time|profit|assignment(?: cost| profit)?)s?"
)
_ANSWER = re.compile(r"(?i)(?:total|min\w*|max\w*|optim\w+) (?:cost|profit)\b")
SAMPLE = 50


@dataclass
class Block:
    """Rows of one width, under a header of that width. Names and margins are taken out as they are found."""

    table: Table
    titles: list[list[str]]
    header: list[str] | None
    rows: list[list[str]]
    lines: list[int]
    # How many cells each row was written with, and the rows below the block.
    lengths: list[int]
    rest: Table

    def take_column(self, column: int) -> list[str]:
        if self.header is not None:
            del self.header[column]
        return [row.pop(column) for row in self.rows]

    def take_row(self, row: int) -> tuple[list[str], int]:
        del self.lengths[row]
        return self.rows.pop(row), self.lines.pop(row)


def is_entry(cell: str) -> bool:
    return looks_numeric(cell) or is_forbidden(cell)


def _is_data(row: Sequence[str]) -> bool:
    """Mostly numbers, so that one slip in it is reported as that."""
    filled = [cell for cell in row[:SAMPLE] if cell][1:]
    has_number = any(looks_numeric(cell) or is_blank(cell) for cell in filled) or filled[:2] == ["M", "M"]
    return has_number and 2 * sum(map(is_entry, filled)) >= len(filled)


def find_block(table: Table) -> Block | None:
    rows, is_spaced = table.rows, table.delimiter == " "
    data = [n for n, row in enumerate(rows[:HEADER_DEPTH]) if _is_data(row) and not _is_comment(row)]
    # A title may hold a number too, but it is narrower than the tableau.
    least = min(3, max(map(table.width, data), default=0))
    least = max(least, max((len(rows[n]) for n in data), default=0) - 2) if is_spaced else least
    start = next((n for n in data if table.width(n) >= least or (n and _is_header(table, n - 1))), None)
    if start is None:
        return None
    stop = start + 1
    for n in range(start + 1, len(rows)):
        if _is_comment(rows[n]) or (sum(map(bool, rows[n])) == 1 and not _is_data(rows[n])):
            stop = n + 1 if stop == n and len(rows[n]) > 1 and _is_name(rows[n]) else stop
        elif sum(map(bool, rows[n])) == 2 and _ANSWER.match(next(filter(None, rows[n]))):
            break
        elif _is_data(rows[n]) or any(map(margin_named, rows[n][:2])):
            stop = n + 1
        else:
            break
    while start and len(rows[start - 1]) > 1 and _is_name(rows[start - 1]) and _is_header(table, start - 2):
        start -= 1
    body = table.keeping([n for n in range(start, stop) if not _is_comment(rows[n])])
    titles = list(rows[:start])
    header: list[str] | None
    if len(body) > 1 and _heads_by_number(body):
        header, body = body.rows[0], body.keeping(range(1, len(body)))
    else:
        header = titles.pop() if _is_header(table, start - 1) else None
    width = max(map(body.width, range(len(body))))
    if width * len(body) > limits.MAX_ARCS:
        return None
    if header is not None:
        # Typed with spaces, or saved by R, the header has no corner.
        header = ["", *header] if header[0] and len(header) == width - 1 and table.delimiter else [*header]
        if (
            is_spaced
            and len(header) != width
            and not any(map(margin_named, header))
            and len(titles) + 1 == start
        ):
            titles, header = [*titles, header], None
    if header is not None:
        width = max(width, max(column for column, cell in enumerate(header, 1) if cell))
        header = _padded(header, width)
        for title in titles[-1:]:
            header = [
                own or (upper if margin_named(upper) else "")
                for own, upper in zip(header, _padded(title, width), strict=True)
            ]
    block = Block(
        table,
        titles,
        header,
        [_padded(row, width) for row in body.rows],
        [*body.lines],
        list(map(len, body.rows)),
        table.keeping(range(stop, len(table))),
    )
    for column in reversed(range(width)):
        if not (header and header[column]) and not any(row[column] for row in block.rows):
            block.take_column(column)
            block.lengths = [length - (length > column) for length in block.lengths]
    return block


def _padded(row: Sequence[str], width: int) -> list[str]:
    return [*row[:width], *[""] * (width - len(row))]


def _is_comment(row: Sequence[str]) -> bool:
    return row[0].startswith(COMMENT_MARKS) and not row[0][1:].isdecimal()


def _is_name(row: Sequence[str]) -> bool:
    """A row whose cells are all blank, and so forbidden. A remark is longer."""
    return sum(map(bool, row)) == 1 and len(max(row).split()) < 3 and ":" not in max(row)


def _is_header(table: Table, row: int) -> bool:
    return row >= 0 and len(set(filter(None, table.rows[row]))) > 1 and not _is_comment(table.rows[row])


def _heads_by_number(body: Table) -> bool:
    """Whether the first row names the columns, though it has numbers in it."""
    top, left = body.rows[0], next(n for n, cell in enumerate(body.rows[1]) if cell)
    filled = [cell for cell in top if cell]
    if margin_named(filled[-1]) and margin_named(filled[-1]) != margin_named(filled[0]):
        return True
    is_named = not is_entry(body.rows[1][left]) or is_numbering(
        [row[left] for row in body.rows[1:] if row[left:]]
    )
    if not any(top[: left + 1]):
        return is_named
    return (is_numbering(filled[1:]) and bool(CORNER.fullmatch(filled[0]))) or (
        is_numbering(filled) and len(top) < len(body.rows[1]) and is_named
    )


def is_numbering(cells: Sequence[str]) -> bool:
    numbers = [int(cell) if cell.isascii() and cell.isdecimal() and len(cell) < 9 else -2 for cell in cells]
    return len(numbers) > 1 and numbers[0] in (0, 1) and all(b == a + 1 for a, b in pairwise(numbers))


def skip_rest(rest: Table) -> None:
    for position, row in enumerate(rest.rows):
        if _is_comment(row):
            continue
        if _is_data(row) and sum(map(looks_numeric, row)) > 1:
            raise rest.error(
                "more numbers stand below the tableau; keep one table in a file or a sheet", position
            )
        rest.origin.note(
            f"skipped as a remark: {excerpt(' '.join(filter(None, row)))!r}", rest.lines[position]
        )
