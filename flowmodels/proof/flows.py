"""Is this a flow, and what is it worth?"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from flowmodels.core.numbers import Number, magnitude, show
from flowmodels.core.problem import Problem
from flowmodels.core.ranges import supply_words
from flowmodels.core.vector import Mask, Vector
from flowmodels.proof.charges import charges_paid, load_faults
from flowmodels.proof.faults import Fault
from flowmodels.proof.statement import Statement, statement_of

# From this size on, it pays to leave out the empty arcs, if few are used.
_MANY_ARCS = 4_000


def net_arrival(problem: Problem, flows: Vector) -> Number:
    return _net_arrival(statement_of(problem), flows)


def value_of(problem: Problem, flows: Vector) -> Number:
    """The objective: net arrival at the sinks, or total cost."""
    stated = statement_of(problem)
    value = _net_arrival(stated, flows) if stated.costs is None else flows.dot(stated.costs)
    if stated.has_charges:
        value += charges_paid(stated, flows) * (-1 if stated.maximises else 1)
    return value if isinstance(value, float) or value.denominator != 1 else value.numerator


def flow_faults(problem: Problem, flows: Vector, error: Vector | None = None) -> Iterator[Fault]:
    """Every rule that `flows` breaks in a crisp problem. Each arc's flow may be off by its `error`."""
    return _broken_rules(statement_of(problem), flows, error)


def bound_faults(stated: Statement, flows: Vector, error: Vector | None = None) -> Iterator[Fault]:
    """The bounds of arcs and nodes alone, which is all that limits a total of several flows."""
    free = Vector.full(stated.net.node_count, math.inf)
    return _broken_rules(replace(stated, least=free, most=free, amount=None), flows, error)


def ray_faults(problem: Problem, ray: Vector, error: Vector | None = None) -> Iterator[Fault]:
    """Whatever stops these amounts from being added to a flow for ever, or from improving it."""
    stated = statement_of(problem)
    if (fault := next(_broken_rules(stated.without_finite_limits(), ray, error), None)) is not None:
        text = f"the ray cannot be followed for ever: along it, {fault}"
        yield Fault("ray", text, fault.arc, fault.node, fault.amount)
        return
    change = _net_arrival(stated, ray) if stated.costs is None else ray.dot(stated.costs)
    if change <= 0 if stated.maximises else change >= 0:
        yield Fault("ray", f"the ray changes the value by {show(change)}, which is no improvement")


def _broken_rules(stated: Statement, flows: Vector, error: Vector | None) -> Iterator[Fault]:
    net = stated.net
    if len(flows) != net.arc_count:
        yield Fault("shape", f"there are {len(flows)} flows for {net.arc_count} arcs")
    elif flows.unlimited is not None:
        arc = _places(flows.unlimited)[0]
        yield Fault("shape", f"arc {net.arc_name(arc)} carries an infinite flow", arc=arc)
    else:
        yield from _arc_faults(stated, flows, 0 if error is None else error)
        yield from load_faults(stated, flows, 0 if error is None else error)
        yield from _node_faults(stated, flows, error)


def _arc_faults(stated: Statement, flows: Vector, error: Vector | Number) -> Iterator[Fault]:
    net, capacity, lower = stated.net, stated.capacity, stated.lower
    for arc in _places(flows - error > capacity):
        over = flows[arc] - capacity[arc]
        text = f"carries {show(flows[arc])}, which is over its capacity {show(capacity[arc])} by {show(over)}"
        yield Fault("capacity", f"arc {net.arc_name(arc)} {text}", arc=arc, amount=over)
    for arc in _places(flows + error < lower):
        under = lower[arc] - flows[arc]
        text = (
            f"carries {show(flows[arc])}, which is under its lower bound {show(lower[arc])} by {show(under)}"
        )
        yield Fault("lower", f"arc {net.arc_name(arc)} {text}", arc=arc, amount=under)


def _node_faults(stated: Statement, flows: Vector, error: Vector | None) -> Iterator[Fault]:
    net, limit = stated.net, stated.node_capacity
    sent, received = _sent_and_received(stated, flows)
    nothing = Vector.full(net.node_count, 0)
    sent_error, received_error = (nothing, nothing) if error is None else _sent_and_received(stated, error)
    allowance = sent_error + received_error
    yield from _conservation_faults(stated, sent, received, allowance)

    if not limit.is_unlimited().all():
        load = Vector.where(stated.is_source, sent, received)
        for node in _places(load - Vector.where(stated.is_source, sent_error, received_error) > limit):
            over, verb = load[node] - limit[node], "sends" if stated.is_source[node] else "receives"
            text = (
                f"{verb} {show(load[node])}, which is over its capacity {show(limit[node])} by {show(over)}"
            )
            yield Fault("node-capacity", f"node {net.nodes[node]} {text}", node=node, amount=over)

    if stated.amount is not None:
        carried, wanted = _net_arrival(stated, flows), "maximum" if net.amount is None else "amount"
        if (off := magnitude(carried - stated.amount)) > allowance[stated.is_sink].total():
            text = f"the flow carries {show(carried)}, not the {wanted} {show(stated.amount)}"
            yield Fault("value", text, amount=off)


def _conservation_faults(
    stated: Statement, sent: Vector, received: Vector, allowance: Vector
) -> Iterator[Fault]:
    own, least, most = sent - received, stated.least, stated.most
    too_much = own - allowance > most
    for node in _places(too_much | ((own + allowance < least) & ~least.is_unlimited())):
        verb, amount = (
            ("creates", own[node] - most[node]) if too_much[node] else ("loses", least[node] - own[node])
        )
        text = f"{verb} {show(amount)}: it receives {show(received[node])} and sends {show(sent[node])}"
        if (supply := stated.net.supply_at(node)) != 0:
            text += f", with {supply_words(supply)}"
        yield Fault("conservation", f"node {stated.net.nodes[node]} {text}", node=node, amount=amount)


def _net_arrival(stated: Statement, flows: Vector) -> Number:
    net, sinks = stated.net, np.flatnonzero(stated.is_sink)
    # Comparing with the one sink is much quicker than looking up each of millions of arcs.
    entering, leaving = (
        np.flatnonzero(ends == int(sinks[0]) if len(sinks) == 1 else stated.is_sink[ends])
        for ends in (net.heads, net.tails)
    )
    return flows[entering].dot(net.gain[entering]) - flows[leaving].total()


def _sent_and_received(stated: Statement, flows: Vector) -> tuple[Vector, Vector]:
    net = stated.net
    tails, heads, gain = net.tails, net.heads, net.gain
    if len(flows) >= _MANY_ARCS and 3 * np.count_nonzero(is_used := flows.differs(0)) < len(flows):
        used = np.flatnonzero(is_used)
        tails, heads, gain, flows = tails[used], heads[used], gain[used], flows[used]
    return flows.sum_by(tails, net.node_count), (flows * gain).sum_by(heads, net.node_count)


def _places(mask: Mask) -> list[int]:
    places: list[int] = np.flatnonzero(mask).tolist()
    return places
