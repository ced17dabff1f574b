"""The intake of tables: text or workbook in, rows of clean cells with their line numbers out.

    table = parse_table(*load("answer.csv"), Options(), words)
    body = table.below(table.find_header(words))    # without titles, comments and totals
    flow = words.fields(body.headings)["flow"][0]
    flows = body.bounds(flow, "flow", body.numerals([flow])).crisp

Warnings gather in `table.origin.notes`; `body.error(cause, row)` names the file and the line.
"""

import re
from collections.abc import Container, Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import compress, count

from flowmodels.core.text import excerpt
from flowmodels.formats.detection import is_workbook
from flowmodels.formats.files import limits
from flowmodels.formats.files.decoding import text_lines, to_utf8
from flowmodels.formats.files.source import Origin
from flowmodels.formats.options import Options
from flowmodels.formats.tables.columns import SPREADSHEET_ERRORS, Columns
from flowmodels.formats.tables.headings import Vocabulary
from flowmodels.formats.tables.numerals import looks_numeric
from flowmodels.formats.tables.splitting import COMMENT_MARKS, find_delimiter, split_rows, unguard

HEADER_DEPTH = 200
TOTALS = {"total", "totals", "total:", "sum", "grand total", "summe"}

_RULE = re.compile(r"[:+]?[-=]{3}[-=:+| ]*|")
_PLAIN_START = re.compile(r"(?![#/%:+=-]|[Tt]otal|TOTAL|[Ss]um|SUM|[Gg]rand).")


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

    def labels(self, column: int) -> list[Hashable]:
        return [unguard(str(cell)) or None for cell in self.cells(column)]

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

    def width(self, row: int) -> int:
        """Up to the row's last cell that holds something."""
        cells = self.rows[row]
        return next((width for width in range(len(cells), 0, -1) if cells[width - 1]), 0)

    def find_header(self, vocabulary: Vocabulary, least: int = 2) -> int | None:
        """The first row that names three fields, or else the most, if at least `least`. A comment will do."""
        best, most = None, (least - 1, True, 1.0)
        for position, row in enumerate(self.rows[:HEADER_DEPTH]):
            fields = len(vocabulary.fields(row[: limits.MAX_COLUMNS]))
            # Between spaces, the words of a title are cells too.
            share = fields / len(row) if self.delimiter == " " else 1.0
            if share <= 0.5 and row[0].startswith(COMMENT_MARKS) and self._is_prose(position):
                continue
            merit = (min(fields, 3), not row[0].startswith(COMMENT_MARKS), share)
            # "source,sink,5" is an arc.
            if merit > most and (fields > 2 or not any(map(looks_numeric, row))):
                best, most = position, merit
            if most == (3, True, 1.0):
                break
        return best

    def _is_prose(self, position: int) -> bool:
        """A comment with more words than the data has columns."""
        below = self.rows[position + 1 : position + HEADER_DEPTH]
        data = next((row for row in below if not row[0].startswith(COMMENT_MARKS)), None)
        return data is not None and len(_spaced_headings(self.rows[position])) > len(data)

    def below(self, header: int | None, nodes: Container[str] = ()) -> "Table":
        """The data under a header, or all of it for None. A row that starts with one of `nodes` is data."""
        if header is None:
            return self._data_from(0, nodes)
        headings = self.rows[header]
        if self.delimiter == " ":
            headings = _spaced_headings(headings)
        for row, line in zip(self.rows[:header], self.lines, strict=False):
            if _is_record(row) and len(row) == len(headings) and not row[0].startswith(COMMENT_MARKS):
                self.origin.note("skipped, because it stands above the header", line)
        return replace(self, headings=headings, header_line=self.lines[header])._data_from(header + 1, nodes)

    def _data_from(self, start: int, nodes: Container[str]) -> "Table":
        body, rows, headings = range(start, len(self)), self.rows, list(self.headings)
        odd = [row for row in body if not _PLAIN_START.match(rows[row][0]) or rows[row] == headings]
        has_comments = any(rows[row][0].startswith(COMMENT_MARKS) for row in odd)
        marked = self._marked_names(body) if has_comments else set()
        skipped = {row for row in odd if rows[row][0] not in nodes and self._is_skipped(row, marked)}
        return self.keeping([row for row in body if row not in skipped] if skipped else body)

    def _marked_names(self, body: range) -> set[str]:
        """Cells that start like a comment in the middle of a row, where they can only be names such as #2."""
        rows = filter(_is_record, map(self.rows.__getitem__, body))
        return {cell for row in rows for cell in row[1:3] if cell.startswith(COMMENT_MARKS) and len(cell) > 1}

    def _is_skipped(self, position: int, marked: set[str]) -> bool:
        """A comment, a total, the header again, or a ruled line."""
        row, line = self.rows[position], self.lines[position]
        if row[0].startswith(COMMENT_MARKS) and row[0] not in SPREADSHEET_ERRORS:
            return row[0] not in marked and self._is_comment(row, line, marked)
        texts = [cell for cell in row if cell and not looks_numeric(cell)]
        is_total = len(texts) == 1 and texts[0].lower() in TOTALS and texts[0] in row[:2]
        if is_total and any(map(looks_numeric, row)) and ("" in row[:2] or len(row) == 2):
            self.origin.note("skipped as a total", line)
            return True
        return (len(row) > 1 and row == list(self.headings)) or all(map(_RULE.fullmatch, row))

    def _is_comment(self, row: list[str], line: int, marked: set[str]) -> bool:
        """A row that could also be data is never skipped without a word."""
        name = row[0].lstrip("#/%")
        if _is_record(row) and name and marked.intersection(row[1:3]):
            return False
        if name and any(map(looks_numeric, row[1:])) and (name[0] != " " or name[1:].isdecimal()):
            self.origin.note(f"skipped as a comment; if {excerpt(row[0])} is a name, put ' before it", line)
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


def parse_table(origin: Origin, data: bytes, options: Options, vocabulary: Vocabulary | None = None) -> Table:
    """Of what `source.load` returned. The `vocabulary` helps to find the delimiter and the sheet."""
    if is_workbook(origin, data):
        from flowmodels.formats.tables.sheet_reader import choose_sheet, read_sheets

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


def unpacked(table: Table, vocabulary: Vocabulary) -> Table:
    """A spreadsheet that opened CSV with the wrong delimiter keeps each line in one cell, and saves it so."""
    if any(any(row[1:]) or "\n" in row[0] for row in table.rows):
        return table
    lines = [row[0] for row in table.rows]
    delimiter = find_delimiter(lines, vocabulary)
    rows = (
        list(split_rows(Origin(table.origin.name), lines, delimiter)) if delimiter != table.delimiter else []
    )
    if not any(len(row) > 2 for _, row in rows):
        return table
    return Table(table.origin, [row for _, row in rows], [table.lines[n - 1] for n, _ in rows], delimiter)


def _without_alignment(table: Table) -> Table:
    """Typed by hand, a run of tabs only lines the columns up."""
    rows = [row for row in table.rows if not row[0].startswith(COMMENT_MARKS)]
    if len(set(map(len, rows))) > 1 and len({len(row) - row.count("") for row in rows}) == 1 and rows[0][0]:
        return replace(table, rows=[list(filter(None, row)) for row in table.rows])
    return table
