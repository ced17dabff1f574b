"""Fixed charges and minimum loads: is this flow allowed, and how much can be proved of it?

The flow and its value are always checked exactly. Node prices prove it best if their bound meets its value,
each arc earning the more of two amounts: nothing, closed, or its best when open, less its charge. Otherwise
it is HiGHS's word that no other choice of arcs is better, among flows within the linking bounds. So those
bounds are worked out here a second time.
"""

import math
from collections.abc import Iterator

import numpy as np

from flowmodels.core.numbers import Number, show
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.proof.faults import Fault
from flowmodels.proof.statement import Statement

_MOST_ROUNDS = 30


def load_faults(stated: Statement, flows: Vector, error: Vector | Number) -> Iterator[Fault]:
    least = stated.net.min_if_used
    for arc in [] if least.is_all(0) else np.flatnonzero((flows > error) & (flows + error < least)).tolist():
        text = f"carries {show(flows[arc])}, but must carry either nothing or at least {show(least[arc])}"
        yield Fault(
            "lower", f"arc {stated.net.arc_name(arc)} {text}", arc=arc, amount=least[arc] - flows[arc]
        )


def charges_paid(stated: Statement, flows: Vector) -> Number:
    return _charges(stated)[flows > 0].total()


def linking_faults(stated: Statement, claimed: Vector | None) -> Iterator[Fault]:
    if claimed is None or len(claimed) != stated.net.arc_count:
        yield Fault("shape", "the linking bounds of the search are not known")
        return
    for arc in np.flatnonzero(_is_charged(stated) & (claimed < needed_at_most(stated))).tolist():
        text = f"the linking bound {show(claimed[arc])} of arc {stated.net.arc_name(arc)}"
        yield Fault("bound", f"{text} may cut off the optimum", arc=arc)


def most_earned(stated: Statement, earnings: Vector) -> Vector:
    """For each arc, from what a unit on it earns at the prices."""
    lower, is_charged = stated.lower, _is_charged(stated)
    most = Vector.where(is_charged, needed_at_most(stated), stated.capacity)
    least = Vector.where(is_charged & (stated.net.min_if_used > lower), stated.net.min_if_used, lower)
    if_open = Vector.where(earnings > 0, most, least) * earnings - _charges(stated)
    stays_closed = is_charged & ~(lower > 0) & ((if_open < 0) | (least > most))
    return Vector.where(stays_closed, 0, if_open)


def needed_at_most(stated: Statement) -> Vector:
    """Some optimum keeps within these amounts, if there is an optimum."""
    net, size = stated.net, stated.net.node_count
    most = Vector.where(stated.capacity > 0, stated.capacity, 0)
    if not net.has_gains:
        most = _capped(most, _sum_of_limits(stated))
    against = Vector.where(stated.lower < 0, -stated.lower, 0)
    adds = Vector.where(stated.most > 0, stated.most, 0) + against.sum_by(net.tails, size)
    removes = Vector.where((stated.least < 0) | stated.least.is_unlimited(), abs(stated.least), 0)
    removes += (against * net.gain).sum_by(net.heads, size)
    on_departure = Vector.where(stated.is_source, stated.node_capacity, math.inf)
    on_arrival = Vector.where(stated.is_source, math.inf, stated.node_capacity)
    per_arrival = net.gain.reciprocal()
    for _ in range(_MOST_ROUNDS):
        leaves = _capped(adds + _capped(_sums(most * net.gain, net.heads, size), on_arrival), on_departure)
        arrives = _capped(removes + _sums(most, net.tails, size), on_arrival)
        before, most = most, _capped(_capped(most, leaves[net.tails]), arrives[net.heads] * per_arrival)
        if most == before:
            break
    return most


def _sum_of_limits(stated: Statement) -> Number:
    """Upper limits on arcs and nodes count only if it can pay to push flow against them."""
    net = stated.net
    gains_by_rising = stated.is_sink[net.heads].astype(np.int64) - stated.is_sink[net.tails]
    worth = Vector(gains_by_rising) if stated.costs is None else stated.costs
    can_pay = ((worth > 0) if stated.maximises else (worth < 0)).any() or (stated.lower < 0).any()
    at_nodes = Vector.where(abs(stated.least.finite()) > abs(stated.most.finite()), stated.least, stated.most)
    parts = [at_nodes, stated.lower, net.min_if_used]
    if can_pay:
        parts += [stated.capacity, stated.node_capacity]
    return sum(abs(part.finite()).total() for part in parts) + abs(Vector.of([stated.amount or 0])).total()


def _charges(stated: Statement) -> Vector:
    return Vector.full(stated.net.arc_count, 0) if stated.costs is None else stated.net.fixed_cost


def _is_charged(stated: Statement) -> Mask:
    return (_charges(stated) > 0) | (stated.net.min_if_used > 0)


def _capped(amounts: Vector, limits: Vector | Number) -> Vector:
    return Vector.where(amounts > limits, limits, amounts)


def _sums(amounts: Vector, nodes: Array, size: int) -> Vector:
    unlimited = np.zeros(size, dtype=bool)
    unlimited[nodes[amounts.is_unlimited()]] = True
    return Vector.where(unlimited, math.inf, amounts.sum_by(nodes, size))
