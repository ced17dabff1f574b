"""A proof that the commodities have no flow, put into words."""

import numpy as np

from flowmodels.core.certificate import Certificate
from flowmodels.core.evidence import Witness
from flowmodels.core.numbers import ratio, show
from flowmodels.core.problem import Problem
from flowmodels.core.text import listed
from flowmodels.core.vector import Vector
from flowmodels.proof.commodities.prices import dual_bound, terms
from flowmodels.proof.commodities.statement import (
    is_concurrent,
)

_MOST_NAMED = 4


def witness(problem: Problem, certificate: Certificate) -> Witness:
    net, found, prices = problem.stated, terms(problem, certificate), certificate.arc_prices
    assert prices is not None
    tolls = Vector.full(net.node_count, 0) if certificate.tolls is None else certificate.tolls
    full, tolled, forced = (
        np.flatnonzero(mask).tolist() for mask in (prices > 0, tolls > 0, found.of_arcs < 0)
    )
    weights = {*prices[prices > 0], *tolls[tolls > 0], *-prices[found.of_arcs < 0]}
    available = ratio(found.of_arcs[prices > 0].total() + found.of_tolls.total(), 1)
    required = available - dual_bound(problem, certificate)

    needy = [] if is_concurrent(problem) else zip(net.commodities, found.of_commodities, strict=True)
    named = [name for name, term in needy if term < 0]
    names = listed(named) if len(named) <= _MOST_NAMED else f"{len(named):,} commodities"
    lower = f"the lower bounds of {listed([net.arc_name(arc) for arc in forced])}" if forced else ""
    amount = "the amount to deliver" if found.of_amount < 0 else ""
    needs = " and ".join(filter(None, (names and f"the supplies and demands of {names}", lower, amount)))
    text = f"{needs} cannot be met with the arcs of this network, however large their capacities"
    text = text if names else f"the commodities cannot meet {needs}, however large the capacities"
    if limits := listed([*map(net.arc_name, full), *(f"node {net.nodes[node]}" for node in tolled)]):
        weighed = ", counting each unit at its price" if weights != {1} else ""
        amounts = f"{show(required)} in all but can carry at most {show(available)}"
        text = f"{limits} must carry {amounts}{weighed}, given {needs}"
    return Witness(problem.names(tolled), tuple(sorted({*full, *forced})), required, available, text)
