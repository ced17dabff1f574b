"""The pivots of the generalized network simplex method, in floats.

A basis gives every node one arc to a parent. Following parents leads either to the ground, the last
node, where flow may appear and vanish, or round a cycle whose gain is not 1, which can do the same.
Amounts on a node's arc are measured where the arc meets that node.
"""

from math import inf

import numpy as np

from combinatorial.kernels.jit import INDEX, NONE, Array, Index, Record, Records, inlined, kernel, record

# A difference this small, relative to its terms, is rounding.
NOISE = 1e-12
# The same for an excess, relative to the sum of all that went into it.
_EXCESS_NOISE = 1e-2 * NOISE
# Prices gather rounding along a whole path, so a saving must be larger to count.
LEAST_SAVING = 2e-11
# Rounding can make pivots go round in circles.
_MOST_PIVOTS_PER_ARC = 200

ARC = record(
    tail=INDEX, head=INDEX, gain=np.float64, cost=np.float64, capacity=np.float64,
    full=np.bool_, barred=np.bool_
)  # fmt: skip
# An arc outside the basis, facing the way in which it has room. Others cost infinitely much.
OFFER = record(start=INDEX, end=INDEX, gain=np.float64, cost=np.float64)
# One unit sent to the parent arrives as `gain` and costs `cost`; there is room for `up`, and `down` back.
NODE = record(
    gain=np.float64, cost=np.float64, up=np.float64, down=np.float64,
    parent=INDEX, link=INDEX, child=INDEX, next=INDEX, previous=INDEX, forward=np.bool_,
)  # fmt: skip
RUN = record(
    block=np.int64, position=np.int64, work=np.int64, pivots=np.int64, failed=np.bool_
)  # fmt: skip


@kernel
def install(arcs: Records, offers: Records, nodes: Records) -> None:
    """Derive the offers and the nodes' other fields from `arcs` and each node's `link` and `forward`."""
    for position in range(len(arcs)):
        _offer(arcs[position], offers[position])
    nodes["child"][:] = NONE
    for v in range(len(nodes) - 1):
        _attach(arcs, nodes, v, nodes[v].link, nodes[v].forward)
        offers[nodes[v].link].cost = inf


@kernel
def advance(
    arcs: Records,
    offers: Records,
    nodes: Records,
    prices: Array,
    walks: Array,
    rates: Array,
    runs: Records,
    budget: int,
) -> bool:
    """Pivot until nothing saves. The run fails if a saving has no limit, or the pivots do not end."""
    run = runs[0]
    stop = run.work + budget
    while run.work < stop:
        entering = _price(offers, prices, run)
        if entering < 0:
            return True
        arc, offer = arcs[entering], offers[entering]
        drawing = walks[0, : _walk(nodes, offer.start, -1.0, walks[0], rates[0])]
        sending = walks[1, : _walk(nodes, offer.end, offer.gain, walks[1], rates[1])]
        room = arc.capacity * arc.gain if arc.full else arc.capacity
        leaving, amount = _find_leaving(nodes, drawing, sending, rates, room)
        if not amount < inf or run.pivots > _MOST_PIVOTS_PER_ARC * len(arcs):
            run.failed = True
            return True
        run.pivots += 1
        run.work += len(drawing) + len(sending)
        drawn, sent = (0.0, 0.0) if leaving == NONE else (rates[0, leaving], rates[1, leaving])
        _move(nodes, drawing, rates, amount)
        _move(nodes, sending, rates, amount)
        if leaving == NONE:
            arc.full = not arc.full
            _offer(arc, offer)
            continue
        leaver = nodes[leaving]
        arcs[leaver.link].full = leaver.forward == (drawn + sent > 0)
        _offer(arcs[leaver.link], offers[leaver.link])
        offer.cost = inf
        if _belongs_to_sending(drawn, sent):
            top, forward, up, down = offer.end, arc.full, amount * offer.gain, (room - amount) * offer.gain
        else:
            top, forward, up, down = offer.start, not arc.full, room - amount, amount
        _turn_over(arcs, nodes, top, leaving, entering, forward, up, down)
        run.work += _reprice(nodes, prices, top, drawn != 0 and sent != 0, walks[0])
    return False


@inlined
def _offer(arc: Record, offer: Record) -> None:
    if arc.full:
        offer.start, offer.end, offer.gain = arc.head, arc.tail, 1 / arc.gain
        offer.cost = -arc.cost / arc.gain
    else:
        offer.start, offer.end, offer.gain, offer.cost = arc.tail, arc.head, arc.gain, arc.cost
    if arc.barred:
        offer.cost = inf


@inlined
def _price(offers: Records, prices: Array, run: Record) -> int:
    """The offer that saves most in the next block that has one, or -1."""
    best, highest, seen = -1, 0.0, 0
    while best < 0 and seen < len(offers):
        stop = min(run.position + run.block, len(offers))
        for position, offer in enumerate(offers[run.position : stop]):
            given, got = prices[offer.start], offer.gain * prices[offer.end]
            saving = got - given - offer.cost
            if saving > highest and saving > LEAST_SAVING * (abs(got) + abs(given)):
                best, highest = run.position + position, saving
        seen += stop - run.position
        run.position = stop if stop < len(offers) else 0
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
def _net(drawn: float, sent: float) -> float:
    return drawn + sent if abs(drawn + sent) > NOISE * abs(sent) else 0.0


@inlined
def _belongs_to_sending(drawn: float, sent: float) -> bool:
    """Which walk to turn over. Where both meet, this choice makes the new cycle lose flow as it goes up."""
    return sent != 0 and (drawn == 0 or drawn + sent > 0)


@inlined
def _limit(node: Record, rate: float) -> float:
    if rate == 0:
        return inf
    return float(node.up / rate if rate > 0 else node.down / -rate)


@inlined
def _find_leaving(
    nodes: Records, drawing: Array, sending: Array, rates: Array, room: float
) -> tuple[Index, float]:
    """The narrowest arc. Taking the last in the direction of flow keeps degenerate pivots from cycling."""
    leaving, amount = INDEX(NONE), room
    for v in drawing:
        if not _belongs_to_sending(rates[0, v], rates[1, v]):
            limit = _limit(nodes[v], _net(rates[0, v], rates[1, v]))
            if limit < amount * (1 - NOISE):
                leaving, amount = v, limit
    for v in sending:
        if _belongs_to_sending(rates[0, v], rates[1, v]):
            limit = _limit(nodes[v], _net(rates[0, v], rates[1, v]))
            if limit <= amount * (1 + NOISE):
                leaving, amount = v, min(limit, amount)
    return leaving, amount


@inlined
def _move(nodes: Records, walk: Array, rates: Array, amount: float) -> None:
    for v in walk:
        node, change = nodes[v], amount * _net(rates[0, v], rates[1, v])
        rates[0, v] = rates[1, v] = 0.0
        node.up = node.up - change if node.up - change > NOISE * change else 0.0
        node.down = node.down + change if node.down + change > -NOISE * change else 0.0


@inlined
def _attach(arcs: Records, nodes: Records, v: int, link: int, forward: bool) -> None:
    node, arc = nodes[v], arcs[link]
    node.link, node.forward = link, forward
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
def _turn_over(
    arcs: Records, nodes: Records, v: int, leaving: Index, link: int, forward: bool, up: float, down: float
) -> None:
    """Give `v` the entering arc, and each node from there to `leaving` the arc of the node before it."""
    while True:
        node = nodes[v]
        above, old_link, old_forward = node.parent, node.link, node.forward
        node.up, node.down, up, down = up, down, node.down * node.gain, node.up * node.gain
        _detach(nodes, node)
        _attach(arcs, nodes, v, link, forward)
        if v == leaving:
            return
        v, link, forward = above, old_link, not old_forward


@inlined
def _difference(first: float, second: float) -> float:
    return first - second if abs(first - second) > NOISE * abs(second) else 0.0


@inlined
def _reprice(nodes: Records, prices: Array, top: int, on_cycle: bool, queue: Array) -> int:
    """Price `top` and all that hangs from it, and count those nodes."""
    node = nodes[top]
    if on_cycle:
        gain, cost, size, v = node.gain, node.cost, abs(node.cost), node.parent
        while v != top:
            cost, size = cost + gain * nodes[v].cost, size + gain * abs(nodes[v].cost)
            gain, v = gain * nodes[v].gain, nodes[v].parent
        prices[top] = cost / (gain - 1) if abs(cost) > NOISE * size and gain != 1 else 0.0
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
    """Compute afresh the prices, and in `excess` what each node sends to its parent.

    `sizes` holds the magnitudes that went into each excess, and `waiting` each node's number of children.
    """
    ground = len(nodes) - 1
    for leaf in range(ground):
        v = leaf
        while v != ground and waiting[v] == 0:
            waiting[v] = -1
            v = _pass_on(nodes, excess, sizes, v)
            waiting[v] -= 1
    for v in range(ground):
        if nodes[v].parent == ground:
            _reprice(nodes, prices, v, False, queue)
        elif waiting[v] > 0:
            _reprice(nodes, prices, v, True, queue)
            _solve_cycle(nodes, excess, sizes, waiting, v)


@inlined
def _pass_on(nodes: Records, excess: Array, sizes: Array, v: int) -> int:
    node = nodes[v]
    if abs(excess[v]) <= _EXCESS_NOISE * sizes[v]:
        excess[v] = 0.0
    excess[node.parent] += node.gain * excess[v]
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
    if abs(excess[v]) <= _EXCESS_NOISE * sizes[v]:
        excess[v] = 0.0
