"""Hochbaum's pseudoflow algorithm, highest label first.

Labels start at 0, or 1 with an excess, and roots of one label take turns. Exact starting distances, or
last in first out, each make wide RMF and layered networks five to ten times slower. Only networks
like roads gain by starting from distances.
"""

import numpy as np

from combinatorial.kernels.arrays import INDEX, NONE, Array, Index, Record, Records, record
from combinatorial.kernels.jit import inlined, kernel, run_in_slices
from combinatorial.kernels.max_flow.features import are_few, is_like_roads
from combinatorial.kernels.max_flow.imbalance import Imbalance, from_the_scarce_side
from combinatorial.kernels.max_flow.pseudoflow_forest import read_trees, singleton_trees
from combinatorial.kernels.prefetch import prefetch
from combinatorial.trace import Trace

# Where excesses and deficits are everywhere, most meet nearby. So many at a time keep the work in the
# processor's cache. With far fewer, layered networks become several times slower.
_BATCH = 4096
# How many nodes have a label, and the queue of those that are roots with an excess.
_BUCKET = record(size=INDEX, first=INDEX, last=INDEX)
# The excesses of the nodes before `admitted` have been queued. They are let in `batch` at a time.
_RUN = record(
    highest=np.int64, admitted=np.int64, batch=np.int64,
    work=np.int64, merges=np.int64, splits=np.int64, relabels=np.int64,
)  # fmt: skip


def pseudoflow(state: Imbalance, trace: Trace) -> Array:
    """An `Engine`."""
    return from_the_scarce_side(_move_excess, state, trace)


def _move_excess(state: Imbalance, trace: Trace) -> None:
    labels = _first_labels(state)
    nodes, edges = singleton_trees(state)
    buckets, runs = np.zeros(len(nodes) + 1, _BUCKET), np.zeros(1, _RUN)
    buckets["first"] = NONE
    is_scarce = are_few(state.excess > 0, len(nodes)) or are_few(state.excess < 0, len(nodes))
    runs["batch"] = len(nodes) if is_scarce else _BATCH
    _count_labels(labels, buckets)
    forest = (nodes, edges, state.capacity, state.flows, labels, buckets, runs)
    run_in_slices(_advance, *forest, trace=trace, doing="merging trees")
    trace.counts.update({name: int(runs[name][0]) for name in ("merges", "splits", "relabels")})
    read_trees(nodes, state.flows, state.excess)


def _first_labels(state: Imbalance) -> Array:
    """Half the distance guides an excess as well as all of it, and leaves less to climb if it is stranded."""
    labels: Array = (state.excess > 0).astype(INDEX)
    arcs = (state.tails, state.heads, state.capacity, state.inner)
    if not (are_few(state.excess < 0, len(labels)) and is_like_roads(len(labels), *arcs)):
        return labels
    distances = state.turned().distances()
    return np.where(distances == NONE, distances, np.maximum(distances // 2, labels))


@kernel
def _count_labels(labels: Array, buckets: Records) -> None:
    for label in labels:
        if label != NONE:
            buckets[label].size += 1


@kernel
def _advance(
    nodes: Records,
    edges: Records,
    capacity: Array,
    flows: Array,
    labels: Array,
    buckets: Records,
    runs: Records,
    budget: int,
) -> bool:
    run = runs[0]
    stop = run.work + budget
    while run.work < stop:
        while buckets[run.highest].first == NONE:
            if run.highest > 0:
                run.highest -= 1
            elif not _admit(nodes, labels, buckets, run):
                return True
        root = buckets[run.highest].first
        buckets[run.highest].first = nodes[root].next
        if run.highest == len(nodes) or (run.highest > 0 and buckets[run.highest - 1].size == 0):
            _gap_relabel(nodes, labels, buckets, run, root)
            continue
        v = _find_merger(nodes, edges, labels, buckets, run, root)
        if v == NONE:
            _enqueue(nodes, labels, buckets, run, root)
        else:
            _merge(nodes, edges, capacity, run, v)
            _push(nodes, edges, flows, labels, buckets, run, root)
    return False


@inlined
def _admit(nodes: Records, labels: Array, buckets: Records, run: Record) -> bool:
    """Queue the next batch of the excesses that have not moved yet. False if there is none."""
    count = 0
    while count < run.batch and run.admitted < len(nodes):
        v = INDEX(run.admitted)
        run.admitted += 1
        if nodes[v].excess > 0 and labels[v] != NONE:
            _enqueue(nodes, labels, buckets, run, v)
            count += 1
    return count > 0


@inlined
def _enqueue(nodes: Records, labels: Array, buckets: Records, run: Record, root: Index) -> None:
    bucket = buckets[labels[root]]
    nodes[root].next = NONE
    if bucket.first == NONE:
        bucket.first = root
    else:
        nodes[bucket.last].next = root
    bucket.last = root
    run.highest = max(run.highest, labels[root])


@inlined
def _gap_relabel(nodes: Records, labels: Array, buckets: Records, run: Record, v: Index) -> None:
    """No node has the label just below this tree's, so its excess can never reach a deficit."""
    while v != NONE:
        child = nodes[v].child
        if child != NONE and labels[child] != NONE:
            v = child
        else:
            buckets[labels[v]].size -= 1
            labels[v] = NONE
            run.work += 1
            v = _leave(nodes, v)


@inlined
def _find_merger(
    nodes: Records, edges: Records, labels: Array, buckets: Records, run: Record, v: Index
) -> Index:
    """A node of the tree with the root's label whose current edge leads one lower, or else NONE.

    The search is depth first, and relabels each node under which it finds nothing.
    """
    label = labels[v]
    while v != NONE:
        node = nodes[v]
        prefetch(nodes, v if node.child == NONE else node.child)
        prefetch(nodes, v if node.next == NONE else node.next)
        if _find_edge(node, edges, labels, run, label - 1):
            break
        if node.child != NONE and labels[node.child] == label:
            v = node.child
        else:
            labels[v], node.current = label + 1, node.first
            buckets[label].size -= 1
            buckets[label + 1].size += 1
            run.relabels += 1
            v = _leave(nodes, v)
    return v


@inlined
def _find_edge(node: Record, edges: Records, labels: Array, run: Record, wanted: int) -> bool:
    run.work += 1 + node.end - node.current
    for position in range(node.current, node.end):
        if labels[edges[position].head] == wanted:
            run.work -= np.int64(node.end - position)
            node.current = position
            return True
    node.current = node.end
    return False


@inlined
def _leave(nodes: Records, v: Index) -> Index:
    """Go up from a first child, which becomes the last."""
    parent: Index = nodes[v].parent
    if parent != NONE:
        nodes[parent].child = nodes[v].next
    return parent


@inlined
def _merge(nodes: Records, edges: Records, capacity: Array, run: Record, v: Index) -> None:
    """Hang the tree from the current edge of `v`, turning round the path from `v` to the root."""
    node = nodes[v]
    parent, pred = edges[node.current].head, edges[node.current].id
    up, down = capacity[pred >> 1], 0
    node.end -= 1
    edges[node.current] = edges[node.end]
    run.merges += 1
    # On the path, a former parent has the label of its new parent, and so comes first among the children.
    merger = v
    while v != NONE:
        node = nodes[v]
        above = node.parent
        if above != NONE:
            _detach(nodes, v)
        _attach(nodes, v, parent)
        if v != merger:
            nodes[parent].child = v
        node.pred, pred = pred, INDEX(node.pred ^ 1)
        node.up, node.down, up, down = up, down, node.down, node.up
        parent, v = v, above
        run.work += 1


@inlined
def _attach(nodes: Records, v: Index, parent: Index) -> None:
    """Make `v` the last child."""
    node, first = nodes[v], nodes[parent].child
    node.parent = parent
    if first == NONE:
        nodes[parent].child = node.next = node.previous = v
    else:
        node.next, node.previous = first, nodes[first].previous
        nodes[first].previous = nodes[node.previous].next = v


@inlined
def _detach(nodes: Records, v: Index) -> None:
    node = nodes[v]
    if node.next == v:
        nodes[node.parent].child = NONE
    else:
        nodes[node.previous].next, nodes[node.next].previous = node.next, node.previous
        if nodes[node.parent].child == v:
            nodes[node.parent].child = node.next
    node.parent = NONE


@inlined
def _push(
    nodes: Records, edges: Records, flows: Array, labels: Array, buckets: Records, run: Record, v: Index
) -> None:
    """Send the excess of `v` towards its new root. What an arc cannot take stays behind, in a new tree."""
    node = nodes[v]
    amount, node.excess = node.excess, 0
    while node.parent != NONE and amount > 0:
        parent = node.parent
        if amount > node.up:
            node.excess, amount = amount - node.up, node.up
            flows[node.pred >> 1] = 0 if node.pred & 1 else node.up + node.down
            _split(nodes, edges, run, v)
            _enqueue(nodes, labels, buckets, run, v)
        node.up -= amount
        node.down += amount
        run.work += 1
        v, node = parent, nodes[parent]
    if node.excess <= 0 < node.excess + amount:
        _enqueue(nodes, labels, buckets, run, v)
    node.excess += amount


@inlined
def _split(nodes: Records, edges: Records, run: Record, v: Index) -> None:
    """The arc from `v` to its parent is full, so it becomes an edge of the parent."""
    node = nodes[v]
    parent = nodes[node.parent]
    edges[parent.end].head, edges[parent.end].id = v, node.pred ^ 1
    parent.end += 1
    _detach(nodes, v)
    run.splits += 1
