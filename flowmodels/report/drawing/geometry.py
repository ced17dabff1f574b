"""Points, boxes and cubic curves. A point is a complex number, in pixels, with y downward."""

from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from flowmodels.core.vector import Array, Mask

Curve: TypeAlias = tuple[complex, complex, complex, complex]

NODE_RADIUS = 17


class Box(NamedTuple):
    centre: complex
    half: complex

    def grown(self, margin: float) -> "Box":
        return Box(self.centre, self.half + complex(margin, margin))

    @property
    def corners(self) -> tuple[complex, complex]:
        return self.centre - self.half, self.centre + self.half


def box_around(points: Array) -> Box:
    low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
    return Box((low + high) / 2, (high - low) / 2)


def clearance(offsets: Array, half: Array | complex, rounding: float = 0) -> Array:
    """How far points lie outside a box with rounded corners, given their offsets from its centre."""
    across = np.abs(offsets.real) - half.real + rounding
    down = np.abs(offsets.imag) - half.imag + rounding
    outside = np.hypot(np.maximum(across, 0), np.maximum(down, 0))
    return np.asarray(outside + np.minimum(np.maximum(across, down), 0) - rounding)


def bowed(start: complex, stop: complex, bend: float) -> Curve:
    """The curve whose middle is `bend` to one side of the straight line."""
    chord = stop - start
    lift = unit(chord) * 1j * bend * 4 / 3
    return start, start + chord / 4 + lift, stop - chord / 4 + lift, stop


def along(curve: Curve, times: Array) -> Array:
    rest = 1 - times
    a, b, c, d = curve
    return np.asarray(rest**3 * a + 3 * rest**2 * times * b + 3 * rest * times**2 * c + times**3 * d)


def sampled(curve: Curve, spacing: float = 5) -> Array:
    length = sum(abs(curve[k + 1] - curve[k]) for k in range(3))
    return along(curve, np.linspace(0, 1, int(min(length / spacing, 400)) + 3))


def heading(curve: Curve, times: Array) -> Array:
    step = along(curve, times + 1e-3) - along(curve, times - 1e-3)
    return np.asarray(step / np.maximum(np.abs(step), 1e-12))


def piece(curve: Curve, start: float, stop: float) -> Curve:
    def blossom(*times: float) -> complex:
        points = list(curve)
        for time in times:
            points = [a + (b - a) * time for a, b in pairwise(points)]
        return points[0]

    return (
        blossom(start, start, start),
        blossom(start, start, stop),
        blossom(start, stop, stop),
        blossom(stop, stop, stop),
    )


def between(curve: Curve, first: Box, last: Box) -> Curve:
    """The part of a curve from centre to centre that lies outside both nodes."""
    times = np.linspace(0, 1, 401)
    points = along(curve, times)
    outside = np.logical_and.reduce(
        [clearance(points - box.centre, box.half, NODE_RADIUS) > 0.5 for box in (first, last)]
    )
    return piece(curve, *times[outside][[0, -1]].tolist()) if outside.sum() > 1 else curve


def unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1


def crossings(line: Array, starts: Array, stops: Array) -> Mask:
    """For each segment of a polyline (rows), whether it crosses each other segment (columns)."""
    first, last = line[:-1, None], line[1:, None]

    def is_left(origin: Array, target: Array, point: Array) -> Mask:
        return np.asarray(((target - origin).conjugate() * (point - origin)).imag > 0)

    straddled = is_left(first, last, starts) != is_left(first, last, stops)
    return np.asarray(straddled & (is_left(starts, stops, first) != is_left(starts, stops, last)))
