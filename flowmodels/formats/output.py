"""Writing files whole or not at all, and tables in which text stays text."""

import io
import os
import re
import stat
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain
from typing import Any, TypeAlias

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import decimal_text, excerpt
from flowmodels.core.uncertain import Fuzzy, Interval
from flowmodels.formats import limits
from flowmodels.formats.source import FilePath, reason_for
from flowmodels.formats.splitting import GUARDED

# Cells are text, exact numbers, intervals, fuzzy numbers, or None for an empty one.
Rows: TypeAlias = Iterable[Sequence[object]]

_NEEDS_QUOTES = re.compile(r'[",;|\t\n\r]|^[\[(<{]|^\s|\s$')
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(?:[./][0-9]+)?")
# A workbook spells what XML cannot hold as _x001B_, and so must escape text that looks like that.
_NOT_FOR_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_LONGEST_CELL = 32_767
_SPREADSHEET_DIGITS = 15


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """A reader of `path` sees the old file or the new one, never part of either. Text is UTF-8."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    try:
        data = content.encode() if isinstance(content, str) else content
        if os.path.exists(path) and not os.path.isfile(path):
            # A device or a pipe must be written to, not replaced.
            with open(path, "wb") as stream:
                stream.write(data)
        else:
            _replace(os.path.realpath(path), data)
    except (OSError, ValueError) as error:
        missing = isinstance(error, FileNotFoundError)
        reason = "its folder does not exist" if missing else reason_for(error)
        raise InputError(f"{os.fsdecode(path)}: cannot be written: {reason}") from None


def _replace(path: str, data: bytes) -> None:
    existed = os.path.exists(path)
    if existed and not os.access(path, os.W_OK):
        raise PermissionError("it is read-only")
    draft = os.path.join(os.path.dirname(path), f".flowmodels-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if existed:
            os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
        os.replace(draft, path)
    finally:
        with suppress(OSError):
            os.remove(draft)


def refuse_overwriting(output: FilePath | None, inputs: Iterable[FilePath | None]) -> None:
    """Also when the two are one file under different names."""
    for path in inputs:
        if output is not None and path is not None and path != "-" and _same_file(output, path):
            raise InputError(
                f"{os.fsdecode(output)}: is an input and would be overwritten; choose another name"
            )


def _same_file(first: FilePath, second: FilePath) -> bool:
    try:
        return os.path.isfile(first) and os.path.samefile(first, second)
    except (OSError, ValueError):
        return False


def cell_text(cell: object) -> str:
    if isinstance(cell, int | Fraction | float) and not isinstance(cell, bool):
        return decimal_text(cell)
    return "" if cell is None else str(cell)


def csv_cell(cell: object, delimiter: str = ",") -> str:
    """What a spreadsheet would run gets an apostrophe before it, which our readers take off again."""
    text = cell_text(cell)
    if GUARDED.match(text.lstrip()) and not _NEGATIVE_NUMBER.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) or delimiter in text else text


def csv_row(cells: Iterable[object], delimiter: str = ",") -> str:
    """One line of CSV, with its line feed."""
    return delimiter.join([csv_cell(cell, delimiter) for cell in cells]) + "\n"


def with_byte_order_mark(text: str) -> str:
    """Excel takes CSV for UTF-8 only if it starts so."""
    return text if text.isascii() else "\ufeff" + text


def write_table(path: FilePath, header: Sequence[str], rows: Rows) -> None:
    """As a workbook if `path` ends in .xlsx, with tabs if in .tsv, and else as CSV."""
    extension = os.path.splitext(path)[1].lower()
    if extension == ".xlsx":
        write_workbook(path, {"Table": (header, rows)})
        return
    delimiter = "\t" if extension == ".tsv" else ","
    text = "".join(csv_row(row, delimiter) for row in chain([header], rows))
    write_atomically(path, with_byte_order_mark(text))


def write_workbook(path: FilePath, sheets: Mapping[str, tuple[Sequence[str], Rows]]) -> None:
    """`sheets` maps each title to a header and rows. A number that a float would round is written as text."""
    from openpyxl import Workbook

    # Whatever can be refused is refused first: openpyxl does not tidy up after a half-written sheet.
    values = {title: _sheet_values(path, header, rows) for title, (header, rows) in sheets.items()}
    book = Workbook(write_only=True)
    for title, table in values.items():
        _add_sheet(book.create_sheet(title), table)
    content = io.BytesIO()
    book.save(content)
    write_atomically(path, content.getvalue())


def _sheet_values(path: FilePath, header: Sequence[str], rows: Rows) -> list[list[object]]:
    table = [list(map(_workbook_value, row)) for row in chain([header], rows)]
    if len(table) > limits.MAX_SHEET_ROWS:
        raise InputError(
            f"{os.fsdecode(path)}: a sheet holds {limits.MAX_SHEET_ROWS:,} rows at most; use CSV"
        )
    for cell in chain.from_iterable(table):
        if isinstance(cell, str) and len(cell) > _LONGEST_CELL:
            raise InputError(f"{os.fsdecode(path)}: {excerpt(cell)!r} is too long for a workbook's cell")
    return table


def _workbook_value(cell: object) -> object:
    text = cell_text(cell)
    if isinstance(cell, bool | Interval | Fuzzy) or not isinstance(cell, int | Fraction | float):
        return _NOT_FOR_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text) or None
    digits = text.lstrip("-0.").replace(".", "")
    if isinstance(cell, float):
        return cell if text[-1].isdigit() else text
    if "/" in text or len(digits) > _SPREADSHEET_DIGITS or len(text) > 100:
        return text
    return cell if isinstance(cell, int) else float(cell)


def _add_sheet(sheet: Any, table: list[list[object]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def as_text(text: object, bold: bool = False) -> Any:
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = "s"
        # The prefix keeps it text even after someone edits the cell.
        cell.quotePrefix = bool(GUARDED.match(str(text)))
        if bold:
            cell.font = Font(bold=True)
        return cell

    for column in range(len(table[0])):
        longest = max(len(str(row[column])) for row in table[:200] if column < len(row))
        sheet.column_dimensions[get_column_letter(column + 1)].width = min(max(longest + 2, 10), 60)
    sheet.freeze_panes = "A2"
    sheet.append([heading and as_text(heading, bold=True) for heading in table[0]])
    for row in table[1:]:
        sheet.append(
            [as_text(cell) if isinstance(cell, str) and GUARDED.match(cell) else cell for cell in row]
        )
