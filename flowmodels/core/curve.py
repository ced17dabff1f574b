"""Optima that are piecewise linear: in the level α, or in one capacity."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress, groupby, pairwise

from flowmodels.core.numbers import Number, exact, ratio
from flowmodels.core.problem import level
from flowmodels.core.public import Documented
from flowmodels.core.uncertain import Interval

# The (α, value) corners of one end, by rising α, over the levels at which it has an optimum.
Corners = Sequence[tuple[Number, Number]]


@dataclass(frozen=True)
class FuzzyValue(Documented):
    """The optimal value of a fuzzy network: an interval for each level α from 0 to 1.

    Between the listed levels, both ends are straight lines. If the true curve is not made of straight
    lines, it is sampled: the listed levels are still exact, but the lines between them are approximate.

    Attributes
    ----------
    alpha
        The levels. They are 0, 1 and each level at which an end bends.
    low, high
        The two ends at each of those levels. An end that has no optimum there is `None`.
    defuzzified
        One number for the whole value: the mean, over all levels, of the midpoint of the interval. For a
        triangle it is (a + 2b + c) / 4. It is `None` if an end is missing at some level.
    is_sampled
        Whether the curve is sampled.
    tolerance
        For a sampled curve, levels were added until the middle of each step was this close to its line, as a
        share of the whole range of the value.

    Methods
    -------
    cut, membership

    Examples
    --------
    >>> import flowmodels as fm
    >>> value = fm.max_flow(fm.Network([("s", "t", fm.Fuzzy(2, 4, 10))])).value
    >>> value.alpha, value.low, value.high
    ((0, 1), (2, 4), (10, 4))
    >>> value.cut(0.5), value.membership(7), value.defuzzified
    (Interval(low=3, high=7), Fraction(1, 2), 5)
    """

    alpha: tuple[Number, ...]
    low: tuple[Number | None, ...]
    high: tuple[Number | None, ...]
    tolerance: Number | None = field(default=None, kw_only=True)

    def __repr__(self) -> str:
        sampled = "" if self.tolerance is None else f", tolerance={self.tolerance!r}"
        return f"FuzzyValue(alpha={self.alpha!r}, low={self.low!r}, high={self.high!r}{sampled})"

    @property
    def is_sampled(self) -> bool:
        return self.tolerance is not None

    @staticmethod
    def from_corners(low: Corners, high: Corners) -> "FuzzyValue":
        ends = [_without_straight_corners(low), _without_straight_corners(high)]
        levels = tuple(alpha for alpha, _ in groupby(sorted([0, *(a for end in ends for a, _ in end), 1])))
        return FuzzyValue(levels, *(tuple(_along_each(end, levels)) for end in ends))

    def cut(self, alpha: object) -> Interval:
        """The α-cut: the values whose membership is at least α.

        Parameters
        ----------
        alpha
            A level from 0 to 1.

        Returns
        -------
        Interval
            An end that has no optimum at this level is `None`.

        Raises
        ------
        InputError
            If `alpha` is not a number from 0 to 1.
        """
        return Interval(*(_along(self._corners(end), level(alpha)) for end in (self.low, self.high)))

    def membership(self, value: object) -> Number | None:
        """How possible a value is: the highest level α whose cut holds it.

        Parameters
        ----------
        value
            A number.

        Returns
        -------
        number or None
            It is from 0 to 1. It is `None` if an end is missing at some level, or if the cuts are not
            nested, as with some heuristics.
        """
        if not self.is_nested:
            return None
        number = exact(value)
        falling = [(alpha, -high) for alpha, high in self._corners(self.high)]
        return min(_highest_level(self._corners(self.low), number), _highest_level(falling, -number))

    @property
    def is_whole(self) -> bool:
        return None not in self.low and None not in self.high

    @property
    def is_nested(self) -> bool:
        """Whether each cut holds the next, as in every true optimum; a heuristic's may not."""
        edge = [value for value in (*self.low, *reversed(self.high)) if value is not None]
        return self.is_whole and edge == sorted(edge)

    @property
    def defuzzified(self) -> Number | None:
        """The mean over α of each cut's midpoint, which for a triangle is (a + 2b + c) / 4."""
        if not self.is_whole:
            return None
        pieces = (piece for end in (self.low, self.high) for piece in pairwise(self._corners(end)))
        return ratio(sum((right - left) * (start + stop) for (left, start), (right, stop) in pieces), 4)

    def _corners(self, end: Sequence[Number | None]) -> Corners:
        return [(alpha, value) for alpha, value in zip(self.alpha, end, strict=True) if value is not None]


@dataclass(frozen=True)
class CapacityCurve(Documented):
    """The optimum as a function of the capacity of one arc.

    Attributes
    ----------
    points
        The corners, as `(capacity, optimum)`. The curve is straight between them. Below the first, no flow
        is feasible.
    final_slope
        The change in the optimum for each unit of capacity beyond the last corner.

    Methods
    -------
    at

    Examples
    --------
    >>> import flowmodels as fm
    >>> curve = fm.sensitivity(fm.max_flow(fm.Network([("s", "a", 5), ("a", "t", 2)]))).curve(("a", "t"))
    >>> curve.points, curve.at(9)
    (((0, 0), (5, 5)), 5)
    """

    points: tuple[tuple[Number, Number], ...]
    final_slope: Number

    def at(self, capacity: object) -> Number | None:
        """The optimum if the arc had another capacity.

        Parameters
        ----------
        capacity
            A number, or `math.inf`.

        Returns
        -------
        number or None
            It is `None` if no flow is then feasible.
        """
        amount, (last, value) = exact(capacity), self.points[-1]
        if amount <= last:
            return _along(self.points, amount)
        if amount == math.inf:
            return value if self.final_slope == 0 else math.inf * (1 if self.final_slope > 0 else -1)
        return ratio(value + self.final_slope * (amount - last), 1)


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


def _along_each(corners: Corners, rising: Sequence[Number]) -> Iterator[Number | None]:
    after, slopes = 0, _slopes(corners)
    for alpha in rising:
        while after < len(corners) and corners[after][0] < alpha:
            after += 1
        if after < len(corners) and corners[after][0] == alpha:
            yield corners[after][1]
        elif 0 < after < len(corners):
            left, start = corners[after - 1]
            yield ratio(start + slopes[after - 1] * (alpha - left), 1)
        else:
            yield None


def _slopes(corners: Corners) -> list[Number]:
    return [ratio(stop - start, right - left) for (left, start), (right, stop) in pairwise(corners)]


def _without_straight_corners(corners: Corners) -> Corners:
    bends = (before != after for before, after in pairwise([None, *_slopes(corners), None]))
    return corners if len(corners) < 3 else list(compress(corners, bends))
