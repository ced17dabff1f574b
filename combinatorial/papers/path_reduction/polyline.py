"""Exact piecewise-linear functions of the level α, from 0 to 1."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from operator import itemgetter

from combinatorial.numbers import Number, number_text, simplest

Corner = tuple[Number, Number]
# The function is `constant + slope·α` up to the level `stop`. Whole data keep the last two whole.
Piece = tuple[Fraction, Number, Number]

_ONE = Fraction(1)


@dataclass(frozen=True)
class Polyline:
    """`pieces` are (stop, constant, slope), by rising level. No two in a row are the same line."""

    pieces: tuple[Piece, ...]

    @staticmethod
    def line(start: Number, stop: Number) -> "Polyline":
        return Polyline(((_ONE, start, stop - start),))

    @staticmethod
    def joined(pieces: Iterable[Piece]) -> "Polyline":
        kept: list[Piece] = []
        for piece in pieces:
            # The function has no jumps, so the same slope means the same line.
            if kept and kept[-1][2] == piece[2]:
                kept.pop()
            kept.append(piece)
        return Polyline(tuple(kept))

    @cached_property
    def corners(self) -> tuple[Corner, ...]:
        """The (α, value) points at 0, at 1 and wherever the function bends."""
        later = ((simplest(stop), simplest(constant + slope * stop)) for stop, constant, slope in self.pieces)
        return (0, self(0)), *later

    @property
    def least(self) -> Number:
        return min(value for _, value in self.corners)

    def shares_a_stretch_with(self, other: "Polyline") -> bool:
        return any(mine[1:] == theirs[1:] for _, mine, theirs in self._beside(other))

    def __call__(self, alpha: Number) -> Number:
        _, constant, slope = self.pieces[bisect_left(self.pieces, alpha, key=itemgetter(0))]
        return simplest(constant + slope * alpha if slope else constant)

    def __add__(self, other: "Polyline") -> "Polyline":
        return Polyline.joined((stop, a[1] + b[1], a[2] + b[2]) for stop, a, b in self._beside(other))

    def __sub__(self, other: "Polyline") -> "Polyline":
        return Polyline.joined((stop, a[1] - b[1], a[2] - b[2]) for stop, a, b in self._beside(other))

    def minimum(self, other: "Polyline") -> "Polyline":
        pieces: list[Piece] = []
        before = self.pieces[0][1] - other.pieces[0][1]
        for stop, mine, theirs in self._beside(other):
            constant, slope = mine[1] - theirs[1], mine[2] - theirs[2]
            # Only the sign of the difference matters, which spares a division.
            after = constant * stop.denominator + slope * stop.numerator
            if before * after < 0:
                pieces.append((-Fraction(constant) / Fraction(slope), *(mine if before < 0 else theirs)[1:]))
            pieces.append((stop, *(mine if (after or before) < 0 else theirs)[1:]))
            before = after
        return Polyline.joined(pieces)

    def maximum(self, other: "Polyline") -> "Polyline":
        return self + other - self.minimum(other)

    def __str__(self) -> str:
        *earlier, last = self.pieces
        parts = [f"{_formula(*piece[1:])} up to α = {number_text(piece[0])} and then " for piece in earlier]
        return "".join(parts) + _formula(*last[1:])

    def _beside(self, other: "Polyline") -> Iterator[tuple[Fraction, Piece, Piece]]:
        """For each stretch on which neither bends: its stop, and the piece of each."""
        i = j = 0
        while i < len(self.pieces):
            mine, theirs = self.pieces[i], other.pieces[j]
            a, b = mine[0], theirs[0]
            order = 0 if a is b else a.numerator * b.denominator - b.numerator * a.denominator
            yield a if order < 0 else b, mine, theirs
            i, j = i + (order <= 0), j + (order >= 0)


def _formula(constant: Number, slope: Number) -> str:
    if not slope:
        return number_text(constant)
    size = "" if abs(slope) == 1 else number_text(slope).removeprefix("-")
    term = f"({size})α" if "/" in size else f"{size}α"
    if not constant:
        return term if slope > 0 else f"-{term}"
    return f"{number_text(constant)} {'+' if slope > 0 else '-'} {term}"
