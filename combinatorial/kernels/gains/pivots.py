"""The pivots of the generalized network simplex method, in floats.

A basis gives every node one arc to a parent. Following parents leads either to the root, the last
node, where flow may appear and vanish, or round a cycle whose gain is not 1, which can do the same.
Amounts on a node's arc are measured where the arc meets that node.
"""

from math import inf

import numpy as np

from combinatorial.kernels.arrays import INDEX, NONE, Array, Index, Record, Records, record
from combinatorial.kernels.jit import inlined, kernel

# A difference this small, relative to its terms, is rounding.
ROUNDING = 1e-12
# The same for an excess, relative to the sum of all that went into it.
_EXCESS_ROUNDING = 1e-2 * ROUNDING
# Prices gather rounding along a whole path, so a violation must be larger to count.
LEAST_VIOLATION = 2e-11

ARC = record(
    tail=INDEX, head=INDEX, gain=np.float64, cost=np.float64, capacity=np.float64,
    at_upper=np.bool_, fixed=np.bool_
)  # fmt: skip
# The one residual edge of an arc outside the basis. For other arcs it costs infinitely much.
EDGE = record(start=INDEX, end=INDEX, gain=np.float64, cost=np.float64)
# One unit sent to the parent arrives as `gain` and costs `cost`; `up` more fits, and `down` back.
NODE = record(
    gain=np.float64, cost=np.float64, up=np.float64, down=np.float64,
    parent=INDEX, pred=INDEX, child=INDEX, next=INDEX, previous=INDEX, forward=np.bool_,
)  # fmt: skip
RUN = record(
    block=np.int64, position=np.int64, work=np.int64, pivots=np.int64, most_pivots=np.int64,
    least_violation=np.float64, failed=np.bool_, entering=np.int64,
)  # fmt: skip


@kernel
def install(arcs: Records, edges: Records, nodes: Records) -> None:
    """Derive the edges and the nodes' other fields from `arcs` and each node's `pred` and `forward`.

    `up` and `down` are those of an empty arc.
    """
    for position in range(len(arcs)):
        _orient(arcs[position], edges[position])
    for v in range(len(nodes)):
        nodes[v].child = NONE
    for v in range(len(nodes) - 1):
        node, arc = nodes[v], arcs[nodes[v].pred]
        _attach(arcs, nodes, v, node.pred, node.forward)
        node.up, node.down = (arc.capacity, 0.0) if node.forward else (0.0, arc.capacity * arc.gain)
        edges[node.pred].cost, arc.at_upper = inf, False


@kernel
def advance(
    arcs: Records,
    edges: Records,
    nodes: Records,
    prices: Array,
    tail_walk: Array,
    head_walk: Array,
    tail_rates: Array,
    head_rates: Array,
    runs: Records,
    budget: int,
) -> bool:
    """Pivot until no edge is eligible. The run fails if a step has no limit, or the pivots do not end."""
    run = runs[0]
    stop = run.work + budget
    while run.work < stop:
        entering = _price(edges, prices, run)
        if entering < 0:
            return True
        arc, edge = arcs[entering], edges[entering]
        tail_path = tail_walk[: _walk(nodes, edge.start, -1.0, tail_walk, tail_rates)]
        head_path = head_walk[: _walk(nodes, edge.end, edge.gain, head_walk, head_rates)]
        residual = arc.capacity * arc.gain if arc.at_upper else arc.capacity
        leaving, amount = _find_leaving(nodes, tail_path, head_path, tail_rates, head_rates, residual)
        if not amount < inf or run.pivots > run.most_pivots:
            run.failed, run.entering = True, entering
            return True
        run.pivots += 1
        run.work += len(tail_path) + len(head_path)
        tail_rate, head_rate = (0.0, 0.0) if leaving == NONE else (tail_rates[leaving], head_rates[leaving])
        _move(nodes, tail_path, tail_rates, head_rates, amount)
        _move(nodes, head_path, tail_rates, head_rates, amount)
        if leaving == NONE:
            arc.at_upper = not arc.at_upper
            _orient(arc, edge)
            continue
        node = nodes[leaving]
        arcs[node.pred].at_upper = node.forward == (tail_rate + head_rate > 0)
        _orient(arcs[node.pred], edges[node.pred])
        edge.cost = inf
        if _is_on_head_path(tail_rate, head_rate):
            top, forward = edge.end, arc.at_upper
            up, down = amount * edge.gain, (residual - amount) * edge.gain
        else:
            top, forward, up, down = edge.start, not arc.at_upper, residual - amount, amount
        _reverse_path(arcs, nodes, top, leaving, entering, forward, up, down)
        run.work += _reprice(nodes, prices, top, tail_rate != 0 and head_rate != 0, tail_walk)
    return False


@inlined
def _orient(arc: Record, edge: Record) -> None:
    if arc.at_upper:
        edge.start, edge.end, edge.gain = arc.head, arc.tail, 1 / arc.gain
        edge.cost = -arc.cost / arc.gain
    else:
        edge.start, edge.end, edge.gain, edge.cost = arc.tail, arc.head, arc.gain, arc.cost
    if arc.fixed:
        edge.cost = inf


@inlined
def _price(edges: Records, prices: Array, run: Record) -> int:
    """The edge of greatest violation in the next block that has one, or -1."""
    best, highest, seen = -1, 0.0, 0
    while best < 0 and seen < len(edges):
        stop = min(run.position + run.block, len(edges))
        for position, edge in enumerate(edges[run.position : stop]):
            at_tail, at_head = prices[edge.start], edge.gain * prices[edge.end]
            violation = at_head - at_tail - edge.cost
            if violation > highest and violation > run.least_violation * (abs(at_head) + abs(at_tail)):
                best, highest = run.position + position, violation
        seen += stop - run.position
        run.position = stop if stop < len(edges) else 0
    run.work += seen
    return best


@inlined
def _walk(nodes: Records, v: int, rate: float, walk: Array, rates: Array) -> int:
    """List the nodes that pass on `rate` units from `v`, note what each passes on, and count them."""
    count = 0
    while v != len(nodes) - 1 and rates[v] == 0 and rate != 0:
        walk[count], rates[v] = v, rate
        count += 1
        rate *= nodes[v].gain
        v = nodes[v].parent
    if rates[v] != 0 and rate != rates[v]:
        laps = rates[v] / (rates[v] - rate)
        for position in range(count - 1, -1, -1):
            rates[walk[position]] *= laps
            if walk[position] == v:
                break
    return count


@inlined
def _net(tail_rate: float, head_rate: float) -> float:
    return tail_rate + head_rate if abs(tail_rate + head_rate) > ROUNDING * abs(head_rate) else 0.0


@inlined
def _is_on_head_path(tail_rate: float, head_rate: float) -> bool:
    """Which walk to turn over. Where both meet, this choice makes the new cycle lose flow as it goes up."""
    return head_rate != 0 and (tail_rate == 0 or tail_rate + head_rate > 0)


@inlined
def _limit(node: Record, rate: float) -> float:
    if rate == 0:
        return inf
    return float(node.up / rate if rate > 0 else node.down / -rate)


@inlined
def _find_leaving(
    nodes: Records, tail_path: Array, head_path: Array, tail_rates: Array, head_rates: Array, residual: float
) -> tuple[Index, float]:
    """The narrowest arc. Taking the last in the direction of flow keeps degenerate pivots from cycling."""
    leaving, amount = INDEX(NONE), residual
    for v in tail_path:
        if not _is_on_head_path(tail_rates[v], head_rates[v]):
            limit = _limit(nodes[v], _net(tail_rates[v], head_rates[v]))
            if limit < amount * (1 - ROUNDING):
                leaving, amount = v, limit
    for v in head_path:
        if _is_on_head_path(tail_rates[v], head_rates[v]):
            limit = _limit(nodes[v], _net(tail_rates[v], head_rates[v]))
            if limit <= amount * (1 + ROUNDING):
                leaving, amount = v, min(limit, amount)
    return leaving, amount


@inlined
def _move(nodes: Records, walk: Array, tail_rates: Array, head_rates: Array, amount: float) -> None:
    for v in walk:
        node, change = nodes[v], amount * _net(tail_rates[v], head_rates[v])
        tail_rates[v] = head_rates[v] = 0.0
        node.up = node.up - change if node.up - change > ROUNDING * change else 0.0
        node.down = node.down + change if node.down + change > -ROUNDING * change else 0.0


@inlined
def _attach(arcs: Records, nodes: Records, v: int, pred: int, forward: bool) -> None:
    node, arc = nodes[v], arcs[pred]
    node.pred, node.forward = pred, forward
    if forward:
        node.parent, node.gain, node.cost = arc.head, arc.gain, arc.cost
    else:
        node.parent, node.gain, node.cost = arc.tail, 1 / arc.gain, -arc.cost / arc.gain
    node.next, node.previous = nodes[node.parent].child, NONE
    if node.next != NONE:
        nodes[node.next].previous = v
    nodes[node.parent].child = v


@inlined
def _detach(nodes: Records, node: Record) -> None:
    if node.previous == NONE:
        nodes[node.parent].child = node.next
    else:
        nodes[node.previous].next = node.next
    if node.next != NONE:
        nodes[node.next].previous = node.previous


@inlined
def _reverse_path(
    arcs: Records, nodes: Records, v: int, leaving: Index, pred: int, forward: bool, up: float, down: float
) -> None:
    """Give `v` the entering arc, and each node from there to `leaving` the arc of the node before it."""
    while True:
        node = nodes[v]
        above, old_pred, old_forward = node.parent, node.pred, node.forward
        node.up, node.down, up, down = up, down, node.down * node.gain, node.up * node.gain
        _detach(nodes, node)
        _attach(arcs, nodes, v, pred, forward)
        if v == leaving:
            return
        v, pred, forward = above, old_pred, not old_forward


@inlined
def _difference(first: float, second: float) -> float:
    return first - second if abs(first - second) > ROUNDING * abs(second) else 0.0


@inlined
def _reprice(nodes: Records, prices: Array, top: int, on_cycle: bool, queue: Array) -> int:
    """Price `top` and all that hangs from it, and count those nodes."""
    node = nodes[top]
    if on_cycle:
        gain, cost, size, v = node.gain, node.cost, abs(node.cost), node.parent
        while v != top:
            cost, size = cost + gain * nodes[v].cost, size + gain * abs(nodes[v].cost)
            gain, v = gain * nodes[v].gain, nodes[v].parent
        prices[top] = cost / (gain - 1) if abs(cost) > ROUNDING * size and gain != 1 else 0.0
    else:
        prices[top] = _difference(node.gain * prices[node.parent], node.cost)
    queue[0], done, count = top, 0, 1
    while done < count:
        price, v = prices[queue[done]], nodes[queue[done]].child
        done += 1
        while v != NONE:
            if v != top:
                prices[v], queue[count] = _difference(nodes[v].gain * price, nodes[v].cost), v
                count += 1
            v = nodes[v].next
    return count


@kernel
def solve_basis(
    nodes: Records, excess: Array, sizes: Array, prices: Array, waiting: Array, queue: Array
) -> None:
    """Compute afresh the prices, and in `excess` what each node has to send to its parent.

    The parent gets only what fits on the arc.
    `sizes` holds the magnitudes that went into each excess, and `waiting` each node's number of children.
    """
    root = len(nodes) - 1
    for leaf in range(root):
        v = leaf
        while v != root and waiting[v] == 0:
            waiting[v] = -1
            v = _pass_on(nodes, excess, sizes, v)
            waiting[v] -= 1
    for v in range(root):
        if nodes[v].parent == root:
            _reprice(nodes, prices, v, False, queue)
        elif waiting[v] > 0:
            _reprice(nodes, prices, v, True, queue)
            _solve_cycle(nodes, excess, sizes, waiting, v)


@inlined
def _pass_on(nodes: Records, excess: Array, sizes: Array, v: int) -> int:
    node = nodes[v]
    if abs(excess[v]) <= _EXCESS_ROUNDING * sizes[v]:
        excess[v] = 0.0
        return int(node.parent)
    excess[node.parent] += node.gain * min(max(excess[v], -node.down), node.up)
    sizes[node.parent] += node.gain * sizes[v]
    return int(node.parent)


@inlined
def _solve_cycle(nodes: Records, excess: Array, sizes: Array, waiting: Array, first: int) -> None:
    gain, returning, size, v = nodes[first].gain, 0.0, 0.0, nodes[first].parent
    while v != first:
        returning, size = (returning + excess[v]) * nodes[v].gain, (size + sizes[v]) * nodes[v].gain
        gain, v = gain * nodes[v].gain, nodes[v].parent
    if gain != 1:
        excess[first] = (excess[first] + returning) / (1 - gain)
        sizes[first] = (sizes[first] + size) / abs(1 - gain)
    v = first
    while nodes[v].parent != first:
        waiting[v] = -1
        v = _pass_on(nodes, excess, sizes, v)
    waiting[v] = -1
    if abs(excess[v]) <= _EXCESS_ROUNDING * sizes[v]:
        excess[v] = 0.0
