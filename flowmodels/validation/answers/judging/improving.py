"""How a feasible flow that is not optimal can be made better."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from flowmodels.core.decomposition import decompose
from flowmodels.core.digraph import Digraph
from flowmodels.core.numbers import Number, magnitude, ratio, show
from flowmodels.core.problem import Problem
from flowmodels.core.text import listed
from flowmodels.core.vector import Mask, Vector
from flowmodels.proof.flows import flow_faults, value_of
from flowmodels.solving.charges import without_charges
from flowmodels.solving.reduction import Reduction
from flowmodels.validation.answers.judging.flows import Flow

_MOST_NAMED = 12


class Hop(NamedTuple):
    arc: int
    forward: bool


def improvement(problem: Problem, flow: Flow, optimal: Vector) -> str:
    """A path or a cycle that improves the flow; where it takes more than one, all the changes."""
    found = _cheaper_route(problem, flow, optimal) if problem.has_costs else better_path(problem, flow)
    return found or _changes(problem, flow, optimal)


def better_path(problem: Problem, flow: Flow) -> str | None:
    """A shortest augmenting path; for a minimum flow, a decreasing one."""
    reduction = Reduction(without_charges(problem))
    net, amounts = reduction.problem.network, reduction.reduced_flows(flow.amounts)
    error = Vector.join([flow.error, Vector.full(net.arc_count - len(flow.error), 0)])
    residuals = {True: net.capacity.crisp - amounts, False: amounts - net.lower.crisp}
    ends = reduction.problem.sources[0], reduction.problem.sinks[0]
    start, goal = ends if problem.maximises else ends[::-1]
    hops = shortest_route(reduction.problem, residuals[True] > error, residuals[False] > error, [start], goal)
    if hops is None or not (own := own_hops(reduction, hops)):
        return None
    most: Number = math.inf
    share: Number = 1
    shares = []
    for arc, forward in hops:
        entering = share if forward else ratio(share, net.gain[arc])
        if residuals[forward][arc] != math.inf:
            most = min(most, ratio(residuals[forward][arc], entering))
        shares.append(entering if forward else -entering)
        share = share * net.gain[arc] if forward else entering
    if most == math.inf:
        return None
    change = (Vector.of(shares) * most).placed(np.array([hop.arc for hop in hops]), net.arc_count)
    if _worth(problem, flow, reduction.user_flows(change)) <= 0:
        return None
    return f"send {show(most)} {'more' if problem.maximises else 'back'} along {_advice(problem, own)}"


def own_hops(reduction: Reduction, hops: Sequence[Hop]) -> list[Hop]:
    """A route through the reduced network, on the user's arcs. An added arc may be the reverse of one."""
    arcs = reduction.user_arcs.tolist()
    return [Hop(arcs[arc], forward == (arcs[arc] == arc)) for arc, forward in hops if arcs[arc] >= 0]


def _worth(problem: Problem, flow: Flow, change: Vector) -> Number:
    """By how much a change improves the value. One that breaks any rule is worth nothing."""
    if next(flow_faults(problem, flow.amounts + change, flow.error), None):
        return 0
    rise = value_of(problem, flow.amounts + change) - value_of(problem, flow.amounts)
    return rise if problem.maximises else -rise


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


def _cheaper_route(problem: Problem, flow: Flow, optimal: Vector) -> str | None:
    """Without gains, two flows differ by cycles, and by paths between nodes that may choose what to send."""
    net, change = problem.network, optimal - flow.amounts
    if net.has_gains:
        return None
    rises, size = change > 0, net.arc_count
    turned = net.altered(
        tails=np.where(rises, net.tails, net.heads), heads=np.where(rises, net.heads, net.tails)
    )
    signs = Vector(np.where(rises, 1, -1))
    earnings = signs * net.cost * (1 if problem.maximises else -1)
    pieces = decompose(problem.with_network(turned), Vector.where(abs(change) > flow.error, abs(change), 0))
    likeliest = sorted(pieces, key=lambda piece: -piece.flow * earnings[np.array(piece.arcs)].total())
    for piece in likeliest[:_MOST_NAMED]:
        arcs = np.array(piece.arcs)
        if (worth := _worth(problem, flow, (signs[arcs] * piece.flow).placed(arcs, size))) > 0:
            verb, way = "earn" if problem.maximises else "save", "around" if piece.is_cycle else "along"
            if problem.is_tableau:
                more, less = (
                    listed(list(map(net.arc_name, arcs[mask]))) for mask in (rises[arcs], ~rises[arcs])
                )
                moves = [
                    f"{show(piece.flow)} {what} in {cells}"
                    for what, cells in (("more", more), ("less", less))
                    if cells
                ]
                return f"{verb} {show(worth)} by putting {', and '.join(moves)}"
            route = _advice(problem, [Hop(arc, bool(rises[arc])) for arc in piece.arcs])
            return f"{verb} {show(worth)} by sending {show(piece.flow)} {way} {route}"
    return None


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
