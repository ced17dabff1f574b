"""From the columns that a reader found to a network, with errors that name lines."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from flowmodels.core import rules
from flowmodels.core.errors import EntryError, InputError
from flowmodels.core.network import Network
from flowmodels.core.number_names import NumberNames
from flowmodels.core.uncertain import Bounds
from flowmodels.core.vector import Array, Mask
from flowmodels.formats.files import limits
from flowmodels.formats.files.source import Origin


@dataclass(frozen=True)
class Arcs:
    """Where the arcs came from, and their ends as positions among `nodes`."""

    origin: Origin
    line: Callable[[int], int]
    nodes: Sequence[Hashable]
    tails: Array
    heads: Array


def require_declared(origin: Origin, declared: int, found: int, kind: str) -> None:
    if found != declared:
        verdict = "the file is cut short" if found < declared else "the file does not agree with itself"
        raise origin.error(f"{verdict}: it declares {declared} {kind} but holds {found}")


@contextmanager
def placing(origin: Origin, line: Callable[[int], int]) -> Iterator[None]:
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


def assemble(
    arcs: Arcs, *, two_way: Mask | bool = False, reverse: Bounds | None = None, **rest: Any
) -> Network:
    """`reverse` is each arc's capacity backwards. `rest` goes to `Network.from_arrays`."""
    count = len(arcs.tails)
    if count > limits.MAX_ARCS:
        raise arcs.origin.error(f"has too many arcs: the limit is {limits.MAX_ARCS:,}")
    flagged = np.broadcast_to(two_way, count)
    _note_doubled(arcs, flagged)
    own = np.zeros(count, bool) if reverse is None else reverse.high() > 0
    with placing(arcs.origin, arcs.line):
        network = Network.from_arrays(
            arcs.tails, arcs.heads, nodes=range(len(arcs.nodes)), two_way=flagged | own, **rest
        )
        # Readers give distinct names, and checking that again would be slow.
        network = network.altered(
            nodes=arcs.nodes if isinstance(arcs.nodes, NumberNames) else tuple(arcs.nodes)
        )
        if reverse is None:
            return network
        rules.require_bounds(reverse, "reverse capacity", unplaced)
    twins = np.flatnonzero(flagged | own)
    order = np.concatenate([np.arange(count), twins + own[twins] * count])
    return network.altered(capacity=Bounds.join([network.capacity[:count], reverse])[order])


def _note_doubled(arcs: Arcs, two_way: Mask) -> None:
    if not two_way.any():
        return
    tails, heads = arcs.tails.astype(np.int64), arcs.heads.astype(np.int64)
    size = len(arcs.nodes)
    doubled = np.isin(heads * size + tails, (tails * size + heads)[two_way]) & two_way & (tails != heads)
    if doubled.any():
        arc = int(np.argmax(doubled))
        pair = f"{arcs.nodes[tails[arc]]} and {arcs.nodes[heads[arc]]}"
        arcs.origin.note(
            f"{pair} are joined by two-way arcs listed in both directions, which add up", arcs.line(arc)
        )
