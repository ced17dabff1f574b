"""What is done to arrays of arcs before a kernel gets them. Compiled code checks no index."""

import numpy as np

from combinatorial.kernels.adjacency import search
from combinatorial.kernels.jit import NONE, Array


def require_one_for_each(tails: Array, *columns: Array) -> None:
    if any(column.shape != (len(tails),) for column in (tails, *columns)):
        raise ValueError("the arrays must have one entry for each arc")


def require_nodes(node_count: int, *columns: Array) -> None:
    if any(len(nodes) and not 0 <= nodes.min() <= nodes.max() < node_count for nodes in columns):
        raise ValueError(f"nodes must be numbered from 0 to {node_count - 1}")


def require_arcs(node_count: int, tails: Array, heads: Array, room: Array, *columns: Array) -> None:
    """For the simplex kernels. `room` is capacity less lower."""
    require_one_for_each(tails, heads, room, *columns)
    if node_count + len(tails) >= NONE:
        raise OverflowError("too many nodes or arcs for 32-bit positions")
    require_nodes(node_count, tails, heads)
    if not (valid := room >= 0).all():
        raise ValueError(f"arc {valid.argmin()} needs lower <= capacity")


def first_links(tails: Array, heads: Array, usable: Array, excess: Array) -> Array:
    """For each node without an excess or a deficit, the first arc of a short way to a deficit, or `NONE`.

    Starting from these arcs saves a pivot for each, which on a long path is nearly all of the work.
    """
    deficits, origin = np.flatnonzero(excess < 0), len(excess)
    starts, ends = np.append(heads, np.full(len(deficits), origin)), np.append(tails, deficits)
    chosen = np.append(usable & (excess[tails] == 0), np.ones(len(deficits), np.bool_))
    links = search(origin + 1, starts, ends, chosen, origin)[1][:origin]
    links[deficits] = NONE
    return links


def interleaved(arc_count: int, node_count: int) -> Array:
    """An order that spreads each node's arcs, which files list together, over different pricing blocks."""
    stride = max(arc_count // max(node_count, 1), 3)
    rows = -(-arc_count // stride)
    order = np.arange(rows * stride).reshape(rows, stride).T.ravel()
    return order[order < arc_count]
