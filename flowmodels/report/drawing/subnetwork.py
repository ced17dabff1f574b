"""The part of a large network that is worth drawing: a few arcs, and what leads to them and from them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from flowmodels.core.network import Network
from flowmodels.core.vector import Array, Vector

MOST_ARCS = 80

_REACH, _BRANCHES = 2, 3


class Subnetwork(NamedTuple):
    """`partial` nodes have arcs that are left out."""

    nodes: list[int]
    arcs: list[int]
    columns: dict[int, int]
    partial: set[int]


def fits(network: Network, most_arcs: int = MOST_ARCS) -> bool:
    return network.arc_count <= most_arcs and network.node_count <= most_arcs // 2 + 2


def subnetwork_of(
    net: Network,
    focus: Sequence[int],
    sources: Sequence[int],
    sinks: Sequence[int],
    flows: Vector | None,
    most_arcs: int,
) -> Subnetwork:
    """Without a focus, it grows from the terminals."""
    weights = net.capacity.high().floats() if flows is None else flows.floats()
    builder = _Builder(net, weights, tallest=max(most_arcs // 13, 1), most_arcs=max(most_arcs * 3 // 8, 1))
    for arc in builder.heaviest(np.array(focus, dtype=np.intp), builder.tallest):
        builder.add(arc)
    if not builder.arcs:
        ends = dict.fromkeys(sources[: builder.tallest], 0) | dict.fromkeys(
            sinks[: builder.tallest], 2 * _REACH + 1
        )
        builder.columns = ends or {int(net.tails[np.argmax(weights)]) if net.arc_count else 0: 0}
    for _ in range(_REACH):
        builder.widen()
    builder.join_up()
    nodes, arcs = sorted(builder.columns), sorted(builder.arcs)
    left_out = np.ones(net.arc_count, dtype=bool)
    left_out[arcs] = False
    partial = np.array(nodes)[np.isin(nodes, net.tails[left_out]) | np.isin(nodes, net.heads[left_out])]
    return Subnetwork(nodes, arcs, builder.columns, set(partial.tolist()))


class _Builder:
    def __init__(self, net: Network, weights: Array, tallest: int, most_arcs: int) -> None:
        self._net, self._weights, self._most_arcs = net, weights, most_arcs
        self.tallest = tallest
        self.arcs: set[int] = set()
        self.columns: dict[int, int] = {}

    def heaviest(self, arcs: Array, count: int) -> list[int]:
        return list(map(int, arcs[np.argsort(-self._weights[arcs], kind="stable")[:count]]))

    def add(self, arc: int) -> None:
        """Unless that makes a column too tall, or the whole too large."""
        tail, head = int(self._net.tails[arc]), int(self._net.heads[arc])
        column = self.columns.get(tail, self.columns.get(head, 1) - 1)
        new = {node: at for node, at in ((tail, column), (head, column + 1)) if node not in self.columns}
        heights = list(self.columns.values())
        if len(self.arcs) < self._most_arcs and all(heights.count(at) < self.tallest for at in new.values()):
            self.arcs.add(arc)
            self.columns |= new

    def widen(self) -> None:
        """Each node that has no arc in, or none out, gets its heaviest, and then the next heaviest."""
        offers = []
        for ends in (self._net.heads, self._net.tails):
            served = set(ends[list(self.arcs)].tolist())
            for node in sorted(self.columns.keys() - served):
                offers.append(self.heaviest(np.flatnonzero((ends == node) & (self._weights > 0)), _BRANCHES))
        for rank in range(_BRANCHES):
            for arcs in offers:
                for arc in arcs[rank : rank + 1]:
                    self.add(arc)

    def join_up(self) -> None:
        nodes = list(self.columns)
        inside = np.isin(self._net.tails, nodes) & np.isin(self._net.heads, nodes) & (self._weights > 0)
        for arc in self.heaviest(np.flatnonzero(inside), len(nodes)):
            self.add(arc)
