"""The primal network simplex method for minimum cost, with block pricing and strongly feasible trees.

An arc outside the tree has room in one direction only and is stored facing that way, so pricing needs
no test of its state. An arc of the tree keeps its room in its lower node. The nodes are threaded in
preorder, which makes every subtree one stretch of the thread.
"""

from math import isqrt

import numpy as np

from combinatorial.kernels.arc_arrays import first_links, interleaved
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
)
from combinatorial.trace import Trace

# Every flow, and the artificial cost, stays below `LIMIT`, so that no sum here can overflow.
LIMIT = 2**59
ENDLESS = 2**62

_ARC = record(start=INDEX, end=INDEX, cost=np.int64)
# `link` is the arc to the parent, with room `up` in that direction and `down` in the other.
# `size` counts the subtree, and `last` is its last node on the thread.
_NODE = record(up=np.int64, down=np.int64, parent=INDEX, size=INDEX, link=INDEX, last=INDEX)
_RUN = record(block=np.int64, position=np.int64, work=np.int64, pivots=np.int64, endless=np.int64)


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
    room, turned = capacity[order], np.zeros(len(tails), np.bool_)
    nodes, following, preceding, potentials = _first_tree(arcs, room, supply)
    run = np.zeros(1, _RUN)
    run["block"], run["endless"] = max(3 * isqrt(len(tails)) // 2, 10), -1
    state = arcs, room, turned, nodes, following, preceding, potentials, run
    run_in_slices(_advance, *state, trace=trace, doing="network simplex")
    trace.counts["pivots"] += int(run["pivots"][0])

    flows, unmet = np.where(turned, room, 0), np.zeros(count, np.int64)
    _read_tree(arcs, turned, nodes, supply, flows, unmet)
    in_order = np.empty_like(flows)
    in_order[order] = flows
    endless = int(run["endless"][0])
    cycle = order[_closed_cycle(arcs, nodes, endless)].tolist() if endless >= 0 else []
    return in_order, potentials[:count] - potentials[count], unmet, cycle


def _first_tree(arcs: Records, room: Array, supply: Array) -> tuple[Records, Array, Array, Array]:
    """Ways that ignore the costs are a worse start than none, unless they are long."""
    tree = _tree(arcs, room, supply, first_links(arcs["start"], arcs["end"], room > 0, supply))
    is_deep = tree[0]["size"].mean() > 2 + isqrt(len(supply))
    return tree if is_deep else _tree(arcs, room, supply, np.full(len(supply), NONE))


def _tree(arcs: Records, room: Array, supply: Array, links: Array) -> tuple[Records, Array, Array, Array]:
    """The nodes, their thread both ways, and their potentials. Those with no link hang from the root."""
    root = len(supply)
    linked = np.flatnonzero(links != NONE)
    nodes = np.zeros(root + 1, _NODE)
    nodes["parent"], nodes["size"], nodes["link"] = root, 1, np.append(links, NONE)
    nodes["up"][:root] = np.where(supply < 0, -supply, ENDLESS)
    nodes["down"][:root] = np.where(supply < 0, ENDLESS, supply)
    nodes["parent"][linked], nodes["up"][linked] = arcs["end"][links[linked]], room[links[linked]]
    nodes["parent"][root] = NONE
    penalty = (int(np.abs(arcs["cost"]).max(initial=0)) + 1) * root
    potentials = np.append(np.where(supply < 0, penalty, -penalty), 0)
    potentials[linked] = -arcs["cost"][links[linked]]
    following, preceding = np.full((2, root + 1), root, INDEX)
    _thread(nodes, following, preceding, potentials, np.empty(root + 1, INDEX))
    return nodes, following, preceding, potentials


def _closed_cycle(arcs: Records, nodes: Records, entering: int) -> list[int]:
    cycle, one, other = [entering], arcs["start"][entering], arcs["end"][entering]
    while one != other:
        if nodes["size"][one] > nodes["size"][other]:
            one, other = other, one
        cycle.append(nodes["link"][one])
        one = nodes["parent"][one]
    return cycle


@kernel
def _thread(nodes: Records, following: Array, preceding: Array, potentials: Array, stack: Array) -> None:
    """Thread the nodes, each after its parent, whose potential it adds to its own. Then measure subtrees."""
    root = len(nodes) - 1
    nodes["last"][:] = NONE
    nodes[root].last = root
    for first in range(root):
        v, height = first, 0
        while nodes[v].last == NONE:
            stack[height], v, height = v, nodes[v].parent, height + 1
        for child in stack[:height][::-1]:
            parent, nodes[child].last = nodes[child].parent, child
            potentials[child] += potentials[parent]
            _join(following, preceding, child, following[parent])
            _join(following, preceding, parent, child)
    v = preceding[root]
    while v != root:
        above = nodes[nodes[v].parent]
        if above.size == 1:
            above.last = nodes[v].last
        above.size += nodes[v].size
        v = preceding[v]


@kernel
def _read_tree(
    arcs: Records, turned: Array, nodes: Records, supply: Array, flows: Array, unmet: Array
) -> None:
    for v in range(len(supply)):
        node = nodes[v]
        if node.link == NONE:
            unmet[v] = -node.up if supply[v] < 0 else node.down
        else:
            points_up = (arcs[node.link].start == v) != turned[node.link]
            flows[node.link] = node.down if points_up else node.up


@kernel
def _advance(
    arcs: Records,
    room: Array,
    turned: Array,
    nodes: Records,
    following: Array,
    preceding: Array,
    potentials: Array,
    runs: Records,
    budget: int,
) -> bool:
    run = runs[0]
    stop = run.work + budget
    while run.work < stop:
        entering, saving = _price(arcs, potentials, run)
        if saving == 0:
            return True
        start, end = arcs[entering].start, arcs[entering].end
        apex, leaving, amount, before_entering = _find_leaving(nodes, start, end, room[entering])
        if amount > LIMIT:
            run.endless = entering
            return True
        run.pivots += 1
        if amount > 0:
            _send(nodes, start, apex, -amount)
            _send(nodes, end, apex, amount)
        if leaving == NONE:
            _turn(arcs, turned, entering)
            continue
        node = nodes[leaving]
        if node.link != NONE and (arcs[node.link].start == leaving) == (node.up == 0):
            _turn(arcs, turned, node.link)
        top, anchor, up = (start, end, room[entering] - amount) if before_entering else (end, start, amount)
        _cut(nodes, following, preceding, leaving, apex)
        _reroot(nodes, following, preceding, top, leaving)
        _hang(nodes, following, preceding, top, anchor, apex)
        nodes[top].link, nodes[top].up, nodes[top].down = entering, up, room[entering] - up
        run.work += _shift(
            nodes, following, preceding, potentials, top, saving if before_entering else -saving
        )
    return False


@inlined
def _price(arcs: Records, potentials: Array, run: Record) -> tuple[int, int]:
    """The arc that saves most in the next block that has one, and what it saves per unit."""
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
def _find_leaving(nodes: Records, start: INDEX, end: INDEX, room: int) -> tuple[Index, Index, int, bool]:
    """The cycle's apex, and its last narrowest arc from there, which keeps the tree strongly feasible."""
    falling, rising = room, ENDLESS + LIMIT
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
def _turn(arcs: Records, turned: Array, position: int) -> None:
    arc = arcs[position]
    arc.start, arc.end, arc.cost = arc.end, arc.start, -arc.cost
    turned[position] = not turned[position]


@inlined
def _join(following: Array, preceding: Array, first: Index, second: Index) -> None:
    following[first], preceding[second] = second, first


@inlined
def _amend_ancestors(nodes: Records, v: int, apex: Index, growth: int, old_last: int, new_last: int) -> None:
    ancestor = v
    while ancestor != NONE and nodes[ancestor].last == old_last:
        nodes[ancestor].last = new_last
        ancestor = nodes[ancestor].parent
    while v != apex:
        nodes[v].size += growth
        v = nodes[v].parent


@inlined
def _cut(nodes: Records, following: Array, preceding: Array, top: Index, apex: Index) -> None:
    node, before = nodes[top], preceding[top]
    _join(following, preceding, before, following[node.last])
    _amend_ancestors(nodes, node.parent, apex, 0 - node.size, node.last, before)


@inlined
def _reroot(nodes: Records, following: Array, preceding: Array, top: Index, old_top: Index) -> None:
    """Turn over the path from `top` to `old_top`. Each node on it follows its former child's stretch."""
    total, child, node = nodes[old_top].size, top, nodes[top]
    v, link, up, down, size, last = node.parent, node.link, node.up, node.down, node.size, node.last
    before, after, end = preceding[top], following[last], last
    while child != old_top:
        node, earlier = nodes[v], preceding[v]
        _join(following, preceding, end, v)
        end = before
        if node.last != last:
            _join(following, preceding, end, after)
            end = last = node.last
            after = following[last]
        node.link, link = link, node.link
        node.up, node.down, up, down = down, up, node.up, node.down
        node.size, size = total - size, node.size
        above, node.parent = node.parent, child
        child, v, before = v, above, earlier
    while child != top:
        nodes[child].last = end
        child = nodes[child].parent
    nodes[top].size, nodes[top].last = total, end


@inlined
def _hang(nodes: Records, following: Array, preceding: Array, top: Index, anchor: int, apex: Index) -> None:
    node = nodes[top]
    node.parent = anchor
    _join(following, preceding, node.last, following[anchor])
    _join(following, preceding, anchor, top)
    _amend_ancestors(nodes, anchor, apex, node.size, anchor, node.last)


@inlined
def _shift(
    nodes: Records, following: Array, preceding: Array, potentials: Array, top: Index, change: int
) -> int:
    """Raise the subtree's potentials, or lower all the others if they are fewer. Returns how many."""
    first, last, count = top, nodes[top].last, nodes[top].size
    if 2 * count > len(nodes) and abs(potentials[len(nodes) - 1] - change) < LIMIT:
        first, last, count, change = following[last], preceding[first], len(nodes) - count, -change
    # Walking in from both ends lets the processor wait for two reads at once.
    for _ in range(count // 2):
        potentials[first] += change
        potentials[last] += change
        first, last = following[first], preceding[last]
    if count % 2:
        potentials[first] += change
    return int(count)
