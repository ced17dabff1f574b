"""Commodities that start at one origin are solved as one, and told apart afterwards.

That is exact if they have the same costs, and if the origin can always send what its destinations take. The
joint flow is then a sum of paths from the origin, and of cycles. Each path goes to a commodity that has a
demand where it ends, and the cycles to any. All of them get the joint commodity's node prices.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace

import numpy as np

from flowmodels.core.certificate import Certificate, Routing, Status
from flowmodels.core.decomposition import decompose
from flowmodels.core.evidence import Path
from flowmodels.core.numbers import Number, magnitude, ratio
from flowmodels.core.problem import Problem
from flowmodels.core.ranges import AtLeast, Between, Supply
from flowmodels.core.vector import Vector
from flowmodels.models.commodities import MaxConcurrent
from flowmodels.models.commodity_data import OwnRanges, own_ranges, sole_origin
from flowmodels.solving.commodities.path_generation import by_paths
from flowmodels.solving.engines import by_lp
from flowmodels.solving.job import Job


def route_commodities(problem: Problem, job: Job) -> Certificate:
    """Not yet checked. The checker sees only the user's own commodities."""
    if (found := by_paths(problem, job)) is not None:
        return found
    # If less than all the amounts fits, the prices that show so name the worst bottleneck alone.
    concurrent = MaxConcurrent(problem.network) if problem.has_costs and problem.amount is None else None
    share = None if concurrent is None else by_paths(concurrent, job)
    if not _falls_short(share):
        if (found := _by_origin(problem, job)).status != Status.INFEASIBLE:
            return found
        if concurrent is not None and share is None:
            share = _by_origin(concurrent, replace(job, shows_flows=False))
    if share and _falls_short(share):
        found = replace(share, status=Status.INFEASIBLE, value=None, flows=None, routing=None)
    assert found is not None
    return _in_whole_units(found)


def _falls_short(share: Certificate | None) -> bool:
    return share is not None and share.value is not None and share.value < 1


def _in_whole_units(found: Certificate) -> Certificate:
    """Any multiple of these prices proves infeasibility. With the least at 1, they count units of flow."""
    assert found.arc_prices is not None and found.commodity_prices is not None
    factor = ratio(1, min(map(magnitude, filter(None, [*found.arc_prices, *(found.tolls or ())])), default=1))
    scaled = {id(prices): prices * factor for prices in found.commodity_prices}
    return replace(
        found,
        commodity_prices=[scaled[id(prices)] for prices in found.commodity_prices],
        arc_prices=found.arc_prices * factor,
        tolls=found.tolls and found.tolls * factor,
        amount_price=found.amount_price and found.amount_price * factor,
    )


def _by_origin(problem: Problem, job: Job) -> Certificate:
    net, ranges, job = problem.stated, own_ranges(problem), replace(job, exact=True)
    names, groups = list(net.commodities), _groups(problem, ranges)
    if len(groups) == len(names):
        return by_lp(problem, job)
    joint = {
        names[first]: _joint_supplies(problem, [ranges[each] for each in (first, *others)])
        if others
        else net.commodities[names[first]]
        for first, *others in groups
    }
    found = by_lp(replace(problem, stated=net.altered(commodities=joint)), job)

    def split(routing: Routing | None, usual_multiple: int) -> Routing | None:
        if routing is None:
            return None
        multiple = usual_multiple if routing.multiple is None else routing.multiple
        flows: dict[int, Vector] = {}
        for group, flow in zip(groups, routing.flows, strict=True):
            parts = _split(problem, flow, [ranges[each] for each in group], multiple) if group[1:] else [flow]
            flows.update(zip(group, parts, strict=True))
        return routing._replace(flows=[flows[each] for each in range(len(names))])

    place = {each: place for place, group in enumerate(groups) for each in group}
    prices = found.commodity_prices
    return replace(
        found,
        routing=split(found.routing, 1),
        ray_routing=split(found.ray_routing, 0),
        commodity_prices=None if prices is None else [prices[place[each]] for each in range(len(names))],
    )


def _groups(problem: Problem, ranges: list[OwnRanges]) -> list[list[int]]:
    """The positions of the commodities that can be joined."""
    net = problem.stated
    has_gains, can_grow = net.has_gains, (net.gain > 1).any()
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for place, (name, own) in enumerate(zip(net.commodities, ranges, strict=True)):
        key: Hashable = place
        if not can_grow and (origin := sole_origin(own, has_gains=has_gains)) is not None:
            key = origin, tuple(net.commodity_costs.get(name, ()) if problem.has_costs else ())
        groups[key].append(place)
    return list(groups.values())


def _joint_supplies(problem: Problem, members: list[OwnRanges]) -> dict[Hashable, Supply]:
    joint: dict[Hashable, Between] = {}
    for own in members:
        for node, (least, most) in own.items():
            before = joint.get(name := problem.stated.nodes[node], Between(0, 0))
            joint[name] = AtLeast(0) if most > 0 else Between(before.low + least, before.high + most)
    return dict(joint)


def _split(problem: Problem, flow: Vector, members: list[OwnRanges], multiple: Number) -> Iterator[Vector]:
    net = problem.network
    gain, parts = net.gain.tolist(), [defaultdict[int, Number](int) for _ in members]

    def give(member: int, path: Path, share: Number) -> None:
        amount = path.flow * share
        for arc in path.arcs:
            parts[member][arc] += amount
            amount *= gain[arc]

    owed = _owed(problem, flow, members, multiple)
    for path in decompose(problem, flow):
        left, waiting = path.delivered, [] if path.is_cycle else owed[int(net.heads[path.arcs[-1]])]
        while left and waiting:
            member, amount = waiting.pop()
            if amount > left:
                waiting.append((member, amount - left))
            give(member, path, ratio(min(amount, left), path.delivered))
            left -= min(amount, left)
        # What is left is a cycle, or what a cycle loses.
        if left:
            give(0, path, ratio(left, path.delivered))
    for part in parts:
        yield Vector.of(part.values()).placed(np.array(list(part), dtype=np.intp), net.arc_count)


def _owed(
    problem: Problem, flow: Vector, members: list[OwnRanges], multiple: Number
) -> dict[int, list[tuple[int, Number]]]:
    """Who gets how much of what each node takes: all get their least, and then the first ones their most."""
    net, size = problem.network, problem.network.node_count
    spare = ((flow * net.gain).sum_by(net.heads, size) - flow.sum_by(net.tails, size)).tolist()
    demands = [
        (member, *entry) for member, own in enumerate(members) for entry in own.items() if entry[1][1] <= 0
    ]
    for _, node, (_, most) in demands:
        spare[node] += most * multiple
    owed: dict[int, list[tuple[int, Number]]] = defaultdict(list)
    for member, node, (least, most) in demands:
        extra = spare[node] if least == -math.inf else min(spare[node], (most - least) * multiple)
        spare[node] -= extra
        owed[node].append((member, extra - most * multiple))
    return owed
