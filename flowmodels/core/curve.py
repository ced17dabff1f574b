"""A fuzzy optimum: the two piecewise-linear ends of its α-cuts."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from flowmodels.core.numbers import Number, exact, ratio
from flowmodels.core.problem import level
from flowmodels.core.uncertain import Interval

# The (α, value) corners of one end, by rising α, over the levels at which it has an optimum.
Corners = Sequence[tuple[Number, Number]]


@dataclass(frozen=True)
class FuzzyValue:
    """Both ends at 0, at 1 and at each level where either bends. An end with no optimum there is `None`."""

    alpha: tuple[Number, ...]
    low: tuple[Number | None, ...]
    high: tuple[Number | None, ...]

    @staticmethod
    def from_corners(low: Corners, high: Corners) -> "FuzzyValue":
        ends = [_without_straight_corners(low), _without_straight_corners(high)]
        levels = tuple(sorted({0, 1, *(alpha for end in ends for alpha, _ in end)}))
        return FuzzyValue(levels, *(tuple(_along(end, alpha) for alpha in levels) for end in ends))

    def cut(self, alpha: object) -> Interval:
        """The values whose membership is at least α."""
        return Interval(*(_along(self._corners(end), level(alpha)) for end in (self.low, self.high)))

    def membership(self, value: object) -> Number | None:
        """The highest α whose cut holds `value`; `None` unless both ends exist at every level."""
        if not self.is_whole:
            return None
        number = exact(value)
        falling = [(alpha, -high) for alpha, high in self._corners(self.high)]
        return min(_highest_level(self._corners(self.low), number), _highest_level(falling, -number))

    @property
    def is_whole(self) -> bool:
        return None not in self.low and None not in self.high

    @property
    def defuzzified(self) -> Number | None:
        """The mean over α of each cut's midpoint, which for a triangle is (a + 2b + c) / 4."""
        if not self.is_whole:
            return None
        pieces = (piece for end in (self.low, self.high) for piece in pairwise(self._corners(end)))
        return ratio(sum((right - left) * (start + stop) for (left, start), (right, stop) in pieces), 4)

    def _corners(self, end: Sequence[Number | None]) -> Corners:
        return [(alpha, value) for alpha, value in zip(self.alpha, end, strict=True) if value is not None]


def _along(corners: Corners, alpha: Number) -> Number | None:
    if not corners or not corners[0][0] <= alpha <= corners[-1][0]:
        return None
    after = bisect_left(corners, alpha, key=lambda corner: corner[0])
    if corners[after][0] == alpha:
        return corners[after][1]
    (left, start), (right, stop) = corners[after - 1], corners[after]
    return ratio(start * (right - alpha) + stop * (alpha - left), right - left)


def _highest_level(rising: Corners, value: Number) -> Number:
    if value >= rising[-1][1]:
        return 1
    for (left, start), (right, stop) in pairwise(rising):
        if start <= value < stop:
            return ratio(left * (stop - value) + right * (value - start), stop - start)
    return 0


def _without_straight_corners(corners: Corners) -> Corners:
    kept: list[tuple[Number, Number]] = []
    for corner in corners:
        if len(kept) > 1 and _along([kept[-2], corner], kept[-1][0]) == kept[-1][1]:
            kept.pop()
        kept.append(corner)
    return kept
