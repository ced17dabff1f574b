"""A CSV file that gains rows as items finish, and tells a later run which are done."""

import codecs
import csv
import hashlib
import io
import os
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from flowmodels.core.errors import InputError
from flowmodels.formats.files.output import write_atomically
from flowmodels.formats.files.source import extension_of, reason_for
from flowmodels.formats.tables.saving import csv_row, delimiter_for, with_byte_order_mark
from flowmodels.formats.tables.splitting import unguard

Row: TypeAlias = dict[str, str]

_DIGITS = 12


def key_of(*parts: object) -> str:
    """Stands for an item's input and options. The letter keeps a spreadsheet from reading it as a number."""
    return key_of_text(repr(parts))


def key_of_text(text: str) -> str:
    return "k" + hashlib.sha256(text.encode(errors="replace")).hexdigest()[:_DIGITS]


def digest_of(path: str) -> str | None:
    if not os.path.isfile(path):
        return None
    try:
        with open(path, "rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return None


class Journal:
    """The first column names the item. Its key ends its last row: rows that no key follows are unfinished."""

    def __init__(self, path: str | None, columns: Sequence[str]) -> None:
        self.path, self.header = path, [*columns, "key"]
        self.delimiter = delimiter_for(path or "")
        self.items: dict[str, list[Row]] = {}
        if path is None:
            return
        if extension_of(path) in (".xlsx", ".json") or (os.path.exists(path) and not os.path.isfile(path)):
            raise InputError(f"{path}: rows are written as they finish, which needs a CSV file")
        if os.path.exists(path):
            self._read(path)
        self.rewrite()

    def has(self, name: str, key: str) -> bool:
        return name in self.items and self.items[name][-1]["key"] == key

    def add(self, rows: Sequence[Row], key: str) -> None:
        """Of one item. Should it be there already, the later rows are the ones that count."""
        rows = [*rows[:-1], rows[-1] | {"key": key}]
        self.items[rows[0][self.header[0]]] = rows
        if self.path is not None:
            with open(self.path, "ab") as stream:
                stream.write(self.text(rows).encode(errors="replace"))

    def text(self, rows: Iterable[Row]) -> str:
        return "".join(
            csv_row((row.get(column, "") for column in self.header), self.delimiter) for row in rows
        )

    def rewrite(self, order: Iterable[str] = ()) -> None:
        """Each item once, with those in `order` first."""
        names = [name for name in dict.fromkeys([*order, *self.items]) if name in self.items]
        if self.path is not None:
            text = csv_row(self.header, self.delimiter) + self.text(
                row for name in names for row in self.items[name]
            )
            write_atomically(self.path, with_byte_order_mark(text).encode(errors="replace"))

    def _read(self, path: str) -> None:
        try:
            with open(path, "rb") as stream:
                data = stream.read().removeprefix(codecs.BOM_UTF8)
            lines = io.StringIO(data.decode(errors="replace"), newline="")
            # Whatever the file's name, its header shows how it was written.
            delimiter = "\t" if data.startswith(f"{self.header[0]}\t".encode()) else ","
            header, *records = list(csv.reader(lines, delimiter=delimiter)) or [self.header]
        except (OSError, csv.Error) as error:
            raise InputError(f"{path}: cannot be resumed: {reason_for(error)}") from None
        if header != self.header:
            raise InputError(
                f"{path}: exists, and is not from a run like this one; remove it or choose another name"
            )
        rows: list[Row] = []
        for record in records:
            rows.append(dict(zip(header, map(unguard, record), strict=False)))
            if len(record) == len(header) and len(record[-1]) == 1 + _DIGITS:
                name = rows[-1][header[0]]
                self.items[name], rows = [row for row in rows if row.get(header[0]) == name], []
