"""From the columns that a reader found to a network, with errors that name lines."""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from flowmodels.core import rules
from flowmodels.core.errors import EntryError, InputError
from flowmodels.core.network import Network
from flowmodels.core.number_names import NumberNames
from flowmodels.core.numbers import Number
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Array, Mask, Vector
from flowmodels.formats.files import limits
from flowmodels.formats.files.source import Origin, Place
from flowmodels.formats.options import Options


@dataclass(frozen=True)
class Arcs:
    """Where the arcs came from, and their ends as positions among `nodes`."""

    origin: Origin
    line: Callable[[int], Place]
    nodes: Sequence[Hashable]
    tails: Array
    heads: Array

    def opposed(self, among: Mask) -> Mask:
        """Those of these arcs whose opposite is among them too."""
        if not among.any():
            return among
        tails, heads, size = self.tails.astype(np.int64), self.heads.astype(np.int64), len(self.nodes)
        found: Mask = np.isin(heads * size + tails, (tails * size + heads)[among]) & among & (tails != heads)
        return found


def require_declared(origin: Origin, declared: int, found: int, kind: str) -> None:
    if found != declared:
        verdict = "the file is cut short" if found < declared else "the count in the file is wrong"
        raise origin.error(f"{verdict}: it declares {declared} {kind} but holds {found}")


@contextmanager
def placing(origin: Origin, line: Callable[[int], Place]) -> Iterator[None]:
    """Turns the core's complaints about an entry into complaints about its line."""
    try:
        yield
    except EntryError as error:
        raise origin.error(error.cause, line(error.position)) from None
    except InputError as error:
        raise origin.error(str(error)) from None


def unplaced(position: int, cause: str) -> EntryError:
    """For `core.rules`, inside `placing`."""
    return EntryError("", cause, "entry", position)


def _replaced(bounds: Bounds, old: Number, new: Number) -> Bounds:
    return Bounds(
        [Vector.where(corner.differs(old), corner, new) for corner in bounds.corners], bounds.widths
    )


def with_unlimited(bounds: Bounds, options: Options) -> Bounds:
    """Capacities with infinity for the number that stands for it. For use inside `placing`."""
    if options.unlimited is not None:
        return _replaced(bounds, options.unlimited, math.inf)
    if only_minus_one(bounds):
        cause = "capacity -1 is negative; if it stands for no limit, give --unlimited=-1"
        raise unplaced(int(np.argmax(bounds.low() < 0)), cause)
    return bounds


def only_minus_one(bounds: Bounds) -> bool:
    """Whether some are negative, and all of those are -1, as where it stands for no limit."""
    negative = bounds.low() < 0
    return bool(negative.any()) and bounds[np.flatnonzero(negative)].is_all(-1)


def assemble(
    arcs: Arcs,
    options: Options,
    *,
    two_way: Mask | bool = False,
    capacity: Bounds | None = None,
    reverse: Bounds | None = None,
    transit: Vector | None = None,
    **rest: Any,
) -> Network:
    """`reverse` is each arc's capacity backwards. `rest` goes to `Network.from_arrays`."""
    count = len(arcs.tails)
    if count > limits.MAX_ARCS:
        raise arcs.origin.error(f"the file has too many arcs: the limit is {limits.MAX_ARCS:,}")
    flagged = np.broadcast_to(two_way | options.undirected, count)
    if not options.wants_lengths:
        _note_doubled(arcs, flagged)
    with placing(arcs.origin, arcs.line):
        if reverse is not None and options.unlimited is not None:
            reverse = with_unlimited(reverse, options)
        own = np.zeros(count, bool) if reverse is None else reverse.high() > 0
        if "lower" in rest and options.unlimited is not None and options.unlimited < 0:
            # A lower bound that is no limit is 0.
            rest["lower"] = _replaced(rest["lower"], options.unlimited, 0)
        elif "lower" in rest and options.unlimited is None and (signed := rest["lower"].low() < 0).any():
            if not only_minus_one(rest["lower"]):
                options = replace(options, unlimited=math.inf)
            else:
                remark = "a lower bound of -1 lets flow run against the arrow; if it means no bound"
                arcs.origin.note(f"{remark}, give --unlimited=-1", arcs.line(int(np.argmax(signed))))
        rest.setdefault("bounds_at", options.bounds_at)
        network = Network.from_arrays(
            arcs.tails,
            arcs.heads,
            math.inf if capacity is None else with_unlimited(capacity, options),
            nodes=range(len(arcs.nodes)),
            two_way=flagged | own,
            **rest,
        )
        # Readers give distinct names, and checking that again would be slow.
        network = network.altered(
            nodes=arcs.nodes if isinstance(arcs.nodes, NumberNames) else tuple(arcs.nodes)
        )
        if transit is not None:
            network = network.altered(transit=Vector.join([transit, transit[flagged | own]]))
        if reverse is None:
            return network
        rules.require_bounds(reverse, "reverse capacity", unplaced)
    twins = np.flatnonzero(flagged | own)
    order = np.concatenate([np.arange(count), twins + own[twins] * count])
    stated = network.columns.as_stated()
    stated = stated._replace(capacity=Bounds.join([stated.capacity[:count], reverse])[order])
    return network.altered(capacity=stated.for_what_enters().capacity)


def _note_doubled(arcs: Arcs, two_way: Mask) -> None:
    if (doubled := arcs.opposed(two_way)).any():
        arc = int(np.argmax(doubled))
        pair = f"{arcs.nodes[arcs.tails[arc]]} and {arcs.nodes[arcs.heads[arc]]}"
        remark = f"a two-way arc between {pair} is listed in each direction, so the capacities add up"
        arcs.origin.note(remark, arcs.line(arc))
