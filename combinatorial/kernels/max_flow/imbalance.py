"""The problem that the maximum-flow kernels solve: move as much excess as possible to deficits."""

import copy
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from combinatorial.kernels.arrays import INDEX, NONE, Array, read_only
from combinatorial.kernels.jit import kernel
from combinatorial.kernels.max_flow.arcs import Arcs
from combinatorial.kernels.max_flow.features import are_few
from combinatorial.kernels.prefetch import prefetch
from combinatorial.trace import Trace

_LOOK_AHEAD = 8
# A relative difference in the totals counts so many times as much as one in the numbers of nodes.
_WEIGHT_OF_TOTALS = 4


class Imbalance:
    """Arcs from 0 to `capacity`, their `flows`, and the `excess` of each node (negative: a deficit).

    Arcs out of the source and into the sink start full, so the terminals play no further part.
    `inner` marks the arcs left to decide, and `degrees` counts them at each node.
    No arc may be unlimited, and the capacities at each terminal must add up within 64 bits.
    """

    def __init__(self, arcs: Arcs) -> None:
        self.tails, self.heads = read_only(arcs.tails, INDEX), read_only(arcs.heads, INDEX)
        self.capacity = read_only(arcs.capacity, np.int64)
        self.flows, self.inner = np.zeros(len(self.tails), np.int64), np.zeros(len(self.tails), np.bool_)
        self.excess, self.degrees = np.zeros(arcs.node_count, np.int64), np.zeros(arcs.node_count, INDEX)
        given = (self.tails, self.heads, self.capacity, arcs.source, arcs.sink)
        _fill_terminal_arcs(*given, self.flows, self.excess, self.inner, self.degrees)
        self.excess[[arcs.source, arcs.sink]] = 0

    def ranges(self) -> tuple[Array, Array]:
        """Where each node's part starts and ends, in an array with an entry for each end of an inner arc."""
        ends = np.cumsum(self.degrees, dtype=INDEX)
        return ends - self.degrees, ends

    def turned(self) -> "Imbalance":
        """The same flows with every arc reversed, so that excesses and deficits change places."""
        other = copy.copy(self)
        other.tails, other.heads, other.excess = self.heads, self.tails, -self.excess
        return other

    def distances(self) -> Array:
        """The fewest residual edges that lead from an excess to each node, or NONE."""
        distances = np.where(self.excess > 0, INDEX(0), INDEX(NONE))
        if len(roots := np.flatnonzero(distances == 0)):
            starts, ends = self.ranges()
            targets, queue = np.empty(int(ends[-1]), INDEX), np.empty(len(starts) + 1, INDEX)
            ends[:], queue[: len(roots)] = starts, roots
            _list_residual(self.tails, self.heads, self.capacity, self.flows, self.inner, ends, targets)
            _search(starts, ends, targets, distances, queue, len(roots))
        return distances


# Updates `flows` and `excess` until no excess can reach a deficit, and marks the nodes that excess can reach.
Engine: TypeAlias = Callable[[Imbalance, Trace], Array]


def from_the_scarce_side(move: Callable[[Imbalance, Trace], None], state: Imbalance, trace: Trace) -> Array:
    """An `Engine`, once it is given a way to move excess.

    Most of the work goes on showing that some excess is stranded. So if there is more excess than deficit,
    the deficits are moved instead. Where few nodes have either, the cut is seldom near them, and their
    totals tell nothing.
    """
    if not are_few(state.excess, len(state.excess)) and _has_more_excess(state):
        move(turned := state.turned(), trace)
        np.negative(turned.excess, out=state.excess)
    else:
        move(state, trace)
    reached: Array = state.distances() != NONE
    return reached


def _has_more_excess(state: Imbalance) -> bool:
    """Where the totals are close, as in an open pit, the side with more nodes counts as the larger."""
    has_arcs = state.degrees > 0
    sides = (state.excess > 0) & has_arcs, (state.excess < 0) & has_arcs
    excess, deficit = (abs(int(np.dot(state.excess, side))) for side in sides)
    givers, takers = (int(np.count_nonzero(side)) for side in sides)
    return _WEIGHT_OF_TOTALS * (excess - deficit) * (givers + takers) > (takers - givers) * (excess + deficit)


@kernel
def _fill_terminal_arcs(
    tails: Array, heads: Array, capacity: Array, source: int, sink: int,
    flows: Array, excess: Array, inner: Array, degrees: Array,
) -> None:  # fmt: skip
    for arc in range(len(tails)):
        tail, head = tails[arc], heads[arc]
        if capacity[arc] == 0 or head == tail or head == source or tail == sink:  # noqa: SIM109
            continue
        if tail == source or head == sink:
            flows[arc] = capacity[arc]
            excess[head] += capacity[arc]
            excess[tail] -= capacity[arc]
        else:
            inner[arc] = True
            degrees[tail] += 1
            degrees[head] += 1


# These two write first and count afterwards. The processor could not predict a branch there.
@kernel
def _list_residual(
    tails: Array, heads: Array, capacity: Array, flows: Array, inner: Array, ends: Array, targets: Array
) -> None:
    for arc in range(len(tails)):
        if inner[arc]:
            tail, head = tails[arc], heads[arc]
            targets[ends[tail]], targets[ends[head]] = head, tail
            ends[tail] += flows[arc] < capacity[arc]
            ends[head] += flows[arc] > 0


@kernel
def _search(starts: Array, ends: Array, targets: Array, distances: Array, queue: Array, size: int) -> None:
    done = 0
    while done < size:
        v = queue[done]
        done += 1
        if done + _LOOK_AHEAD < size:
            prefetch(targets, starts[queue[done + _LOOK_AHEAD]])
        further = INDEX(distances[v] + 1)
        for position in range(starts[v], ends[v]):
            queue[size] = head = targets[position]
            size += distances[head] == NONE
            distances[head] = min(distances[head], further)
