"""The two things that every picture is made of: outlines and text."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import numpy as np

from flowmodels.report.drawing.geometry import Box, along, box_around
from flowmodels.report.drawing.lettering import width_of

INK, FAINT, PAPER = "#1d2430", "#7b8492", "#ffffff"
BLUE, RED, SHADE, GLOW = "#1c5a9e", "#b8321f", "#c9dcf2", "#ffdf80"


class Outline(NamedTuple):
    """Straight from point to point; or if `curved`, cubic pieces of three more points each."""

    points: tuple[complex, ...]
    stroke: str = "none"
    width: float = 0
    fill: str = "none"
    dashes: tuple[float, ...] = ()
    curved: bool = False


class Text(NamedTuple):
    """`at` is on the baseline: in the middle of the text, or if not `centred` at its start."""

    at: complex
    text: str
    size: float
    colour: str = INK
    centred: bool = True
    italic: bool = False


Shape: TypeAlias = Outline | Text
# The shapes of one arc, node or label.
Part: TypeAlias = tuple[Shape, ...]

# How far along its tangents a cubic's control points lie when it stands for a quarter circle.
_QUARTER = 0.5523


def rounded(box: Box, radius: float) -> tuple[complex, ...]:
    """A curved outline round the box."""
    inner = box.half - complex(radius, radius)
    points: list[complex] = []
    for way, corner in ((1, inner), (1j, -inner.conjugate()), (-1, -inner), (-1j, inner.conjugate())):
        arc = [box.centre + corner + way * radius * z for z in (1, 1 + _QUARTER * 1j, _QUARTER + 1j, 1j)]
        points += [points[-1], arc[0], *arc] if points else arc
    return (*points, points[-1], points[0], points[0])


def frame(parts: Iterable[Part], margin: float = 0) -> Box:
    points = [point for part in parts for shape in part for point in _reach(shape)]
    return box_around(np.array(points or [0j])).grown(margin)


def _reach(shape: Shape) -> Iterable[complex]:
    if isinstance(shape, Text):
        width = width_of(shape.text, shape.size)
        start = shape.at - width / 2 if shape.centred else shape.at
        return start - 0.8j * shape.size, start + width + 0.25j * shape.size
    if shape.curved and len(shape.points) == 4:
        a, b, c, d = shape.points
        return map(complex, along((a, b, c, d), np.linspace(0, 1, 9)))
    return shape.points
