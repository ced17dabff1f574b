"""pandas tables with a row for each arc."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.result import Result
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Array
from flowmodels.formats.intake.directions import DIRECTION_FIELDS
from flowmodels.formats.intake.vocabulary import ARC_WORDS
from flowmodels.formats.tables.numerals import Numerals
from flowmodels.interop.arrays import arc_columns, as_array, needing, network_of
from flowmodels.interop.intake import Ends, Entries, Values, listed_keys, read_arcs, with_notes
from flowmodels.solving.sensitivity import Sensitivity


class _Rows(Values):
    """An index with the arcs' ends counts as columns."""

    def __init__(self, frame: Any) -> None:
        self.series = {name: frame[name] for name in frame.columns}
        for name in frame.index.names:
            if isinstance(name, str) and ARC_WORDS.field(name) in ("from", "to"):
                self.series.setdefault(name, frame.index.get_level_values(name).to_series())
        self._index, self._ends = frame.index, [0, 0]
        origin = Entries("the DataFrame", unit="arc", describe=self._describe)
        columns = {name: _values(column) for name, column in self.series.items()}
        super().__init__(origin, columns, len(frame), "column")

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
        if default is None:
            self._filled(column, "a number (for no limit, use math.inf)")
        return super().bounds(column, field, numerals, default)


def from_pandas(
    frame: Any,
    *,
    tail: Hashable = "from",
    head: Hashable = "to",
    capacity: Any = "capacity",
    lower: Any = "lower",
    gain: Hashable = "gain",
    cost: Hashable = "cost",
    undirected: Any = None,
    supply: Any = 0,
    node_capacity: Any = math.inf,
    ignore: Any = None,
) -> Network:
    """The network in a DataFrame with a row for each arc. Columns are read as those of a CSV file are.

    Parameters
    ----------
    frame
        A pandas DataFrame.
    tail, head, capacity, lower, gain, cost
        The names of columns; left alone, they find the usual headings. An uncertain bound may be a list of
        two to four columns. `None` leaves out a lower bound, a gain or a cost.
    undirected
        True, False or the name of a column of them. Left alone, it finds a column such as "two-way".
    supply, node_capacity
        Mappings or Series by node.
    ignore
        A column, or a list of them, to leave out.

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
    with needing("pandas"):
        import pandas
    if not isinstance(frame, pandas.DataFrame):
        raise InputError(f"expected a pandas DataFrame, not {type(frame).__name__}")
    if not frame.columns.is_unique:
        raise InputError(f"two columns are named {frame.columns[frame.columns.duplicated()][0]!r}")
    if capacity is None:
        raise InputError(f"capacity must name one of the columns, {list(frame.columns)[:12]}")
    table = _Rows(frame)
    table.ignore_keys(listed_keys(ignore))
    asked = {"from": tail, "to": head, "capacity": capacity, "lower": lower, "gain": gain, "cost": cost}
    table.choose_all(asked, {field: field for field in asked})
    if undirected is not None:
        _choose_direction(table, undirected)
    is_undirected = isinstance(undirected, bool | np.bool_) and bool(undirected)
    network = read_arcs(table, undirected=is_undirected, states_supplies=hasattr(supply, "__len__"))
    # Checking the names of the nodes once more is slow, and is needed only to place values on them.
    if type(supply) is not int or supply != 0 or node_capacity is not math.inf:
        given = Network([], nodes=network.nodes, supply=supply, node_capacity=node_capacity)
        network = network.altered(
            supply=given.supply, states_supplies=given.states_supplies, node_capacity=given.node_capacity
        )
    return with_notes(network, table.origin)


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


def to_pandas(subject: Network | Result | Sensitivity) -> Any:
    """A row for each arc: from, to, capacity, those of lower, gain and cost in use, and a result's flow.

    A column that floats would change, such as one with thirds, keeps its exact numbers as objects.
    A sensitivity analysis gives a row for each of its rates, with exact numbers throughout.
    """
    with needing("pandas"):
        import pandas
    if isinstance(subject, Sensitivity):
        return pandas.DataFrame(subject.table(), dtype=object)
    network = network_of(subject)
    nodes = np.fromiter(network.nodes, dtype=object, count=network.node_count)
    names = pandas.Series(nodes, dtype=object)
    names = names.infer_objects() if len(set(map(type, nodes))) == 1 else names
    ends = {"from": network.tails, "to": network.heads}
    frame = pandas.DataFrame(
        {side: names.iloc[places].reset_index(drop=True) for side, places in ends.items()}
    )
    for name, column in arc_columns(subject).items():
        values = as_array(column)
        frame[name] = pandas.Series(values, dtype=values.dtype)
    return frame.rename_axis("arc")
