"""Excel workbooks into tables."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import closing
from decimal import Decimal
from itertools import repeat
from typing import Any

from flowmodels.core.errors import InputError
from flowmodels.core.text import excerpt
from flowmodels.formats.files import limits
from flowmodels.formats.files.source import Origin, require_size
from flowmodels.formats.tables.columns import UNCALCULATED
from flowmodels.formats.tables.headings import Vocabulary
from flowmodels.formats.tables.numerals import Stored
from flowmodels.formats.tables.splitting import GUARDED, clean
from flowmodels.formats.tables.table import Table

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2}|FFF[EF])_")


def read_sheets(origin: Origin, data: bytes) -> dict[str, Table]:
    """Every sheet that holds something, by title."""
    try:
        with warnings.catch_warnings():
            # They concern styles and extensions, which we do not read.
            warnings.simplefilter("ignore")
            sheets = dict(_sheets(origin, data, has_formulas=_inspect(origin, data)))
    except (InputError, MemoryError):
        raise
    except Exception as error:
        # A damaged workbook surfaces as almost any exception from zipfile, zlib, XML or openpyxl.
        raise origin.error(f"is not a workbook that can be read ({excerpt(str(error), 80)})") from None
    if not sheets:
        raise origin.error("the workbook is empty")
    return sheets


def _inspect(origin: Origin, data: bytes) -> bool:
    """Refuse what would swell in memory, and tell whether there are formulas."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        unpacked = sum(part.file_size for part in parts)
        require_size(origin, unpacked, limits.MAX_DOCUMENT_BYTES, "an unpacked workbook")
        if not any(part.filename.endswith("workbook.xml") for part in parts):
            raise origin.error("is an archive but no .xlsx workbook; unpack it, or save it as .xlsx or CSV")
        has_formulas = False
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise origin.error("is packed in a way that workbooks are not")
            with archive.open(part) as stream:
                content = stream.read(part.file_size)
            if b"<!ENTITY" in content.replace(b"\0", b""):
                raise origin.error("declares XML entities, which workbooks do not")
            has_formulas |= _FORMULA.search(content) is not None
        return has_formulas


def _sheets(origin: Origin, data: bytes, has_formulas: bool) -> Iterator[tuple[str, Table]]:
    from openpyxl import load_workbook

    def opened(data_only: bool) -> Any:
        return closing(load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False))

    room = limits.MAX_WORKBOOK_CELLS
    with opened(data_only=True) as book, opened(data_only=False) if has_formulas else closing(book) as typed:
        for sheet in book.worksheets:
            table = Table(origin.sheet(sheet.title), [], [])
            formulas = _rows(typed[sheet.title]) if has_formulas else repeat(())
            for number, (row, as_typed) in enumerate(zip(_rows(sheet), formulas, strict=False), 1):
                room -= len(row) + 1
                if room < 0 or number > limits.MAX_SHEET_ROWS:
                    raise table.origin.error(
                        f"is too large: the limits are {limits.MAX_SHEET_ROWS:,} rows in a sheet "
                        f"and {limits.MAX_WORKBOOK_CELLS:,} cells in all"
                    )
                if any(cells := _row_text(row, as_typed)):
                    table.rows.append(cells)
                    table.lines.append(number)
            if table.rows:
                yield sheet.title, table


def _rows(sheet: Any) -> Any:
    # The size that a sheet declares is often wrong.
    sheet.reset_dimensions()
    return sheet.iter_rows()


def _row_text(row: Any, as_typed: Any) -> list[str]:
    cells = ["" if cell.value is None else _text(cell) for cell in row]
    for column, typed in enumerate(as_typed):
        # Left empty, it would pass for a default. A formula that gave "" has the type "str".
        if typed.data_type == "f" and row[column].value is None and row[column].data_type == "n":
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
            raise origin.error(f"has no sheet {wanted!r} with data; choose {_listed(list(sheets))}")
    elif len(sheets) > 1 and vocabulary is not None:
        merit = {title: min(_header_fields(table, vocabulary), 3) for title, table in sheets.items()}
        titles = [title for title in sheets if merit[title] == max(merit.values())]
    if len(titles) > 1:
        raise origin.error(f"the data may be on sheet {_listed(titles)}; say which with --sheet")
    return titles[0]


def _header_fields(table: Table, vocabulary: Vocabulary) -> int:
    header = table.find_header(vocabulary)
    return 0 if header is None else len(vocabulary.fields(table.rows[header]))


def _listed(titles: list[str]) -> str:
    return " or ".join(map(repr, titles[:10]))
