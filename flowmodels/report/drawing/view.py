"""A network with what should be pointed out on it, and its scene."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from flowmodels.core.network import Network
from flowmodels.core.numbers import Number
from flowmodels.core.vector import Array, Vector
from flowmodels.report.drawing.excerpt import MOST_ARCS, Excerpt, excerpt_of, fits
from flowmodels.report.drawing.lettering import bound_label, name_lines, number_label, share_label
from flowmodels.report.drawing.scene import ArcMark, Feature, Lines, NodeMark, Scene, features


@dataclass(frozen=True)
class View:
    """Nodes and arcs are positions in the network, and `arcs` and `nodes` say which have each feature.

    `remarks` gives more lines for a node's label. Of a large network, the arcs of `focus` are shown, and
    `focus_words` says what they are.
    """

    network: Network
    sources: tuple[int, ...] = ()
    sinks: tuple[int, ...] = ()
    flows: Vector | None = None
    shows_costs: bool = False
    arcs: Mapping[Feature, Collection[int]] = field(default_factory=dict)
    nodes: Mapping[Feature, Collection[int]] = field(default_factory=dict)
    remarks: Callable[[int], Lines] = lambda _: ()
    meanings: Mapping[Feature, str] = field(default_factory=dict)
    caption: str = ""
    focus: Sequence[int] = ()
    focus_words: str = ""


def scene_of(view: View, most_arcs: int = MOST_ARCS) -> Scene:
    net, caption = view.network, view.caption
    if fits(net, most_arcs):
        part = Excerpt(list(range(net.node_count)), list(range(net.arc_count)), {}, set())
    else:
        part = excerpt_of(net, view.focus, view.sources, view.sinks, view.flows, most_arcs)
        caption = f"{caption} {_excerpt_words(view, part)}".strip()
    place = {node: position for position, node in enumerate(part.nodes)}
    given = {place[node]: net.positions.get(net.nodes[node]) for node in part.nodes}
    suppliers = [node for node in _ends(net, 1, net.heads) if node not in view.sinks]
    customers = [node for node in _ends(net, -1, net.tails) if node not in view.sources]
    return Scene(
        nodes=tuple(_node_mark(view, node, node in part.partial) for node in part.nodes),
        arcs=tuple(_arc_mark(view, arc, place) for arc in part.arcs),
        sources=tuple(place[node] for node in view.sources or suppliers if node in place),
        sinks=tuple(place[node] for node in view.sinks or customers if node in place),
        positions={node: complex(*point) for node, point in given.items() if point is not None},
        columns={place[node]: column for node, column in part.columns.items()},
        readings=_readings(view),
        meanings={"full": "saturated", "idle": "no flow", **view.meanings, "partial": "has arcs not shown"},
        caption=caption,
    )


def trait_lines(gain: Number, cost: Number | None, lower: str = "") -> Lines:
    """The second line of an arc's label, if it needs one."""
    traits = [f"min {lower}"] * bool(lower) + [f"×{number_label(gain)}"] * (gain != 1)
    traits += [] if cost is None else [f"cost {number_label(cost)}"]
    return (", ".join(traits),) * bool(traits)


def _ends(net: Network, sign: int, passed: Array) -> list[int]:
    """What stands in for terminals: the nodes that only supply (1), or only demand (-1)."""
    return list(map(int, np.setdiff1d(np.flatnonzero(net.supply * sign > 0), passed)))


def _arc_mark(view: View, arc: int, place: Mapping[int, int]) -> ArcMark:
    net, flow = view.network, None if view.flows is None else view.flows[arc]
    capacity, lower = net.capacity[arc], net.lower[arc]
    amount = bound_label(capacity) if flow is None else share_label(flow, capacity)
    cost = net.cost[arc] if view.shows_costs else None
    traits = trait_lines(net.gain[arc], cost, "" if lower == 0 else bound_label(lower))
    marked = {feature for feature, arcs in view.arcs.items() if arc in arcs}
    return ArcMark(
        place[net.tails[arc]], place[net.heads[arc]], (amount, *traits), features(idle=flow == 0) | marked
    )


def _node_mark(view: View, node: int, is_partial: bool) -> NodeMark:
    marked = {feature for feature, nodes in view.nodes.items() if node in nodes}
    usual = features(terminal=node in view.sources or node in view.sinks, partial=is_partial)
    label = (*_node_data(view.network, node), *view.remarks(node))
    return NodeMark(name_lines(view.network.nodes[node]), label, usual | marked)


def _node_data(net: Network, node: int) -> Iterator[str]:
    if supply := net.supply[node]:
        yield f"supply {number_label(supply)}" if supply > 0 else f"demand {number_label(-supply)}"
    if net.node_capacity[node] != math.inf:
        yield f"max {bound_label(net.node_capacity[node])}"


def _readings(view: View) -> Lines:
    net = view.network
    parts = ["on arcs: capacity" if view.flows is None else "on arcs: flow/capacity"]
    parts += ["min: lower bound"] * (not net.lower.is_all(0)) + ["×: gain"] * net.has_gains
    return tuple(parts) if net.arc_count else ()


def _excerpt_words(view: View, part: Excerpt) -> str:
    net, shown = view.network, len(set(view.focus) & set(part.arcs))
    size = (
        f"Shown: {len(part.nodes)} of {net.node_count:,} nodes and {len(part.arcs)} of {net.arc_count:,} arcs"
    )
    if not shown:
        return f"{size}."
    some = f"{shown} of the {len(view.focus):,} arcs of " * (shown < len(view.focus))
    return f"{size}, around {some}{view.focus_words}."
