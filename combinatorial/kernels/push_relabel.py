"""Highest-label push-relabel, with gap and global relabelling.

A label is a lower bound on the distance to a deficit. The number of nodes stands for no way there.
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
from combinatorial.kernels.prefetch import prefetch
from combinatorial.trace import Trace

# `back` is the position of the opposite exit. Whether that has room is kept apart, in `enters`, so that
# a search backwards need not jump to it.
_EXIT = record(room=np.int64, to=INDEX, back=INDEX)
# A node's exits are `exits[first:end]`; those before `current` lead to no lower label.
_NODE = record(
    excess=np.int64, first=INDEX, current=INDEX, end=INDEX, next=INDEX, previous=INDEX, next_active=INDEX
)
# The list of all nodes with one label, and the queue of those with an excess.
_LEVEL = record(first=INDEX, active=INDEX, last_active=INDEX)
# No active node is above `highest`, and no node at all above `top`. `credit` is the work that single
# relabels may do before the next global one.
_RUN = record(
    highest=np.int64, top=np.int64, credit=np.int64, work=np.int64, pushes=np.int64, relabels=np.int64
)
_WORK_OF_A_RELABEL = 12
_CREDIT_PER_NODE = 3
_EXITS_PER_CACHE_LINE = 4
_LOOK_AHEAD = 8


def push_relabel(state: Imbalance, trace: Trace) -> Array:
    """An `Engine`."""
    count = len(state.excess)
    cursors, ends = state.ranges()
    nodes, levels, runs = zeroed_records(count, _NODE), np.empty(count, _LEVEL), np.zeros(1, _RUN)
    nodes["excess"], nodes["first"], nodes["end"], runs["top"] = state.excess, cursors, ends, count - 1
    exits, enters = np.empty(ends[-1], _EXIT), np.zeros(ends[-1], np.bool_)
    labels, queue = np.empty(count, INDEX), np.empty(count, INDEX)
    # An arc's flow is the room of its backward exit, whose position `flows` holds meanwhile.
    _list_exits(state.tails, state.heads, state.capacity, state.inner, cursors, exits, enters, state.flows)
    graph = (nodes, exits, enters, labels, levels, queue, runs)
    run_in_slices(_advance, *graph, trace=trace, doing="pushing and relabelling")
    trace.counts.update({name: int(runs[name][0]) for name in ("pushes", "relabels")})
    _read_flows(exits, state.inner, state.flows)
    state.excess[:] = nodes["excess"]
    stranded: Array = state.excess > 0
    _spread(nodes, exits, stranded, queue)
    return stranded


@kernel
def _list_exits(
    tails: Array, heads: Array, capacity: Array, inner: Array,
    cursors: Array, exits: Records, enters: Array, positions: Array,
) -> None:  # fmt: skip
    for arc in range(len(tails)):
        if inner[arc]:
            tail, head = tails[arc], heads[arc]
            forward, backward = cursors[tail], cursors[head]
            cursors[tail], cursors[head] = forward + 1, backward + 1
            exits[forward].room, exits[forward].to, exits[forward].back = capacity[arc], head, backward
            exits[backward].room, exits[backward].to, exits[backward].back = 0, tail, forward
            enters[backward], positions[arc] = True, backward


@kernel
def _advance(
    nodes: Records, exits: Records, enters: Array, labels: Array, levels: Records,
    queue: Array, runs: Records, budget: int,
) -> bool:  # fmt: skip
    run = runs[0]
    stop = run.work + budget
    while run.work < stop:
        if run.credit <= 0:
            _relabel_all(nodes, exits, enters, labels, levels, queue, run)
        while levels[run.highest].active == NONE:
            if run.highest == 0:
                return True
            run.highest -= 1
        v = levels[run.highest].active
        following = levels[run.highest].active = nodes[v].next_active
        if following != NONE:
            prefetch(exits, nodes[following].first)
            prefetch(nodes, nodes[following].next_active)
        if not _discharge(nodes, exits, enters, labels, levels, run, v):
            _relabel(nodes, exits, labels, levels, run, v)
    return False


@inlined
def _discharge(
    nodes: Records, exits: Records, enters: Array, labels: Array, levels: Records, run: Record, v: Index
) -> bool:
    """Push to nodes one label lower. True if that disposes of the excess."""
    node, below = nodes[v], labels[v] - 1
    for position in range(node.current, node.end):
        way = exits[position]
        if way.room > 0 and labels[way.to] == below:
            amount, other = min(way.room, node.excess), nodes[way.to]
            prefetch(exits, other.first)
            way.room -= amount
            exits[way.back].room += amount
            enters[position], enters[way.back] = True, way.room > 0
            if other.excess <= 0 < other.excess + amount:
                _activate(nodes, levels[below], way.to)
            other.excess += amount
            node.excess -= amount
            run.pushes += 1
            run.work += 1
            if node.excess == 0:
                node.current = position
                return True
    return False


@inlined
def _relabel(nodes: Records, exits: Records, labels: Array, levels: Records, run: Record, v: Index) -> None:
    node, old = nodes[v], labels[v]
    _delist(nodes, levels[old], node)
    labels[v] = len(nodes)
    if levels[old].first == NONE:
        _give_up_above(nodes, labels, levels, run, old)
        return
    lowest = len(nodes)
    for position in range(node.first, node.end):
        if exits[position].room > 0 and labels[exits[position].to] < lowest:
            lowest, node.current = labels[exits[position].to], position
    work = _WORK_OF_A_RELABEL + node.end - node.first
    run.relabels += 1
    run.work += work
    run.credit -= work
    if lowest + 1 < len(nodes):
        labels[v] = lowest + 1
        _enlist(nodes, levels, run, v, lowest + 1)


@inlined
def _give_up_above(nodes: Records, labels: Array, levels: Records, run: Record, gap: int) -> None:
    """No node has the label `gap`, so none above it can reach a deficit."""
    for label in range(gap + 1, run.top + 1):
        v = levels[label].first
        while v != NONE:
            labels[v] = len(nodes)
            v = nodes[v].next
        levels[label].first = NONE
    run.top = gap


@inlined
def _relabel_all(
    nodes: Records, exits: Records, enters: Array, labels: Array, levels: Records, queue: Array, run: Record
) -> None:
    """Make every label exact, by a search backwards from the deficits."""
    for label in range(run.top + 1):
        levels[label].first = levels[label].active = NONE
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
        _look_ahead(nodes, exits, queue, done, size)
        node.current = node.first
        _enlist(nodes, levels, run, reached, labels[reached])
        for position in range(node.first, node.end):
            if enters[position] and labels[exits[position].to] == len(nodes):
                labels[exits[position].to], queue[size] = labels[reached] + 1, exits[position].to
                size += 1
    run.credit = _CREDIT_PER_NODE * len(nodes) + len(exits) // 4
    run.work += len(exits)


@inlined
def _enlist(nodes: Records, levels: Records, run: Record, v: Index, label: int) -> None:
    node, level = nodes[v], levels[label]
    node.next, node.previous = level.first, NONE
    if level.first != NONE:
        nodes[level.first].previous = v
    level.first = v
    run.top = max(run.top, label)
    if node.excess > 0:
        _activate(nodes, level, v)
        run.highest = label


@inlined
def _delist(nodes: Records, level: Record, node: Record) -> None:
    if node.previous == NONE:
        level.first = node.next
    else:
        nodes[node.previous].next = node.next
    if node.next != NONE:
        nodes[node.next].previous = node.previous


@inlined
def _activate(nodes: Records, level: Record, v: Index) -> None:
    nodes[v].next_active = NONE
    if level.active == NONE:
        level.active = v
    else:
        nodes[level.last_active].next_active = v
    level.last_active = v


@inlined
def _look_ahead(nodes: Records, exits: Records, queue: Array, done: int, size: int) -> None:
    if done + 2 * _LOOK_AHEAD < size:
        prefetch(nodes, queue[done + 2 * _LOOK_AHEAD])
        first = nodes[queue[done + _LOOK_AHEAD]].first
        prefetch(exits, first)
        prefetch(exits, first + _EXITS_PER_CACHE_LINE)


@kernel
def _read_flows(exits: Records, inner: Array, flows: Array) -> None:
    for arc in range(len(flows)):
        if inner[arc]:
            flows[arc] = exits[flows[arc]].room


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
        _look_ahead(nodes, exits, queue, done, size)
        for way in exits[node.first : node.end]:
            if way.room > 0 and not marked[way.to]:
                marked[way.to], queue[size] = True, way.to
                size += 1
