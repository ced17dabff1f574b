"""The lines of a text file, or the rows of one sheet of a workbook."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from flowmodels.core.errors import InputError
from flowmodels.formats.files.source import Origin
from flowmodels.formats.tables.splitting import split_rows

_OPEN_CELL = re.compile(r'(?:^|[,;\t])"(?:[^"]|"")*$')


@dataclass
class Page:
    """Lines by their numbers. A sheet also has their `rows` of cells."""

    origin: Origin
    lines: dict[int, str]
    rows: dict[int, list[str]] = field(default_factory=dict)

    @staticmethod
    def of_text(origin: Origin, lines: list[str]) -> "Page":
        """A quoted cell may run over several lines."""
        numbered, last = dict[int, str](), 0
        for number, line in enumerate(lines, 1):
            if (
                last
                and number - last < 10
                and numbered[last].count('"') % 2
                and _OPEN_CELL.search(numbered[last])
            ):
                numbered[last] += "\n" + line
            else:
                numbered[last := number] = line
        return Page(origin, numbered)

    def paragraphs(self) -> Iterator[list[int]]:
        runs = groupby(self.lines, key=lambda number: bool(self.lines[number].strip()))
        return (list(numbers) for is_filled, numbers in runs if is_filled)

    def cells(self, number: int, delimiter: str) -> list[str]:
        if number in self.rows:
            return list(self.rows[number])
        line = self.lines[number].removesuffix("\\\\")
        if delimiter == "  ":
            line, delimiter = re.sub(r"\s{2,}|\t", "\t", line.strip()), "\t"
        try:
            return next((cells for _, cells in split_rows(self.origin, [line], delimiter)), [])
        except InputError:
            return [line]


def pages_of_workbook(origin: Origin, data: bytes) -> list[Page]:
    from flowmodels.formats.tables.sheet_reader import read_sheets

    sheets = [
        (table.origin, dict(zip(table.lines, table.rows, strict=True)))
        for table in read_sheets(origin, data).values()
    ]
    pages = [Page(place, {n: "\t".join(row) for n, row in rows.items()}, rows) for place, rows in sheets]
    # Text that was pasted into one column is still text.
    return [
        page if any(len(row) > 1 for row in page.rows.values()) else Page(page.origin, page.lines)
        for page in pages
    ]
