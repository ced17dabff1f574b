"""Writing files whole or not at all, and tables in which text stays text."""

import os
import re
import stat
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain

from flowmodels.core.errors import InputError
from flowmodels.formats.source import FilePath, extension_of, name_of, reason_for
from flowmodels.formats.splitting import GUARDED
from flowmodels.formats.written import Rows, cell_text

_NEEDS_QUOTES = re.compile(r'[",;|\t\n\r]|^[\[(<{]|^\s|\s$')
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(?:[./][0-9]+)?")


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """A reader of `path` sees the old file or the new one, never part of either. Text is UTF-8."""
    name = name_of(path)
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
        raise InputError(f"{name}: cannot be written: {reason}") from None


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
    from flowmodels.formats.write_workbook import workbook_bytes

    tables = {title: chain([header], rows) for title, (header, rows) in sheets.items()}
    write_atomically(path, workbook_bytes(name_of(path), tables))
