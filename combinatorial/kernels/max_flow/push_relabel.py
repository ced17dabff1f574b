"""Highest-label push-relabel, with gap and global relabelling.

A label is a lower bound on the distance to a deficit. The number of nodes stands for no path there.
"""

import numpy as np

from combinatorial.kernels.arrays import INDEX, NONE, Array, Index, Record, Records, record, zeroed_records
from combinatorial.kernels.jit import inlined, kernel, run_in_slices
from combinatorial.kernels.max_flow.imbalance import Imbalance, from_the_scarce_side
from combinatorial.kernels.prefetch import prefetch
from combinatorial.trace import Trace

# `back` is the position of the opposite edge. Whether that has residual capacity is kept apart, in
# `enters`, so that a search backwards need not jump to it.
_EDGE = record(residual=np.int64, head=INDEX, back=INDEX)
# A node's edges are `edges[first:end]`; those before `current` lead to no lower label.
_NODE = record(
    excess=np.int64, first=INDEX, current=INDEX, end=INDEX, next=INDEX, previous=INDEX, next_active=INDEX
)
# The list of all nodes with one label, and the queue of those with an excess.
_BUCKET = record(first=INDEX, active=INDEX, last_active=INDEX)
# No active node is above `highest`, and no node at all above `top`. `credit` is the work that single
# relabels may do before the next global one.
_RUN = record(
    highest=np.int64, top=np.int64, credit=np.int64, work=np.int64, pushes=np.int64, relabels=np.int64
)
_WORK_OF_A_RELABEL = 12
_CREDIT_PER_NODE = 3
_EDGES_PER_CACHE_LINE = 4
_LOOK_AHEAD = 8


def push_relabel(state: Imbalance, trace: Trace) -> Array:
    """An `Engine`."""
    return from_the_scarce_side(_move_excess, state, trace)


def _move_excess(state: Imbalance, trace: Trace) -> None:
    count = len(state.excess)
    cursors, ends = state.ranges()
    nodes, buckets, runs = zeroed_records(count, _NODE), np.empty(count, _BUCKET), np.zeros(1, _RUN)
    nodes["excess"], nodes["first"], nodes["end"], runs["top"] = state.excess, cursors, ends, count - 1
    edges, enters = np.empty(ends[-1], _EDGE), np.zeros(ends[-1], np.bool_)
    labels, queue = np.empty(count, INDEX), np.empty(count, INDEX)
    # An arc's flow is the residual capacity of its backward edge, whose position `flows` holds meanwhile.
    _list_edges(state.tails, state.heads, state.capacity, state.inner, cursors, edges, enters, state.flows)
    graph = (nodes, edges, enters, labels, buckets, queue, runs)
    run_in_slices(_advance, *graph, trace=trace, doing="pushing and relabelling")
    trace.counts.update({name: int(runs[name][0]) for name in ("pushes", "relabels")})
    _read_flows(edges, state.inner, state.flows)
    state.excess[:] = nodes["excess"]


@kernel
def _list_edges(
    tails: Array, heads: Array, capacity: Array, inner: Array,
    cursors: Array, edges: Records, enters: Array, positions: Array,
) -> None:  # fmt: skip
    for arc in range(len(tails)):
        if inner[arc]:
            tail, head = tails[arc], heads[arc]
            forward, backward = cursors[tail], cursors[head]
            cursors[tail], cursors[head] = forward + 1, backward + 1
            edges[forward].residual, edges[forward].head, edges[forward].back = capacity[arc], head, backward
            edges[backward].residual, edges[backward].head, edges[backward].back = 0, tail, forward
            enters[backward], positions[arc] = True, backward


@kernel
def _advance(
    nodes: Records, edges: Records, enters: Array, labels: Array, buckets: Records,
    queue: Array, runs: Records, budget: int,
) -> bool:  # fmt: skip
    run = runs[0]
    stop = run.work + budget
    while run.work < stop:
        if run.credit <= 0:
            _global_relabel(nodes, edges, enters, labels, buckets, queue, run)
        while buckets[run.highest].active == NONE:
            if run.highest == 0:
                return True
            run.highest -= 1
        v = buckets[run.highest].active
        following = buckets[run.highest].active = nodes[v].next_active
        if following != NONE:
            prefetch(edges, nodes[following].first)
            prefetch(nodes, nodes[following].next_active)
        if not _discharge(nodes, edges, enters, labels, buckets, run, v):
            _relabel(nodes, edges, labels, buckets, run, v)
    return False


@inlined
def _discharge(
    nodes: Records, edges: Records, enters: Array, labels: Array, buckets: Records, run: Record, v: Index
) -> bool:
    """Push to nodes one label lower. True if that disposes of the excess."""
    node, below = nodes[v], labels[v] - 1
    for position in range(node.current, node.end):
        edge = edges[position]
        if edge.residual > 0 and labels[edge.head] == below:
            amount, other = min(edge.residual, node.excess), nodes[edge.head]
            prefetch(edges, other.first)
            edge.residual -= amount
            edges[edge.back].residual += amount
            enters[position], enters[edge.back] = True, edge.residual > 0
            if other.excess <= 0 < other.excess + amount:
                _activate(nodes, buckets[below], edge.head)
            other.excess += amount
            node.excess -= amount
            run.pushes += 1
            run.work += 1
            if node.excess == 0:
                node.current = position
                return True
    return False


@inlined
def _relabel(nodes: Records, edges: Records, labels: Array, buckets: Records, run: Record, v: Index) -> None:
    node, old = nodes[v], labels[v]
    _remove(nodes, buckets[old], node)
    labels[v] = len(nodes)
    if buckets[old].first == NONE:
        _gap_relabel(nodes, labels, buckets, run, old)
        return
    lowest = len(nodes)
    for position in range(node.first, node.end):
        if edges[position].residual > 0 and labels[edges[position].head] < lowest:
            lowest, node.current = labels[edges[position].head], position
    work = _WORK_OF_A_RELABEL + node.end - node.first
    run.relabels += 1
    run.work += work
    run.credit -= work
    if lowest + 1 < len(nodes):
        labels[v] = lowest + 1
        _insert(nodes, buckets, run, v, lowest + 1)


@inlined
def _gap_relabel(nodes: Records, labels: Array, buckets: Records, run: Record, gap: int) -> None:
    """No node has the label `gap`, so none above it can reach a deficit."""
    for label in range(gap + 1, run.top + 1):
        v = buckets[label].first
        while v != NONE:
            labels[v] = len(nodes)
            v = nodes[v].next
        buckets[label].first = NONE
    run.top = gap


@inlined
def _global_relabel(
    nodes: Records, edges: Records, enters: Array, labels: Array, buckets: Records, queue: Array, run: Record
) -> None:
    """Make every label exact, by a search backwards from the deficits."""
    for label in range(run.top + 1):
        buckets[label].first = buckets[label].active = NONE
    size = done = run.top = run.highest = 0
    for v in range(len(nodes)):
        labels[v] = len(nodes)
        if nodes[v].excess < 0:
            labels[v], queue[size] = 0, v
            size += 1
    while done < size:
        reached = queue[done]
        node = nodes[reached]
        done += 1
        _look_ahead(nodes, edges, queue, done, size)
        node.current = node.first
        _insert(nodes, buckets, run, reached, labels[reached])
        for position in range(node.first, node.end):
            if enters[position] and labels[edges[position].head] == len(nodes):
                labels[edges[position].head], queue[size] = labels[reached] + 1, edges[position].head
                size += 1
    run.credit = _CREDIT_PER_NODE * len(nodes) + len(edges) // 4
    run.work += len(edges)


@inlined
def _insert(nodes: Records, buckets: Records, run: Record, v: Index, label: int) -> None:
    node, bucket = nodes[v], buckets[label]
    node.next, node.previous = bucket.first, NONE
    if bucket.first != NONE:
        nodes[bucket.first].previous = v
    bucket.first = v
    run.top = max(run.top, label)
    if node.excess > 0:
        _activate(nodes, bucket, v)
        run.highest = label


@inlined
def _remove(nodes: Records, bucket: Record, node: Record) -> None:
    if node.previous == NONE:
        bucket.first = node.next
    else:
        nodes[node.previous].next = node.next
    if node.next != NONE:
        nodes[node.next].previous = node.previous


@inlined
def _activate(nodes: Records, bucket: Record, v: Index) -> None:
    nodes[v].next_active = NONE
    if bucket.active == NONE:
        bucket.active = v
    else:
        nodes[bucket.last_active].next_active = v
    bucket.last_active = v


@inlined
def _look_ahead(nodes: Records, edges: Records, queue: Array, done: int, size: int) -> None:
    if done + 2 * _LOOK_AHEAD < size:
        prefetch(nodes, queue[done + 2 * _LOOK_AHEAD])
        first = nodes[queue[done + _LOOK_AHEAD]].first
        prefetch(edges, first)
        prefetch(edges, first + _EDGES_PER_CACHE_LINE)


@kernel
def _read_flows(edges: Records, inner: Array, flows: Array) -> None:
    for arc in range(len(flows)):
        if inner[arc]:
            flows[arc] = edges[flows[arc]].residual
