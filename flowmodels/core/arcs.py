"""Arcs one at a time: as users write them, and as a view of a network's arrays."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, MISSING, dataclass, fields
from itertools import repeat
from operator import attrgetter, is_, itemgetter
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np

from flowmodels.core.errors import EntryError
from flowmodels.core.text import excerpt
from flowmodels.core.vector import Array, as_position

if TYPE_CHECKING:
    from flowmodels.core.network import Network


@dataclass(frozen=True)
class Arc:
    """One arc. A flow `f` between `lower` and `capacity` enters at `tail`, and `gain * f` arrives at `head`.

    A bound, a gain or a cost may be uncertain: an interval `[a, b]`, or a fuzzy number `(a, b, c)` or
    `(a, b, c, d)`. The numbers are checked when the arc is put into a `Network`.

    Parameters
    ----------
    tail, head
        The node at which the arc starts, and the node at which it ends.
    capacity
        The most that it can carry. Use `math.inf` for no limit.
    lower
        The least that it must carry. If this is negative, flow may run against the arrow.
    gain
        What arrives for each unit that enters. An arc that loses a tenth has the gain 0.9.
    cost
        The cost of each unit. It may map commodities to their own costs.
    two_way
        Add an opposite arc with the same numbers. The network lists it after all the arcs that were given.
    fixed_cost
        A cost that is paid once if the arc carries anything.
    min_if_used
        The arc carries either nothing, or at least this much.
    bounds_at
        With "head", the bounds and the cost apply to what arrives, and not to what enters.

    Attributes
    ----------
    tail, head, capacity, lower, gain, cost, two_way, fixed_cost, min_if_used, bounds_at
        As they were given.

    Examples
    --------
    >>> import flowmodels as fm
    >>> canal = fm.Arc("lake", "farm", 10, lower=2, gain=0.9)
    >>> fm.max_flow(fm.Network([canal])).value
    9
    """

    tail: Hashable
    head: Hashable
    capacity: Any
    _: KW_ONLY
    lower: Any = 0
    gain: Any = 1
    cost: Any = 0
    two_way: bool = False
    fixed_cost: Any = 0
    min_if_used: Any = 0
    bounds_at: Literal["tail", "head"] = "tail"

    def __repr__(self) -> str:
        """The rarer fields show only where they say something."""
        shown = [
            f"{name}={value!r}"
            for name, value in vars(self).items()
            if name not in _RARE or _DEFAULTS[name] != value
        ]
        return f"Arc({', '.join(shown)})"


_REQUIRED = tuple(field.name for field in fields(Arc) if field.default is MISSING)
_DEFAULTS: dict[str, Any] = {
    field.name: field.default for field in fields(Arc) if field.default is not MISSING
}
_RARE = ("fixed_cost", "min_if_used", "bounds_at")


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
            return list(self._arcs(np.array(range(len(self))[index], dtype=np.intp)))
        return next(self._arcs(np.array([range(len(self))[as_position(index)]])))

    def __iter__(self) -> Iterator[Arc]:
        return self._arcs(np.arange(len(self)))

    def _arcs(self, arcs: Array) -> Iterator[Arc]:
        net = self._network
        stated = net.columns.of_arcs(arcs).as_stated()
        costs: Iterable[Any] = stated.cost
        if by_name := stated.commodity_costs:
            costs = (dict(zip(by_name, row, strict=True)) for row in zip(*by_name.values(), strict=True))
        ends = net.tails[arcs].tolist(), net.heads[arcs].tolist()
        numbers = stated.capacity, stated.lower, stated.gain, costs, stated.fixed_cost, stated.min_if_used
        rows = zip(*ends, *numbers, stated.is_metered_at_head.tolist(), strict=True)
        for tail, head, capacity, lower, gain, cost, fixed_cost, least, at_head in rows:
            yield Arc(
                net.nodes[tail],
                net.nodes[head],
                capacity,
                lower=lower,
                gain=gain,
                cost=cost,
                fixed_cost=fixed_cost,
                min_if_used=least,
                bounds_at="head" if at_head else "tail",
            )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"{self[:20]!r} …" if len(self) > 20 else repr(self[:])


def fields_of(arcs: Iterable[Arc | Sequence[Any]]) -> dict[str, Any]:
    """A column for each field of `Arc`. A field that every arc leaves as it is gets that one value."""
    listed: list[Any] = list(arcs)
    kinds = set(map(type, listed))
    if kinds <= {tuple, list} and set(map(len, listed)) <= {3}:
        return _DEFAULTS | {
            name: list(map(itemgetter(place), listed)) for place, name in enumerate(_REQUIRED)
        }
    if kinds != {Arc}:
        listed = [_as_arc(position, arc) for position, arc in enumerate(listed)]
    columns = {name: list(map(attrgetter(name), listed)) for name in (*_REQUIRED, *_DEFAULTS)}
    return columns | {
        name: usual for name, usual in _DEFAULTS.items() if all(map(is_, columns[name], repeat(usual)))
    }


def _as_arc(position: int, arc: Arc | Sequence[Any]) -> Arc:
    if isinstance(arc, Arc):
        return arc
    if isinstance(arc, tuple | list | np.ndarray) and len(arc) == 3:
        return Arc(*(arc.tolist() if isinstance(arc, np.ndarray) else arc))
    cause = (
        f"{excerpt(repr(arc))} is not (tail, head, capacity); use Arc(...) for lower bounds, gains and costs"
    )
    raise EntryError(f"arc {position}", cause, "arc", position)
