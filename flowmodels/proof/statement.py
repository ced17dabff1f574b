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
from flowmodels.core.uncertain import Bounds, as_bounds
from flowmodels.core.vector import Mask, Vector
from flowmodels.proof.rules import RULES, Rule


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
    # What each node may send, less what it receives. An unlimited `least` is minus infinity.
    least: Vector
    most: Vector
    is_source: Mask
    is_sink: Mask
    amount: Number | None

    @property
    def is_free(self) -> Mask:
        return self.least.is_unlimited() & self.most.is_unlimited()

    @property
    def has_charges(self) -> bool:
        is_paid = self.costs is not None and not self.net.fixed_cost.is_all(0)
        return is_paid or not self.net.min_if_used.is_all(0)

    def without_finite_limits(self) -> Self:
        """A flow that is feasible here can be added to any feasible flow, as often as one likes."""
        return replace(
            self,
            net=self.net.altered(min_if_used=self.net.min_if_used * 0, fixed_cost=self.net.fixed_cost * 0),
            capacity=self.capacity * 0,
            lower=self.lower * 0,
            node_capacity=self.node_capacity * 0,
            least=self.least * 0,
            most=self.most * 0,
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
    rule = RULES[problem.name]
    net = scenario_network(problem)
    if rule.finds_routes:
        from flowmodels.proof.routes import unit_flow_network

        net = unit_flow_network(problem, net)
    maximises = rule.maximises or (rule.unit_costs is not None and net.maximize)
    is_source, is_sink = np.zeros((2, net.node_count), dtype=bool)
    is_source[list(problem.sources)] = is_sink[list(problem.sinks)] = True
    if rule.unit_costs is not None and net.amount not in (None, problem.amount):
        raise ProofError("the checker rejects the amount: it is not the one that was asked for")
    supply = _corrected(net.supply, problem.supply_correction)
    least, most = _own_limits(net, supply, rule, is_source, is_sink, problem.stated.supply)
    if problem.chosen is None:
        capacity, lower, node_capacity = net.capacity.crisp, net.lower.crisp, net.node_capacity.crisp
    else:
        end, alpha = problem.chosen
        # The best end of the value has the most room: large capacities and small lower bounds.
        is_best = end == ("high" if maximises else "low")
        capacity = _extreme(net.capacity, alpha, greatest=is_best)
        node_capacity = _extreme(net.node_capacity, alpha, greatest=is_best)
        lower = _extreme(net.lower, alpha, greatest=not is_best)
    if net.zones and not net.commodities:
        node_capacity = _without_through_traffic(net, least, most, node_capacity, is_source)
    return Statement(
        net=net,
        maximises=maximises,
        costs=None if rule.unit_costs is None else rule.unit_costs(net),
        exact_supplies=rule.exact_supplies,
        capacity=capacity,
        lower=lower,
        node_capacity=node_capacity,
        least=least,
        most=most,
        is_source=is_source,
        is_sink=is_sink,
        amount=problem.amount,
    )


def scenario_network(problem: Problem) -> Network:
    """The user's network, with the costs, gains and supplies of the chosen end. Its bounds are as stated."""
    net, rule = problem.stated, RULES[problem.name]
    if problem.chosen is None:
        return net
    (end, alpha), has_costs = problem.chosen, rule.unit_costs is not None
    cost, gain, supply = map(as_bounds, (net.cost, net.gain, net.supply))
    is_max_flow, is_high = rule.maximises and not has_costs, end == "high"
    can_cut_back = net.min_if_used.is_all(0) and all(limits.low <= 0 for limits in net.ranges.values())
    can_cut_back = can_cut_back and net.lower.low().is_all(0) and net.lower.high().is_all(0)
    may_idle = can_cut_back and all(limits.high >= 0 for limits in net.ranges.values())
    has_surplus = has_costs and net.allow == "surplus" and not net.maximize and not (cost.low() < 0).any()
    for column, is_monotone in (
        (cost, not (net.lower.low() < 0).any()),
        (gain, is_max_flow and may_idle),
        (supply, is_max_flow or (has_surplus and can_cut_back)),
    ):
        if column.widths is not None and not is_monotone:
            raise ProofError("the checker rejects the scenario: an extreme of the data need not give an end")
    # A demand is negative. Every model's value rises with its size.
    demands = _extreme(supply, alpha, greatest=not is_high)
    supplies = _extreme(supply, alpha, greatest=is_high == is_max_flow)
    return net.altered(
        cost=_extreme(cost, alpha, greatest=is_high),
        gain=_extreme(gain, alpha, greatest=is_high),
        supply=Vector.where(supply.low() < 0, demands, supplies),
    )


def _own_limits(
    net: Network, supply: Vector, rule: Rule, is_source: Mask, is_sink: Mask, stated: Vector
) -> tuple[Vector, Vector]:
    """An uncertain amount among the `stated` ones is a limit even in a scenario that makes it 0."""
    signs = supply if as_bounds(stated).widths is None else stated
    least = most = Vector.where(is_source | is_sink, math.inf, supply)
    if not signs.is_all(0):
        may_keep = not rule.exact_supplies or net.allow is not None
        may_lack = not rule.exact_supplies or net.allow == "shortage"
        supplies, demands = (signs > 0) & ~is_sink, signs < 0
        if (demands & (is_sink != may_lack)).any():
            raise ProofError("the checker rejects the sinks: they are not the demands that may fall short")
        least = Vector.where(supplies & ~is_source & may_keep, 0, Vector.where(demands, supply, least))
        most = Vector.where(supplies, supply, Vector.where(demands & may_lack, 0, most))
    if rule.has_dummy and net.allow is None and not is_source.any():
        least = Vector.where((supply > 0) & (supply.total() > 0), 0, least)
        most = Vector.where((supply < 0) & (supply.total() < 0), 0, most)
    if not net.ranges:
        return least, most
    lows, highs = least.tolist(), most.tolist()
    for node, limits in net.ranges.items():
        lows[net.index(node)] = math.inf if limits.low == -math.inf else limits.low
        highs[net.index(node)] = limits.high
    return Vector.of(lows), Vector.of(highs)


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
    net: Network, least: Vector, most: Vector, node_capacity: Vector, is_source: Mask
) -> Vector:
    """A zone may receive what it demands, and no more. A free terminal gains nothing by passing flow on."""
    limits: list[Number] = [math.inf] * net.node_count
    is_passed = np.isin(np.arange(net.node_count), np.intersect1d(net.tails, net.heads))
    for zone in map(net.index, net.zones):
        low, high = least[zone], most[zone]
        if is_source[zone]:
            limits[zone] = high if net.supply[zone] > 0 else math.inf
        elif low != math.inf and (low == high or low >= 0):
            limits[zone] = max(-low, 0)
        elif is_passed[zone] and not low == high == math.inf:
            raise ProofError(f"the checker cannot keep through traffic out of the zone {net.nodes[zone]}")
    allowed = Vector.of(limits)
    return Vector.where(allowed < node_capacity, allowed, node_capacity)
