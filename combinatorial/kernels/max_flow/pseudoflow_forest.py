"""The forest in which the pseudoflow kernel works: how it is set up, and how the flow is read from it.

Only roots have an excess or a deficit. An arc outside the forest is empty or full, so it has one residual
edge, listed at that edge's tail. An arc of the forest is kept in its lower node. There is thus no
residual graph to build.
"""

import numpy as np

from combinatorial.kernels.arrays import INDEX, NONE, Array, Records, record, zeroed_records
from combinatorial.kernels.jit import kernel
from combinatorial.kernels.max_flow.imbalance import Imbalance

# An edge's `id` is twice an arc's position, plus one if it runs against the arc.
_EDGE = record(head=INDEX, id=INDEX)
# A node's edges are `edges[first:end]`; those before `current` lead to no lower label.
# `pred` is the id of the edge to the parent. `up` is its residual capacity, and `down` its opposite's.
# Children form a ring through `next` and `previous`: from `child` on, first those with their parent's
# label, then those one higher. A root's `next` continues the queue of its bucket.
_NODE = record(
    excess=np.int64, up=np.int64, down=np.int64,
    parent=INDEX, pred=INDEX, child=INDEX, next=INDEX, previous=INDEX,
    first=INDEX, current=INDEX, end=INDEX,
)  # fmt: skip


def singleton_trees(state: Imbalance) -> tuple[Records, Records]:
    """The nodes, each a tree of its own, and their edges, with space for every arc to change ends."""
    starts, ends = state.ranges()
    nodes, edges = zeroed_records(len(starts), _NODE), np.empty(ends[-1], _EDGE)
    ends[:] = starts
    _list_edges(state.tails, state.heads, state.inner, edges, ends)
    _set_nodes(nodes, state.excess, starts, ends)
    return nodes, edges


@kernel
def _list_edges(tails: Array, heads: Array, inner: Array, edges: Records, ends: Array) -> None:
    for arc in range(len(tails)):
        if inner[arc]:
            entry = edges[ends[tails[arc]]]
            entry.head, entry.id = heads[arc], 2 * arc
            ends[tails[arc]] += 1


@kernel
def _set_nodes(nodes: Records, excess: Array, starts: Array, ends: Array) -> None:
    for v in range(len(nodes)):
        node = nodes[v]
        node.excess, node.parent, node.child = excess[v], NONE, NONE
        node.first, node.current, node.end = starts[v], starts[v], ends[v]


@kernel
def read_trees(nodes: Records, flows: Array, excess: Array) -> None:
    """The flow of any other arc was written when it left the forest."""
    for v in range(len(nodes)):
        node = nodes[v]
        excess[v] = node.excess
        if node.parent != NONE:
            flows[node.pred >> 1] = node.up if node.pred & 1 else node.down
