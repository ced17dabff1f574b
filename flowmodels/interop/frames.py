"""pandas tables with a row for each arc."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.network import Network
from flowmodels.core.result import Result
from flowmodels.core.vector import Array
from flowmodels.formats.intake.vocabulary import ARC_WORDS
from flowmodels.interop.common import USUAL, arc_columns, as_array, library, located, network_of

_DEFAULTS = {"tail": "from", "head": "to", "capacity": "capacity", **{field: field for field in USUAL}}
_ABOUT_DIRECTION = ("two-way", "one-way", "direction", "reverse")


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
) -> Network:
    """Arguments name columns; left alone, they find the usual headings, as in a CSV file.

    An uncertain bound may be a list of two to four columns. `undirected` is True, False or a column of them.
    `supply` and `node_capacity` are mappings or Series by node.
    """
    if not isinstance(frame, library("pandas").DataFrame):
        raise InputError(f"expected a pandas DataFrame, not {type(frame).__name__}")
    if not frame.columns.is_unique:
        raise InputError(f"two columns are named {frame.columns[frame.columns.duplicated()][0]!r}")
    asked = {"tail": tail, "head": head, "capacity": capacity, "lower": lower, "gain": gain, "cost": cost}
    chosen = {field: names for field, names in asked.items() if names != _DEFAULTS[field]}
    taken = [name for names in chosen.values() for name in _listed(names)]
    free = [name for name in frame.columns if name not in taken]
    columns = {
        field: [located(field, name, list(frame.columns), "rows") for name in _listed(chosen[field])]
        if field in chosen
        else _usual(field, free)
        for field in asked
    }
    for field in ("tail", "head", "capacity"):
        if not columns[field] or (field != "capacity" and len(columns[field]) > 1):
            raise InputError(f"{field} must name one of the columns, {list(frame.columns)[:12]}")
    nodes, tails, heads = _ends(frame, *columns.pop("tail"), *columns.pop("head"))
    return Network.from_arrays(
        tails,
        heads,
        nodes=nodes,
        two_way=_two_way(frame, undirected, free),
        supply=supply,
        node_capacity=node_capacity,
        **{field: _numbers(frame, field, names) for field, names in columns.items() if names},
    )


def _listed(names: Any) -> list[Hashable]:
    return [] if names is None else names if isinstance(names, list) else [names]


def _usual(field: str, free: list[Hashable]) -> list[Hashable]:
    heading = _DEFAULTS[field]
    known = [name for name in free if isinstance(name, str) and ARC_WORDS.field(name) == heading]
    if field == "cost" and not known and "weight" in free:
        return ["weight"]
    if heading not in free and len(known) > 1:
        raise InputError(
            f"the columns {known[0]!r} and {known[1]!r} could both be the {field}: pass {field}="
        )
    name = heading if heading in free or not known else known[0]
    return _listed(located(field, name, free, "rows", default=heading if field in USUAL else None))


def _ends(frame: Any, tail: Hashable, head: Hashable) -> tuple[list[Hashable], Array, Array]:
    """The nodes in order of appearance, and each arc's ends among them."""
    for name in (tail, head):
        _require_filled(frame, name, "a node")
    same = frame[tail].dtype == frame[head].dtype
    ends = np.column_stack([frame[name].to_numpy(dtype=None if same else object) for name in (tail, head)])
    try:
        positions, nodes = library("pandas").factorize(ends.ravel())
    except TypeError as error:
        raise InputError(f"a node's name must be hashable, such as text or a number: {error}") from None
    return library("pandas").Index(nodes, tupleize_cols=False).tolist(), positions[::2], positions[1::2]


def _numbers(frame: Any, field: str, names: list[Hashable]) -> Any:
    arrays = []
    for name in names:
        if field in USUAL and len(names) == 1 and frame[name].isna().any():
            column = frame[name].astype(object) if frame[name].dtype.kind != "f" else frame[name]
            arrays.append(column.where(column.notna(), USUAL[field]).to_numpy())
        else:
            _require_filled(frame, name, "a number (for no limit, use math.inf)")
            arrays.append(frame[name].to_numpy())
    # Stacking would round large integers that stand beside floats.
    return arrays[0] if len(arrays) == 1 else list(zip(*arrays, strict=True))


def _require_filled(frame: Any, name: Hashable, wanted: str) -> None:
    if (empty := frame[name].isna().to_numpy()).any():
        raise InputError(
            f"row {frame.index[np.argmax(empty)]}: the column {name!r} is empty, but needs {wanted}"
        )


def _two_way(frame: Any, undirected: Any, free: list[Hashable]) -> Any:
    if isinstance(undirected, bool | np.bool_):
        return undirected
    if undirected is not None:
        flags = frame[located("direction", undirected, list(frame.columns), "rows")]
        if not flags.isin([True, False]).all():
            raise InputError(f"the column {undirected!r} must hold only True and False")
        return flags.to_numpy(dtype=bool)
    for name in free:
        if isinstance(name, str) and ARC_WORDS.field(name) in _ABOUT_DIRECTION:
            raise InputError(
                f"the column {name!r} seems to be about direction: "
                "pass undirected=True, False, or the name of a column of them"
            )
    return False


def to_pandas(subject: Network | Result) -> Any:
    """A row for each arc: from, to, capacity, those of lower, gain and cost in use, and a result's flow.

    A column that floats would change, such as one with thirds, keeps its exact numbers as objects.
    """
    pandas, network = library("pandas"), network_of(subject)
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
