"""Exact columns from what callers hand over: scalars, lists and NumPy arrays."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from itertools import count
from typing import Any

import numpy as np

from flowmodels.core.decimals import decimals
from flowmodels.core.errors import EntryError, InputError
from flowmodels.core.uncertain import Bounds, Fuzzy, Interval, as_bounds, bound
from flowmodels.core.vector import Array, Vector, integers

# Given an entry's position and what is wrong with it, the error to raise.
Blame = Callable[[int, str], EntryError]

# Shorter lists of floats are quicker to read one by one.
_ARRAY_FROM = 32
_WHOLE = {int, np.int64}


def bounds_column(values: Any, size: int, field: str, blame: Blame) -> Bounds:
    """One value for all, one per entry, or an array with a row of two to four points per entry."""
    if type(values) is int or (type(values) is float and values == math.inf):
        return Bounds.from_points(Vector.full(size, values))
    if isinstance(values, Mapping | Set):
        raise InputError(
            f"{field} must be a list or an array that is in order, not a {type(values).__name__}"
        )
    if hasattr(values, "mask") and isinstance(values, np.ndarray):
        # A masked entry becomes None, and is refused; its hidden number is no data.
        values = values.tolist()
    if isinstance(values, Vector):
        values = as_bounds(values) if values.is_exact else values.data
    if isinstance(values, Bounds):
        column = values
    elif isinstance(values, str | Interval | Fuzzy) or not hasattr(values, "__len__"):
        one = _read_each([values], field, lambda _, cause: blame(0, cause) if size else InputError(cause))
        return (
            one[np.zeros(size, np.intp)]
            if one.widths is not None
            else Bounds.from_points(Vector.full(size, one.crisp[0]))
        )
    else:
        column = (
            _read_array(np.asarray(values), field, blame)
            if hasattr(values, "dtype")
            else _read_each(values, field, blame)
        )
    if len(column) != size:
        raise InputError(f"{field} has {len(column)} entries where {size} are needed")
    return column


def crisp_column(values: Any, size: int, field: str, blame: Blame) -> Vector:
    column = bounds_column(values, size, field, blame)
    if column.widths is not None:
        position = int(np.argmax(column.widths > 1))
        cause = f"{field} {column[position]} must be one number"
        raise blame(position, cause)
    return column.crisp


def has_floats(values: Any) -> bool | None:
    """`None` where the numbers have been read already, so that nobody can tell."""
    if isinstance(values, Vector | Bounds | str) or not hasattr(values, "__len__"):
        return None
    if hasattr(values, "dtype") and values.dtype.kind != "O":
        return bool(values.dtype.kind == "f")
    entries = (value for _, value in values.items()) if hasattr(values, "items") else values
    return any(isinstance(value, float | np.floating) for value in entries)


def _read_each(values: Any, field: str, blame: Callable[[int, str], InputError]) -> Bounds:
    if (kinds := set(map(type, values))) <= _WHOLE:
        return Bounds.from_points(Vector(integers(list(map(int, values) if np.int64 in kinds else values))))
    if len(values) >= _ARRAY_FROM and (floats := _as_floats(values, kinds)) is not None:
        return Bounds.from_points(decimals(floats))
    entries = []
    for position, value in enumerate(values):
        try:
            entries.append(bound(value))
        except InputError as error:
            raise blame(position, f"{field} {error}") from None
    return Bounds.of(entries)


def _as_floats(values: Any, kinds: set[type]) -> Array | None:
    """Numbers of these kinds as one array, unless that would change or hide any of them."""
    if kinds == {np.float32}:
        floats = np.fromiter(values, np.float32, len(values))
    elif kinds <= {float, np.float64, *_WHOLE} and (
        kinds.isdisjoint(_WHOLE) or all(-(2**53) < value < 2**53 for value in values if type(value) in _WHOLE)
    ):
        floats = np.fromiter(values, np.float64, len(values))
    else:
        return None
    return floats if (floats > -math.inf).all() else None


def _read_array(array: Array, field: str, blame: Blame) -> Bounds:
    if array.ndim == 2 and 1 <= array.shape[1] <= 4:
        return Bounds.from_points(*(_read_array(column, field, blame).crisp for column in array.T))
    if array.ndim != 1:
        raise InputError(f"{field} has shape {array.shape}: give one number, or two to four, per entry")
    if array.dtype.kind in "iu" and (
        not len(array) or -(2**63) < int(array.min()) <= int(array.max()) < 2**63
    ):
        return Bounds.from_points(Vector(array.astype(np.int64)))
    if array.dtype.kind == "f" and (array > -math.inf).all():
        return Bounds.from_points(decimals(array))
    return _read_each(array.tolist(), field, blame)


def number_nodes(
    tails: Any, heads: Any, nodes: Sequence[Hashable] | None
) -> tuple[Sequence[Hashable], Array, Array]:
    """The node names, and each arc's ends as positions among them."""
    if nodes is not None and not isinstance(nodes, range):
        given = listed_nodes(nodes)
        if len(nodes := _numbered(given)[0]) != len(given):
            raise InputError("nodes lists a name twice")
    ends = [np.asarray(side) if hasattr(side, "dtype") else _listed(side) for side in (tails, heads)]
    if ends[0].ndim != 1 or ends[0].shape != ends[1].shape:
        raise InputError(
            f"tails and heads must be flat and equally long, not {ends[0].shape} and {ends[1].shape}"
        )
    size = len(ends[0])
    whole = not size or all(side.dtype.kind in "iu" for side in ends)
    least = min(int(side.min()) for side in ends) if whole and size else 0
    most = max(int(side.max()) for side in ends) if whole and size else -1
    if nodes is not None:
        if not whole or least < 0 or most >= len(nodes):
            raise InputError(
                f"with nodes given, tails and heads must be positions from 0 to {len(nodes) - 1}"
            )
    elif whole and least >= 0 and most < 4 * size + 1000:
        nodes = range(most + 1)
    elif whole and ends[0].dtype == ends[1].dtype:
        names, positions = np.unique(np.concatenate(ends), return_inverse=True)
        nodes, ends = tuple(names.tolist()), [positions[:size], positions[size:]]
    else:
        return name_nodes(ends[0].tolist(), ends[1].tolist())
    return nodes, ends[0].astype(np.int32), ends[1].astype(np.int32)


def _listed(side: Any) -> Array:
    """Without NumPy's conversions, which would make the nodes 1 and "1" one."""
    if not hasattr(side, "__len__") or isinstance(side, str):
        raise InputError(f"tails and heads must be sequences of nodes, not {type(side).__name__}")
    if set(map(type, side)) == {int} and max(map(abs, side)) < 2**63:
        return np.array(side, dtype=np.int64)
    return np.fromiter(side, dtype=object, count=len(side))


def listed_nodes(nodes: Any) -> list[Hashable]:
    if not isinstance(nodes, Iterable):
        raise InputError(f"nodes must be a list of the nodes' names, not {type(nodes).__name__}")
    return list(nodes.tolist() if isinstance(nodes, np.ndarray) else nodes)


def _numbered(nodes: Sequence[Hashable]) -> tuple[tuple[Hashable, ...], Array]:
    """The distinct names in the order of their first appearance, and each entry's position among them."""
    position: dict[Hashable, int] = defaultdict(count().__next__)
    try:
        positions = np.fromiter(map(position.__getitem__, nodes), np.int32, len(nodes))
    except TypeError as error:
        raise InputError(f"a node's name must be hashable, such as text or a number: {error}") from None
    for name in position:
        if name is None or name != name:
            raise InputError(f"{name} cannot be a node's name")
    return tuple(position), positions


def name_nodes(
    tails: Sequence[Hashable], heads: Sequence[Hashable], first: Sequence[Hashable] = ()
) -> tuple[Sequence[Hashable], Array, Array]:
    """Nodes in the order of `first`, then of their first appearance."""
    start = len(first)
    ends: list[Hashable] = [None] * (start + 2 * len(tails))
    ends[:start], ends[start::2], ends[start + 1 :: 2] = first, tails, heads
    names, positions = _numbered(ends)
    return names, positions[start::2].copy(), positions[start + 1 :: 2].copy()
