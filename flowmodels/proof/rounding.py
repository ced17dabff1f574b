"""How far evidence given in floats may be off, and when floats can prove nothing."""

import math
from fractions import Fraction

import numpy as np

from flowmodels.core import tolerances
from flowmodels.core.numbers import Number, to_float
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Vector
from flowmodels.proof.statement import Statement, statement_of

# However large the flows, an error stays under this share of the smallest bound or supply, so hiding none.
_LARGEST_SHARE = 1e-3
# A product of three numbers in this range neither overflows nor vanishes.
_SMALLEST, _LARGEST = Fraction(1, 10**100), 10**100


def fits_floats(problem: Problem, *evidence: Vector | None) -> bool:
    stated = statement_of(problem)
    numbers = (*_amounts(stated), stated.net.gain, stated.costs, *evidence)
    # A loss below the tolerance would be hidden in the error that a flow is allowed.
    is_slight = stated.net.gain.differs(1) & (np.abs(stated.net.gain.floats() - 1) <= tolerances.PROOF)
    return not is_slight.any() and all(part is None or _in_range(part) for part in numbers)


def allowed_error(problem: Problem, flows: Vector) -> Vector:
    """By how much each arc's flow may be off. An empty arc may hold the rounding of the largest flow."""
    stated, sizes = statement_of(problem), np.abs(flows.floats())
    error = np.maximum(sizes * tolerances.PROOF, sizes.max(initial=0) * tolerances.ROUNDING)
    smallest = min((size for column in _amounts(stated) for size in _extremes(column)), default=math.inf)
    most = to_float(smallest) * _LARGEST_SHARE / np.maximum(stated.net.gain.floats(), 1)
    return Vector(np.minimum(error, most))


def _amounts(stated: Statement) -> tuple[Vector, ...]:
    return stated.capacity, stated.lower, stated.node_capacity, stated.least, stated.most


def _in_range(vector: Vector) -> bool:
    return all(_SMALLEST <= size <= _LARGEST for size in _extremes(vector))


def _extremes(vector: Vector) -> list[Number]:
    """The least and the greatest size among the entries that are neither 0 nor unlimited."""
    if vector.is_exact and vector.magnitude == 0:
        return []
    sizes = np.abs(vector.data[vector.data != 0])
    return Vector(sizes[[sizes.argmin(), sizes.argmax()]], vector.scale).tolist() if len(sizes) else []
