"""The checker's own reading of a crisp problem.

It starts from the user's network and works out the scenario's bounds, the node capacities and the zones
itself. It calls nothing that the methods use for the same purpose.
"""

import math
from dataclasses import dataclass, replace
from typing import Self
from weakref import WeakKeyDictionary

import numpy as np

from flowmodels.core import tolerances
from flowmodels.core.errors import ProofError
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, exact
from flowmodels.core.problem import Problem
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Mask, Vector
from flowmodels.proof.rules import RULES


@dataclass(frozen=True, eq=False)
class Statement:
    """`net` gives the names, the arcs' ends and the gains. Without `costs`, the value is the net arrival."""

    net: Network
    maximises: bool
    costs: Vector | None
    exact_supplies: bool
    capacity: Vector
    lower: Vector
    node_capacity: Vector
    supply: Vector
    is_source: Mask
    # The sources that may send no more than their supply.
    is_supplied_source: Mask
    is_sink: Mask
    amount: Number | None

    @property
    def is_inner(self) -> Mask:
        return ~self.is_source & ~self.is_sink

    def without_finite_limits(self) -> Self:
        """A flow that is feasible here can be added to any feasible flow, as often as one likes."""
        return replace(
            self,
            capacity=self.capacity * 0,
            lower=self.lower * 0,
            node_capacity=self.node_capacity * 0,
            supply=self.supply * 0,
            amount=None if self.amount is None else 0,
        )


_READ: WeakKeyDictionary[Problem, Statement] = WeakKeyDictionary()


def statement_of(problem: Problem) -> Statement:
    if problem not in _READ:
        _READ[problem] = _read(problem)
    return _READ[problem]


def _read(problem: Problem) -> Statement:
    if problem.name not in RULES:
        raise ProofError(f"the checker has no rule for the problem {problem.name}")
    net, rule = problem.stated, RULES[problem.name]
    is_source, is_sink, is_spent = np.zeros((3, net.node_count), dtype=bool)
    is_source[list(problem.sources)] = is_sink[list(problem.sinks)] = is_spent[
        list(problem.spent_sources)
    ] = True
    supply = _corrected(net.supply, problem.supply_correction)
    if problem.chosen is None:
        capacity, lower, node_capacity = net.capacity.crisp, net.lower.crisp, net.node_capacity.crisp
    else:
        end, alpha = problem.chosen
        # The best end of the value has the most room: large capacities and small lower bounds.
        is_best = end == ("high" if rule.maximises else "low")
        capacity = _extreme(net.capacity, alpha, greatest=is_best)
        node_capacity = _extreme(net.node_capacity, alpha, greatest=is_best)
        lower = _extreme(net.lower, alpha, greatest=not is_best)
    if net.zones:
        node_capacity = _without_through_traffic(net, supply, node_capacity, is_source | is_sink)
    return Statement(
        net=net,
        maximises=rule.maximises,
        costs=None if rule.unit_costs is None else rule.unit_costs(net),
        exact_supplies=rule.exact_supplies,
        capacity=capacity,
        lower=lower,
        node_capacity=node_capacity,
        supply=supply,
        is_source=is_source,
        is_supplied_source=is_source & ((supply > 0) | is_spent),
        is_sink=is_sink,
        amount=problem.amount,
    )


def _corrected(supply: Vector, correction: Vector | None) -> Vector:
    if correction is None:
        return supply
    if abs(correction).total() > abs(supply).total() * exact(tolerances.SUPPLY_BALANCE):
        raise ProofError("the checker rejects the correction of the supplies: it is more than rounding")
    return supply + correction


def _extreme(bounds: Bounds, alpha: Number, *, greatest: bool) -> Vector:
    """For each bound, the greatest or the least number whose membership is at least α."""
    if bounds.widths is None:
        return bounds.crisp
    possible, likely = (bounds.corners[3], bounds.corners[2]) if greatest else bounds.corners[:2]
    return possible * (1 - alpha) + likely * alpha


def _without_through_traffic(
    net: Network, supply: Vector, node_capacity: Vector, is_terminal: Mask
) -> Vector:
    """A zone may receive what it demands, and no more."""
    most: list[Number] = [math.inf] * net.node_count
    for zone in map(net.index, net.zones):
        if not is_terminal[zone]:
            most[zone] = max(-supply[zone], 0)
    allowed = Vector.of(most)
    return Vector.where(allowed < node_capacity, allowed, node_capacity)
