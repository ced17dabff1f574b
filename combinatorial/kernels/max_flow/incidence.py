"""Every arc as an edge at both of its ends. The lists are kept for as long as the network lives."""

import weakref

import numpy as np

from combinatorial.kernels.arrays import INDEX, Array, Records, record
from combinatorial.kernels.jit import kernel

# An edge's `id` is twice an arc's position, plus one if it runs against the arc.
_EDGE = record(head=INDEX, id=INDEX)
_KEPT: dict[tuple[int, int, int], tuple[Array, Records]] = {}


def edges_by_node(node_count: int, tails: Array, heads: Array) -> tuple[Array, Records]:
    """`starts` and `edges`, to be read only. Those of `v` are `edges[starts[v] : starts[v + 1]]`."""
    can_keep = _is_constant(tails) and _is_constant(heads)
    key = (node_count, id(tails.base), id(heads.base))
    if can_keep and key in _KEPT:
        return _KEPT[key]
    lists = np.zeros(node_count + 1, INDEX), np.empty(2 * len(tails), _EDGE)
    _list_edges(tails, heads, *lists)
    if can_keep:
        _KEPT[key] = lists
        for owner in (tails.base, heads.base):
            weakref.finalize(owner, _KEPT.pop, key, None)
    return lists


def _is_constant(view: Array) -> bool:
    """Whether it shows the whole of an array that nobody may write to."""
    owner = view.base
    if not isinstance(owner, np.ndarray) or not owner.flags.owndata or owner.flags.writeable:
        return False
    return (owner.shape, owner.strides) == (view.shape, view.strides)


@kernel
def _list_edges(tails: Array, heads: Array, starts: Array, edges: Records) -> None:
    for arc in range(len(tails)):
        starts[tails[arc]] += 1
        starts[heads[arc]] += 1
    for v in range(1, len(starts)):
        starts[v] += starts[v - 1]
    for arc in range(len(tails)):
        tail, head = tails[arc], heads[arc]
        starts[tail] -= 1
        edge = edges[starts[tail]]
        edge.head, edge.id = head, 2 * arc
        starts[head] -= 1
        edge = edges[starts[head]]
        edge.head, edge.id = tail, 2 * arc + 1
