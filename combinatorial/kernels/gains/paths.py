"""Paths whose gains stay close to 1, so that what is sent on them stays in the range of floats."""

import numpy as np

from combinatorial.kernels.arrays import INDEX, NONE, Array, read_only
from combinatorial.kernels.gains.start import NO_ARC
from combinatorial.kernels.min_cost.shortest_forest import Arcs, shortest_forest
from combinatorial.trace import Trace

_UNITS_OF_LENGTH = 2**36
# Once a flow has faded to the first, those below the second are replaced.
_FADED, _NEGLIGIBLE = 1e-280, 1e-100
# Shares of what passes through a node: an imbalance that counts, and one that it takes without notice.
_STRAY, _UNNOTICED = 1e-10, 1e-13


def level_paths(
    starts: Array, ends: Array, gain: Array, usable: Array, is_goal: Array, trace: Trace
) -> tuple[Array, Array]:
    """Each node's first arc towards a goal, or `NO_ARC`; and the nodes, each after the next on its path."""
    chosen = np.flatnonzero(usable)
    lengths = read_only(1 + np.abs(np.log(gain[chosen])) * _UNITS_OF_LENGTH, np.int64)
    room, empty = read_only(np.ones(len(chosen)), np.int64), np.zeros(len(chosen), np.int64)
    arcs = Arcs(read_only(starts[chosen], INDEX), read_only(ends[chosen], INDEX), room, lengths)
    forest = shortest_forest(arcs, -is_goal.astype(np.int64), empty, None, None, trace)
    return np.append(chosen, NO_ARC)[np.where(forest.preds == NONE, len(chosen), forest.preds)], forest.order


def level_units(
    tails: Array, heads: Array, gain: Array, usable: Array, is_source: Array, trace: Trace
) -> Array:
    """For each node, the binary logarithm of what a unit from a source has become when it arrives."""
    arcs, order = level_paths(heads, tails, gain, usable, is_source, trace)
    units, steps = np.zeros(len(is_source)), np.log2(gain)
    for v in order[arcs[order] != NO_ARC].tolist():
        units[v] = units[tails[arcs[v]]] + steps[arcs[v]]
    return units


def imbalance(tails: Array, heads: Array, gain: Array, supply: Array, flows: Array) -> tuple[Array, Array]:
    """Each node's excess, and the size of what makes it up."""
    used = np.flatnonzero(flows)
    sent = np.bincount(tails[used], flows[used], len(supply))
    received = np.bincount(heads[used], flows[used] * gain[used], len(supply))
    return supply + received - sent, np.abs(supply) + received + sent


def balanced(
    tails: Array, heads: Array, capacity: Array, gain: Array, supply: Array, flows: Array, trace: Trace
) -> Array:
    """The flows, with each tiny amount that appears or vanishes led from or to a node that has far more.

    The cheapest flow on a long amplifying path starts from an amount that floats cannot follow. Fetching a
    slightly larger one costs next to nothing. The last node is the root, which has any amount.
    """
    flows = np.where(flows < (_NEGLIGIBLE if ((flows > 0) & (flows < _FADED)).any() else 0), 0, flows)
    excess, sizes = imbalance(tails, heads, gain, supply, flows)
    sizes[-1] = np.inf
    stray = np.where(np.abs(excess) > _STRAY * sizes, excess, 0)
    is_goal, has_room = sizes * _UNNOTICED >= np.abs(stray).max(), flows < capacity
    for sign, starts, ends in ((1, tails, heads), (-1, heads, tails)):
        if (amounts := np.maximum(sign * stray, 0)).any():
            arcs, order = level_paths(starts, ends, gain, has_room, is_goal, trace)
            for v in order[arcs[order] != NO_ARC][::-1].tolist():
                if amounts[v]:
                    arc = arcs[v]
                    passed = amounts[v] * gain[arc] ** sign
                    flows[arc] += amounts[v] if sign > 0 else passed
                    amounts[ends[arc]] += passed
    return flows
