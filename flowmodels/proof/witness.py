"""A proof of infeasibility, put into words."""

import numpy as np

from flowmodels.core.certificate import Certificate
from flowmodels.core.evidence import Witness
from flowmodels.core.numbers import show
from flowmodels.core.problem import Problem
from flowmodels.core.text import node_set
from flowmodels.core.vector import Vector
from flowmodels.proof.commodities.witness import witness as commodity_witness
from flowmodels.proof.prices import terms
from flowmodels.proof.statement import statement_of


def witness(problem: Problem, certificate: Certificate) -> Witness:
    if certificate.crossed_arc is not None:
        return _crossed(problem, certificate.crossed_arc)
    if problem.stated.commodities:
        return commodity_witness(problem, certificate)
    assert certificate.prices is not None
    stated, found, prices = statement_of(problem), terms(problem, certificate), certificate.prices
    parts = Vector.join([found.of_arcs, found.of_nodes])
    required, available = -parts[parts < 0].total(), parts[parts > 0].total()
    tolled = np.zeros(len(prices), dtype=bool) if certificate.tolls is None else certificate.tolls > 0
    nodes = problem.names(np.flatnonzero(prices.differs(0) | tolled).tolist())

    must, can = show(required), show(available)
    starved = (prices > 0).any() or (tolled & stated.is_source).any()
    flooded = (prices < 0).any() or (tolled & ~stated.is_source & ~(prices > 0)).any()
    supplied = not found.of_supplies.is_all(0) or found.of_amount != 0
    if stated.net.has_gains or (starved and flooded):
        claim = f"must move {must} but can move at most {can}, counting each unit at its node's price"
    elif starved and supplied and stated.exact_supplies:
        claim = f"must use or send {must} but can supply or receive at most {can}"
    elif starved and supplied:
        claim = f"must send {must} but can supply or receive at most {can}"
    elif starved:
        claim = f"must send {must} but can receive at most {can}"
    elif supplied:
        claim = f"must supply or receive {must} but can use or send at most {can}"
    else:
        claim = f"must receive {must} but can send at most {can}"
    arcs = tuple(found.arcs[found.binding].tolist())
    return Witness(nodes, arcs, required, available, f"{node_set(nodes)} {claim}")


def _crossed(problem: Problem, arc: int) -> Witness:
    stated = statement_of(problem)
    net, lower, capacity = stated.net, stated.lower[arc], stated.capacity[arc]
    text = f"arc {net.arc_name(arc)} must carry {show(lower)} but can carry at most {show(capacity)}"
    return Witness(
        problem.names(dict.fromkeys((net.tails[arc], net.heads[arc]))), (arc,), lower, capacity, text
    )
