"""Cheap signs of a network's kind, by which a maximum-flow kernel and its first labels are chosen."""

import numpy as np

from combinatorial.kernels.arrays import Array

_SAMPLE = 200
# One node in so many is few.
_FEW = 16
_TWO_WAY_SHARE = 0.9
# The widest arc of a road network is at most so many times as wide as a narrow one.
_SPREAD = 100


def are_few(chosen: Array, node_count: int) -> bool:
    return bool(np.count_nonzero(chosen) * _FEW <= node_count)


def is_like_roads(node_count: int, tails: Array, heads: Array, capacity: Array, inner: Array) -> bool:
    """Whether nearly all of a sample of the inner arcs have an opposite, and their widths are alike."""
    sample = np.arange(0, len(tails), len(tails) // _SAMPLE | 1)
    sample = sample[inner[sample]]
    widths = sorted(capacity[sample].tolist())
    if not widths or widths[-1] > _SPREAD * widths[len(widths) // 20]:
        return False
    is_head = np.zeros(node_count, np.bool_)
    is_head[heads[sample]] = True
    near = np.flatnonzero(is_head.take(tails))
    opposed = np.isin(
        heads[sample].astype(np.int64) * node_count + tails[sample],
        tails[near].astype(np.int64) * node_count + heads[near],
    )
    return bool(opposed.sum() > _TWO_WAY_SHARE * len(sample))
