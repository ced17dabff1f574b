"""The primal network simplex method for minimum cost, with block pricing and strongly feasible trees.

An arc outside the tree has one residual edge and is stored facing that way, so pricing needs no test of
its state. An arc of the tree keeps its residual capacities in its lower node. `thread` gives each node's
successor in preorder and `rev_thread` its predecessor, so every subtree is one stretch of the thread.
"""

from math import isqrt

import numpy as np

from combinatorial.kernels.arrays import INDEX, NONE, Array, Index, Record, Records, record
from combinatorial.kernels.jit import inlined, kernel, run_in_slices
from combinatorial.kernels.simplex_start import first_tree_arcs, interleaved
from combinatorial.trace import Trace

# Every flow, and the artificial cost, stays below `LIMIT`, so that no sum here can overflow.
LIMIT = 2**59
UNLIMITED = 2**62

_ARC = record(start=INDEX, end=INDEX, cost=np.int64)
# `pred` is the arc to the parent, with residual capacity `up` in that direction and `down` in the other.
# `size` counts the subtree, and `last` is its last node on the thread.
_NODE = record(up=np.int64, down=np.int64, parent=INDEX, size=INDEX, pred=INDEX, last=INDEX)
_RUN = record(block=np.int64, position=np.int64, work=np.int64, pivots=np.int64, ray_arc=np.int64)


def pivot_to_optimum(
    tails: Array, heads: Array, capacity: Array, cost: Array, supply: Array, trace: Trace
) -> tuple[Array, Array, Array, list[int]]:
    """Return the flows, the potentials, the supply left unmet, and any unlimited cycle of negative cost.

    Unmet supply travels to or from an artificial root, whose potential is 0, at a cost that no path has.
    """
    count = len(supply)
    order = interleaved(len(tails), count)
    arcs = np.empty(len(tails), _ARC)
    arcs["start"], arcs["end"], arcs["cost"] = tails[order], heads[order], cost[order]
    residual, flipped = capacity[order], np.zeros(len(tails), np.bool_)
    nodes, thread, rev_thread, potentials = _first_tree(arcs, residual, supply)
    run = np.zeros(1, _RUN)
    run["block"], run["ray_arc"] = max(3 * isqrt(len(tails)) // 2, 10), -1
    state = arcs, residual, flipped, nodes, thread, rev_thread, potentials, run
    run_in_slices(_advance, *state, trace=trace, doing="network simplex")
    trace.counts["pivots"] += int(run["pivots"][0])

    flows, unmet = np.where(flipped, residual, 0), np.zeros(count, np.int64)
    _read_tree(arcs, flipped, nodes, supply, flows, unmet)
    in_order = np.empty_like(flows)
    in_order[order] = flows
    ray_arc = int(run["ray_arc"][0])
    cycle = order[_closed_cycle(arcs, nodes, ray_arc)].tolist() if ray_arc >= 0 else []
    return in_order, potentials[:count] - potentials[count], unmet, cycle


def _first_tree(arcs: Records, residual: Array, supply: Array) -> tuple[Records, Array, Array, Array]:
    """Paths that ignore the costs are a worse start than none, unless they are long."""
    tree = _tree(arcs, residual, supply, first_tree_arcs(arcs["start"], arcs["end"], residual > 0, supply))
    is_deep = tree[0]["size"].mean() > 2 + isqrt(len(supply))
    return tree if is_deep else _tree(arcs, residual, supply, np.full(len(supply), NONE))


def _tree(arcs: Records, residual: Array, supply: Array, preds: Array) -> tuple[Records, Array, Array, Array]:
    """The nodes, both threads, and the potentials. A node with no `pred` hangs from the root."""
    root = len(supply)
    attached = np.flatnonzero(preds != NONE)
    nodes = np.zeros(root + 1, _NODE)
    nodes["parent"], nodes["size"], nodes["pred"] = root, 1, np.append(preds, NONE)
    nodes["up"][:root] = np.where(supply < 0, -supply, UNLIMITED)
    nodes["down"][:root] = np.where(supply < 0, UNLIMITED, supply)
    nodes["parent"][attached], nodes["up"][attached] = arcs["end"][preds[attached]], residual[preds[attached]]
    nodes["parent"][root] = NONE
    penalty = (int(np.abs(arcs["cost"]).max(initial=0)) + 1) * root
    potentials = np.append(np.where(supply < 0, penalty, -penalty), 0)
    potentials[attached] = -arcs["cost"][preds[attached]]
    thread, rev_thread = np.full((2, root + 1), root, INDEX)
    _build_thread(nodes, thread, rev_thread, potentials, np.empty(root + 1, INDEX))
    return nodes, thread, rev_thread, potentials


def _closed_cycle(arcs: Records, nodes: Records, entering: int) -> list[int]:
    cycle, one, other = [entering], arcs["start"][entering], arcs["end"][entering]
    while one != other:
        if nodes["size"][one] > nodes["size"][other]:
            one, other = other, one
        cycle.append(nodes["pred"][one])
        one = nodes["parent"][one]
    return cycle


@kernel
def _build_thread(nodes: Records, thread: Array, rev_thread: Array, potentials: Array, stack: Array) -> None:
    """Thread the nodes, each after its parent, whose potential it adds to its own. Then measure subtrees."""
    root = len(nodes) - 1
    for v in range(root):
        nodes[v].last = NONE
    nodes[root].last = root
    for first in range(root):
        v, height = first, 0
        while nodes[v].last == NONE:
            stack[height], v, height = v, nodes[v].parent, height + 1
        for child in stack[:height][::-1]:
            parent, nodes[child].last = nodes[child].parent, child
            potentials[child] += potentials[parent]
            _join(thread, rev_thread, child, thread[parent])
            _join(thread, rev_thread, parent, child)
    v = rev_thread[root]
    while v != root:
        above = nodes[nodes[v].parent]
        if above.size == 1:
            above.last = nodes[v].last
        above.size += nodes[v].size
        v = rev_thread[v]


@kernel
def _read_tree(
    arcs: Records, flipped: Array, nodes: Records, supply: Array, flows: Array, unmet: Array
) -> None:
    for v in range(len(supply)):
        node = nodes[v]
        if node.pred == NONE:
            unmet[v] = -node.up if supply[v] < 0 else node.down
        else:
            points_up = (arcs[node.pred].start == v) != flipped[node.pred]
            flows[node.pred] = node.down if points_up else node.up


@kernel
def _advance(
    arcs: Records,
    residual: Array,
    flipped: Array,
    nodes: Records,
    thread: Array,
    rev_thread: Array,
    potentials: Array,
    runs: Records,
    budget: int,
) -> bool:
    run = runs[0]
    stop = run.work + budget
    while run.work < stop:
        entering, violation = _price(arcs, potentials, run)
        if violation == 0:
            return True
        start, end = arcs[entering].start, arcs[entering].end
        apex, leaving, amount, before_entering = _find_leaving(nodes, start, end, residual[entering])
        if amount > LIMIT:
            run.ray_arc = entering
            return True
        run.pivots += 1
        if amount > 0:
            _send(nodes, start, apex, -amount)
            _send(nodes, end, apex, amount)
        if leaving == NONE:
            _flip(arcs, flipped, entering)
            continue
        node = nodes[leaving]
        if node.pred != NONE and (arcs[node.pred].start == leaving) == (node.up == 0):
            _flip(arcs, flipped, node.pred)
        top, anchor = (start, end) if before_entering else (end, start)
        up, change = (residual[entering] - amount, violation) if before_entering else (amount, -violation)
        _cut(nodes, thread, rev_thread, leaving, apex)
        _reroot(nodes, thread, rev_thread, top, leaving)
        _hang(nodes, thread, rev_thread, top, anchor, apex)
        nodes[top].pred, nodes[top].up, nodes[top].down = entering, up, residual[entering] - up
        run.work += _reprice(nodes, thread, rev_thread, potentials, top, change)
    return False


@inlined
def _price(arcs: Records, potentials: Array, run: Record) -> tuple[int, int]:
    """The eligible arc of greatest violation in the next block that has one, and that violation."""
    best = lowest = seen = 0
    while lowest == 0 and seen < len(arcs):
        stop = min(run.position + run.block, len(arcs))
        for position, arc in enumerate(arcs[run.position : stop]):
            reduced = arc.cost + potentials[arc.start] - potentials[arc.end]
            if reduced < lowest:
                best, lowest = run.position + position, reduced
        seen += stop - run.position
        run.position = stop if stop < len(arcs) else 0
    run.work += seen
    return best, -lowest


@inlined
def _find_leaving(nodes: Records, start: INDEX, end: INDEX, residual: int) -> tuple[Index, Index, int, bool]:
    """The cycle's apex, and its last narrowest arc from there, which keeps the tree strongly feasible."""
    falling, rising = residual, UNLIMITED + LIMIT
    fall = rise = INDEX(NONE)
    while start != end:
        if nodes[start].size < nodes[end].size:
            if nodes[start].down < falling:
                falling, fall = nodes[start].down, start
            start = nodes[start].parent
        else:
            if nodes[end].up <= rising:
                rising, rise = nodes[end].up, end
            end = nodes[end].parent
    return (start, rise, rising, False) if rising <= falling else (start, fall, falling, True)


@inlined
def _send(nodes: Records, v: int, apex: Index, amount: int) -> None:
    while v != apex:
        nodes[v].up -= amount
        nodes[v].down += amount
        v = nodes[v].parent


@inlined
def _flip(arcs: Records, flipped: Array, position: int) -> None:
    arc = arcs[position]
    arc.start, arc.end, arc.cost = arc.end, arc.start, -arc.cost
    flipped[position] = not flipped[position]


@inlined
def _join(thread: Array, rev_thread: Array, first: Index, second: Index) -> None:
    thread[first], rev_thread[second] = second, first


@inlined
def _update_ancestors(nodes: Records, v: int, apex: Index, growth: int, old_last: int, new_last: int) -> None:
    ancestor = v
    while ancestor != NONE and nodes[ancestor].last == old_last:
        nodes[ancestor].last = new_last
        ancestor = nodes[ancestor].parent
    while v != apex:
        nodes[v].size += growth
        v = nodes[v].parent


@inlined
def _cut(nodes: Records, thread: Array, rev_thread: Array, top: Index, apex: Index) -> None:
    node, before = nodes[top], rev_thread[top]
    _join(thread, rev_thread, before, thread[node.last])
    _update_ancestors(nodes, node.parent, apex, 0 - node.size, node.last, before)


@inlined
def _reroot(nodes: Records, thread: Array, rev_thread: Array, top: Index, old_top: Index) -> None:
    """Turn over the path from `top` to `old_top`. Each node on it follows its former child's stretch."""
    total, child, node = nodes[old_top].size, top, nodes[top]
    v, pred, up, down, size, last = node.parent, node.pred, node.up, node.down, node.size, node.last
    before, after, end = rev_thread[top], thread[last], last
    while child != old_top:
        node, earlier = nodes[v], rev_thread[v]
        _join(thread, rev_thread, end, v)
        end = before
        if node.last != last:
            _join(thread, rev_thread, end, after)
            end = last = node.last
            after = thread[last]
        node.pred, pred = pred, node.pred
        node.up, node.down, up, down = down, up, node.up, node.down
        node.size, size = total - size, node.size
        above, node.parent = node.parent, child
        child, v, before = v, above, earlier
    while child != top:
        nodes[child].last = end
        child = nodes[child].parent
    nodes[top].size, nodes[top].last = total, end


@inlined
def _hang(nodes: Records, thread: Array, rev_thread: Array, top: Index, anchor: int, apex: Index) -> None:
    node = nodes[top]
    node.parent = anchor
    _join(thread, rev_thread, node.last, thread[anchor])
    _join(thread, rev_thread, anchor, top)
    _update_ancestors(nodes, anchor, apex, node.size, anchor, node.last)


@inlined
def _reprice(
    nodes: Records, thread: Array, rev_thread: Array, potentials: Array, top: Index, change: int
) -> int:
    """Raise the subtree's potentials, or lower all the others if they are fewer. Returns how many."""
    first, last, count = top, nodes[top].last, nodes[top].size
    if 2 * count > len(nodes) and abs(potentials[len(nodes) - 1] - change) < LIMIT:
        first, last, count, change = thread[last], rev_thread[first], len(nodes) - count, -change
    # Walking in from both ends lets the processor wait for two reads at once.
    for _ in range(count // 2):
        potentials[first] += change
        potentials[last] += change
        first, last = thread[first], rev_thread[last]
    if count % 2:
        potentials[first] += change
    return int(count)
