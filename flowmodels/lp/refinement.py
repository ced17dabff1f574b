"""The exact solution of a square linear system, from a solver that works in floats.

Each round solves in floats for what is still wrong, which adds about 30 correct bits. The solution is a
fraction, so it can be recognised once there are twice as many bits as its denominator has (Wan, 2006).
"""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from flowmodels.core.vector import Array, Vector
from flowmodels.lp.clock import Clock
from flowmodels.lp.matrix import Entries

_BITS_A_ROUND = 40
_LEAST_GAIN = 8


def solve_exactly(
    matrix: Entries, side: Vector, in_floats: Callable[[Array], Array], clock: Clock
) -> Vector | None:
    """The x with `matrix` x = `side`, or `None` if floats are too rough for this matrix."""
    rows, columns, values = matrix
    joint = Vector.join([values, side])
    # Past some size of the common denominator, a `Vector` holds fractions.
    numbers = joint.data.tolist()
    rest = math.lcm(*{number.denominator for number in numbers})
    whole, scale = np.array([int(number * rest) for number in numbers], dtype=object), joint.scale * rest
    entries, wanted = whole[: len(rows)], whole[len(rows) :]

    def times(x: Array) -> Array:
        sums = np.zeros(len(x), dtype=object)
        np.add.at(sums, rows, entries * x[columns])
        return sums

    # At all times, matrix · x + left = wanted · 2^bits.
    x, left, bits, next_try = np.zeros(len(wanted), dtype=object), wanted, 0, 0
    while largest := np.abs(left).max(initial=0):
        clock.tick()
        step = in_floats((left / largest).astype(np.float64))
        if not 0 < (size := np.abs(step).max()) < math.inf:
            return None
        magnitude = math.frexp(size)[1]
        digits = np.rint(np.ldexp(step, _BITS_A_ROUND - magnitude)).astype(np.int64).astype(object)
        # The step is digits · 2^(magnitude − bits a round) · largest / scale.
        unit = Fraction(largest, scale) * Fraction(2) ** (magnitude - _BITS_A_ROUND)
        shift = max(unit.denominator.bit_length() - unit.numerator.bit_length(), 0)
        unit *= 2**shift
        step = digits * unit.numerator // unit.denominator
        x, left, bits = (x << shift) + step, (left << shift) - times(step), bits + shift
        if np.abs(left).max() << _LEAST_GAIN > largest << shift:
            return None
        if shift and bits >= next_try:
            next_try, (numerators, denominator) = bits * 3 // 2, _recognised(x, bits)
            if (times(numerators) == wanted * denominator).all():
                return _vector(numerators, denominator)
    return _vector(x, 1 << bits)


def _recognised(x: Array, bits: int) -> tuple[Array, int]:
    """The fractions near x / 2^bits, if they have a small common denominator."""
    one, denominator, most = 1 << bits, 1, 1 << (bits // 3)
    while True:
        nearest = (x * denominator + one // 2) >> bits
        misses = np.abs(x * denominator - (nearest << bits))
        worst = int(misses.argmax())
        factor = Fraction(misses[worst], one).limit_denominator(most // denominator).denominator
        if factor == 1:
            return nearest, denominator
        denominator *= factor


def _vector(numerators: Array, denominator: int) -> Vector:
    common = math.gcd(denominator, *numerators)
    return Vector(Vector.of((numerators // common).tolist()).data, denominator // common)
