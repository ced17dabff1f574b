"""The order in which the simplex kernel for gains prices its arcs."""

import numpy as np

from combinatorial.kernels.arrays import Array


def interleaved(arc_count: int, node_count: int) -> Array:
    """An order that spreads each node's arcs, which files list together, over different pricing blocks."""
    stride = max(arc_count // max(node_count, 1), 3)
    rows = -(-arc_count // stride)
    order = np.arange(rows * stride).reshape(rows, stride).T.ravel()
    return order[order < arc_count]
