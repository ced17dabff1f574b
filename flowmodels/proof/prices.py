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
from flowmodels.core.numbers import Number, show
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.proof.faults import Fault
from flowmodels.proof.float_bound import float_bound
from flowmodels.proof.statement import Statement, statement_of


@dataclass(frozen=True)
class Terms:
    """The terms of the bound: for each of `arcs`, whose reduced costs are not 0, and two for each node."""

    arcs: Array
    reduced_costs: Vector
    of_arcs: Vector
    of_supplies: Vector
    of_tolls: Vector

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
        return math.inf if math.inf in sums else sum(sums)


def terms(problem: Problem, certificate: Certificate) -> Terms:
    stated, tolls = statement_of(problem), certificate.tolls
    prices, costs = _as_maximisation(stated, certificate)
    arcs, reduced = _reduced_costs(stated, prices, tolls, costs)
    of_arcs = Vector.where(reduced < 0, stated.capacity[arcs], stated.lower[arcs]) * -reduced
    of_tolls = Vector.full(len(prices), 0)
    if tolls is not None:
        of_tolls = Vector.where(tolls > 0, stated.node_capacity, 0) * tolls
    return Terms(arcs, reduced, of_arcs, _best_supplies(stated, prices) * prices, of_tolls)


def dual_bound(problem: Problem, certificate: Certificate) -> Number:
    """No flow is better than this. Prices that prove infeasibility give a negative bound."""
    stated, found = statement_of(problem), terms(problem, certificate)
    total = found.total
    if not (found.reduced_costs.is_exact and found.of_tolls.is_exact):
        prices, costs = _as_maximisation(stated, certificate)
        total = float_bound(
            stated, prices, certificate.tolls, costs, Vector.join([found.of_supplies, found.of_tolls])
        )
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
        sink_price = prices[int(np.argmax(stated.is_sink))]
    # A source may take in any amount, so its price never has the wrong sign. If it is free, its price is 0.
    is_priced = stated.is_supplied_source & (_as_maximisation(stated, certificate)[0] > 0)
    terminals = (("source", stated.is_source & ~is_priced, 0), ("sink", stated.is_sink, sink_price))
    for role, is_terminal, wanted in terminals:
        for node in np.flatnonzero(is_terminal).tolist():
            if prices[node] != wanted:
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


def _best_supplies(stated: Statement, prices: Vector) -> Vector:
    """What each node would send of its own, to earn the most at these prices."""
    sent = stated.supply
    if not sent.is_all(0):
        sent = Vector.where(~stated.is_sink & ((prices > 0) | stated.exact_supplies), sent, 0)
    if stated.amount is not None:
        # The sinks share a price, so the first may take the whole amount.
        sent -= Vector.of([stated.amount]).placed(np.flatnonzero(stated.is_sink)[:1], len(prices))
    return sent


def _reduced_costs(
    stated: Statement, prices: Vector, tolls: Vector | None, costs: Vector | None
) -> tuple[Array, Vector]:
    """The arcs whose reduced cost is not 0, and those costs. In floats this is for display, not for proof."""
    net = stated.net
    if costs is None and tolls is None and not net.has_gains and _fit_a_byte(prices):
        # A cut's prices fit a byte each, which makes finding its few arcs among millions much quicker.
        small = prices.data.astype(np.int8)
        arcs = np.flatnonzero(small[net.heads] != small[net.tails])
        return arcs, prices[net.tails[arcs]] - prices[net.heads[arcs]]
    on_arrival = on_departure = prices
    if tolls is not None:
        on_arrival = prices - Vector.where(stated.is_source, 0, tolls)
        on_departure = prices + Vector.where(stated.is_source, tolls, 0)
    paid = on_departure[net.tails] + (0 if costs is None else costs)
    earned = on_arrival[net.heads] * net.gain
    reduced = paid - earned
    counted = (
        reduced.differs(0)
        if reduced.is_exact
        else abs(reduced) > (abs(earned) + abs(paid)) * tolerances.PROOF
    )
    return np.flatnonzero(counted), reduced[counted]


def _fit_a_byte(vector: Vector) -> bool:
    return vector.data.dtype == np.int64 and vector.magnitude < 128
