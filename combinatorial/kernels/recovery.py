"""From what an engine leaves to a proper flow: no cycles, and nothing left over at a node."""

import numpy as np

from combinatorial.kernels.adjacency import group_by_tail
from combinatorial.kernels.arrays import INDEX, Array, Record, Records, record
from combinatorial.kernels.imbalance import Imbalance
from combinatorial.kernels.jit import inlined, kernel, run_in_slices
from combinatorial.trace import Trace

_NEW, _ON_PATH, _FINISHED = 0, 1, 2
_WALK = record(root=np.int64, depth=np.int64, finished=np.int64, work=np.int64)


def recover_flow(state: Imbalance, trace: Trace) -> None:
    """Take each excess back to the source, and pass each deficit on to the sink."""
    starts, entries, order = cancel_cycles(len(state.excess), state.tails, state.heads, state.flows, trace)
    _return_excesses(starts, entries, order, state.flows, state.excess)
    _pass_on_deficits(starts, entries, order, state.flows, state.excess)


def cancel_cycles(
    node_count: int, tails: Array, heads: Array, flows: Array, trace: Trace
) -> tuple[Array, Records, Array]:
    """Lower `flows` until no cycle has flow on every arc.

    Returns the arcs that had flow, grouped by tail, and the nodes, each after all that it sends to.
    """
    starts, entries = group_by_tail(node_count, tails, heads, flows > 0)
    cursors, colours = starts[:-1].copy(), np.zeros(node_count, np.uint8)
    path, order = np.empty(node_count, INDEX), np.empty(node_count, INDEX)
    state = (starts, entries, flows, cursors, colours, path, order, np.zeros(1, _WALK))
    run_in_slices(_walk, *state, trace=trace, doing="removing cycles")
    return starts, entries, order


@kernel
def _walk(
    starts: Array, entries: Records, flows: Array, cursors: Array, colours: Array,
    path: Array, order: Array, walks: Records, budget: int,
) -> bool:  # fmt: skip
    """Search depth first. The path leaves each of its nodes by the entry at that node's cursor."""
    walk = walks[0]
    stop = walk.work + budget
    while walk.finished < len(order) and walk.work < stop:
        walk.work += 1
        if walk.depth == 0:
            while colours[walk.root] != _NEW:
                walk.root += 1
            _extend(colours, path, walk, walk.root)
        v = path[walk.depth - 1]
        if not _find_open_arc(starts, entries, flows, cursors, colours, v):
            colours[v], order[walk.finished] = _FINISHED, v
            walk.finished += 1
            walk.depth -= 1
        elif colours[entries[cursors[v]].head] == _NEW:
            _extend(colours, path, walk, entries[cursors[v]].head)
        else:
            _cancel(entries, flows, cursors, colours, path, walk, entries[cursors[v]].head)
    return bool(walk.finished == len(order))


@inlined
def _extend(colours: Array, path: Array, walk: Record, v: int) -> None:
    colours[v], path[walk.depth] = _ON_PATH, v
    walk.depth += 1


@inlined
def _find_open_arc(
    starts: Array, entries: Records, flows: Array, cursors: Array, colours: Array, v: int
) -> bool:
    for position in range(cursors[v], starts[v + 1]):
        entry = entries[position]
        if colours[entry.head] != _FINISHED and flows[entry.arc] > 0:
            cursors[v] = position
            return True
    return False


@inlined
def _cancel(
    entries: Records, flows: Array, cursors: Array, colours: Array, path: Array, walk: Record, first: int
) -> None:
    """Cancel the cycle from `first` to the end of the path, and go back to its earliest empty arc."""
    start = walk.depth - 1
    amount = flows[entries[cursors[path[start]]].arc]
    while path[start] != first:
        start -= 1
        amount = min(amount, flows[entries[cursors[path[start]]].arc])
    end = walk.depth
    walk.work += end - start
    for step in range(start, end):
        arc = entries[cursors[path[step]]].arc
        flows[arc] -= amount
        if step >= walk.depth:
            colours[path[step]] = _NEW
        elif flows[arc] == 0:
            walk.depth = step + 1


@kernel
def _return_excesses(starts: Array, entries: Records, order: Array, flows: Array, excess: Array) -> None:
    for v in order:
        for position in range(starts[v], starts[v + 1]):
            entry = entries[position]
            if excess[entry.head] > 0:
                _withdraw(flows, excess, v, entry, excess[entry.head])


@kernel
def _pass_on_deficits(starts: Array, entries: Records, order: Array, flows: Array, excess: Array) -> None:
    for v in order[::-1]:
        if excess[v] < 0:
            for position in range(starts[v], starts[v + 1]):
                _withdraw(flows, excess, v, entries[position], -excess[v])


@inlined
def _withdraw(flows: Array, excess: Array, tail: int, entry: Record, wanted: int) -> None:
    amount = min(wanted, flows[entry.arc])
    flows[entry.arc] -= amount
    excess[entry.head] -= amount
    excess[tail] += amount
