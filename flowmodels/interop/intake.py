"""A graph's attributes or a DataFrame's columns as a table, for the intake that files go through."""

import difflib
import math
import warnings
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Number as AnyNumber
from typing import Any, TypeAlias

import numpy as np

from flowmodels.core.columns import bounds_column
from flowmodels.core.errors import EntryError, InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.uncertain import Bounds, Fuzzy, Interval, as_bounds
from flowmodels.core.vector import Array
from flowmodels.formats.files.source import Origin, Place
from flowmodels.formats.intake.arcs.reader import read_arc_list
from flowmodels.formats.intake.column_choice import IGNORE, Fields
from flowmodels.formats.intake.commodities.matching import with_costs_matched
from flowmodels.formats.intake.vocabulary import ARC_WORDS, NODE_WORDS, WEIGHTS
from flowmodels.formats.options import Options
from flowmodels.formats.tables.columns import Columns
from flowmodels.formats.tables.headings import spellings
from flowmodels.formats.tables.numerals import Numerals, looks_numeric
from flowmodels.interop.given import ENDS, Table

Ends: TypeAlias = tuple[Sequence[Hashable], Array, Array]

_KEYWORDS = {
    **{field: field for field in ("capacity", "lower", "gain", "cost", "supply", "demand", IGNORE)},
    "from": "tail",
    "to": "head",
    **{field: field.replace("-", "_") for field in ("node-capacity", "fixed-cost", "min-if-used")},
}


@dataclass(frozen=True)
class Entries(Origin):
    """Stands where a file would. The `unit` is "arc" or "node", and `describe` names one by its position."""

    describe: Callable[[int], str] = str

    def error(self, cause: str, line: Place = None) -> InputError:
        if isinstance(line, int):
            return EntryError(self.describe(line), cause, self.unit, line)
        return super().error(cause)

    def placed(self, text: str, line: Place = None) -> str:
        return f"{self.describe(line) if isinstance(line, int) else self.name}: {text}"


class Values(Columns):
    """Columns of Python values by their keys, with `None` for what is missing. Numbers never become text."""

    is_about_flow = notes_all_unused = False

    def __init__(self, origin: Entries, columns: Mapping[Hashable, Any], size: int, noun: str) -> None:
        self.origin, self.noun, self._size = origin, noun, size
        self.keys, self.columns = list(columns), list(columns.values())
        self.headings: list[str] = list(map(str, self.keys))
        self.chosen: Fields = {}

    def __len__(self) -> int:
        return self._size

    def line(self, row: int) -> int:
        return row

    def filled(self) -> set[int]:
        return set(range(len(self.keys)))

    def cells(self, column: int) -> list[str]:
        return ["" if value is None else str(value) for value in self.columns[column]]

    def entries(self, column: int) -> Sequence[object]:
        return list(self.columns[column])

    def labels(self, column: int) -> list[Hashable]:
        values = self.columns[column]
        return list(values.tolist() if isinstance(values, np.ndarray) else values)

    def samples(self, column: int) -> list[str]:
        return []

    def holds_numbers(self, column: int) -> bool:
        values = self.columns[column]
        if isinstance(values, np.ndarray) and values.dtype != object:
            return values.dtype.kind in "iuf"
        # One value of each type, and each text once: a large graph repeats them.
        if any(map(_is_number, dict(zip(map(type, values), values, strict=True)).values())):
            return True
        return any(map(looks_numeric, set(self.cells(column))))

    def holds_quantities(self, column: int) -> bool:
        return self.holds_numbers(column) or super().holds_quantities(column)

    def bounds(self, column: int, field: str, numerals: Numerals, default: Number | None = None) -> Bounds:
        values = self.columns[column]
        if default is not None and (not isinstance(values, np.ndarray) or values.dtype == object):
            values = [default if value is None else value for value in values]

        def blame(row: int, cause: str) -> EntryError:
            return EntryError(self.origin.placed("", row).removesuffix(": "), cause, self.origin.unit, row)

        return bounds_column(values, len(self), field, blame)

    def title(self, column: int) -> str:
        return repr(self.keys[column])

    def advice(self, **fields: int | list[int]) -> str:
        return " and ".join(self._advice(field, columns) for field, columns in fields.items())

    def _advice(self, field: str, columns: int | list[int]) -> str:
        keys = self.keys[columns] if isinstance(columns, int) else [self.keys[column] for column in columns]
        return f"{_KEYWORDS[field]}={keys!r}" if field in _KEYWORDS else f"the name {field!r} to it"

    def add(self, field: str, values: Any) -> None:
        """A column that the caller supplies."""
        self.chosen[field] = [len(self.keys)]
        self.keys.append(object())
        self.headings.append("")
        self.columns.append(values)

    def choose_all(
        self, asked: Mapping[str, Any], defaults: Mapping[str, str], carried: Mapping[str, bool]
    ) -> None:
        """An argument left at its default takes the key of that name, or else any usual heading."""
        left = [
            field for field, names in asked.items() if isinstance(names, str) and names == defaults[field]
        ]
        for field, names in asked.items():
            if field not in left:
                self.choose(field, names)
        self.ignore_carried(carried)
        taken = {column for columns in self.chosen.values() for column in columns}
        for field in left:
            if defaults[field] in self.keys and (column := self.keys.index(defaults[field])) not in taken:
                self.chosen[field] = [column]

    def choose(self, field: str, names: Any) -> None:
        """A key, a list of them, `None` for none, or one number for every row."""
        if field not in ENDS and self._is_constant(names):
            self.choose(field, None)
            self.add(field, [names] * len(self))
            return
        self.chosen[field] = [self._column(field, name) for name in listed_keys(names)]
        # The caller has said which it is, so the others are no surprise, and its own heading settles nothing.
        vocabulary = ARC_WORDS if self.origin.unit == "arc" else NODE_WORDS
        self.ignore(vocabulary.fields(self.headings).get(field.removeprefix("node-"), ()))
        if field == "cost" and names is None:
            self.ignore([n for n, text in enumerate(self.headings) if text.startswith("cost:")])
        if field == "cost":
            self.ignore([column for column, text in enumerate(self.headings) if text in WEIGHTS])
        if field == "gain":
            for column in self.chosen[field]:
                self.headings[column] = field

    def ignore(self, columns: Sequence[int]) -> None:
        self.chosen.setdefault(IGNORE, []).extend(columns)

    def ignore_keys(self, keys: Sequence[Hashable]) -> None:
        self.ignore([self.keys.index(key) for key in keys if key in self.keys])

    def ignore_carried(self, carried: Mapping[str, bool]) -> None:
        """The columns that only came along with an earlier result. Some might be mistaken for its data."""
        taken = {column for columns in self.chosen.values() for column in columns}
        left = [n for n, text in enumerate(self.headings) if text in carried and n not in taken]
        self.ignore(left)
        if noted := [column for column in left if carried[self.headings[column]]]:
            self.origin.note(
                f"{self.named(*noted)} only came along with an earlier result, and will not be read"
            )

    def arc_table(self, columns: Mapping[Hashable, Any], network: Network, **frame: Any) -> Table:
        """After `read_arcs`: these copies of the columns, with what each was read as."""
        fields: dict[Hashable, str] = {}
        converted: set[Hashable] = set()
        for field, found in self.read_as.items():
            name = field.replace("-", "_") if field in ("fixed-cost", "min-if-used", "bounds-at") else field
            fields |= {self.keys[column]: name for column in found if self.keys[column] in columns}
            if len(found) > 1 or (field == "gain" and self._are_percentages(found[0], network)):
                converted |= {self.keys[column] for column in found}
        return Table(columns, fields, frozenset(converted & columns.keys()), **frame)

    def _are_percentages(self, column: int, network: Network) -> bool:
        return self.bounds(column, "gain", Numerals(), 1) != as_bounds(network.gain)[: len(self)]

    def _is_constant(self, name: Any) -> bool:
        """Where columns are numbered, a whole number names one of them."""
        is_numbered = any(isinstance(key, int | np.integer) for key in self.keys)
        return _is_number(name) and not (is_numbered and isinstance(name, int | np.integer))

    def _column(self, field: str, name: Any) -> int:
        if not isinstance(name, Hashable):
            raise self.origin.error(
                f"the {field} must be the name of one {self.noun}, or one number, not {type(name).__name__}"
            )
        if name in self.keys:
            return self.keys.index(name)
        texts = [key for key in self.keys if isinstance(key, str)]
        cause = f"the {self.origin.unit}s have no {name!r} to give the {field}"
        if close := difflib.get_close_matches(str(name), texts, n=1):
            raise self.origin.error(
                f"{cause}; did you mean {self.advice(**{field: self.keys.index(close[0])})}?"
            )
        raise self.origin.error(f"{cause}; they have {texts[:12] or 'nothing'}")


def _is_number(value: Any) -> bool:
    return isinstance(value, AnyNumber | Interval | Fuzzy) and not isinstance(value, bool)


def listed_keys(names: Any) -> list[Hashable]:
    return [] if names is None else names if isinstance(names, list) else [names]


def ignored_keys(ignore: Any, present: Collection[Hashable], noun: str) -> list[Hashable]:
    """One key or any collection of them. A misspelt one would leave its column in use."""
    is_one = isinstance(ignore, str) or not isinstance(ignore, Iterable)
    keys = (
        listed_keys(ignore) if is_one or (isinstance(ignore, tuple) and ignore in present) else list(ignore)
    )
    for key in keys:
        if key not in present:
            raise InputError(f"ignore names {key!r}, but there is no such {noun}")
    return keys


def read_arcs(table: Values, options: Options, *, states_supplies: bool) -> Network:
    """As in NetworkX, a weight is a cost. With neither capacities nor supplies it may be meant otherwise."""
    # In Python no number stands for another, as -1 may in a file.
    network = read_arc_list(table, replace(options, weight_is_cost=True, unlimited=math.inf), table.chosen)
    if "max-flow" in network.doubts and not states_supplies:
        weight = next(n for n, text in enumerate(table.headings) if set(spellings(text)) & set(WEIGHTS))
        raise table.origin.error(
            f"there is no 'capacity'; if {table.title(weight)} is the capacity, give "
            f"{table.advice(capacity=weight)}; if it is the cost, and there are no limits, give "
            f"{table.advice(cost=weight)}"
        )
    return network


def with_notes(network: Network, origin: Origin) -> Network:
    network = with_costs_matched(network)
    for note in origin.notes:
        warnings.warn(note, stacklevel=3)
    return network.altered(notes=tuple(origin.notes))
