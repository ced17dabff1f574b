"""The check of an exact optimum with gains, by complementary slackness.

The bound of the prices is a sum of fractions with thousands of digits. It equals the value of a feasible flow
exactly when each arc and node with a price on its limit is at that limit. Testing this takes only signs.
A certificate that fails here goes to the general checker, which says what is wrong.
"""

import math
from collections.abc import Iterator

import numpy as np

from flowmodels.core import tolerances
from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.problem import Problem
from flowmodels.core.rationals import Rational, are_equal, fraction_type, nearest_floats, rationals, total
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.proof.prices import price_faults, supply_weights
from flowmodels.proof.statement import Statement, statement_of


def is_exact_optimum_with_gains(problem: Problem, certificate: Certificate) -> bool:
    stated, flows = statement_of(problem), certificate.flows
    net = stated.net
    if certificate.status != Status.OPTIMAL or not net.has_gains or not certificate.is_exact:
        return False
    if flows is None or len(flows) != net.arc_count or flows.unlimited is not None:
        return False
    lacks_amount = stated.costs is not None and stated.is_sink.any() and stated.amount is None
    if stated.has_charges or problem.stated.commodities or lacks_amount:
        return False
    if certificate.value is None or next(price_faults(problem, certificate), None) is not None:
        return False
    return _arcs_agree(stated, certificate, flows) and _nodes_agree(problem, certificate, flows)


def _arcs_agree(stated: Statement, certificate: Certificate, flows: Vector) -> bool:
    """Each flow is within its bounds, and at the one that its reduced cost asks for."""
    can_fall, can_rise = flows.differs(stated.lower), flows.differs(stated.capacity)
    between = np.flatnonzero(can_fall & can_rise)
    columns = (rationals(column[between]) for column in (stated.lower, flows, stated.capacity))
    if (stated.lower > stated.capacity).any() or not all(a < b < c for a, b, c in zip(*columns, strict=True)):
        return False
    signs = _reduced_cost_signs(stated, certificate)
    return not (((signs > 0) & can_fall) | ((signs < 0) & can_rise)).any()


def _reduced_cost_signs(stated: Statement, certificate: Certificate) -> Array:
    """Floats decide a sign only where the sum is hundreds of times what they could have lost."""
    net, prices, tolls = stated.net, certificate.prices, certificate.tolls
    assert prices is not None
    costs = Vector.full(net.arc_count, 0)
    if stated.costs is not None:
        costs = -stated.costs if stated.maximises else stated.costs
    leaving = list(rationals(prices))
    if stated.costs is None and not stated.maximises:
        leaving = [-price for price in leaving]
    arriving = leaving
    if tolls is not None:
        arriving, tolled = list(leaving), np.flatnonzero(tolls.differs(0))
        for node, toll in zip(tolled.tolist(), rationals(tolls[tolled]), strict=True):
            if stated.is_source[node]:
                leaving[node] += toll
            else:
                arriving[node] -= toll
    on_leaving = _roughly(leaving)
    (at_tail, tail_counts), (at_head, head_counts) = (
        (part[net.tails] for part in on_leaving),
        (part[net.heads] for part in (on_leaving if tolls is None else _roughly(arriving))),
    )
    gain, cost = net.gain.floats(), costs.floats()
    with np.errstate(all="ignore"):
        reduced = cost + at_tail - gain * at_head
        doubt = tolerances.ROUNDING * (np.abs(cost) + np.abs(at_tail) + gain * np.abs(at_head))
        is_clear = np.abs(reduced) > doubt + tolerances.UNDERFLOW * (1 + gain + np.abs(at_head))
    signs = np.where(is_clear, np.sign(reduced), 0)
    close = np.flatnonzero(~is_clear & (tail_counts | head_counts | costs.differs(0)))
    signs[close] = [
        _compare(leaving[tail] + charge if charge else leaving[tail], arriving[head] * factor)
        for tail, head, factor, charge in _arcs(stated, close, costs)
    ]
    return signs


def _roughly(prices: list[Rational]) -> tuple[Array, Mask]:
    """The nearest floats, and which prices are not 0."""
    return nearest_floats(prices), np.fromiter(map(bool, prices), bool, len(prices))


def _compare(first: Rational, second: Rational) -> int:
    return 0 if are_equal(first, second) else 1 if first > second else -1


def _arcs(stated: Statement, arcs: Array, column: Vector) -> Iterator[tuple[int, int, Rational, Rational]]:
    """For each of these arcs: its ends, its gain, and its entry in the column."""
    net = stated.net
    ends = net.tails[arcs].tolist(), net.heads[arcs].tolist()
    return zip(*ends, rationals(net.gain[arcs]), rationals(column[arcs]), strict=True)


def _nodes_agree(problem: Problem, certificate: Certificate, flows: Vector) -> bool:
    """Each node keeps its limits, and is at any that has a price. The flow has the value and the amount."""
    stated, used = statement_of(problem), np.flatnonzero(flows.differs(0))
    count, least, most, fraction = stated.net.node_count, stated.least, stated.most, fraction_type()
    sent: list[Rational] = [0] * count
    received: list[Rational] = [0] * count
    for tail, head, gain, flow in _arcs(stated, used, flows):
        sent[tail] = sent[tail] + flow if sent[tail] else flow
        received[head] = received[head] + flow * gain if received[head] else flow * gain

    is_plain = ~least.differs(0) & ~most.differs(0)
    if not all(are_equal(sent[v], received[v]) for v in np.flatnonzero(is_plain).tolist()):
        return False
    nodes = np.flatnonzero(~is_plain & ~stated.is_free)
    has_choice = least[nodes].differs(most[nodes]).any()
    weights = supply_weights(problem, certificate)[nodes] if has_choice else Vector.full(len(nodes), 0)
    columns = map(rationals, (least[nodes], most[nodes], weights))
    for v, low, high, weight in zip(nodes.tolist(), *columns, strict=True):
        if not _is_at_its_best(sent[v] - received[v], -low if low == math.inf else low, high, weight):
            return False

    tolls = Vector.full(count, 0) if certificate.tolls is None else certificate.tolls
    nodes = np.flatnonzero(~stated.node_capacity.is_unlimited() | tolls.differs(0))
    columns = map(rationals, (stated.node_capacity[nodes], tolls[nodes]))
    for v, limit, toll in zip(nodes.tolist(), *columns, strict=True):
        if not _is_at_its_best((sent if stated.is_source[v] else received)[v], -math.inf, limit, toll):
            return False

    value = total(received[v] - sent[v] for v in np.flatnonzero(stated.is_sink).tolist())
    if stated.amount is not None and value != fraction(stated.amount):
        return False
    if stated.costs is not None:
        pairs = zip(rationals(flows[used]), rationals(stated.costs[used]), strict=True)
        value = total(flow * cost for flow, cost in pairs if cost)
    return not isinstance(certificate.value, float) and bool(value == fraction(certificate.value))


def _is_at_its_best(amount: Rational, low: Rational, high: Rational, worth: Rational) -> bool:
    return bool(low <= amount <= high and (not worth or amount == (high if worth > 0 else low)))
