"""The spanning tree of the network simplex method, and the pivots that change it.

An arc outside the tree has one residual edge and is stored facing that way, so pricing needs no test of
its state. An arc of the tree keeps its residual capacities in its lower node. `thread` gives each node's
successor in preorder and `rev_thread` its predecessor, so every subtree is one stretch of the thread.
"""

import numpy as np

from combinatorial.kernels.arrays import INDEX, NONE, Array, Index, Record, Records, record
from combinatorial.kernels.jit import inlined, kernel
from combinatorial.kernels.min_cost.shortest_forest import LIMIT, UNLIMITED

# A step along a cycle takes about as long as pricing this many arcs.
_STEP = 8

ARC = record(start=INDEX, end=INDEX, cost=np.int64)
# What pricing does not need of an arc. `arc` is its place in the caller's columns.
SIDE = record(capacity=np.int64, arc=INDEX, is_flipped=np.bool_)
# `pred` is the arc to the parent, with residual capacity `up` in that direction and `down` in the other.
# `size` counts the subtree, and `last` is its last node on the thread.
NODE = record(up=np.int64, down=np.int64, parent=INDEX, size=INDEX, pred=INDEX, last=INDEX)
# `count` arcs are admitted. `work` is that on the tree, and `recent` is its sum over some 64 recent pivots.
RUN = record(
    count=np.int64, position=np.int64, side=np.int64, pivots=np.int64, ray_arc=np.int64,
    priced=np.int64, work=np.int64, recent=np.int64, patience=np.int64, renumbered=np.int64,
)  # fmt: skip


@kernel
def plant(
    arcs: Records, sides: Records, nodes: Records, thread: Array, rev_thread: Array, potentials: Array,
    preds: Array, order: Array, flows: Array, excess: Array,
) -> None:  # fmt: skip
    """Hang the forest from the root, thread each node after its parent, and then measure the subtrees."""
    root = len(order)
    for v in range(root + 1):
        node = nodes[v]
        node.parent, node.pred, node.size, node.last = root if v < root else NONE, NONE, 1, v
        if v < root:
            node.up, node.down = (-excess[v], UNLIMITED) if excess[v] < 0 else (UNLIMITED, excess[v])
    for position in range(len(arcs)):
        arc, side = arcs[position], sides[position]
        if preds[arc.end] == side.arc:
            _flip(arcs, sides, position)
        if preds[arc.start] == side.arc:
            node = nodes[arc.start]
            node.up = flows[side.arc] if side.is_flipped else side.capacity - flows[side.arc]
            node.parent, node.pred, node.down = arc.end, position, side.capacity - node.up
    for v in order:
        parent = nodes[v].parent
        if parent != root:
            potentials[v] = potentials[parent] - arcs[nodes[v].pred].cost
        _join(thread, rev_thread, v, thread[parent])
        _join(thread, rev_thread, parent, v)
    v = rev_thread[root]
    while v != root:
        above = nodes[nodes[v].parent]
        if above.size == 1:
            above.last = nodes[v].last
        above.size += nodes[v].size
        v = rev_thread[v]


@kernel
def read_flows(arcs: Records, sides: Records, nodes: Records, flows: Array) -> None:
    for side in sides:
        flows[side.arc] = side.capacity if side.is_flipped else 0
    for v in range(len(nodes)):
        node = nodes[v]
        if node.pred != NONE:
            side = sides[node.pred]
            flows[side.arc] = node.down if (arcs[node.pred].start == v) != side.is_flipped else node.up


@kernel
def advance(
    arcs: Records, sides: Records, nodes: Records, thread: Array, rev_thread: Array, potentials: Array,
    places: Array, numbers: Array, old_nodes: Records, old_potentials: Array, runs: Records, budget: int,
) -> bool:  # fmt: skip
    run = runs[0]
    stop = run.priced + run.work + budget
    while run.priced + run.work < stop and run.work < run.patience:
        entering, violation = _price(arcs, potentials, run)
        if violation == 0:
            return True
        start, end, capacity, before = (
            arcs[entering].start,
            arcs[entering].end,
            sides[entering].capacity,
            run.work,
        )
        apex, leaving, amount, before_entering = _find_leaving(nodes, run, start, end, capacity)
        if amount > LIMIT:
            run.ray_arc = entering
            return True
        run.pivots += 1
        if amount > 0:
            _send(nodes, start, apex, -amount)
            _send(nodes, end, apex, amount)
        if leaving == NONE:
            _flip(arcs, sides, entering)
        else:
            node = nodes[leaving]
            if node.pred != NONE and (arcs[node.pred].start == leaving) == (node.up == 0):
                _flip(arcs, sides, node.pred)
            top, anchor = (start, end) if before_entering else (end, start)
            up, change = (capacity - amount, violation) if before_entering else (amount, -violation)
            _cut(nodes, thread, rev_thread, leaving, apex)
            _reroot(nodes, thread, rev_thread, top, leaving)
            _hang(nodes, thread, rev_thread, top, anchor, apex)
            nodes[top].pred, nodes[top].up, nodes[top].down = entering, up, capacity - up
            run.work += _reprice(nodes, thread, rev_thread, potentials, top, change)
        run.recent += run.work - before - (run.recent >> 6)
        if run.work - run.renumbered > 12 * (run.count + 6 * len(nodes)):
            run.renumbered = run.work
            _renumber(nodes, thread, rev_thread, potentials, numbers, old_nodes, old_potentials)
            for position in range(run.count):
                arcs[position].start, arcs[position].end = (
                    numbers[arcs[position].start],
                    numbers[arcs[position].end],
                )
            for v in range(len(places)):
                places[v] = numbers[places[v]]
    return bool(run.work >= run.patience)


@inlined
def _renumber(
    nodes: Records, thread: Array, rev_thread: Array, potentials: Array,
    numbers: Array, old_nodes: Records, old_potentials: Array,
) -> None:  # fmt: skip
    """Number the nodes in preorder, so that a walk in the tree stays within few lines of the cache."""
    v = INDEX(len(nodes) - 1)
    for number in range(len(nodes)):
        v = thread[v]
        numbers[v], old_nodes[number], old_potentials[number] = number, nodes[v], potentials[v]
    for number in range(len(nodes)):
        nodes[number], potentials[number] = old_nodes[number], old_potentials[number]
        node = nodes[number]
        node.last = numbers[node.last]
        if node.parent != NONE:
            node.parent = numbers[node.parent]
        thread[number], rev_thread[number] = number + 1, max(number - 1, 0)
    _join(thread, rev_thread, len(nodes) - 1, 0)


@inlined
def _price(arcs: Records, potentials: Array, run: Record) -> tuple[int, int]:
    """The eligible arc of greatest violation in the next block that has one, and that violation.

    A block takes about as long as a pivot lately has: the dearer they are, the better they should be.
    """
    block = max(min(run.recent >> 6, 4 * run.side), run.side >> 2, 10)
    best = lowest = seen = 0
    while lowest == 0 and seen < run.count:
        first, stop = run.position, min(run.position + block, run.count)
        for position in range(first, stop):
            arc = arcs[INDEX(position)]
            reduced = arc.cost + potentials[arc.start] - potentials[arc.end]
            if reduced < lowest:
                best, lowest = position, reduced
        seen += stop - first
        run.position = stop if stop < run.count else 0
    run.priced += seen
    return best, -lowest


@inlined
def _find_leaving(
    nodes: Records, run: Record, start: INDEX, end: INDEX, residual: int
) -> tuple[Index, Index, int, bool]:
    """The cycle's apex, and its last narrowest arc from there, which keeps the tree strongly feasible."""
    falling, rising = residual, UNLIMITED + LIMIT
    fall = rise = INDEX(NONE)
    steps = 0
    while start != end:
        steps += 1
        if nodes[start].size < nodes[end].size:
            if nodes[start].down < falling:
                falling, fall = nodes[start].down, start
            start = nodes[start].parent
        else:
            if nodes[end].up <= rising:
                rising, rise = nodes[end].up, end
            end = nodes[end].parent
    run.work += _STEP * steps
    return (start, rise, rising, False) if rising <= falling else (start, fall, falling, True)


@inlined
def _send(nodes: Records, v: int, apex: Index, amount: int) -> None:
    while v != apex:
        nodes[v].up -= amount
        nodes[v].down += amount
        v = nodes[v].parent


@inlined
def _flip(arcs: Records, sides: Records, position: int) -> None:
    arc = arcs[position]
    arc.start, arc.end, arc.cost = arc.end, arc.start, -arc.cost
    sides[position].is_flipped = not sides[position].is_flipped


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
