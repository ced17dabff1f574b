"""Flows with gains by a kernel, in floats, with the basis from which the exact answer follows."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from combinatorial.trace import Trace
from flowmodels.core import tolerances
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.problem import Problem
from flowmodels.core.rationals import fraction_type
from flowmodels.core.vector import Array, Vector
from flowmodels.solving.kernels.gain_basis import GainBasis

if TYPE_CHECKING:
    from combinatorial.kernels.gain_simplex import Basis, Earlier


@dataclass(frozen=True, eq=False, kw_only=True)
class FloatOptimum(Certificate):
    """`for_proof` gives the same flow, with prices whose bound allows for rounding."""

    basis: GainBasis
    for_proof: Callable[[], Certificate]

    @property
    def digits(self) -> float:
        """About how many digits the exact flows and prices would have in all."""
        assert self.flows is not None and self.prices is not None
        return self.basis.forest.digits(self.flows.floats(), self.prices.floats())


def gain_simplex(
    reduced: Problem,
    trace: Trace,
    start: Vector | None = None,
    prices: Vector | None = None,
    *,
    is_maximum: bool = False,
    is_rough: bool = False,
) -> FloatOptimum:
    """`start` and `prices` are an earlier solution, which need not fit. Only the speed depends on them.

    `is_maximum` says that the demand is the most that can be delivered, which floats cannot tell.
    `is_rough` says that only the floats are wanted: the basis may then be far from the exact optimum's.
    """
    from combinatorial.kernels.gain_simplex import Earlier

    earlier = None
    if start is not None:
        known = None if prices is None or is_maximum else prices.floats() * _price_sign(reduced)
        earlier = Earlier(start.floats(), None if known is None else np.where(reduced.is_inner, known, 0))
    return _in_floats(reduced, trace, earlier, is_maximum, is_rough)


def optimal_basis(reduced: Problem, trace: Trace, start: "Basis | None" = None) -> GainBasis | None:
    """The exact optimum, not yet checked. `start` is the basis of a problem that differs only in numbers.

    `None` means that there seems to be no optimum, or that floats cannot hold the data: ask the LP.
    """
    try:
        exact = _in_floats(reduced, trace, start).basis
    except (OverflowError, FloatingPointError):
        return None
    return exact if exact.optimise() else None


def _in_floats(
    reduced: Problem,
    trace: Trace,
    start: "Basis | Earlier | None",
    is_maximum: bool = False,
    is_rough: bool = False,
) -> FloatOptimum:
    from combinatorial.kernels import gain_simplex

    net, sign = reduced.network, _price_sign(reduced)
    gain, supply = net.gain.floats(), net.supply.floats()

    def less_arrival(is_sink: Array) -> Array:
        return np.asarray(is_sink[net.tails] - np.where(is_sink[net.heads], gain, 0))

    cost = reduced.unit_values.floats() if reduced.has_costs else sign * less_arrival(reduced.is_sink)
    # A demand that can only just be met is left free, and is paid a price at which it gets all it can.
    is_filled = (supply < 0) & is_maximum & (np.count_nonzero(supply) == 1)
    found = gain_simplex.solve(
        net.tails, net.heads, net.capacity.crisp.floats(), gain, cost, supply,
        lower=net.lower.crisp.floats(),
        free=~reduced.is_inner | is_filled,
        trace=trace,
        start=start,
        is_rough=is_rough,
        first_cost=less_arrival(is_filled) if is_filled.any() else None,
    )  # fmt: skip
    if found is None or not np.isfinite(found.weight):
        raise FloatingPointError("only exact arithmetic can prove why there is no optimum")
    paid = Context(prec=7, rounding=ROUND_CEILING).create_decimal(found.weight * (1 + tolerances.SEARCH_GAP))
    anchors = dict.fromkeys(np.flatnonzero(is_filled).tolist(), fraction_type()(Fraction(paid)))
    with np.errstate(all="ignore"):
        value = float(found.flows @ cost) * (1 if reduced.has_costs else -sign) + 0.0
    flows, basis = Vector(found.flows), GainBasis(reduced, found.basis, trace, anchors)

    def priced(prices: Array) -> Vector:
        return Vector(np.where(reduced.is_sink, 1.0, np.where(is_filled, found.weight, sign * prices)))

    def for_proof() -> Certificate:
        return Certificate(Status.OPTIMAL, value, flows, priced(found.cautious_prices()))

    return FloatOptimum(Status.OPTIMAL, value, flows, priced(found.prices), basis=basis, for_proof=for_proof)


def _price_sign(reduced: Problem) -> int:
    """A minimum flow's prices are given with the sign of a maximum flow's."""
    return 1 if reduced.has_costs or reduced.maximises else -1
