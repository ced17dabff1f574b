"""Where everything goes. One plan serves a series of scenes, so nothing moves from one to the next."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from flowmodels.core.vector import Array
from flowmodels.report.drawing import labels, layout
from flowmodels.report.drawing.divide import NO_LINE, dividing_line
from flowmodels.report.drawing.geometry import NODE_RADIUS, Box, Curve, box_around
from flowmodels.report.drawing.lettering import LABEL_SIZE, NAME_SIZE, extent
from flowmodels.report.drawing.routing import Routes, route
from flowmodels.report.drawing.scene import Lines, Scene

# Labels are wider than tall, so columns part faster than rows. Given coordinates keep their proportions.
_SPREADS = (1 + 1j, 1.2 + 1.1j, 1.4 + 1.25j, 1.65 + 1.5j, 2 + 1.9j, 2.5 + 2.4j)
_SLIGHT_COST = 0.4
_PAGE = 760 + 520j
_FINALISTS, _MOST_ARCS_FOR_FINALISTS = 3, 40


@dataclass(frozen=True, eq=False)
class Plan:
    """`ugliness` weighs the arcs' clutter, the labels' crowding and the size, to choose among plans."""

    nodes: Sequence[Box]
    curves: Sequence[Curve]
    spots: labels.Spots
    divide: Array
    ugliness: float

    @property
    def places(self) -> Array:
        return np.array([node.centre for node in self.nodes])


def plan(scenes: Sequence[Scene], places: Array | None = None, *, with_divide: bool = True) -> Plan:
    """Tries several layouts, or only the one in `places`, and spreads each until its labels fit."""
    planner = _Planner(scenes, with_divide)
    return planner.spread(planner.clearest() if places is None else places)


class _Planner:
    def __init__(self, scenes: Sequence[Scene], with_divide: bool) -> None:
        self._scene, self._with_divide = scenes[0], with_divide
        self._halves = np.array([_half_size(node.name) for node in self._scene.nodes])
        versions = zip(*((*scene.arcs, *scene.nodes) for scene in scenes), strict=True)
        self._sizes = [_largest(mark.label for mark in marks) for marks in versions]
        self._label = 2 * box_around(np.array([0, *self._sizes[: len(self._scene.arcs)]])).half

    def clearest(self) -> Array:
        node_label = max(size.imag for size in self._sizes[len(self._scene.arcs) :])
        pitch = complex(
            2 * self._halves.real.max() + max(self._label.real + 44, 86),
            2 * self._halves.imag.max() + max(self._label.imag + 28, node_label + 36, 50),
        )
        options = {places.tobytes(): places for places in layout.proposals(self._scene, self._halves, pitch)}
        ranked = sorted(options.values(), key=lambda places: self._routes(places).clutter + _bulk(places))
        if len(ranked) == 1 or len(self._scene.arcs) > _MOST_ARCS_FOR_FINALISTS:
            return ranked[0]
        return min(ranked[:_FINALISTS], key=lambda places: self._attempt(places, _SPREADS[1]).ugliness)

    def spread(self, places: Array) -> Plan:
        plans = []
        for by in _SPREADS:
            plans.append(self._attempt(places, by))
            is_clear = not plans[-1].spots.crossed and plans[-1].spots.cost < _SLIGHT_COST * len(self._sizes)
            if is_clear or (len(plans) > 2 and plans[-1].ugliness > plans[-3].ugliness):
                break
        return min(plans, key=lambda option: option.ugliness)

    def _attempt(self, places: Array, spread: complex) -> Plan:
        places = places.real * spread.real + 1j * places.imag * (
            spread.real if self._scene.positions else spread.imag
        )
        nodes, (curves, clutter) = (
            list(map(Box, places.tolist(), self._halves.tolist())),
            self._routes(places),
        )
        divide = dividing_line(self._scene, nodes, curves) if self._with_divide else NO_LINE
        spots = labels.place(curves, nodes, self._sizes, divide)
        return Plan(nodes, curves, spots, divide, clutter + spots.cost / 6 + _bulk(places))

    def _routes(self, places: Array) -> Routes:
        return route(self._scene.arcs, places, self._halves, self._label.imag)


def _bulk(places: Array) -> float:
    """A picture larger than a page is shrunk, and its text with it."""
    size = 2 * box_around(places).half
    return 8 * max(size.real / _PAGE.real, size.imag / _PAGE.imag, 0.6) ** 1.3


def _half_size(name: Lines) -> complex:
    half = extent(name, NAME_SIZE) / 2
    if half.real < NODE_RADIUS - 4:
        return complex(NODE_RADIUS, NODE_RADIUS)
    return complex(half.real + 9, max(half.imag + 7, NODE_RADIUS))


def _largest(versions: Iterable[Lines]) -> complex:
    sizes = [extent(lines, LABEL_SIZE) for lines in set(versions)]
    return complex(max(size.real for size in sizes), max(size.imag for size in sizes))
