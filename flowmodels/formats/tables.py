"""The intake of tables: text or workbook in, rows of clean cells with their line numbers out.

    table = read_table("answer.csv", vocabulary=words)
    body = table.below(table.find_header(words))    # without titles, comments and totals
    flow = words.fields(body.headings)["flow"][0]
    flows = body.bounds(flow, "flow", body.numerals([flow])).crisp

Warnings gather in `table.origin.notes`; `body.error(cause, row)` names the file and the line.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress, count
from typing import Any

from flowmodels.core.numbers import excerpt
from flowmodels.formats.columns import Columns
from flowmodels.formats.detection import is_workbook
from flowmodels.formats.headings import Vocabulary
from flowmodels.formats.numerals import looks_numeric
from flowmodels.formats.options import Options
from flowmodels.formats.source import FilePath, Origin, load, text_lines, to_utf8
from flowmodels.formats.splitting import COMMENT_MARKS, find_delimiter, split_rows, unguard

HEADER_DEPTH = 200
TOTALS = {"total", "totals", "total:", "sum", "grand total", "summe"}

_RULE = re.compile(r"[:+]?[-=_]{3}[-=_:+| ]*|")
_PLAIN_START = re.compile(r"(?![#/%:+=_-]|[Tt]otal|TOTAL|[Ss]um|SUM|[Gg]rand).")


@dataclass
class Table(Columns):
    """Rows that are not empty. Titles and comments are among them until `below` leaves them out."""

    origin: Origin
    rows: list[list[str]]
    lines: list[int]
    delimiter: str | None = None
    headings: Sequence[str] = ()
    header_line: int | None = None

    def __len__(self) -> int:
        return len(self.rows)

    def cells(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.rows]

    def names(self, column: int, field: str) -> list[str]:
        return list(map(unguard, super().names(column, field)))

    def line(self, row: int) -> int:
        return self.lines[row]

    def filled(self) -> set[int]:
        found: set[int] = set()
        for row in self.rows:
            found.update(compress(count(), row))
        return found

    def keeping(self, rows: Sequence[int]) -> "Table":
        return replace(self, rows=[self.rows[row] for row in rows], lines=[self.lines[row] for row in rows])

    def part(self, start: int, stop: int | None = None) -> "Table":
        """Some columns alone, without the rows that are empty there."""
        narrow = replace(
            self, rows=[row[start:stop] for row in self.rows], headings=self.headings[start:stop]
        )
        return narrow.keeping([position for position, row in enumerate(narrow.rows) if any(row)])

    def find_header(self, vocabulary: Vocabulary, least: int = 2) -> int | None:
        """The first row that names the most fields, and at least `least`. It may be written as a comment."""
        best, most = None, (least - 1, True)
        for position, row in enumerate(self.rows[:HEADER_DEPTH]):
            fields = len(vocabulary.fields(row))
            merit = (fields, not row[0].startswith(COMMENT_MARKS))
            # "source,sink,5" is an arc.
            if merit > most and (fields > 2 or not any(map(looks_numeric, row))):
                best, most = position, merit
        return best

    def below(self, header: int | None) -> "Table":
        """The data under a header, or all of it if there is none."""
        if header is None:
            return self._data_from(0)
        headings = self.rows[header]
        if self.delimiter == " ":
            headings = _spaced_headings(headings)
        for row, line in zip(self.rows[:header], self.lines, strict=False):
            if _is_record(row) and len(row) == len(headings) and not row[0].startswith(COMMENT_MARKS):
                self.origin.note("skipped, because it stands above the header", line)
        return replace(self, headings=headings, header_line=self.lines[header])._data_from(header + 1)

    def _data_from(self, start: int) -> "Table":
        body = range(start, len(self))
        headings = list(self.headings)
        odd = [r for r in body if not _PLAIN_START.match(self.rows[r][0]) or self.rows[r] == headings]
        marks = self._comment_marks(body) if odd else ()
        skipped = {row for row in odd if self._is_aside(row, marks)}
        return self.keeping([row for row in body if row not in skipped] if skipped else body)

    def _comment_marks(self, body: range) -> tuple[str, ...]:
        """Where nodes are called #1 and #2, a row that starts so is data."""
        seconds = [row[1] for row in map(self.rows.__getitem__, body) if len(row) > 2]
        return tuple(mark for mark in COMMENT_MARKS if not any(cell.startswith(mark) for cell in seconds))

    def _is_aside(self, position: int, marks: tuple[str, ...]) -> bool:
        """A comment, a ruled line, the header again, or a total."""
        row, line = self.rows[position], self.lines[position]
        first = next(filter(None, row))
        if first.startswith(COMMENT_MARKS) and first is row[0] and not first.endswith(("!", "?", "/A")):
            if not _is_record(row):
                return len(self.headings) != 2 or not looks_numeric(row[-1]) or self._skip(first, line)
            return first.startswith(marks) and self._skip(first, line)
        if first.lower() in TOTALS and "" in row[:2] and len(row) > 2:
            self.origin.note("skipped as a total", line)
            return True
        return row == list(self.headings) or all(map(_RULE.fullmatch, row))

    def _skip(self, first: str, line: int) -> bool:
        if first not in COMMENT_MARKS and not first.startswith(("# ", "// ", "% ")):
            self.origin.note(f"skipped as a comment; if {excerpt(first)} is a name, put ' before it", line)
        return True


def _is_record(row: Sequence[str]) -> bool:
    return sum(map(bool, row)) > 2 and any(map(looks_numeric, row))


def _spaced_headings(row: Sequence[str]) -> list[str]:
    """Spaces also set apart a comment mark and a unit, which are no columns."""
    headings: list[str] = []
    for cell in row[1:] if row[0] in COMMENT_MARKS else row:
        if headings and cell.startswith(("(", "[")):
            headings[-1] += " " + cell
        else:
            headings.append(cell)
    return headings


def read_table(path: FilePath, *, vocabulary: Vocabulary | None = None, **options: Any) -> Table:
    """Takes `encoding`, `delimiter` and `sheet`. The `vocabulary` helps to find the delimiter and sheet."""
    return parse_table(*load(path), Options(**options), vocabulary)


def parse_table(origin: Origin, data: bytes, options: Options, vocabulary: Vocabulary | None = None) -> Table:
    """As `read_table`, for what `source.load` returned."""
    if is_workbook(origin, data):
        from flowmodels.formats.workbook import choose_sheet, read_sheets

        sheets = read_sheets(origin, data)
        return sheets[choose_sheet(origin, sheets, options.sheet, vocabulary)]
    return text_table(origin, to_utf8(origin, data, options.encoding), options.delimiter, vocabulary)


def text_table(origin: Origin, text: bytes, delimiter: str | None, vocabulary: Vocabulary | None) -> Table:
    lines = text_lines(origin, text)
    table = Table(origin, [], [], delimiter or find_delimiter(lines, vocabulary))
    if lines[0].lstrip('"').startswith("sep="):
        lines[0] = ""
    for line, row in split_rows(origin, lines, table.delimiter or ","):
        table.lines.append(line)
        table.rows.append(row)
    if not table.rows:
        raise origin.error("the table is empty")
    return _without_alignment(table) if table.delimiter == "\t" else table


def _without_alignment(table: Table) -> Table:
    """Typed by hand, a run of tabs only lines the columns up."""
    rows = [row for row in table.rows if not row[0].startswith(COMMENT_MARKS)]
    if len(set(map(len, rows))) > 1 and len({len(row) - row.count("") for row in rows}) == 1 and rows[0][0]:
        return replace(table, rows=[list(filter(None, row)) for row in table.rows])
    return table
