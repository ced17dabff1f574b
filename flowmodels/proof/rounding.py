"""How far evidence given in floats may be off, and when floats can prove nothing."""

import math
from fractions import Fraction

import numpy as np

from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, to_float
from flowmodels.core.vector import Vector
from flowmodels.proof.prices import TOLERANCE

# Rounding leaves dust on arcs that should be empty, in proportion to the largest flow.
_DUST = 1e-13
# However large the flows, an error stays under this share of the smallest bound or supply, so hiding none.
_LARGEST_SHARE = 1e-3
# A product of three numbers in this range neither overflows nor vanishes.
_SMALLEST, _LARGEST = Fraction(1, 10**100), 10**100


def fits_floats(net: Network, *evidence: Vector | None) -> bool:
    return all(part is None or _in_range(part) for part in (*_amounts(net), net.gain, net.cost, *evidence))


def allowed_error(net: Network, flows: Vector) -> Vector:
    """By how much each arc's flow may be off."""
    sizes = np.abs(flows.floats())
    error = np.maximum(sizes * TOLERANCE, sizes.max(initial=0) * _DUST)
    smallest = min((size for column in _amounts(net) for size in _extremes(column)), default=math.inf)
    return Vector(np.minimum(error, to_float(smallest) * _LARGEST_SHARE / np.maximum(net.gain.floats(), 1)))


def _amounts(net: Network) -> tuple[Vector, ...]:
    return net.capacity.crisp, net.lower.crisp, net.node_capacity.crisp, net.supply


def _in_range(vector: Vector) -> bool:
    return all(_SMALLEST <= size <= _LARGEST for size in _extremes(vector))


def _extremes(vector: Vector) -> list[Number]:
    """The least and the greatest size among the entries that are neither 0 nor unlimited."""
    if vector.is_exact and vector.magnitude == 0:
        return []
    sizes = np.abs(vector.data[vector.data != 0])
    return Vector(sizes[[sizes.argmin(), sizes.argmax()]], vector.scale).tolist() if len(sizes) else []
