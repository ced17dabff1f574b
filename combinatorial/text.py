"""Exact numbers as the text of a step."""

from decimal import Decimal
from fractions import Fraction
from math import inf

_MOST_DECIMAL_PLACES = 6


def number_text(number: int | Fraction | float) -> str:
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
