"""Without gains, evidence has a canonical form, whichever method found it.

Flows lose their needless cycles, prices become the cut with the smallest source side, a proof of
infeasibility becomes one node set, and a ray becomes one path or cycle.
"""

from dataclasses import replace

import numpy as np

from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.components import weak_components
from flowmodels.core.decomposition import decompose, without_cycles
from flowmodels.core.numbers import Number
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Mask, Vector
from flowmodels.proof.flows import value_of
from flowmodels.proof.prices import dual_bound, supply_weights, terms
from flowmodels.solving.reduction import Reduction
from flowmodels.solving.residual import residual


def canonical(reduction: Reduction, found: Certificate, *, acyclic: bool) -> Certificate:
    """`found` is valid evidence about the user's own problem. Unless `acyclic`, its cycles may stay."""
    problem, reduced = reduction.original, reduction.problem
    if found.flows is None:
        return (
            _violated_parts(problem, _level_set(problem, found))
            if found.status == Status.INFEASIBLE
            else found
        )
    flows = reduction.reduced_flows(found.flows)
    if acyclic:
        flows = _without_cycles(reduced, flows, _earning_arcs(reduction, found))
    if found.status == Status.OPTIMAL and problem.has_cut:
        prices = Vector((~residual(reduced, flows).reachable(reduced.sources)).astype(np.int64))
        return reduction.lift(Certificate(found.status, found.value, flows, prices))
    ray = found.ray and reduction.user_flows(_one_ray(reduced, reduction.reduced_flows(found.ray)))
    return replace(found, flows=reduction.user_flows(flows), ray=ray)


def _earning_arcs(reduction: Reduction, found: Certificate) -> Mask:
    """In a cheapest flow, a cycle through one of these reduced arcs has a negative cost, and so is needed."""
    problem, net = reduction.original, reduction.original.network
    if not problem.has_costs or found.status != Status.OPTIMAL:
        return np.zeros(reduction.problem.network.arc_count, dtype=bool)
    priced = np.zeros(net.arc_count, dtype=bool)
    priced[terms(problem, found).arcs] = True
    tolled = np.zeros(net.node_count, dtype=bool) if found.tolls is None else found.tolls > 0
    return reduction.arcs_for(priced, tolled, supply_weights(problem, found).differs(0))


def _without_cycles(reduced: Problem, flows: Vector, spared: Mask) -> Vector:
    spare = Vector.where(spared, 0, flows - reduced.network.lower.crisp)
    return flows - spare + without_cycles(reduced, spare)


def _one_ray(reduced: Problem, ray: Vector) -> Vector:
    pieces = (
        Vector.full(len(path.arcs), 1).placed(np.array(path.arcs), len(ray))
        for path in decompose(reduced, ray)
    )
    return next(piece for piece in pieces if value_of(reduced, piece) * (1 if reduced.maximises else -1) > 0)


def _level_set(problem: Problem, found: Certificate) -> Certificate:
    """Prices are a sum of sets, one for each level that they pass. Keep the set that falls shortest."""
    assert found.prices is not None
    prices = found.prices
    tolls = Vector.full(len(prices), 0) if found.tolls is None else found.tolls
    halves = prices + Vector.where(problem.is_source, tolls, -tolls)
    levels = {
        level for part in (prices, halves) for level in Vector(np.unique(part.data), part.scale) if level
    }
    levels |= {found.amount_price} if found.amount_price else set()

    def set_at(level: Number) -> Certificate:
        whole, half = (~(part < level) if level > 0 else ~(part > level) for part in (prices, halves))
        tolled = Vector((whole != half).astype(np.int64)) if (whole != half).any() else None
        sign, own = 1 if level > 0 else -1, found.amount_price
        amount_price = None if own is None else sign * int(own * sign >= level * sign)
        return Certificate(found.status, prices=Vector(whole * sign), tolls=tolled, amount_price=amount_price)

    return min(map(set_at, sorted(levels, reverse=True)), key=lambda proof: dual_bound(problem, proof))


def _violated_parts(problem: Problem, found: Certificate) -> Certificate:
    """Drop the connected parts of the set that are short of nothing."""
    assert found.prices is not None
    if found.tolls is not None or found.amount_price is not None:
        return found
    net, inside = problem.network, found.prices.differs(0)
    within = inside[net.tails] & inside[net.heads]
    # The sinks share one price, so they stay or go together.
    sinks = np.array(problem.sinks, dtype=np.intp)
    ends = np.append(net.tails[within], sinks[1:]), np.append(net.heads[within], sinks[:-1])
    part = weak_components(net.node_count, *ends)
    bound = terms(problem, found)
    tails, heads = net.tails[bound.arcs], net.heads[bound.arcs]
    totals = bound.of_arcs.sum_by(part[np.where(inside[tails], tails, heads)], net.node_count)
    totals += bound.of_supplies.sum_by(part, net.node_count)
    totals += Vector.full(len(sinks[:1]), bound.of_amount).placed(part[sinks[:1]], net.node_count)
    return replace(found, prices=Vector.where((totals < 0)[part], found.prices, 0))
