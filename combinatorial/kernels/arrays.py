"""The arrays that kernels take, and the checks that come first: compiled code checks no index."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# One element of a structured array, or such an array: compiled code reads their fields as attributes.
Record: TypeAlias = Any
Records: TypeAlias = Any

# Indices are unsigned, which spares every access Numba's test for a negative index.
INDEX = np.uint32
Index: TypeAlias = int | np.uint32
NONE = 2**32 - 1

_CACHE_LINE = 64


def record(**fields: type) -> np.dtype[np.void]:
    """The type of a structured array, which keeps the fields of an element together in memory."""
    return np.dtype(list(fields.items()), align=True)


def zeroed_records(count: int, fields: np.dtype[np.void]) -> Records:
    """A structured array that starts at a cache line, which NumPy's own do not."""
    size = count * fields.itemsize
    memory = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + size].view(fields)


def read_only(array: Array, dtype: type) -> Array:
    """The one form in which kernels take input: Numba would compile again for each other layout or flag."""
    view: Array = np.require(array, dtype, ["C", "A", "E"]).view()
    view.flags.writeable = False
    return view


def as_indices(nodes: Array) -> Array:
    return nodes.view(INDEX) if nodes.dtype == np.int32 else nodes.astype(INDEX)


def holds_integers(array: Array) -> bool:
    if not isinstance(array, np.ndarray):
        # It stands in for an array of long integers.
        return True
    return array.dtype.kind == "i" or (array.dtype == object and set(map(type, array.tolist())) <= {int})


def require_one_for_each(tails: Array, *columns: Array) -> None:
    if any(column.shape != (len(tails),) for column in (tails, *columns)):
        raise ValueError("the arrays must have one entry for each arc")


def require_nodes(node_count: int, *columns: Array) -> None:
    if any(len(nodes) and not 0 <= nodes.min() <= nodes.max() < node_count for nodes in columns):
        raise ValueError(f"nodes must be numbered from 0 to {node_count - 1}")


def require_arcs(node_count: int, tails: Array, heads: Array, residual: Array, *columns: Array) -> None:
    """For the simplex kernels. `residual` is capacity less lower."""
    require_one_for_each(tails, heads, residual, *columns)
    if node_count + len(tails) >= NONE:
        raise OverflowError("too many nodes or arcs for 32-bit positions")
    require_nodes(node_count, tails, heads)
    if not (valid := residual >= 0).all():
        raise ValueError(f"arc {valid.argmin()} needs lower <= capacity")
