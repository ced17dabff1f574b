"""Any problem as one with a single source and sink and no node capacities, and the way back.

The user's arcs keep their positions. After them come an arc through each limited node, then an arc
from the source for each supply, then an arc back to it from each source with a supply. In a
min-cost problem the supplies stay, and say everything.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np

from flowmodels.core.certificate import Certificate, Status
from flowmodels.core.network import Network
from flowmodels.core.problem import Problem
from flowmodels.core.text import first_few
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Array, Vector


@dataclass(frozen=True)
class AddedNode:
    """A node of ours. It prints as its label, and is never equal to one of the user's."""

    label: str
    position: int = 0

    def __str__(self) -> str:
        return self.label


class Reduction:
    """`original` is the user's problem, and `problem` the reduced one."""

    def __init__(self, original: Problem) -> None:
        self.original = original
        problem = _feed_supplies(_split_limited_nodes(original), original)
        problem, self._merged = _merge_terminals(problem)
        self.problem = _fix_amount(problem)

    def lift(self, found: Certificate) -> Certificate:
        """Evidence about the reduced problem, as evidence about the user's."""
        arcs = slice(self.original.network.arc_count)
        flows, ray = (None if part is None else part[arcs] for part in (found.flows, found.ray))
        if found.prices is None or self.problem is self.original:
            return replace(found, flows=flows, ray=ray)
        original, prices = self.original, found.prices[self._merged]
        if original.amount is not None:
            prices -= prices[original.sources[0]]
        size, limited = original.network.node_count, original.limited_nodes
        rise = prices[limited] - prices[size : size + len(limited)]
        flipped = not (original.maximises or original.has_costs) and found.status != Status.INFEASIBLE
        rise = Vector.where(original.is_source[limited] != flipped, -rise, rise)
        tolls = Vector.where(rise > 0, rise, 0).placed(limited, size) if (rise > 0).any() else None
        return replace(found, flows=flows, ray=ray, prices=prices[:size], tolls=tolls)

    def reduced_flows(self, flows: Vector) -> Vector:
        """The user's flows, with those of the added arcs."""
        original, net = self.original, self.original.network
        if self.problem.network.arc_count == net.arc_count:
            return flows
        sent, received = (
            flows.sum_by(net.tails, net.node_count),
            (flows * net.gain).sum_by(net.heads, net.node_count),
        )
        through = Vector.where(original.is_source, sent, received)[original.limited_nodes]
        own = sent - received
        fed, returned = Vector.where(own > 0, own, 0), Vector.where(own < 0, -own, 0)
        fed = Vector.where(original.is_source, fed, own)
        return Vector.join(
            [flows, through, fed[_supplied_nodes(original)], returned[_refilled_sources(original)]]
        )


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
    return problem.with_network(_extended(rewired, names, *ends, net.node_capacity[limited]))


def _supplied_nodes(problem: Problem) -> Array:
    supply = problem.network.supply
    if problem.meets_supplies or supply.is_all(0):
        return problem.supplied_sources
    return np.union1d(np.flatnonzero((supply > 0) & problem.is_inner), problem.supplied_sources)


def _refilled_sources(problem: Problem) -> Array:
    """A source may take in any amount. The plainest problems can do without the arc that says so."""
    sources, net = problem.supplied_sources, problem.network
    if len(sources) and problem.maximises and problem.has_cut and net.lower.is_all(0):
        return sources[np.isin(sources, net.heads)]
    return sources


def _feed_supplies(problem: Problem, original: Problem) -> Problem:
    net = problem.network
    nodes, refilled = _supplied_nodes(original), _refilled_sources(original)
    if problem.meets_supplies or (net.supply.is_all(0) and problem.sources and not len(nodes)):
        return problem
    supplied = set(original.supplied_sources.tolist())
    free = tuple(node for node in problem.sources if node not in supplied)
    root, names = (free[0], []) if free else (net.node_count, [AddedNode("(supplies)")])
    tails, heads = (
        np.append(np.full(len(nodes), root), refilled),
        np.append(nodes, np.full(len(refilled), root)),
    )
    capacity = Vector.join([net.supply[nodes], Vector.full(len(refilled), math.inf)])
    fed = _extended(net, names, tails, heads, Bounds.from_points(capacity))
    fed = fed.altered(supply=Vector.full(fed.node_count, 0))
    return replace(problem.with_network(fed), sources=free or (root,), spent_sources=())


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
    if problem.amount is None:
        return problem
    terminals = np.array([*problem.sources, *problem.sinks])
    supply = Vector.of([problem.amount, -problem.amount]).placed(terminals, problem.network.node_count)
    # With gains it is not known how much the source must send, so it stays free.
    sources = problem.sources if problem.network.has_gains else ()
    return replace(
        problem.with_network(problem.network.altered(supply=supply)), sources=sources, sinks=(), amount=None
    )


def _extended(net: Network, names: list[AddedNode], tails: Array, heads: Array, capacity: Bounds) -> Network:
    nodes: tuple[Hashable, ...] = (*net.nodes, *names)
    zero, one = Vector.full(len(tails), 0), Vector.full(len(tails), 1)
    return net.altered(
        nodes=nodes,
        tails=np.concatenate([net.tails, tails]).astype(np.int32),
        heads=np.concatenate([net.heads, heads]).astype(np.int32),
        capacity=Bounds.join([net.capacity, capacity]),
        lower=Bounds.join([net.lower, Bounds.from_points(zero)]),
        gain=Vector.join([net.gain, one]),
        cost=Vector.join([net.cost, zero]),
        supply=Vector.join([net.supply, Vector.full(len(names), 0)]),
        node_capacity=Bounds.from_points(Vector.full(len(nodes), math.inf)),
    )
