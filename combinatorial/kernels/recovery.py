"""From what an engine leaves to a proper flow: no cycles, and nothing left over at a node."""

from typing import Protocol

import numpy as np

from combinatorial.kernels.adjacency import group_by_tail
from combinatorial.kernels.arrays import INDEX, NONE, Array, Index, Record, Records, record
from combinatorial.kernels.jit import inlined, kernel, run_in_slices
from combinatorial.trace import Trace

_NEW, _ON_PATH, _FINISHED = 0, 1, 2
_WALK = record(root=np.int64, depth=np.int64, finished=np.int64)


class Pseudoflow(Protocol):
    """Flows that leave an excess or a deficit at some nodes."""

    tails: Array
    heads: Array
    flows: Array
    excess: Array


def recover_flow(state: Pseudoflow, trace: Trace) -> None:
    """Take each excess back to the source, and pass each deficit on to the sink."""
    starts, entries, order = _unwind(state.tails, state.heads, state.flows, state.excess, trace)
    _pass_on_deficits(starts, entries, order, state.flows, state.excess)


def cancel_cycles(node_count: int, tails: Array, heads: Array, flows: Array, trace: Trace) -> None:
    """Lower `flows` until no cycle has flow on every arc."""
    _unwind(tails, heads, flows, np.zeros(node_count, np.int64), trace)


def _unwind(
    tails: Array, heads: Array, flows: Array, excess: Array, trace: Trace
) -> tuple[Array, Records, Array]:
    """Cancel the cycles, and take each excess back as far as flow has brought it.

    Returns the arcs that had flow, grouped by tail, and their tails, each after all that it sends to.
    """
    starts, entries = group_by_tail(len(excess), tails, heads, flows > 0)
    cursors, sends = starts[:-1].copy(), starts[:-1] < starts[1:]
    # The others get 0, which is `_NEW`.
    colours, roots = ~sends * np.uint8(_FINISHED), np.flatnonzero(sends)
    path, order = np.empty(len(roots), INDEX), np.empty(len(roots), INDEX)
    state = (starts, entries, flows, excess, cursors, colours, roots, path, order, np.zeros(1, _WALK))
    run_in_slices(_walk, *state, trace=trace, doing="removing cycles")
    return starts, entries, order


@kernel
def _walk(
    starts: Array, entries: Records, flows: Array, excess: Array, cursors: Array, colours: Array,
    roots: Array, path: Array, order: Array, walks: Records, budget: int,
) -> bool:  # fmt: skip
    """Search depth first. The path leaves each of its nodes by the entry at that node's cursor."""
    walk = walks[0]
    root, depth, finished = walk.root, walk.depth, walk.finished
    while finished < len(order) and budget > 0:
        budget -= 1
        if depth == 0:
            while colours[roots[root]] != _NEW:
                root += 1
            colours[roots[root]], path[0], depth = _ON_PATH, roots[root], 1
        v = path[depth - 1]
        head = _follow(starts, entries, flows, excess, cursors, colours, v)
        if head == NONE:
            colours[v], order[finished] = _FINISHED, v
            finished += 1
            depth -= 1
        elif colours[head] == _NEW:
            colours[head], path[depth] = _ON_PATH, head
            depth += 1
        else:
            depth, length = _cancel(entries, flows, cursors, colours, path, depth, head)
            budget -= length
    walk.root, walk.depth, walk.finished = root, depth, finished
    return bool(finished == len(order))


@inlined
def _follow(
    starts: Array, entries: Records, flows: Array, excess: Array, cursors: Array, colours: Array, v: Index
) -> Index:
    """The next unfinished node that `v` sends to, or NONE. A finished one gives back its excess."""
    for position in range(cursors[v], starts[v + 1]):
        entry = entries[position]
        if colours[entry.head] == _FINISHED:
            if excess[entry.head] > 0:
                _withdraw(flows, excess, v, entry, excess[entry.head])
        elif flows[entry.arc] > 0:
            cursors[v] = position
            return INDEX(entry.head)
    return INDEX(NONE)


@inlined
def _cancel(
    entries: Records, flows: Array, cursors: Array, colours: Array, path: Array, end: int, first: Index
) -> tuple[int, int]:
    """Cancel the cycle from `first` to the end of the path.

    Returns the depth of its earliest empty arc, where the search goes on, and its length.
    """
    start, depth = end - 1, end
    amount = flows[entries[cursors[path[start]]].arc]
    while path[start] != first:
        start -= 1
        amount = min(amount, flows[entries[cursors[path[start]]].arc])
    for step in range(start, end):
        arc = entries[cursors[path[step]]].arc
        flows[arc] -= amount
        if step >= depth:
            colours[path[step]] = _NEW
        elif flows[arc] == 0:
            depth = step + 1
    return depth, end - start


@kernel
def _pass_on_deficits(starts: Array, entries: Records, order: Array, flows: Array, excess: Array) -> None:
    for v in order[::-1]:
        if excess[v] < 0:
            for position in range(starts[v], starts[v + 1]):
                _withdraw(flows, excess, v, entries[position], -excess[v])


@inlined
def _withdraw(flows: Array, excess: Array, tail: Index, entry: Record, wanted: int) -> None:
    amount = min(wanted, flows[entry.arc])
    flows[entry.arc] -= amount
    excess[entry.head] -= amount
    excess[tail] += amount
