"""The first basis of the network simplex method, from any flows and prices.

Dijkstra's method grows a forest of residual paths towards the deficits. It takes the arcs that are between
their bounds first, so from an optimal solution it finds an optimal basis again. Each excess then moves up
its tree as far as it can. Every node is left able to send more to its parent: the basis is strongly feasible.
"""

from typing import NamedTuple

import numpy as np

from combinatorial.kernels.adjacency import group_by_tail
from combinatorial.kernels.arrays import INDEX, NONE, Array, Record, Records, record
from combinatorial.kernels.jit import inlined, kernel, run_in_slices
from combinatorial.kernels.prefetch import prefetch
from combinatorial.trace import Trace

# Every flow stays below `LIMIT`, so that no sum can overflow.
LIMIT = 2**59
UNLIMITED = 2**62
# Distances only guide the choice of arcs, so they may be cut off here.
_FAR = 2**60
_SETTLED = -UNLIMITED

_LABEL = record(key=np.int64, distance=np.int64, price=np.int64, pred=INDEX)
_ITEM = record(key=np.int64, node=INDEX)
_SEARCH = record(size=np.int64, settled=np.int64, next_root=np.int64, farthest=np.int64)


class Arcs(NamedTuple):
    """Read-only columns. Lower bounds are 0, and a capacity is below `LIMIT` or else `UNLIMITED`."""

    tails: Array
    heads: Array
    capacity: Array
    cost: Array


class Forest(NamedTuple):
    """`preds` has each node's arc to its parent, or `NONE`. Only a node without one has an `excess`.

    `order` lists each node after its parent. Arcs outside the forest have their `flows` at a bound.
    """

    preds: Array
    order: Array
    flows: Array
    excess: Array
    prices: Array


def shortest_forest(
    arcs: Arcs, supply: Array, flows: Array, prices: Array | None, usable: Array | None, trace: Trace
) -> Forest:
    """`flows` must be within their bounds, need not balance, and are changed.

    `usable` names the arcs with room that the forest may take, if not all of them.
    """
    count, (tails, heads, capacity, _) = len(supply), arcs
    used, excess = np.flatnonzero(is_used := flows > 0), supply.copy()
    prices = np.zeros(count, np.int64) if prices is None else prices
    np.add.at(excess, heads[used], flows[used])
    np.subtract.at(excess, tails[used], flows[used])
    has_room = flows < capacity
    forward = group_by_tail(count, heads, tails, has_room if usable is None else usable)
    backward = group_by_tail(count, tails, heads, is_used)
    labels, order = np.zeros(count, _LABEL), np.empty(count, INDEX)
    labels["key"], labels["price"], labels["pred"] = np.where(excess < 0, 0, UNLIMITED), prices, NONE
    deficits, search = np.flatnonzero(excess < 0), np.zeros(1, _SEARCH)
    heap = np.zeros(len(deficits) + len(forward[1]) + len(backward[1]) + 1, _ITEM)
    heap["node"][: len(deficits)], search["size"] = deficits, len(deficits)
    state = *forward, *backward, is_used, has_room, arcs.cost, labels, heap, order, search
    run_in_slices(_grow, *state, trace=trace, doing="network simplex")
    preds, prices = labels["pred"].copy(), prices - labels["distance"]
    _make_basic(*arcs, used, preds, order, prices, flows, excess)
    return Forest(preds, order, flows, excess, prices)


@kernel
def _grow(
    starts: Array, entries: Records, back_starts: Array, back_entries: Records, is_used: Array,
    has_room: Array, cost: Array, labels: Records, heap: Records, order: Array, searches: Records,
    budget: int,
) -> bool:  # fmt: skip
    search = searches[0]
    while search.settled < len(order) and budget > 0:
        budget -= 20
        if search.size > 0:
            v = _pop(heap, search)
        else:
            v = INDEX(search.next_root)
            search.next_root += 1
            if labels[v].key != _SETTLED:
                labels[v].distance = search.farthest
        label = labels[v]
        if label.key == _SETTLED:
            continue
        label.key, order[search.settled] = _SETTLED, v
        search.settled += 1
        search.farthest = max(search.farthest, label.distance)
        prefetch(entries, starts[heap[0].node])
        for position in range(starts[v], starts[v + 1]):
            prefetch(cost, entries[position].arc)
            prefetch(labels, entries[position].head)
        for position in range(starts[v], starts[v + 1]):
            entry = entries[position]
            budget -= 1
            if labels[entry.head].key != _SETTLED:
                _offer(labels, heap, search, label, entry, cost[entry.arc], is_used[entry.arc])
        for position in range(back_starts[v], back_starts[v + 1]):
            entry = back_entries[position]
            if labels[entry.head].key != _SETTLED:
                _offer(labels, heap, search, label, entry, -cost[entry.arc], has_room[entry.arc])
    return bool(search.settled == len(order))


@inlined
def _offer(
    labels: Records, heap: Records, search: Record, parent: Record, entry: Record, cost: int, is_free: bool
) -> None:
    label = labels[entry.head]
    reduced = cost + label.price - parent.price
    distance = min(max(parent.distance + reduced, -_FAR), _FAR)
    key = min(abs(reduced), _FAR) - 3 * _FAR if is_free else distance
    if key < label.key:
        label.key, label.distance, label.pred = key, distance, entry.arc
        position = search.size
        search.size += 1
        while position > 0 and heap[(position - 1) >> 2].key > key:
            above = heap[(position - 1) >> 2]
            heap[position].key, heap[position].node = above.key, above.node
            position = (position - 1) >> 2
        heap[position].key, heap[position].node = key, entry.head


@inlined
def _pop(heap: Records, search: Record) -> INDEX:
    """Each item of the heap has four children. A node may be in it more than once."""
    search.size -= 1
    size, first = search.size, heap[0].node
    key, node, position = heap[size].key, heap[size].node, 0
    while 4 * position + 1 < size:
        least, lowest = position, key
        for child in range(4 * position + 1, min(4 * position + 5, size)):
            other = heap[INDEX(child)].key
            least, lowest = (child, other) if other < lowest else (least, lowest)
        if least == position:
            break
        heap[position].key, heap[position].node = lowest, heap[least].node
        position = least
    heap[position].key, heap[position].node = key, node
    return INDEX(first)


@kernel
def _make_basic(
    tails: Array, heads: Array, capacity: Array, cost: Array,
    used: Array, preds: Array, order: Array, prices: Array, flows: Array, excess: Array,
) -> None:  # fmt: skip
    for arc in used:
        tail, head = tails[arc], heads[arc]
        if flows[arc] < capacity[arc] and preds[tail] != arc and preds[head] != arc:
            reduced = cost[arc] + prices[tail] - prices[head]
            fills = 2 * flows[arc] > capacity[arc] or (reduced < 0 and capacity[arc] < LIMIT)
            _move(
                flows, excess, arc, tail, head, (capacity[arc] if fills and reduced <= 0 else 0) - flows[arc]
            )
    for position in range(len(order) - 1, -1, -1):
        v = order[position]
        arc = preds[v]
        if arc != NONE:
            wanted = flows[arc] + (excess[v] if tails[arc] == v else -excess[v])
            _move(flows, excess, arc, tails[arc], heads[arc], min(max(wanted, 0), capacity[arc]) - flows[arc])
            if excess[v] != 0 or flows[arc] == (capacity[arc] if tails[arc] == v else 0):
                preds[v] = NONE


@inlined
def _move(flows: Array, excess: Array, arc: int, tail: int, head: int, amount: int) -> None:
    flows[arc] += amount
    excess[tail] -= amount
    excess[head] += amount
