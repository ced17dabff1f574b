"""How both simplex kernels start: the arcs of the first tree, and the order of pricing."""

import numpy as np

from combinatorial.kernels.adjacency import search
from combinatorial.kernels.arrays import NONE, Array


def first_tree_arcs(tails: Array, heads: Array, usable: Array, excess: Array) -> Array:
    """For each node without an excess or a deficit, the first arc of a short path to a deficit, or `NONE`.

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
