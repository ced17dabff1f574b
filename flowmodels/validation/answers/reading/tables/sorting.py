"""Sorts the lines of a page into tables, bare numbers and sentences."""

import re
from itertools import takewhile

from flowmodels.formats.tables.numerals import is_blank, looks_numeric
from flowmodels.formats.tables.splitting import COMMENT_MARKS, unguard
from flowmodels.formats.tables.table import Table
from flowmodels.validation.answers.reading.pages import Page
from flowmodels.validation.answers.reading.patterns import RULE
from flowmodels.validation.answers.reading.prose.lines import Prose
from flowmodels.validation.answers.reading.prose.wording import is_remark
from flowmodels.validation.answers.reading.tables.bare_numbers import is_bare, numerals_in, read_numbers
from flowmodels.validation.answers.reading.tables.contents import read_table
from flowmodels.validation.answers.reading.tables.table import TableReader, columns_of

# Two spaces are those of an aligned table, whose names may hold one.
_DELIMITERS = ("\t", ",", ";", "|", "&", "  ", " ")
_RULE = re.compile(rf'{RULE}|"?sep=.*|\\(?:hline|begin|end).*|```\w*')
_DIMACS_LINE = re.compile(
    r"c(?:\s.*)?|s\s+(?:infeasible|unbounded|inf)|(?:s\s+)?[-0-9]\S*|f\s+[0-9]+\s+[0-9]+\s+\S+"
)
_DIMACS_MARK = re.compile(r"^(?:c(?:\s.*)?$|[fs]\s+)")
# A comment claims nothing, but a Markdown heading may be the answer itself.
_MARKDOWN_MARK = re.compile(r"(?i)^ *#+ *(?=(?:the )?m(?:ax|in)\w*[- ](?:flow|cut|cost) *(?:[=:]|is) *[\d{])")
_COLUMNS = {"from": [0], "to": [1], "flow": [2]}


class PageReader:
    def __init__(self, page: Page, prose: Prose) -> None:
        self.page, self.prose, self.names, self.origin = page, prose, prose.names, page.origin
        page.lines |= {number: _MARKDOWN_MARK.sub("", line) for number, line in page.lines.items()}
        lines = {number: line.lstrip().lstrip('"') for number, line in page.lines.items()}
        self.filled = [
            n for n, line in lines.items() if not (_RULE.fullmatch(line) or line.startswith(COMMENT_MARKS))
        ]
        self.at = 0

    def read(self) -> None:
        lines, bare, rows, last = self.page.lines, dict[int, str](), list[int](), 0
        if self._is_dimacs():
            lines |= {number: _DIMACS_MARK.sub("", lines[number].strip()) for number in self.filled}
            rows = [number for number in self.filled if " " in lines[number].replace("\t", " ")]
            self.filled = [number for number in self.filled if len(lines[number].split()) == 1]
        while self.at < len(self.filled):
            number, draft = self.filled[self.at], self.prose.draft
            # A heading holds across the empty line under it.
            if not lines.get(number - 1, "").strip(",;\t ") and not lines.get(last, "").rstrip().endswith(
                ":"
            ):
                draft.end_paragraph()
            self.at, last = self.at + 1, number
            if self._take_matrix(number) or self._take_table(number):
                continue
            if is_bare(lines[number]) and not self._is_awaited(number):
                bare[number] = lines[number]
            elif draft.topic != "cut" and self._arc_row(number):
                rows.append(number)
            else:
                self.prose.read(lines[number], self.origin, number)
        rows += read_numbers(bare, self.origin, self.prose, has_rows=bool(rows)) if bare else []
        self._read_rows(sorted(rows))

    def _is_dimacs(self) -> bool:
        lines = [self.page.lines[number].strip() for number in self.filled]
        return all(map(_DIMACS_LINE.fullmatch, lines)) and any(line[0] in "fs" for line in lines)

    def _is_awaited(self, number: int) -> bool:
        """Whether a heading says what these numbers are."""
        heading, lines = self.prose.draft.heading, self.page.lines
        is_in_column = any(is_bare(lines.get(number + step, "")) for step in (-1, 1))
        is_alone = len(numerals_in(lines[number])) == 1 and not is_in_column
        return bool(heading) and (is_alone or "cut" in heading or "path" in heading)

    def _delimiters(self, number: int) -> list[str]:
        line = self.page.lines[number].strip(" ")
        return ["\t"] if number in self.page.rows else [mark for mark in _DELIMITERS if mark in line] or [","]

    def _new_table(self, number: int | None, delimiter: str, headings: list[str]) -> Table:
        return Table(self.origin, [], [], None if self.page.rows else delimiter[0], headings, number)

    def _take_table(self, header: int) -> bool:
        start, line = self.at, self.page.lines[header]
        for delimiter in () if is_bare(line) or self._arc_row(header) else self._delimiters(header):
            is_spaced = delimiter == " "
            headings = (
                re.findall(r"\S+(?: [(\[]\S+)?", line) if is_spaced else self.page.cells(header, delimiter)
            )
            if (fields := columns_of(headings, self.names)) is None:
                continue
            reader = TableReader(self._new_table(header, delimiter, headings), fields, self.prose)
            while self.at < len(self.filled) and self._take_row(reader, self.filled[self.at], delimiter):
                self.at += 1
            if reader.table.rows:
                read_table(reader)
                self.prose.draft.end_paragraph()
                return True
            self.at = start
        return False

    def _take_row(self, table: TableReader, number: int, delimiter: str) -> bool:
        """In a table that was lined up by hand, the spaces and tabs between cells vary."""
        cells = self.page.cells(number, delimiter)
        if delimiter in ("  ", "\t") and not self.page.rows and len(cells) != len(table.table.headings):
            spaced = self.page.cells(number, " ")
            cells = spaced if len(spaced) == len(table.table.headings) > len(cells) else cells
        # A remark between two rows does not end the table.
        line = self.page.lines[number]
        return table.take(cells, number) or (
            bool(table.table.rows)
            and is_remark(line, self.names)
            and self.prose.commodity_in(line)[0] is None
        )

    def _take_matrix(self, header: int) -> bool:
        """Nodes along the top, and a node at the start of each row."""
        for delimiter in self._delimiters(header) if self.at < len(self.filled) else ():
            top, first = (self.page.cells(number, delimiter) for number in (header, self.filled[self.at]))
            corner = next((column for column, cell in enumerate(first) if cell), 0)
            top = top[corner:] if len(top) >= len(first) else ["", *top[corner:]]
            heads = list(map(unguard, takewhile(bool, top[1:])))
            are_nodes = [unguard(cell) in self.names for cell in [*top[:1], *heads]]
            if len(set(heads)) < max(len(heads), 2) or are_nodes != [False, *[True] * len(heads)]:
                continue
            matrix = self._new_table(header, delimiter, heads)
            for number in self.filled[self.at :]:
                tail, *cells = self.page.cells(number, delimiter)[corner:] or [""]
                is_numeric = all(looks_numeric(cell) or is_blank(cell) or cell in ".xX" for cell in cells)
                is_whole = not any(cells[len(heads) :]) and (delimiter.strip(" ") or len(cells) == len(heads))
                if unguard(tail) not in self.names or not is_numeric or not is_whole:
                    break
                matrix.rows.append([tail, *cells])
                matrix.lines.append(number)
            if len(matrix.rows) > 1:
                self.at += len(matrix.rows)
                read_table(TableReader(_matrix_as_table(matrix), _COLUMNS, self.prose))
                return True
        return False

    def _arc_row(self, number: int) -> tuple[str, list[str]] | None:
        """The delimiter and the cells of a line such as "s,a,3", whatever the nodes are called."""
        for delimiter in self._delimiters(number):
            cells = list(
                takewhile(lambda cell: cell[:1] != "#", filter(None, self.page.cells(number, delimiter)))
            )
            are_nodes = [unguard(cell) in self.names for cell in cells[:2]]
            if len(cells) == 3 and looks_numeric(cells[2]) and all(are_nodes):
                return delimiter, cells
        return None

    def _read_rows(self, numbers: list[int]) -> None:
        table = self._new_table(None, ",", list(_COLUMNS))
        for number in numbers:
            delimiter, cells = self._arc_row(number) or (" ", numerals_in(self.page.lines[number]))
            if len(cells) != 3:
                raise self.origin.error(
                    f"these {len(cells)} numbers are not understood; {self.prose.expected}", number
                )
            table.rows.append(cells)
            table.lines.append(number)
            table.delimiter = None if self.page.rows else delimiter[0]
        if numbers:
            self.prose.draft.end_paragraph()
            read_table(TableReader(table, _COLUMNS, self.prose))


def _matrix_as_table(table: Table) -> Table:
    """A row for each filled cell of a matrix, whose headings are the nodes that the flow goes to."""
    listed = Table(table.origin, [], [], table.delimiter, ["from", "to", "flow"], table.header_line)
    for (tail, *cells), line in zip(table.rows, table.lines, strict=True):
        for head, cell in zip(table.headings, cells, strict=False):
            if not is_blank(cell) and cell not in ("0", ".", "x", "X"):
                listed.rows.append([tail, head, cell])
                listed.lines.append(line)
    return listed
