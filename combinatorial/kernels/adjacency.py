"""Some of a network's arcs, grouped by tail, and the search that they allow."""

import numpy as np

from combinatorial.kernels.arrays import INDEX, NONE, Array, Records, read_only, record
from combinatorial.kernels.jit import kernel

_ENTRY = record(head=INDEX, arc=INDEX)


def group_by_tail(node_count: int, tails: Array, heads: Array, chosen: Array) -> tuple[Array, Records]:
    """`starts` and `entries`: the chosen arcs out of `v` are `entries[starts[v] : starts[v + 1]]`."""
    starts, entries = np.zeros(node_count + 1, INDEX), np.empty(np.count_nonzero(chosen), _ENTRY)
    arcs = np.flatnonzero(chosen)
    _group(read_only(tails, INDEX), read_only(heads, INDEX), arcs, starts, entries)
    return starts, entries


def search(node_count: int, tails: Array, heads: Array, chosen: Array, origin: int) -> tuple[Array, Array]:
    """Which nodes the chosen arcs lead to from `origin`, and the arc by which each is first reached."""
    reached, arrival = np.zeros(node_count, np.bool_), np.full(node_count, NONE, INDEX)
    starts, entries = group_by_tail(node_count, tails, heads, chosen)
    _search(starts, entries, origin, reached, arrival, np.empty(node_count, INDEX))
    return reached, arrival


@kernel
def _group(tails: Array, heads: Array, arcs: Array, starts: Array, entries: Records) -> None:
    for arc in arcs:
        starts[tails[arc]] += 1
    for v in range(1, len(starts)):
        starts[v] += starts[v - 1]
    for arc in arcs[::-1]:
        starts[tails[arc]] -= 1
        entry = entries[starts[tails[arc]]]
        entry.head, entry.arc = heads[arc], arc


@kernel
def _search(
    starts: Array, entries: Records, origin: int, reached: Array, arrival: Array, queue: Array
) -> None:
    reached[origin], queue[0] = True, origin
    done, size = 0, 1
    while done < size:
        v = queue[done]
        done += 1
        for entry in entries[starts[v] : starts[v + 1]]:
            if not reached[entry.head]:
                reached[entry.head], arrival[entry.head], queue[size] = True, entry.arc, entry.head
                size += 1
