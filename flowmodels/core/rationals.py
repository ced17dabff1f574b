"""Arithmetic on fractions with thousands of digits, which gains produce.

A `Rational` is an `int`, or gmpy2's fraction where that is installed, which is many times quicker than
Python's. It is for use within one computation: `as_number` and `as_vector` lead back to `Fraction`.
"""

import math
import numbers
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, reduce
from itertools import repeat
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from flowmodels.core.vector import Array, Vector

Rational: TypeAlias = Any


@numbers.Rational.register
class _LowestTerms(NamedTuple):
    """`Fraction` copies another rational number without seeking a common divisor, which is slow."""

    numerator: int
    denominator: int


class _Arithmetic(NamedTuple):
    fraction: Callable[..., Rational]
    gcd: Callable[[int, int], int]


@cache
def _arithmetic() -> _Arithmetic:
    try:
        import gmpy2
    except ImportError:
        return _Arithmetic(Fraction, math.gcd)
    return _Arithmetic(gmpy2.mpq, gmpy2.gcd)


def fraction_type() -> Callable[..., Rational]:
    return _arithmetic().fraction


def rationals(vector: Vector) -> Iterator[Rational]:
    """The entries of an exact vector, one at a time. An unlimited one is `math.inf`."""
    fraction, data, scale = fraction_type(), vector.data.tolist(), vector.scale
    entries: Iterator[Rational]
    if vector.data.dtype != object:
        entries = iter(data) if scale == 1 else map(fraction, data, repeat(scale))
    elif scale == 1:
        entries = (entry if type(entry) is int else fraction(entry) for entry in data)
    else:
        entries = (
            fraction(entry, scale) if type(entry) is int else fraction(entry) / scale for entry in data
        )
    if vector.unlimited is None:
        return entries
    return (
        math.inf if is_so else entry for entry, is_so in zip(entries, vector.unlimited.tolist(), strict=True)
    )


def as_number(number: Rational) -> int | Fraction:
    if type(number) is int:
        return number
    numerator, denominator = int(number.numerator), int(number.denominator)
    terms: Any = _LowestTerms(numerator, denominator)
    return numerator if denominator == 1 else Fraction(terms)


def as_vector(entries: Iterable[Rational]) -> Vector:
    return Vector.of(map(as_number, entries))


def nearest_floats(entries: Sequence[Rational]) -> Array:
    """A number that is too large becomes NaN, and one that is too small may become 0."""
    return np.fromiter(map(_nearest_float, entries), np.float64, len(entries))


def _nearest_float(number: Rational) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.nan


def are_equal(first: Rational, second: Rational) -> bool:
    """Both are in lowest terms. gmpy2's `==` would multiply them out."""
    return bool(first.numerator == second.numerator and first.denominator == second.denominator)


def total(terms: Iterable[Rational]) -> Rational:
    """Summed in pairs, then in pairs of pairs, and brought to lowest terms only at the end.

    Few additions then involve the longest denominators. Those share most of their factors, which makes their
    common divisor quick to find, unlike that of a numerator and a denominator.
    """
    gcd = _arithmetic().gcd

    def added(first: tuple[int, int], second: tuple[int, int]) -> tuple[int, int]:
        common = gcd(first[1], second[1])
        factor = second[1] // common
        return first[0] * factor + second[0] * (first[1] // common), first[1] * factor

    sums: list[tuple[int, int]] = []
    for count, term in enumerate(terms, 1):
        pair = term.numerator, term.denominator
        while count % 2 == 0:
            pair, count = added(sums.pop(), pair), count // 2
        sums.append(pair)
    return fraction_type()(*reduce(added, reversed(sums), (0, 1)))
