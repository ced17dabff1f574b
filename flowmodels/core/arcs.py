"""Arcs one at a time: as users write them, and as a view of a network's arrays."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from flowmodels.core.errors import EntryError
from flowmodels.core.text import excerpt
from flowmodels.core.vector import as_position

if TYPE_CHECKING:
    from flowmodels.core.network import Network


@dataclass(frozen=True)
class Arc:
    """`lower <= f <= capacity` enters at `tail`, and `gain * f` arrives at `head`.

    A bound is a number, an interval `[a, b]` or a fuzzy number `(a, b, c)` or `(a, b, c, d)`.
    A two-way arc gets an opposite twin, which the network lists after all the arcs given.
    """

    tail: Hashable
    head: Hashable
    capacity: Any
    _: KW_ONLY
    lower: Any = 0
    gain: Any = 1
    cost: Any = 0
    two_way: bool = False


class ArcView(Sequence[Arc]):
    def __init__(self, network: "Network") -> None:
        self._network = network

    def __len__(self) -> int:
        return self._network.arc_count

    @overload
    def __getitem__(self, index: int) -> Arc: ...
    @overload
    def __getitem__(self, index: slice) -> list[Arc]: ...
    def __getitem__(self, index: int | slice) -> Arc | list[Arc]:
        if isinstance(index, slice):
            return [self[arc] for arc in range(len(self))[index]]
        net, index = self._network, as_position(index)
        tail, head = net.nodes[net.tails[index]], net.nodes[net.heads[index]]
        return Arc(
            tail,
            head,
            net.capacity[index],
            lower=net.lower[index],
            gain=net.gain[index],
            cost=net.cost[index],
        )

    def __iter__(self) -> Iterator[Arc]:
        net = self._network
        rows = zip(
            net.tails.tolist(), net.heads.tolist(), net.capacity, net.lower, net.gain, net.cost, strict=True
        )
        for tail, head, capacity, lower, gain, cost in rows:
            yield Arc(net.nodes[tail], net.nodes[head], capacity, lower=lower, gain=gain, cost=cost)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"{self[:20]!r} …" if len(self) > 20 else repr(self[:])


def as_arc(position: int, arc: Arc | Sequence[Any]) -> Arc:
    if isinstance(arc, Arc):
        return arc
    if isinstance(arc, tuple | list | np.ndarray) and len(arc) == 3:
        return Arc(*(arc.tolist() if isinstance(arc, np.ndarray) else arc))
    cause = (
        f"{excerpt(repr(arc))} is not (tail, head, capacity); use Arc(...) for lower bounds, gains and costs"
    )
    raise EntryError(f"arc {position}", cause, "arc", position)
