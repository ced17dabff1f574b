"""Headed columns of text, which every table, list of records and node sheet is brought to."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from typing import cast

from flowmodels.core.columns import name_nodes
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number
from flowmodels.core.text import excerpt
from flowmodels.core.uncertain import Bound, Bounds, Fuzzy, Interval
from flowmodels.core.vector import Array, Vector
from flowmodels.formats.files import limits
from flowmodels.formats.files.source import Origin
from flowmodels.formats.tables.numerals import Numerals, Stored, is_blank, looks_numeric, reads_either_way

UNCALCULATED = "=formula with no saved value"
SPREADSHEET_ERRORS = {UNCALCULATED, "#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!"}

_MOST_TITLES = 12


class Columns(ABC):
    """Rows are counted from 0 and exclude the header. A cell that a row lacks is empty."""

    origin: Origin
    headings: Sequence[str]
    header_line: int | None = None
    delimiter: str | None = None

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def cells(self, column: int) -> list[str]: ...

    @abstractmethod
    def line(self, row: int) -> int: ...

    @abstractmethod
    def filled(self) -> set[int]:
        """The columns that hold something."""

    def require_narrow(self) -> None:
        if len(self.headings) > limits.MAX_COLUMNS:
            raise self.origin.error(
                f"has too many columns: the limit is {limits.MAX_COLUMNS:,}", self.header_line
            )

    def error(self, cause: str, row: int) -> InputError:
        return self.origin.error(cause, self.line(row))

    def title(self, column: int) -> str:
        """How a message names a column."""
        heading = self.headings[column] if column < len(self.headings) else ""
        return repr(excerpt(heading)) if heading else str(column + 1)

    def titles(self, columns: Sequence[int]) -> str:
        return ", ".join(map(self.title, columns[:_MOST_TITLES])) + ", …" * (len(columns) > _MOST_TITLES)

    def numerals(self, columns: Sequence[int], decimal: str | None = None) -> Numerals:
        """The way these columns write their numbers."""
        cells = [cell for column in columns for cell in self.samples(column) if "." in cell or "," in cell]
        numerals = Numerals.infer(cells, self.delimiter, decimal)
        if numerals.mark is None and self.delimiter in ("\t", " ", "|") and any(map(reads_either_way, cells)):
            self.origin.note(
                "numbers such as 1.200 are read as decimals; for thousands, give --decimal comma"
            )
        return numerals

    def samples(self, column: int) -> list[str]:
        """Cells that show every way in which the column writes numbers."""
        return self.cells(column)

    def holds_numbers(self, column: int) -> bool:
        return any(map(looks_numeric, self.cells(column)))

    def bounds(self, column: int, field: str, numerals: Numerals, default: Number | None = None) -> Bounds:
        """A column of numbers. A blank cell is `default`, or an error if there is none."""
        known: dict[str, Bound] = {}
        values: list[Bound] = []
        for row, cell in enumerate(self.cells(column)):
            key = "\0" + cell if type(cell) is Stored else cell
            if key not in known:
                try:
                    known[key] = read_cell(cell, field, numerals, default)
                except InputError as error:
                    raise self.error(str(error), row) from None
            values.append(known[key])
        if any(isinstance(value, Interval | Fuzzy) for value in known.values()):
            return Bounds.of(values)
        return Bounds.from_points(Vector.of(cast(list[Number], values)))

    def names(self, column: int, field: str) -> list[str]:
        cells = self.cells(column)
        for wrong in sorted({"", *SPREADSHEET_ERRORS}.intersection(cells)):
            cause = f"is the spreadsheet error {wrong}" if wrong else "is missing"
            raise self.error(f"the {field} {cause}", cells.index(wrong))
        return list(map(str, cells))

    def ends(self, tail: int, head: int) -> tuple[Sequence[Hashable], Array, Array]:
        """The nodes in order of appearance, and the positions of each arc's tail and head among them."""
        return name_nodes(self.names(tail, "'from' node"), self.names(head, "'to' node"))


def read_cell(cell: str, field: str, numerals: Numerals, default: Number | None) -> Bound:
    if is_blank(cell) and default is not None:
        return default
    if not cell:
        raise InputError(f"the {field} is missing" + "; for no limit, write inf" * (field == "capacity"))
    if field == "capacity" and cell.replace(" ", "").startswith("0/"):
        raise InputError(f"capacity {excerpt(cell)!r} looks like flow/capacity; give the capacity alone")
    try:
        return numerals.bound(cell)
    except InputError as error:
        raise InputError(f"{field} {error}") from None
