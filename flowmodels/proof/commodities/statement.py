"""The checker's own reading of the commodities."""

import math
from collections.abc import Hashable, Sequence
from functools import cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from flowmodels.core.numbers import Number
from flowmodels.core.problem import Problem
from flowmodels.core.ranges import Between
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.proof.statement import statement_of


class Commodity(NamedTuple):
    """`limits` are the least and the most that a node may send, by its position. Other nodes balance."""

    name: Hashable
    limits: dict[int, tuple[Number, Number]]
    costs: Vector
    zones: frozenset[int]

    @property
    def demands(self) -> list[int]:
        return [node for node, (least, most) in self.limits.items() if least < 0 and most <= 0]

    def zone_in_the_way(self, tail: int, head: int) -> int | None:
        if tail in self.zones and self.limits.get(tail, (0, 0))[1] <= 0:
            return tail
        return head if head in self.zones and self.limits.get(head, (0, 0))[0] >= 0 else None


class Amounts(NamedTuple):
    """The commodities, and all their limits in columns. An unlimited `least` is minus infinity."""

    commodities: list[Commodity]
    owners: Array
    nodes: Array
    least: Vector
    most: Vector
    is_demand: Mask


_READ: WeakKeyDictionary[Problem, Amounts] = WeakKeyDictionary()


def commodities_of(problem: Problem) -> list[Commodity]:
    return amounts_of(problem).commodities


def amounts_of(problem: Problem) -> Amounts:
    if problem in _READ:
        return _READ[problem]
    net, is_exact = problem.stated, statement_of(problem).exact_supplies
    position = cache(net.index)
    zones, found = frozenset(map(net.index, net.zones)), []
    for name, supplies in net.commodities.items():
        limits = {}
        for node, supply in supplies.items():
            if isinstance(supply, Between):
                limits[position(node)] = supply.low, supply.high
            elif not is_exact or net.allow == "shortage" or (net.allow == "surplus" and supply > 0):
                limits[position(node)] = min(supply, 0), max(supply, 0)
            else:
                limits[position(node)] = supply, supply
        found.append(Commodity(name, limits, net.commodity_costs.get(name, net.cost), zones))
    owners = np.arange(len(found)).repeat([len(each.limits) for each in found])
    nodes = np.array([node for each in found for node in each.limits], dtype=np.intp)
    ends = [pair for each in found for pair in each.limits.values()]
    least = Vector.of(math.inf if low == -math.inf else low for low, _ in ends)
    most = Vector.of(high for _, high in ends)
    is_demand = ((least < 0) | least.is_unlimited()) & ~(most > 0)
    _READ[problem] = Amounts(found, owners, nodes, least, most, is_demand)
    return _READ[problem]


def picked(vectors: Sequence[Vector], owners: Array, positions: Array) -> Vector:
    """Entries of a vector for each commodity. Many commodities may share one."""
    distinct = {id(vector): vector for vector in vectors}
    first = {key: place * len(vectors[0]) for place, key in enumerate(distinct)}
    starts = np.array([first[id(vector)] for vector in vectors])
    return Vector.join(list(distinct.values()))[np.asarray(starts[owners] + positions)]


def is_exact_and_finite(vector: Vector, size: int) -> bool:
    return len(vector) == size and vector.is_exact and vector.unlimited is None


def is_concurrent(problem: Problem) -> bool:
    return problem.name == "max-concurrent"
