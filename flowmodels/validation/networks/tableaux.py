"""Generated tableaux. A simple one has equal totals, and forbids no more cells than its size makes it."""

import math

import numpy as np
from numpy.random import Generator

from flowmodels.core.network import Network
from flowmodels.core.vector import Array, Vector
from flowmodels.models.assignment import Assignment
from flowmodels.models.transportation import tableau_network
from flowmodels.validation.networks.features import Features

_HUGE = 2**62 + 1


def random_tableau(arcs: int, random: Generator, features: Features, largest: int) -> Network:
    """With so many allowed cells, whose costs are from 1 to `largest`."""
    height = math.isqrt(arcs)
    width = -(-arcs // height) + (not features.simple and height > 2 and random.random() < 0.5)
    height, width = height + features.infeasible, width + features.infeasible
    if not features.simple and random.random() < 0.5:
        height, width = width, height
    scale, unit = 10 if features.decimals else 1, _HUGE if features.huge else 1
    if features.problem is Assignment:
        supply, demand = np.ones(height, np.int64), np.ones(width, np.int64)
    else:
        # Round amounts, as in a book, make ties and degenerate bases.
        total = 3 * max(height, width) + int(random.integers(0, 2 * width))
        extra = 0 if features.simple else int(random.integers(-2, 3))
        supply, demand = _parts(total + extra, height, random), _parts(total, width, random)
    # One allocation is kept allowed, unless a line that needs its cells is to lose them.
    merit = random.random((height, width))
    order = random.permutation(width)
    merit[:, order] += _staircase(supply, demand[order])
    if features.infeasible:
        (merit[0] if supply.sum() <= demand.sum() else merit[:, 0])[:] -= 2
    is_allowed = merit >= np.sort(merit, axis=None)[-arcs]
    costs = Vector(random.integers(scale, largest * scale + 1, arcs), scale) * unit
    if features.problem is Assignment:
        return tableau_network(_names("R", height), _names("C", width), is_allowed, costs)
    supplies, demands = ((Vector(side * 5, scale) * unit).tolist() for side in (supply, demand))
    return tableau_network(
        _names("S", height), _names("D", width), is_allowed, costs, supply=supplies, demand=demands
    )


def _names(letter: str, count: int) -> list[str]:
    return [f"{letter}{number + 1}" for number in range(count)]


def _parts(total: int, count: int, random: Generator) -> Array:
    cuts = np.sort(random.choice(np.arange(1, total), count - 1, replace=False))
    return np.diff([0, *cuts, total])


def _staircase(supply: Array, demand: Array) -> Array:
    """The cells that the north-west corner rule fills."""
    have, need = np.cumsum(supply)[:, None], np.cumsum(demand)[None, :]
    is_filled: Array = np.minimum(have, need) > np.maximum(have - supply[:, None], need - demand[None, :])
    return is_filled
