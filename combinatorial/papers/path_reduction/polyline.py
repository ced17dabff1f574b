"""Exact piecewise-linear functions of the level α, from 0 to 1."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from combinatorial.numbers import Number, number_text, simplest

Corner = tuple[Number, Number]


@dataclass(frozen=True)
class Polyline:
    """`corners` are the (α, value) points at 0, at 1 and wherever the function bends."""

    corners: tuple[Corner, ...]

    @staticmethod
    def line(start: Number, stop: Number) -> "Polyline":
        return Polyline(((0, start), (1, stop)))

    @staticmethod
    def through(points: Iterable[Corner]) -> "Polyline":
        kept: list[Corner] = []
        for point in points:
            if len(kept) > 1 and _slope(kept[-2], kept[-1]) == _slope(kept[-1], point):
                kept.pop()
            kept.append((simplest(point[0]), simplest(point[1])))
        return Polyline(tuple(kept))

    @property
    def levels(self) -> set[Number]:
        return {alpha for alpha, _ in self.corners}

    def __call__(self, alpha: Number) -> Number:
        after = bisect_left(self.corners, alpha, key=lambda corner: corner[0])
        level, value = self.corners[after]
        if level == alpha:
            return value
        return simplest(value - (level - alpha) * _slope(self.corners[after - 1], self.corners[after]))

    def __add__(self, other: "Polyline") -> "Polyline":
        levels = sorted(self.levels | other.levels)
        return Polyline.through((alpha, self(alpha) + other(alpha)) for alpha in levels)

    def __sub__(self, other: "Polyline") -> "Polyline":
        return self + Polyline(tuple((alpha, -value) for alpha, value in other.corners))

    def minimum(self, other: "Polyline") -> "Polyline":
        levels = self.levels | other.levels
        for left, right in pairwise((self - other).corners):
            if left[1] * right[1] < 0:
                levels.add(left[0] - Fraction(left[1]) / _slope(left, right))
        return Polyline.through((alpha, min(self(alpha), other(alpha))) for alpha in sorted(levels))

    def __str__(self) -> str:
        *earlier, last = pairwise(self.corners)
        pieces = [
            f"{_formula(left, right)} up to α = {number_text(right[0])} and then " for left, right in earlier
        ]
        return "".join(pieces) + _formula(*last)


def _slope(left: Corner, right: Corner) -> Fraction:
    return Fraction(right[1] - left[1]) / Fraction(right[0] - left[0])


def _formula(left: Corner, right: Corner) -> str:
    slope = _slope(left, right)
    start = left[1] - slope * left[0]
    if not slope:
        return number_text(start)
    size = "" if abs(slope) == 1 else number_text(abs(slope))
    term = f"({size})α" if "/" in size else f"{size}α"
    return f"{number_text(start)} {'+' if slope > 0 else '-'} {term}" if start else term
