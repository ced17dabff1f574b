"""How far evidence given in floats may be off, and when floats can prove nothing."""

import math

import numpy as np

from flowmodels.core import tolerances
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Vector
from flowmodels.proof.statement import Statement, statement_of

# However large the flows, an error stays under this share of the smallest bound or supply, so hiding none.
_LARGEST_SHARE = 1e-3
# A product of three numbers in this range does not overflow.
_SMALLEST, _LARGEST = 1e-100, 1e100
# The rounding error of a product of this size can still be held in a float.
_SMALLEST_PRODUCT = 1e-285


def fits_floats(problem: Problem, *evidence: Vector | None) -> bool:
    stated = statement_of(problem)
    gains, amounts = _extremes(stated.net.gain), _extremes(*_amounts(stated), stated.costs)
    # A loss below the tolerance would be hidden in the error that a flow is allowed.
    is_slight = stated.net.gain.differs(1) & (np.abs(stated.net.gain.floats() - 1) <= tolerances.PROOF)
    if is_slight.any() or not all(_SMALLEST <= size <= _LARGEST for size in (*gains, *amounts)):
        return False
    # Flows and prices fade along a lossy path. Each is multiplied by at most a gain and an amount or cost.
    smallest = _SMALLEST_PRODUCT / min([1, *gains]) / min([1, *amounts])
    return all(smallest <= size <= _LARGEST for size in _extremes(*evidence))


def allowed_error(problem: Problem, flows: Vector) -> Vector:
    """By how much each arc's flow may be off.

    It is a share of that flow alone. Gains can make the whole value of a flow that is tiny beside the others.
    """
    stated = statement_of(problem)
    smallest = min(_extremes(*_amounts(stated)), default=math.inf)
    most = smallest * _LARGEST_SHARE / np.maximum(stated.net.gain.floats(), 1)
    return Vector(np.minimum(np.abs(flows.floats()) * tolerances.PROOF, most))


def _amounts(stated: Statement) -> tuple[Vector, ...]:
    return stated.capacity, stated.lower, stated.node_capacity, stated.least, stated.most


def _extremes(*vectors: Vector | None) -> list[float]:
    """Of each, the least and the greatest size among the entries that are neither 0 nor unlimited."""
    found: list[float] = []
    for vector in vectors:
        if vector is not None and len(sizes := np.abs(vector.floats()[vector.finite().differs(0)])):
            found += [float(sizes.min()), float(sizes.max())]
    return found
