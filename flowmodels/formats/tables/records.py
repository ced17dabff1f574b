"""Lists of objects, as JSON and the formats for graphs hold them, seen as columns."""

from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from typing import Any

from flowmodels.formats.files.source import Origin, Place
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.numerals import Stored


class Records(Columns):
    is_about_flow = is_numbered = False

    def __init__(
        self,
        origin: Origin,
        records: Sequence[Mapping[str, Any]],
        line: Callable[[int], Place],
        noun: str = "attribute",
    ) -> None:
        self.origin, self._records, self._line, self.noun = origin, records, line, noun
        self.headings = list(dict.fromkeys(chain.from_iterable(records)))

    def __len__(self) -> int:
        return len(self._records)

    def line(self, row: int) -> Place:
        return self._line(row)

    def filled(self) -> set[int]:
        return {column for column, key in enumerate(self.headings) if not is_remark(key)}

    def values(self, column: int) -> list[Any]:
        key = self.headings[column]
        return [record.get(key) for record in self._records]

    def cells(self, column: int) -> list[str]:
        return [value if isinstance(value, str) else _as_cell(value) for value in self.values(column)]

    def names(self, column: int, field: str) -> list[str]:
        values = self.values(column)
        if None in values:
            raise self.error(f"the {field} is missing", values.index(None))
        for row, value in enumerate(values):
            if isinstance(value, dict | bool):
                raise self.error(f"the {field} must be text or a number", row)
        return list(map(node_name, values))


def is_remark(key: str) -> bool:
    return key.startswith(("_", "$", "#")) or key in ("key", "comment", "description")


def node_name(value: Any) -> str:
    """NetworkX saves the node (0, 1) as a list."""
    return f"({', '.join(map(node_name, value))})" if isinstance(value, list) else str(value)


def _as_cell(value: Any) -> str:
    if isinstance(value, list):
        return "[" + "; ".join(map(_as_point, value)) + "]"
    return "" if value is None else str(value)


def _as_point(value: Any) -> str:
    """Once inside brackets, a stored 1.125 must still not pass for a thousand."""
    return (
        f"{value}e0"
        if isinstance(value, Stored) and value[-4:-3] == "." and value[-3:].isdecimal()
        else _as_cell(value)
    )
