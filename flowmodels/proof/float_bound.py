"""The bound of prices that are given in floats.

Every rounding is directed outward and no arc is left out, so the bound holds for the exact problem. It may
be too loose to prove anything, and the work then goes on in fractions.
"""

import math
import sys

import numpy as np

from flowmodels.core import tolerances
from flowmodels.core.vector import Array, Vector
from flowmodels.proof.statement import Statement

# At least twice the relative error of one operation, or of reading one exact number as a float.
_EPSILON = sys.float_info.epsilon
_MOST_ROUNDS = 50
# Far more than a product loses when it underflows. Rounding it to 0 would prove a tiny optimum to be 0.
_UNDERFLOW = sys.float_info.min


def float_bound(
    stated: Statement, prices: Vector, tolls: Vector | None, costs: Vector | None, of_nodes: Vector
) -> float:
    """For a maximisation. `of_nodes` holds the terms of the supplies and of the node capacities."""
    earnings, doubt = _most_earned(stated, prices, tolls, costs)
    lower, capacity, gaining = stated.lower.floats(), stated.capacity.floats(), earnings > 0
    # A negative flow earns most where a unit truly earns least.
    against = 2 * doubt[lower < 0] * -lower[lower < 0]
    fixed = np.concatenate([earnings[~gaining] * lower[~gaining], against, of_nodes.floats()])
    terms = earnings[gaining] * capacity[gaining]
    # An arc whose reduced cost should be 0 earns its rounding error, on a capacity that may be vast.
    price_size = np.abs(prices.floats())
    noise = tolerances.PROOF * (price_size[stated.net.tails] + price_size[stated.net.heads])
    is_noise = (earnings <= noise)[gaining]
    if terms[is_noise].sum() > tolerances.RESIDUE * abs(terms[~is_noise].sum() + fixed.sum()):
        terms = earnings[gaining] * _implied_capacities(stated)[gaining]
    terms = np.concatenate([terms + _UNDERFLOW, fixed])
    if not np.isfinite(terms).all():
        return math.inf
    return math.fsum(terms) + 4 * _EPSILON * math.fsum(np.abs(terms))


def _most_earned(
    stated: Statement, prices: Vector, tolls: Vector | None, costs: Vector | None
) -> tuple[Array, Array]:
    """For each arc, a number that is not below minus its true reduced cost, and the margin in it."""
    net, price = stated.net, prices.floats()
    toll = np.zeros(len(price)) if tolls is None else tolls.floats()
    gain, cost = net.gain.floats(), np.zeros(net.arc_count) if costs is None else costs.floats()
    arrival_toll = np.where(stated.is_source, 0, toll)[net.heads]
    departure_toll = np.where(stated.is_source, toll, 0)[net.tails]
    at_tail, at_head = price[net.tails], price[net.heads]
    earned = gain * (at_head - arrival_toll) - at_tail - departure_toll - cost
    sizes = gain * (np.abs(at_head) + arrival_toll) + np.abs(at_tail) + departure_toll + np.abs(cost)
    # The difference of two floats alone is off only in its own last digit, and so is 0 where it should be.
    is_difference = ~net.gain.differs(1) & (cost == 0) & (arrival_toll == 0) & (departure_toll == 0)
    doubt = 4 * _EPSILON * np.where(is_difference, np.abs(earned), sizes)
    return earned + doubt, doubt


def _implied_capacities(stated: Statement) -> Array:
    """No arc carries more than its tail can have, or than its head can pass on."""
    net, size = stated.net, stated.net.node_count
    gain, most = net.gain.floats(), np.maximum(stated.capacity.floats(), 0)
    outward, against = 1 + (net.arc_count + 8) * _EPSILON, np.maximum(-stated.lower.floats(), 0)
    own = np.maximum(stated.most.floats(), 0) + np.bincount(net.tails, against, size)
    used = np.where(stated.least.is_unlimited(), np.inf, np.maximum(-stated.least.floats(), 0))
    used += np.bincount(net.heads, gain * against, size)
    for _ in range(_MOST_ROUNDS):
        has = own + np.bincount(net.heads, gain * most, size)
        passes = used + np.bincount(net.tails, most, size)
        tighter: Array = np.minimum(
            most, np.minimum(has[net.tails], passes[net.heads] / gain) * outward + _UNDERFLOW
        )
        if not (tighter < most / 2).any():
            return tighter
        most = tighter
    return most
