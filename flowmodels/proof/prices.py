"""The bound that node prices put on every flow.

Every problem is read as a maximisation: of the value, of minus the value, of minus the cost, or (to
prove infeasibility) of nothing. A unit entering an arc then earns the arc's margin,

    gain * price[head] - price[tail] - tolls - cost,

so no flow earns more than capacity * margin on the arcs where that is positive, plus lower * margin
on the others, plus what the supplies and the node capacities are worth.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.numbers import Number, show
from flowmodels.core.problem import Kind, Problem
from flowmodels.core.vector import Array, Vector
from flowmodels.proof.faults import Fault

# Relative; applies only to evidence given in floats.
TOLERANCE = 1e-9


@dataclass(frozen=True)
class Terms:
    """The terms of the bound: for each of `arcs` (those with a margin), and two for each node."""

    arcs: Array
    margins: Vector
    of_arcs: Vector
    of_supplies: Vector
    of_tolls: Vector

    @property
    def total(self) -> Number:
        sums = [part.total() for part in (self.of_arcs, self.of_supplies, self.of_tolls)]
        return math.inf if math.inf in sums else sum(sums)


def terms(problem: Problem, certificate: Certificate) -> Terms:
    net = problem.network
    prices = _maximising_prices(problem, certificate)
    arcs, margins = _margins(problem, certificate, prices)
    of_arcs = Vector.where(margins > 0, net.capacity.crisp[arcs], net.lower.crisp[arcs]) * margins

    of_supplies = of_tolls = Vector.full(net.node_count, 0)
    if problem.kind == Kind.MIN_COST:
        demand = Vector.of([problem.amount or 0] * len(problem.sinks[:1])).placed(
            np.array(problem.sinks[:1], int), net.node_count
        )
        of_supplies = (net.supply - demand) * prices
    elif not net.supply.is_all(0):
        of_supplies = Vector.where(problem.is_inner & (prices > 0), net.supply, 0) * prices
    if certificate.tolls is not None:
        of_tolls = Vector.where(certificate.tolls > 0, net.node_capacity.crisp, 0) * certificate.tolls
    return Terms(arcs, margins, of_arcs, of_supplies, of_tolls)


def dual_bound(problem: Problem, certificate: Certificate) -> Number:
    """No flow is better than this. Prices that prove infeasibility give a negative bound."""
    total = terms(problem, certificate).total
    return total if problem.maximises or certificate.status == Status.INFEASIBLE else -total


def price_faults(problem: Problem, certificate: Certificate) -> Iterator[Fault]:
    """Whether the prices give a bound at all."""
    net, prices, tolls = problem.network, certificate.prices, certificate.tolls
    if prices is None or any(
        part is not None and (len(part) != net.node_count or part.unlimited is not None)
        for part in (prices, tolls)
    ):
        yield Fault("shape", f"each of the {net.node_count} nodes needs one finite price")
        return
    sink_price: Number = 0 if certificate.status == Status.INFEASIBLE else 1
    if problem.amount is not None:
        sink_price = prices[problem.sinks[0]]
    elif problem.kind == Kind.MIN_COST:
        sink_price = 0
    for role, nodes, wanted in (("source", problem.sources, 0), ("sink", problem.sinks, sink_price)):
        for node in nodes:
            if prices[node] != wanted:
                text = f"the {role} {net.nodes[node]} is priced {show(prices[node])}, not {show(wanted)}"
                yield Fault("price", text, node=node)
    if tolls is not None:
        for node in np.flatnonzero(tolls < 0).tolist():
            yield Fault(
                "price", f"node {net.nodes[node]} has the negative toll {show(tolls[node])}", node=node
            )


def _maximising_prices(problem: Problem, certificate: Certificate) -> Vector:
    assert certificate.prices is not None
    flipped = problem.kind == Kind.MIN_FLOW and certificate.status != Status.INFEASIBLE
    return -certificate.prices if flipped else certificate.prices


def _margins(problem: Problem, certificate: Certificate, prices: Vector) -> tuple[Array, Vector]:
    """The arcs whose margin is not 0, and those margins."""
    net = problem.network
    on_arrival = on_departure = prices
    if certificate.tolls is not None:
        on_arrival = prices - Vector.where(problem.is_source, 0, certificate.tolls)
        on_departure = prices + Vector.where(problem.is_source, certificate.tolls, 0)
    costed = problem.kind == Kind.MIN_COST and certificate.status != Status.INFEASIBLE
    if not costed and not net.has_gains and certificate.tolls is None and _are_small_integers(prices):
        # A cut's prices fit a byte each, which makes finding its few arcs among millions much quicker.
        small = prices.data.astype(np.int8)
        arcs = np.flatnonzero(small[net.heads] != small[net.tails])
        return arcs, prices[net.heads[arcs]] - prices[net.tails[arcs]]
    earned, paid = on_arrival[net.heads] * net.gain, on_departure[net.tails] + (net.cost if costed else 0)
    margins = earned - paid
    counted = margins.differs(0) if margins.is_exact else abs(margins) > (abs(earned) + abs(paid)) * TOLERANCE
    return np.flatnonzero(counted), margins[counted]


def _are_small_integers(vector: Vector) -> bool:
    return vector.data.dtype == np.int64 and vector.magnitude < 128
