"""Cost scaling (Goldberg and Tarjan), with partial augmentations and global updates of the prices.

A flow is ε-optimal if no residual edge has a reduced cost below −ε. Each refinement fills the edges of
negative reduced cost, and then pushes the excesses on, lowering prices, until the flow balances again.
"""

from collections.abc import Iterator

import numpy as np

from combinatorial.kernels.arrays import INDEX, NONE, Array, Index, Record, Records, record, zeroed_records
from combinatorial.kernels.jit import inlined, kernel, run_in_slices
from combinatorial.kernels.min_cost.shortest_forest import LIMIT, UNLIMITED, Arcs
from combinatorial.trace import Trace

# Each refinement divides ε by this.
_FACTOR = 8
_LONGEST_PATH = 6
# Costs are scaled to about this many bits less those of the number of nodes, which leaves room for prices.
_BITS = 55

# `twin` is the opposite edge, whose residual capacity is `capacity - residual`.
_EDGE = record(head=INDEX, twin=INDEX, cost=np.int64, residual=np.int64, capacity=np.int64)
# A node's edges run from `first` to `stop`. `later` and `earlier` link the nodes of one `rank`.
_NODE = record(
    excess=np.int64, first=INDEX, stop=INDEX, current=INDEX, rank=INDEX, later=INDEX, earlier=INDEX
)
_COUNTS = "pushes", "relabels"
_RUN = record(**dict.fromkeys((*_COUNTS, "epsilon", "back", "update_at"), np.int64), is_too_low=np.bool_)


def refinements(arcs: Arcs, supply: Array, trace: Trace) -> Iterator[tuple[Array, Array | None, int]]:
    """Ever cheaper flows, each with prices at which it is nearly optimal, and the relabels that it took.

    If some supply or demand is not met, that flow is the last, and has no prices. Where the sums might
    not fit in 64 bits or the positions in 32, there are no flows at all.
    """
    count, (tails, heads, capacity, cost) = len(supply), arcs
    # Unless an unlimited arc has a negative cost, some cheapest flow stays below this on every arc.
    ceiling = int(supply[supply > 0].sum() + capacity[(cost < 0) & (capacity < LIMIT)].sum()) + 1
    # A loop would only hold back the price of its node.
    capacity = np.where(tails == heads, 0, np.minimum(capacity, ceiling))
    if capacity.sum(dtype=np.float64) > UNLIMITED or 2 * len(tails) + 4 * count >= NONE:
        return
    dearest = int(np.abs(cost).max(initial=0))
    shift = _BITS - count.bit_length() - dearest.bit_length()
    edges, nodes = zeroed_records(2 * len(tails), _EDGE), zeroed_records(count, _NODE)
    nodes["excess"], prices, backward = supply, np.zeros(count, np.int64), np.empty(len(tails), INDEX)
    _lay_out(tails, heads, capacity, _shifted(cost, shift), edges, nodes, backward)
    queue, buckets = np.full(count + 1, NONE, INDEX), np.full(4 * count + 1, NONE, INDEX)
    epsilon = max(int(_shifted(np.array(dearest), shift)) // _FACTOR, 1)
    while epsilon > 0:
        runs = np.zeros(1, _RUN)
        runs["epsilon"] = epsilon
        _fill_eligible_edges(edges, nodes, prices, queue, runs)
        state = edges, nodes, prices, queue, buckets, np.empty(_LONGEST_PATH, INDEX), runs
        run_in_slices(_refine, *state, trace=trace, doing="cost scaling")
        trace.counts.update({name: int(runs[name][0]) for name in _COUNTS}, refinements=1)
        flows, relabels = edges["residual"][backward], int(runs["relabels"][0])
        if nodes["excess"].any() or supply.sum():
            yield flows, None, relabels
            return
        yield flows, _shifted(np.maximum(prices, -LIMIT >> max(-shift, 0)), -shift), relabels
        epsilon //= _FACTOR


def _shifted(numbers: Array, bits: int) -> Array:
    return numbers << bits if bits >= 0 else numbers >> -bits


@kernel
def _lay_out(
    tails: Array, heads: Array, capacity: Array, cost: Array, edges: Records, nodes: Records, backward: Array
) -> None:
    for arc in range(len(tails)):
        nodes[tails[arc]].stop += 1
        nodes[heads[arc]].stop += 1
    total = 0
    for node in nodes:
        node.first, node.stop, total = total, total, total + node.stop
    for arc in range(len(tails)):
        tail, head = tails[arc], heads[arc]
        forward = nodes[tail].stop
        nodes[tail].stop += 1
        backward[arc] = nodes[head].stop
        nodes[head].stop += 1
        there, back = edges[forward], edges[backward[arc]]
        there.head, there.twin, there.cost = head, backward[arc], cost[arc]
        back.head, back.twin, back.cost = tail, forward, -cost[arc]
        there.residual = there.capacity = back.capacity = capacity[arc]


@kernel
def _fill_eligible_edges(edges: Records, nodes: Records, prices: Array, queue: Array, runs: Records) -> None:
    for v in range(len(nodes)):
        for position in range(nodes[v].first, nodes[v].stop):
            edge = edges[position]
            if (edge.residual > 0) & (edge.cost + prices[v] < prices[edge.head]):
                _push(edges, nodes, v, edge, edge.residual)
    queue[len(nodes)] = runs[0].back = len(nodes)
    for v in range(len(nodes)):
        if nodes[v].excess > 0:
            _enqueue(queue, runs[0], v)


@kernel
def _refine(
    edges: Records, nodes: Records, prices: Array, queue: Array, buckets: Array, path: Array,
    runs: Records, budget: int,
) -> bool:  # fmt: skip
    run, front = runs[0], len(nodes)
    while run.back != front and budget > 0 and not run.is_too_low:
        start = queue[front]
        if run.relabels >= run.update_at:
            run.update_at = run.relabels + len(nodes)
            _update_prices(edges, nodes, prices, buckets, run)
            budget -= len(edges)
        elif nodes[start].excess > 0:
            length, work = _find_path(edges, nodes, prices, path, run, start)
            _push_along(edges, nodes, queue, path, run, start, length)
            budget -= work
        if nodes[start].excess <= 0:
            queue[front], queue[start] = queue[start], NONE
            if run.back == start:
                run.back = front
    return bool(run.back == front or run.is_too_low)


@inlined
def _enqueue(queue: Array, run: Record, v: Index) -> None:
    """`queue` has the successor of each node in it, and else `NONE`. Its last place has the first node."""
    if queue[v] == NONE:
        queue[run.back], queue[v], run.back = v, len(queue) - 1, v


@inlined
def _find_path(
    edges: Records, nodes: Records, prices: Array, path: Array, run: Record, start: INDEX
) -> tuple[int, int]:
    """A short path of edges with negative reduced costs. A node that has none is relabelled, and left."""
    tip, length, work = start, 0, 0
    while length < len(path) and nodes[tip].excess >= 0 and run.relabels < run.update_at:
        node, price = nodes[tip], prices[tip]
        lowest, best = _cheapest_edge(edges, prices, node.current, node.stop, -price, UNLIMITED, node.first)
        if lowest + price >= 0:
            lowest, best = _cheapest_edge(edges, prices, node.first, node.current, -price, lowest, best)
            work = work + node.stop - node.first
        node.current = best
        work += 8
        if lowest + price < 0:
            path[length], tip = best, edges[best].head
            length += 1
            continue
        if length > 0:
            length -= 1
            before = edges[path[length - 1]].head if length > 0 else start
            lowest = min(lowest, -edges[path[length]].cost - prices[before])
        else:
            before = start
        if lowest > LIMIT:
            # No edge leads on, so this excess is given up.
            nodes[start].excess, run.is_too_low = 0, lowest < UNLIMITED - LIMIT
            return 0, work
        prices[tip], tip = -lowest - run.epsilon, before
        run.relabels += 1
    return length, work


@inlined
def _cheapest_edge(
    edges: Records, prices: Array, first: INDEX, stop: INDEX, enough: int, lowest: int, best: INDEX
) -> tuple[int, INDEX]:
    """The least cost of a residual edge less its head's price, or else the first that is below `enough`."""
    while first < stop:
        edge = edges[first]
        value = edge.cost - prices[edge.head] + (UNLIMITED if edge.residual == 0 else 0)
        if value < enough:
            return value, first
        best = first if value < lowest else best
        lowest = min(value, lowest)
        first = INDEX(first + 1)
    return lowest, best


@inlined
def _push(edges: Records, nodes: Records, v: Index, edge: Record, amount: int) -> None:
    edge.residual -= amount
    edges[edge.twin].residual += amount
    nodes[v].excess -= amount
    nodes[edge.head].excess += amount


@inlined
def _push_along(
    edges: Records, nodes: Records, queue: Array, path: Array, run: Record, v: INDEX, length: int
) -> None:
    for step in range(length):
        edge = edges[path[step]]
        _push(edges, nodes, v, edge, min(nodes[v].excess, edge.residual))
        if nodes[v].excess > 0:
            _enqueue(queue, run, v)
        v = edge.head
    if nodes[v].excess > 0:
        _enqueue(queue, run, v)
    run.pushes += length


@inlined
def _update_prices(edges: Records, nodes: Records, prices: Array, buckets: Array, run: Record) -> None:
    """Lower each price by ε times the node's distance to a deficit, found with a bucket for each distance."""
    epsilon, unreached, queued, most = run.epsilon, 0, 0, min(len(buckets) - 1, LIMIT // run.epsilon)
    for v in range(len(nodes)):
        nodes[v].rank = NONE
        unreached += nodes[v].excess > 0
        if nodes[v].excess < 0:
            _file(nodes, buckets, v, 0)
            queued += 1
    rank = highest = 0
    while unreached > 0 and queued > 0:
        v = buckets[rank]
        if v == NONE:
            rank += 1
            continue
        node = nodes[v]
        _unfile(nodes, buckets, v)
        queued -= 1
        unreached -= node.excess > 0
        for position in range(node.first, node.stop):
            edge = edges[INDEX(position)]
            other = nodes[edge.head]
            if (edge.residual < edge.capacity) & (other.rank > rank):
                reduced = prices[edge.head] - edge.cost - prices[v]
                offer = rank if reduced < 0 else min(rank + 1 + reduced // epsilon, most)
                if offer < other.rank:
                    if other.rank == NONE:
                        queued += 1
                    else:
                        _unfile(nodes, buckets, edge.head)
                    _file(nodes, buckets, edge.head, offer)
                    highest = max(highest, offer)
    for place in range(rank, highest + 1):
        buckets[place] = NONE
    for v in range(len(nodes)):
        prices[v] -= epsilon * min(nodes[v].rank, rank)
        nodes[v].current = nodes[v].first
        if nodes[v].rank == NONE:
            # Any excess here can reach no deficit, and is given up.
            nodes[v].excess = 0
        run.is_too_low |= prices[v] < -LIMIT


@inlined
def _file(nodes: Records, buckets: Array, v: int, rank: int) -> None:
    node = nodes[v]
    node.rank, node.later, node.earlier, buckets[rank] = rank, buckets[rank], NONE, v
    if node.later != NONE:
        nodes[node.later].earlier = v


@inlined
def _unfile(nodes: Records, buckets: Array, v: int) -> None:
    node = nodes[v]
    if node.later != NONE:
        nodes[node.later].earlier = node.earlier
    if node.earlier == NONE:
        buckets[node.rank] = node.later
    else:
        nodes[node.earlier].later = node.later
