"""Arithmetic on fractions with thousands of digits, which gains produce.

A `Rational` is an `int`, or gmpy2's fraction where that is installed, which is many times quicker than
Python's. It is for use within one computation: `as_number` and `as_vector` lead back to `Fraction`.
"""

import math
import numbers
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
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


@cache
def fraction_type() -> Callable[..., Rational]:
    try:
        from gmpy2 import mpq
    except ImportError:
        return Fraction
    made: Callable[..., Rational] = mpq
    return made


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


def total(terms: Iterable[Rational]) -> Rational:
    """Summed in pairs, then in pairs of pairs, so that few additions involve the longest denominators."""
    sums: list[Rational] = []
    for count, term in enumerate(terms, 1):
        while count % 2 == 0:
            term, count = sums.pop() + term, count // 2
        sums.append(term)
    return sum(reversed(sums))
