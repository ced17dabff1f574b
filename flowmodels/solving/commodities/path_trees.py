"""Shortest paths in many trees at once. Node v of tree t has the place t · n + v."""

from typing import NamedTuple

import numpy as np

from flowmodels.core.network import Network
from flowmodels.core.vector import Array
from flowmodels.lp.clock import Clock


class Labels(NamedTuple):
    """By place: the distance, and the last arc of the path, which is −1 where there is none."""

    distances: Array
    arcs: Array


class Trees:
    """Each tree grows from its `roots`, and has the lengths of its kind. No path passes through a zone."""

    def __init__(self, net: Network, roots: Array, kinds: Array, clock: Clock) -> None:
        self._net, self._roots, self._kinds, self._clock = net, roots, kinds, clock
        self._by_tail = net.tails.argsort(kind="stable")
        self._degree = np.bincount(net.tails, minlength=net.node_count)
        self._first = self._degree.cumsum() - self._degree
        is_zone, is_root = np.zeros((2, len(kinds), net.node_count), dtype=bool)
        is_zone[:, list(net.indices(list(net.zones)))] = is_root.flat[roots] = True
        self._may_enter, self._may_leave = ~(is_zone & is_root).ravel(), (is_root | ~is_zone).ravel()

    def search(self, lengths: Array, at_roots: Array, unreached: object) -> Labels:
        """Bellman and Ford's passes, over the places whose labels fell. No length may be negative."""
        net, size = self._net, len(self._may_enter)
        distances, last = np.full(size, unreached, dtype=lengths.dtype), np.full(size, -1)
        active, distances[self._roots] = self._roots, at_roots
        while len(active):
            self._clock.tick()
            trees, nodes = np.divmod(active, net.node_count)
            degrees = self._degree[nodes]
            of = np.arange(len(active)).repeat(degrees)
            arcs = self._by_tail[(self._first[nodes] + degrees - degrees.cumsum())[of] + np.arange(len(of))]
            heads = (active - nodes)[of] + net.heads[arcs]
            offers = distances[active][of] + lengths[(self._kinds[trees] * net.arc_count)[of] + arcs]
            better = ((offers < distances[heads]) & self._may_enter[heads]).nonzero()[0]
            arcs, heads, offers = arcs[better], heads[better], offers[better]
            np.minimum.at(distances, heads, offers)
            best = (offers == distances[heads]).nonzero()[0]
            active, first = np.unique(heads[best], return_index=True)
            last[active] = arcs[best[first]]
            active = active[self._may_leave[active]]
        return Labels(distances, last)

    def paths(self, labels: Labels, ends: Array) -> tuple[Array, Array, Array]:
        """For each arc of the paths to these places, its path and itself; and the root of each path."""
        net, places, paths = self._net, ends.copy(), np.arange(len(ends))
        steps = []
        while len(paths := paths[labels.arcs[places[paths]] >= 0]):
            arcs = labels.arcs[places[paths]]
            places[paths] += net.tails[arcs].astype(np.intp) - net.heads[arcs]
            steps.append((paths, arcs))
        paths, arcs = np.hstack(steps)
        return paths, arcs, places
