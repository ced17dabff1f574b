"""Exact numbers: arithmetic with an unlimited amount, and their text in a step."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from math import inf
from typing import Self, TypeAlias, cast

# The only float is `math.inf`, an unlimited capacity.
Number: TypeAlias = int | Fraction | float

_MOST_DECIMAL_PLACES = 6


class _Unlimited(float):
    """Infinity that absorbs any number, where `math.inf - 10**400` would overflow."""

    def __add__(self, other: float) -> Self:
        return self

    def __sub__(self, other: float) -> Self:
        return self


UNLIMITED = cast(int, _Unlimited(inf))


def simplest(number: Number) -> Number:
    """A whole fraction as an `int`."""
    return number.numerator if isinstance(number, Fraction) and number.denominator == 1 else number


def plus(left: Number, right: Number) -> Number:
    """Unlike `+`, this does not overflow when `inf` meets a huge number."""
    return inf if inf in (left, right) else simplest(left + right)


def minus(left: Number, right: Number) -> Number:
    return plus(left, -right)


def total(numbers: Iterable[Number]) -> Number:
    nothing: Number = 0
    return reduce(plus, numbers, nothing)


def number_text(number: Number) -> str:
    """The number without rounding, at any size: `7`, `0.25`, `1/3`, `∞`."""
    if number < 0:
        return "-" + number_text(-number)
    if number == inf:
        return "∞"
    numerator, denominator = number.as_integer_ratio()
    if denominator == 1:
        return _digits(numerator)
    if 10**_MOST_DECIMAL_PLACES % denominator:
        return f"{_digits(numerator)}/{_digits(denominator)}"
    whole, decimals = divmod(numerator * 10**_MOST_DECIMAL_PLACES // denominator, 10**_MOST_DECIMAL_PLACES)
    return f"{_digits(whole)}.{decimals:0{_MOST_DECIMAL_PLACES}}".rstrip("0")


def _digits(integer: int) -> str:
    # `str` refuses integers of more than 4,300 digits.
    return str(Decimal(integer))
