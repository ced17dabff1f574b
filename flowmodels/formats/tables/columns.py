"""Headed columns, which every table, list of records, graph and DataFrame is brought to."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from types import MappingProxyType
from typing import cast

import numpy as np

from flowmodels.core.columns import name_nodes
from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, show
from flowmodels.core.ranges import Amount, AtLeast, AtMost, as_range
from flowmodels.core.text import excerpt, first_few
from flowmodels.core.uncertain import Bound, Bounds, Fuzzy, Interval, bound, points
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.formats.files import limits
from flowmodels.formats.files.source import Origin, Place
from flowmodels.formats.tables.headings import words
from flowmodels.formats.tables.numerals import Numerals, Stored, is_blank, looks_numeric, reads_either_way

UNCALCULATED = "=formula with no saved value"
SPREADSHEET_ERRORS = {UNCALCULATED, "#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!"}

_MOST_TITLES = 12
_WITH_UNIT = re.compile(r"[0-9][0-9.,]* ?[^\W\d][\w/³]{,9}")
_ONE_END = re.compile(
    r"(?i)(?:(<=|=<|≤|⩽|≦|at most|up to|max\.?(?= ))|>=|=>|≥|⩾|≧|at least|min\.?(?= )) *(.+)"
)


class Columns(ABC):
    """Rows are counted from 0 and exclude the header. A cell that a row lacks is empty."""

    origin: Origin
    headings: Sequence[str]
    header_line: int | None = None
    delimiter: str | None = None
    # What messages call a column.
    noun = "column"
    # Whether the user can choose a column by its number.
    is_numbered = True
    # A table is made for its problem, whereas a graph carries data for many purposes.
    is_about_flow = True
    notes_all_unused = True
    # Once it has been read as a list of arcs: the columns of each field.
    read_as: Mapping[str, Sequence[int]] = MappingProxyType({})

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def cells(self, column: int) -> list[str]: ...

    @abstractmethod
    def line(self, row: int) -> Place: ...

    @abstractmethod
    def filled(self) -> set[int]:
        """The columns that hold something."""

    def require_narrow(self) -> None:
        if len(self.headings) > limits.MAX_COLUMNS:
            raise self.header_error(f"the table has too many columns: the limit is {limits.MAX_COLUMNS:,}")

    def error(self, cause: str, row: int) -> InputError:
        return self.origin.error(cause, self.line(row))

    def header_error(self, cause: str) -> InputError:
        return self.origin.error(cause, self.header_line)

    def heading(self, column: int) -> str:
        return self.headings[column] if column < len(self.headings) else ""

    def title(self, column: int) -> str:
        """How a message names a column."""
        return repr(excerpt(self.heading(column))) if self.heading(column) else str(column + 1)

    def titles(self, columns: Sequence[int]) -> str:
        return first_few(map(self.title, columns), _MOST_TITLES)

    def named(self, *columns: int) -> str:
        return f"the {self.noun}{'s' if len(columns) > 1 else ''} {self.titles(columns)}"

    def advice(self, **fields: int | list[int]) -> str:
        """The option that reads these columns as these fields. Every message that holds one has a test."""
        choices = (
            f"{field}={'+'.join(map(self.reference, [columns] if isinstance(columns, int) else columns))}"
            for field, columns in fields.items()
        )
        return f"--columns {','.join(choices)}"

    def reference(self, column: int) -> str:
        """The number, or else the heading in a form that needs no quotes."""
        heading = self.heading(column)
        if self.is_numbered or not heading:
            return str(column + 1)
        return heading if re.fullmatch(r"[\w.-]+", heading) else "_".join(words(heading))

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

    def holds_quantities(self, column: int) -> bool:
        """Numbers, or numbers with units, such as "5 MW"."""
        return any(looks_numeric(cell) or _WITH_UNIT.fullmatch(cell) for cell in set(self.cells(column)))

    def given(self, column: int) -> Mask:
        return np.array([not is_blank(cell) for cell in self.cells(column)], bool)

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

    def finite(self, column: int, field: str, numerals: Numerals) -> Vector:
        """One finite number in each row. A blank cell is 0."""
        values = self.bounds(column, field, numerals, 0)
        if values.widths is not None:
            row = int(np.argmax(values.widths > 1))
            raise self.error(f"{field} {values[row]} must be one number", row)
        if values.crisp.unlimited is not None:
            raise self.error(f"{field} must be finite", int(np.argmax(values.crisp.unlimited)))
        return values.crisp

    def amounts(self, column: int, field: str, numerals: Numerals) -> dict[int, Amount]:
        """The supplies or demands in the rows that give one."""
        known: dict[tuple[type, str], Amount] = {}
        amount: Amount | None
        found: dict[int, Amount] = {}
        for row, value in enumerate(self.entries(column)):
            try:
                if not isinstance(value, str):
                    amount = (
                        value if value is None or type(value) is int else _read_amount(value, field, numerals)
                    )
                elif (amount := known.get(key := (type(value), value))) is None and not is_blank(value):
                    amount = known[key] = _read_amount(value, field, numerals)
            except InputError as error:
                raise self.error(f"in {self.named(column)}, {error}", row) from None
            if amount is not None:
                found[row] = amount
        return found

    def entries(self, column: int) -> Sequence[object]:
        """The cells, or the Python values that a table has in place of text."""
        return self.cells(column)

    def labels(self, column: int) -> list[Hashable]:
        """Names that may be missing, which are `None`."""
        return [str(cell) or None for cell in self.cells(column)]

    def names(self, column: int, field: str) -> list[str]:
        cells = self.cells(column)
        for wrong in sorted({"", *SPREADSHEET_ERRORS}.intersection(cells)):
            cause = f"is the spreadsheet error {wrong}" if wrong else "is missing"
            raise self.error(f"the {field} {cause}", cells.index(wrong))
        return list(map(str, cells))

    def ends(self, tail: int, head: int) -> tuple[Sequence[Hashable], Array, Array]:
        """The nodes in order of appearance, and the positions of each arc's tail and head among them."""
        return name_nodes(self.names(tail, "'from' node"), self.names(head, "'to' node"))


def _read_amount(value: object, field: str, numerals: Numerals) -> Amount:
    if isinstance(value, str) and (found := _ONE_END.fullmatch(value)):
        end = numerals.number(found[2])
        if end < 0:
            other = "demand" if field.endswith("supply") else "supply"
            raise InputError(
                f"{excerpt(value)!r} is ambiguous, because it has a minus sign; state a {other} of "
                f"<={show(-end)} or >={show(-end)} in a column of its own"
            )
        return AtMost(end) if found[1] else AtLeast(end)
    if (stated := as_range(value)) is not None:
        return stated
    amount = read_cell(value, field, numerals, None) if isinstance(value, str) else bound(value)
    if isinstance(amount, Interval | Fuzzy):
        ends = points(amount)
        if list(ends) != sorted(ends) or ends[-1] == math.inf:
            raise InputError(f"{field} {amount} must be finite, and its numbers must not decrease")
        if ends[0] < 0 < ends[-1]:
            raise InputError(f"{field} {amount} could be a supply or a demand; split the node in two")
    return amount


def read_cell(cell: str, field: str, numerals: Numerals, default: Number | None) -> Bound:
    if is_blank(cell) and default is not None:
        return default
    if not cell:
        hint = "; for no limit, write inf" if field == "capacity" else ""
        raise InputError(f"the {field} is missing{hint}")
    if cell == UNCALCULATED:
        raise InputError(
            f"the {field} is a formula with no saved value; open the workbook, recalculate it and save it"
        )
    if field == "lower bound" and cell.lower() in ("-inf", "-infinity", "-∞"):
        raise InputError("a lower bound must be finite; for no limit either way, make the arc two-way")
    if field == "capacity" and cell.replace(" ", "").startswith("0/"):
        raise InputError(f"capacity {excerpt(cell)!r} looks like flow/capacity; give the capacity alone")
    try:
        return numerals.bound(cell)
    except InputError as error:
        raise InputError(f"{field} {error}") from None
