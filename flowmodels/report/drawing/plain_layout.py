"""Layouts that need no Graphviz: columns ordered by barycentres, and stress majorisation."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from flowmodels.core.vector import Array
from flowmodels.report.drawing.scene import Links, Scene

_SWEEPS, _STRESS_ROUNDS = 8, 150


def layered(scene: Scene, links: Links, columns: Mapping[int, int]) -> Array:
    count = len(scene.nodes)
    layers = _Layers([*map((columns or _depths(scene, links)).__getitem__, range(count))], links)
    options = []
    for sweep in range(_SWEEPS):
        layers.sweep(-1 if sweep % 2 else 1)
        options.append((layers.tangle(), sweep, layers.places()[:count]))
    return min(options)[2]


def _depths(scene: Scene, links: Links) -> dict[int, int]:
    """The most links on a path to each node, leaving out those that close a cycle. Sinks come last."""
    depths = dict.fromkeys(scene.sources, 0)
    entering = defaultdict(list)
    for tail, head in links:
        if tail not in scene.sinks:
            entering[head].append(tail)

    def depth(node: int) -> int:
        if node not in depths:
            depths[node] = 0
            depths[node] = 1 + max(map(depth, entering[node]), default=0)
        return depths[node]

    inner = [node for node in range(len(scene.nodes)) if node not in scene.sinks]
    last = 1 + max(map(depth, reversed(inner)), default=0)
    return depths | dict.fromkeys(scene.sinks, last)


class _Layers:
    """The order within each column. A long link gets a dummy node in each column that it passes."""

    def __init__(self, columns: Sequence[int], links: Links) -> None:
        self._column: list[int] = np.unique(columns, return_inverse=True)[1].tolist()
        # By node and side: -1 is the column to its left, 0 its own, and 1 the one to its right.
        self._neighbours: dict[tuple[int, int], list[int]] = defaultdict(list)
        for link in sorted({tuple(sorted(link)) for link in links}):
            left, right = sorted(link, key=self._column.__getitem__)
            passed = range(self._column[left] + 1, self._column[right])
            dummies = range(len(self._column), len(self._column) + len(passed))
            self._column += passed
            for one, other in pairwise((left, *dummies, right)):
                side = self._column[other] - self._column[one]
                self._neighbours[one, side].append(other)
                self._neighbours[other, -side].append(one)
        self._layers: list[list[int]] = [[] for _ in set(self._column)]
        for node, column in enumerate(self._column):
            self._layers[column].append(node)
        self._row: dict[int, float] = {}
        for layer in self._layers:
            self._number(layer)

    def places(self) -> Array:
        return np.array([complex(column, self._row[node]) for node, column in enumerate(self._column)])

    def sweep(self, direction: int) -> None:
        """Each node goes to the mean row of its neighbours in the column before. Then swaps untangle more."""

        def barycentre(node: int) -> float:
            near = self._neighbours[node, -direction] or [node]
            return sum(self._row[other] for other in near) / len(near)

        for layer in self._layers[::direction]:
            layer.sort(key=barycentre)
            self._number(layer)
        for layer in 2 * self._layers[::direction]:
            for at in range(len(layer) - 1):
                upper, lower = layer[at : at + 2]
                if self._tangle(lower, upper) < self._tangle(upper, lower):
                    layer[at : at + 2] = lower, upper
                    self._row[upper], self._row[lower] = self._row[lower], self._row[upper]

    def tangle(self) -> int:
        return sum(
            self._tangle(upper, lower)
            for layer in self._layers
            for at, upper in enumerate(layer)
            for lower in layer[at + 1 :]
        )

    def _tangle(self, upper: int, lower: int) -> int:
        """With the two in this order: their links that cross, and those in the column that pass the other."""
        row, near = self._row, self._neighbours
        crossing = sum(
            row[a] > row[b] for side in (-1, 1) for a in near[upper, side] for b in near[lower, side]
        )
        top, bottom = sorted((row[upper], row[lower]))
        passing = sum(row[a] > bottom for a in near[upper, 0]) + sum(row[b] < top for b in near[lower, 0])
        return crossing + passing

    def _number(self, layer: Sequence[int]) -> None:
        self._row |= {node: at - (len(layer) - 1) / 2 for at, node in enumerate(layer)}


def free(scene: Scene, links: Links, pinned: Mapping[int, complex]) -> Array:
    """Moves the nodes until their distances are close to the numbers of links between them."""
    count = len(scene.nodes)
    hops = _hops(count, links)
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    laplacian = np.diag(weights.sum(axis=1)) - weights
    # Nodes that start on one line would never leave it.
    places = layered(scene, links, {}) + 0.1 * np.exp(2.4j * np.arange(count))
    places -= places.mean()
    fixed, loose = list(pinned), [node for node in range(count) if node not in pinned]
    places[fixed] = list(pinned.values())
    inverse = np.linalg.pinv(laplacian[np.ix_(loose, loose)])
    held = laplacian[np.ix_(loose, fixed)] @ places[fixed] if fixed else 0
    for _ in range(_STRESS_ROUNDS):
        apart = places[loose, None] - places
        pull = (weights * hops)[loose] * apart / np.maximum(np.abs(apart), 1e-9)
        places[loose] = inverse @ (pull.sum(axis=1) - held)
    return np.asarray(places)


def _hops(count: int, links: Links) -> Array:
    """Links count both ways. Nodes with no path between them are a little further apart than any others."""
    hops = np.where(np.eye(count), 0, np.inf)
    for tail, head in links:
        hops[tail, head] = hops[head, tail] = 1
    for node in range(count):
        hops = np.minimum(hops, hops[:, node, None] + hops[node])
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    return hops
