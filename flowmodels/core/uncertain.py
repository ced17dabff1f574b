"""Interval and fuzzy numbers, alone and as a column of bounds."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeAlias, overload

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.numbers import Number, decimal_text, exact
from flowmodels.core.public import Documented
from flowmodels.core.text import excerpt
from flowmodels.core.vector import Array, Mask, Vector

Uncertainty: TypeAlias = Literal["crisp", "interval", "fuzzy"]


class Interval(NamedTuple):
    """A number that is not known, but lies between `low` and `high`.

    In a network you may also write it as `[low, high]`. The value of such a network is an `Interval` too.

    Parameters
    ----------
    low, high
        The least and the greatest that the number can be.

    Attributes
    ----------
    low, high
        The two ends. In the value of a result, an end that has no optimum is `None`.

    Examples
    --------
    >>> import flowmodels as fm
    >>> fm.max_flow(fm.Network([("s", "a", fm.Interval(2, 9)), ("a", "t", 6)])).value
    Interval(low=2, high=6)
    """

    low: Number | None
    high: Number | None

    def __str__(self) -> str:
        return "[" + ", ".join("none" if end is None else decimal_text(end) for end in self) + "]"

    def __neg__(self) -> "Interval":
        return Interval(*(None if end is None else -end for end in reversed(self)))


@dataclass(frozen=True, init=False)
class Fuzzy:
    """A fuzzy number: the triangle `Fuzzy(a, b, c)`, or the trapezoid `Fuzzy(a, b, c, d)`.

    In a network you may also write it as a tuple, or as text such as "(1, 2, 3)".

    Parameters
    ----------
    *points
        Three or four numbers, in rising order. The number lies between the first and the last. Its most
        plausible values are the middle point, or those between the two middle points.

    Attributes
    ----------
    points
        The same numbers, held exactly.

    Raises
    ------
    InputError
        If there are not three or four numbers.

    Examples
    --------
    >>> import flowmodels as fm
    >>> fm.max_flow(fm.Network([("s", "t", fm.Fuzzy(2, 4, 10))]), alpha=0.5).value
    Interval(low=3, high=7)
    """

    points: tuple[Number, ...]

    def __init__(self, *points: object) -> None:
        if len(points) not in (3, 4):
            raise InputError(f"a fuzzy number has three or four points, not {len(points)}")
        object.__setattr__(self, "points", tuple(map(exact, points)))

    def __str__(self) -> str:
        return "(" + ", ".join(map(decimal_text, self.points)) + ")"

    def __repr__(self) -> str:
        return f"Fuzzy{self}"

    def __neg__(self) -> "Fuzzy":
        return Fuzzy(*(-point for point in reversed(self.points)))


Bound: TypeAlias = Number | Interval | Fuzzy


def bound(value: object) -> Bound:
    """A number, or two to four of them: in a sequence, or in text such as "[1, 2]" and "(1, 2, 3)"."""
    if isinstance(value, Fuzzy):
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, str) and value.strip()[:1] + value.strip()[-1:] in ("[]", "()"):
        value = value.strip()[1:-1].split(",")
    if not isinstance(value, list | tuple | np.ndarray):
        return exact(value)
    if len(value) == 2:
        return Interval(exact(value[0]), exact(value[1]))
    if len(value) in (3, 4):
        return Fuzzy(*value)
    raise InputError(f"{excerpt(str(value))} is neither an interval [a, b] nor a fuzzy number (a, b, c)")


def points(value: Bound) -> tuple[Number, ...]:
    """The one to four numbers as they were written."""
    if isinstance(value, Interval):
        return tuple(end for end in value if end is not None)
    return value.points if isinstance(value, Fuzzy) else (value,)


def bound_text(value: Bound) -> str:
    return str(value) if isinstance(value, Interval | Fuzzy) else decimal_text(value)


# For each count of written points: which point stands at each corner of the trapezoid.
_POINT_AT_CORNER = {1: (0, 0, 0, 0), 2: (0, 0, 1, 1), 3: (0, 1, 1, 2), 4: (0, 1, 2, 3)}


class Bounds(Documented, Sequence[Bound]):
    """A column of crisp, interval and fuzzy numbers, each held as the four corners of a trapezoid.

    `widths` says how many points each was written with; it is `None` when all are crisp.

    Methods
    -------
    count, index
    """

    def __init__(self, corners: Sequence[Vector], widths: Array | None = None) -> None:
        self.corners = tuple(corners)
        self.widths = widths if widths is not None and (widths > 1).any() else None

    @staticmethod
    def from_points(*columns: Vector) -> "Bounds":
        """One column is crisp, two are intervals, three are triangles and four are trapezoids."""
        corners = [columns[point] for point in _POINT_AT_CORNER[len(columns)]]
        return Bounds(corners, None if len(columns) == 1 else np.full(len(columns[0]), len(columns), np.int8))

    @staticmethod
    def of(values: Iterable[Bound]) -> "Bounds":
        written = [points(value) for value in values]
        widths = np.array([len(row) for row in written], dtype=np.int8)
        if not (widths > 1).any():
            return Bounds.from_points(Vector.of(row[0] for row in written))
        corners = [Vector.of(row[_POINT_AT_CORNER[len(row)][k]] for row in written) for k in range(4)]
        return Bounds(corners, widths)

    @staticmethod
    def join(parts: Sequence["Bounds"]) -> "Bounds":
        if all(part.widths is None for part in parts):
            return Bounds.from_points(Vector.join([part.crisp for part in parts]))
        corners = [Vector.join([part.corners[k] for part in parts]) for k in range(4)]
        widths = [np.ones(len(part), np.int8) if part.widths is None else part.widths for part in parts]
        return Bounds(corners, np.concatenate(widths))

    @property
    def uncertainty(self) -> Uncertainty:
        return "crisp" if self.widths is None else "fuzzy" if self.widths.max() > 2 else "interval"

    @property
    def crisp(self) -> Vector:
        if self.widths is not None:
            raise InputError(
                "this needs crisp bounds, not intervals or fuzzy numbers: choose an end and a level α"
            )
        return self.corners[0]

    def low(self) -> Vector:
        """The least that each may be."""
        return self.corners[0]

    def high(self) -> Vector:
        """The greatest that each may be."""
        return self.corners[3]

    def ranks(self) -> Vector:
        """The mean of each one's corners, which for a triangle is (a + 2b + c) / 4."""
        a, b, c, d = self.corners
        return a if self.widths is None else (a + b + c + d) * Fraction(1, 4)

    def is_uncertain(self) -> Mask:
        return np.zeros(len(self), bool) if self.widths is None else self.widths > 1

    def times(self, factors: Vector) -> "Bounds":
        """The factors are positive."""
        if self.widths is None:
            return Bounds.from_points(self.crisp * factors)
        return Bounds([corner * factors for corner in self.corners], self.widths)

    def __len__(self) -> int:
        return len(self.corners[0])

    @overload
    def __getitem__(self, index: int) -> Bound: ...
    @overload
    def __getitem__(self, index: slice | Array) -> "Bounds": ...
    def __getitem__(self, index: int | slice | Array) -> "Bound | Bounds":
        if isinstance(index, slice | np.ndarray):
            if self.widths is None:
                return Bounds.from_points(self.crisp[index])
            return Bounds([corner[index] for corner in self.corners], self.widths[index])
        if self.widths is None or self.widths[index] == 1:
            return self.corners[0][index]
        a, b, c, d = (corner[index] for corner in self.corners)
        width = self.widths[index]
        return Interval(a, d) if width == 2 else Fuzzy(a, b, d) if width == 3 else Fuzzy(a, b, c, d)

    def __iter__(self) -> Iterator[Bound]:
        return iter(self.crisp) if self.widths is None else (self[index] for index in range(len(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Bounds):
            return isinstance(other, list | tuple) and list(self) == list(other)
        if self.widths is None or other.widths is None:
            return self.widths is other.widths and self.crisp == other.crisp
        return np.array_equal(self.widths, other.widths) and self.corners == other.corners

    def __repr__(self) -> str:
        return repr(self.crisp) if self.widths is None else f"<{len(self)} {self.uncertainty} bounds>"

    def is_all(self, number: Number) -> bool:
        return self.widths is None and self.crisp.is_all(number)

    def is_limited(self) -> Array:
        """Which entries are finite in some scenario."""
        return self.low() < math.inf


class UncertainVector(Vector):
    """Costs, gains or supplies of which some are not known. Its entries are those of `bounds`.

    It has no `data`, so all arithmetic is refused, and nothing can take one corner for the whole number.
    It can be compared with 0 alone: `> 0` marks the entries that may be positive.
    """

    unlimited, is_exact, _repeats, _magnitude = None, True, False, None

    def __init__(self, bounds: Bounds) -> None:
        self.bounds = bounds

    def __getattr__(self, name: str) -> Any:
        if name not in ("data", "scale"):
            raise AttributeError(name)
        raise InputError(
            "this needs crisp costs, gains and supplies, not intervals or fuzzy numbers: "
            "take one end of the result, or network.ranked()"
        )

    def __len__(self) -> int:
        return len(self.bounds)

    def __getitem__(self, index: Any) -> Any:
        found = self.bounds[index]
        return as_vector(found) if isinstance(found, Bounds) else found

    def tolist(self) -> list[Any]:
        return list(self.bounds)

    def __eq__(self, other: object) -> bool:
        return self.bounds == (as_bounds(other) if isinstance(other, Vector) else other)

    def __repr__(self) -> str:
        return f"<{len(self)} {self.bounds.uncertainty} numbers>"

    def is_all(self, number: Number) -> bool:
        return False

    def differs(self, other: Vector | Number) -> Mask:
        return self.bounds.low().differs(other) | self.bounds.high().differs(other)

    def __gt__(self, other: Vector | Number) -> Mask:
        return self.bounds.high() > 0 if other == 0 else super().__gt__(other)

    def __lt__(self, other: Vector | Number) -> Mask:
        return self.bounds.low() < 0 if other == 0 else super().__lt__(other)

    def __neg__(self) -> Vector:
        return UncertainVector(Bounds([-corner for corner in self.bounds.corners[::-1]], self.bounds.widths))

    def placed(self, positions: Array, size: int) -> Vector:
        order = np.full(size, len(self))
        order[positions] = np.arange(len(self))
        return as_vector(Bounds.join([self.bounds, Bounds.of([0])])[order])


def as_vector(column: Bounds) -> Vector:
    return column.crisp if column.widths is None else UncertainVector(column)


def as_bounds(column: Vector | Bounds) -> Bounds:
    if isinstance(column, UncertainVector):
        return column.bounds
    return column if isinstance(column, Bounds) else Bounds.from_points(column)
