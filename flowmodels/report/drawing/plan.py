"""Where everything goes. One plan serves a series of scenes, so nothing moves from one to the next."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from flowmodels.core.vector import Array
from flowmodels.report.drawing import labels, layout
from flowmodels.report.drawing.cut_line import NO_LINE, find_cut_line
from flowmodels.report.drawing.geometry import NODE_RADIUS, Box, Curve, box_around
from flowmodels.report.drawing.lettering import LABEL_SIZE, NAME_SIZE, Lines, extent
from flowmodels.report.drawing.routing import Routes, route
from flowmodels.report.drawing.scene import ArcMark, NodeMark, Scene

# Labels are wider than tall, so columns part faster than rows. Given coordinates keep their proportions.
_SPREADS = (1 + 1j, 1.2 + 1.1j, 1.4 + 1.25j, 1.65 + 1.5j, 2 + 1.9j, 2.5 + 2.4j)
_SLIGHT_COST = 0.4
_PAGE = 760 + 520j
_FINALISTS = 3
_USUAL_LABEL = ("10/100",)


@dataclass(frozen=True, eq=False)
class Plan:
    """`penalty` weighs the arcs' clutter, the labels' crowding and the size, to choose among plans."""

    nodes: Sequence[Box]
    curves: Sequence[Curve]
    spots: labels.Spots
    cut_line: Array
    penalty: float

    @property
    def places(self) -> Array:
        return np.array([node.centre for node in self.nodes])


def plan(scenes: Sequence[Scene], places: Array | None = None, *, with_cut_line: bool = True) -> Plan:
    """Tries several layouts, or only the one in `places`, and spreads each until its labels fit."""
    planner = _Planner(scenes, with_cut_line)
    if places is None:
        places = planner.proposals()[0 if scenes[0].positions else _clearest(_Skeleton.of(scenes[0]))].places
    return planner.spread(places)


class _Skeleton(NamedTuple):
    """A scene without its figures. It alone chooses the layout, so all drawings of a network look alike."""

    names: tuple[Lines, ...]
    links: tuple[tuple[int, int], ...]
    sources: tuple[int, ...]
    sinks: tuple[int, ...]
    columns: tuple[tuple[int, int], ...]

    @staticmethod
    def of(scene: Scene) -> "_Skeleton":
        return _Skeleton(scene.names, scene.links, scene.sources, scene.sinks, tuple(scene.columns.items()))

    def scene(self) -> Scene:
        arcs = tuple(ArcMark(*link, _USUAL_LABEL) for link in self.links)
        return Scene(
            tuple(map(NodeMark, self.names)), arcs, self.sources, self.sinks, columns=dict(self.columns)
        )


@lru_cache(maxsize=32)
def _clearest(skeleton: _Skeleton) -> int:
    """The number of the best proposal. The best few by their arcs alone are also tried with labels."""
    planner = _Planner([skeleton.scene()], with_cut_line=False)
    proposals = planner.proposals()

    def by_arcs(number: int) -> float:
        places, handicap = proposals[number]
        return planner.routes(places).clutter + _size_penalty(places) + handicap

    def with_labels(number: int) -> float:
        places, handicap = proposals[number]
        return planner.attempt(places, _SPREADS[1]).penalty + handicap

    distinct = {option.places.tobytes(): number for number, option in reversed(list(enumerate(proposals)))}
    return min(sorted(sorted(distinct.values()), key=by_arcs)[:_FINALISTS], key=with_labels)


class _Planner:
    def __init__(self, scenes: Sequence[Scene], with_cut_line: bool) -> None:
        self._scene, self._with_cut_line = scenes[0], with_cut_line
        self._halves = np.array([_half_size(node.name) for node in self._scene.nodes])
        versions = zip(*((*scene.arcs, *scene.nodes) for scene in scenes), strict=True)
        self._sizes = [_largest(mark.label for mark in marks) for marks in versions]
        self._label = 2 * box_around(np.array([0, *self._sizes[: len(self._scene.arcs)]])).half

    def proposals(self) -> list[layout.Proposal]:
        node_label = max(size.imag for size in self._sizes[len(self._scene.arcs) :])
        column = 2 * self._halves.real.max() + max(self._label.real + 44, 86)
        row = 2 * self._halves.imag.max() + max(self._label.imag + 28, node_label + 36, 50)
        # Arcs that meet at a sharp angle leave no room for labels between them.
        return list(layout.proposals(self._scene, self._halves, complex(column, max(row, 0.62 * column))))

    def spread(self, places: Array) -> Plan:
        plans = []
        for by in _SPREADS:
            plans.append(self.attempt(places, by))
            is_clear = not plans[-1].spots.crossed and plans[-1].spots.cost < _SLIGHT_COST * len(self._sizes)
            if is_clear or (len(plans) > 2 and plans[-1].penalty > plans[-3].penalty):
                break
        return min(plans, key=lambda option: option.penalty)

    def attempt(self, places: Array, spread: complex) -> Plan:
        down = spread.real if self._scene.positions else spread.imag
        places = places.real * spread.real + 1j * places.imag * down
        nodes = list(map(Box, places.tolist(), self._halves.tolist()))
        curves, clutter = self.routes(places)
        cut_line = find_cut_line(self._scene, nodes, curves) if self._with_cut_line else NO_LINE
        spots = labels.place(curves, nodes, self._sizes, cut_line)
        return Plan(nodes, curves, spots, cut_line, clutter + spots.cost / 6 + _size_penalty(places))

    def routes(self, places: Array) -> Routes:
        return route(self._scene.arcs, places, self._halves, self._label.imag)


def _size_penalty(places: Array) -> float:
    """A picture larger than a page is shrunk, and its text with it."""
    size = 2 * box_around(places).half
    return 8 * math.pow(max(size.real / _PAGE.real, size.imag / _PAGE.imag, 0.6), 1.3)


def _half_size(name: Lines) -> complex:
    half = extent(name, NAME_SIZE) / 2
    if half.real < NODE_RADIUS - 4:
        return complex(NODE_RADIUS, NODE_RADIUS)
    return complex(half.real + 9, max(half.imag + 7, NODE_RADIUS))


def _largest(versions: Iterable[Lines]) -> complex:
    sizes = [extent(lines, LABEL_SIZE) for lines in set(versions)]
    return complex(max(size.real for size in sizes), max(size.imag for size in sizes))
