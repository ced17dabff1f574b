"""The problem that the maximum-flow kernels solve: move as much excess as possible to deficits."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from combinatorial.kernels.arcs import Arcs
from combinatorial.kernels.arrays import INDEX, Array, read_only
from combinatorial.kernels.jit import kernel
from combinatorial.trace import Trace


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


# Updates `flows` and `excess` until no excess can reach a deficit, and marks the nodes that excess can reach.
Engine: TypeAlias = Callable[[Imbalance, Trace], Array]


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
