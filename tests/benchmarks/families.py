"""Seeded maximum-flow networks of any size, as arrays."""

from typing import NamedTuple

import numpy as np


class Instance(NamedTuple):
    node_count: int
    tails: np.ndarray
    heads: np.ndarray
    capacity: np.ndarray
    source: int
    sink: int


def _assemble(node_count, source, sink, groups):
    """Each group is (tails, heads, capacity); a single number stands for the whole group."""
    columns = zip(*(np.broadcast_arrays(*group) for group in groups), strict=True)
    tails, heads, capacity = (
        np.concatenate([part.ravel() for part in column], dtype=dtype)
        for column, dtype in zip(columns, (np.int32, np.int32, np.int64), strict=True)
    )
    return Instance(node_count, tails, heads, capacity, source, sink)


def _neighbours(grid):
    """Pairs of adjacent cells along the last two axes."""
    return [(grid[..., :-1], grid[..., 1:]), (grid[..., :-1, :], grid[..., 1:, :])]


def _rmf(side, frames, random):
    """Square grids of wide arcs, each joined to the next by a random permutation of narrow ones."""
    nodes = np.arange(frames * side * side).reshape(frames, side, side)
    wide = 1000 * side * side
    groups = [(a, b, wide) for pair in _neighbours(nodes) for a, b in (pair, pair[::-1])]
    flat = nodes.reshape(frames, -1)
    groups.append((flat[:-1], random.permuted(flat[1:], axis=1), random.integers(1, 1001, flat[1:].shape)))
    return _assemble(nodes.size, 0, nodes.size - 1, groups)


def rmf_long(arcs, random):
    side = round((arcs / 5) ** 0.25)
    return _rmf(side, round(arcs / (5 * side * side - 4 * side)), random)


def rmf_wide(arcs, random):
    frames = round((arcs / 5) ** 0.2)
    return _rmf(round((arcs / (5 * frames - 1)) ** 0.5), frames, random)


def layered(arcs, random):
    """Each node has arcs to four random nodes of the next layer."""
    layers = round((arcs / 64) ** 0.5)
    width = arcs // (4 * layers)
    nodes = np.arange(layers * width).reshape(layers, width)
    source, sink = nodes.size, nodes.size + 1
    shape = (layers - 1, width, 4)
    heads = nodes[1:, :1, None] + random.integers(0, width, shape)
    inner = (nodes[:-1, :, None], heads, random.integers(1, 1001, shape))
    return _assemble(sink + 1, source, sink, [(source, nodes[0], 4000), inner, (nodes[-1], sink, 4000)])


def segmentation(arcs, random):
    """A noisy picture of blobs: each pixel is tied to both terminals and to its four neighbours."""
    side = round((arcs / 6) ** 0.5)
    pixels = np.arange(side * side).reshape(side, side)
    source, sink = pixels.size, pixels.size + 1
    wave = np.sin(np.arange(side) / 20)
    shade = np.clip(50 + 12 * np.outer(wave, wave) + random.normal(0, 20, pixels.shape), 1, 99).astype(int)
    groups = [(source, pixels, shade), (pixels, sink, 100 - shade)]
    for a, b in _neighbours(pixels):
        likeness = 1 + (60 * np.exp(-((shade.flat[a] - shade.flat[b]) ** 2) / 1800)).astype(int)
        groups += [(a, b, likeness), (b, a, likeness)]
    return _assemble(sink + 1, source, sink, groups)


def matching(arcs, random):
    """Each node on the left has five random partners on the right."""
    size = arcs // 7
    left, source, sink = np.arange(size), 2 * size, 2 * size + 1
    pairs = (left[:, None], size + random.integers(0, size, (size, 5)), 1)
    return _assemble(sink + 1, source, sink, [(source, left, 1), pairs, (size + left, sink, 1)])


FAMILIES = {
    "RMF, long": rmf_long,
    "RMF, wide": rmf_wide,
    "Random layered": layered,
    "Segmentation grid": segmentation,
    "Bipartite matching": matching,
}


def generate(family, arcs):
    return FAMILIES[family](arcs, np.random.default_rng(1))
