"""The forest in which the pseudoflow kernel works: how it is set up, and how the flow is read from it.

Only roots have an excess or a deficit. An arc outside the forest is empty or full, so it has room in one
direction and is listed at that end alone. An arc of the forest is kept in its lower node. There is thus no
residual graph to build.
"""

import numpy as np

from combinatorial.kernels.imbalance import Imbalance
from combinatorial.kernels.jit import (
    INDEX,
    NONE,
    Array,
    Index,
    Records,
    inlined,
    kernel,
    record,
    zeroed_records,
)
from combinatorial.kernels.prefetch import prefetch

# A way is twice an arc's position, plus one if it runs against the arc.
_EXIT = record(to=INDEX, way=INDEX)
# A node's exits are `exits[first:end]`; those before `current` lead to no lower label.
# `link` is the way to the parent, with room `up` in that direction and `down` in the other.
# Children form a ring through `next` and `previous`: from `child` on, first those with their parent's
# label, then those one higher. A root's `next` continues the queue of its level.
_NODE = record(
    excess=np.int64, up=np.int64, down=np.int64,
    parent=INDEX, link=INDEX, child=INDEX, next=INDEX, previous=INDEX,
    first=INDEX, current=INDEX, end=INDEX,
)  # fmt: skip
_LOOK_AHEAD = 8


def plant(state: Imbalance) -> tuple[Records, Records]:
    """The nodes, each a tree of its own, and their exits, with space for every arc to change ends."""
    starts, ends = state.ranges()
    nodes, exits = zeroed_records(len(starts), _NODE), np.empty(ends[-1], _EXIT)
    ends[:] = starts
    _list_exits(state.tails, state.heads, state.inner, exits, ends)
    _set_nodes(nodes, state.excess, starts, ends)
    return nodes, exits


def harvest(nodes: Records, exits: Records, state: Imbalance) -> Array:
    """Write flows and excesses back to `state`, and mark the nodes that an excess can reach."""
    _read_flows(nodes, exits, state.capacity, state.flows, state.excess)
    stranded: Array = state.excess > 0
    _spread(nodes, exits, stranded, np.empty(len(nodes), INDEX))
    return stranded


@kernel
def _list_exits(tails: Array, heads: Array, inner: Array, exits: Records, ends: Array) -> None:
    for arc in range(len(tails)):
        if inner[arc]:
            entry = exits[ends[tails[arc]]]
            entry.to, entry.way = heads[arc], 2 * arc
            ends[tails[arc]] += 1


@kernel
def _set_nodes(nodes: Records, excess: Array, starts: Array, ends: Array) -> None:
    for v in range(len(nodes)):
        node = nodes[v]
        node.excess, node.parent, node.child = excess[v], NONE, NONE
        node.first, node.current, node.end = starts[v], starts[v], ends[v]


@kernel
def _read_flows(nodes: Records, exits: Records, capacity: Array, flows: Array, excess: Array) -> None:
    for v in range(len(nodes)):
        node = nodes[v]
        excess[v] = node.excess
        if node.parent != NONE:
            flows[node.link >> 1] = node.up if node.link & 1 else node.down
        for position in range(node.first, node.end):
            way = exits[position].way
            if way & 1:
                flows[way >> 1] = capacity[way >> 1]


@kernel
def _spread(nodes: Records, exits: Records, marked: Array, queue: Array) -> None:
    """Mark every node that a marked one can send to."""
    size = done = 0
    for v in range(len(nodes)):
        if marked[v]:
            queue[size] = v
            size += 1
    while done < size:
        node = nodes[queue[done]]
        done += 1
        if done + 2 * _LOOK_AHEAD < size:
            prefetch(nodes, queue[done + 2 * _LOOK_AHEAD])
            prefetch(exits, nodes[queue[done + _LOOK_AHEAD]].first)
        for position in range(node.first, node.end):
            size = _mark(exits[position].to, marked, queue, size)
        if node.parent != NONE and node.up > 0:
            size = _mark(node.parent, marked, queue, size)
        child = node.child
        while child != NONE:
            if nodes[child].down > 0:
                size = _mark(child, marked, queue, size)
            child = NONE if nodes[child].next == node.child else nodes[child].next


@inlined
def _mark(v: Index, marked: Array, queue: Array, size: int) -> int:
    if marked[v]:
        return size
    marked[v], queue[size] = True, v
    return size + 1
