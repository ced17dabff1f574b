"""A DataFrame of arcs, nodes or commodities as a table for the intake."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Array
from flowmodels.formats.files.source import Origin
from flowmodels.formats.intake.arcs.directions import DIRECTION_FIELDS
from flowmodels.formats.intake.column_choice import IGNORE
from flowmodels.formats.intake.vocabulary import (
    ARC_WORDS,
    COMMODITY_WORDS,
    END_PAIRS,
    LEADING_WORDS,
)
from flowmodels.formats.tables.headings import first_word, spellings
from flowmodels.formats.tables.numerals import Numerals
from flowmodels.interop.arrays import needing
from flowmodels.interop.given import ENDS, OURS, Table
from flowmodels.interop.intake import Ends, Entries, Values


class ArcRows(Values):
    """An index with the arcs' ends counts as columns."""

    def __init__(self, frame: Any, named: Sequence[Any]) -> None:
        self.series = {name: frame[name] for name in frame.columns}
        self._index, self._ends = frame.index, [0, 0]
        origin = Entries("the DataFrame", unit="arc", describe=self._describe)
        self.levels = _end_levels(frame, named, origin)
        for key, level in self.levels.items():
            self.series[key] = frame.index.get_level_values(level).to_series()
        columns = {name: _values(column) for name, column in self.series.items()}
        super().__init__(origin, columns, len(frame), "column")

    def kept(self, frame: Any, network: Network) -> Table:
        keys = {field: self.keys[found[0]] for field, found in self.read_as.items() if field in ENDS}
        levels = {field: self.levels[key] for field, key in keys.items() if key in self.levels}
        return self.arc_table(copied(frame), network, index=frame.index.copy(), levels=levels)

    def choose_direction(self, undirected: Any) -> None:
        for field in DIRECTION_FIELDS:
            self.choose(field, None)
        if not isinstance(undirected, bool | np.bool_):
            self.choose("two-way", [undirected])
            if not self.series[undirected].isin([True, False]).all():
                raise InputError(f"the column {undirected!r} must hold only True and False")
            if ARC_WORDS.field(str(undirected)) in ("one-way", "directed"):
                raise InputError(
                    f"in the column {undirected!r}, True is one way: it is read so without being named"
                )

    def _describe(self, row: int) -> str:
        tail, head = (self.columns[column][row] for column in self._ends)
        return f"row {self._index[row]} ({tail} → {head})"

    def _filled(self, column: int, wanted: str) -> Any:
        series = self.series[self.keys[column]]
        if (empty := series.isna().to_numpy()).any():
            row = self._index[np.argmax(empty)]
            raise InputError(f"row {row}: the column {self.title(column)} is empty, but needs {wanted}")
        return series

    def ends(self, tail: int, head: int) -> Ends:
        import pandas

        self._ends = [tail, head]
        sides = [self._filled(column, "a node") for column in self._ends]
        same = sides[0].dtype == sides[1].dtype
        ends = np.column_stack([side.to_numpy(dtype=None if same else object) for side in sides])
        try:
            positions, nodes = pandas.factorize(ends.ravel())
        except TypeError as error:
            raise InputError(f"a node's name must be hashable, such as text or a number: {error}") from None
        return pandas.Index(nodes, tupleize_cols=False).tolist(), positions[::2], positions[1::2]

    def bounds(self, column: int, field: str, numerals: Numerals, default: Number | None = None) -> Bounds:
        if default is None and self.keys[column] in self.series:
            self._filled(column, "a number (for no limit, use math.inf)")
        return super().bounds(column, field, numerals, default)


def _end_levels(frame: Any, named: Sequence[Any], origin: Origin) -> dict[Hashable, int]:
    """The levels of the index that hold ends of arcs, under the keys that they are read by."""
    names = frame.index.names
    levels: dict[Hashable, int] = {
        name: level
        for level, name in enumerate(names)
        if name is not None and (name in named or _end_named(name)) and name not in frame.columns
    }
    headings = {form for name in frame.columns for form in spellings(str(name))}
    has_ends = any(_end_named(name) or name in named for name in frame.columns)
    if len(names) != 2 or len(levels) == 2 or has_ends or any(set(pair) <= headings for pair in END_PAIRS):
        return levels
    if levels:
        ((name, level),) = levels.items()
        is_tail = name == named[0] or (name != named[1] and _end_named(name) == "from")
        return levels | {ENDS[is_tail]: 1 - level}
    if None not in names:
        origin.note(f"the index is read as the arcs, from {names[0]!r} to {names[1]!r}")
    return {"from": 0, "to": 1}


def _end_named(name: Hashable) -> str | None:
    field = ARC_WORDS.field(str(name)) or LEADING_WORDS.get(first_word(str(name)))
    return field if field in ENDS else None


def copied(frame: Any) -> dict[Hashable, Any]:
    """Without the prices and rates of an earlier result, which would not be those of the next."""
    stale = frame.attrs.get(OURS, {}).get("answers", ())
    return {name: column for name, column in frame.copy().items() if name not in stale}


class SideRows(Values):
    """A frame of nodes or of commodities. An index of names counts as columns."""

    is_about_flow = notes_all_unused = True

    def __init__(self, frame: Any, title: str, notes: list[str]) -> None:
        require_frame(frame)
        known = COMMODITY_WORDS.fields([str(name).partition(":")[0] for name in frame.columns]).keys()
        if (
            title == "commodities"
            and frame.index.nlevels == 1
            and (not known or frame.columns.isin(frame.index).all())
        ):
            trips = frame.rename_axis(index="origin", columns="destination").stack()
            frame = trips.rename("amount").reset_index()
        elif any(frame.index.names) and not frame.columns.isin(frame.index.names).any():
            frame = frame.reset_index()
        elif not known & {"node", "from"} and frame.index.nlevels == 1:
            frame = frame.rename_axis("node").reset_index()
        origin = Entries(
            f"the DataFrame of {title}", notes, "node", describe=lambda row: f"{title}, row {row}"
        )
        columns = {name: _values(column) for name, column in frame.items()}
        super().__init__(origin, columns, len(frame), "column")
        self.node_names: list[Any] = []

    def names(self, column: int, field: str) -> list[Any]:
        super().names(column, field)
        self.node_names = self.labels(column)
        return self.node_names

    def _advice(self, field: str, columns: int | list[int]) -> str:
        return super()._advice(field, columns) if field == IGNORE else f"the name {field!r} to it"


def require_frame(frame: Any) -> None:
    with needing("pandas"):
        import pandas
    if not isinstance(frame, pandas.DataFrame):
        raise InputError(f"expected a pandas DataFrame, not {type(frame).__name__}")
    if not frame.columns.is_unique:
        raise InputError(f"two columns are named {frame.columns[frame.columns.duplicated()][0]!r}")


def _values(column: Any) -> Array:
    """With `None` for what is missing. Each float keeps its own type, and so its own shortest decimal."""
    values: Array = column.to_numpy()
    if (missing := column.isna().to_numpy()).any():
        is_float = isinstance(column.dtype, np.dtype) and column.dtype.kind == "f"
        values = np.fromiter(values if is_float else column, dtype=object, count=len(column))
        values[missing] = None
    return values
