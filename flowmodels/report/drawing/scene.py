"""What a drawing of a network shows, before anything has a place."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np

from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.ranges import Amount, Between, supply_words
from flowmodels.core.text import excerpt, printable
from flowmodels.core.uncertain import Bound
from flowmodels.core.vector import Array
from flowmodels.models.transportation import sends
from flowmodels.report.drawing.lettering import (
    Lines,
    bound_label,
    name_lines,
    non_empty,
    number_label,
    share_label,
)
from flowmodels.report.drawing.subnetwork import MOST_ARCS, Subnetwork, fits, subnetwork_of
from flowmodels.report.drawing.view import Feature, View

Links: TypeAlias = Sequence[tuple[int, int]]

# More than these do not fit in a label.
_MOST_COMMODITIES = 3


@dataclass(frozen=True)
class NodeMark:
    """`label` stands beside the node. A hidden node keeps its place for other scenes of a series."""

    name: Lines
    label: Lines = ()
    features: frozenset[Feature] = frozenset()
    hidden: bool = False


@dataclass(frozen=True)
class ArcMark:
    """`tail` and `head` are positions among the scene's nodes."""

    tail: int
    head: int
    label: Lines = ()
    features: frozenset[Feature] = frozenset()
    hidden: bool = False


@dataclass(frozen=True)
class Scene:
    """`positions` are the user's, with y upward; `columns` fix the layers of a subnetwork.

    The legend explains the labels by `notation`, and by `meanings` each of those features that occurs.
    """

    nodes: tuple[NodeMark, ...]
    arcs: tuple[ArcMark, ...]
    sources: tuple[int, ...] = ()
    sinks: tuple[int, ...] = ()
    positions: Mapping[int, complex] = field(default_factory=dict)
    columns: Mapping[int, int] = field(default_factory=dict)
    notation: tuple[str, ...] = ()
    meanings: Mapping[Feature, str] = field(default_factory=dict)
    caption: str = ""

    @property
    def names(self) -> tuple[Lines, ...]:
        return tuple(node.name for node in self.nodes)

    @property
    def links(self) -> tuple[tuple[int, int], ...]:
        return tuple((arc.tail, arc.head) for arc in self.arcs)


def features(**present: object) -> frozenset[Feature]:
    return frozenset(name for name, is_present in present.items() if is_present)  # type: ignore[misc]


def scene_of(view: View, most_arcs: int = MOST_ARCS) -> Scene:
    net, caption = view.network, view.caption
    if fits(net, most_arcs):
        part = Subnetwork(list(range(net.node_count)), list(range(net.arc_count)), {}, set())
    else:
        part = subnetwork_of(net, view.focus, view.sources, view.sinks, view.flows, most_arcs)
        caption = f"{caption} {_subnetwork_words(view, part)}".strip()
    place = {node: position for position, node in enumerate(part.nodes)}
    given = {place[node]: net.positions.get(net.nodes[node]) for node in part.nodes}
    if view.is_tableau and not net.positions:
        given = {place[node]: point for node, point in _two_sides(net, part.nodes)}
    suppliers = [node for node in _ends(net, 1, net.heads) if node not in view.sinks]
    customers = [node for node in _ends(net, -1, net.tails) if node not in view.sources]
    arcs = [_arc_mark(view, arc, place) for arc in part.arcs]
    return Scene(
        nodes=tuple(_node_mark(view, node, node in part.partial) for node in part.nodes),
        arcs=tuple(_as_roads(arcs) if view.shows_lengths and view.flows is None else arcs),
        sources=tuple(place[node] for node in view.sources or suppliers if node in place),
        sinks=tuple(place[node] for node in view.sinks or customers if node in place),
        positions={node: complex(*point) for node, point in given.items() if point is not None},
        columns={place[node]: column for node, column in part.columns.items()},
        notation=_notation(view),
        meanings={"full": "saturated", "idle": "no flow", **view.meanings, "partial": "has arcs not shown"},
        caption=caption,
    )


def _two_sides(net: Network, nodes: list[int]) -> Iterator[tuple[int, tuple[float, float]]]:
    is_row = sends(net)
    sides = [[node for node in sorted(nodes) if is_row[node] == wanted] for wanted in (True, False)]
    for x, side in enumerate(sides):
        for at, node in enumerate(side):
            yield node, (x, 0.5 - at / (len(side) - 1) if len(side) > 1 else 0)


def _is_uncapped(view: View) -> bool:
    return view.is_tableau and view.network.capacity.is_all(math.inf)


def _as_roads(arcs: list[ArcMark]) -> list[ArcMark]:
    """Opposite arcs of one length become one line, as on a map."""
    roads: list[ArcMark] = []
    unpaired: dict[tuple[int, int, Lines], int] = {}
    for arc in arcs:
        if arc.tail != arc.head and (twin := unpaired.pop((arc.head, arc.tail, arc.label), None)) is not None:
            roads[twin] = replace(roads[twin], features=roads[twin].features | arc.features | {"two_way"})
        else:
            unpaired[arc.tail, arc.head, arc.label] = len(roads)
            roads.append(arc)
    return roads


def attribute_lines(gain: Bound, cost: Bound | None, word: str, lower: str = "") -> Lines:
    """The second line of an arc's label, if it needs one."""
    factor = "" if gain == 1 else f"×{bound_label(gain)}"
    price = "" if cost is None else f"{word} {bound_label(cost)}"
    return non_empty(", ".join(non_empty(f"min {lower}" if lower else "", factor, price)))


def _ends(net: Network, sign: int, passed: Array) -> list[int]:
    """What stands in for terminals: the nodes that only supply (1), or only demand (-1)."""
    given = (entry for supplies in (net.ranges, *net.commodities.values()) for entry in supplies.items())
    ranged = [
        net.index(node)
        for node, own in given
        if any(end * sign > 0 for end in ((own.low, own.high) if isinstance(own, Between) else (own,)))
    ]
    fixed = np.flatnonzero(net.supply > 0 if sign > 0 else net.supply < 0)
    return list(map(int, np.setdiff1d(np.union1d(fixed, ranged), passed)))


def _arc_mark(view: View, arc: int, place: Mapping[int, int]) -> ArcMark:
    net, flow = view.network, None if view.flows is None else view.flows[arc]
    stated = net.columns.of_arcs(np.array([arc])).as_stated()
    capacity, lower, gain = stated.capacity[0], stated.lower[0], stated.gain[0]
    is_at_head = gain != 1 and stated.is_metered_at_head[0]
    amount = (
        bound_label(capacity) if flow is None else share_label(flow * gain if is_at_head else flow, capacity)
    )
    if _is_uncapped(view):
        amount = number_label(flow) if flow else ""
    amount += " at head" if is_at_head else ""
    cost = stated.cost[0] if view.shows_costs and not net.commodity_costs else None
    attributes = attribute_lines(gain, cost, net.cost_word, "" if lower == 0 else bound_label(lower))
    attributes += _charge_lines(stated.fixed_cost[0] if view.shows_costs else 0, stated.min_if_used[0])
    if _lists_costs(view):
        costs = (stated.commodity_costs.get(name, stated.cost)[0] for name in net.commodities)
        attributes += (f"{net.cost_word} {', '.join(map(number_label, costs))}",)
    attributes += view.arc_remarks(arc)
    if view.shows_lengths:
        amount, attributes = bound_label(stated.cost[0]), ("closed",) if capacity == 0 else ()
        if net.activities and net.activities[arc]:
            amount = f"{_short(net.activities[arc])}: {amount}"
    label = non_empty(amount, *attributes) if view.durations is None else ()
    marked = {feature for feature, arcs in view.arcs.items() if arc in arcs}
    return ArcMark(place[net.tails[arc]], place[net.heads[arc]], label, features(idle=flow == 0) | marked)


def _lists_costs(view: View) -> bool:
    net = view.network
    return view.shows_costs and bool(net.commodity_costs) and 0 < len(net.commodities) <= _MOST_COMMODITIES


def _charge_lines(fixed_cost: Number, min_if_used: Number) -> Lines:
    charge = f"fixed {number_label(fixed_cost)}" if fixed_cost else ""
    return non_empty(
        ", ".join(non_empty(charge, f"0 or ≥ {number_label(min_if_used)}" if min_if_used else ""))
    )


def _node_mark(view: View, node: int, is_partial: bool) -> NodeMark:
    marked = {feature for feature, nodes in view.nodes.items() if node in nodes}
    usual = features(terminal=node in view.sources or node in view.sinks, partial=is_partial)
    label = (*_node_data(view.network, node), *view.remarks(node))
    if view.durations is not None and node not in (*view.sources, *view.sinks):
        label = (f"takes {bound_label(view.durations[node])}", *label)
    return NodeMark(name_lines(view.network.nodes[node]), label, usual | marked)


def _node_data(net: Network, node: int) -> Iterator[str]:
    if (supply := net.supply_at(node)) != 0:
        yield _supply_label(supply)
    goods = {
        name: own[net.nodes[node]]
        for name, own in net.commodities.items()
        if own.get(net.nodes[node], 0) != 0
    }
    if len(goods) > _MOST_COMMODITIES:
        yield f"{len(goods):,} commodities"
    else:
        yield from (f"{_short(name)}: {_supply_label(supply)}" for name, supply in goods.items())
    if net.node_capacity[node] != math.inf:
        yield f"max {bound_label(net.node_capacity[node])}"


def _supply_label(supply: Amount) -> str:
    if not isinstance(supply, Number):
        return supply_words(supply).removeprefix("a ").replace(" of ", " ")
    return f"supply {number_label(supply)}" if supply > 0 else f"demand {number_label(-supply)}"


def _short(name: object) -> str:
    return excerpt(printable(name), 16)


def _notation(view: View) -> Lines:
    net = view.network
    if view.shows_lengths:
        return (
            "on arcs: length" if view.durations is None else "a → b: a must finish before b starts",
            *view.key,
        )
    amounts = "on arcs: capacity" if view.flows is None else "on arcs: flow/capacity"
    if _is_uncapped(view):
        amounts = "" if view.flows is None else "on arcs: amount"
    lower = "" if net.lower.is_all(0) else "min: lower bound"
    gains = ["×: gain", "at head: counted on arrival" if net.is_metered_at_head.any() else ""]
    charges = "fixed: paid if used" if view.shows_costs and not net.fixed_cost.is_all(0) else ""
    costs = f"{net.cost_word}: for {', '.join(map(_short, net.commodities))}" if _lists_costs(view) else ""
    return (
        non_empty(amounts, lower, *(gains if net.has_gains else ()), charges, costs) if net.arc_count else ()
    )


def _subnetwork_words(view: View, part: Subnetwork) -> str:
    net, shown = view.network, len(set(view.focus) & set(part.arcs))
    size = f"The drawing shows {len(part.nodes)} of {net.node_count:,} nodes"
    size += f" and {len(part.arcs)} of {net.arc_count:,} arcs"
    if not shown:
        return f"{size}."
    some = f"{shown} of the {len(view.focus):,} arcs of " if shown < len(view.focus) else ""
    return f"{size}, around {some}{view.focus_words}."
