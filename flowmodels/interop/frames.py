"""Networks from pandas tables with a row for each arc."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Array
from flowmodels.formats.files.source import Origin
from flowmodels.formats.intake.arcs.directions import DIRECTION_FIELDS
from flowmodels.formats.intake.assembly import only_minus_one
from flowmodels.formats.intake.column_choice import IGNORE
from flowmodels.formats.intake.commodities.matching import names_in, with_commodities
from flowmodels.formats.intake.commodities.tables import with_commodity_names
from flowmodels.formats.intake.nodes.reader import NodeTables
from flowmodels.formats.intake.vocabulary import (
    ARC_WORDS,
    COMMODITY_WORDS,
    END_PAIRS,
    LEADING_WORDS,
)
from flowmodels.formats.options import Options
from flowmodels.formats.tables.headings import first_word, spellings
from flowmodels.formats.tables.numerals import Numerals
from flowmodels.interop.arrays import needing
from flowmodels.interop.given import (
    ENDS,
    OURS,
    Given,
    Table,
    meaning,
)
from flowmodels.interop.intake import Ends, Entries, Values, listed_keys, read_arcs, with_notes


class _Rows(Values):
    """An index with the arcs' ends counts as columns."""

    def __init__(self, frame: Any, named: Sequence[Any] = ENDS) -> None:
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
        return self.arc_table(_copied(frame), network, index=frame.index.copy(), levels=levels)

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


def _copied(frame: Any) -> dict[Hashable, Any]:
    """Without the prices and rates of an earlier result, which would not be those of the next."""
    stale = frame.attrs.get(OURS, {}).get("answers", ())
    return {name: column for name, column in frame.copy().items() if name not in stale}


class _SideRows(Values):
    """A frame of nodes or of commodities. An index of names counts as columns."""

    is_about_flow = notes_all_unused = True

    def __init__(self, frame: Any, title: str, notes: list[str]) -> None:
        _require_frame(frame)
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


def _require_frame(frame: Any) -> None:
    with needing("pandas"):
        import pandas
    if not isinstance(frame, pandas.DataFrame):
        raise InputError(f"expected a pandas DataFrame, not {type(frame).__name__}")
    if not frame.columns.is_unique:
        raise InputError(f"two columns are named {frame.columns[frame.columns.duplicated()][0]!r}")


def from_pandas(
    frame: Any,
    *,
    tail: Hashable = "from",
    head: Hashable = "to",
    capacity: Any = "capacity",
    lower: Any = "lower",
    gain: Hashable = "gain",
    cost: Hashable = "cost",
    fixed_cost: Hashable = "fixed_cost",
    min_if_used: Hashable = "min_if_used",
    bounds_at: str | None = None,
    undirected: Any = None,
    nodes: Any = None,
    commodities: Any = None,
    supply: Any = 0,
    demand: Any = None,
    node_capacity: Any = math.inf,
    ignore: Any = None,
    problem: str | None = None,
) -> Network:
    """The network in a DataFrame with a row for each arc. Columns are read as those of a CSV file are.

    The network keeps a copy of the index and of the other columns, for `to_pandas`.

    Parameters
    ----------
    frame
        A pandas DataFrame. The ends of the arcs are two of its columns, or its index of (from, to).
    tail, head
        The names of those columns, or of those levels of the index. Left alone, they find the usual ones.
    capacity, lower, gain, cost, fixed_cost, min_if_used
        The name of a column, or one number for every arc. Left alone, they find the usual headings. An
        uncertain number may be a list of two to four columns. `None` leaves out any but the capacity.
    bounds_at
        "head" if bounds and costs apply to what arrives.
    undirected
        True, False or the name of a column of them. Left alone, it finds a column such as "two-way".
    nodes, commodities
        DataFrames that are like the files which `read` takes. `commodities` may also be as for `Network`.
    supply, demand, node_capacity
        Mappings or Series by node.
    ignore
        A column, or a list of them, to leave out.
    problem
        The problem to keep with the network. For a path problem, a "weight" or a "length" is enough.

    Returns
    -------
    Network
        Its arcs follow the rows. The second arc of each two-way row comes after them all.

    Raises
    ------
    InputError
        If a value is wrong, or a column that could change the answer is not understood.

    Examples
    --------
    >>> import pandas as pd
    >>> from_pandas(pd.DataFrame({"source": ["s"], "target": ["t"], "size": [5]}), capacity="size").capacity
    [5]
    """
    _require_frame(frame)
    if capacity is None:
        raise InputError(f"capacity must name one of the columns, {list(frame.columns)[:12]}, or be a number")
    table = _Rows(frame, (tail, head))
    table.ignore_keys(listed_keys(ignore))
    asked = {"from": tail, "to": head, "capacity": capacity, "lower": lower, "gain": gain, "cost": cost}
    asked |= {"fixed-cost": fixed_cost, "min-if-used": min_if_used}
    table.choose_all(asked, {field: field.replace("-", "_") for field in asked}, _carried_by(frame))
    if undirected is not None:
        _choose_direction(table, undirected)
    is_undirected = isinstance(undirected, bool | np.bool_) and bool(undirected)
    frames = {"nodes": nodes, "commodities": None if isinstance(commodities, Mapping) else commodities}
    sides = {
        title: _SideRows(side, title, table.origin.notes)
        for title, side in frames.items()
        if side is not None
    }
    options = Options(
        undirected=is_undirected, bounds_at=bounds_at, commodity_names=names_in(commodities), problem=problem
    )
    has_supplies = any(hasattr(given, "__len__") for given in (supply, demand, nodes, commodities))
    network = read_arcs(table, with_commodity_names(options, sides.values()), states_supplies=has_supplies)
    network = network if problem is None else network.replace(problem=problem)
    _warn_of_minus_one(network, table.origin)
    # Checking the names of the nodes once more is slow, and is needed only to place values on them.
    if type(supply) is not int or supply != 0 or demand is not None or node_capacity is not math.inf:
        given = Network([], nodes=network.nodes, supply=supply, demand=demand, node_capacity=node_capacity)
        kept = ("supply", "ranges", "states_supplies", "node_capacity")
        network = network.altered(**{name: getattr(given, name) for name in kept})
    if sides:
        ignored = [*map(str, listed_keys(ignore)), *(_carried_by(nodes) if nodes is not None else ())]
        tables = NodeTables(network, Options(columns={IGNORE: ignored}))
        for title, side in sides.items():
            if len(side):
                network = tables.add(side) if title == "nodes" else tables.add_commodities(side)
    network = with_commodities(network, commodities) if isinstance(commodities, Mapping) else network
    network = with_notes(network, table.origin)
    read = Given(network, table.kept(frame, network), attributes=dict(frame.attrs))
    if nodes is not None:
        # A table of nodes may spell 7 as "7".
        names = [network.nodes[network.index(name)] for name in sides["nodes"].node_names]
        copies = _copied(nodes)
        fields = {key: name for key in copies if key not in ignored and (name := meaning(key, of_nodes=True))}
        read = replace(read, nodes=Table(copies, fields, index=nodes.index.copy()), node_names=names)
    return read.attached()


def _carried_by(frame: Any) -> Mapping[str, bool]:
    return dict(frame.attrs.get(OURS, {}).get("carried", {}))


def _warn_of_minus_one(network: Network, origin: Origin) -> None:
    """A frame often comes from a file, where -1 may stand for no bound."""
    if only_minus_one(network.columns.as_stated().lower):
        origin.note("a lower bound of -1 lets flow run against the arrow; for none, write 0")


def _values(column: Any) -> Array:
    """With `None` for what is missing. Each float keeps its own type, and so its own shortest decimal."""
    values: Array = column.to_numpy()
    if (missing := column.isna().to_numpy()).any():
        is_float = isinstance(column.dtype, np.dtype) and column.dtype.kind == "f"
        values = np.fromiter(values if is_float else column, dtype=object, count=len(column))
        values[missing] = None
    return values


def _choose_direction(table: _Rows, undirected: Any) -> None:
    for field in DIRECTION_FIELDS:
        table.choose(field, None)
    if not isinstance(undirected, bool | np.bool_):
        table.choose("two-way", [undirected])
        if not table.series[undirected].isin([True, False]).all():
            raise InputError(f"the column {undirected!r} must hold only True and False")
        if ARC_WORDS.field(str(undirected)) in ("one-way", "directed"):
            raise InputError(
                f"in the column {undirected!r}, True is one way: it is read so without being named"
            )
