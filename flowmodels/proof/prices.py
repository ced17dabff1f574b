"""The bound that node prices put on every flow.

Every problem is read as a maximisation: of the value, of minus the value, or (to prove infeasibility) of
nothing. A unit that enters an arc then loses the arc's reduced cost,

    cost + tolls + price[tail] − gain · price[head].

So no flow earns more than it would with each arc of negative reduced cost at its capacity, and each of
positive reduced cost at its lower bound, plus what the supplies and the node capacities are worth.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from flowmodels.core import tolerances
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.decimals import FloatVector
from flowmodels.core.network import Network
from flowmodels.core.numbers import Number, show
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.proof.charges import most_earned
from flowmodels.proof.faults import Fault
from flowmodels.proof.float_bound import float_bound
from flowmodels.proof.statement import Statement, statement_of


@dataclass(frozen=True)
class Terms:
    """The terms of the bound: for each of `arcs`, whose reduced costs are not 0, and two for each node.

    `of_amount` is what the amount to deliver is worth.
    """

    arcs: Array
    reduced_costs: Vector
    of_arcs: Vector
    of_supplies: Vector
    of_tolls: Vector
    of_amount: Number

    @property
    def of_nodes(self) -> Vector:
        return Vector.join([self.of_supplies, self.of_tolls, Vector.full(1, self.of_amount)])

    @property
    def at_capacity(self) -> Mask:
        """Which of `arcs` the prices hold at their capacity. They hold the others at their lower bound."""
        return self.reduced_costs < 0

    @property
    def binding(self) -> Mask:
        """Which of `arcs` are held at their capacity, or at a lower bound other than 0."""
        return self.at_capacity | self.of_arcs.differs(0)

    @property
    def total(self) -> Number:
        sums = [part.total() for part in (self.of_arcs, self.of_supplies, self.of_tolls)]
        return math.inf if math.inf in sums else sum(sums, self.of_amount)


def terms(problem: Problem, certificate: Certificate, *, idle: bool = True) -> Terms:
    """Unless `idle`, without the arcs that are held at a lower bound of 0, whose terms are 0."""
    stated, tolls = statement_of(problem), certificate.tolls
    prices, costs = _as_maximisation(stated, certificate)
    arcs, reduced = _reduced_costs(stated, prices, tolls, costs, idle)
    of_arcs = Vector.where(reduced < 0, stated.capacity[arcs], stated.lower[arcs]) * -reduced
    of_tolls = Vector.full(len(prices), 0)
    if tolls is not None:
        of_tolls = Vector.where(tolls > 0, stated.node_capacity, 0) * tolls
    sink_worth = _sink_worth(stated, certificate, prices)
    of_supplies = _supply_terms(stated, prices, sink_worth)
    return Terms(arcs, reduced, of_arcs, of_supplies, of_tolls, -sink_worth * (stated.amount or 0))


def supply_weights(problem: Problem, certificate: Certificate) -> Vector:
    """What each node earns for a unit that it sends of its own."""
    stated = statement_of(problem)
    prices = _as_maximisation(stated, certificate)[0]
    return prices - Vector.where(stated.is_sink, _sink_worth(stated, certificate, prices), 0)


def dual_bound(problem: Problem, certificate: Certificate) -> Number:
    """No flow is better than this. Prices that prove infeasibility give a negative bound."""
    stated = statement_of(problem)
    found = terms(problem, certificate, idle=stated.has_charges)
    total = found.total
    if not (found.reduced_costs.is_exact and found.of_tolls.is_exact):
        prices, costs = _as_maximisation(stated, certificate)
        total = float_bound(stated, prices, certificate.tolls, costs, found.of_nodes)
    elif stated.has_charges and certificate.status != Status.INFEASIBLE:
        earnings = -found.reduced_costs.placed(found.arcs, stated.net.arc_count)
        total = Vector.join([most_earned(stated, earnings), found.of_nodes]).total()
    return total if stated.maximises or certificate.status == Status.INFEASIBLE else -total


def price_faults(problem: Problem, certificate: Certificate) -> Iterator[Fault]:
    """Whether the prices give a bound at all."""
    stated, prices, tolls = statement_of(problem), certificate.prices, certificate.tolls
    net = stated.net
    if prices is None or any(
        part is not None and (len(part) != net.node_count or part.unlimited is not None)
        for part in (prices, tolls)
    ):
        yield Fault("shape", f"each of the {net.node_count} nodes needs one finite price")
        return
    sink_price: Number = 1 if stated.costs is None and certificate.status != Status.INFEASIBLE else 0
    if stated.amount is not None:
        sink_price = _sink_worth(stated, certificate, prices)
    for node in np.flatnonzero(stated.is_free).tolist():
        role = "source" if stated.is_source[node] else "sink" if stated.is_sink[node] else "free node"
        if prices[node] != (wanted := sink_price if stated.is_sink[node] else 0):
            text = f"the {role} {net.nodes[node]} is priced {show(prices[node])}, not {show(wanted)}"
            yield Fault("price", text, node=node)
    if tolls is not None:
        for node in np.flatnonzero(tolls < 0).tolist():
            yield Fault(
                "price", f"node {net.nodes[node]} has the negative toll {show(tolls[node])}", node=node
            )


def _as_maximisation(stated: Statement, certificate: Certificate) -> tuple[Vector, Vector | None]:
    """The prices and the costs. A sink's price of 1 stands for the value, so it changes sign with it."""
    prices = certificate.prices
    assert prices is not None
    if certificate.status == Status.INFEASIBLE:
        return prices, None
    if stated.costs is None:
        return (prices if stated.maximises else -prices), None
    return prices, -stated.costs if stated.maximises else stated.costs


def _sink_worth(stated: Statement, certificate: Certificate, prices: Vector) -> Number:
    """What the maximisation earns for a unit that is delivered. For a fixed amount, any number will do."""
    if stated.amount is not None:
        own = certificate.amount_price
        return prices[int(np.argmax(stated.is_sink))] if own is None else own
    if stated.costs is not None or certificate.status == Status.INFEASIBLE:
        return 0
    return 1 if stated.maximises else -1


def _supply_terms(stated: Statement, prices: Vector, sink_worth: Number) -> Vector:
    """The most that each node can earn by what it sends of its own."""
    nodes = np.flatnonzero(stated.least.differs(0) | stated.most.differs(0))
    weights = prices[nodes] - Vector.where(stated.is_sink[nodes], sink_worth, 0)
    if weights.is_exact and weights.is_all(0):
        return Vector.full(len(prices), 0)
    best = Vector.where(weights > 0, stated.most[nodes], Vector.where(weights < 0, stated.least[nodes], 0))
    return (best * weights).placed(nodes, len(prices))


def _reduced_costs(
    stated: Statement, prices: Vector, tolls: Vector | None, costs: Vector | None, idle: bool
) -> tuple[Array, Vector]:
    """The arcs whose reduced cost is not 0, and those costs. In floats this is for display, not for proof."""
    net = stated.net
    if costs is None and tolls is None and not net.has_gains and _fit_a_byte(prices):
        # A cut's prices fit a byte each, which makes finding its few arcs among millions much quicker.
        small = prices.data.astype(np.int8)
        at_heads, at_tails = small.take(net.heads), small.take(net.tails)
        arcs = np.flatnonzero(
            at_heads != at_tails if idle or not stated.lower.is_all(0) else at_heads > at_tails
        )
        return arcs, prices[net.tails[arcs]] - prices[net.heads[arcs]]
    on_arrival = on_departure = prices
    if tolls is not None:
        on_arrival = prices - Vector.where(stated.is_source, 0, tolls)
        on_departure = prices + Vector.where(stated.is_source, tolls, 0)
    if not idle and isinstance(costs, FloatVector) and on_arrival.is_exact and not net.has_gains:
        arcs = np.flatnonzero(~_surely_lose(net, costs, on_departure, on_arrival) | stated.lower.differs(0))
        reduced = on_departure[net.tails[arcs]] + costs[arcs] - on_arrival[net.heads[arcs]]
        return arcs[counted := reduced.differs(0)], reduced[counted]
    paid = on_departure[net.tails] + (0 if costs is None else costs)
    earned = on_arrival[net.heads] * net.gain
    reduced = paid - earned
    if not reduced.is_exact:
        counted = abs(reduced) > (abs(earned) + abs(paid)) * tolerances.PROOF
    else:
        counted = reduced.differs(0) if idle or not stated.lower.is_all(0) else reduced < 0
    return (arcs := np.flatnonzero(counted)), reduced[arcs]


def _surely_lose(net: Network, costs: Vector, on_departure: Vector, on_arrival: Vector) -> Mask:
    """Arcs whose reduced cost is positive by far more than rounding to floats could explain.

    Each float is the nearest to its number, so off by at most 2e-16 of it, or by 5e-324. Each is moved
    against the claim by thousands of times that, which also covers the rounding of the one sum.
    """

    def moved(numbers: Vector, sign: int) -> Array:
        # A number beyond the floats' range becomes NaN, which proves nothing. No two of the others overflow.
        floats = numbers.floats()
        floats[(sizes := np.abs(floats)) > 1e300] = math.nan
        return floats + (sizes + 1e-280) * (sign * 1e-12)

    return moved(on_departure, -1)[net.tails] + moved(costs, -1) > moved(on_arrival, 1)[net.heads]


def _fit_a_byte(vector: Vector) -> bool:
    return vector.data.dtype == np.int64 and vector.magnitude < 128
