"""The bound that prices put on every flow of several commodities.

Every problem is read as a maximisation, as in `proof/prices.py`. The prices must leave no commodity
anything to gain on an arc that is open to it:

    cost + arc price + gain · toll[head] + price[tail] − gain · price[head] ≥ 0.

No flow is then worth more than the shared bounds at their prices, plus each commodity's supplies at its own.
In a concurrent flow the supplies grow with the multiple, so they must cost at least 1 for each unit of it.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.numbers import Number, show
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Vector
from flowmodels.proof.commodities.statement import (
    amounts_of,
    commodities_of,
    is_concurrent,
    is_exact_and_finite,
    picked,
)
from flowmodels.proof.faults import Fault
from flowmodels.proof.statement import statement_of


class Terms(NamedTuple):
    """Of the bound, as a maximisation. Those of the commodities are for one multiple of their amounts."""

    of_arcs: Vector
    of_tolls: Vector
    of_commodities: list[Number]
    of_amount: Number


def terms(problem: Problem, certificate: Certificate) -> Terms:
    stated, arc_prices, tolls = statement_of(problem), certificate.arc_prices, certificate.tolls
    assert arc_prices is not None and certificate.commodity_prices is not None
    tolls = Vector.full(stated.net.node_count, 0) if tolls is None else tolls
    # What a unit that is delivered earns. For a fixed amount, any number will do.
    worth: Number = int(not stated.exact_supplies and certificate.status != Status.INFEASIBLE)
    if stated.amount is not None:
        worth = certificate.amount_price or 0
    commodities, owners, nodes, least, most, is_demand = amounts_of(problem)
    weights = picked(certificate.commodity_prices, owners, nodes) - Vector.where(is_demand, worth, 0)
    best = Vector.where(weights > 0, most, Vector.where(weights < 0, least, 0))
    of_commodities = (best * weights).sum_by(owners, len(commodities)).tolist()
    for owner in owners[best.is_unlimited()].tolist():
        of_commodities[owner] = math.inf
    return Terms(
        Vector.where(arc_prices > 0, stated.capacity, stated.lower) * arc_prices,
        Vector.where(tolls > 0, stated.node_capacity, 0) * tolls,
        of_commodities,
        -worth * (stated.amount or 0),
    )


def dual_bound(problem: Problem, certificate: Certificate) -> Number:
    """No flow is better than this. Prices that prove infeasibility give a negative bound."""
    found, is_infeasible = terms(problem, certificate), certificate.status == Status.INFEASIBLE
    own = Vector.of(found.of_commodities).total()
    if is_concurrent(problem):
        own = 0 if own <= (0 if is_infeasible else -1) else math.inf
    total = Vector.of([found.of_arcs.total(), found.of_tolls.total(), own, found.of_amount]).total()
    return total if is_infeasible or statement_of(problem).maximises else -total


def price_faults(problem: Problem, certificate: Certificate) -> Iterator[Fault]:
    """Whether the prices give a bound at all."""
    stated, commodities = statement_of(problem), commodities_of(problem)
    net, arc_prices, all_prices = stated.net, certificate.arc_prices, certificate.commodity_prices or ()
    tolls = Vector.full(net.node_count, 0) if certificate.tolls is None else certificate.tolls
    are_whole = len(all_prices) == len(commodities) and all(
        is_exact_and_finite(each, net.node_count) for each in (*all_prices, tolls)
    )
    if arc_prices is None or not (are_whole and is_exact_and_finite(arc_prices, net.arc_count)):
        yield Fault("shape", "each arc needs an exact price, and so does each commodity at each node")
        return
    for node in np.flatnonzero(tolls < 0).tolist():
        yield Fault("price", f"node {net.nodes[node]} has the negative toll {show(tolls[node])}", node=node)
    has_costs = stated.costs is not None and certificate.status != Status.INFEASIBLE
    sign = (-1 if stated.maximises else 1) if has_costs else 0
    charged = arc_prices + tolls[net.heads] * net.gain
    gaining: dict[tuple[int, int], dict[int | None, list[int]]] = {}
    for commodity, prices in zip(commodities, all_prices, strict=True):
        # Commodities often share one vector of prices, which is then looked at once.
        if (key := (id(prices), id(commodity.costs))) not in gaining:
            paid = charged + commodity.costs * sign + prices[net.tails]
            gaining[key] = defaultdict(list)
            for arc in np.flatnonzero(prices[net.heads] * net.gain > paid).tolist():
                gaining[key][tail if (tail := int(net.tails[arc])) in commodity.zones else None].append(arc)
        # An arc out of a zone is closed to a commodity that has no amount there.
        for arc in sorted(arc for zone in (None, *commodity.limits) for arc in gaining[key].get(zone, ())):
            if commodity.zone_in_the_way(int(net.tails[arc]), int(net.heads[arc])) is None:
                yield Fault(
                    "price", f"at these prices {commodity.name} gains on arc {net.arc_name(arc)}", arc=arc
                )
