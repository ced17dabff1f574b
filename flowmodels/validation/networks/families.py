"""The shapes of generated networks.

Every network is some lanes, each a path of its own from the source to the sink, with cross arcs
between them. A family says how many lanes there are and where the cross arcs go.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.random import Generator

from flowmodels.core.vector import Array

# For each cross arc: its tail's lane and place in the lane, then its head's. The source is at place 0.
Places: TypeAlias = tuple[Array, Array, Array, Array]
# From the number of lanes, the inner nodes in each, and the number of arcs wanted.
Rule: TypeAlias = Callable[[Generator, int, int, int], Places]

_SPARE_DRAWS = 30


def _starts(random: Generator, width: int, last: int, count: int) -> tuple[Array, Array]:
    return random.integers(0, width, count), random.integers(1, max(last, 1) + 1, count)


def _anywhere(random: Generator, width: int, length: int, count: int) -> Places:
    lanes, places = random.integers(0, width, (2, count)), random.integers(0, length + 2, (2, count))
    return lanes[0], places[0], lanes[1], places[1]


def _to_next_layer(random: Generator, width: int, length: int, count: int) -> Places:
    lane, place = _starts(random, width, length - 1, count)
    return lane, place, lane + random.integers(1, max(width, 2), count), place + 1


def _to_neighbours(random: Generator, width: int, length: int, count: int) -> Places:
    lane, place = _starts(random, width, length, count)
    way = random.integers(-1, 2, count)
    return lane, place, np.clip(lane + way, 0, width - 1), place - (way == 0)


def _shortcuts(random: Generator, width: int, length: int, count: int) -> Places:
    lane, place = _starts(random, width, length - 1, count)
    other = lane + random.choice([-1, 1], count)
    return lane, place, other, np.minimum(place + random.integers(1, 4, count), length)


def _nearby(random: Generator, width: int, length: int, count: int) -> Places:
    lane, place = _starts(random, width, length, count)
    return lane, place, random.integers(0, width, count), place + random.integers(-2, 3, count)


def _backwards(random: Generator, width: int, length: int, count: int) -> Places:
    lane, place = _starts(random, width, length + 1, count)
    return lane, place, random.integers(0, width, count), place + random.choice([-3, -2, -1, -1, 0, 1], count)


def _doubles(random: Generator, width: int, length: int, count: int) -> Places:
    lane, place = _starts(random, width, length + 1, count)
    back, across = random.integers(0, 2, count), random.random(count) < 0.3
    return lane, place - 1 + back, lane + across, place - back


def _between_neighbours(random: Generator, width: int, length: int, count: int) -> Places:
    lane, place = _starts(random, width, length, count)
    other = np.clip(lane + random.choice([-1, 1], count), 0, width - 1)
    return lane, place, other, np.minimum(place + random.integers(0, 2, count), length)


@dataclass(frozen=True)
class Family:
    """`density` is the arcs for each node, and `width` the lanes for so many nodes."""

    summary: str
    rule: Rule
    density: float
    width: Callable[[float], float] = math.sqrt
    capacities: Literal["varied", "unit", "by lane"] = "varied"
    repeats: bool = False


FAMILIES = {
    "random": Family("arcs between any two nodes, with loops and parallel arcs", _anywhere, 3, repeats=True),
    "layered": Family("arcs from each layer to the next", _to_next_layer, 2.2),
    "unit": Family("layers whose capacities are all 1", _to_next_layer, 1.8, capacities="unit"),
    "rerouting": Family("shortcuts that look best and must be undone", _shortcuts, 1.6, capacities="by lane"),
    "matching": Family(
        "a bipartite graph with a perfect matching", _to_next_layer, 2.2, lambda n: n / 2, "unit"
    ),
    "grid": Family("rows joined up, down and backwards", _to_neighbours, 2.8),
    "long": Family("two long paths with short links", _nearby, 1.4, lambda _: 2),
    "cycles": Family("arcs that lead back, also into the source and out of the sink", _backwards, 2.2),
    "parallel": Family("many parallel and opposite arcs", _doubles, 3, repeats=True),
    "exercise": Family("a tidy network to solve by hand", _between_neighbours, 2.1),
}


class Shape(NamedTuple):
    """`lanes` has a row of nodes for each, from the source (0) to the sink. Their arcs come first."""

    lanes: Array
    tails: Array
    heads: Array

    @property
    def node_count(self) -> int:
        return int(self.lanes[0, -1]) + 1

    @property
    def lane_arcs(self) -> int:
        return self.lanes.size - len(self.lanes)


def shape_of(family: Family, arcs: int, random: Generator, *, simple: bool) -> Shape:
    """With exactly so many arcs. A simple one has no loop, and at most one arc between two nodes."""
    nodes = arcs / family.density
    width = max(round(family.width(nodes)), 2) if arcs >= 4 else 1
    length = max(round(nodes / width), 1)
    while True:
        length = min(length, arcs // width - 1)
        shape = _with_cross_arcs(family, arcs, random, _lanes(width, length), simple)
        if len(shape.tails) == arcs:
            return shape
        # There is no room for so many cross arcs; a single lane, at last, needs none.
        if width * (length + 2) > arcs:
            width -= 1
        length += 1 + length // 10


def _lanes(width: int, length: int) -> Array:
    inner = 1 + np.arange(width * length).reshape(length, width).T
    return np.pad(inner, ((0, 0), (1, 1)), constant_values=((0, 0), (0, inner.size + 1)))


def _with_cross_arcs(family: Family, arcs: int, random: Generator, lanes: Array, simple: bool) -> Shape:
    width, length = len(lanes), lanes.shape[1] - 2
    own = lanes[:, :-1].ravel(), lanes[:, 1:].ravel()
    is_free = family.repeats and not simple
    wanted = arcs - len(own[0])
    lane, place, other, there = family.rule(
        random, width, length, wanted if is_free else 3 * wanted + _SPARE_DRAWS
    )
    cross = lanes[lane, np.clip(place, 0, length + 1)], lanes[other % width, np.clip(there, 0, length + 1)]
    tails, heads = (np.concatenate(side) for side in zip(own, cross, strict=True))
    if is_free:
        return Shape(lanes, tails, heads)
    first, second = (np.minimum(tails, heads), np.maximum(tails, heads)) if simple else (tails, heads)
    kept = np.sort(np.unique(first * lanes.size + second, return_index=True)[1])
    kept = kept[tails[kept] != heads[kept]][:arcs]
    return Shape(lanes, tails[kept], heads[kept])
