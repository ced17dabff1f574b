"""A maximum flow from an earlier one and its cut, by pushes and relabels near what has changed.

The flow is moved within its bounds, and the cut is made tight again. That leaves a few nodes with an excess
or a deficit, and no residual path from the source to the sink. Each step of `_rebalance` keeps it so.
"""

from typing import Any

import numpy as np

from combinatorial.kernels.arrays import INDEX, NONE, Array, Index, Records, read_only
from combinatorial.kernels.jit import inlined, kernel
from combinatorial.kernels.max_flow.arcs import LIMIT, Arcs
from combinatorial.kernels.max_flow.incidence import edges_by_node
from combinatorial.kernels.prefetch import prefetch
from combinatorial.kernels.recovery import cancel_cycles, recover_flow
from combinatorial.start import UselessStartError
from combinatorial.trace import Trace

_FORWARD, _BACKWARD = 0, 1
# A node labelled NONE is out of play.
_UNSEEN = NONE - 1
_LARGEST = 2**63 - 1
# With this share of the nodes unbalanced, or after so many passes' worth of work, starting anew is quicker.
_MOST_UNBALANCED, _MOST_PASSES = 1 / 32, 8
# Single relabels may scan this part of the edges before a search makes the labels exact.
_FIRST_CREDIT = 1 / 32
# On a small network, none of these limits saves any time.
_LEAST_UNBALANCED, _LEAST_CREDIT, _LEAST_WORK = 64, 64, 10_000
_WORK_OF_A_STEP = 4
_LOOK_AHEAD = 8
_TOO_FAR = "it is so far from an optimum that starting without it is quicker"


def restart(arcs: Arcs, lower: Array | None, start: Array, side: Array, trace: Trace) -> tuple[Array, Array]:
    """Flows without cycles, and the smallest source side of a minimum cut. `side` is that of `start`.

    Raises `UselessStartError` if no optimum is near, or if an excess could overflow.
    """
    if not _fits_64_bits(arcs.capacity, lower, start):
        raise UselessStartError("the numbers have so many digits that starting without it is quicker")
    side = side.copy()
    side[[arcs.source, arcs.sink]] = True, False
    net = _Residual(arcs, lower, start, side, trace)
    _rebalance(net, side, arcs.source, arcs.sink)
    labels = np.full(arcs.node_count, _UNSEEN, INDEX)
    net.mark_open_edges()
    net.search(np.array([arcs.source]), _FORWARD, labels)
    if net.excess.any() or labels[arcs.sink] != _UNSEEN:
        raise UselessStartError(_TOO_FAR)
    return net.flows if lower is None else net.flows + lower, labels != _UNSEEN


def _fits_64_bits(capacity: Array, lower: Array | None, start: Array) -> bool:
    amounts = [start] if lower is None else [start, lower]
    is_narrow = all(column.dtype == np.int64 for column in (capacity, *amounts))
    return is_narrow and all(column.max(initial=0) <= _most_on_an_arc(len(start)) for column in amounts)


def _most_on_an_arc(arc_count: int) -> int:
    return LIMIT // (arc_count + 1)


def _rebalance(net: "_Residual", side: Array, source: int, sink: int) -> None:
    """First what keeps or raises the value, and then what lowers it."""
    anywhere, ends = np.ones_like(side), [source, sink]
    net.route(_FORWARD, ~side, [sink])
    net.route(_BACKWARD, side, [source])
    net.route(_FORWARD, anywhere, [])
    recover_flow(net, net.trace)
    net.excess[ends] = 0
    if net.excess.any():
        # Lower bounds can keep an amount from going back the way that it came.
        net.route(_FORWARD, anywhere, [source])
        net.route(_BACKWARD, anywhere, [sink])
        cancel_cycles(len(side), net.tails, net.heads, net.flows, net.trace)


class _Residual:
    """`capacity` and `flows` count from the lower bounds. Each arc is an edge at both of its ends."""

    def __init__(self, arcs: Arcs, lower: Array | None, start: Array, side: Array, trace: Trace) -> None:
        count, self.trace = arcs.node_count, trace
        self.tails, self.heads = read_only(arcs.tails, INDEX), read_only(arcs.heads, INDEX)
        capacity = (
            np.where(arcs.unlimited, _LARGEST, arcs.capacity) if arcs.unlimited.any() else arcs.capacity
        )
        self.flows, self.excess = np.empty(len(start), np.int64), np.zeros(count, np.int64)
        if lower is not None:
            capacity, start = capacity - lower, np.maximum(start, lower) - lower
            np.add.at(self.excess, self.heads, lower)
            np.subtract.at(self.excess, self.tails, lower)
        self.capacity = read_only(capacity, np.int64)
        given = (self.tails, self.heads, self.capacity, read_only(start, np.int64), side)
        _fit(*given, _most_on_an_arc(len(start)), self.flows, self.excess)
        self.excess[[arcs.source, arcs.sink]] = 0
        if np.count_nonzero(self.excess) > _MOST_UNBALANCED * count + _LEAST_UNBALANCED:
            raise UselessStartError(_TOO_FAR)
        starts, edges = edges_by_node(count, self.tails, self.heads)
        self._graph = (starts, edges, self.capacity, self.flows)
        self._queue, self._is_open = np.empty(count + 1, INDEX), np.empty(len(edges), np.bool_)
        self._first_credit = int(_FIRST_CREDIT * len(edges)) + _LEAST_CREDIT
        self._work_left = _MOST_PASSES * (len(edges) + count) + _LEAST_WORK

    def mark_open_edges(self) -> None:
        """For the searches that follow. A byte for each edge stays in the cache, where the amounts do not."""
        _mark_open(self.capacity, self.flows, self._is_open)

    def search(self, roots: Array, way: int, labels: Array, most_nodes: int = NONE) -> Array:
        """Label unseen nodes with their distance from the roots, or to them. Returns those labelled."""
        self._queue[: len(roots)], labels[roots] = roots, 0
        size, work = _search(
            *self._graph[:2], self._is_open, way, labels, self._queue, len(roots), most_nodes
        )
        self._work_left -= work
        return self._queue[:size]

    def route(self, way: int, allowed: Array, terminals: list[int]) -> None:
        """Move all that can move from excesses to deficits or `terminals`. Backwards, deficits are moved."""
        if not ((self.excess < 0 if way == _BACKWARD else self.excess > 0) & allowed).any():
            return
        excess = -self.excess if way == _BACKWARD else self.excess
        excess[terminals] = -_LARGEST
        labels, credit = ~allowed * INDEX(NONE), self._first_credit
        while True:
            active = np.flatnonzero(excess > 0)
            active = active[labels[active] != NONE]
            if not len(active) or excess.min() >= 0:
                break
            if self._work_left < 0:
                raise UselessStartError(_TOO_FAR)
            self.trace.tick("repairing the flow")
            if credit > self._first_credit and not self._relabel_all(way, excess, labels, active):
                break
            self._queue[: len(active)] = active
            state = (*self._graph, way, excess, labels, self._graph[0].copy(), self._queue)
            work, pushes, relabels = _discharge(*state, len(active), credit, self._work_left)
            self.trace.counts.update(pushes=pushes, relabels=relabels)
            self._work_left -= work
            credit = min(2 * credit, 8 * self._first_credit)
        excess[terminals] = 0
        self.excess = -excess if way == _BACKWARD else excess

    def _relabel_all(self, way: int, excess: Array, labels: Array, active: Array) -> bool:
        """Make the labels exact, unless a short search shows that every excess is shut in."""
        np.maximum(labels, INDEX(_UNSEEN), out=labels)
        self.mark_open_edges()
        near = self.search(active, way, labels.copy(), few := self._first_credit // 2)
        if len(near) < few and excess[near].min() >= 0:
            return False
        self.search(np.flatnonzero((excess < 0) & (labels != NONE)), way ^ 1, labels)
        labels += labels == _UNSEEN
        return True


@kernel
def _fit(
    tails: Array, heads: Array, capacity: Array, start: Array, side: Array, most: int,
    flows: Array, excess: Array,
) -> None:  # fmt: skip
    """Filling an arc with more than `most` could overflow. The last search tells whether that mattered."""
    for arc in range(len(tails)):
        tail, head, flow = tails[arc], heads[arc], max(min(start[arc], capacity[arc]), 0)
        if side[tail] != side[head] and capacity[arc] <= most:
            flow = capacity[arc] if side[tail] else 0
        flows[arc] = flow
        excess[head] += flow
        excess[tail] -= flow


@inlined
def _residual(capacity: Array, flows: Array, edge: Index) -> int:
    arc = INDEX(edge >> 1)
    flow: int = flows[arc]
    room: int = capacity[arc] - flow
    return flow if edge & 1 else room


@kernel
def _mark_open(capacity: Array, flows: Array, is_open: Array) -> None:
    for arc in range(len(flows)):
        is_open[2 * arc], is_open[2 * arc + 1] = flows[arc] < capacity[arc], flows[arc] > 0


@kernel
def _search(
    starts: Array, edges: Records, is_open: Array,
    way: int, labels: Array, queue: Array, size: int, most_nodes: int,
) -> tuple[int, int]:  # fmt: skip
    done = work = 0
    while done < size < most_nodes:
        v = queue[done]
        done += 1
        degree: Any = np.int64(starts[v + 1] - starts[v])
        work += degree
        further = INDEX(labels[v] + 1)
        if done + 2 * _LOOK_AHEAD < size:
            prefetch(starts, queue[done + 2 * _LOOK_AHEAD])
        if done + _LOOK_AHEAD < size:
            prefetch(edges, starts[queue[done + _LOOK_AHEAD]])
        for position in range(starts[v], starts[v + 1]):
            edge = edges[position]
            label = labels[edge.head]
            # It writes first and counts afterwards. The processor could not predict a branch here.
            is_new = (label == _UNSEEN) & is_open[INDEX(edge.id ^ way)]
            labels[edge.head], queue[size] = label + is_new * (np.int64(further) - _UNSEEN), edge.head
            size += is_new
    return size, work


@kernel
def _discharge(
    starts: Array, edges: Records, capacity: Array, flows: Array, way: int, excess: Array,
    labels: Array, cursors: Array, queue: Array, size: int, credit: int, most_work: int,
) -> tuple[int, int, int]:  # fmt: skip
    """First in, first out, until relabels have used up the credit. The queue is a ring."""
    first = work = pushes = relabels = 0
    while first != size and credit > 0 and work <= most_work:
        v = queue[first]
        first = first + 1 if first + 1 < len(queue) else 0
        while excess[v] > 0 and labels[v] != NONE and credit > 0:
            if not _find_edge(starts, edges, capacity, flows, way, labels, cursors, v):
                _relabel(starts, edges, capacity, flows, way, labels, cursors, v)
                relabels += 1
                spent: Any = _WORK_OF_A_STEP + np.int64(starts[v + 1] - starts[v])
                credit, work = credit - spent, work + spent
                continue
            head, edge = edges[cursors[v]].head, edges[cursors[v]].id ^ way
            amount = min(excess[v], _residual(capacity, flows, edge))
            flows[edge >> 1] += -amount if edge & 1 else amount
            if excess[head] <= 0 < excess[head] + amount:
                queue[size], size = head, size + 1 if size + 1 < len(queue) else 0
            excess[v] -= amount
            excess[head] += amount
            pushes += 1
            work += _WORK_OF_A_STEP
    return work, pushes, relabels


@inlined
def _find_edge(
    starts: Array, edges: Records, capacity: Array, flows: Array,
    way: int, labels: Array, cursors: Array, v: Index,
) -> bool:  # fmt: skip
    for position in range(cursors[v], starts[v + 1]):
        edge = edges[position]
        if labels[edge.head] < labels[v] and _residual(capacity, flows, edge.id ^ way) > 0:
            cursors[v] = position
            return True
    return False


@inlined
def _relabel(
    starts: Array, edges: Records, capacity: Array, flows: Array,
    way: int, labels: Array, cursors: Array, v: Index,
) -> None:  # fmt: skip
    lowest = np.int64(NONE)
    for position in range(starts[v], starts[v + 1]):
        edge = edges[position]
        if labels[edge.head] < lowest and _residual(capacity, flows, edge.id ^ way) > 0:
            lowest, cursors[v] = np.int64(labels[edge.head]), position
    labels[v] = lowest + 1 if lowest + 1 < len(labels) else NONE
