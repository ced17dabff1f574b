"""Hochbaum's pseudoflow algorithm, highest label first.

The nodes form a forest in which only roots have an excess or a deficit. An arc outside the forest is
empty or full, so it has room in one direction and is listed at that end alone. An arc of the forest is
kept in its lower node. There is thus no residual graph to build.

Labels start at 0, or 1 with an excess, and roots of one label take turns. Exact starting distances, or
last in first out, each made wide RMF and layered networks five to ten times slower.
"""

import numpy as np

from combinatorial.kernels.imbalance import Imbalance
from combinatorial.kernels.jit import (
    INDEX,
    NONE,
    Array,
    Index,
    Record,
    Records,
    inlined,
    kernel,
    record,
    run_in_slices,
    zeroed_records,
)
from combinatorial.trace import Trace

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
# How many nodes have a label, and the queue of those that are roots with an excess.
_LEVEL = record(size=INDEX, first=INDEX, last=INDEX)
_RUN = record(highest=np.int64, work=np.int64, merges=np.int64, splits=np.int64, relabels=np.int64)


def pseudoflow(state: Imbalance, trace: Trace) -> Array:
    """An `Engine`."""
    count = len(state.excess)
    starts, ends = state.ranges()
    nodes, exits = zeroed_records(count, _NODE), np.empty(ends[-1], _EXIT)
    labels, levels, runs = (state.excess > 0).astype(INDEX), np.zeros(count + 1, _LEVEL), np.zeros(1, _RUN)
    levels["first"] = NONE
    ends[:] = starts
    _list_exits(state.tails, state.heads, state.inner, exits, ends)
    _plant(nodes, state.excess, starts, ends, labels, levels, runs)
    run_in_slices(
        _advance, nodes, exits, state.capacity, labels, levels, runs, trace=trace, doing="merging trees"
    )
    trace.counts.update({name: int(runs[name][0]) for name in ("merges", "splits", "relabels")})
    _read_flows(nodes, exits, state.capacity, state.flows, state.excess)
    stranded: Array = state.excess > 0
    _spread(nodes, exits, stranded, labels)
    return stranded


@kernel
def _list_exits(tails: Array, heads: Array, inner: Array, exits: Records, ends: Array) -> None:
    for arc in range(len(tails)):
        if inner[arc]:
            entry = exits[ends[tails[arc]]]
            entry.to, entry.way = heads[arc], 2 * arc
            ends[tails[arc]] += 1


@kernel
def _plant(
    nodes: Records, excess: Array, starts: Array, ends: Array, labels: Array, levels: Records, runs: Records
) -> None:
    """Make each node a tree of its own."""
    for v in range(len(nodes)):
        node = nodes[v]
        node.excess, node.parent, node.child = excess[v], NONE, NONE
        node.first, node.current, node.end = starts[v], starts[v], ends[v]
        levels[labels[v]].size += 1
        if node.excess > 0:
            _enqueue(nodes, labels, levels, runs[0], INDEX(v))


@kernel
def _advance(
    nodes: Records,
    exits: Records,
    capacity: Array,
    labels: Array,
    levels: Records,
    runs: Records,
    budget: int,
) -> bool:
    run = runs[0]
    stop = run.work + budget
    while run.work < stop:
        while levels[run.highest].first == NONE:
            if run.highest == 0:
                return True
            run.highest -= 1
        root = levels[run.highest].first
        levels[run.highest].first = nodes[root].next
        if run.highest == len(nodes) or (run.highest > 0 and levels[run.highest - 1].size == 0):
            _retire(nodes, labels, levels, run, root)
            continue
        v = _find_merger(nodes, exits, labels, levels, run, root)
        if v == NONE:
            _enqueue(nodes, labels, levels, run, root)
        else:
            _merge(nodes, exits, capacity, run, v)
            _push(nodes, exits, labels, levels, run, root)
    return False


@inlined
def _enqueue(nodes: Records, labels: Array, levels: Records, run: Record, root: Index) -> None:
    level = levels[labels[root]]
    nodes[root].next = NONE
    if level.first == NONE:
        level.first = root
    else:
        nodes[level.last].next = root
    level.last = root
    run.highest = max(run.highest, labels[root])


@inlined
def _retire(nodes: Records, labels: Array, levels: Records, run: Record, v: Index) -> None:
    """No node has the label just below this tree's, so its excess can never reach a deficit."""
    while v != NONE:
        child = nodes[v].child
        if child != NONE and labels[child] != NONE:
            v = child
        else:
            levels[labels[v]].size -= 1
            labels[v] = NONE
            run.work += 1
            v = _leave(nodes, v)


@inlined
def _find_merger(
    nodes: Records, exits: Records, labels: Array, levels: Records, run: Record, v: Index
) -> Index:
    """A node of the tree with the root's label whose current exit leads one lower, or else NONE.

    The search is depth first, and relabels each node under which it finds nothing.
    """
    label = labels[v]
    while v != NONE and not _find_exit(nodes[v], exits, labels, run, label - 1):
        node = nodes[v]
        if node.child != NONE and labels[node.child] == label:
            v = node.child
        else:
            labels[v], node.current = label + 1, node.first
            levels[label].size -= 1
            levels[label + 1].size += 1
            run.relabels += 1
            v = _leave(nodes, v)
    return v


@inlined
def _find_exit(node: Record, exits: Records, labels: Array, run: Record, wanted: int) -> bool:
    run.work += 1 + node.end - node.current
    for position in range(node.current, node.end):
        if labels[exits[position].to] == wanted:
            run.work -= np.int64(node.end - position)
            node.current = position
            return True
    node.current = node.end
    return False


@inlined
def _leave(nodes: Records, v: Index) -> Index:
    """Go up from a first child, which becomes the last."""
    parent: Index = nodes[v].parent
    if parent != NONE:
        nodes[parent].child = nodes[v].next
    return parent


@inlined
def _merge(nodes: Records, exits: Records, capacity: Array, run: Record, v: Index) -> None:
    """Hang the tree from the current exit of `v`, turning round the path from `v` to the root."""
    node = nodes[v]
    parent, link = exits[node.current].to, exits[node.current].way
    up, down = capacity[link >> 1], 0
    node.end -= 1
    exits[node.current] = exits[node.end]
    run.merges += 1
    merger = v
    while v != NONE:
        node = nodes[v]
        above = node.parent
        if above != NONE:
            _detach(nodes, v)
        _attach(nodes, v, parent)
        if v != merger:
            nodes[parent].child = v
        node.link, link = link, INDEX(node.link ^ 1)
        node.up, node.down, up, down = up, down, node.down, node.up
        parent, v = v, above
        run.work += 1


@inlined
def _attach(nodes: Records, v: Index, parent: Index) -> None:
    """Make `v` the last child."""
    node, first = nodes[v], nodes[parent].child
    node.parent = parent
    if first == NONE:
        nodes[parent].child = node.next = node.previous = v
    else:
        node.next, node.previous = first, nodes[first].previous
        nodes[first].previous = nodes[node.previous].next = v


@inlined
def _detach(nodes: Records, v: Index) -> None:
    node = nodes[v]
    if node.next == v:
        nodes[node.parent].child = NONE
    else:
        nodes[node.previous].next, nodes[node.next].previous = node.next, node.previous
        if nodes[node.parent].child == v:
            nodes[node.parent].child = node.next
    node.parent = NONE


@inlined
def _push(nodes: Records, exits: Records, labels: Array, levels: Records, run: Record, v: Index) -> None:
    """Send the excess of `v` towards its new root. What a link cannot take stays behind, in a new tree."""
    node = nodes[v]
    amount, node.excess = node.excess, 0
    while node.parent != NONE and amount > 0:
        parent = node.parent
        if amount > node.up:
            node.excess, amount = amount - node.up, node.up
            _split(nodes, exits, run, v)
            _enqueue(nodes, labels, levels, run, v)
        node.up -= amount
        node.down += amount
        run.work += 1
        v, node = parent, nodes[parent]
    if node.excess <= 0 < node.excess + amount:
        _enqueue(nodes, labels, levels, run, v)
    node.excess += amount


@inlined
def _split(nodes: Records, exits: Records, run: Record, v: Index) -> None:
    """The link of `v` is full, so it becomes an exit of the parent."""
    node = nodes[v]
    parent = nodes[node.parent]
    exits[parent.end].to, exits[parent.end].way = v, node.link ^ 1
    parent.end += 1
    _detach(nodes, v)
    run.splits += 1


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
