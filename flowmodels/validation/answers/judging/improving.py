"""How a feasible flow that is not optimal can be made better."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from flowmodels.core.decomposition import decompose
from flowmodels.core.numbers import Number, magnitude, ratio, show
from flowmodels.core.problem import Problem
from flowmodels.core.vector import Mask, Vector
from flowmodels.solving.reduction import Reduction
from flowmodels.solving.residual import Digraph
from flowmodels.validation.answers.judging.flows import Flow

_MOST_NAMED = 12


class Hop(NamedTuple):
    arc: int
    forward: bool


def improvement(problem: Problem, flow: Flow, optimal: Vector) -> str:
    """A path or a cycle that improves the flow; where gains need more than one, all the changes."""
    found = _cheaper_cycle(problem, flow, optimal) if problem.has_costs else better_path(problem, flow)
    return found or _changes(problem, flow, optimal)


def better_path(problem: Problem, flow: Flow) -> str | None:
    """A shortest augmenting path; for a minimum flow, a decreasing one."""
    reduction = Reduction(problem)
    net, amounts = reduction.problem.network, reduction.reduced_flows(flow.amounts)
    error = Vector.join([flow.error, Vector.full(net.arc_count - len(flow.error), 0)])
    residuals = {True: net.capacity.crisp - amounts, False: amounts - net.lower.crisp}
    ends = reduction.problem.sources[0], reduction.problem.sinks[0]
    start, goal = ends if problem.maximises else ends[::-1]
    hops = shortest_route(reduction.problem, residuals[True] > error, residuals[False] > error, [start], goal)
    if hops is None:
        return None
    most: Number = math.inf
    share: Number = 1
    for arc, forward in hops:
        entering = share if forward else ratio(share, net.gain[arc])
        if residuals[forward][arc] != math.inf:
            most = min(most, ratio(residuals[forward][arc], entering))
        share = share * net.gain[arc] if forward else entering
    own = [hop for hop in hops if hop.arc < problem.network.arc_count]
    if not own or most == math.inf:
        return None
    way = "more" if problem.maximises else "back"
    return f"send {show(most)} {way} along {_advice(problem, own)}"


def shortest_route(
    problem: Problem, along: Mask, against: Mask, starts: Sequence[int], goal: int
) -> list[Hop] | None:
    """Over the arcs that the two masks open in each direction."""
    net = problem.network
    arcs, ahead = np.concatenate([np.flatnonzero(along), np.flatnonzero(against)]), int(along.sum())
    tails = np.concatenate([net.tails[along], net.heads[against]])
    heads = np.concatenate([net.heads[along], net.tails[against]])
    links = Digraph(net.node_count, tails, heads).shortest_path(starts, goal)
    return None if links is None else [Hop(int(arcs[link]), link < ahead) for link in links]


def _cheaper_cycle(problem: Problem, flow: Flow, optimal: Vector) -> str | None:
    """Without gains, two flows differ by cycles, and one of those must save something."""
    net, change = problem.network, optimal - flow.amounts
    if net.has_gains:
        return None
    rises = change > 0
    turned = net.altered(
        tails=np.where(rises, net.tails, net.heads), heads=np.where(rises, net.heads, net.tails)
    )
    prices = Vector.where(rises, net.cost, -net.cost)
    amounts = Vector.where(abs(change) > flow.error, abs(change), 0)
    found = [piece for piece in decompose(problem.with_network(turned), amounts) if piece.is_cycle]
    savings = {cycle: -cycle.flow * sum(prices[arc] for arc in cycle.arcs) for cycle in found}
    best = max(savings, key=savings.__getitem__, default=None)
    if best is None or savings[best] <= 0:
        return None
    hops = [Hop(arc, bool(rises[arc])) for arc in best.arcs]
    return f"save {show(savings[best])} by sending {show(best.flow)} around {_advice(problem, hops)}"


def _changes(problem: Problem, flow: Flow, optimal: Vector) -> str:
    net, change = problem.network, optimal - flow.amounts
    arcs = np.flatnonzero(abs(change) > flow.error).tolist()
    steps = [
        f"{'raise' if change[arc] > 0 else 'lower'} {net.arc_name(arc)} by {show(magnitude(change[arc]))}"
        for arc in arcs[:_MOST_NAMED]
    ]
    if len(arcs) > len(steps):
        steps.append(f"and change {len(arcs) - len(steps):,} more arcs")
    return ", ".join(steps)


def route_text(problem: Problem, hops: Sequence[Hop]) -> str:
    """An arrow points the way of its arc, so "b ← a" crosses a → b backwards."""
    net = problem.network
    start = (net.tails if hops[0].forward else net.heads)[hops[0].arc]
    steps = [
        f"→ {net.nodes[net.heads[arc]]}" if forward else f"← {net.nodes[net.tails[arc]]}"
        for arc, forward in hops
    ]
    if len(steps) > 2 * _MOST_NAMED:
        steps[_MOST_NAMED:-_MOST_NAMED] = ["…"]
    return " ".join([str(net.nodes[start]), *steps])


def _advice(problem: Problem, hops: Sequence[Hop]) -> str:
    undone = [problem.network.arc_name(arc) for arc, forward in hops if not forward]
    if not undone or len(undone) > _MOST_NAMED:
        return route_text(problem, hops)
    return f"{route_text(problem, hops)}, which takes flow off {' and '.join(undone)}"
