"""A basis for the generalized network simplex method, close to an earlier flow and its prices."""

import numpy as np

from combinatorial.kernels.adjacency import search
from combinatorial.kernels.arrays import INDEX, Array, read_only
from combinatorial.kernels.jit import inlined, kernel

NO_ARC = -1
# A difference this small, relative to its terms, is taken for the rounding of the earlier solution.
_NOISE = 1e-9


def basis_near(
    tails: Array, heads: Array, capacity: Array, gain: Array, cost: Array, flows: Array, prices: Array
) -> tuple[Array, Array]:
    """Each node's arc, and which other arcs are full. The last node is the root, and NaN an unknown price.

    Flows count from the lower bounds. Arcs between their bounds, and those of reduced cost 0, join the
    basis for as long as they fit into one.
    """
    root, at_tail, at_head = len(prices) - 1, prices[tails], gain * prices[heads]
    reduced = cost + at_tail - at_head
    is_tight = ~(np.abs(reduced) > _NOISE * (np.abs(at_tail) + np.abs(at_head))) & (capacity > 0)
    is_full = flows >= capacity * (1 - _NOISE)
    is_between = (flows > 0) & ~is_full
    # Arcs with room towards the root keep degenerate pivots few.
    starts, ends = np.append(heads, tails), np.append(tails, heads)
    has_room = np.append(is_tight & ~is_full, is_tight & (flows > 0))
    reached, arrival = search(root + 1, starts, ends, has_room, root)
    links = arrival[:root][reached[:root]] % max(len(tails), 1)
    firm, doubtful = np.flatnonzero(is_between & is_tight), np.flatnonzero(is_between & ~is_tight)
    offered = np.concatenate([firm, links, np.flatnonzero(is_tight & ~is_between & (at_tail != 0)), doubtful])
    closes = np.zeros(len(offered), np.bool_)
    closes[: len(firm)] = closes[len(offered) - len(doubtful) :] = True
    arcs, groups, sizes = np.full(root + 1, NO_ARC), np.arange(root + 1), np.ones(root + 1, np.int64)
    is_closed = groups == root
    ends_of = read_only(tails, INDEX), read_only(heads, INDEX)
    _link(*ends_of, read_only(gain, np.float64), offered, closes, arcs, groups, sizes, is_closed)
    prefers_full = np.where(is_tight, flows > capacity / 2, reduced < 0)
    return arcs[:root], np.where(is_between, prefers_full, is_full)


@kernel
def _link(
    tails: Array,
    heads: Array,
    gain: Array,
    offered: Array,
    closes: Array,
    arcs: Array,
    groups: Array,
    sizes: Array,
    is_closed: Array,
) -> None:
    """Kruskal's method, except that an arc that `closes` may give a tree its one cycle.

    A tree is closed once it has the root or a cycle. Two closed trees are never joined.
    """
    for place in range(len(offered)):
        arc = offered[place]
        v, w = np.int64(tails[arc]), np.int64(heads[arc])
        own, other = _group(groups, v), _group(groups, w)
        if is_closed[own] or (not is_closed[other] and sizes[other] < sizes[own]):
            v, w, own, other = w, v, other, own
        if is_closed[own] or (own == other and not closes[place]):
            continue
        _hang(tails, heads, arcs, v, arc if own != other else NO_ARC)
        if own != other:
            groups[own] = other
            sizes[other] += sizes[own]
            continue
        lap, u = gain[arc] if tails[arc] == v else 1 / gain[arc], w
        while u != v:
            lap = lap * gain[arcs[u]] if tails[arcs[u]] == u else lap / gain[arcs[u]]
            u = _other_end(tails, heads, arcs[u], u)
        if abs(lap - 1) > _NOISE:
            # As after a pivot, the cycle loses flow on the way up.
            _hang(tails, heads, arcs, v if lap < 1 else w, arc)
            is_closed[own] = True


@inlined
def _group(groups: Array, v: np.int64) -> np.int64:
    while groups[v] != v:
        groups[v] = groups[groups[v]]
        v = groups[v]
    return v


@inlined
def _other_end(tails: Array, heads: Array, arc: int, v: np.int64) -> np.int64:
    return np.int64(heads[arc] if tails[arc] == v else tails[arc])


@inlined
def _hang(tails: Array, heads: Array, arcs: Array, v: np.int64, arc: int) -> None:
    """Give `v` this arc, and each node above it the arc of the one before."""
    while arcs[v] != NO_ARC:
        above = arcs[v]
        arcs[v], arc, v = arc, above, _other_end(tails, heads, above, v)
    arcs[v] = arc
