"""Exact numbers: read from anything a user may hand over, and written back without loss."""

import math
import re
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache
from numbers import Rational
from typing import TypeAlias

import numpy as np

from flowmodels.core.errors import InputError
from flowmodels.core.text import excerpt

# A float is `math.inf`, or belongs to a result that states a tolerance.
Number: TypeAlias = int | Fraction | float

MAX_DIGITS = 4000
MAX_EXPONENT = 1000

_DECIMAL = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE]([+-]?[0-9]+))?"
_DECIMAL_PATTERN = re.compile(_DECIMAL)
_INFINITY = {"inf", "+inf", "infinity", "+infinity", "∞", "+∞"}


def exact(value: object) -> Number:
    """The number that `value` spells: the float 0.1 is a tenth, and "1/3" a third."""
    if type(value) is int:
        return value
    if type(value) is float and math.isfinite(value):
        return _from_decimal(repr(value))
    if isinstance(value, bool | np.bool_):
        raise InputError(f"{value} is not a number")
    if isinstance(value, Rational):
        return simplest(Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, float | np.floating | Decimal | str):
        return _parse(str(value).strip())
    raise InputError(f"{excerpt(repr(value))} is not a number")


def exact_argument(name: str, value: object) -> Number:
    try:
        return exact(value)
    except InputError as error:
        raise InputError(f"{name} {error}") from None


def non_negative(name: str, value: object) -> Number:
    if (number := exact_argument(name, value)) < 0:
        raise InputError(f"{name} must not be negative, but is {show(number)}")
    return number


def _parse(text: str) -> Number:
    if text.lower() in _INFINITY:
        return math.inf
    if len(text) > MAX_DIGITS:
        raise InputError(f"{excerpt(text)} has more than {MAX_DIGITS} digits")
    above, slash, below = text.partition("/")
    numerator = _parse_decimal(above.strip(), text)
    if not slash:
        return numerator
    denominator = _parse_decimal(below.strip(), text)
    if denominator == 0:
        raise InputError(f"{excerpt(text)!r} divides by zero")
    return ratio(numerator, denominator)


def _parse_decimal(part: str, text: str) -> int | Fraction:
    match = _DECIMAL_PATTERN.fullmatch(part)
    if match is None:
        raise InputError(f"{excerpt(text)!r} is not a number")
    if match[1] and abs(int(match[1])) > MAX_EXPONENT:
        raise InputError(f"{excerpt(text)} has an exponent beyond ±{MAX_EXPONENT}")
    return _from_decimal(part)


def _from_decimal(text: str) -> int | Fraction:
    numerator, denominator = Decimal(text).as_integer_ratio()
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def simplest(number: int | Fraction) -> int | Fraction:
    return number.numerator if number.denominator == 1 else number


def magnitude(number: Number) -> Number:
    """`abs`, whose result type checkers cannot tell for a union of number types."""
    return -number if number < 0 else number


def ratio(numerator: Number, denominator: Number) -> int | Fraction:
    """Exact division; `/` would turn two integers into a float."""
    if type(numerator) is int and type(denominator) is int:
        return Fraction(numerator, denominator) if numerator % denominator else numerator // denominator
    if type(numerator) is Fraction and denominator == 1:
        return simplest(numerator)
    return simplest(Fraction(numerator) / Fraction(denominator))


def to_float(number: Number, divisor: int = 1) -> float:
    """The float nearest to the quotient, or an infinity beyond their range."""
    try:
        return float(number / divisor)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def exact_text(number: Number) -> str:
    """Lowest terms: "13", "7/5", "inf"."""
    if isinstance(number, float):
        return repr(number)
    above = _digits(number.numerator)
    return above if number.denominator == 1 else f"{above}/{_digits(number.denominator)}"


def _digits(integer: int) -> str:
    try:
        return f"{integer:d}"
    except ValueError:
        # Decimal writes integers of any length, which `str` refuses to.
        return format(Decimal(integer), "f")


def decimal_text(number: Number) -> str:
    """Exact too, but "1.4" where the decimal ends."""
    if isinstance(number, float) or number.denominator == 1:
        return exact_text(number)
    places, factor = _power_of_ten(number.denominator)
    if not factor:
        return exact_text(number)
    padded = _digits(abs(number.numerator) * factor).rjust(places + 1, "0")
    return f"{'-' if number.numerator < 0 else ''}{padded[:-places]}.{padded[-places:].rstrip('0')}"


@lru_cache(maxsize=1024)
def _power_of_ten(denominator: int) -> tuple[int, int]:
    """An exponent, and the factor that makes the denominator ten to that power: 0 if there is none."""
    places = denominator.bit_length()
    factor, remainder = divmod(10**places, denominator)
    return places, 0 if remainder else factor


def rounded_text(number: Number, digits: int = 6) -> str:
    if isinstance(number, float):
        return f"{number:.{digits}g}"
    return f"{Context(prec=digits).divide(number.numerator, number.denominator):g}"


def show(number: Number) -> str:
    """For people: exact while that is short enough to read, else rounded and marked so."""
    if isinstance(number, float):
        return rounded_text(number, 10)
    text = decimal_text(number)
    if len(text) <= (40 if number.denominator == 1 else 18):
        return text
    return "≈" + rounded_text(number, 10)
