"""Tables as an Excel workbook, in which text stays text and no number is rounded."""

import io
import re
from collections.abc import Mapping
from fractions import Fraction
from itertools import chain
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from flowmodels.core.errors import InputError
from flowmodels.core.text import excerpt
from flowmodels.formats.files import limits
from flowmodels.formats.tables.cell_text import Rows, cell_text
from flowmodels.formats.tables.splitting import GUARDED

# A workbook spells what XML cannot hold as _x001B_, and so must escape text that looks like that.
_NOT_FOR_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_LONGEST_CELL = 32_767
_SPREADSHEET_DIGITS = 15


def workbook_bytes(name: str, sheets: Mapping[str, Rows]) -> bytes:
    """The first row of each sheet is its header. `name` is the file's, for messages."""
    # Whatever can be refused is refused first: openpyxl does not tidy up after a half-written sheet.
    values = {title: _sheet_values(name, rows) for title, rows in sheets.items()}
    book = Workbook(write_only=True)
    for title, table in values.items():
        _add_sheet(book.create_sheet(title), table)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _sheet_values(name: str, rows: Rows) -> list[list[object]]:
    table = [list(map(_workbook_value, row)) for row in rows]
    if len(table) > limits.MAX_SHEET_ROWS:
        raise InputError(f"{name}: a sheet holds {limits.MAX_SHEET_ROWS:,} rows at most; use CSV")
    for cell in chain.from_iterable(table):
        if isinstance(cell, str) and len(cell) > _LONGEST_CELL:
            raise InputError(f"{name}: {excerpt(cell)!r} is too long for a workbook's cell")
    return table


def _workbook_value(cell: object) -> object:
    text = cell_text(cell)
    if isinstance(cell, bool) or not isinstance(cell, int | Fraction | float):
        return _NOT_FOR_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text) or None
    digits = text.lstrip("-0.").replace(".", "")
    if isinstance(cell, float):
        return cell if text[-1].isdigit() else text
    if "/" in text or len(digits) > _SPREADSHEET_DIGITS or len(text) > 100:
        return text
    return cell if isinstance(cell, int) else float(cell)


def _add_sheet(sheet: Any, table: list[list[object]]) -> None:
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
