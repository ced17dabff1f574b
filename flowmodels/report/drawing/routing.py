"""A curve for each arc: straight if it can be, round other nodes, and apart from its twins."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from flowmodels.core.vector import Array
from flowmodels.report.drawing.geometry import (
    NODE_RADIUS,
    Box,
    Curve,
    along,
    between,
    bowed,
    box_around,
    clearance,
    crossings,
    sampled,
    unit,
)
from flowmodels.report.drawing.scene import ArcMark

_BENDS = (0, *(sign * bend for bend in (20, 36, 54, 76, 104, 140, 190) for sign in (-1, 1)))
_TIMES = np.linspace(0.08, 0.92, 14)
_NODE_MARGIN, _ARC_MARGIN, _TWIN_GAP, _WIDEST_BUNDLE = 14, 7, 22, 260
# So near to their common node, arcs cannot help running close together.
_FAN = 20


class Routes(NamedTuple):
    """`clutter` grows with bends, crossings and near misses; a crossing counts one."""

    curves: list[Curve]
    clutter: float


def route(arcs: Sequence[ArcMark], places: Array, halves: Array, label_height: float) -> Routes:
    bundles = defaultdict(list)
    for index, arc in enumerate(arcs):
        bundles[min(arc.tail, arc.head), max(arc.tail, arc.head)].append(index)
    router = _Router(places, halves, label_height)
    curves: dict[int, Curve] = {}
    # Short arcs choose first, and loops take what room is left.
    for pair in sorted(bundles, key=lambda ends: abs(places[ends[0]] - places[ends[1]]) or np.inf):
        members = sorted(bundles[pair], key=lambda index: arcs[index].tail)
        drawn = (
            router.loops(pair[0], len(members)) if pair[0] == pair[1] else router.bundle(*pair, len(members))
        )
        boxes = [Box(complex(places[node]), complex(halves[node])) for node in pair]
        for index, curve in zip(members, drawn, strict=True):
            a, b, c, d = between(curve, *boxes)
            curves[index] = (a, b, c, d) if arcs[index].tail == pair[0] else (d, c, b, a)
    return Routes([curves[index] for index in range(len(arcs))], router.clutter)


class _Router:
    def __init__(self, places: Array, halves: Array, label_height: float) -> None:
        self._places, self._halves, self._label_height = places, halves, label_height
        self._lines = np.empty((0, len(_TIMES)), dtype=complex)
        self._ink = np.empty(0, dtype=complex)
        self.clutter = 0.0

    def bundle(self, first: int, last: int, count: int) -> list[Curve]:
        start, stop = complex(self._places[first]), complex(self._places[last])
        # Between two twins there is no label; among more, there must be room for one.
        gap = _TWIN_GAP if count < 3 else min(self._label_height + 14, _WIDEST_BUNDLE / count)
        offsets = ((np.arange(count) - (count - 1) / 2) * gap).tolist()
        options = [
            (abs(bend) / 45 + 0.4 * bool(bend), [bowed(start, stop, bend + offset) for offset in offsets])
            for bend in _BENDS
            if abs(bend) < 0.6 * abs(stop - start)
        ]
        return self._best(options, [first, last])

    def loops(self, node: int, count: int) -> list[Curve]:
        centre, half = complex(self._places[node]), complex(self._halves[node])
        options = []
        for rank, way in enumerate(map(unit, (-1j, 1j, -1 - 1j, 1 - 1j, -1 + 1j, 1 + 1j, -1, 1))):
            reach = abs(complex(way.real * half.real, way.imag * half.imag)) + 52
            tips = [way * (reach + ring * min(self._label_height + 26, 300 / count)) for ring in range(count)]
            curves = [(centre, centre + tip * (1 - 0.7j), centre + tip * (1 + 0.7j), centre) for tip in tips]
            options.append((rank / 20, curves))
        return self._best(options, [node])

    def _best(self, options: Sequence[tuple[float, list[Curve]]], ends: list[int]) -> list[Curve]:
        """Options come in order of their own cost, so the search stops once none can win."""
        least, chosen = np.inf, options[0][1]
        for cost, curves in options:
            if cost >= least:
                break
            some = dict.fromkeys((*curves[:: len(curves) // 6 + 1], curves[-1]))
            cost += np.mean([self._cost(curve, ends, len(some) * (least - cost)) for curve in some])
            if cost < least:
                least, chosen = cost, curves
        self.clutter += least
        self._lines = np.vstack([self._lines, *(along(curve, _TIMES) for curve in chosen)])
        self._ink = np.concatenate([self._ink, *(sampled(curve, 8) for curve in chosen)])
        return chosen

    def _cost(self, curve: Curve, ends: list[int], to_beat: float) -> float:
        points = sampled(curve, 10)
        space = clearance(points[:, None] - self._places, self._halves, NODE_RADIUS)
        grazing = np.maximum(_NODE_MARGIN - np.delete(space, ends, axis=1).min(axis=0), 0).sum()
        if grazing >= to_beat or not len(self._lines):
            return float(grazing)
        clear = points[space[:, ends].min(axis=1) > _FAN]
        region = box_around(points)
        ink = self._ink[clearance(self._ink - region.centre, region.half) < _ARC_MARGIN]
        alongside = (np.abs(clear[:, None] - ink) < _ARC_MARGIN).any(axis=1).sum()
        crossed = crossings(along(curve, _TIMES), self._lines[:, :-1].ravel(), self._lines[:, 1:].ravel())
        return float(grazing + 0.15 * alongside + crossed.sum())
