"""A network in arrays, whose amounts are 64-bit integers or else Python's, of any size."""

from dataclasses import dataclass, replace

import numpy as np

from combinatorial.kernels.arrays import INDEX, Array

# A flow is a lower bound, plus a feasible flow, plus an improvement. In 64 bits, each stays below this.
LIMIT = 2**61


@dataclass(frozen=True)
class Arcs:
    """Each takes from 0 to `capacity`, or any amount where `unlimited`."""

    node_count: int
    tails: Array
    heads: Array
    capacity: Array
    unlimited: Array
    source: int
    sink: int

    def reversed(self) -> "Arcs":
        return replace(self, tails=self.heads, heads=self.tails)

    def extended(self, tails: Array, heads: Array, capacity: Array) -> "Arcs":
        """With these limited arcs after its own."""
        return replace(
            self,
            tails=np.concatenate([self.tails, tails.astype(INDEX)]),
            heads=np.concatenate([self.heads, heads.astype(INDEX)]),
            capacity=np.concatenate([self.capacity, capacity]),
            unlimited=np.concatenate([self.unlimited, np.zeros(len(capacity), np.bool_)]),
        )

    def between_new_terminals(self, nodes: Array, supply: Array) -> "Arcs":
        """A new source gives each of `nodes` its supply, and a new sink takes the negative ones."""
        source, sink, given = self.node_count, self.node_count + 1, supply > 0
        extended = self.extended(np.where(given, source, nodes), np.where(given, nodes, sink), abs(supply))
        return replace(extended, node_count=sink + 1, source=source, sink=sink)

    def residual(self, flows: Array) -> "Arcs":
        """What `flows` leaves of each arc, and then an opposite arc for each one that has flow."""
        used, left = np.flatnonzero(flows), replace(self, capacity=self.capacity - flows)
        return left.extended(self.heads[used], self.tails[used], flows[used])

    def leaving(self, nodes: Array) -> Array:
        crossing: Array = nodes[self.tails] & ~nodes[self.heads]
        return crossing


def improved(flows: Array, change: Array) -> Array:
    """`flows`, with `change`, which is a flow in their residual network."""
    result: Array = flows + change[: len(flows)]
    result[np.flatnonzero(flows)] -= change[len(flows) :]
    return result


def total(amounts: Array) -> int:
    """The exact sum, where NumPy's would wrap."""
    if amounts.dtype == object:
        return int(amounts.sum())
    return (int((amounts >> 32).sum()) << 32) + int((amounts & (2**32 - 1)).sum())
