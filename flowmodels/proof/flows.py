"""Is this a flow, and what is it worth?"""

from collections.abc import Iterator

import numpy as np

from flowmodels.core.numbers import Number, magnitude, show
from flowmodels.core.problem import Kind, Problem
from flowmodels.core.vector import Mask, Vector
from flowmodels.proof.faults import Fault


def net_arrival(problem: Problem, flows: Vector) -> Number:
    net = problem.network
    entering, leaving = (
        np.flatnonzero(ends == problem.sinks[0] if len(problem.sinks) == 1 else problem.is_sink[ends])
        for ends in (net.heads, net.tails)
    )
    return flows[entering].dot(net.gain[entering]) - flows[leaving].total()


def value_of(problem: Problem, flows: Vector) -> Number:
    """The objective: net arrival at the sinks, or total cost."""
    value = flows.dot(problem.network.cost) if problem.kind == Kind.MIN_COST else net_arrival(problem, flows)
    return value if isinstance(value, float) or value.denominator != 1 else value.numerator


def flow_faults(problem: Problem, flows: Vector, error: Vector | None = None) -> Iterator[Fault]:
    """Every rule that `flows` breaks in a crisp problem. Each arc's flow may be off by its `error`."""
    net = problem.network
    if len(flows) != net.arc_count:
        yield Fault("shape", f"there are {len(flows)} flows for {net.arc_count} arcs")
    elif flows.unlimited is not None:
        arc = _places(flows.unlimited)[0]
        yield Fault("shape", f"arc {net.arc_name(arc)} carries an infinite flow", arc=arc)
    else:
        yield from _arc_faults(problem, flows, error)
        yield from _node_faults(problem, flows, error)


def _arc_faults(problem: Problem, flows: Vector, error: Vector | None) -> Iterator[Fault]:
    net = problem.network
    capacity, lower, room = net.capacity.crisp, net.lower.crisp, 0 if error is None else error
    for arc in _places(flows - room > capacity):
        over = flows[arc] - capacity[arc]
        text = f"carries {show(flows[arc])}, which is over its capacity {show(capacity[arc])} by {show(over)}"
        yield Fault("capacity", f"arc {net.arc_name(arc)} {text}", arc=arc, amount=over)
    for arc in _places(flows + room < lower):
        under = lower[arc] - flows[arc]
        text = (
            f"carries {show(flows[arc])}, which is under its lower bound {show(lower[arc])} by {show(under)}"
        )
        yield Fault("lower", f"arc {net.arc_name(arc)} {text}", arc=arc, amount=under)


def _node_faults(problem: Problem, flows: Vector, error: Vector | None) -> Iterator[Fault]:
    net = problem.network
    sent, received = _sent_and_received(problem, flows)
    nothing = Vector.full(net.node_count, 0)
    sent_error, received_error = (nothing, nothing) if error is None else _sent_and_received(problem, error)
    room = sent_error + received_error

    own = sent - received
    least = net.supply if problem.kind == Kind.MIN_COST else nothing
    for node in _places(problem.is_inner & ((own - room > net.supply) | (own + room < least))):
        supply, extra = net.supply[node], own[node] - net.supply[node]
        amount = extra if extra > 0 else least[node] - own[node]
        given = (
            ""
            if supply == 0
            else f", with a {'supply' if supply > 0 else 'demand'} of {show(magnitude(supply))}"
        )
        text = f"it receives {show(received[node])} and sends {show(sent[node])}{given}"
        verb = "creates" if extra > 0 else "loses"
        yield Fault(
            "conservation", f"node {net.nodes[node]} {verb} {show(amount)}: {text}", node=node, amount=amount
        )

    if len(problem.limited_nodes):
        limit, load = net.node_capacity.crisp, Vector.where(problem.is_source, sent, received)
        for node in _places(load - Vector.where(problem.is_source, sent_error, received_error) > limit):
            over, verb = load[node] - limit[node], "sends" if problem.is_source[node] else "receives"
            text = (
                f"{verb} {show(load[node])}, which is over its capacity {show(limit[node])} by {show(over)}"
            )
            yield Fault("node-capacity", f"node {net.nodes[node]} {text}", node=node, amount=over)

    if problem.amount is not None:
        carried = net_arrival(problem, flows)
        off = magnitude(carried - problem.amount)
        if off > room[problem.is_sink].total():
            yield Fault(
                "value",
                f"the flow carries {show(carried)}, not the maximum {show(problem.amount)}",
                amount=off,
            )


def _sent_and_received(problem: Problem, flows: Vector) -> tuple[Vector, Vector]:
    net = problem.network
    return flows.sum_by(net.tails, net.node_count), (flows * net.gain).sum_by(net.heads, net.node_count)


def _places(mask: Mask) -> list[int]:
    places: list[int] = np.flatnonzero(mask).tolist()
    return places
