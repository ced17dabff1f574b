"""Saving tables in which text stays text."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

from flowmodels.formats.files.output import write_atomically
from flowmodels.formats.files.source import FilePath, extension_of, name_of
from flowmodels.formats.tables.cell_text import Rows, cell_text
from flowmodels.formats.tables.splitting import GUARDED

_NEEDS_QUOTES = re.compile(r'[",;|\t\n\r]|^[\[(<{]|^\s|\s$')
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(?:[./][0-9]+)?")


def csv_cell(cell: object, delimiter: str = ",") -> str:
    """What a spreadsheet would run gets an apostrophe before it, which our readers take off again."""
    text = cell_text(cell)
    if GUARDED.match(text.lstrip()) and not _NEGATIVE_NUMBER.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) or delimiter in text else text


def csv_row(cells: Iterable[object], delimiter: str = ",") -> str:
    """One line of CSV, with its line feed."""
    return delimiter.join([csv_cell(cell, delimiter) for cell in cells]) + "\n"


def delimiter_for(path: FilePath) -> str:
    return "\t" if extension_of(path) == ".tsv" else ","


def with_byte_order_mark(text: str) -> str:
    """Excel takes CSV for UTF-8 only if it starts so."""
    return text if text.isascii() else "\ufeff" + text


def write_table(path: FilePath, header: Sequence[str], rows: Rows) -> None:
    """As a workbook if `path` ends in .xlsx, with tabs if in .tsv, and else as CSV."""
    if extension_of(path) == ".xlsx":
        write_workbook(path, {"Table": (header, rows)})
        return
    delimiter = delimiter_for(path)
    text = "".join(csv_row(row, delimiter) for row in chain([header], rows))
    write_atomically(path, with_byte_order_mark(text))


def write_workbook(path: FilePath, sheets: Mapping[str, tuple[Sequence[str], Rows]]) -> None:
    """`sheets` maps each title to a header and rows. A number that a float would round is written as text."""
    from flowmodels.formats.tables.sheet_writer import workbook_bytes

    tables = {title: chain([header], rows) for title, (header, rows) in sheets.items()}
    write_atomically(path, workbook_bytes(name_of(path), tables))
