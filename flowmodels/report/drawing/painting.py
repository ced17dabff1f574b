"""The look of arcs, nodes and labels."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from flowmodels.report.drawing.geometry import NODE_RADIUS, Box, Curve, along, clearance, heading, piece, unit
from flowmodels.report.drawing.lettering import LABEL_SIZE, LINE_HEIGHT, NAME_SIZE, Lines, extent
from flowmodels.report.drawing.plan import Plan
from flowmodels.report.drawing.scene import Scene
from flowmodels.report.drawing.shapes import (
    BLUE,
    FAINT,
    GLOW,
    INK,
    PAPER,
    RED,
    SHADE,
    Outline,
    Part,
    Shape,
    Text,
    rounded,
)
from flowmodels.report.drawing.view import Feature

_TIMES = np.linspace(0, 1, 101)
_BAR_TIMES = np.array([0.5, 0.38, 0.62, 0.27, 0.73, 0.15])
# A series of scenes repeats most of its parts.
_cached = lru_cache(maxsize=4096)


def paint(scene: Scene, plan: Plan) -> list[Part]:
    """From the back to the front."""
    arcs = [row for row in zip(scene.arcs, plan.curves, plan.spots.of_arcs, strict=True) if not row[0].hidden]
    nodes = [
        row for row in zip(scene.nodes, plan.nodes, plan.spots.of_nodes, strict=True) if not row[0].hidden
    ]
    barred = [] if len(plan.cut_line) else [row for row in arcs if "cut" in row[0].features]
    parts = [
        *(glow_part(curve) for arc, curve, _ in arcs if "highlight" in arc.features),
        cut_line_part(tuple(plan.cut_line.tolist())),
        *(arc_part(curve, arc.features) for arc, curve, _ in arcs),
        *(bars_part(curve, spot) for _, curve, spot in barred),
        *(_label_part(arc.label, spot, curve, _colour(arc.features)) for arc, curve, spot in arcs),
        *(_label_part(node.label, spot, (box.centre,) * 4, BLUE) for node, box, spot in nodes),
        *(node_part(node.name, box, node.features) for node, box, _ in nodes),
    ]
    return [part for part in parts if part]


def glow_part(curve: Curve) -> Part:
    return (Outline(curve, GLOW, 9, curved=True),)


def cut_line_part(line: tuple[complex, ...]) -> Part:
    return (Outline(line, RED, 1.5, dashes=(7, 5)),) if line else ()


@_cached
def arc_part(curve: Curve, features: frozenset[Feature]) -> Part:
    width = 3.2 if "full" in features else 1 if "idle" in features else 1.4
    colour, length, tip = _colour(features), 8.5 + 1.4 * width, curve[3]
    dashes = (5, 3.5) if "dashed" in features else ()
    if "two_way" in features:
        return (Outline(curve, colour, width, dashes=dashes, curved=True),)
    distant = np.flatnonzero(np.abs(along(curve, _TIMES) - tip) >= 0.7 * length)
    shaft = piece(curve, 0, float(_TIMES[distant[-1]]) if len(distant) else 0.5)
    back = unit(shaft[3] - tip) * length
    head = (tip, tip + back * (1 + 0.38j), shaft[3], tip + back * (1 - 0.38j))
    if abs(shaft[3] - tip) > length:
        head = (tip, head[1], tip + 0.8 * back, head[3])
        shaft = (*shaft[:3], tip + 0.7 * back)
    return Outline(shaft, colour, width, dashes=dashes, curved=True), Outline(head, fill=colour)


@_cached
def bars_part(curve: Curve, label: Box) -> Part:
    """Two strokes across an arc of the cut, clear of its label."""
    points = along(curve, _BAR_TIMES)
    best = int(np.argmax(np.minimum(clearance(points - label.centre, label.half), 10)))
    point, way = complex(points[best]), complex(heading(curve, _BAR_TIMES)[best])
    return tuple(
        Outline((point + way * (shift + 8j), point + way * (shift - 8j)), RED, 1.6) for shift in (-2.2, 2.2)
    )


@_cached
def node_part(name: Lines, box: Box, features: frozenset[Feature]) -> Part:
    radius = min(NODE_RADIUS, box.half.imag)

    def ring(margin: float) -> Outline:
        return Outline(rounded(box.grown(margin), radius + margin), curved=True)

    colour, width = (RED, 3.2) if "cut" in features else (INK, 1.4)
    fill, dashes = SHADE if "shaded" in features else PAPER, (3, 2.5) if "partial" in features else ()
    shapes: list[Shape] = [ring(5)._replace(fill=GLOW)] if "highlight" in features else []
    shapes.append(ring(0)._replace(stroke=colour, width=width, fill=fill, dashes=dashes))
    if "terminal" in features:
        shapes.append(ring(-3)._replace(stroke=INK, width=0.8))
    is_symbol = len(name) == 1 and len(name[0]) == 1 and name[0].isascii() and name[0].isalpha()
    return (*shapes, *(text._replace(italic=is_symbol) for text in _lines(name, box.centre, NAME_SIZE, INK)))


@_cached
def _label_part(lines: Lines, spot: Box, owner: Curve, colour: str) -> Part:
    """A label smaller than its spot, which fits the largest of a series, moves up to its owner."""
    if not lines:
        return ()
    half, offsets = extent(lines, LABEL_SIZE) / 2, along(owner, _TIMES) - spot.centre
    gaps, slack = clearance(offsets, spot.half), spot.half - half
    pull = offsets[np.argmin(gaps)] if gaps.min() > 0 else 0j
    centre = spot.centre + complex(
        np.clip(pull.real, -slack.real, slack.real), np.clip(pull.imag, -slack.imag, slack.imag)
    )
    backing = Outline(rounded(Box(centre, half + 1 - 1.5j), 4), fill=PAPER, curved=True)
    return (backing, *_lines(lines, centre, LABEL_SIZE, colour))


def _lines(lines: Lines, centre: complex, size: float, colour: str) -> Iterator[Text]:
    for row, line in enumerate(lines):
        drop = (row - (len(lines) - 1) / 2) * LINE_HEIGHT + 0.3
        yield Text(centre + 1j * drop * size, line, size, colour)


def _colour(features: frozenset[Feature]) -> str:
    return RED if "cut" in features else FAINT if "idle" in features else INK
