"""Excel workbooks into tables."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import repeat
from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.core.text import excerpt, listed
from flowmodels.formats.files import limits
from flowmodels.formats.files.source import Origin, require_size
from flowmodels.formats.tables.columns import UNCALCULATED
from flowmodels.formats.tables.headings import Vocabulary
from flowmodels.formats.tables.numerals import Stored, looks_numeric
from flowmodels.formats.tables.splitting import GUARDED, clean
from flowmodels.formats.tables.table import Table

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)""")
# Programs that cannot calculate store 0 for each formula, and ask the spreadsheet to calculate on opening.
_CALCULATE_ON_OPENING = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")
_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2}|FFF[EF])_")


@dataclass
class _Contents:
    """What openpyxl's quick reader does not tell. `merged` has the ranges in each part of the archive."""

    has_formulas: bool = False
    is_uncalculated: bool = False
    merged: dict[str, list[bytes]] = field(default_factory=dict)


def read_sheets(origin: Origin, data: bytes) -> dict[str, Table]:
    """Every sheet that holds something, by title."""
    try:
        with warnings.catch_warnings():
            # They concern styles and extensions, which we do not read.
            warnings.simplefilter("ignore")
            sheets = dict(_sheets(origin, data, _inspect(origin, data)))
    except (InputError, MemoryError):
        raise
    except Exception as error:
        # A damaged workbook surfaces as almost any exception from zipfile, zlib, XML or openpyxl.
        raise origin.error(f"this is not a workbook that can be read ({excerpt(str(error), 80)})") from None
    if not sheets:
        raise origin.error("the workbook is empty")
    return sheets


def _inspect(origin: Origin, data: bytes) -> _Contents:
    """Refuses what would swell in memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        unpacked = sum(part.file_size for part in parts)
        require_size(origin, unpacked, limits.MAX_DOCUMENT_BYTES, "an unpacked workbook")
        if not any(part.filename.endswith("workbook.xml") for part in parts):
            raise origin.error("this archive is not a workbook; unpack it, or save it as .xlsx or CSV")
        found = _Contents()
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise origin.error("this is not a workbook, because it is compressed in another way")
            with archive.open(part) as stream:
                content = stream.read(part.file_size)
            if b"<!ENTITY" in content.replace(b"\0", b""):
                raise origin.error("this is not a workbook, because it declares XML entities")
            found.has_formulas |= _FORMULA.search(content) is not None
            found.is_uncalculated |= _CALCULATE_ON_OPENING.search(content) is not None
            found.merged[part.filename] = _MERGED.findall(content)
        return found


def _sheets(origin: Origin, data: bytes, contents: _Contents) -> Iterator[tuple[str, Table]]:
    from openpyxl import load_workbook

    def opened(data_only: bool) -> Any:
        return closing(load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False))

    cells_left, has_formulas = limits.MAX_WORKBOOK_CELLS, contents.has_formulas
    with opened(data_only=True) as book, opened(data_only=False) if has_formulas else closing(book) as typed:
        for sheet in book.worksheets:
            table = Table(origin.sheet(sheet.title), [], [])
            formulas = _rows(typed[sheet.title]) if has_formulas else repeat(())
            for number, (row, as_typed) in enumerate(zip(_rows(sheet), formulas, strict=False), 1):
                cells_left -= len(row) + 1
                if cells_left < 0 or number > limits.MAX_SHEET_ROWS:
                    raise table.origin.error(
                        f"too much data: the limits are {limits.MAX_SHEET_ROWS:,} rows in a sheet "
                        f"and {limits.MAX_WORKBOOK_CELLS:,} cells in all"
                    )
                if any(cells := _row_text(row, as_typed, contents.is_uncalculated)):
                    table.rows.append(cells)
                    table.lines.append(number)
            if table.rows:
                _fill_merged(table, contents.merged.get(sheet._worksheet_path, ()))
                yield sheet.title, table


def _fill_merged(table: Table, ranges: Iterable[bytes]) -> None:
    """Only the first cell of a merged range holds the value, which is meant for each row and column."""
    from openpyxl.utils import range_boundaries

    cells_left = limits.MAX_WORKBOOK_CELLS
    for merged in ranges:
        left, top, right, bottom = range_boundaries(merged.decode())
        first, last = bisect_left(table.lines, top), bisect_right(table.lines, bottom)
        if table.lines[first : first + 1] != [top] or not any(table.rows[first][left - 1 : left]):
            continue
        value = table.rows[first][left - 1]
        # Text across columns is a title or mere layout, unless it heads several columns of data.
        below = table.rows[last][left:right] if last < len(table) else []
        is_heading = sum(map(bool, table.rows[first])) > 2 and any(below)
        stop = min(right, limits.MAX_COLUMNS) if is_heading or looks_numeric(value) else left
        if (cells_left := cells_left - (last - first) * stop) < 0:
            raise table.origin.error("the sheet has too many merged cells")
        for row in table.rows[first:last]:
            row += [""] * (stop - len(row))
            row[left - 1 : stop] = [value] * (stop - left + 1)
        if looks_numeric(value) and (last > first + 1 or stop > left):
            table.origin.note(
                f"the merged cells {merged.decode()} each count as {excerpt(value)}, not as a total"
            )


def _rows(sheet: Any) -> Any:
    # The size that a sheet declares is often wrong.
    sheet.reset_dimensions()
    return sheet.iter_rows()


def _row_text(row: Any, as_typed: Any, is_uncalculated: bool) -> list[str]:
    cells = ["" if cell.value is None else _text(cell) for cell in row]
    for column, typed in enumerate(as_typed):
        # Left empty, it would pass for a default. A formula that gave "" has the type "str".
        saved = row[column] if typed.data_type == "f" else None
        if (
            saved
            and saved.data_type == "n"
            and (saved.value is None or (is_uncalculated and saved.value == 0))
        ):
            cells[column] = UNCALCULATED
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, str):
        text = clean(_ESCAPE.sub(lambda match: chr(int(match[1], 16)), value))
        # Text that is marked as such gets the guard that it would have in CSV.
        return (
            "'" + text if GUARDED.match(text) and (cell.style_array.quotePrefix or text[0] == "'") else text
        )
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).removesuffix(" 00:00:00")
    # Spreadsheets show 15 digits: the rest is the noise of their arithmetic.
    numeral = str(value) if isinstance(value, int) else f"{value:.15g}"
    style = cell.number_format or ""
    if style.endswith("%") and not style.endswith("\\%"):
        return Stored(f"{Decimal(numeral).scaleb(2):f}%")
    return Stored(numeral.zfill(len(style)) if set(style) == {"0"} and numeral.isdecimal() else numeral)


def choose_sheet(
    origin: Origin, sheets: Mapping[str, Table], wanted: str | None, vocabulary: Vocabulary | None
) -> str:
    """The sheet asked for, the only one, or the one whose header names the most fields."""
    titles = list(sheets)
    if wanted is not None:
        titles = [title for title in sheets if title.strip().casefold() == str(wanted).strip().casefold()]
        if not titles:
            raise origin.error(f"there is no sheet {wanted!r} with data; choose {_either(sheets)}")
    elif len(sheets) > 1 and vocabulary is not None:
        merit = {title: min(_header_fields(table, vocabulary), 3) for title, table in sheets.items()}
        titles = [title for title in sheets if merit[title] == max(merit.values())]
    if len(titles) > 1:
        raise origin.error(f"the data may be on sheet {_either(titles)}; say which with --sheet")
    return titles[0]


def _either(titles: Iterable[str]) -> str:
    return listed(list(map(repr, titles)), word="or")


def _header_fields(table: Table, vocabulary: Vocabulary) -> int:
    header = table.find_header(vocabulary)
    return 0 if header is None else len(vocabulary.fields(table.rows[header]))
