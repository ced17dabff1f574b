"""Any problem in the plain form that the algorithms take, and the way back.

The plain form has one source and one sink, or else exact supplies and costs to minimise. It has no node
capacities, no ranges and no negative bounds.

The user's arcs keep their positions. After them come an arc through each limited node, an arc into each node
that may send an amount of its own choice, an arc out of each that may take one, and the reverse of each arc
whose flow may run against its arrow.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.network import Network
from flowmodels.core.problem import NodeRanges, Problem
from flowmodels.core.text import first_few
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Array, Mask, Vector


@dataclass(frozen=True)
class AddedNode:
    """A node of ours. It prints as its label, and is never equal to one of the user's."""

    label: str
    position: int = 0

    def __str__(self) -> str:
        return self.label


class _Links(NamedTuple):
    """An added arc for each of these nodes."""

    nodes: Array
    lower: Vector
    capacity: Vector


class Reduction:
    """`original` is the user's problem, and `problem` the reduced one.

    `linked` is on the way between them: its nodes' capacities and ranges have become arcs, and no more.
    """

    def __init__(self, original: Problem) -> None:
        original = original.as_flow
        self.original, lower = original, original.network.lower
        self._fed, self._drained = _links(original)
        self._signed = np.zeros(0, np.intp) if lower.is_all(0) else np.flatnonzero(lower.low() < 0)
        self.linked = self._link_supplies(_split_limited_nodes(original))
        problem, self._merged = _merge_terminals(self.linked)
        self._sources, self._sinks = problem.sources, problem.sinks
        self.problem = _minimising(_reverse_arcs(_fix_amount(problem), self._signed))

    def lift(self, found: Certificate) -> Certificate:
        """Evidence about the reduced problem, as evidence about the user's."""
        original = self.original
        if self.problem is original:
            return found
        flows, ray = (None if part is None else self.user_flows(part) for part in (found.flows, found.ray))
        if found.value is not None and original.maximises != self.problem.maximises:
            found = replace(found, value=-found.value)
        if (reduced := found.prices) is None:
            return replace(found, flows=flows, ray=ray)
        if original.has_costs and self._sources:
            reduced -= reduced[self._sources[0]]
        prices, size, limited = reduced[self._merged], original.network.node_count, original.limited_nodes
        rise = prices[limited] - prices[size : size + len(limited)]
        flipped = not (original.maximises or original.has_costs) and found.status != Status.INFEASIBLE
        rise = Vector.where(original.is_source[limited] != flipped, -rise, rise)
        tolls = Vector.where(rise > 0, rise, 0).placed(limited, size) if (rise > 0).any() else None
        amount_price = reduced[self._sinks[0]] if original.has_own_amount_price else None
        return replace(
            found, flows=flows, ray=ray, prices=prices[:size], tolls=tolls, amount_price=amount_price
        )

    def user_flows(self, flows: Vector) -> Vector:
        net, signed = self.original.network, self._signed
        if not len(signed):
            return flows[: net.arc_count]
        backward = flows[-len(signed) :] * net.gain[signed].reciprocal()
        return flows[: net.arc_count] - backward.placed(signed, net.arc_count)

    def reduced_flows(self, flows: Vector) -> Vector:
        """The user's flows, with those of the added arcs."""
        original, net = self.original, self.original.network
        if self.problem.network.arc_count == net.arc_count:
            return flows
        arriving = flows * net.gain
        sent, received = flows.sum_by(net.tails, net.node_count), arriving.sum_by(net.heads, net.node_count)
        through = Vector.where(original.is_source, sent, received)[original.limited_nodes]
        own = sent - received
        parts = flows, through, own[self._fed.nodes], -own[self._drained.nodes], -arriving[self._signed]
        return _positive(Vector.join(parts))

    def reduced_prices(self, prices: Vector) -> Vector:
        """The user's prices, in the sign that `lift` takes. A node's halves share one, and others get 0."""
        both = Vector.join([prices, prices[self.original.limited_nodes]])
        return both.placed(self._merged[: len(both)], self.problem.network.node_count)

    def arcs_for(self, arcs: Mask, node_capacities: Mask, supplies: Mask) -> Mask:
        """Which reduced arcs stand for these arcs of the user's, and for these limits at nodes."""
        through = node_capacities[self.original.limited_nodes]
        return np.concatenate(
            [arcs, through, supplies[self._fed.nodes], supplies[self._drained.nodes], arcs[self._signed]]
        )

    @property
    def user_nodes(self) -> Array:
        """For each of the user's nodes, the reduced node that stands for it."""
        return self._merged[: self.original.network.node_count]

    @property
    def user_arcs(self) -> Array:
        """For each reduced arc, the user's arc that it carries flow of, or −1."""
        count = self.original.network.arc_count
        added = np.full(self.problem.network.arc_count - count - len(self._signed), -1)
        return np.concatenate([np.arange(count), added, self._signed])

    def _link_supplies(self, problem: Problem) -> Problem:
        """A demand at a sink is linked to a free sink, and any other supply to a free source."""
        original, net, fed, drained = self.original, problem.network, self._fed, self._drained
        if not len(original.ranges.nodes) and (problem.has_costs or not net.has_supplies):
            return problem
        sources, sinks = (
            tuple(node for node in ends if not original.is_ranged[node])
            for ends in (problem.sources, problem.sinks)
        )
        names: list[AddedNode] = []
        if not sources:
            sources, names = (net.node_count,), [AddedNode("(supplies)")]
        if problem.sinks and not sinks:
            sinks, names = (net.node_count + len(names),), [*names, AddedNode("(demands)")]
        roots = np.where(original.is_sink, sinks[0] if sinks else 0, sources[0])
        linked = _extended(
            net,
            names,
            np.append(roots[fed.nodes], drained.nodes),
            np.append(fed.nodes, roots[drained.nodes]),
            capacity=Bounds.from_points(Vector.join([fed.capacity, drained.capacity])),
            lower=Vector.join([fed.lower, drained.lower]),
        )
        is_fixed = np.zeros(linked.node_count, dtype=bool)
        is_fixed[: len(roots)] = ~original.is_ranged & original.meets_supplies
        linked = linked.altered(supply=Vector.where(is_fixed, linked.supply, 0), ranges={}, allow=None)
        return replace(problem.with_network(linked), sources=sources, sinks=sinks)


def _links(problem: Problem) -> tuple[_Links, _Links]:
    """The arcs into the nodes that may send of their own, and out of those that may take."""
    net, (nodes, least, most) = problem.network, _chosen_supplies(problem)
    if not len(nodes):
        return (none := _Links(nodes, least, most)), none
    feeds, drains = most > 0, (least < 0) | least.is_unlimited()
    if problem.maximises and problem.has_cut and not problem.forces_flow:
        # Here a source that no arc enters can do without the arc that would take flow back.
        drains &= ~problem.is_source[nodes] | np.isin(nodes, net.heads)
    return (
        _Links(nodes[feeds], _positive(least.finite())[feeds], most[feeds]),
        _Links(nodes[drains], _positive(-most.finite())[drains], abs(least)[drains]),
    )


def _chosen_supplies(problem: Problem) -> NodeRanges:
    """The ranges, and any initial excesses."""
    supply, (nodes, least, most) = problem.network.supply, problem.ranges
    if problem.meets_supplies or supply.is_all(0):
        return problem.ranges
    excesses = np.flatnonzero((supply > 0) & problem.is_inner)
    order = np.argsort(both := np.append(nodes, excesses))
    least, most = Vector.join([least, Vector.full(len(excesses), 0)]), Vector.join([most, supply[excesses]])
    return NodeRanges(both[order], least[order], most[order])


def _split_limited_nodes(problem: Problem) -> Problem:
    """Arcs arrive at a new half of the node, or for a source leave from one."""
    net, limited = problem.network, problem.limited_nodes
    if not len(limited):
        return problem
    halves = np.arange(len(limited)) + net.node_count
    half_of = np.arange(net.node_count)
    half_of[limited] = halves
    sends = problem.is_source[limited]
    names = [
        AddedNode(f"{net.nodes[v]} ({'out' if problem.is_source[v] else 'in'})", v) for v in limited.tolist()
    ]
    rewired = net.altered(
        tails=np.where(problem.is_source[net.tails], half_of[net.tails], net.tails),
        heads=np.where(problem.is_source[net.heads], net.heads, half_of[net.heads]),
    )
    ends = np.where(sends, limited, halves), np.where(sends, halves, limited)
    return problem.with_network(_extended(rewired, names, *ends, capacity=net.node_capacity[limited]))


def _merge_terminals(problem: Problem) -> tuple[Problem, Array]:
    net = problem.network
    target = np.arange(net.node_count, dtype=np.int32)
    groups = [group for group in (problem.sources, problem.sinks) if len(group) > 1]
    if not groups:
        return problem, target
    names = list(net.nodes)
    for group in groups:
        target[list(group)] = group[0]
        label = first_few(problem.names(group), 5)
        names[group[0]] = AddedNode("{" + label + "}", group[0])
    kept, merged = np.unique(target, return_inverse=True)
    merged = merged.astype(np.int32)
    network = net.altered(
        nodes=tuple(names[node] for node in kept.tolist()),
        tails=merged[net.tails],
        heads=merged[net.heads],
        supply=net.supply[kept],
        node_capacity=net.node_capacity[kept],
    )
    sources, sinks = (tuple(merged[list(group[:1])].tolist()) for group in (problem.sources, problem.sinks))
    return replace(problem.with_network(network), sources=sources, sinks=sinks), merged


def _fix_amount(problem: Problem) -> Problem:
    """The sink demands the amount, and the source supplies whatever is missing."""
    if not (problem.has_costs and problem.sources):
        return problem
    net = problem.network
    supply = net.supply
    if problem.sinks:
        supply -= Vector.of([problem.amount or 0]).placed(np.array(problem.sinks), net.node_count)
    # With gains it is not known how much the source must send, so it stays free.
    sources = problem.sources if net.has_gains else ()
    if not sources:
        supply -= Vector.of([supply.total()]).placed(np.array(problem.sources), net.node_count)
    fixed = problem.with_network(net.altered(supply=supply, allow=None, amount=None))
    return replace(fixed, sources=sources, sinks=(), amount=None)


def _reverse_arcs(problem: Problem, signed: Array) -> Problem:
    """What goes against the arrow gets an arc of its own, on which it is counted as it leaves the head."""
    if not len(signed):
        return problem
    net = problem.network
    lower, capacity, gain = net.lower.crisp, net.capacity.crisp, net.gain[signed]
    forward = net.altered(
        lower=Bounds.from_points(_positive(lower)), capacity=Bounds.from_points(_positive(capacity))
    )
    both = _extended(
        forward,
        [],
        net.heads[signed],
        net.tails[signed],
        capacity=Bounds.from_points(-lower[signed] * gain),
        lower=_positive(-capacity[signed].finite()) * gain,
        gain=gain.reciprocal(),
        cost=-net.cost[signed] * gain.reciprocal(),
    )
    return problem.with_network(both)


def _minimising(problem: Problem) -> Problem:
    net = problem.network
    if problem.has_costs and problem.maximises:
        return problem.with_network(net.altered(cost=-net.cost, maximize=False))
    return problem


def _positive(amounts: Vector) -> Vector:
    return Vector.where(amounts < 0, 0, amounts)


def _extended(
    net: Network,
    names: list[AddedNode],
    tails: Array,
    heads: Array,
    *,
    capacity: Bounds,
    lower: Vector | None = None,
    gain: Vector | None = None,
    cost: Vector | None = None,
) -> Network:
    nodes: tuple[Hashable, ...] = (*net.nodes, *names)
    zero, one = Vector.full(len(tails), 0), Vector.full(len(tails), 1)
    # Whatever fixed costs there are play no part in a problem that is reduced.
    return net.altered(
        fixed_cost=(nothing := Vector.full(net.arc_count + len(tails), 0)),
        min_if_used=nothing,
        commodity_costs={},
        is_metered_at_head=np.broadcast_to(False, len(nothing)),
        nodes=nodes,
        tails=np.concatenate([net.tails, tails]).astype(np.int32),
        heads=np.concatenate([net.heads, heads]).astype(np.int32),
        capacity=Bounds.join([net.capacity, capacity]),
        lower=Bounds.join([net.lower, Bounds.from_points(lower or zero)]),
        gain=Vector.join([net.gain, gain or one]),
        cost=Vector.join([net.cost, cost or zero]),
        supply=Vector.join([net.supply, Vector.full(len(names), 0)]),
        node_capacity=Bounds.from_points(Vector.full(len(nodes), math.inf)),
    )
