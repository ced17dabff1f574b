"""Arrays of floats as the shortest decimals that they print as, without printing them.

A float is m · 2**q, for a whole m. Take the p that puts w = 2**q · 10**p in [1, 10). In units of 10**−p, the
float is m · w, and the numbers that round to it lie within w / 2 of that. At most one of them is a multiple
of ten, and that one is the shortest. If there is none, the nearest whole number is.
"""

import math
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from flowmodels.core.numbers import Number, exact
from flowmodels.core.vector import Array, Mask, Vector, as_position
from flowmodels.core.wide import WIDE_FROM, Wide

# Fewer floats are quicker to print one by one.
_ARRAYS_FROM = 64
# So many entries keep the working arrays in the processor's cache.
_BLOCK = 1 << 14
# With w to so many binary places, 64 bits give m · w modulo 256. A product of floats gives the rest.
_POINT = 56
# m · w is found to within 1e-13. A choice that is closer than this is left to Python's own printing.
_DOUBT = 1e-9


def decimals(floats: Array) -> Vector:
    """The shortest decimals that these floats print as."""
    unlimited = np.isinf(floats)
    finite = np.where(unlimited, 0, floats) if unlimited.any() else floats
    # A decimal of so few digits is the only one that rounds to its float.
    largest = 10.0 ** min(np.finfo(floats.dtype).precision, 15)
    for places in range(19):
        # A sample turns most wrong guesses down at no cost.
        if _scaled(finite[:: len(finite) // 64 + 1], places, largest) is not None:
            scaled = _scaled(finite, places, largest)
            if scaled is not None:
                return Vector(scaled.astype(np.int64), 10**places, unlimited)
    if len(floats) < WIDE_FROM or floats.itemsize > 8:
        return Vector.of(map(exact, floats.tolist() if floats.dtype == np.float64 else floats))
    if floats.dtype == np.float64:
        return FloatVector(np.array(finite), unlimited)
    return from_digits(*shortest_digits(finite), unlimited)


class FloatVector(Vector):
    """The decimals of these float64s. `data` and `scale` are worked out when they are first needed.

    Each decimal has the sign of its float, and is nearer to it than to any other float. That is enough to
    settle most arcs of a problem with costs, so few of those are ever converted.
    """

    is_exact, _repeats, _magnitude = True, False, None

    def __init__(self, finite: Array, unlimited: Mask | None = None) -> None:
        self._finite = finite
        self.unlimited = unlimited if unlimited is not None and unlimited.any() else None

    def __getattr__(self, name: str) -> Any:
        if name not in ("data", "scale"):
            raise AttributeError(name)
        is_short = len(self) < _ARRAYS_FROM
        found = (
            Vector.of(map(exact, self._finite.tolist()))
            if is_short
            else from_digits(*shortest_digits(self._finite))
        )
        self.data, self.scale = found.data, found.scale
        return getattr(found, name)

    def __len__(self) -> int:
        return len(self._finite)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice | np.ndarray):
            return FloatVector(self._finite[index], None if self.unlimited is None else self.unlimited[index])
        index = as_position(index)
        return math.inf if self.is_unlimited()[index] else exact(float(self._finite[index]))

    def floats(self) -> Array:
        # Adding 0 makes a new array, and takes the sign off −0.
        return (
            self._finite + 0.0
            if self.unlimited is None
            else np.where(self.unlimited, math.inf, self._finite + 0.0)
        )

    def finite(self) -> Vector:
        return self if self.unlimited is None else FloatVector(self._finite)

    def __neg__(self) -> Vector:
        return FloatVector(-self._finite, self.unlimited)

    def __lt__(self, other: Vector | Number) -> Mask:
        return self._finite < 0 if _is_zero(other) else super().__lt__(other)

    def __gt__(self, other: Vector | Number) -> Mask:
        return (self._finite > 0) | self.is_unlimited() if _is_zero(other) else super().__gt__(other)

    def differs(self, other: Vector | Number) -> Mask:
        return (self._finite != 0) | self.is_unlimited() if _is_zero(other) else super().differs(other)


def _is_zero(value: Vector | Number) -> bool:
    return not isinstance(value, Vector) and value == 0


def _scaled(finite: Array, places: int, largest: float) -> Array | None:
    if len(finite) and float(np.abs(finite).max()) * 10.0**places >= largest:
        return None
    scaled: Array = np.rint(finite.astype(np.float64) * 10.0**places)
    return scaled if ((scaled / 10.0**places).astype(finite.dtype) == finite).all() else None


def from_digits(digits: Array, places: Array, unlimited: Mask | None = None) -> Vector:
    """Entry `i` is `digits[i] / 10 ** places[i]`. The scale is the least power of ten that will do."""
    digits, places = digits.copy(), np.where(digits == 0, 0, places)
    most = max(int(places.max(initial=0)), 0)
    while most and not (digits[longest := np.flatnonzero(places == most)] % 10).any():
        digits[longest] //= 10
        most = places[longest] = most - 1
    shifts = most - places.astype(np.intp)
    powers = Wide.of(np.array([10**shift for shift in range(int(shifts.max(initial=0)) + 1)], object))
    blocks = [powers[shifts[block]] * digits[block] for block in _blocks(len(digits))]
    return Vector(np.concatenate(blocks), 10**most, unlimited)


def shortest_digits(floats: Array) -> tuple[Array, Array]:
    """The digits and the places of finite floats."""
    kind = np.finfo(floats.dtype)
    fractions, exponents = np.frexp(floats.astype(np.float64, copy=False))
    least, bits = int(exponents.min()), kind.nmant + 1
    steps = [_step(exponent - bits) for exponent in range(least, int(exponents.max()) + 1)]
    table = [np.array(column) for column in zip(*steps, strict=True)]
    digits, places = np.empty((2, len(floats)), np.int64)
    doubtful = np.empty(len(floats), bool)
    for block in _blocks(len(floats)):
        rows = (exponents[block] - least).astype(np.intp)
        places[block], *step = (column.take(rows) for column in table)
        digits[block], doubtful[block] = _digits(fractions[block] * 2.0**bits, *step)
        # The gap below a power of two is half of that above it, and subnormal floats have fewer bits.
        doubtful[block] |= (np.abs(fractions[block]) == 0.5) | (exponents[block] <= kind.minexp)
    if doubtful.any():
        distinct, where = np.unique(floats[doubtful], return_inverse=True)
        digits[doubtful], places[doubtful] = np.array([_printed(number) for number in distinct])[where].T
    return digits, places


def _digits(m: Array, w: Array, fixed: Array, rest: Array, tie: Array) -> tuple[Array, Mask]:
    tens = (m * w).astype(np.int64) // 10 * 10
    # Both products wrap, but their difference is small.
    above = (m.astype(np.int64) * fixed - (tens << _POINT)) * 2.0**-_POINT + m * rest
    ten, whole = np.rint(above * 0.1) * 10, np.rint(above)
    spare = w * 0.5 - np.abs(above - ten)
    doubtful = (np.abs(spare) < _DOUBT) | (np.abs(above - whole) > tie)
    return tens + (whole + (spare > 0) * (ten - whole)).astype(np.int64), doubtful


@cache
def _step(q: int) -> tuple[int, float, int, float, float]:
    """p and w; w in fixed point, and what that drops; and how far from a whole number a tie is feared."""
    p = math.ceil(-q * math.log10(2))
    w = Fraction(2) ** q * Fraction(10) ** p
    fixed = math.floor(w * 2**_POINT)
    # With so few bits nothing is rounded, so a tie is a true one, and goes to the even digit as in printing.
    is_exact = (w * 2**40).denominator == 1
    return p, float(w), fixed, float(w - Fraction(fixed, 2**_POINT)), 0.5 if is_exact else 0.5 - _DOUBT


def _printed(number: np.floating) -> tuple[int, int]:
    text = Decimal(str(number))
    places = -int(text.as_tuple().exponent)
    return int(Fraction(text) * Fraction(10) ** places), places


def _blocks(size: int) -> list[slice]:
    return [slice(start, start + _BLOCK) for start in range(0, size, _BLOCK)]
